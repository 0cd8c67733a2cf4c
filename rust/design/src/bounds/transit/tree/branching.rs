//! How a node of the tree is split: by a link's options, or by the widest link at a site.

use crate::bounds::transit::domain::{Domain, Domains};
use crate::bounds::transit::layout::{Layout, MAX_LEVELS};
use crate::bounds::transit::relaxation::Relaxation;
use crate::bounds::transit::settings::SETTINGS;

#[derive(Clone, Copy)]
pub(crate) enum Subject {
    /// Whether the link takes this option or a wider one.
    Link { link: usize, option: usize },
    /// Whether the site has a link of this level or above.
    Site { site: usize, level: usize },
}

#[derive(Clone, Copy)]
pub(crate) struct Branch {
    pub subject: Subject,
    pub wide: bool,
    /// How much of the averaged solution it cuts off.
    pub cut: f64,
}

impl Branch {
    pub fn apply(&self, layout: &Layout, domains: &mut Domains) {
        match (self.subject, self.wide) {
            (Subject::Link { link, option }, false) => domains.links[link].options &= !(u64::MAX << option),
            (Subject::Link { link, option }, true) => {
                domains.links[link] =
                    Domain { may_close: false, options: domains.links[link].options & u64::MAX << option }
            }
            (Subject::Site { site, level }, false) => {
                for &(link, _) in &layout.problem.traffic().incident[site] {
                    let narrow = layout.options[layout.options_of(link)]
                        .iter()
                        .filter(|option| option.level < level)
                        .count();
                    domains.links[link].options &= !u64::MAX.unbounded_shl(narrow as u32);
                }
            }
            (Subject::Site { site, level }, true) => domains.home_levels[site] = Some(level as u8),
        }
    }
}

/// Pseudo-costs: the rise of the bound per unit cut off, for each subject and side, as (rises, cuts).
#[derive(Clone)]
pub(crate) struct PseudoCosts {
    subjects: Vec<[(f64, f64); 2]>,
    /// The same for all links and all sites of each level, with cuts weighted by what is at stake.
    kinds: [[[(f64, f64); 2]; MAX_LEVELS]; 2],
}

impl PseudoCosts {
    pub fn new(layout: &Layout) -> Self {
        let guess = |rise: f64| [[(rise, 1.0); 2]; MAX_LEVELS];
        Self {
            subjects: vec![Default::default(); layout.options.len() + MAX_LEVELS * layout.node_count()],
            kinds: [guess(SETTINGS.first_link_rise), guess(SETTINGS.first_site_rise)],
        }
    }

    /// `rise` is in typical costs.
    pub fn record(&mut self, layout: &Layout, branch: Branch, rise: f64) {
        let (index, kind, level, stake) = describe(layout, branch.subject);
        let (own, all) = (
            &mut self.subjects[index][usize::from(branch.wide)],
            &mut self.kinds[kind][level][usize::from(branch.wide)],
        );
        *own = (SETTINGS.pseudo_cost_fade * own.0 + rise, SETTINGS.pseudo_cost_fade * own.1 + branch.cut);
        *all = (all.0 + rise, all.1 + branch.cut * stake);
    }

    /// The two branches that promise most, or `None` if every link is settled.
    pub fn choose(&self, relaxation: &Relaxation) -> Option<[Branch; 2]> {
        let (layout, mut best) = (&*relaxation.layout, None);
        let mut consider = |subject: Subject, share: f64| {
            let share = share.clamp(SETTINGS.least_share, 1.0 - SETTINGS.least_share);
            let branches = [
                Branch { subject, wide: false, cut: share },
                Branch { subject, wide: true, cut: 1.0 - share },
            ];
            let [one, other] = branches.map(|branch| self.expected_rise(layout, branch));
            let score = one * other;
            if best.is_none_or(|(known, _)| score > known) {
                best = Some((score, branches));
            }
        };
        for (link, domain) in relaxation.domains.iter().enumerate() {
            let mut share = 0.0;
            for (option, average) in relaxation.averages[layout.options_of(link)]
                .iter()
                .enumerate()
                .rev()
                .filter(|(option, _)| domain.options >> option & 1 == 1)
            {
                share += average;
                if domain.may_close || domain.options.trailing_zeros() < option as u32 {
                    consider(Subject::Link { link, option }, share);
                }
            }
        }
        for (site, home) in relaxation.homes.iter().enumerate().filter(|_| layout.has_homes) {
            for level in home.least_level.map_or(0, |least| least + 1)..layout.level_count() {
                let is_possible = layout.problem.traffic().incident[site]
                    .iter()
                    .any(|&(link, _)| relaxation.domains[link].reaches(layout, link, level));
                let is_sure = layout.problem.traffic().incident[site]
                    .iter()
                    .any(|&(link, _)| relaxation.domains[link].is_at_least(layout, link, level));
                if is_possible && !is_sure && level > 0 {
                    consider(Subject::Site { site, level }, home.averages[level]);
                }
            }
        }
        best.map(|(_, branches)| branches)
    }

    fn expected_rise(&self, layout: &Layout, branch: Branch) -> f64 {
        let (index, kind, level, stake) = describe(layout, branch.subject);
        let (own, all) = (
            self.subjects[index][usize::from(branch.wide)],
            self.kinds[kind][level][usize::from(branch.wide)],
        );
        branch.cut * (own.0 + SETTINGS.trust_in_guess * stake * all.0 / all.1)
            / (own.1 + SETTINGS.trust_in_guess)
    }
}

/// A subject's index, kind and level, and the added cost that it decides on.
fn describe(layout: &Layout, subject: Subject) -> (usize, usize, usize, f64) {
    let added_cost = |link: usize, option: usize| {
        let options = &layout.options[layout.options_of(link)];
        options[option].cost - option.checked_sub(1).map_or(0.0, |below| options[below].cost)
            + SETTINGS.least_share
    };
    match subject {
        Subject::Link { link, option } => {
            let index = layout.options_of(link).start + option;
            (index, 0, layout.options[index].level, added_cost(link, option))
        }
        Subject::Site { site, level } => {
            let first_wide = |&(link, _): &(usize, usize)| {
                Some(added_cost(
                    link,
                    layout.options[layout.options_of(link)]
                        .iter()
                        .position(|option| option.level >= level)?,
                ))
            };
            let cheapest =
                layout.problem.traffic().incident[site].iter().filter_map(first_wide).reduce(f64::min);
            (layout.options.len() + MAX_LEVELS * site + level, 1, level, cheapest.unwrap_or(0.0))
        }
    }
}
