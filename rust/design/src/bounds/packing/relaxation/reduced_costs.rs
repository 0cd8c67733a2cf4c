//! What the link subproblems say of options that they did not choose.

use super::Relaxation;
use crate::bounds::packing::OptionRange;
use crate::bounds::packing::link_choice::LinkSolver;

impl Relaxation {
    /// For each link, the options that raise the bound at `point` by no more than `slack`, and the least
    /// rise if the link is used.
    pub fn narrow_links(&self, point: &[f64], slack: f64) -> (Vec<OptionRange>, Vec<f64>) {
        let mut ranges: Vec<OptionRange> = self.links.iter().map(|state| state.range).collect();
        let mut reduced_costs = vec![0.0; ranges.len()];
        let (mut solver, mut values) = (LinkSolver::default(), Vec::new());
        for link in
            self.live_links.iter().map(|&link| link as usize).filter(|&link| !self.links[link].is_private)
        {
            if self.problem.channels_of(link).len() == 1 {
                solver.option_values(&self.subproblem::<1>(link, point), &mut values);
            } else {
                solver.option_values(&self.subproblem::<2>(link, point), &mut values);
            }
            let (open, range) = (values.iter().copied().fold(f64::INFINITY, f64::min), &mut ranges[link]);
            let closed = (range.lowest == 0).then_some((0, 0.0));
            let best = closed.map_or(open, |_| open.min(0.0));
            let options =
                self.listed[self.places(link)].iter().map(|place| place.0).zip(values.iter().copied());
            let all = closed.into_iter().chain(options);
            let mut kept = all.filter(|(_, value)| value - best <= slack).map(|(option, _)| option);
            let first = kept.next().unwrap_or(range.lowest);
            let last = kept.next_back().unwrap_or(first);
            if !self.links[link].abridged || last == 0 {
                *range = OptionRange { lowest: first, highest: last };
            }
            reduced_costs[link] = open - best;
        }
        for (reduced_cost, range) in reduced_costs.iter_mut().zip(&ranges) {
            *reduced_cost = if range.highest == 0 { f64::INFINITY } else { *reduced_cost };
        }
        (ranges, reduced_costs)
    }

    /// For each link of provisional domains, what one more unit of room in its last chosen option is worth.
    pub fn capacity_prices(&self, point: &[f64]) -> Vec<f64> {
        let mut solver = LinkSolver::default();
        let price = |link: usize| {
            let place = self.chosen[link].map_or(0, |place| place - self.listed_start[link]);
            if self.links[link].is_private {
                0.0
            } else if self.problem.channels_of(link).len() == 1 {
                solver.capacity_price(&self.subproblem::<1>(link, point), place)
            } else {
                solver.capacity_price(&self.subproblem::<2>(link, point), place)
            }
        };
        (0..self.links.len()).map(price).collect()
    }
}
