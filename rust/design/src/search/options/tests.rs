//! Each part against brute force, on a square with one diagonal.

use linkwright_paths::{Protection, Routes};

use super::annealing::OptionSearch;
use super::mover::{Mover, Reach};
use super::penalties::Penalties;
use crate::model::network::{hop, link_of};
use crate::search::state::{RouteId, State};
use crate::test_networks::{choices, designs, routings, square, squares};
use crate::{Problem, Routing, Search, Shared};

fn loaded(problem: &Shared<Problem>, routing: &Routing, seed: u64) -> Mover {
    let mut mover = Mover::new(problem.clone(), seed);
    mover.state.load(routing);
    mover
}

fn objective_of(state: &State<Penalties>, link: usize) -> f64 {
    state.cost_of(link) + state.penalty_of(link)
}

#[test]
fn the_best_option_for_a_load_is_the_cheapest_with_its_penalty() {
    let mut overloaded = 0;
    for problem in squares() {
        for routing in routings(&problem).into_iter().step_by(5) {
            let mut state = loaded(&problem, &routing, 0).state;
            for link in routing.0.iter().flat_map(|routes| &routes.arcs).map(|&hop| link_of(hop)) {
                let [narrow, wide] = [1, 2].map(|option| {
                    state.set_option(link, option);
                    objective_of(&state, link)
                });
                assert_eq!(state.best_option(link, state.loads_of(link)).1, narrow.min(wide));
                state.take_best_option(link);
                assert_eq!(objective_of(&state, link), narrow.min(wide));
                overloaded += usize::from(state.overload_of(link) > 0.0);
            }
        }
    }
    assert!(overloaded > 0);
}

#[test]
fn a_transport_adds_the_cheaper_of_overload_and_an_option_that_holds() {
    for (duplex, reversed) in [(false, false), (false, true), (true, false), (true, true)] {
        for (load, size) in
            [1.0, 3.0, 4.0, 9.0].into_iter().flat_map(|load| [1.0, 2.0, 7.0].map(|size| (load, size)))
        {
            let problem = square(duplex, Protection::None, &[(0, 1, load), (0, 1, size), (2, 3, 1.0)]);
            let (mut state, added) = (Mover::new(problem.clone(), 0).state, hop(0, reversed, 0));
            let marginal = |state: &State<Penalties>| {
                state.added_objective(0, &state.channels[problem.channel_of(added)], size)
            };
            assert_eq!(marginal(&state), if size <= 4.0 { 10.0 } else { 20.0 }, "a closed link");
            state.set_route(RouteId::new(0, 0), &[hop(0, false, 0)]);
            state.fit(0);
            let (claimed, before) = (marginal(&state), objective_of(&state, 0));
            state.set_route(RouteId::new(1, 0), &[added]);
            let wider = if state.load_of(0) <= 10.0 { 20.0 } else { f64::INFINITY };
            assert!(
                (claimed - (objective_of(&state, 0).min(wider) - before)).abs() < 1e-9,
                "{load} + {size}"
            );
        }
    }
}

#[test]
fn rerouting_finds_the_cheapest_route_that_is_disjoint_from_its_partner() {
    for problem in squares() {
        let (choices, first) = (choices(&problem, 0), RouteId::new(0, 0));
        for (routing, reach) in routings(&problem)
            .iter()
            .step_by(5)
            .flat_map(|routing| [(routing, Reach::Open), (routing, Reach::Core)])
        {
            let mut without = loaded(&problem, routing, 0).state;
            without.set_route(first, &[]);
            let weight = |&hop: &u32| {
                let (link, channel) = (link_of(hop), &without.channels[problem.channel_of(hop)]);
                let closed =
                    if reach == Reach::Open && without.options[link] == 0 { f64::INFINITY } else { 0.0 };
                0.25 + 3.0 * channel.rate + without.added_objective(link, channel, 3.0) + closed
            };
            let weigh = |routes: &Routes| routes.both()[0].iter().map(weight).sum::<f64>();
            let fitting = choices.iter().filter(|routes| routes.both()[1] == routing.0[0].both()[1]);
            let mut mover = loaded(&problem, routing, 0);
            assert!(mover.reroute(first, reach, None, f64::INFINITY));
            let found = &mover.state.routing().0[0];
            assert!(choices.contains(found));
            assert!((weigh(found) - fitting.map(weigh).fold(f64::INFINITY, f64::min)).abs() < 1e-9);
        }
    }
}

#[test]
fn a_bypass_is_bought_for_all_of_a_closed_link_at_once() {
    // The diagonal carries 3 each way. Round by node 1 costs 10 + 11 for 4, and twice that for 6.
    for (duplex, option, cost) in [(false, 2, 42.0), (true, 1, 21.0)] {
        let problem = square(duplex, Protection::None, &[(0, 2, 3.0), (2, 0, 3.0)]);
        let routing = Routing(
            [false, true].map(|back| Routes { arcs: vec![hop(4, back, 0)], second: 1 }).into(),
            Vec::new(),
        );
        let mut cheapest = 0;
        for seed in 0..20 {
            let mut mover = loaded(&problem, &routing, seed);
            mover.state.policy.weights.fill(100.0);
            mover.state.set_option(4, 0);
            assert!(!mover.buy_bypass(4, cost - 1.0));
            // Noise sometimes sends it the dearer way, which the cutoff refuses.
            if mover.buy_bypass(4, cost) {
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
    for problem in squares() {
        let (designs, mut search) = (designs(&problem), OptionSearch::new(problem.clone(), 1));
        search.load(designs.last().unwrap());
        for temperature in [20.0, 5.0, 1.0] {
            search.anneal(temperature, 1.0, 2e-3, f64::INFINITY);
        }
        assert_eq!((search.best_cost(), 0.0), problem.evaluate(&designs[0]));
        assert_eq!((search.best_cost(), 0.0), problem.evaluate(&search.best()));
    }
}
