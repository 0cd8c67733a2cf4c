//! How a node of the tree is split: by whether a link takes some option or a wider one.

use crate::bounds::pseudo_costs::{Probe, PseudoCosts};
use crate::bounds::transit::domain::Domain;
use crate::bounds::transit::relaxation::Relaxation;

#[derive(Clone, Copy)]
pub(crate) struct Branch {
    link: usize,
    option: usize,
    /// Side 1 is the wide one.
    pub probe: Probe,
}

impl Branch {
    pub fn apply(&self, domains: &mut [Domain]) {
        let (domain, wide) = (&mut domains[self.link], u32::MAX << self.option);
        if self.probe.side == 1 {
            *domain = Domain { may_close: false, options: domain.options & wide };
        } else {
            domain.options &= !wide;
        }
    }
}

/// The two branches that promise most, or `None` if every link is settled. The subjects of the
/// pseudo-costs are the options, and their kinds are the levels.
pub(crate) fn choose(pseudo_costs: &PseudoCosts, relaxation: &Relaxation) -> Option<[Branch; 2]> {
    let (layout, mut best) = (&*relaxation.layout, None);
    for (link, domain) in relaxation.domains.iter().enumerate() {
        let (first, options) = (layout.options_of(link).start, &layout.options[layout.options_of(link)]);
        let mut share = 0.0;
        for option in (0..options.len()).rev().filter(|option| domain.options >> option & 1 == 1) {
            share += relaxation.averages[first + option];
            if !domain.may_close && domain.options.trailing_zeros() == option as u32 {
                break;
            }
            let stake = options[option].cost - option.checked_sub(1).map_or(0.0, |below| options[below].cost);
            let probes =
                Probe::both_sides(first + option, options[option].level, stake, [share, 1.0 - share]);
            let score = pseudo_costs.score(probes);
            if best.is_none_or(|(known, _)| score > known) {
                best = Some((score, probes.map(|probe| Branch { link, option, probe })));
            }
        }
    }
    best.map(|(_, branches)| branches)
}
