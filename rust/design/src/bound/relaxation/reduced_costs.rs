//! What the link subproblems say of options that they did not choose.

use super::Relaxation;
use crate::bound::OptionRange;
use crate::bound::link_choice::Chooser;

impl Relaxation {
    /// For each link, the options that raise the bound at `point` by no more than `slack`, and the least
    /// rise if the link is used.
    pub fn narrow_links(&self, point: &[f64], slack: f64) -> (Vec<OptionRange>, Vec<f64>) {
        let mut ranges: Vec<OptionRange> = self.links.iter().map(|state| state.range).collect();
        let mut tolls = vec![0.0; ranges.len()];
        let (mut chooser, mut values) = (Chooser::default(), Vec::new());
        for link in self.live_links.iter().map(|&link| link as usize) {
            chooser.option_values(&self.offer(link, point), &mut values);
            let least = |values: &[f64]| values.iter().copied().fold(f64::INFINITY, f64::min);
            let (best, lowest) = (least(&values), ranges[link].lowest);
            let mut kept = (lowest..)
                .zip(&values)
                .filter(|(_, value)| **value - best <= slack)
                .map(|(option, _)| option);
            let first = kept.next().unwrap_or(lowest);
            ranges[link] = OptionRange { lowest: first, highest: kept.last().unwrap_or(first) };
            tolls[link] = least(&values[usize::from(lowest == 0)..]) - best;
        }
        for (toll, range) in tolls.iter_mut().zip(&ranges) {
            *toll = if range.highest == 0 { f64::INFINITY } else { *toll };
        }
        (ranges, tolls)
    }

    /// For each link of a provisional scope, what one more unit of room in its last chosen step is worth.
    pub fn room_prices(&self, point: &[f64]) -> Vec<f64> {
        let mut chooser = Chooser::default();
        (0..self.links.len())
            .map(|link| chooser.room_price(&self.offer(link, point), self.chosen[link].max(1) as usize))
            .collect()
    }
}
