//! The moves against brute force, on a square with one diagonal.

use super::RouteSearch;
use super::bias::Bias;
use crate::test_networks::{choices, designs, routings, squares};
use crate::{Routing, Search};

#[test]
fn a_transport_is_inserted_where_it_adds_least_to_the_cost() {
    for problem in squares() {
        for design in designs(&problem).iter().step_by(3) {
            for transport in 0..problem.transport_count() {
                let cost_with = |routes| {
                    let mut routing = design.clone();
                    routing.0[transport] = routes;
                    Some(problem.evaluate(&routing))
                        .filter(|figures| figures.1 == 0.0)
                        .map(|figures| figures.0)
                };
                let least = choices(&problem, transport).into_iter().filter_map(cost_with).reduce(f64::min);
                let mut search = RouteSearch::new(problem.clone(), 0);
                search.load(design);
                let mut mover = search.mover();
                mover.remove(transport);
                assert!(mover.insert(transport, &Bias { penalty_factor: 1e6, ..Bias::NONE }));
                assert_eq!(Some(mover.state.cost_as_design()), least);
            }
        }
    }
}

#[test]
fn evicted_transports_leave_a_link_no_more_than_its_limit() {
    let mut narrowed = 0;
    for problem in squares() {
        for (design, link) in designs(&problem).iter().zip((0..5).cycle()) {
            let mut search = RouteSearch::new(problem.clone(), 0);
            search.load(design);
            let (mut mover, capacity) = (search.mover(), problem.option(link, 1).capacity);
            if mover.state.options[link] == 2 && mover.evict(link, capacity, None, Bias::NONE, f64::INFINITY)
            {
                assert!(mover.state.options[link] < 2 && mover.state.totals.unrouted == 0);
                assert_eq!(mover.state.totals.cost, problem.evaluate(&mover.state.routing()).0);
                narrowed += 1;
            }
        }
    }
    assert!(narrowed > 50);
}

#[test]
fn the_search_gets_to_the_cheapest_design_from_the_worst_routing_and_from_none() {
    for problem in squares() {
        let badness = |routing: &Routing| {
            let (cost, violation) = problem.evaluate(routing);
            (violation.to_bits(), cost.to_bits())
        };
        for start in [routings(&problem).into_iter().max_by_key(badness).unwrap(), Routing::empty(&problem)] {
            let mut search = RouteSearch::new(problem.clone(), 1);
            search.load(&start);
            search.complete();
            for temperature in [20.0, 5.0, 1.0] {
                search.anneal(temperature, 1.0, 500, f64::INFINITY, f64::INFINITY);
            }
            assert_eq!((search.best_cost(), 0.0), problem.evaluate(&designs(&problem)[0]));
            assert_eq!((search.best_cost(), 0.0), problem.evaluate(&search.best()));
        }
    }
}

#[test]
fn polishing_leaves_no_transport_a_faster_route_that_costs_no_more() {
    let mut changed = 0;
    for problem in squares() {
        for design in designs(&problem).iter().step_by(3) {
            let polished = problem.polish(design, 1.0);
            let (cost, violation) = problem.evaluate(&polished);
            assert!(violation == 0.0 && cost <= problem.evaluate(design).0);
            changed += usize::from(polished != *design);
            for transport in 1..problem.transport_count() {
                let hops = polished.0[transport].arcs.len();
                for faster in
                    choices(&problem, transport).into_iter().filter(|routes| routes.arcs.len() < hops)
                {
                    let mut other = polished.clone();
                    other.0[transport] = faster;
                    assert!(problem.evaluate(&other).1 > 0.0 || problem.evaluate(&other).0 > cost);
                }
            }
        }
    }
    assert!(changed > 50);
}
