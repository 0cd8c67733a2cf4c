//! The total delay limit as an augmented Lagrangean term.
//!
//! All routes share this one limit, so a steep penalty at it would freeze the whole search. A dual price that
//! rises smoothly lets moves trade delay for cost, and the total hovers around the limit.

use crate::Problem;
use crate::search::settings::SETTINGS;

pub(in crate::search) struct DelayPenalty {
    /// The price at the limit.
    pub multiplier: f64,
    limit: f64,
    /// How fast the price rises with the total.
    stiffness: f64,
    typical_delay: f64,
}

impl DelayPenalty {
    pub fn new(problem: &Problem) -> Self {
        let stiffness = SETTINGS.delay_stiffness * problem.typical_cost / problem.typical_delay.powi(2)
            * (SETTINGS.stiff_up_to / problem.transport_count() as f64).min(1.0);
        Self {
            multiplier: 0.0,
            limit: problem.max_total_delay,
            stiffness,
            typical_delay: problem.typical_delay,
        }
    }

    pub fn price(&self, total: f64) -> f64 {
        (self.multiplier + self.stiffness * (total - self.limit)).max(0.0)
    }

    pub fn at(&self, total: f64) -> f64 {
        self.price(total).powi(2) / (2.0 * self.stiffness)
    }

    /// Moves the multiplier towards the one at which the total is just within the limit.
    pub fn adapt(&mut self, total: f64, urgent: bool) {
        let excess = total - self.limit;
        let subgradient = if excess > 0.0 { excess + self.typical_delay } else { excess };
        let step_length = if urgent && excess > 0.0 { 1.0 } else { SETTINGS.delay_step_length };
        self.multiplier = (self.multiplier + step_length * self.stiffness * subgradient).max(0.0);
    }
}
