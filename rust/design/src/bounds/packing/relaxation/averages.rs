//! The averaged solution, which approaches the optimum of the linear relaxation.

use super::{Lane, Relaxation};
use crate::bounds::packing::OptionRange;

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
        for item in self.live_links.iter().filter_map(|&link| self.chosen[link as usize]) {
            self.picks[item] += weight;
        }
    }

    /// The averaged flow on one of a lane's arcs.
    pub fn flow(&self, lane: &Lane, arc: usize) -> f64 {
        self.flows[lane.arcs.start + arc] / self.total_weight
    }

    /// How often, on average, a link was open.
    pub fn openness(&self, link: usize) -> f64 {
        if self.links[link].range.lowest > 0 {
            1.0
        } else {
            self.picks[self.items(link)].iter().sum::<f64>() / self.total_weight
        }
    }

    /// The option at which to cut a range of several in two, and how often the link took one beyond it.
    pub fn most_doubtful(&self, link: usize, range: OptionRange) -> (usize, f64) {
        let picked = || self.items(link).map(|item| (self.menus[item], self.picks[item] / self.total_weight));
        if self.links[link].abridged {
            let (ladder, mean) =
                (self.problem.options(link), picked().map(|((_, step), share)| step.capacity * share).sum());
            let option = (ladder.option_for(mean) - 1).clamp(range.lowest, range.highest - 1);
            let [below, above] = [option, option + 1].map(|option| ladder.get(option).capacity.max(0.0));
            return (
                option,
                if above > below { ((mean - below) / (above - below)).clamp(0.0, 1.0) } else { 0.0 },
            );
        }
        let mut above: f64 =
            picked().filter(|((option, _), _)| *option > range.lowest).map(|(_, share)| share).sum();
        let mut best = (range.lowest, above);
        for ((option, _), share) in
            picked().filter(|((option, _), _)| range.lowest < *option && *option < range.highest)
        {
            above -= share;
            if (above - 0.5).abs() < (best.1 - 0.5).abs() {
                best = (option, above);
            }
        }
        best
    }
}
