//! All searches against brute force, on a square with every rule.

use linkwright_paths::Protection;

use super::{OptionSearch, RestorationSearch, RouteSearch, Search};
use crate::test_networks::{designs, network, problem, routings};
use crate::{Network, Problem, Shared, Site, Transport};

/// Two carriers serve each side. Node 3 may not relay and has two ports, and the others need a router for a third.
fn reviewed(restoration: Protection) -> Shared<Problem> {
    let sides = [(0, 1, 10.0), (1, 2, 11.0), (2, 3, 13.0), (3, 0, 17.0)];
    let links: Vec<_> =
        sides.into_iter().chain(sides.map(|(one, other, cost)| (one, other, 30.0 - cost))).collect();
    let mut network = network(&links, [4.0, 10.0], false, &[(3, 1, 2.0), (0, 2, 3.0), (3, 2, 1.0)]);
    for (index, link) in network.links.iter_mut().enumerate() {
        (link.carrier, link.takes_ports, link.risks) = (Some(index as u32 / 4), true, Vec::new());
        link.downtime = if index == 1 { 0.2 } else { 0.01 };
    }
    let mut sites = vec![Site { port_costs: vec![0.0, 1.0, 1.0, 6.0, 6.0], ..Site::default() }; 4];
    sites[3] = Site { transit: false, port_costs: vec![0.0; 3], ..Site::default() };
    let [diverse, plain, _] = &mut network.transports[..] else { unreachable!() };
    *diverse = Transport { protection: Protection::Node, diverse_carriers: true, max_hops: 2, ..*diverse };
    *plain = Transport { restoration, min_availability: 0.9, ..*plain };
    problem(Network { sites, ..network })
}

#[test]
fn the_searches_over_routes_and_options_reach_the_optimum_from_too_many_ports() {
    let problem = reviewed(Protection::None);
    let optimum = problem.evaluate(&designs(&problem)[0]).0;
    let mut starts = routings(&problem);
    starts.retain(|routing| problem.evaluate(routing).1 > 0.0);
    assert!(starts.len() > 10);
    for (seed, start) in (0..).zip(starts.iter().step_by(starts.len() / 10)) {
        let (mut routes, mut options) =
            (RouteSearch::new(problem.clone(), seed), OptionSearch::new(problem.clone(), seed));
        routes.load(start);
        options.load(start);
        for temperature in [10.0, 3.0, 0.5] {
            routes.anneal(temperature, 1.0, u64::MAX, 0.002, f64::INFINITY);
            options.anneal(temperature, 1.0, 0.002, f64::INFINITY);
        }
        for search in [&routes as &dyn Search, &options] {
            assert_eq!(
                (search.best_cost(), problem.evaluate(&search.best())),
                (optimum, (optimum, 0.0)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_design_of_the_doubled_problem_is_one_with_restoration_and_the_search_goes_on_from_it() {
    let problem = reviewed(Protection::Link);
    let doubled = problem.doubled(1.0).unwrap();
    let pairs = &designs(&doubled)[0];
    let start = problem.with_detours(pairs);
    let (cost, violation) = problem.evaluate(&start);
    assert!(violation == 0.0 && !start.1.is_empty() && cost <= doubled.evaluate(pairs).0);

    let mut search = RestorationSearch::new(problem.clone(), 1);
    search.load(&start);
    search.route(1.0, 0.002, f64::INFINITY);
    assert!(search.best_cost() <= cost);
    assert_eq!(problem.evaluate(&search.best()), (search.best_cost(), 0.0));
}
