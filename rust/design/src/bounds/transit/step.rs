//! How multipliers move: along an averaged subgradient, and somewhat further along its latest turn.

use fearless_simd::prelude::*;

use super::lanes::{Lanes, Vector};
use super::layout::Layout;
use crate::bounds::settings::SETTINGS;

/// Keeps a direction that fades from becoming subnormal, which is slow on many processors.
const DRIFT: f32 = 1e-12;

/// The step of one iteration.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    /// In typical costs.
    pub length: f32,
    /// The weight of the latest subgradient in the direction, and of the latest choices in their averages.
    pub blend: f32,
    pub memory: f32,
    /// The weight of the latest subgradient in the step.
    pub lead: f32,
}

impl Step {
    pub fn new(layout: &Layout, length: f64, blend: f64, memory: f64) -> Self {
        Self {
            length: (length * layout.step_unit) as f32,
            blend: blend as f32,
            memory: memory as f32,
            lead: (SETTINGS.lead * blend) as f32,
        }
    }

    /// Turns the directions of a block, and returns how far its multipliers rise at a step scale of 1.
    #[inline(always)]
    pub fn rise<S: Simd>(self, directions: &mut Lanes, subgradient: Vector<S>) -> Vector<S> {
        let direction = directions.load(subgradient.simd);
        let turn = subgradient - direction;
        let turned = direction + turn * self.blend;
        *directions = Lanes::of(turned.abs().simd_lt(DRIFT).select(Vector::splat(turn.simd, 0.0), turned));
        (direction + turn * self.lead) * self.length
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Multiplier {
    pub value: f32,
    pub direction: f32,
}

impl Multiplier {
    pub fn at(value: f32) -> Self {
        Self { value, direction: 0.0 }
    }

    #[inline(always)]
    pub fn advance(&mut self, subgradient: f32, step_scale: f32, step: Step) {
        let turn = subgradient - self.direction;
        self.value = (self.value + (self.direction + turn * step.lead) * step_scale * step.length).max(0.0);
        self.direction += turn * step.blend - DRIFT;
    }
}
