//! One rounded cut-set: the coefficients of what its links buy add up to at least 1.

use super::lift::Lift;
use crate::Problem;

pub struct CutSet {
    /// For each node. In a directed network, the links of the row lead out.
    pub(super) inside: Vec<bool>,
    /// The carrier whose links are none of the row's.
    pub(super) without: Option<u32>,
    /// In order, its links that are sure to have some capacity, with that capacity.
    pub(super) floors: Vec<(usize, f64)>,
    /// How far its multiplier moves for a unit of subgradient: further where the coefficients in use are small.
    pub step_scale: f64,
    /// The same for rows that are the same.
    pub key: u64,
    pub(super) lift: Lift,
    pub(super) spared: Spared,
    /// A capacity up to this counts for nothing, and all coefficients are multiplied by `scale`.
    pub(super) least: f64,
    pub(super) scale: f64,
}

/// The link that a row does without.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spared {
    None,
    Widest,
    /// The widest, where this link counts for no more than the figure.
    Link(usize, f64),
}

impl Spared {
    /// The coefficient for a link's rounded capacity.
    #[inline]
    pub fn of(self, link: usize, rounded: f64) -> f64 {
        match self {
            Self::None => rounded,
            Self::Widest => rounded / (1.0 + rounded),
            Self::Link(singled, most) if singled == link => rounded.min(most) / (1.0 + rounded.min(most)),
            Self::Link(_, most) => rounded / (1.0 + rounded.min(most)),
        }
    }
}

impl CutSet {
    /// Each link, with the capacity that it is sure to have.
    pub fn links<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = (usize, f64)> + 'a {
        let mut floors = self.floors.iter().copied().peekable();
        problem
            .links_out_of(&self.inside)
            .filter(|&link| problem.is_left(link, self.without))
            .map(move |link| floors.next_if(|floor| floor.0 == link).unwrap_or((link, 0.0)))
    }

    /// Whether a link's coefficients differ from those of the others.
    pub fn singles_out(&self, link: usize) -> bool {
        matches!(self.spared, Spared::Link(singled, _) if singled == link)
    }

    /// The coefficient of a capacity beyond what a link is sure to have.
    #[inline]
    pub fn coefficient(&self, link: usize, extra: f64) -> f64 {
        if extra > self.least { self.spared.of(link, self.lift.of(extra)) * self.scale } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::Spared;

    #[test]
    fn links_that_hold_a_need_without_their_widest_meet_every_row() {
        let worths = [0.0, 0.2, 0.4, 0.5, 0.6, 1.0];
        let singled = [0.0, 0.3, 0.5, 1.0].map(|most| Spared::Link(0, most));
        for code in 0..worths.len().pow(4) {
            let links = [0, 1, 2, 3].map(|place| worths[code / worths.len().pow(place) % worths.len()]);
            if links.iter().sum::<f64>() - links.into_iter().fold(0.0, f64::max) >= 1.0 {
                for spared in singled.into_iter().chain([Spared::Widest]) {
                    let sum: f64 = links.iter().enumerate().map(|(link, &own)| spared.of(link, own)).sum();
                    assert!(sum >= 1.0 - 1e-12, "{links:?}");
                }
            }
        }
    }
}
