//! Each subproblem against brute force, on a square with one diagonal.

use fastrand::Rng;

use fearless_simd::{Level, dispatch};

use super::domain::Choice;
use super::fractional_knapsack::fill;
use super::lanes::Lanes;
use super::layout::Layout;
use super::link_choice::{LinkSolver, Memory, Terms};
use super::link_core::LinkCore;
use super::relaxation::Relaxation;
use super::step::Step;
use super::whole_knapsack::WholeKnapsack;
use crate::test_networks::{network, optimum, problem};
use crate::{Problem, Shared, TransitBound};

const ENDS: [(u32, u32); 5] = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)];
/// (source, target, size)
const TRAFFIC: [(u32, u32, f64); 4] = [(0, 2, 3.0), (1, 3, 4.0), (0, 1, 2.0), (2, 3, 3.0)];

/// Each link holds 5 for 10, or 12 for 16.
fn square() -> Shared<Problem> {
    square_with([0.0; 5])
}

/// A hop then costs its link's rate for each unit of size.
fn square_with(rates: [f64; 5]) -> Shared<Problem> {
    let mut network =
        network(&ENDS.map(|(source, target)| (source, target, 10.0)), [5.0, 12.0], false, &TRAFFIC);
    for (link, unit_cost) in network.links.iter_mut().zip(rates) {
        link.options[1].cost = 16.0;
        (link.unit_cost, link.delay, link.risks) = (unit_cost, 0.0, Vec::new());
    }
    problem(network)
}

fn random_lanes(rng: &mut Rng) -> Lanes {
    Lanes(std::array::from_fn(|lane| if lane < TRAFFIC.len() { rng.f32() } else { 0.0 }))
}

/// At random potentials, relay multipliers and level costs, and random home multipliers.
fn at_random_point(problem: &Shared<Problem>, rng: &mut Rng) -> Relaxation {
    let mut relaxation = Relaxation::new(Shared::new(Layout::new(problem).unwrap()));
    for rows in &mut relaxation.nodes {
        rows.multipliers =
            [2.0, 0.4, 0.3].map(|most| Lanes(random_lanes(rng).0.map(|value| most * value))).to_vec();
        rows.needs[0].value = rng.f32();
    }
    relaxation.restrict(relaxation.domains.clone(), &[]);
    relaxation
}

fn standing_still(layout: &Layout) -> Step {
    Step::new(layout, 0.0, 0.1, 0.1)
}

/// The most profit of any set of transports that fits.
fn best_packing(layout: &Layout, profits: Lanes, room: f32) -> f32 {
    let total = |values: Lanes, set: u16| {
        (0..16).filter(|lane| set >> lane & 1 == 1).map(|lane| values.0[lane]).sum::<f32>()
    };
    let fitting = (0..16).filter(|&set| total(layout.blocks[0].sizes, set) <= room);
    fitting.map(|set| total(profits, set)).fold(0.0, f32::max)
}

#[test]
fn the_fractional_knapsack_takes_the_best_ratios_and_splits_one() {
    let lanes =
        |values: [f32; 3]| Lanes(std::array::from_fn(|lane| values.get(lane).copied().unwrap_or(0.0)));
    let (profits, sizes) = ([lanes([6.0, 4.0, 1.0])], [lanes([2.0, 4.0, 4.0])]);
    for (room, best) in [(1.0, 3.0), (4.0, 8.0), (8.0, 10.5), (20.0, 11.0)] {
        for guess in [0.0, 0.9, 50.0] {
            let (profit, _) = dispatch!(Level::new(), simd => fill(simd, (&profits, &sizes), room, guess));
            assert!(best * (1.0 - 1e-6) <= profit && profit <= best * 1.002, "{room} {guess} {profit}");
        }
    }
}

#[test]
fn the_whole_knapsack_equals_the_best_subset_and_a_floor_only_adds_to_that() {
    let (mut rng, layout) = (Rng::with_seed(1), Layout::new(&square()).unwrap());
    for option in layout.options.iter().cycle().take(200) {
        let profits = [random_lanes(&mut rng)];
        let pack = |floor: f32| {
            let (items, mut places) = ((&profits[..], &layout.sizes[..]), Vec::new());
            let profit = dispatch!(Level::new(), simd => WholeKnapsack::default().pack(simd, option, (items, floor), &mut places));
            (profit, places.iter().map(|&lane| profits[0].0[lane]).sum::<f32>())
        };
        let (best, (profit, packed)) = (best_packing(&layout, profits[0], option.room), pack(0.0));
        assert!((profit - best).abs() < 1e-5 && (packed - best).abs() < 1e-5);
        assert!(pack(rng.f32()).0 >= best);
    }
}

#[test]
fn a_link_takes_the_best_of_all_options_homes_and_packings() {
    let (mut rng, mut opened) = (Rng::with_seed(3), 0);
    let problem = square_with([0.5; 5]);
    for _ in 0..300 {
        let Relaxation { layout, nodes, domains, .. } = at_random_point(&problem, &mut rng);
        let (net_costs, ends) = ([2.0 + rng.f64(), 2.5 + rng.f64()], [&nodes[0], &nodes[1]]);
        let mut best = 0.0f64;
        for (option, homes) in (0..2).flat_map(|option| (0..4).map(move |homes| (option, homes))) {
            let (mut cost, mut profits) = (net_costs[option], Lanes::ZERO);
            for (lane, &transport) in layout.blocks[0].transports.iter().enumerate() {
                let rise = ends[1].potentials(&layout)[0].0[lane] - ends[0].potentials(&layout)[0].0[lane];
                profits.0[lane] =
                    rise.abs() - (problem.hop_cost(0, problem.size(transport)) / problem.typical_cost) as f32;
                for (end, rows) in ends.iter().enumerate() {
                    let sign = if homes >> end & 1 == 1 { -1.0 } else { 1.0 };
                    profits.0[lane] +=
                        sign * rows.relays(&layout)[0].0[lane] - rows.level_costs(&layout, option)[0].0[lane];
                }
            }
            cost -= (0..2)
                .filter(|end| homes >> end & 1 == 1)
                .map(|end| f64::from(ends[end].value[0][option]))
                .sum::<f64>();
            best = best.min(cost - f64::from(best_packing(&layout, profits, layout.options[option].room)));
        }
        let terms = Terms {
            link: 0,
            domain: domains[0],
            net_costs: &net_costs,
            ends,
            visits: [&layout.zeros; 2],
            delay_price: 0.0,
            is_pass: true,
        };
        let mut memories = [Memory::default(); 8];
        let choice = dispatch!(Level::new(), simd => LinkSolver::default().solve::<_, false>(simd, &layout, &terms, &mut memories));
        assert!(best - 1e-2 < choice.value && choice.value <= best + 1e-6, "{} {best}", choice.value);
        opened += usize::from(choice.option.is_some());
    }
    assert!((30..270).contains(&opened), "{opened}");
}

#[test]
fn the_lowest_forest_is_the_lightest_spanning_tree_whatever_its_core() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let Relaxation { layout, mut forests, domains, .. } = at_random_point(&square(), &mut rng);
        forests[0].links.iter_mut().for_each(|row| row.value = rng.f32());
        forests[0].extend(
            &layout,
            &LinkCore::of(&layout, (0..5).filter(|_| rng.u8(..4) > 0).collect()),
            &domains,
        );
        let weights: Vec<f32> = forests[0].links.iter().map(|row| row.value).collect();
        // Any three links but the two triangles.
        let trees = (0..32u32).filter(|set| set.count_ones() == 3 && ![0b10011, 0b11100].contains(set));
        let weight =
            |set: u32| (0..5).filter(|link| set >> link & 1 == 1).map(|link| weights[link]).sum::<f32>();
        let found = forests[0].advance(&layout, &[Choice::default(); 5], &[], standing_still(&layout));
        assert!((found - f64::from(trees.map(weight).fold(f32::MAX, f32::min))).abs() < 1e-5);
    }
}

#[test]
fn the_bound_nears_the_cheapest_of_all_routings() {
    let (optimum, mut bound) = (optimum(&square()).unwrap(), TransitBound::new(&square(), 0).unwrap());
    (0..12).for_each(|round| bound.iterate(&[0.15 * 0.7f64.powi(round); 30], 0.1));
    (0..30).for_each(|_| bound.branch(optimum + 5.0, 1));
    assert!(0.95 * optimum < bound.bound() && bound.bound() <= optimum, "{} {optimum}", bound.bound());
}

#[test]
fn a_core_that_lacks_the_best_links_gives_no_false_bound() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..20 {
        // The core is a path of dear links, on which no design comes near the optimum.
        let rates = [3.0 + rng.f64(), 3.0 + rng.f64(), 3.0 + rng.f64(), rng.f64(), rng.f64()];
        let layout = Shared::new(Layout::new(&square_with(rates)).unwrap());
        let (mut relaxation, mut bounds) = (Relaxation::new(layout.clone()), Vec::new());
        for iteration in 0..600 {
            relaxation
                .keep_to(LinkCore { options: vec![3, 3, 3, 0, 0], ..LinkCore::of(&layout, vec![0, 1, 2]) });
            bounds.extend(relaxation.iterate(Step::new(&layout, 0.02, 0.1, 0.02), false));
            if iteration % 100 == 99 {
                relaxation.renew_cut_sets(&mut rng);
            }
        }
        let best = bounds.into_iter().fold(0.0, f64::max);
        let optimum = optimum(&layout.problem).unwrap();
        assert!(0.3 * optimum < best && best <= optimum, "{best} {optimum}");
    }
}
