//! One rounded cut-set: the coefficients of what its links buy add up to at least 1.

use super::lift::Lift;

pub struct CutSet {
    /// Each link, with the capacity that it is sure to have.
    pub links: Vec<(usize, f64)>,
    /// How far its multiplier moves for a unit of subgradient: further where the coefficients in use are small.
    pub step_scale: f64,
    /// The same for rows that are the same.
    pub key: u64,
    pub(super) lift: Lift,
}

impl CutSet {
    /// The coefficient of a capacity beyond what a link is sure to have.
    #[inline]
    pub fn coefficient(&self, extra: f64) -> f64 {
        self.lift.of(extra.max(0.0))
    }
}
