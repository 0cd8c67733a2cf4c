//! How multipliers move: along an averaged subgradient, and somewhat further along its latest turn.

use super::lanes::Lanes;
use super::model::Model;

/// Keeps a direction that fades from becoming subnormal, which is slow on many processors.
const DRIFT: f32 = 1e-12;
/// The latest subgradient counts this many times as much in the step as in the direction, which damps swings.
const LEAD: f64 = 2.2;

/// The step of one iteration.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// In typical costs.
    pub length: f32,
    /// The weight of the latest subgradient in the direction, and of the latest choices in their averages.
    pub blend: f32,
    pub memory: f32,
    /// The weight of the latest subgradient in the step.
    pub lead: f32,
}

impl Pace {
    pub fn new(model: &Model, length: f64, blend: f64, memory: f64) -> Self {
        Self {
            length: (length * model.stride) as f32,
            blend: blend as f32,
            memory: memory as f32,
            lead: (LEAD * blend) as f32,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Multiplier {
    pub value: f32,
    pub direction: f32,
}

impl Multiplier {
    pub fn at(value: f32) -> Self {
        Self { value, direction: 0.0 }
    }

    #[inline(always)]
    pub fn advance(&mut self, slope: f32, metric: f32, pace: Pace) {
        let turn = slope - self.direction;
        self.value = (self.value + (self.direction + turn * pace.lead) * metric * pace.length).max(0.0);
        self.direction += turn * pace.blend - DRIFT;
    }
}

/// The same for each transport of a block.
#[inline(always)]
pub(super) fn advance(value: &mut Lanes, direction: &mut Lanes, slope: Lanes, metric: Lanes, pace: Pace) {
    let turn = slope - *direction;
    *value = (*value + (*direction + turn * pace.lead) * metric * pace.length).positive();
    *direction = *direction + turn * pace.blend - DRIFT;
}

#[derive(Clone, Copy, Default)]
pub(super) struct Multipliers {
    pub value: Lanes,
    pub direction: Lanes,
}

impl Multipliers {
    #[inline(always)]
    pub fn advance(&mut self, slope: Lanes, metric: Lanes, pace: Pace) {
        advance(&mut self.value, &mut self.direction, slope, metric, pace);
    }
}
