//! Both trees against brute force, on small random problems.

use fastrand::Rng;

use crate::{
    Ascent, BranchAndBound, Link, LinkOption, Network, Problem, Protection, Routing, Shared, Site,
    TransitBound, Transport,
};

const NODES: u32 = 5;
/// A ring with two chords.
const ENDS: [(u32, u32); 7] = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2), (3, 1)];
/// A price that stands for "never".
const PROHIBITIVE: f64 = 1e12;

/// Each link of a route, and whether the route takes it against its direction.
type Hops = Vec<(usize, bool)>;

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
        node_count: NODES as usize,
        sites: vec![Site::default(); NODES as usize],
        directed: false,
        max_total_delay: if sometimes(rng) { whole(rng, 14..24) } else { f64::INFINITY },
        max_utilisation: 1.0,
        max_failure_utilisation: 1.0,
        protocol_cost: [0.0; 2],
        protocol_delay: [0.0; 2],
        links: ENDS.map(|ends| random_link(rng, ends, has_hop_costs)).to_vec(),
        transports: (0..5).map(|_| random_transport(rng)).collect(),
    }
}

fn simple_paths(from: u32, to: u32, visited: u32) -> Vec<Hops> {
    if from == to {
        return vec![Vec::new()];
    }
    let mut paths = Vec::new();
    for (link, &(source, target)) in ENDS.iter().enumerate() {
        for (tail, head) in [(source, target), (target, source)] {
            if tail == from && visited >> head & 1 == 0 {
                let onward = simple_paths(head, to, visited | 1 << from);
                paths.extend(onward.into_iter().map(|rest| [vec![(link, tail == target)], rest].concat()));
            }
        }
    }
    paths
}

fn delay(network: &Network, hops: &Hops) -> f64 {
    hops.iter().map(|&(link, _)| network.links[link].delay).sum()
}

/// The hops of each valid route of a transport, or of each valid pair of routes.
fn choices(network: &Network, transport: &Transport) -> Vec<Hops> {
    let mut paths = simple_paths(transport.source, transport.target, 0);
    paths.retain(|path| delay(network, path) <= transport.max_delay);
    if transport.protection == Protection::None {
        return paths;
    }
    let mut pairs = Vec::new();
    for (index, first) in paths.iter().enumerate() {
        let is_disjoint =
            |second: &&Hops| second.iter().all(|hop| first.iter().all(|other| hop.0 != other.0));
        pairs.extend(paths[..index].iter().filter(is_disjoint).map(|second| [&first[..], second].concat()));
    }
    pairs
}

/// Infinite unless the routing is a design.
fn cost(network: &Network, routing: &[&Hops]) -> f64 {
    let mut loads = [[0.0f64; 2]; ENDS.len()];
    for (hops, transport) in routing.iter().zip(&network.transports) {
        hops.iter().for_each(|&(link, reversed)| loads[link][usize::from(reversed)] += transport.size);
    }
    let link_cost = |(link, [forward, backward]): (&Link, [f64; 2])| {
        let load = if link.duplex { forward.max(backward) } else { forward + backward };
        let option = link.options.iter().find(|option| load <= option.capacity);
        let price = if load == 0.0 { 0.0 } else { option.map_or(f64::INFINITY, |option| option.cost) };
        price + link.unit_cost * (forward + backward)
    };
    if routing.iter().map(|hops| delay(network, hops)).sum::<f64>() > network.max_total_delay {
        return f64::INFINITY;
    }
    network.links.iter().zip(loads).map(link_cost).sum()
}

fn optimum(network: &Network) -> f64 {
    let all: Vec<Vec<Hops>> =
        network.transports.iter().map(|transport| choices(network, transport)).collect();
    let cost_of = |mut number: usize| {
        let mut routing = Vec::new();
        for choices in &all {
            routing.push(&choices[number % choices.len()]);
            number /= choices.len();
        }
        cost(network, &routing)
    };
    (0..all.iter().map(Vec::len).product()).map(cost_of).fold(f64::INFINITY, f64::min)
}

/// Each seed with its problem and optimum, unless only a prohibitive price gives a design.
fn solved_problems(count: u64) -> impl Iterator<Item = (u64, Shared<Problem>, f64)> {
    (0..count).filter_map(|seed| {
        let network = random_network(seed);
        let optimum = optimum(&network);
        let problem = Shared::new(Problem::new(network, 1, f64::INFINITY, || false).unwrap());
        (optimum < PROHIBITIVE || optimum == f64::INFINITY).then_some((seed, problem, optimum))
    })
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

/// Explores one node at a time, and returns how many there were.
fn explore_below(tree: &mut BranchAndBound, optimum: f64, seed: u64) -> usize {
    let mut nodes = 0;
    while !tree.is_done() {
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
        let found = tree.take_design().map_or(f64::INFINITY, |design| cost_of_design(&problem, &design));
        assert_eq!((found, tree.bound()), (optimum, optimum), "seed {seed}");
    }
    assert!(branched > 50 && infeasible > 5, "{branched} {infeasible}");
}

/// A tight cutoff makes fixing remove all that it can.
#[test]
fn a_stage_of_the_packing_tree_passes_its_cutoff_or_finds_the_optimum() {
    for (seed, problem, optimum) in solved_problems(150).filter(|solved| solved.2.is_finite()) {
        let (ascent, mut tree) = (short_ascent(&problem), BranchAndBound::new(problem.clone()));
        for cutoff in [optimum - 1.0, optimum] {
            assert!(tree.begin(&ascent, cutoff, usize::from(u16::MAX)));
            explore_below(&mut tree, optimum, seed);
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
        // All costs are whole numbers, so a run rounds the bound up.
        assert_eq!((incumbent, tree.bound().ceil()), (optimum, optimum), "seed {seed}");
        branched += usize::from(nodes > 2);
    }
    assert!(branched > 6, "{branched}");
}
