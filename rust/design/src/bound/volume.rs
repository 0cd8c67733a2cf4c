//! The volume algorithm of Barahona and Anbil, for the many short ascents of `auto`.

use super::multipliers::Multiplier;
use super::{Multipliers, Relaxation};
use crate::workspace::Workspace;

pub(crate) struct Volume {
    pub relaxation: Relaxation,
    /// The best point so far, and the bound there.
    pub center: Vec<f64>,
    pub value: f64,
    /// The step as a part of the one that would reach the target if the slope held.
    pub pace: f64,
    /// The weight of each new subgradient in the average.
    pub blend: f64,
    trial: Vec<f64>,
    slope: Vec<f64>,
    gradient: Vec<f64>,
    slope_norm: f64,
    /// How many subgradients the average stands for.
    pub seen: f64,
    misses: u32,
    previous: Vec<f64>,
    last: f64,
}

impl Volume {
    /// Evaluates the starting point. With `seen` at zero its slopes are not used.
    pub fn new(relaxation: Relaxation, start: &[Multiplier], seen: f64, pace: f64, blend: f64, workspaces: &mut [Workspace]) -> Self {
        let center: Vec<f64> = start.iter().map(|multiplier| multiplier.value).collect();
        let mut volume = Self {
            relaxation,
            trial: center.clone(),
            previous: center.clone(),
            center,
            value: f64::NEG_INFINITY,
            pace,
            blend,
            slope: start.iter().map(|multiplier| multiplier.slope).collect(),
            gradient: vec![0.0; start.len()],
            slope_norm: 0.0,
            seen,
            misses: 0,
            last: 0.0,
        };
        volume.visit(workspaces);
        volume.pace = pace;
        volume
    }

    /// One iteration, with a step sized to reach `rise` above the best value.
    pub fn step(&mut self, rise: f64, workspaces: &mut [Workspace]) {
        let length = if self.slope_norm > 0.0 { self.pace * rise / self.slope_norm } else { 0.0 };
        let base = if knob!("always", 0) > 0.0 { &self.previous } else { &self.center };
        let moves = self.slope.iter().zip(&self.relaxation.metric);
        for ((trial, center), (slope, metric)) in self.trial.iter_mut().zip(base).zip(moves) {
            let moved = center + length * metric * slope;
            *trial = if moved > 0.0 { moved } else { 0.0 };
        }
        self.visit(workspaces);
    }

    /// Makes the relaxation's last point the best one.
    pub fn return_to_center(&mut self, workspaces: &mut [Workspace]) -> f64 {
        self.relaxation.evaluate(&self.center, &mut self.gradient, workspaces)
    }

    pub fn export(&self) -> Multipliers {
        self.relaxation.export(&self.center, &self.slope)
    }

    fn visit(&mut self, workspaces: &mut [Workspace]) {
        let value = self.relaxation.evaluate(&self.trial, &mut self.gradient, workspaces);
        self.seen += 1.0;
        let blend = self.blend.max(1.0 / self.seen);
        self.relaxation.average(blend.min(0.5));
        let improved = value > self.value;
        if knob!("always", 0) > 0.0 { self.previous.copy_from_slice(&self.trial); }
        if improved {
            self.value = value;
            std::mem::swap(&mut self.center, &mut self.trial);
        }
        let agreement = self.blend_in(blend);
        self.last = value;
        if improved {
            self.misses = 0;
            if agreement >= 0.0 {
                self.pace = (self.pace * knob!("green", 1.1)).min(knob!("max_pace", 2));
            }
        } else {
            self.misses += 1;
            if self.misses >= knob!("reds", 10) as u32 {
                (self.pace, self.misses) = (self.pace * knob!("red", 0.66), 0);
            }
        }
    }

    /// Updates the slope and its norm, and returns its product with the new subgradient.
    fn blend_in(&mut self, blend: f64) -> f64 {
        // Two sums apart let the compiler use vector instructions.
        let (mut agreement, mut norm) = ([0.0; 2], [0.0; 2]);
        let mut update = |lane: usize, slope: &mut f64, gradient: f64, center: f64, metric: f64| {
            // A multiplier at zero cannot follow a slope downwards.
            let usable = |slope: f64| if (center > 0.0) | (slope > 0.0) { slope } else { 0.0 };
            agreement[lane] += metric * usable(*slope) * gradient;
            *slope += blend * (gradient - *slope);
            norm[lane] += metric * usable(*slope) * *slope;
        };
        let (slopes, rest) = self.slope.as_chunks_mut::<2>();
        let others = self.gradient.as_chunks::<2>().0.iter().zip(self.center.as_chunks::<2>().0).zip(self.relaxation.metric.as_chunks::<2>().0);
        for (slope, ((gradient, center), metric)) in slopes.iter_mut().zip(others) {
            (0..2).for_each(|lane| update(lane, &mut slope[lane], gradient[lane], center[lane], metric[lane]));
        }
        if let [slope] = rest {
            let last = self.center.len() - 1;
            update(0, slope, self.gradient[last], self.center[last], self.relaxation.metric[last]);
        }
        self.slope_norm = norm[0] + norm[1];
        agreement[0] + agreement[1]
    }
}
