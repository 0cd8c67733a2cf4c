//! A node's home is one of its widest links. So a transport uses a link of some level or above there only if
//! the home is one too: one such link if it ends at the node, and two if it passes through.

use multiversion::multiversion;

use super::channel_rows::ChannelRows;
use super::domain::Choice;
use super::lanes::Lanes;
use super::layout::{Layout, MAX_LEVELS};
use super::settings::SETTINGS;
use super::step::{Multiplier, Multipliers, Step};

#[derive(Clone)]
pub(crate) struct HomeRows {
    /// The node has a home of this level or above, or need not have one.
    pub least_level: Option<usize>,
    pub need: Multiplier,
    /// For each block, and each level above the lowest.
    pub levels: Vec<[Multipliers; MAX_LEVELS - 1]>,
    /// For each level: what the home takes off its link's cost, and what the level takes off each block's profits.
    pub value: [f32; MAX_LEVELS],
    pub level_costs: [Vec<Lanes>; MAX_LEVELS],
    /// How often the home has lately been of each level or above.
    pub averages: [f64; MAX_LEVELS],
}

impl HomeRows {
    pub fn new(layout: &Layout, node: usize) -> Self {
        Self {
            least_level: (layout.has_homes && layout.problem.traffic().at(node) > 0.0).then_some(0),
            need: Multiplier::default(),
            levels: vec![Default::default(); layout.blocks.len()],
            value: [0.0; MAX_LEVELS],
            level_costs: std::array::from_fn(|_| vec![Lanes::ZERO; layout.blocks.len()]),
            averages: [0.0; MAX_LEVELS],
        }
    }

    /// Brings `value` and `level_costs` up to the current point.
    #[inline(always)]
    pub fn refresh(&mut self, layout: &Layout, node: usize) {
        let mut total = 0.0;
        for level in 0..layout.level_count() {
            if level > 0 {
                let mut sum = Lanes::ZERO;
                for (block, (levels, &weights)) in self.levels.iter().zip(layout.hop_shares(node)).enumerate()
                {
                    sum = sum + levels[level - 1].value;
                    self.level_costs[level][block] =
                        self.level_costs[level - 1][block] + levels[level - 1].value * weights;
                }
                total += sum.sum();
            }
            self.value[level] = total
                + if self.least_level.is_some_and(|least| level >= least) { self.need.value } else { 0.0 };
        }
    }
}

/// Moves a node's multipliers. `packed` is a buffer.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
pub(crate) fn advance(
    home: &mut HomeRows,
    layout: &Layout,
    node: usize,
    (choices, channels): (&[Choice], &[ChannelRows]),
    step: Step,
    packed: &mut Vec<[Lanes; MAX_LEVELS - 1]>,
) {
    let mut homes = [0.0; MAX_LEVELS];
    packed.clear();
    packed.resize(layout.blocks.len(), Default::default());
    for &(link, end) in &layout.problem.traffic().incident[node] {
        let Some(option) = choices[link].option else { continue };
        let level = layout.options[layout.options_of(link)][option].level;
        homes[..=level].iter_mut().for_each(|count| *count += f32::from(choices[link].homes >> end & 1 == 1));
        for rows in &channels[layout.problem.channels_of(link)] {
            for &cell in &rows.live {
                packed[cell][..level].iter_mut().for_each(|sum| *sum = *sum + rows.packed[cell]);
            }
        }
    }
    if let Some(least) = home.least_level {
        home.need.advance(1.0 - homes[least], SETTINGS.home_step, step);
    }
    for (((levels, packed), &weights), block) in
        home.levels.iter_mut().zip(&*packed).zip(layout.hop_shares(node)).zip(&layout.blocks)
    {
        for level in 1..layout.level_count() {
            let subgradient = packed[level - 1] * weights - homes[level];
            levels[level - 1].advance(subgradient, block.step_scales * SETTINGS.level_step, step);
        }
    }
    for (average, count) in home.averages.iter_mut().zip(homes) {
        *average += f64::from(step.memory) * (f64::from(count) - *average);
    }
    home.refresh(layout, node);
}
