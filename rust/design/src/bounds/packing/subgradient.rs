//! Subgradient ascent along an averaged direction.
//!
//! It averages as the volume algorithm does, but moves on after every step and looks one step ahead, as
//! Nesterov's method does. The caller shrinks the steps on a schedule.

use super::multipliers::Multiplier;
use super::settings::SETTINGS;
use super::{Multipliers, Relaxation};
use crate::model::workspace::Workspace;

pub(crate) struct SubgradientMethod {
    pub relaxation: Relaxation,
    /// The best point so far, and the bound there.
    pub best: Vec<f64>,
    pub value: f64,
    /// How many subgradients the direction stands for.
    pub seen: f64,
    position: Vec<f64>,
    trial: Vec<f64>,
    /// The points zigzag around the ridge, so their mean is often higher than any of them.
    mean: Vec<f64>,
    direction: Vec<f64>,
    subgradient: Vec<f64>,
}

impl SubgradientMethod {
    /// Evaluates the starting point. With `seen` at zero its steering are not used.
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
            position: best.clone(),
            trial: best.clone(),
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
        let positive = |value: f64| if value > 0.0 { value } else { 0.0 };
        let points = self.position.iter_mut().zip(&mut self.trial).zip(&mut self.mean);
        let steering = self.direction.iter_mut().zip(&self.subgradient).zip(&self.relaxation.step_scales);
        for (((position, trial), mean), ((direction, subgradient), step_scales)) in points.zip(steering) {
            *direction += blend * (subgradient - *direction);
            let step = length * step_scales * *direction;
            *position = positive(*position + step);
            *trial = positive(*position + step);
            *mean += SETTINGS.mean_blend * (*trial - *mean);
        }
        for point in [&mut self.position, &mut self.trial, &mut self.mean] {
            self.relaxation.restrain(point);
        }
        let value = self.relaxation.evaluate(&self.trial, &mut self.subgradient, workspaces);
        self.relaxation.average(blend.min(0.5));
        self.keep_trial_if_better(value);
    }

    pub fn try_mean(&mut self, workspaces: &mut [Workspace]) {
        self.trial.copy_from_slice(&self.mean);
        self.try_trial(workspaces);
    }

    /// Returns whether some multiple of the best point has a bound above `cutoff`, and moves there if so.
    pub fn try_ray(&mut self, cutoff: f64, workspaces: &mut [Workspace]) -> bool {
        let (start, value) = (self.best.clone(), self.value);
        while self.value <= cutoff {
            let pairs = self.trial.iter_mut().zip(&self.best);
            pairs.for_each(|(trial, best)| *trial = SETTINGS.ray_factor * best);
            if !self.try_trial(workspaces) {
                (self.best, self.value) = (start, value);
                return false;
            }
        }
        true
    }

    /// Makes the best point the relaxation's last, and returns the bound there.
    pub fn return_to_best(&mut self, workspaces: &mut [Workspace]) -> f64 {
        self.relaxation.evaluate(&self.best, &mut self.subgradient, workspaces)
    }

    pub fn export(&self) -> Multipliers {
        self.relaxation.export(&self.best, &self.direction)
    }

    /// Evaluates a point off the path, without letting it bend the direction.
    fn try_trial(&mut self, workspaces: &mut [Workspace]) -> bool {
        let value = self.relaxation.evaluate(&self.trial, &mut vec![0.0; self.trial.len()], workspaces);
        self.keep_trial_if_better(value)
    }

    fn keep_trial_if_better(&mut self, value: f64) -> bool {
        let better = value > self.value;
        if better {
            self.value = value;
            std::mem::swap(&mut self.best, &mut self.trial);
        }
        better
    }
}
