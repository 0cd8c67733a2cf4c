//! The separator's rows against every design of a small network.

use fastrand::Rng;

use super::{CutSet, Supply};
use crate::test_networks::{designs, network, problem, squares, wheels};
use crate::{Network, Problem, Protection, RestorationSearch, Routing, Search};

/// What a fractional solution buys: for each link, the amount of each option.
fn supplies(problem: &Problem, amounts: &[[f64; 2]]) -> Vec<Supply> {
    let supply = |(link, amounts): (usize, &[f64; 2])| {
        let options = 1..=problem.options(link).top();
        let extras =
            options.map(|option| (problem.option(link, option).capacity, amounts[option - 1])).collect();
        Supply { floor: 0.0, extras, price: 1.0 }
    };
    amounts.iter().enumerate().map(supply).collect()
}

fn filled(problem: &Problem, row: &CutSet, supplies: &[Supply]) -> f64 {
    let of_link = |link: usize| {
        supplies[link].extras.iter().map(move |&(capacity, amount)| amount * row.coefficient(link, capacity))
    };
    row.links(problem).flat_map(|(link, _)| of_link(link)).sum()
}

fn bought_by(problem: &Problem, design: &Routing) -> Vec<Supply> {
    let mut amounts = vec![[0.0; 2]; problem.link_count()];
    for charge in problem.charges(design) {
        amounts[charge.link][problem.options(charge.link).option_for(charge.needed) - 1] = 1.0;
    }
    supplies(problem, &amounts)
}

/// Separates random fractional solutions.
fn assert_rows_cut_off_only_those(problem: &Problem, designs: &[Routing]) {
    let (mut rng, mut count) = (Rng::with_seed(1), 0);
    let designs: Vec<_> = designs.iter().map(|design| bought_by(problem, design)).collect();
    for seed in 0..30 {
        let amounts: Vec<_> = (0..problem.link_count()).map(|_| [0.5 * rng.f64(), 0.5 * rng.f64()]).collect();
        for row in problem.cut_sets(supplies(problem, &amounts), true, seed, 3) {
            assert!(filled(problem, &row, &supplies(problem, &amounts)) < 1.0);
            assert!(designs.iter().all(|design| filled(problem, &row, design) >= 1.0));
            count += 1;
        }
    }
    assert!(count > 30 && !designs.is_empty());
}

#[test]
fn a_row_is_broken_by_its_solution_and_met_by_every_design() {
    let links =
        [(0, 1, 10.0), (1, 2, 11.0), (2, 3, 13.0), (3, 0, 17.0), (0, 2, 29.0), (2, 0, 9.0), (3, 3, 1.0)];
    let wanted = [(0, 2, 3.0), (2, 0, 4.0), (1, 3, 2.0), (3, 2, 3.0)];
    let directed = problem(Network { directed: true, ..network(&links, [4.0, 10.0], false, &wanted) });
    for problem in squares().chain([directed]) {
        assert_rows_cut_off_only_those(&problem, &designs(&problem));
    }
}

#[test]
fn rows_without_a_carrier_are_met_by_every_design() {
    let links = [(0, 1, 10.0), (1, 2, 11.0), (2, 0, 13.0), (1, 0, 17.0), (2, 1, 29.0), (0, 2, 9.0)];
    let mut network = network(&links, [4.0, 10.0], false, &[(0, 2, 3.0), (1, 2, 4.0), (1, 0, 2.0)]);
    for (link, carrier) in network.links.iter_mut().zip([Some(0), Some(0), Some(0), Some(1), Some(2), None]) {
        link.carrier = carrier;
    }
    for transport in &mut network.transports[..2] {
        (transport.protection, transport.diverse_carriers) = (Protection::Link, true);
    }
    let problem = problem(network);
    assert_rows_cut_off_only_those(&problem, &designs(&problem));
    let on_one_carrier = supplies(&problem, &[[[0.0, 1.0]; 3], [[0.0, 0.1]; 3]].concat());
    let rows = problem.cut_sets(on_one_carrier, true, 0, 3);
    assert!(!rows.is_empty() && rows.iter().all(|row| row.links(&problem).all(|(link, _)| link >= 3)));
}

#[test]
fn rows_for_failures_are_met_by_designs_with_restoration() {
    for problem in wheels() {
        let design = |seed| {
            let mut search = RestorationSearch::new(problem.clone(), seed);
            search.route(4.0, 0.01, f64::INFINITY);
            assert!(search.is_design());
            search.best()
        };
        assert_rows_cut_off_only_those(&problem, &[1, 2, 3].map(design));
    }
}

#[test]
fn the_one_narrow_cut_between_two_triangles_is_found_in_each_direction() {
    let triangle =
        |first: u32| [(first, first + 1, 1.0), (first + 1, first + 2, 1.0), (first + 2, first, 1.0)];
    for (directed, bridge) in [(false, (2, 3, 1.0)), (true, (2, 3, 1.0)), (true, (3, 2, 1.0))] {
        let links = [&triangle(0)[..], &triangle(3), &[bridge]].concat();
        let wanted = if bridge.0 == 2 { [(0, 5, 3.0), (1, 4, 3.0)] } else { [(5, 0, 3.0), (4, 1, 3.0)] };
        let problem = problem(Network { directed, ..network(&links, [4.0, 10.0], false, &wanted) });
        let amounts = [&[[0.0, 1.0]; 6][..], &[[0.0, 0.7]]].concat();
        let rows = problem.cut_sets(supplies(&problem, &amounts), true, 0, 3);
        assert!(rows[0].links(&problem).eq([(6, 0.0)]));
    }
}
