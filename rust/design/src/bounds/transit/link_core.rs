//! The *link core*: the links and options that iterations work on between two *passes* over all of them.
//!
//! A link outside the core has no multipliers of its own that must be found, so a pass prices it exactly. Only a pass
//! gives a bound.

use super::layout::Layout;
use super::settings::SETTINGS;
use crate::bounds::settings::SETTINGS as SHARED;

pub(crate) struct LinkCore {
    /// In order.
    pub links: Vec<usize>,
    pub is_member: Vec<bool>,
    /// For each link, a bit for each option.
    pub options: Vec<u32>,
}

impl LinkCore {
    pub fn of(layout: &Layout, links: Vec<usize>) -> Self {
        let mut is_member = vec![false; layout.problem.link_count()];
        links.iter().for_each(|&link| is_member[link] = true);
        Self { links, options: vec![0; is_member.len()], is_member }
    }

    /// The links that are `needed`, those that were taken of late, and a few for each node that a pass found most
    /// worth taking. `reduced_costs` are relative to each link's choice, whose `value` is relative to leaving it closed.
    pub fn choose(
        layout: &Layout,
        (reduced_costs, value): (&[f64], impl Fn(usize) -> f64),
        averages: &[f64],
        needed: impl Iterator<Item = usize>,
    ) -> Self {
        let least = |link: usize| {
            reduced_costs[layout.options_of(link)].iter().copied().fold(f64::INFINITY, f64::min)
        };
        let mut ranked: Vec<(f64, usize)> =
            (0..layout.problem.link_count()).map(|link| (value(link) + least(link), link)).collect();
        ranked.retain(|&(worth, _)| worth < f64::INFINITY);
        let count = (SETTINGS.core_links * layout.node_count() as f64) as usize;
        if count < ranked.len() {
            ranked.select_nth_unstable_by(count, |one, other| {
                one.0.total_cmp(&other.0).then(one.1.cmp(&other.1))
            });
        }
        let mut core =
            Self::of(layout, needed.chain(ranked.iter().take(count).map(|&(_, link)| link)).collect());
        for (_, link) in ranked {
            let (is_ranked, least) = (core.is_member[link], least(link));
            for (option, index) in
                layout.options_of(link).enumerate().filter(|&(_, index)| reduced_costs[index] < f64::INFINITY)
            {
                let is_near = is_ranked
                    && reduced_costs[index] <= least + SETTINGS.core_margin * layout.options[index].cost;
                core.options[link] |=
                    u32::from(is_near || averages[index] > SHARED.negligible_share) << option;
            }
            core.is_member[link] |= core.options[link] != 0;
        }
        core.links = (0..core.options.len()).filter(|&link| core.is_member[link]).collect();
        core
    }
}
