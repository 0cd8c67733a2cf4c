//! The random choices that moves of all families begin with.

use std::iter::Chain;
use std::slice::Iter;

use fastrand::Rng;

use super::settings::SETTINGS;
use super::state::{Policy, State};
use crate::Problem;

/// A number from -1 to 1 that looks random, and stays the same for a link while `salt` does.
#[inline(always)]
pub(super) fn scatter(link: u32, salt: u32) -> f64 {
    f64::from((link ^ salt).wrapping_mul(0x9E37_79B1) as i32) / -f64::from(i32::MIN)
}

/// All items, from a random one on and then from the first.
pub(super) fn from_any<'a, T>(items: &'a [T], rng: &mut Rng) -> Chain<Iter<'a, T>, Iter<'a, T>> {
    let (before, after) = items.split_at(rng.usize(..items.len().max(1)));
    after.iter().chain(before)
}

/// A key that mostly rises with a transport's size. Large ones have the least room, so they are routed first.
pub(super) fn rough_size(problem: &Problem, transport: usize, rng: &mut Rng) -> u64 {
    (problem.size(transport) * (0.5 + rng.f64())).to_bits()
}

impl<P: Policy> State<P> {
    /// An open link with something to save. Once drawn, it is taken with the chance that `appeal` gives.
    pub fn draw_narrowable(&self, rng: &mut Rng, appeal: impl Fn(usize) -> f64) -> Option<usize> {
        (0..SETTINGS.max_draws).find_map(|_| {
            let link = *rng.choice(&self.open.links.members)?;
            (self.options[link] > self.narrowest(link) && rng.f64() < appeal(link)).then_some(link)
        })
    }

    /// An open link at a node that has too few ports, if there is such a node.
    pub fn draw_without_port(&self, rng: &mut Rng) -> Option<usize> {
        let incident = &self.problem.traffic().incident[*rng.choice(&self.ports.lacking.members)?];
        let takes_port = |link: &usize| self.options[*link] > 0 && self.problem.takes_ports(*link);
        rng.choice(incident.iter().map(|&(link, _)| link).filter(takes_port).collect::<Vec<_>>())
    }

    /// An option below a link's own. One with few below it is closed at once with the chance `closing`.
    pub fn draw_narrower(&self, link: usize, closing: f64, rng: &mut Rng) -> usize {
        let option = self.options[link];
        let closes = rng.f64() < closing * (SETTINGS.few_options as f64 / option as f64).min(1.0);
        let is_double = option > SETTINGS.few_options && rng.f64() < SETTINGS.double_narrowing;
        self.below(link, if closes { option } else { 1 + usize::from(is_double) })
    }

    /// The end of a short random walk from one open link to the next, or `link` itself.
    pub fn draw_link_near(&self, link: usize, rng: &mut Rng) -> usize {
        let mut reached = link;
        for _ in 0..SETTINGS.max_draws {
            let node = self.problem.ends(reached)[rng.usize(..2)];
            reached = rng.choice(&self.open.links_at[node]).map_or(reached, |&next| next as usize);
            if reached != link && rng.f64() < SETTINGS.walk_end {
                break;
            }
        }
        reached
    }

    /// Replaces `group` by a transport and a few others that share links with it or with each other.
    pub fn draw_group(&self, first: usize, least: usize, group: &mut Vec<usize>, rng: &mut Rng) {
        let count = rng.usize(least..=SETTINGS.max_reshuffled);
        group.clear();
        group.push(first);
        for _ in 0..SETTINGS.max_reshuffled * count {
            let hops = &self.paths[group[rng.usize(..group.len())]].routes.arcs;
            let Some(&hop) = rng.choice(hops).filter(|_| group.len() < count) else { break };
            let other = rng.choice(self.users.on(self.problem.channel_of(hop)));
            group.extend(other.map(|user| user.route.transport()).filter(|other| !group.contains(other)));
        }
    }
}
