//! The running figures of the state against those of `Problem::evaluate`, which counts from nothing.

use fastrand::Rng;
use linkwright_paths::{NONE, Protection};

use super::open_graph::OpenGraph;
use super::{Penalty, Policy, RouteId, State};
use crate::model::network::{hop, link_of};
use crate::test_networks::{network, problem, routings, square, squares};
use crate::{Problem, Routing, Shared};

struct Flat;

impl Policy for Flat {
    fn charges(&self, _: &Problem, _: usize, option: usize) -> (Penalty, f64) {
        (Penalty { base: 1.0, unit: 2.0 + option as f64 }, 0.5)
    }
}

fn loaded(problem: &Shared<Problem>, routing: &Routing) -> State<Flat> {
    let mut state = State::new(problem.clone(), Flat);
    state.load(routing);
    state
}

/// All that does not depend on the order of the changes.
fn described(state: &State<Flat>) -> impl PartialEq + std::fmt::Debug + use<> {
    let sorted = |mut items: Vec<usize>| {
        items.sort_unstable();
        items
    };
    let channel = |(index, channel): (usize, &super::Channel)| {
        let users = state.users.on(index).iter();
        assert!(
            users
                .clone()
                .all(|user| state.problem.channel_of(state.route(user.route)[user.step as usize]) == index)
        );
        let users = sorted(users.map(|user| user.route.transport()).collect());
        ([channel.load, channel.capacity, channel.next_cost, channel.penalty.unit], users)
    };
    let exits: Vec<_> = (0..4).map(|node| state.open.exits.of(false, node).len()).collect();
    (
        (state.routing(), state.options.clone(), exits, sorted(state.overloaded.members.clone())),
        state.channels.iter().enumerate().map(channel).collect::<Vec<_>>(),
        [state.totals.cost, state.totals.delay, state.objective()],
    )
}

#[test]
fn any_changes_lead_to_the_state_that_loading_gives_and_each_checkpoint_can_be_restored() {
    let (mut rng, mut overloaded) = (Rng::with_seed(1), 0);
    for problem in squares() {
        let all = routings(&problem);
        let mut state = loaded(&problem, &all[0]);
        for _ in 0..100 {
            let mut checkpoints = Vec::new();
            for _ in 0..3 {
                checkpoints.push((state.checkpoint(), described(&state)));
                let routing = rng.choice(&all).unwrap();
                for (transport, routes) in routing.0.iter().enumerate() {
                    if rng.bool() {
                        state.remove(transport);
                        state.set_paths(transport, routes.both(), Vec::new());
                    } else {
                        (0..2).for_each(|side| {
                            state.set_route(RouteId::new(transport, side), routes.both()[side])
                        });
                    }
                    state.set_option(rng.usize(..5), rng.usize(..3));
                }
                state.fit_touched();
                assert_eq!(described(&state), described(&loaded(&problem, routing)));
                let (cost, violation) = problem.evaluate(routing);
                assert_eq!(state.totals.cost, cost);
                assert_eq!(state.cost_as_design(), if violation == 0.0 { cost } else { f64::INFINITY });
                overloaded += usize::from(violation > 0.0);
            }
            for (checkpoint, before) in checkpoints.drain(rng.usize(..3)..).rev() {
                state.roll_back(checkpoint);
                assert_eq!(described(&state), before);
            }
            state.keep();
            let best = state.incumbent.routing();
            assert!(best.is_none_or(|best| problem.evaluate(&best) == (state.incumbent.cost, 0.0)));
        }
        assert!(state.incumbent.exists());
    }
    assert!(overloaded > 100);
}

#[test]
fn the_marginal_cost_is_what_fitting_the_link_then_adds() {
    for (duplex, reversed) in [(false, false), (false, true), (true, false), (true, true)] {
        for (load, size) in
            [0.0, 1.0, 4.0, 9.0].into_iter().flat_map(|load| [0.0, 2.0, 7.0].map(|size| (load, size)))
        {
            let problem = square(duplex, Protection::None, &[(0, 1, load), (0, 1, size), (2, 3, 9.0)]);
            let (mut state, added) = (State::new(problem.clone(), Flat), hop(0, reversed, 0));
            if load > 0.0 {
                state.set_route(RouteId::new(0, 0), &[hop(0, false, 0)]);
                state.fit(0);
            }
            let (channel, before) = (state.channels[problem.channel_of(added)], state.cost_of(0));
            let widening = state.widening(0, &channel, channel.load + size);
            state.set_route(RouteId::new(1, 0), &[added]);
            state.fit(0);
            assert_eq!(
                (widening.cost, widening.excess.max(0.0)),
                (state.cost_of(0) - before, state.overload_of(0))
            );
        }
    }
}

#[test]
fn a_huge_size_or_price_leaves_no_rounding_error_behind() {
    let links = [(0, 1, 0.1), (0, 1, 1e18)];
    let problem = problem(network(&links, [1.0, 1e19], false, &[(0, 1, 0.3), (0, 1, 1e18)]));
    let mut state = State::new(problem, Flat);
    state.set_route(RouteId::new(0, 0), &[hop(0, false, 0)]);
    for used in [hop(0, false, 0), hop(1, false, 0)] {
        state.set_route(RouteId::new(1, 0), &[used]);
        state.fit(link_of(used));
    }
    state.remove(1);
    state.fit_touched();
    state.commit();
    assert_eq!((state.load_of(0), state.totals.cost), (0.3, 0.1));
}

#[test]
fn the_nodes_on_no_cycle_dangle() {
    let problem = square(false, Protection::None, &[(0, 2, 1.0)]);
    for subset in 0..32 {
        let mut open = OpenGraph::new(&problem, true);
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
