//! Shares the work between the two kinds of move by what they save, and sets the margin of the rows.

use super::settings::SETTINGS;
use crate::search::annealing::most_owed;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Resize,
    Reshuffle,
}

pub(super) struct Pacing {
    /// For each kind, in this period: its share of the work, and its ticks.
    shares: [f64; 2],
    spent: [u64; 2],
    /// The same over the last periods: what its moves have saved, and their ticks.
    savings: [f64; 2],
    efforts: [f64; 2],
    /// In this period, on moves that broke no row but could not be routed.
    wasted: u64,
    margin: f64,
}

impl Default for Pacing {
    fn default() -> Self {
        let (savings, efforts, margin) = ([0.0; 2], [0.0; 2], SETTINGS.most_margin / 5.0);
        Self { shares: [1.0; 2], spent: [0; 2], savings, efforts, wasted: 0, margin }
    }
}

impl Pacing {
    pub fn next_kind(&self) -> Kind {
        [Kind::Resize, Kind::Reshuffle][most_owed(self.spent, self.shares)]
    }

    pub fn count(&mut self, kind: Kind, ticks: u64, saving: f64, is_wasted: bool) {
        self.spent[kind as usize] += ticks;
        self.savings[kind as usize] += saving.max(0.0);
        self.wasted += ticks * u64::from(is_wasted);
    }

    /// At the end of a period, returns the margin for the next. It rises while much routing is in vain.
    pub fn review(&mut self) -> Option<f64> {
        if self.spent.iter().sum::<u64>() <= SETTINGS.period_ticks {
            return None;
        }
        let is_wasteful = 2 * self.wasted > self.spent[Kind::Resize as usize];
        let factor = if is_wasteful { SETTINGS.margin_factor } else { SETTINGS.margin_factor.recip() };
        self.margin = (self.margin * factor).clamp(SETTINGS.least_margin, SETTINGS.most_margin);
        self.efforts = [0, 1].map(|kind| self.efforts[kind] + self.spent[kind] as f64);
        let rates = [0, 1].map(|kind| self.savings[kind] / self.efforts[kind].max(1.0));
        let total = (rates[0] + rates[1]).max(f64::MIN_POSITIVE);
        self.shares =
            [0, 1].map(|kind| rates[kind] / total + [SETTINGS.resize_share, SETTINGS.reshuffle_share][kind]);
        self.savings.iter_mut().chain(&mut self.efforts).for_each(|sum| *sum *= SETTINGS.remembered_part);
        (self.spent, self.wasted) = ([0; 2], 0);
        Some(self.margin)
    }
}
