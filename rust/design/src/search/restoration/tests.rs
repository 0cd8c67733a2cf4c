//! The search and its parts against plain counting, on a wheel of five sites.

use fastrand::Rng;
use linkwright_paths::Protection;

use super::RestorationSearch;
use super::pool::{Pool, Row};
use super::router::{Aim, Router};
use super::state::State;
use crate::{Link, LinkOption, Network, Problem, Shared, Transport};

/// Node 0 is the hub. Each link holds 6 at its cost, or 20 at twice that. Two spokes lie in one duct.
const LINKS: [(u32, u32); 8] = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (2, 3), (3, 4), (4, 1)];
const WANTED: [(u32, u32, f64); 5] = [(1, 3, 3.0), (3, 1, 4.0), (2, 4, 2.0), (0, 2, 3.0), (4, 0, 1.0)];

fn wheel(duplex: bool, restoration: Protection) -> Shared<Problem> {
    let link = |(index, (source, target))| Link {
        source,
        target,
        delay: 1.0,
        protocols: [true, false],
        options: [(6.0, 1.0), (20.0, 2.0)]
            .map(|(capacity, factor)| LinkOption { capacity, cost: factor * (10 + index) as f64 })
            .to_vec(),
        duplex,
        risks: if index < 2 { vec![0] } else { Vec::new() },
        ..Link::default()
    };
    let transport = |(source, target, size)| Transport {
        source,
        target,
        size,
        secure: false,
        max_delay: 3.0,
        protection: Protection::None,
        restoration,
        max_detour_delay: 4.0,
    };
    let network = Network {
        node_count: 5,
        directed: false,
        max_total_delay: f64::INFINITY,
        max_utilisation: 0.9,
        max_failure_utilisation: 1.0,
        protocol_cost: [0.0; 2],
        protocol_delay: [0.0; 2],
        links: LINKS.into_iter().enumerate().map(link).collect(),
        transports: WANTED.map(transport).to_vec(),
    };
    Shared::new(Problem::new(network, 1, f64::INFINITY, || false).unwrap())
}

fn cases() -> impl Iterator<Item = Shared<Problem>> {
    [false, true]
        .into_iter()
        .flat_map(|duplex| [Protection::Link, Protection::Node].map(|kind| wheel(duplex, kind)))
}

fn searched(problem: &Shared<Problem>) -> RestorationSearch {
    let mut search = RestorationSearch::new(problem.clone(), 1);
    search.sketch(3.0, 0.0, 0.0, 0.002, f64::INFINITY);
    while !search.is_design() {
        search.route(4.0, 0.001, f64::INFINITY);
    }
    search
}

fn all_loads(state: &State) -> Vec<i64> {
    let channels = 0..state.problem.channels_of(LINKS.len() - 1).end;
    channels
        .flat_map(|own| (0..=state.loads.no_failure).map(move |failure| state.loads.at(failure, own).0))
        .collect()
}

#[test]
fn every_state_of_the_annealing_is_a_design_that_costs_no_more_than_it_says() {
    for problem in cases() {
        let mut search = searched(&problem);
        for _ in 0..50 {
            search.anneal(5.0, 0.0001, f64::INFINITY);
            let (cost, violation) = problem.evaluate(&search.routing());
            assert!(violation == 0.0 && cost <= search.cost());
        }
        let (cost, best) = search.best().unwrap();
        assert_eq!(problem.evaluate(best), (*cost, 0.0));
    }
}

#[test]
fn loads_follow_the_routes_and_a_roll_back_restores_them() {
    for problem in cases() {
        let mut router = Router::new(State::new(problem.clone()), 2);
        router.state.load(&searched(&problem).routing());
        let (before, mut has_changed) = (all_loads(&router.state), false);
        for link in 0..LINKS.len() {
            router.state.sizing.set(link, 2);
        }
        for transport in (0..WANTED.len()).cycle().take(20) {
            assert!(router.reroute(transport, Aim::Fit).is_ok());
            let mut afresh = State::new(problem.clone());
            afresh.load(&router.state.routing());
            assert_eq!(all_loads(&router.state), all_loads(&afresh));
            has_changed |= all_loads(&afresh) != before;
        }
        router.state.roll_back();
        assert!(has_changed && all_loads(&router.state) == before);
    }
}

#[test]
fn tidying_leaves_a_design_that_is_no_dearer() {
    for problem in cases() {
        let design = searched(&problem).routing();
        let (cost, violation) = problem.evaluate(&problem.tidy(&design, 1.0));
        assert!(violation == 0.0 && cost <= problem.evaluate(&design).0);
    }
}

#[test]
fn the_pool_knows_which_rows_are_broken_as_capacities_change() {
    let (problem, mut rng) = (wheel(false, Protection::Link), Rng::with_seed(3));
    let (mut pool, spokes) = (Pool::new(&problem), vec![0, 1, 2, 3]);
    let row = |need, unit| Row { need, unit, spares_widest: true, margin: 0.0 };
    let rows = [row(24.0, 0.0), row(3.0, 7.0)].map(|row| pool.add(&problem, row, spokes.clone()));
    for _ in 0..500 {
        pool.set(rng.usize(..LINKS.len()), rng.choice([-1.0, 6.0, 20.0]).unwrap());
        let mut held: Vec<f64> = pool.capacities[..4].iter().map(|own| own.max(0.0)).collect();
        held.sort_by(f64::total_cmp);
        let (amount, whole) =
            held[..3].iter().fold((0.0, 0.0), |sum, own| (sum.0 + own, sum.1 + (own / 7.0).floor()));
        assert_eq!(rows.map(|row| pool.broken.members.contains(&row)), [amount < 24.0, whole < 3.0]);
    }
}

#[test]
fn a_tilt_leads_a_sketch_to_narrow_or_to_wide_links_and_leaves_its_true_cost() {
    let problem = wheel(false, Protection::Link);
    let [flat, steep] = [4.0, -1.5].map(|tilt| {
        let mut search = RestorationSearch::new(problem.clone(), 1);
        [5.0, 1.0, 0.1]
            .into_iter()
            .for_each(|temperature| _ = search.sketch(temperature, 0.0, tilt, 0.003, f64::INFINITY));
        let options = &search.router.state.sizing.options;
        assert_eq!(
            search.cost(),
            (0..LINKS.len()).map(|link| problem.option(link, options[link]).cost).sum()
        );
        options.iter().filter(|&&option| option == 2).count()
    });
    assert!(flat < steep);
}
