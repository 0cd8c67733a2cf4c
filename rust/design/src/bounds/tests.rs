//! The bounds and both trees against brute force, on small random problems.

use fastrand::Rng;

use crate::test_networks::{network, optimum, problem};
use crate::{
    Ascent, BranchAndBound, Link, LinkOption, Network, Problem, Protection, Routing, Shared, Site,
    TransitBound, Transport,
};

const NODES: u32 = 5;
/// A ring with two chords.
const ENDS: [(u32, u32); 7] = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2), (3, 1)];
const MOST_RULED_NODES: usize = 1_000;
/// A price that stands for "never".
const PROHIBITIVE: f64 = 1e12;

fn whole(rng: &mut Rng, range: std::ops::Range<u8>) -> f64 {
    f64::from(rng.u8(range))
}

fn sometimes(rng: &mut Rng) -> bool {
    rng.u8(..5) == 0
}

fn random_link(rng: &mut Rng, (source, target): (u32, u32), has_hop_costs: bool) -> Link {
    let narrow = LinkOption { capacity: whole(rng, 4..9), cost: whole(rng, 5..30) };
    let surcharge = if sometimes(rng) { PROHIBITIVE } else { whole(rng, 3..20) };
    let wide = LinkOption { capacity: narrow.capacity + whole(rng, 3..10), cost: narrow.cost + surcharge };
    Link {
        source,
        target,
        delay: whole(rng, 1..4),
        unit_cost: if has_hop_costs { whole(rng, 0..3) } else { 0.0 },
        protocols: [true, false],
        options: if sometimes(rng) { vec![narrow] } else { vec![narrow, wide] },
        duplex: sometimes(rng),
        ..Link::default()
    }
}

fn random_transport(rng: &mut Rng) -> Transport {
    let source = rng.u32(..NODES);
    let plain = Transport::between(source, (source + rng.u32(1..NODES)) % NODES, whole(rng, 2..7));
    Transport {
        max_delay: if sometimes(rng) { whole(rng, 4..8) } else { f64::INFINITY },
        protection: if sometimes(rng) { Protection::Link } else { Protection::None },
        ..plain
    }
}

fn random_network(seed: u64) -> Network {
    let rng = &mut Rng::with_seed(seed);
    let has_hop_costs = rng.bool();
    Network {
        max_total_delay: if sometimes(rng) { whole(rng, 14..24) } else { f64::INFINITY },
        links: ENDS.map(|ends| random_link(rng, ends, has_hop_costs)).to_vec(),
        transports: (0..5).map(|_| random_transport(rng)).collect(),
        ..network(&[(0, NODES - 1, 0.0)], [0.0; 2], false, &[])
    }
}

fn random_site(rng: &mut Rng) -> Site {
    let mut port_costs = vec![0.0];
    for _ in 0..rng.u8(2..9) {
        port_costs.push(port_costs[port_costs.len() - 1] + whole(rng, 0..2) * whole(rng, 1..15));
    }
    Site {
        transit: rng.u8(..7) > 0,
        downtime: 0.01 * whole(rng, 0..2),
        port_costs: if sometimes(rng) { Vec::new() } else { port_costs },
    }
}

/// With every rule, and with two carriers, or three, or two and links of neither.
fn ruled_network(seed: u64, may_restore: bool) -> Network {
    let (mut network, rng) = (random_network(seed), &mut Rng::with_seed(!seed));
    let carriers: [&[Option<u32>]; 4] = [&[], &[], &[Some(2)], &[None]];
    let (others, has_hop_costs) = (carriers[rng.usize(..4)], rng.bool());
    network.sites.fill_with(|| random_site(rng));
    network.directed = rng.u8(..10) == 0;
    network.max_utilisation = if rng.bool() { 1.0 } else { 0.8 };
    network.max_total_delay += 4.0;
    network.transports.truncate(if may_restore { 3 } else { 4 });
    network
        .links
        .extend(ENDS[..5].iter().map(|&(source, target)| random_link(rng, (target, source), has_hop_costs)));
    for (index, link) in network.links.iter_mut().enumerate() {
        let usual = Some(u32::from((index < ENDS.len()) != (rng.u8(..8) == 0)));
        link.carrier = others.first().copied().filter(|_| rng.u8(..4) == 0).unwrap_or(usual);
        link.takes_ports = rng.u8(..8) > 0;
        link.duplex &= !network.directed;
        link.downtime = 0.01 * whole(rng, 0..4);
        link.risks = if sometimes(rng) { vec![0] } else { Vec::new() };
        // A contract may make a link free, and it still takes ports only if it is used.
        link.options[0].cost *= f64::from(rng.u8(..8) > 0);
    }
    for (index, transport) in network.transports.iter_mut().enumerate() {
        let survival =
            [Protection::None, Protection::Link, Protection::Node][rng.usize(usize::from(index == 1)..3)];
        let is_restored = may_restore && (index == 1 || (index == 0 && rng.bool()));
        (transport.protection, transport.restoration) =
            if is_restored { (Protection::None, survival) } else { (survival, Protection::None) };
        transport.diverse_carriers = survival != Protection::None && !sometimes(rng);
        transport.size = if rng.u8(..20) == 0 { 0.0 } else { whole(rng, 1..6) };
        // Brute force has to try all detours together.
        let most_hops = if is_restored { 3 } else { 4 };
        transport.max_hops = if is_restored || rng.bool() { rng.u32(2..=most_hops) } else { u32::MAX };
        transport.max_detour_hops = rng.u32(2..=most_hops);
        transport.max_detour_delay = if sometimes(rng) { whole(rng, 4..9) } else { f64::INFINITY };
        let target = if survival == Protection::None { 0.95 } else { 0.998 };
        transport.min_availability = if !is_restored && sometimes(rng) { target } else { 0.0 };
    }
    network
}

/// Each seed with its problem and optimum, unless that is too hard to find or takes a prohibitive price.
fn solved(count: u64, network: impl Fn(u64) -> Network) -> impl Iterator<Item = (u64, Shared<Problem>, f64)> {
    (0..count).filter_map(move |seed| {
        let problem = problem(network(seed));
        let optimum = optimum(&problem)?;
        (optimum < PROHIBITIVE || optimum == f64::INFINITY).then_some((seed, problem, optimum))
    })
}

fn has_rules(seed: u64) -> bool {
    seed % 3 == 2
}

fn solved_problems(count: u64) -> impl Iterator<Item = (u64, Shared<Problem>, f64)> {
    solved(count, |seed| if has_rules(seed) { ruled_network(seed, false) } else { random_network(seed) })
}

/// So short that it leaves most of the proof to the tree.
fn short_ascent(problem: &Shared<Problem>) -> Ascent {
    let mut ascent = Ascent::new(problem.clone());
    ascent.iterate(&[], 1.0, 1);
    ascent.iterate(&[0.1; 20], 0.2, 1);
    ascent
}

fn cost_of_design(problem: &Problem, design: &Routing) -> f64 {
    let (cost, violation) = problem.evaluate(design);
    assert_eq!(violation, 0.0);
    cost
}

/// Risks and availability can leave a pair of routes that is neither found nor ruled out, and the packing relaxation
/// sees too little of ports and carriers to end every tree soon. The bound still holds.
fn gave_up_on_rules(tree: &BranchAndBound, seed: u64) -> bool {
    has_rules(seed) && (tree.gave_up() || !tree.is_done())
}

/// Explores one node at a time, and returns how many there were.
fn explore_below(tree: &mut BranchAndBound, optimum: f64, seed: u64) -> usize {
    let mut nodes = 0;
    while !tree.is_done() && (nodes < MOST_RULED_NODES || !has_rules(seed)) {
        tree.explore_in_step(1, 1e-9);
        assert!(tree.bound() <= optimum, "seed {seed}: {} passes {optimum}", tree.bound());
        nodes += 1;
    }
    nodes
}

#[test]
fn the_packing_tree_finds_and_proves_the_optimum_or_that_there_is_no_design() {
    let (mut branched, mut infeasible) = (0, 0);
    for (seed, problem, optimum) in solved_problems(150) {
        let mut tree = BranchAndBound::new(problem.clone());
        assert!(tree.begin(&short_ascent(&problem), f64::INFINITY, usize::from(u16::MAX)));
        branched += usize::from(explore_below(&mut tree, optimum, seed) > 2);
        infeasible += usize::from(optimum == f64::INFINITY);
        if gave_up_on_rules(&tree, seed) {
            continue;
        }
        let found = tree.take_design().map_or(f64::INFINITY, |design| cost_of_design(&problem, &design));
        assert_eq!((found, tree.bound()), (optimum, optimum), "seed {seed}");
    }
    assert!(branched > 50 && infeasible > 5, "{branched} {infeasible}");
}

/// A tight cutoff makes fixing remove all that it can.
#[test]
fn a_stage_of_the_packing_tree_passes_its_cutoff_or_finds_the_optimum() {
    'problems: for (seed, problem, optimum) in solved_problems(150).filter(|solved| solved.2.is_finite()) {
        let (ascent, mut tree) = (short_ascent(&problem), BranchAndBound::new(problem.clone()));
        for cutoff in [optimum - 1.0, optimum] {
            assert!(tree.begin(&ascent, cutoff, usize::from(u16::MAX)));
            explore_below(&mut tree, optimum, seed);
            if gave_up_on_rules(&tree, seed) {
                continue 'problems;
            }
            assert_eq!(tree.bound(), optimum, "seed {seed}");
        }
        assert_eq!(cost_of_design(&problem, &tree.take_design().unwrap()), optimum, "seed {seed}");
    }
}

#[test]
fn the_transit_tree_never_passes_the_optimum_and_reaches_it() {
    let mut branched = 0;
    for (seed, problem, optimum) in solved_problems(24).filter(|solved| solved.2.is_finite()) {
        let (ascent, mut tree) = (short_ascent(&problem), TransitBound::new(&problem, seed).unwrap());
        tree.iterate(&[0.1; 60], 0.1);
        // A near incumbent makes fixing remove much, and yet the tree has to find the optimum itself.
        let (mut incumbent, mut nodes) = (optimum + 2.0, 0);
        while !tree.is_done() {
            if !tree.waits_for_routes() {
                tree.branch(incumbent, 1);
                nodes += 1;
            } else if let Some(design) = tree.search_routes(&ascent, incumbent, 1, (1.0, 1.0)) {
                incumbent = cost_of_design(&problem, &design);
            }
            assert!(tree.bound() <= optimum, "seed {seed}: {} passes {optimum}", tree.bound());
        }
        // The search for routes may give up in the same way.
        if has_rules(seed) && incumbent > tree.bound().ceil() {
            continue;
        }
        // All costs are whole numbers, so a run rounds the bound up.
        assert_eq!((incumbent, tree.bound().ceil()), (optimum, optimum), "seed {seed}");
        branched += usize::from(nodes > 2);
    }
    assert!(branched > 6, "{branched}");
}

/// Branches for a while, and returns the bound at the root.
fn assert_transit_stays_below(problem: &Shared<Problem>, optimum: f64, seed: u64) -> f64 {
    let mut tree = TransitBound::new(problem, seed).unwrap();
    (0..10).for_each(|round| tree.iterate(&[0.15 * 0.7f64.powi(round); 30], 0.1));
    let root = tree.bound();
    for _ in 0..25 {
        tree.branch(optimum + 2.0, 1);
    }
    assert!(root.max(tree.bound()) <= optimum, "seed {seed}: {root} or {} passes {optimum}", tree.bound());
    root
}

#[test]
fn packing_and_connectivity_stay_below_the_optimum_under_all_rules() {
    for (seed, problem, optimum) in solved(20, |seed| ruled_network(seed, seed % 2 == 0)) {
        let tree = problem.arborescence(seed);
        let bound = short_ascent(&problem).bound().max(tree.map_or(0.0, |tree| tree.link_cost_bound));
        assert!(bound <= optimum, "seed {seed}: {bound} passes {optimum}");
    }
}

#[test]
fn transit_nears_the_optimum_under_all_rules_and_never_passes_it() {
    for may_restore in [false, true] {
        let problems =
            solved(50, |seed| ruled_network(seed, may_restore)).filter(|solved| solved.2.is_finite());
        let shares: Vec<f64> = problems
            .map(|(seed, problem, optimum)| assert_transit_stays_below(&problem, optimum, seed) / optimum)
            .collect();
        let mean = shares.iter().sum::<f64>() / shares.len() as f64;
        assert!(shares.len() > 12 && mean > 0.8, "{mean} of {}", shares.len());
    }
}
