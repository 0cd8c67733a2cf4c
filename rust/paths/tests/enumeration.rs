//! Holds every search and reduction to brute force on small random graphs.

use fastrand::Rng;
use linkwright_paths::{
    Arc, Carver, Direction, Downtimes, Effort, Graph, Labeling, Pathfinder, Protection, Query, Reducer,
    Risks, Task, Tree,
};

struct Case {
    graph: Graph,
    weights: Vec<f64>,
    query: Query,
    delay_to_target: Vec<f32>,
    risks: std::sync::Arc<Risks>,
}

impl Case {
    fn new(graph: Graph, weights: Vec<f64>, query: Query) -> Self {
        let delays: Vec<f64> = graph.arcs().iter().map(|arc| arc.delay).collect();
        let mut tree = Tree::default();
        tree.grow(&graph, &delays, query.target, Direction::To);
        Self { delay_to_target: tree.compact_distances(), graph, weights, query, risks: Default::default() }
    }

    /// Parallel links, two protocols on a link, and cycles of no cost and no delay are all common.
    fn random(seed: u64, protection: Protection) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (nodes, directed, spread) = (rng.u32(2..8), rng.bool(), rng.u32(1..9));
        let mut arcs = Vec::new();
        for link in 0..rng.u32(1..15) {
            let (tail, head) = (rng.u32(0..nodes), rng.u32(0..nodes));
            for _ in 0..1 + usize::from(rng.u8(0..5) == 0) {
                let delay = f64::from(rng.u32(0..5));
                for (tail, head) in
                    [(tail, head), (head, tail)].into_iter().take(if directed { 1 } else { 2 })
                {
                    arcs.push(Arc { tail, head, link, id: arcs.len() as u32, delay });
                }
            }
        }
        arcs.retain(|arc| arc.tail != arc.head);
        let graph = Graph::new(nodes as usize, arcs);
        let weights = graph.arcs().iter().map(|_| f64::from(rng.u32(0..spread))).collect();
        let max_delay = if rng.u8(0..4) == 0 { f64::INFINITY } else { f64::from(rng.u32(0..9)) };
        Self::new(graph, weights, Query { max_delay, protection, ..Query::between(0, nodes - 1) })
    }

    fn task(&self) -> Task<'_> {
        Task { graph: &self.graph, query: self.query, delay_to_target: &self.delay_to_target }
    }

    fn weight(&self, route: &[u32]) -> f64 {
        route.iter().map(|&arc| self.weights[arc as usize]).sum()
    }

    fn valid_routes(&self) -> Vec<Vec<u32>> {
        let (mut routes, mut open) = (Vec::new(), vec![(self.query.source, Vec::new())]);
        while let Some((node, route)) = open.pop() {
            if node == self.query.target {
                routes.push(route);
            } else if route.iter().all(|&arc| self.graph.arc(arc).tail != node) {
                let extend = |arc: usize| (self.graph.arcs()[arc].head, [&route[..], &[arc as u32]].concat());
                open.extend(self.graph.leaving(node).map(extend));
            }
        }
        routes.retain(|route| self.graph.delay(route) <= self.query.max_delay);
        routes
    }

    fn disjoint(&self, first: &[u32], second: &[u32]) -> bool {
        let by_node = self.query.protection == Protection::Node;
        let clash = |a: &Arc, b: &Arc| {
            let shares_risk = self.risks.of(a.link).iter().any(|risk| self.risks.of(b.link).contains(risk));
            a.link == b.link || shares_risk || (by_node && a.head == b.head && a.head != self.query.target)
        };
        !first.iter().any(|&a| second.iter().any(|&b| clash(self.graph.arc(a), self.graph.arc(b))))
    }

    fn optimum(&self) -> f64 {
        let routes = self.valid_routes();
        let with_partner = |first: &Vec<u32>| {
            let partners = routes.iter().filter(|second| self.disjoint(first, second));
            let partner = partners.map(|second| self.weight(second)).fold(f64::INFINITY, f64::min);
            self.weight(first) + if self.query.protection == Protection::None { 0.0 } else { partner }
        };
        routes.iter().map(with_partner).fold(f64::INFINITY, f64::min)
    }
}

fn cases() -> impl Iterator<Item = (u64, Case)> {
    let kinds = [Protection::None, Protection::Link, Protection::Node];
    (0..9000).map(move |seed| (seed, Case::random(seed, kinds[seed as usize % 3])))
}

#[test]
fn routing_equals_enumeration() {
    let mut pathfinder = Pathfinder::default();
    for (seed, case) in cases() {
        let (found, optimum) =
            (pathfinder.route(case.task(), &case.weights, Effort::THOROUGH), case.optimum());
        assert_eq!((found.bound, found.cost), (optimum, optimum), "seed {seed}");
        if found.has_routes() {
            let ([first, second], valid) = (pathfinder.routes.both(), case.valid_routes());
            assert_eq!(case.weight(&pathfinder.routes.arcs), optimum, "seed {seed}");
            assert!(valid.contains(&first.to_vec()) && case.disjoint(first, second), "seed {seed}");
            assert_eq!(
                valid.contains(&second.to_vec()),
                case.query.protection != Protection::None,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn pairs_that_share_no_risk_equal_enumeration() {
    let mut dearer = 0;
    for (seed, mut case) in cases().filter(|(_, case)| case.query.protection != Protection::None) {
        let (mut rng, without_risks) = (Rng::with_seed(seed), case.optimum());
        case.risks =
            Risks::new((0..15).map(|_| (0..4).filter(|_| rng.u8(0..6) == 0).collect()).collect(), Vec::new())
                .into();
        let mut pathfinder = Pathfinder::new(Default::default(), case.risks.clone(), Default::default());
        let (found, optimum) =
            (pathfinder.route(case.task(), &case.weights, Effort::THOROUGH), case.optimum());
        assert_eq!((found.bound, found.cost), (optimum, optimum), "seed {seed}");
        let [first, second] = pathfinder.routes.both();
        assert!(!found.has_routes() || case.disjoint(first, second), "seed {seed}");
        dearer += usize::from(optimum > without_risks);
    }
    assert!(dearer > 200);
}

/// Limits on hops and downtime, and carriers, all at once. Whole downtimes keep their sums exact.
fn with_rules(seed: u64, mut case: Case) -> (Case, std::sync::Arc<Downtimes>) {
    let mut rng = Rng::with_seed(!seed);
    let mut draw = |count: usize| Vec::from_iter((0..count).map(|_| f64::from(rng.u8(0..4)) / 8.0));
    let (links, nodes) = (draw(15), draw(8));
    let mut downtimes = Downtimes(vec![[0.0; 2]; 60]);
    for arc in case.graph.arcs() {
        downtimes.0[arc.id as usize] = [links[arc.link as usize], nodes[arc.head as usize]];
    }
    case.risks =
        Risks::new(Vec::new(), (0..15).map(|_| rng.choice([None, Some(0), Some(1)]).flatten()).collect())
            .into();
    case.query.max_hops = if rng.bool() { rng.u32(1..4) } else { u32::MAX };
    case.query.max_downtime = if rng.bool() { 0.01 + f64::from(rng.u8(0..4)) / 8.0 } else { f64::INFINITY };
    case.query.diverse_carriers = rng.bool();
    (case, downtimes.into())
}

/// Worked out from the sets of links and inner nodes, as the format defines it.
fn keeps_rules(case: &Case, downtimes: &Downtimes, routes: &[&[u32]]) -> bool {
    let arcs = |route: &[u32]| Vec::from_iter(route.iter().map(|&index| *case.graph.arc(index)));
    let up = |arcs: &[Arc]| {
        let downtime = |(place, arc): (usize, &Arc)| {
            let [link, head] = downtimes.0[arc.id as usize];
            let is_new =
                arc.head != case.query.target && arcs[..place].iter().all(|other| other.head != arc.head);
            link + if is_new { head } else { 0.0 }
        };
        (-arcs.iter().enumerate().map(downtime).sum::<f64>()).exp()
    };
    let (first, second) = (arcs(routes[0]), arcs(routes.get(1).unwrap_or(&&[][..])));
    let availability = up(&first) + up(&second) - up(&[&first[..], &second].concat());
    let carrier = |arc: &Arc| case.risks.carrier(arc.link).filter(|_| case.query.diverse_carriers);
    routes.iter().all(|route| route.len() <= case.query.max_hops as usize)
        && (if second.is_empty() { up(&first) } else { availability }) >= (-case.query.max_downtime).exp()
        && !first.iter().filter_map(carrier).any(|one| second.iter().any(|other| carrier(other) == Some(one)))
}

#[test]
fn routing_with_hops_downtime_and_carriers_equals_enumeration_or_brackets_it() {
    let (mut dearer, mut missed, mut inexact) = (0, 0, 0);
    for (seed, case) in cases() {
        let (without_rules, (case, downtimes)) = (case.optimum(), with_rules(seed, case));
        let (routes, is_pair) = (case.valid_routes(), case.query.protection != Protection::None);
        let mut choices: Vec<Vec<&[u32]>> = routes.iter().map(|route| vec![&route[..]]).collect();
        if is_pair {
            let pairs =
                routes.iter().flat_map(|first| routes.iter().map(move |second| vec![&first[..], second]));
            choices = pairs.filter(|pair| case.disjoint(pair[0], pair[1])).collect();
        }
        choices.retain(|choice| keeps_rules(&case, &downtimes, choice));
        let optimum =
            choices.iter().map(|choice| case.weight(&choice.concat())).fold(f64::INFINITY, f64::min);

        let mut pathfinder = Pathfinder::new(Default::default(), case.risks.clone(), downtimes.clone());
        let found = pathfinder.route(case.task(), &case.weights, Effort::THOROUGH);
        assert!(found.bound <= optimum && optimum <= found.cost, "seed {seed}");
        assert!(found.bound == found.cost || (is_pair && case.query.max_downtime.is_finite()), "seed {seed}");
        let taken = pathfinder.routes.both()[..1 + usize::from(is_pair)].to_vec();
        assert!(!found.has_routes() || choices.contains(&taken), "seed {seed}");
        if !is_pair {
            let weight =
                |arc: &Arc| case.weights[case.graph.arcs().iter().position(|other| other == arc).unwrap()];
            let seek = |cutoff| {
                Labeling::new(downtimes.clone()).search_lazily(
                    case.task(),
                    cutoff,
                    |node| case.graph.exits(node),
                    weight,
                )
            };
            assert!(!seek(optimum) || optimum == 0.0, "seed {seed}");
            assert_eq!(seek(optimum + 0.5), optimum.is_finite(), "seed {seed}");
        }
        dearer += usize::from(optimum > without_rules);
        inexact += usize::from(found.bound < found.cost);
        missed += usize::from(found.cost > optimum);
    }
    assert!(dearer > 500 && inexact > 50 && 10 * missed < inexact, "{dearer} {inexact} {missed}");
}

#[test]
fn suurballes_algorithm_finds_the_cheapest_pair_with_no_claim_in_common() {
    for (seed, mut case) in cases().filter(|(_, case)| case.query.protection != Protection::None) {
        // Without a limit or risks, the pathfinder runs nothing else.
        case.query.max_delay = f64::INFINITY;
        let claims = |route: &Vec<u32>| -> Vec<_> {
            let arcs = route.iter().map(|&arc| case.graph.arc(arc));
            arcs.flat_map(|arc| case.risks.claims(case.query, arc.link, arc.head)).collect()
        };
        let routes: Vec<_> =
            case.valid_routes().iter().map(|route| (case.weight(route), claims(route))).collect();
        let pairs = routes.iter().flat_map(|first| routes.iter().map(move |second| (first, second)));
        let apart = pairs.filter(|(first, second)| !first.1.iter().any(|claim| second.1.contains(claim)));
        let least = apart.map(|(first, second)| first.0 + second.0).fold(f64::INFINITY, f64::min);
        assert_eq!(
            Pathfinder::default().route(case.task(), &case.weights, Effort::HASTY).cost,
            least,
            "seed {seed}"
        );
    }
}

#[test]
fn lazy_labeling_finds_the_optimum_if_it_is_below_the_cutoff() {
    let mut labeling = Labeling::default();
    for (seed, case) in cases().filter(|(_, case)| case.query.protection == Protection::None) {
        let index = |id: u32| case.graph.arcs().iter().position(|arc| arc.id == id).unwrap() as u32;
        let (weight, cutoff) = (|arc: &Arc| case.weight(&[index(arc.id)]), (1 + seed % 11) as f64);
        let found = labeling.search_lazily(case.task(), cutoff, |node| case.graph.exits(node), weight);
        assert_eq!(found, case.optimum() < cutoff, "seed {seed}");
        if found {
            let route: Vec<u32> = labeling.route.iter().map(|&id| index(id)).collect();
            assert!(
                case.valid_routes().contains(&route) && case.weight(&route) == case.optimum(),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_search_cut_short_still_brackets_the_optimum() {
    let (mut pathfinder, mut inexact) = (Pathfinder::default(), 0);
    for (seed, case) in cases() {
        let found =
            pathfinder.route(case.task(), &case.weights, Effort { labels: seed as usize % 4, clashes: 1 });
        assert!(found.bound <= case.optimum() && case.optimum() <= found.cost, "seed {seed}");
        inexact += usize::from(found.bound < found.cost);
    }
    assert!(inexact > 10);
}

#[test]
fn reductions_keep_every_route_within_the_limits() {
    let mut removed = 0;
    for (seed, case) in cases() {
        let (mut weights, limit) = (case.weights.clone(), (seed % 11) as f64);
        Reducer::default().reduce(&case.graph, case.query, &mut weights, limit);
        for route in case.valid_routes().iter().filter(|route| case.weight(route) <= limit) {
            assert!(route.iter().all(|&arc| weights[arc as usize].is_finite()), "seed {seed}");
        }
        removed += weights.iter().filter(|weight| weight.is_infinite()).count();
    }
    assert!(removed > 10_000);
}

#[test]
fn a_corridor_laid_out_for_other_weights_gives_the_same_optimum() {
    let (mut pathfinder, mut carver) = (Pathfinder::default(), Carver::default());
    for (seed, case) in cases() {
        let other: Vec<f64> = case.weights.iter().rev().copied().collect();
        let corridor = carver.carve(case.task(), &other, &(0..other.len() as u32).collect::<Vec<_>>());
        let original = |arc: &Arc| case.graph.arcs().iter().position(|other| other.id == arc.id).unwrap();
        let weights: Vec<f64> = corridor.arcs().iter().map(|arc| case.weights[original(arc)]).collect();
        assert_eq!(
            pathfinder.route(corridor.task(), &weights, Effort::THOROUGH).cost,
            case.optimum(),
            "seed {seed}"
        );
    }
}

#[test]
fn a_label_explosion_ends_with_a_route_and_a_bound() {
    // Each stage trades cost for delay at the same rate, so none of the 2^40 paths dominates another.
    let stage = |node: u32| {
        let arc = |link, delay| Arc { tail: node, head: node + 1, link, id: link, delay };
        [arc(2 * node, 0.0), arc(2 * node + 1, 2f64.powi(node as i32))]
    };
    let graph = Graph::new(41, (0..40).flat_map(stage).collect());
    let weights = graph.arcs().iter().map(|arc| 2f64.powi(arc.tail as i32) - arc.delay).collect();
    let max_delay = 2f64.powi(40) / 3.0;
    let case = Case::new(graph, weights, Query { max_delay, ..Query::between(0, 40) });
    let mut pathfinder = Pathfinder::default();
    let found = pathfinder.route(case.task(), &case.weights, Effort::ROUTINE);
    let optimum = 2f64.powi(40) - 1.0 - max_delay.floor();
    assert!(0.99 * optimum < found.bound && found.bound <= optimum);
    assert!(found.has_routes() && case.graph.delay(&pathfinder.routes.arcs) <= max_delay);
}
