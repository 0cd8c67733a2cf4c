//! Networks that are small enough to list all their routings, for the tests.

use linkwright_paths::{Protection, Routes};

use crate::{Link, LinkOption, Network, Problem, Routing, Shared, Site, Transport};

/// (source, target, size)
pub(crate) type Wanted = (u32, u32, f64);

/// Each link holds the first of the `capacities` at its cost, or the second at twice that. Each hop takes a delay
/// of 1. The first and the last link lie in one duct.
pub(crate) fn network(
    links: &[(u32, u32, f64)],
    capacities: [f64; 2],
    duplex: bool,
    wanted: &[Wanted],
) -> Network {
    let link = |(index, &(source, target, cost)): (usize, &(u32, u32, f64))| Link {
        source,
        target,
        delay: 1.0,
        protocols: [true, false],
        options: vec![
            LinkOption { capacity: capacities[0], cost },
            LinkOption { capacity: capacities[1], cost: 2.0 * cost },
        ],
        duplex,
        risks: if index == 0 || index + 1 == links.len() { vec![0] } else { Vec::new() },
        ..Link::default()
    };
    let transport = |&(source, target, size): &Wanted| Transport::between(source, target, size);
    let node_count = links.iter().map(|link| link.0.max(link.1) as usize + 1).max().unwrap_or(0);
    Network {
        node_count,
        sites: vec![Site::default(); node_count],
        directed: false,
        max_total_delay: f64::INFINITY,
        max_utilisation: 1.0,
        max_failure_utilisation: 1.0,
        protocol_cost: [0.0; 2],
        protocol_delay: [0.0; 2],
        links: links.iter().enumerate().map(link).collect(),
        transports: wanted.iter().map(transport).collect(),
    }
}

pub(crate) fn problem(network: Network) -> Shared<Problem> {
    Shared::new(Problem::new(network, 1, f64::INFINITY, || false).unwrap())
}

/// ```text
/// 0 - 1    Each link holds 4 or 10, and a hop costs 0.25.
/// | \ |    The first transport has the `protection`.
/// 3 - 2
/// ```
pub(crate) fn square(duplex: bool, protection: Protection, wanted: &[Wanted]) -> Shared<Problem> {
    let links = [(0, 1, 10.0), (1, 2, 11.0), (2, 3, 13.0), (3, 0, 17.0), (0, 2, 29.0)];
    let mut network = Network { protocol_cost: [0.25; 2], ..network(&links, [4.0, 10.0], duplex, wanted) };
    network.transports[0].protection = protection;
    problem(network)
}

/// With and without duplex links, and with each kind of protection.
pub(crate) fn squares() -> impl Iterator<Item = Shared<Problem>> {
    let wanted = [(0, 2, 3.0), (2, 0, 4.0), (1, 3, 2.0), (3, 2, 3.0)];
    let kinds = [Protection::None, Protection::Link, Protection::Node];
    [false, true].into_iter().flat_map(move |duplex| kinds.map(|kind| square(duplex, kind, &wanted)))
}

/// Four sites round a hub, with links of 6 or 20. All transports are restored, within delay limits.
pub(crate) fn wheel(duplex: bool, restoration: Protection) -> Shared<Problem> {
    let ends = [(0, 1), (0, 3), (0, 4), (1, 2), (2, 3), (3, 4), (4, 1), (0, 2)];
    let links: Vec<_> =
        (10..).zip(ends).map(|(cost, (source, target))| (source, target, f64::from(cost))).collect();
    let wanted = [(1, 3, 3.0), (3, 1, 4.0), (2, 4, 2.0), (0, 2, 3.0), (4, 0, 1.0)];
    let mut network = Network { max_utilisation: 0.9, ..network(&links, [6.0, 20.0], duplex, &wanted) };
    for transport in &mut network.transports {
        *transport = Transport { restoration, max_delay: 3.0, max_detour_delay: 4.0, ..*transport };
    }
    problem(network)
}

pub(crate) fn wheels() -> impl Iterator<Item = Shared<Problem>> {
    [false, true]
        .into_iter()
        .flat_map(|duplex| [Protection::Link, Protection::Node].map(|kind| wheel(duplex, kind)))
}

/// No hops at all, and then every walk between a transport's ends that is no longer than a path can be.
fn walks(problem: &Problem, transport: usize) -> Vec<Vec<u32>> {
    let Transport { source, target, .. } = problem.network.transports[transport];
    let (mut walks, mut open) = (vec![Vec::new()], vec![(source, Vec::new())]);
    while let Some((node, walk)) = open.pop() {
        if node == target {
            walks.push(walk);
        } else if walk.len() + 1 < problem.network.node_count {
            let arcs = problem.graph(false).exits(node).iter();
            open.extend(arcs.map(|arc| (arc.head, [&walk[..], &[arc.id]].concat())));
        }
    }
    walks
}

/// Every valid route, or pair of routes, of a transport.
pub(crate) fn choices(problem: &Problem, transport: usize) -> Vec<Routes> {
    let mut paths = walks(problem, transport);
    paths.retain(|walk| walk.is_empty() || problem.route_rules(transport).is_path(walk));
    let seconds = if problem.network.transports[transport].route_count() == 2 { paths.len() } else { 1 };
    let pair = |first: &Vec<u32>, second: &Vec<u32>| Routes {
        arcs: [&first[..], second].concat(),
        second: first.len(),
    };
    let pairs = paths.iter().flat_map(|first| paths[..seconds].iter().map(|second| pair(first, second)));
    pairs.filter(|routes| problem.are_valid(transport, routes)).collect()
}

/// Every routing without detours, also those that overload links.
pub(crate) fn routings(problem: &Problem) -> Vec<Routing> {
    (0..problem.transport_count()).fold(vec![Routing::default()], |partial, transport| {
        let choices = choices(problem, transport);
        let extend = |routing: &Routing, routes: &Routes| {
            Routing([routing.0.clone(), vec![routes.clone()]].concat(), Vec::new())
        };
        partial.iter().flat_map(|routing| choices.iter().map(|routes| extend(routing, routes))).collect()
    })
}

/// The routings that are designs, the cheapest first.
pub(crate) fn designs(problem: &Problem) -> Vec<Routing> {
    let mut designs = routings(problem);
    designs.retain(|routing| problem.evaluate(routing).1 == 0.0);
    designs.sort_by_cached_key(|routing| problem.evaluate(routing).0.to_bits());
    designs
}

/// The cost of the cheapest design, detours included, or infinity. Returns `None` if there are too many to try.
pub(crate) fn optimum(problem: &Problem) -> Option<f64> {
    const MOST_ROUTINGS: usize = 5_000;
    let of = |transport| (choices(problem, transport), walks(problem, transport));
    let listed: Vec<_> = (0..problem.transport_count()).map(of).collect();
    let (mut open, mut best) = (vec![(0.0, Routing::default())], f64::INFINITY);
    for _ in 0..MOST_ROUTINGS {
        let Some((cost, routing)) = std::iter::from_fn(|| open.pop()).find(|(cost, _)| *cost < best) else {
            return Some(best);
        };
        let mut longer: Vec<Routing> = Vec::new();
        if let Some((choices, _)) = listed.get(routing.0.len()) {
            // The order of a pair's routes makes no difference.
            let ordered = choices.iter().filter(|routes| routes.both()[0] > routes.both()[1]).cloned();
            longer.extend(
                ordered.map(|routes| Routing([routing.0.clone(), vec![routes]].concat(), Vec::new())),
            );
        } else if let Some(&(transport, failure)) = problem.detour_failures(&routing).get(routing.1.len()) {
            let mut detours = listed[transport].1.clone();
            detours.retain(|walk| problem.detour_rules(transport, &[failure]).is_path(walk));
            let with = |detour| Routing(routing.0.clone(), [routing.1.clone(), vec![detour]].concat());
            longer.extend(detours.into_iter().map(with));
        } else if problem.evaluate(&routing).1 == 0.0 {
            best = cost;
        }
        let first = open.len();
        open.extend(longer.into_iter().map(|routing| (cost_so_far(problem, &routing), routing)));
        open[first..].sort_by(|one, other| other.0.total_cmp(&one.0));
    }
    None
}

/// Of the first routes and detours. It is infinite if they overload a link or take too many ports.
fn cost_so_far(problem: &Problem, routing: &Routing) -> f64 {
    let (charges, mut ports) = (problem.charges(routing), vec![0; problem.network.node_count]);
    charges.iter().flat_map(|charge| problem.ported_ends(charge.link)).for_each(|end| ports[end] += 1);
    let fits = charges.iter().all(|charge| charge.needed <= problem.capacity(charge.link))
        && problem.network.sites.iter().zip(ports).all(|(site, ports)| site.missing_ports(ports) == 0);
    if fits { problem.evaluate(routing).0 } else { f64::INFINITY }
}
