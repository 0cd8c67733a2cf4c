//! A node's home is one of its widest links. So a transport uses a link of some level or above there only if
//! the home is one too: one such link if it ends at the node, and two if it passes through.

use multiversion::multiversion;

use super::lanes::Lanes;
use super::model::{MAX_LEVELS, Model};
use super::rows::{Multiplier, Multipliers, Pace};
use super::seating::Choice;
use super::seats::Seats;

/// How far the multipliers move, relative to shares.
const NEED_PACE: f32 = 2.5;
const TIE_PACE: f32 = 0.3;

#[derive(Clone)]
pub(super) struct Home {
    /// The node has a home of this level or above, or need not have one.
    pub least_level: Option<usize>,
    pub need: Multiplier,
    /// For each block, and each level above the lowest.
    pub ties: Vec<[Multipliers; MAX_LEVELS - 1]>,
    /// For each level: what being the home earns, and what a seat costs the transports of each block.
    pub pay: [f32; MAX_LEVELS],
    pub fees: [Vec<Lanes>; MAX_LEVELS],
    /// How often the home has lately been of each level or above.
    pub averages: [f64; MAX_LEVELS],
}

impl Home {
    pub fn new(model: &Model, node: usize) -> Self {
        Self {
            least_level: (model.has_homes && model.problem.traffic().at(node) > 0.0).then_some(0),
            need: Multiplier::default(),
            ties: vec![Default::default(); model.blocks.len()],
            pay: [0.0; MAX_LEVELS],
            fees: std::array::from_fn(|_| vec![Lanes::ZERO; model.blocks.len()]),
            averages: [0.0; MAX_LEVELS],
        }
    }

    /// Brings `pay` and `fees` up to the current point.
    #[inline(always)]
    pub fn reprice(&mut self, model: &Model, node: usize) {
        let mut earned = 0.0;
        for level in 0..model.level_count() {
            if level > 0 {
                let mut sum = Lanes::ZERO;
                for (block, (ties, &weights)) in self.ties.iter().zip(model.seat_weights(node)).enumerate() {
                    sum = sum + ties[level - 1].value;
                    self.fees[level][block] = self.fees[level - 1][block] + ties[level - 1].value * weights;
                }
                earned += sum.sum();
            }
            self.pay[level] = earned
                + if self.least_level.is_some_and(|least| level >= least) { self.need.value } else { 0.0 };
        }
    }
}

/// Moves a node's multipliers. `seated` is a buffer.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
pub(super) fn advance(
    home: &mut Home,
    model: &Model,
    node: usize,
    (choices, seats): (&[Choice], &[Seats]),
    pace: Pace,
    seated: &mut Vec<[Lanes; MAX_LEVELS - 1]>,
) {
    let mut homes = [0.0; MAX_LEVELS];
    seated.clear();
    seated.resize(model.blocks.len(), Default::default());
    for &(link, end) in &model.problem.traffic().incident[node] {
        let Some(item) = choices[link].item else { continue };
        let level = model.items[model.items_of(link)][item].level;
        homes[..=level].iter_mut().for_each(|count| *count += f32::from(choices[link].homes >> end & 1 == 1));
        for seats in &seats[model.problem.channels_of(link)] {
            for &cell in &seats.live {
                seated[cell][..level].iter_mut().for_each(|sum| *sum = *sum + seats.places[cell]);
            }
        }
    }
    if let Some(least) = home.least_level {
        home.need.advance(1.0 - homes[least], NEED_PACE, pace);
    }
    for (((ties, seated), &weights), block) in
        home.ties.iter_mut().zip(&*seated).zip(model.seat_weights(node)).zip(&model.blocks)
    {
        for level in 1..model.level_count() {
            ties[level - 1].advance(seated[level - 1] * weights - homes[level], block.pace * TIE_PACE, pace);
        }
    }
    for (average, count) in home.averages.iter_mut().zip(homes) {
        *average += f64::from(pace.memory) * (f64::from(count) - *average);
    }
    home.reprice(model, node);
}
