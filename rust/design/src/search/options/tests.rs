//! Each part against brute force, on a square with one diagonal.

use fastrand::Rng;
use linkwright_paths::{NONE, Protection, Routes};

use super::annealing::OptionSearch;
use super::mover::{Mover, Reach};
use super::state::State;
use crate::model::network::{hop, link_of};
use crate::search::open_graph::OpenGraph;
use crate::{Link, LinkOption, Network, Problem, Routing, Shared, Transport};

/// ```text
/// 0 - 1    Each link holds 4 at its cost, or 10 at twice that.
/// | \ |
/// 3 - 2
/// ```
const LINKS: [(u32, u32, f64); 5] = [(0, 1, 10.0), (1, 2, 11.0), (2, 3, 13.0), (3, 0, 17.0), (0, 2, 29.0)];
const KINDS: [Protection; 3] = [Protection::None, Protection::Link, Protection::Node];

/// The first transport has the `protection`. Links 0 and 4 lie in one duct.
fn square(duplex: bool, protection: Protection, wanted: &[(u32, u32, f64)]) -> Shared<Problem> {
    let link = |(index, (source, target, cost))| Link {
        source,
        target,
        delay: 1.0,
        protocols: [true, false],
        options: vec![LinkOption { capacity: 4.0, cost }, LinkOption { capacity: 10.0, cost: 2.0 * cost }],
        duplex,
        risks: if index % 4 == 0 { vec![0] } else { Vec::new() },
        ..Link::default()
    };
    let transport = |(index, &(source, target, size))| {
        let protection = if index == 0 { protection } else { Protection::None };
        Transport {
            source,
            target,
            size,
            secure: false,
            max_delay: f64::INFINITY,
            protection,
            restoration: Protection::None,
            max_detour_delay: f64::INFINITY,
        }
    };
    let network = Network {
        node_count: 4,
        directed: false,
        max_total_delay: f64::INFINITY,
        max_utilisation: 1.0,
        max_failure_utilisation: 1.0,
        protocol_cost: [0.25; 2],
        protocol_delay: [0.0; 2],
        links: LINKS.into_iter().enumerate().map(link).collect(),
        transports: wanted.iter().enumerate().map(transport).collect(),
    };
    Shared::new(Problem::new(network, 1, f64::INFINITY, || false).unwrap())
}

fn cases() -> impl Iterator<Item = Shared<Problem>> {
    let wanted = [(0, 2, 3.0), (2, 0, 4.0), (1, 3, 2.0), (3, 2, 3.0)];
    [false, true].into_iter().flat_map(move |duplex| KINDS.map(|kind| square(duplex, kind, &wanted)))
}

/// Every valid route, or pair of routes, of a transport.
fn choices(problem: &Problem, transport: usize) -> Vec<Routes> {
    let Transport { source, target, .. } = problem.network.transports[transport];
    let (mut paths, mut open) = (vec![Vec::new()], vec![(source, Vec::new())]);
    while let Some((node, path)) = open.pop() {
        if node == target {
            paths.push(path);
        } else if path.len() < 3 {
            let arcs = problem.graph(false).arcs().iter().filter(|arc| arc.tail == node);
            open.extend(arcs.map(|arc| (arc.head, [&path[..], &[arc.id]].concat())));
        }
    }
    let seconds = if problem.network.transports[transport].route_count() == 2 { paths.len() } else { 1 };
    let pairs = paths.iter().flat_map(|first| {
        paths[..seconds]
            .iter()
            .map(|second| Routes { arcs: [&first[..], second].concat(), second: first.len() })
    });
    pairs.filter(|routes| problem.are_valid(transport, routes)).collect()
}

fn routings(problem: &Problem) -> Vec<Routing> {
    (0..problem.transport_count()).fold(vec![Routing::default()], |partial, transport| {
        let choices = choices(problem, transport);
        let extend = |routing: &Routing, routes: &Routes| {
            Routing([routing.0.clone(), vec![routes.clone()]].concat(), Vec::new())
        };
        partial.iter().flat_map(|routing| choices.iter().map(|routes| extend(routing, routes))).collect()
    })
}

fn loaded(problem: &Shared<Problem>, routing: &Routing) -> State {
    let mut state = State::new(problem.clone());
    state.load(routing);
    state
}

/// A link's cost and penalty at an option, which is then taken back.
fn objective_at(state: &mut State, link: usize, option: usize) -> f64 {
    let checkpoint = state.checkpoint();
    state.set_option(link, option);
    let objective = state.objective(link);
    state.roll_back(checkpoint);
    objective
}

#[test]
fn the_best_option_for_a_load_is_the_cheapest_with_its_penalty() {
    let mut overloaded = 0;
    for problem in cases() {
        for routing in routings(&problem).into_iter().step_by(5) {
            let mut state = loaded(&problem, &routing);
            for link in routing.0.iter().flat_map(|routes| &routes.arcs).map(|&hop| link_of(hop)) {
                let least = objective_at(&mut state, link, 1).min(objective_at(&mut state, link, 2));
                assert_eq!(state.best_option(link, state.loads(link)).1, least);
                state.fit(link);
                assert_eq!(state.objective(link), least);
                overloaded += usize::from(state.overload(link) > 0.0);
            }
        }
    }
    assert!(overloaded > 0);
}

#[test]
fn the_marginal_cost_is_the_cheaper_of_overload_and_an_option_that_holds() {
    for (duplex, reversed) in [(false, false), (false, true), (true, false), (true, true)] {
        for (load, size) in
            [1.0, 3.0, 4.0, 9.0].into_iter().flat_map(|load| [1.0, 2.0, 7.0].map(|size| (load, size)))
        {
            let problem = square(duplex, Protection::None, &[(0, 1, load), (0, 1, size), (2, 3, 1.0)]);
            let (mut state, added) = (State::new(problem.clone()), hop(0, reversed, 0));
            let marginal = |state: &State| {
                state.marginal_or_opening_cost(0, &state.channels[problem.channel_of(added)], size)
            };
            assert_eq!(marginal(&state), if size <= 4.0 { 10.0 } else { 20.0 }, "a closed link");
            state.set_route(0, &[hop(0, false, 0)]);
            state.set_option(0, if load <= 4.0 { 1 } else { 2 });
            let (claimed, before) = (marginal(&state), state.objective(0));
            state.set_route(1, &[added]);
            let wider = if state.load_of(0) <= 10.0 { 20.0 } else { f64::INFINITY };
            assert!((claimed - (state.objective(0).min(wider) - before)).abs() < 1e-9, "{load} + {size}");
        }
    }
}

#[test]
fn the_rise_is_the_change_of_the_objective_and_rolling_back_restores_everything() {
    let mut rng = Rng::with_seed(1);
    let describe = |state: &State| {
        let channel = |index: usize| {
            let (channel, mut users) = (state.channels[index], Vec::new());
            state.list_users(index, &mut users);
            (channel.load, channel.capacity, channel.unit_penalty, channel.users, users)
        };
        let exits: Vec<_> = (0..4).map(|node| state.open.exits.of(false, node).len()).collect();
        (
            state.routing(),
            state.options.clone(),
            (0..state.channels.len()).map(channel).collect::<Vec<_>>(),
            exits,
        )
    };
    let objective = |state: &State| {
        (0..5).map(|link| state.objective(link)).sum::<f64>() + 0.25 * state.routes.concat().len() as f64
    };
    for problem in cases() {
        let all = routings(&problem);
        for routing in all.iter().step_by(5) {
            let (mut state, other) =
                (loaded(&problem, routing), loaded(&problem, &all[rng.usize(..all.len())]));
            let (described, before) = (describe(&state), objective(&state));
            for (demand, route) in other.routes.iter().enumerate() {
                state.set_route(demand, route);
                state.set_option(rng.usize(..5), rng.usize(..3));
            }
            assert!((state.rise() - (objective(&state) - before)).abs() < 1e-9);
            state.roll_back(0);
            assert_eq!(describe(&state), described);
            assert!(state.rise().abs() < 1e-9);
        }
    }
}

#[test]
fn the_nodes_on_no_cycle_dangle() {
    let problem = square(false, Protection::None, &[(0, 2, 1.0)]);
    for subset in 0..32 {
        let mut open = OpenGraph::new(&problem);
        (0..5).for_each(|link| open.toggle(&problem, link, true));
        (0..5).filter(|link| subset >> link & 1 == 0).for_each(|link| open.toggle(&problem, link, false));
        open.refresh();
        let cycles = [(0b10011, [0, 1, 2, 2]), (0b11100, [0, 2, 3, 3]), (0b01111, [0, 1, 2, 3])];
        let is_on_cycle =
            |node| cycles.iter().any(|(links, nodes)| subset & links == *links && nodes.contains(&node));
        let has_cycle = (0..4).any(is_on_cycle);
        for (node, &stem) in (0..).zip(open.stems()) {
            assert!(stem == NONE || open.exits.of(false, node).iter().any(|arc| arc.head == stem));
            if has_cycle {
                assert_eq!(stem != NONE, !is_on_cycle(node) && !open.exits.of(false, node).is_empty());
            }
        }
        // Every link of a forest leads out of one node.
        assert!(
            has_cycle
                || open.stems().iter().filter(|&&stem| stem != NONE).count()
                    == i32::count_ones(subset) as usize
        );
    }
}

#[test]
fn rerouting_finds_the_cheapest_route_that_is_disjoint_from_its_partner() {
    for problem in cases() {
        let choices = choices(&problem, 0);
        for (routing, reach) in routings(&problem)
            .iter()
            .step_by(5)
            .flat_map(|routing| [(routing, Reach::Open), (routing, Reach::Core)])
        {
            let mut without = loaded(&problem, routing);
            without.set_route(0, &[]);
            let weight = |&hop: &u32| {
                let (link, channel) = (link_of(hop), &without.channels[problem.channel_of(hop)]);
                let closed =
                    if reach == Reach::Open && without.options[link] == 0 { f64::INFINITY } else { 0.0 };
                0.25 + 3.0 * channel.rate + without.marginal_or_opening_cost(link, channel, 3.0) + closed
            };
            let weigh = |routes: &Routes| routes.both()[0].iter().map(weight).sum::<f64>();
            let fitting = choices.iter().filter(|routes| routes.both()[1] == routing.0[0].both()[1]);
            let mut mover = Mover::new(loaded(&problem, routing), 0);
            assert!(mover.reroute(0, reach, None, f64::INFINITY));
            let found = &mover.state.routing().0[0];
            assert!(choices.contains(found));
            assert!((weigh(found) - fitting.map(weigh).fold(f64::INFINITY, f64::min)).abs() < 1e-9);
        }
    }
}

#[test]
fn a_detour_is_bought_for_all_of_a_closed_link_at_once() {
    // The diagonal carries 3 each way. Round by node 1 costs 10 + 11 for 4, and twice that for 6.
    for (duplex, option, cost) in [(false, 2, 42.0), (true, 1, 21.0)] {
        let problem = square(duplex, Protection::None, &[(0, 2, 3.0), (2, 0, 3.0)]);
        let routing = Routing(
            [false, true].map(|back| Routes { arcs: vec![hop(4, back, 0)], second: 1 }).into(),
            Vec::new(),
        );
        let mut cheapest = 0;
        for seed in 0..20 {
            let mut mover = Mover::new(loaded(&problem, &routing), seed);
            mover.state.penalty_weights.fill(100.0);
            mover.state.set_option(4, 0);
            assert!(!mover.buy_detour(4, cost - 1.0));
            // Noise sometimes sends it the dearer way, which the cutoff refuses.
            if mover.buy_detour(4, cost) {
                assert_eq!(mover.state.options, [option, option, 0, 0, 0]);
                assert!(mover.vacate(4, f64::INFINITY));
                assert_eq!(problem.evaluate(&mover.state.routing()), (cost + 1.0, 0.0));
                cheapest += 1;
            }
        }
        assert!(cheapest >= 15);
    }
}

#[test]
fn the_search_gets_from_the_dearest_design_to_the_cheapest() {
    for problem in cases() {
        let mut designs = routings(&problem);
        designs.retain(|routing| problem.evaluate(routing).1 == 0.0);
        designs.sort_by_key(|routing| problem.evaluate(routing).0.to_bits());
        let mut search = OptionSearch::new(problem.clone(), 1);
        search.load(designs.last().unwrap());
        for temperature in [20.0, 5.0, 1.0] {
            search.anneal(temperature, 1.0, 2e-3, f64::INFINITY);
        }
        let (cost, routing) = search.best().unwrap();
        assert_eq!((*cost, 0.0), problem.evaluate(&designs[0]));
        assert_eq!((*cost, 0.0), problem.evaluate(routing));
    }
}
