//! Subgradient ascent along an averaged direction.
//!
//! It averages as the volume algorithm does, but moves on after every step, and somewhat further along the direction's
//! latest turn, as Nesterov's method does. The caller shrinks the steps on a schedule.

use super::multipliers::Multiplier;
use super::settings::SETTINGS;
use super::{Multipliers, Relaxation};
use crate::bounds::settings::SETTINGS as SHARED;
use crate::model::workspace::Workspace;

pub(crate) struct SubgradientMethod {
    pub relaxation: Relaxation,
    /// The best point so far, and the bound there.
    pub best: Vec<f64>,
    pub value: f64,
    /// How many subgradients the direction stands for.
    pub seen: f64,
    point: Vec<f64>,
    /// The points zigzag around the ridge, so their mean is often higher than any of them.
    mean: Vec<f64>,
    direction: Vec<f64>,
    subgradient: Vec<f64>,
}

impl SubgradientMethod {
    /// Evaluates the starting point. With `seen` at zero its directions are not used.
    pub fn new(
        mut relaxation: Relaxation,
        start: &[Multiplier],
        seen: f64,
        workspaces: &mut [Workspace],
    ) -> Self {
        let best: Vec<f64> = start.iter().map(|multiplier| multiplier.value).collect();
        let mut subgradient = vec![0.0; start.len()];
        let value = relaxation.evaluate(&best, &mut subgradient, workspaces);
        relaxation.average(0.5);
        let direction = start.iter().map(|multiplier| multiplier.direction).collect();
        Self {
            relaxation,
            value,
            seen,
            point: best.clone(),
            mean: best.clone(),
            best,
            direction,
            subgradient,
        }
    }

    /// One iteration. `length` is a cost: how far a multiplier moves for a subgradient of 1. `blend` is the weight of
    /// the latest subgradient in the direction.
    pub fn iterate(&mut self, length: f64, blend: f64, workspaces: &mut [Workspace]) {
        self.seen += 1.0;
        let blend = blend.max(1.0 / self.seen);
        let lead = (SHARED.lead * blend).min(1.0);
        let steering = self.direction.iter_mut().zip(&self.subgradient).zip(&self.relaxation.step_scales);
        for (multiplier, ((direction, subgradient), step_scale)) in self.point.iter_mut().zip(steering) {
            let turn = subgradient - *direction;
            let moved = *multiplier + length * step_scale * (*direction + lead * turn);
            *multiplier = if moved > 0.0 { moved } else { 0.0 };
            *direction += blend * turn;
        }
        self.relaxation.restrain(&mut self.point);
        for (mean, multiplier) in self.mean.iter_mut().zip(&self.point) {
            *mean += SETTINGS.mean_blend * (multiplier - *mean);
        }
        let value = self.relaxation.evaluate(&self.point, &mut self.subgradient, workspaces);
        self.relaxation.average(blend.min(0.5));
        if value > self.value {
            self.value = value;
            self.best.copy_from_slice(&self.point);
        }
    }

    /// Evaluates the mean of the latest points, without letting it bend the direction.
    pub fn try_mean(&mut self, workspaces: &mut [Workspace]) {
        self.relaxation.restrain(&mut self.mean);
        let value = self.relaxation.evaluate(&self.mean, &mut vec![0.0; self.mean.len()], workspaces);
        if value > self.value {
            self.value = value;
            self.best.copy_from_slice(&self.mean);
        }
    }

    /// Scales the best point up for as long as the bound rises, and keeps the result if that passes `cutoff`.
    pub fn try_ray(&mut self, cutoff: f64, workspaces: &mut [Workspace]) {
        let (mut point, mut value, mut earlier) = (self.best.clone(), self.value, f64::NEG_INFINITY);
        while earlier < value && value <= cutoff {
            point.iter_mut().for_each(|multiplier| *multiplier *= SETTINGS.ray_factor);
            earlier = value;
            value = self.relaxation.evaluate(&point, &mut vec![0.0; point.len()], workspaces);
        }
        if value > cutoff {
            (self.best, self.value) = (point, value);
        }
    }

    /// Makes the best point the relaxation's last, and returns the bound there.
    pub fn return_to_best(&mut self, workspaces: &mut [Workspace]) -> f64 {
        self.relaxation.evaluate(&self.best, &mut self.subgradient, workspaces)
    }

    pub fn export(&self) -> Multipliers {
        self.relaxation.export(&self.best, &self.direction)
    }
}
