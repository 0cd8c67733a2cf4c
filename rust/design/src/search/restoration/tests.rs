//! The search and its parts against plain counting, on a wheel of five sites.

use fastrand::Rng;
use linkwright_paths::Protection;

use super::RestorationSearch;
use super::cut_pool::{CutPool, Row};
use super::master::Master;
use super::mover::{Aim, Mover};
use crate::search::state::State;
use crate::test_networks::{wheel, wheels};
use crate::{Problem, Routing, Search, Shared};

fn searched(problem: &Shared<Problem>, seed: u64) -> RestorationSearch {
    let mut search = RestorationSearch::new(problem.clone(), seed);
    search.sketch(3.0, 0.0, 0.0, 0.002, f64::INFINITY);
    search.route(4.0, 0.005, f64::INFINITY);
    assert!(search.is_design());
    search
}

fn all_loads(state: &State<Master>) -> Vec<f64> {
    let scenarios = || (0..state.problem.failures.count).map(Some).chain([None]);
    let channels = 0..state.channels.len();
    channels
        .flat_map(|channel| scenarios().map(move |scenario| state.load_in(scenario, channel, 0.0)))
        .collect()
}

#[test]
fn every_state_of_the_annealing_is_a_design_that_costs_no_more_than_it_says() {
    for problem in wheels() {
        let mut search = searched(&problem, 1);
        for _ in 0..50 {
            search.anneal(5.0, 0.0001, f64::INFINITY);
            let (cost, violation) = problem.evaluate(&search.routing());
            assert!(violation == 0.0 && cost <= search.cost());
        }
        assert_eq!(problem.evaluate(&search.best()), (search.best_cost(), 0.0));
    }
}

#[test]
fn loads_in_failures_follow_the_paths_and_a_roll_back_restores_them() {
    for problem in wheels() {
        let mut mover = Mover::new(problem.clone(), 2);
        mover.state.load(&searched(&problem, 1).routing());
        let (checkpoint, before, mut has_changed) =
            (mover.state.checkpoint(), all_loads(&mover.state), false);
        for transport in (0..problem.transport_count()).cycle().take(20) {
            (0..problem.link_count()).for_each(|link| mover.state.set_option(link, 2));
            assert!(mover.reroute(transport, Aim::Fit).is_ok());
            let (state, routing) = (&mover.state, mover.state.routing());
            for charge in problem.charges(&routing) {
                let needs = problem.channels_of(charge.link).map(|channel| state.needed(channel, 0.0, &[]));
                assert_eq!(needs.fold(0.0, f64::max), charge.needed);
            }
            let mut afresh = Mover::new(problem.clone(), 0).state;
            afresh.load(&routing);
            assert_eq!(all_loads(state), all_loads(&afresh));
            has_changed |= all_loads(&afresh) != before;
        }
        mover.state.roll_back(checkpoint);
        assert!(has_changed && all_loads(&mover.state) == before);
    }
}

#[test]
fn separation_cuts_off_options_that_are_too_narrow_and_never_a_design() {
    for problem in wheels() {
        let (mut state, mut rng) = (Mover::new(problem.clone(), 0).state, Rng::with_seed(4));
        let mut rows = 0;
        for _ in 0..300 {
            (0..problem.link_count()).for_each(|link| state.set_option(link, rng.usize(..3)));
            state.commit();
            rows += usize::from(state.separate_at_random(&mut rng));
        }
        assert!(rows > 100);
        for seed in 0..5 {
            state.load(&searched(&problem, seed).routing());
            assert!(state.policy.pool.broken.members.is_empty());
        }
    }
}

#[test]
fn polishing_joins_detours_and_leaves_a_design_that_is_no_dearer() {
    let distinct = |design: &Routing| design.1.iter().collect::<std::collections::BTreeSet<_>>().len();
    let (mut before, mut after) = (0, 0);
    for (problem, seed) in wheels().flat_map(|problem| (0..3).map(move |seed| (problem.clone(), seed))) {
        let design = searched(&problem, seed).routing();
        let polished = problem.polish(&design, 1.0);
        let (cost, violation) = problem.evaluate(&polished);
        assert!(violation == 0.0 && cost <= problem.evaluate(&design).0);
        (before, after) = (before + distinct(&design), after + distinct(&polished));
    }
    assert!(after < before);
}

#[test]
fn the_pool_knows_which_rows_are_broken_as_capacities_change() {
    let (problem, mut rng) = (wheel(false, Protection::Link), Rng::with_seed(3));
    let mut pool = CutPool::new(&problem);
    let row = |need, unit| Row { need, unit, spares_widest: true, ..Row::default() };
    let rows = [row(24.0, 0.0), row(3.0, 7.0)].map(|row| pool.add(&problem, row, &[0, 1, 2, 3]));
    for _ in 0..500 {
        pool.set_capacity(rng.usize(..problem.link_count()), rng.choice([-1.0, 6.0, 20.0]).unwrap());
        let mut held: Vec<f64> = pool.capacities[..4].iter().map(|capacity| capacity.max(0.0)).collect();
        held.sort_by(f64::total_cmp);
        let amount: f64 = held[..3].iter().sum();
        let whole: f64 = held[..3].iter().map(|capacity| (capacity / 7.0).floor()).sum();
        assert_eq!(rows.map(|row| pool.broken.members.contains(&row)), [amount < 24.0, whole < 3.0]);
    }
}

#[test]
fn a_tilt_leads_a_sketch_to_narrow_or_to_wide_links_and_leaves_its_true_cost() {
    let problem = wheel(false, Protection::Link);
    let [flat, steep] = [4.0, -1.5].map(|tilt| {
        let mut search = RestorationSearch::new(problem.clone(), 1);
        for temperature in [5.0, 1.0, 0.1] {
            search.sketch(temperature, 0.0, tilt, 0.003, f64::INFINITY);
        }
        let state = &search.mover.state;
        assert_eq!(state.tilted_cost(), (0..problem.link_count()).map(|link| state.cost_of(link)).sum());
        state.options.iter().filter(|&&option| option == 2).count()
    });
    assert!(flat < steep);
}
