//! How a node of the tree is split: by a link's options, or by the widest link at a site.

use crate::bounds::pseudo_costs::{Probe, PseudoCosts};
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
    /// Side 1 is the wide one.
    pub probe: Probe,
}

impl Branch {
    pub fn apply(&self, layout: &Layout, domains: &mut Domains) {
        match (self.subject, self.probe.side == 1) {
            (Subject::Link { link, option }, false) => domains.links[link].options &= !(u32::MAX << option),
            (Subject::Link { link, option }, true) => {
                domains.links[link] =
                    Domain { may_close: false, options: domains.links[link].options & u32::MAX << option }
            }
            (Subject::Site { site, level }, false) => {
                for &(link, _) in &layout.problem.traffic().incident[site] {
                    let narrow = layout.options[layout.options_of(link)]
                        .partition_point(|option| option.level < level);
                    domains.links[link].options &= !u32::MAX.unbounded_shl(narrow as u32);
                }
            }
            (Subject::Site { site, level }, true) => domains.home_levels[site] = Some(level as u8),
        }
    }
}

/// The subjects are the options, then each site's levels. The kinds are the levels of links, then of sites.
pub(crate) fn first_pseudo_costs(layout: &Layout) -> PseudoCosts {
    let guesses = [[SETTINGS.first_link_rise; MAX_LEVELS], [SETTINGS.first_site_rise; MAX_LEVELS]];
    let subjects = layout.options.len() + MAX_LEVELS * layout.node_count();
    PseudoCosts::new(subjects, guesses.as_flattened(), SETTINGS.pseudo_cost_fade, SETTINGS.trust_in_guess)
}

/// The two branches that promise most, or `None` if every link is settled.
pub(crate) fn choose(pseudo_costs: &PseudoCosts, relaxation: &Relaxation) -> Option<[Branch; 2]> {
    let (layout, mut best) = (&*relaxation.layout, None);
    let mut consider = |subject: Subject, share: f64| {
        let share = share.clamp(SETTINGS.least_share, 1.0 - SETTINGS.least_share);
        let (index, kind, stake) = describe(layout, subject);
        let probes = [(0, share), (1, 1.0 - share)].map(|(side, cut)| Probe {
            subject: index,
            kind,
            stake,
            side,
            cut,
        });
        let (score, branches) = (pseudo_costs.score(probes), probes.map(|probe| Branch { subject, probe }));
        if best.is_none_or(|(known, _)| score > known) {
            best = Some((score, branches));
        }
    };
    for (link, domain) in relaxation.domains.iter().enumerate() {
        let mut share = 0.0;
        let averages = relaxation.averages[layout.options_of(link)].iter().enumerate().rev();
        for (option, average) in averages.filter(|(option, _)| domain.options >> option & 1 == 1) {
            share += average;
            if domain.may_close || domain.options.trailing_zeros() < option as u32 {
                consider(Subject::Link { link, option }, share);
            }
        }
    }
    for (site, home) in relaxation.nodes.iter().enumerate().filter(|_| layout.has_homes) {
        for level in home.least_level.map_or(0, |least| least + 1)..layout.level_count() {
            let links = || layout.problem.traffic().incident[site].iter().map(|&(link, _)| link);
            let is_possible = links().any(|link| relaxation.domains[link].reaches(layout, link, level));
            let is_sure = links().any(|link| relaxation.domains[link].is_at_least(layout, link, level));
            if is_possible && !is_sure && level > 0 {
                consider(Subject::Site { site, level }, home.averages[level]);
            }
        }
    }
    best.map(|(_, branches)| branches)
}

/// A subject's index and kind, and the added cost that it decides on.
fn describe(layout: &Layout, subject: Subject) -> (usize, usize, f64) {
    let added_cost = |link: usize, option: usize| {
        let options = &layout.options[layout.options_of(link)];
        options[option].cost - option.checked_sub(1).map_or(0.0, |below| options[below].cost)
            + SETTINGS.least_share
    };
    match subject {
        Subject::Link { link, option } => {
            let index = layout.options_of(link).start + option;
            (index, layout.options[index].level, added_cost(link, option))
        }
        Subject::Site { site, level } => {
            let first_wide = |&(link, _): &(usize, usize)| {
                let options = &layout.options[layout.options_of(link)];
                Some(added_cost(link, options.iter().position(|option| option.level >= level)?))
            };
            let cheapest =
                layout.problem.traffic().incident[site].iter().filter_map(first_wide).reduce(f64::min);
            (layout.options.len() + MAX_LEVELS * site + level, MAX_LEVELS + level, cheapest.unwrap_or(0.0))
        }
    }
}
