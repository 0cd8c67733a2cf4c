//! The averaged solution, which approaches the optimum of the linear relaxation.

use super::{Lane, Relaxation};
use crate::bound::OptionRange;

impl Relaxation {
    /// Blends the solution at the last point into the averages.
    pub fn average(&mut self, blend: f64) {
        // Giving later points ever more weight spares a pass over all arcs to fade the earlier ones.
        if self.total_weight > 1e100 {
            self.flows.iter_mut().chain(&mut self.picks).for_each(|sum| *sum /= self.total_weight);
            self.total_weight = 1.0;
        }
        let weight = if self.total_weight == 0.0 { 1.0 } else { self.total_weight * blend / (1.0 - blend) };
        self.total_weight += weight;
        for lane in &self.lanes {
            lane.routes.arcs.iter().for_each(|&index| self.flows[lane.arcs.start + index as usize] += weight);
        }
        for link in self.live_links.iter().map(|&link| link as usize) {
            self.picks[self.pick_start[link] + self.chosen[link] as usize] += weight;
        }
    }

    /// The averaged flow on one of a lane's arcs.
    pub fn flow(&self, lane: &Lane, arc: usize) -> f64 {
        self.flows[lane.arcs.start + arc] / self.total_weight
    }

    /// How often, on average, a link took an option beyond this one.
    pub fn share_above(&self, link: usize, option: u32) -> f64 {
        let OptionRange { lowest, highest } = self.links[link].range;
        if option < lowest || option >= highest {
            return f64::from(option < lowest);
        }
        let picks = &self.picks[self.pick_start[link]..];
        picks[option as usize + 1..=highest as usize].iter().sum::<f64>() / self.total_weight
    }
}
