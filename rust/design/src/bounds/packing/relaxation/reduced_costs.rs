//! What the link subproblems say of options that they did not choose.

use super::Relaxation;
use crate::bounds::packing::OptionRange;
use crate::bounds::packing::link_choice::Chooser;

impl Relaxation {
    /// For each link, the options that raise the bound at `point` by no more than `slack`, and the least
    /// rise if the link is used.
    pub fn narrow_links(&self, point: &[f64], slack: f64) -> (Vec<OptionRange>, Vec<f64>) {
        let mut ranges: Vec<OptionRange> = self.links.iter().map(|state| state.range).collect();
        let mut tolls = vec![0.0; ranges.len()];
        let (mut chooser, mut values) = (Chooser::default(), Vec::new());
        for link in self.live_links.iter().map(|&link| link as usize) {
            if self.problem.channels_of(link).len() == 1 {
                chooser.item_values(&self.offer::<1>(link, point), &mut values);
            } else {
                chooser.item_values(&self.offer::<2>(link, point), &mut values);
            }
            let (open, range) = (values.iter().copied().fold(f64::INFINITY, f64::min), &mut ranges[link]);
            let closed = (range.lowest == 0).then_some((0, 0.0));
            let best = closed.map_or(open, |_| open.min(0.0));
            let options = self.menus[self.items(link)].iter().map(|item| item.0).zip(values.iter().copied());
            let mut kept = closed
                .into_iter()
                .chain(options)
                .filter(|(_, value)| value - best <= slack)
                .map(|(option, _)| option);
            let first = kept.next().unwrap_or(range.lowest);
            let last = kept.next_back().unwrap_or(first);
            if !self.links[link].abridged || last == 0 {
                *range = OptionRange { lowest: first, highest: last };
            }
            tolls[link] = open - best;
        }
        for (toll, range) in tolls.iter_mut().zip(&ranges) {
            *toll = if range.highest == 0 { f64::INFINITY } else { *toll };
        }
        (ranges, tolls)
    }

    /// For each link of a provisional scope, what one more unit of room in its last chosen step is worth.
    pub fn capacity_prices(&self, point: &[f64]) -> Vec<f64> {
        let mut chooser = Chooser::default();
        let price = |link: usize| {
            let item = self.chosen[link].map_or(0, |item| item - self.menu_start[link]);
            if self.problem.channels_of(link).len() == 1 {
                chooser.room_price(&self.offer::<1>(link, point), item)
            } else {
                chooser.room_price(&self.offer::<2>(link, point), item)
            }
        };
        (0..self.links.len()).map(price).collect()
    }
}
