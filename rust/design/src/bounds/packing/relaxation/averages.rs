//! The averaged solution, which approaches the optimum of the linear relaxation.

use super::{PathSubproblem, Relaxation};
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
        for path in &self.paths {
            path.routes.arcs.iter().for_each(|&index| self.flows[path.arcs.start + index as usize] += weight);
        }
        for place in self.live_links.iter().filter_map(|&link| self.chosen[link as usize]) {
            self.picks[place] += weight;
        }
    }

    /// The averaged flow on one of a path's arcs.
    pub fn flow(&self, path: &PathSubproblem, arc: usize) -> f64 {
        self.flows[path.arcs.start + arc] / self.total_weight
    }

    /// How often, on average, a link was open.
    pub fn openness(&self, link: usize) -> f64 {
        if self.links[link].range.lowest > 0 {
            1.0
        } else {
            self.picks[self.places(link)].iter().sum::<f64>() / self.total_weight
        }
    }

    /// The option at which to cut a range of several in two, and how often the link took one beyond it.
    pub fn most_doubtful(&self, link: usize, range: OptionRange) -> (usize, f64) {
        let picked =
            || self.places(link).map(|place| (self.listed[place], self.picks[place] / self.total_weight));
        if self.links[link].abridged {
            let (offered, mean) =
                (self.problem.options(link), picked().map(|((_, held), share)| held.capacity * share).sum());
            let option = (offered.option_for(mean) - 1).clamp(range.lowest, range.highest - 1);
            let [below, above] = [option, option + 1].map(|option| offered.get(option).capacity.max(0.0));
            let share = if above > below { (mean - below) / (above - below) } else { 0.0 };
            return (option, share.clamp(0.0, 1.0));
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
