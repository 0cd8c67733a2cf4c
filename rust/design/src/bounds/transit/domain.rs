//! What a link may be at a node of the tree, and what it has chosen.

use super::layout::{Layout, ScaledOption};

/// What a link may still be.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Domain {
    pub may_close: bool,
    /// A bit for each option.
    pub options: u32,
}

impl Domain {
    #[inline(always)]
    pub fn each(&self) -> impl Iterator<Item = usize> + use<> {
        let mut left = self.options;
        std::iter::from_fn(move || {
            let option = (left != 0).then(|| left.trailing_zeros() as usize);
            left &= left.wrapping_sub(1);
            option
        })
    }

    /// Whether the link may be of this level or above.
    pub fn reaches(&self, layout: &Layout, link: usize, level: usize) -> bool {
        self.options
            .checked_ilog2()
            .is_some_and(|widest| layout.options[layout.options_of(link)][widest as usize].level >= level)
    }

    /// The narrowest option of a link that must be open.
    pub fn least<'a>(&self, layout: &'a Layout, link: usize) -> Option<&'a ScaledOption> {
        layout.options[layout.options_of(link)]
            .get(self.options.trailing_zeros() as usize)
            .filter(|_| !self.may_close)
    }
}

/// The solution of a link's subproblem.
#[derive(Clone, Copy, Default)]
pub(crate) struct Choice {
    /// `None` leaves the link closed.
    pub option: Option<usize>,
    /// A place in `link_choice::HOMES`.
    pub homes: usize,
    pub value: f64,
}
