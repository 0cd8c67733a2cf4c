//! The capacity across a cut must hold its traffic. Rounding that row by a capacity makes it bite.

mod lift;
mod row;
mod separator;
mod settings;

pub use row::CutSet;
use separator::Separator;
pub use separator::Supply;

impl crate::Problem {
    /// Rows that a solution breaks, the worst first. There is a supply for each link.
    pub fn cut_sets(&self, supplies: impl Iterator<Item = Supply>, seed: u64, rounds: usize) -> Vec<CutSet> {
        let mut separator = Separator::new(self, supplies);
        let found = separator.separate(&mut fastrand::Rng::with_seed(seed), rounds);
        self.count_work(separator.ticks);
        found
    }
}
