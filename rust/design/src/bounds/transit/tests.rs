//! Each subproblem against brute force, on a square with one diagonal.

use fastrand::Rng;

use super::domain::Choice;
use super::fractional_knapsack::fill;
use super::lanes::Lanes;
use super::layout::Layout;
use super::link_choice::{self, LinkSolver, Terms};
use super::relaxation::Relaxation;
use super::shortest_paths::{self, BellmanFord, BlockMultipliers, BlockRoutes};
use super::step::Step;
use super::whole_knapsack::WholeKnapsack;
use crate::{Link, LinkOption, Network, Problem, Protection, Shared, TransitBound, Transport};

const ENDS: [(u32, u32); 5] = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)];
/// (source, target, size)
const TRAFFIC: [(u32, u32, f64); 4] = [(0, 2, 3.0), (1, 3, 4.0), (0, 1, 2.0), (2, 3, 3.0)];

/// Each link holds 5 for 10, or 12 for 16.
fn square() -> Shared<Problem> {
    let options = vec![LinkOption { capacity: 5.0, cost: 10.0 }, LinkOption { capacity: 12.0, cost: 16.0 }];
    let link = |(source, target)| Link {
        source,
        target,
        protocols: [true, false],
        options: options.clone(),
        ..Link::default()
    };
    let transport = |(source, target, size)| Transport {
        source,
        target,
        size,
        secure: false,
        max_delay: f64::INFINITY,
        protection: Protection::None,
    };
    let network = Network {
        node_count: 4,
        directed: false,
        max_total_delay: f64::INFINITY,
        max_utilisation: 1.0,
        protocol_cost: [0.0; 2],
        protocol_delay: [0.0; 2],
        links: ENDS.map(link).to_vec(),
        transports: TRAFFIC.map(transport).to_vec(),
    };
    Shared::new(Problem::new(network, 1, f64::INFINITY, || false).unwrap())
}

fn random_lanes(rng: &mut Rng) -> Lanes {
    Lanes(std::array::from_fn(|lane| if lane < TRAFFIC.len() { rng.f32() } else { 0.0 }))
}

/// At random linking, mark and home multipliers.
fn at_random_point(rng: &mut Rng) -> Relaxation {
    let mut relaxation = Relaxation::new(Shared::new(Layout::new(&square()).unwrap()));
    for rows in &mut relaxation.channels {
        rows.multipliers[0] = [(); 3].map(|()| random_lanes(rng) * 0.4);
        rows.survey();
    }
    for (node, home) in relaxation.homes.iter_mut().enumerate() {
        (home.need.value, home.levels[0][0].value) = (rng.f32(), random_lanes(rng) * 0.3);
        home.refresh(&relaxation.layout, node);
    }
    relaxation
}

fn standing_still(layout: &Layout) -> Step {
    Step::new(layout, 0.0, 0.1, 0.1)
}

/// The most profit of any set of transports that fits.
fn best_packing(layout: &Layout, profits: Lanes, room: f32) -> f32 {
    let total = |values: Lanes, set: u16| (values * Lanes::from_bits(set)).sum();
    let fitting = (0..16).filter(|&set| total(layout.blocks[0].sizes, set) <= room);
    fitting.map(|set| total(profits, set)).fold(0.0, f32::max)
}

/// The links of every simple path.
fn paths(from: usize, to: usize, visited: u32) -> Vec<Vec<(usize, usize)>> {
    if from == to {
        return vec![Vec::new()];
    }
    let mut found = Vec::new();
    for (link, ends) in ENDS.iter().map(|ends| [ends.0 as usize, ends.1 as usize]).enumerate() {
        for tail_end in (0..2).filter(|&end| ends[end] == from && visited >> ends[1 - end] & 1 == 0) {
            let onward = paths(ends[1 - tail_end], to, visited | 1 << from);
            found.extend(onward.into_iter().map(|rest| [vec![(link, tail_end)], rest].concat()));
        }
    }
    found
}

#[test]
fn the_fractional_knapsack_takes_the_best_ratios_and_splits_one() {
    let lanes = |values: [f32; 3]| Lanes::from_fn(|lane| values.get(lane).copied().unwrap_or(0.0));
    let items = [[lanes([6.0, 4.0, 1.0]), lanes([2.0, 4.0, 4.0])]];
    for (room, best) in [(1.0, 3.0), (4.0, 8.0), (8.0, 10.5), (20.0, 11.0)] {
        for guess in [0.0, 0.9, 50.0] {
            let (profit, _) = fill(&items, room, guess);
            assert!(best * (1.0 - 1e-6) <= profit && profit <= best * 1.002, "{room} {guess} {profit}");
        }
    }
}

#[test]
fn the_whole_knapsack_equals_the_best_subset() {
    let (mut rng, layout) = (Rng::with_seed(1), Layout::new(&square()).unwrap());
    for capacity in (4..=12).cycle().take(200).map(f64::from) {
        let (profits, mut places) = (random_lanes(&mut rng), Vec::new());
        let items = [[profits, layout.blocks[0].sizes]];
        let profit = WholeKnapsack::default().pack(&layout, capacity, (&items, &[0]), &mut places);
        let best =
            best_packing(&layout, profits, ((capacity / layout.problem.typical_size) as f32).next_up());
        assert!((profit - best).abs() < 1e-5);
        assert!((places.iter().map(|&lane| profits.0[lane]).sum::<f32>() - best).abs() < 1e-5);
    }
}

#[test]
fn a_route_pays_its_links_and_the_cheaper_mark_at_each_inner_node() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..200 {
        let Relaxation { layout, channels, .. } = at_random_point(&mut rng);
        let (multipliers, mut routed) =
            (BlockMultipliers { channels: &channels, block: 0, delay: 0.0 }, BlockRoutes::default());
        shortest_paths::route(&mut BellmanFord::default(), &layout, &multipliers, &mut routed);
        for (lane, &(source, target)) in layout.blocks[0].ends.iter().enumerate() {
            let of = |link: usize, kind: usize| channels[link].multipliers[0][kind].0[lane];
            let weight = |path: &Vec<(usize, usize)>| {
                let marks = path
                    .windows(2)
                    .map(|hops| of(hops[0].0, 2 - hops[0].1).min(of(hops[1].0, 1 + hops[1].1)));
                path.iter().map(|hop| of(hop.0, 0)).chain(marks).sum::<f32>()
            };
            let best = paths(source as usize, target as usize, 0).iter().map(weight).fold(f32::MAX, f32::min);
            assert!((routed.weights.0[lane] - best).abs() < 1e-5);
        }
    }
}

#[test]
fn a_link_takes_the_best_of_all_options_homes_and_packings() {
    let (mut rng, mut opened) = (Rng::with_seed(3), 0);
    for _ in 0..300 {
        let Relaxation { layout, mut channels, homes, domains, .. } = at_random_point(&mut rng);
        let ([linking, marks @ ..], net_costs) =
            (channels[0].multipliers[0], [2.0 + rng.f64(), 2.5 + rng.f64()]);
        let mut best = 0.0f64;
        for (option, chosen_homes) in (0..2).flat_map(|option| (0..4).map(move |homes| (option, homes))) {
            let (mut cost, mut profits) = (net_costs[option], linking);
            for end in 0..2 {
                profits = profits - homes[end].level_costs[option][0];
                if chosen_homes >> end & 1 == 1 {
                    cost -= f64::from(homes[end].value[option]);
                } else {
                    profits = profits + marks[end];
                }
            }
            best = best.min(cost - f64::from(best_packing(&layout, profits, layout.options[option].room)));
        }
        let terms =
            Terms { link: 0, domain: domains[0], net_costs: &net_costs, homes: [&homes[0], &homes[1]] };
        let routed = [BlockRoutes { usages: vec![Default::default(); 5], ..Default::default() }];
        let (mut solver, step) = (LinkSolver::default(), standing_still(&layout));
        let choice = link_choice::solve(&mut solver, &layout, &terms, &mut channels[..1], &routed, step);
        assert!(best - 1e-2 < choice.value && choice.value <= best + 1e-6, "{} {best}", choice.value);
        opened += usize::from(choice.option.is_some());
    }
    assert!((30..270).contains(&opened), "{opened}");
}

#[test]
fn the_lowest_forest_is_the_lightest_spanning_tree() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..100 {
        let Relaxation { layout, mut forests, domains, .. } = at_random_point(&mut rng);
        let weights = ENDS.map(|_| rng.f32());
        forests[0].links.iter_mut().zip(weights).for_each(|(row, weight)| row.value = weight);
        // Any three links but the two triangles.
        let trees = (0..32u32).filter(|set| set.count_ones() == 3 && ![0b10011, 0b11100].contains(set));
        let weight =
            |set: u32| (0..5).filter(|link| set >> link & 1 == 1).map(|link| weights[link]).sum::<f32>();
        let found = forests[0].advance(&layout, &[Choice::default(); 5], &domains, standing_still(&layout));
        assert!((found - f64::from(trees.map(weight).fold(f32::MAX, f32::min))).abs() < 1e-5);
    }
}

#[test]
fn the_bound_nears_the_cheapest_of_all_routings() {
    let routes = TRAFFIC.map(|(source, target, _)| paths(source as usize, target as usize, 0));
    let cost = |mut number: usize| {
        let mut loads = [0.0; 5];
        for (own, traffic) in routes.iter().zip(TRAFFIC) {
            own[number % own.len()].iter().for_each(|hop| loads[hop.0] += traffic.2);
            number /= own.len();
        }
        loads.iter().map(|&load| if load > 5.0 { 16.0 } else { 10.0 * f64::from(load > 0.0) }).sum::<f64>()
    };
    let optimum = (0..routes.iter().map(Vec::len).product()).map(cost).fold(f64::MAX, f64::min);
    let mut bound = TransitBound::new(&square(), 0).unwrap();
    (0..12).for_each(|round| bound.iterate(&[0.15 * 0.7f64.powi(round); 30], 0.1, 1));
    (0..30).for_each(|_| bound.branch(optimum + 5.0, 1));
    assert!(0.95 * optimum < bound.bound() && bound.bound() <= optimum, "{} {optimum}", bound.bound());
}
