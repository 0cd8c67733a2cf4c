//! The parts of the solver on a network that can be checked by eye.

use linkwright_design::{
    Ascent, BranchAndBound, Link, LinkOption, Network, Pricer, Problem, RouteSearch, Routing, Search, Shared,
    Site, Transport,
};

/// Links 0 and 1 (50), the secure transport over both (24) and the other one (20).
const OPTIMUM: f64 = 94.0;

fn triangle(capacity: f64, seconds: f64) -> Shared<Problem> {
    let link = |source, target, cost, delay, capacity, protocols| Link {
        source,
        target,
        delay,
        unit_cost: 0.0,
        protocols,
        options: vec![LinkOption { capacity, cost }],
        ..Link::default()
    };
    let transport = |source, target, size, secure, max_delay| Transport {
        secure,
        max_delay,
        ..Transport::between(source, target, size)
    };
    let network = Network {
        node_count: 3,
        sites: vec![Site::default(); 3],
        directed: false,
        max_total_delay: 40.0,
        max_utilisation: 1.0,
        max_failure_utilisation: 1.0,
        protocol_cost: [8.0, 12.0],
        protocol_delay: [1.0, 2.0],
        links: vec![
            link(0, 1, 30.0, 4.0, capacity, [true, true]),
            link(1, 2, 20.0, 3.0, 10.0, [false, true]),
            link(0, 2, 45.0, 6.0, f64::INFINITY, [true, false]),
        ],
        transports: vec![transport(0, 2, 6.0, true, 12.0), transport(2, 0, 3.0, false, f64::INFINITY)],
    };
    Shared::new(Problem::new(network, 2, seconds, || false).unwrap())
}

fn ascended(problem: &Shared<Problem>, iterations: usize) -> Ascent {
    let mut ascent = Ascent::new(problem.clone());
    ascent.iterate(&[], 1.0, 1);
    ascent.iterate(&vec![0.05; iterations], 0.1, 1);
    ascent
}

#[test]
fn pricing_gives_each_transport_its_own_cheapest_route() {
    let problem = triangle(10.0, f64::INFINITY);
    let priced = Pricer::new(problem.clone()).price(&[0.0; 3], 0.0, &[]).unwrap();
    assert_eq!((priced.bounds, priced.delays), (vec![24.0, 8.0], vec![11.0, 7.0]));
    assert_eq!(problem.evaluate(&priced.routing), (127.0, 0.0));
}

#[test]
fn pricing_gives_nothing_after_the_deadline() {
    assert!(Pricer::new(triangle(10.0, 0.0)).price(&[0.0; 3], 0.0, &[]).is_none());
}

#[test]
fn evaluation_tells_overload_from_routes_that_are_not_valid() {
    let problem = triangle(6.0, f64::INFINITY);
    let violation =
        |hops: &[i64]| problem.evaluate(&Routing::from_flat(&problem, &[0, 2, 4], hops).unwrap()).1;
    assert_eq!(violation(&[1, 5, 7, 2]), 3.0 / 9.0);
    assert_eq!(violation(&[0, 5, 7, 2]), f64::INFINITY, "an insecure hop of a secure transport");
    assert_eq!(violation(&[5, 1, 7, 2]), f64::INFINITY, "hops out of order");
    assert!(Routing::from_flat(&problem, &[0, 2, 4], &[1, 5, 7, 99]).is_none());
}

#[test]
fn the_bound_rises_to_the_optimum() {
    let bound = ascended(&triangle(10.0, f64::INFINITY), 300).bound();
    assert!(OPTIMUM - 1.0 < bound && bound <= OPTIMUM, "{bound}");
}

#[test]
fn local_search_finds_the_optimum() {
    let problem = triangle(10.0, f64::INFINITY);
    let mut annealer = RouteSearch::new(problem.clone(), 0);
    annealer.load(&Pricer::new(problem.clone()).price(&[0.0; 3], 0.0, &[]).unwrap().routing);
    annealer.descend(100, 0);
    assert_eq!(problem.evaluate(&annealer.best()), (OPTIMUM, 0.0));
}

#[test]
fn branching_proves_the_optimum_and_proves_infeasibility() {
    for (capacity, bound) in [(10.0, OPTIMUM), (8.0, 127.0), (5.0, f64::INFINITY)] {
        let problem = triangle(capacity, f64::INFINITY);
        let mut tree = BranchAndBound::new(problem.clone());
        assert!(tree.begin(&ascended(&problem, 0), f64::INFINITY, 1000));
        tree.explore(2, f64::INFINITY);
        assert_eq!(tree.bound(), bound);
    }
}
