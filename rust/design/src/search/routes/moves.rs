//! The moves over routes. Each leaves its changes in the state's journal, to be kept or undone.

use super::mover::Mover;
use super::settings::SETTINGS;
use crate::model::network::link_of;

impl Mover<'_> {
    /// Takes a link down to the next narrower option, which closes it if it has only one.
    pub fn shrink_link(&mut self) -> bool {
        let drawn = (0..SETTINGS.pick_tries).find_map(|_| {
            let link = *self.rng.choice(&self.state.used.members)?;
            (self.rng.f64() < self.appeal(link)).then_some(link)
        });
        let Some(link) = drawn else { return false };
        let bias = self.random_bias();
        let option = self.state.usages[link].option;
        let few_users = self.rng.f64() * self.state.usages[link].users.len() as f64 <= SETTINGS.few_users;
        let lower = if few_users { self.rng.usize(..option) * self.rng.usize(..2) } else { option - 1 };
        let allowance = SETTINGS.follow_up_hope * self.state.problem.opening_cost(link);
        let base = self.waiting.len();
        self.evict(link, self.state.problem.option(link, lower).capacity, None);
        self.recreate_within(link, lower, base, &bias, self.cutoff + allowance) && self.follow_up()
    }

    /// Reroutes a few transports that share links.
    pub fn reshuffle(&mut self) -> bool {
        let seed = self.rng.usize(..self.state.routed.len());
        self.reshuffle_around(seed)
    }

    /// Reroutes some of the transports on an overloaded link.
    pub fn relieve(&mut self, link: usize) -> bool {
        match self.rng.choice(&self.state.usages[link].users) {
            Some(&user) if self.rng.bool() => self.reroute(user as usize),
            Some(&user) => self.reshuffle_around(user as usize),
            None => false,
        }
    }

    pub fn reroute_one(&mut self) -> bool {
        let transport = self.rng.usize(..self.state.routed.len());
        self.reroute(transport)
    }

    fn reshuffle_around(&mut self, seed: usize) -> bool {
        let (base, count) = (self.waiting.len(), self.rng.usize(2..=SETTINGS.max_reshuffled));
        self.waiting.push(seed as u32);
        for _ in 0..SETTINGS.reshuffle_tries * count {
            let member = self.waiting[self.rng.usize(base..self.waiting.len())];
            let Some(&hop) = self.rng.choice(&self.state.routing.0[member as usize].arcs) else { break };
            let users = &self.state.usages[link_of(hop)].users;
            let other = users[self.rng.usize(..users.len())];
            if self.waiting.len() - base < count && !self.waiting[base..].contains(&other) {
                self.waiting.push(other);
            }
        }
        self.waiting[base..].iter().for_each(|&transport| self.state.remove(transport as usize));
        let bias = self.random_bias();
        self.recreate(base, &bias, self.cutoff)
    }

    /// A link's chance to be shrunk once it is drawn.
    fn appeal(&self, link: usize) -> f64 {
        let (usage, problem) = (&self.state.usages[link], &self.state.problem);
        let easy = SETTINGS.easy_evictions;
        match usage.option {
            1 => {
                (SETTINGS.shrink_appeal - self.guide.openness[link])
                    * (easy / usage.users.len() as f64).min(1.0)
            }
            option => {
                let excess = usage.load - problem.option(link, option - 1).capacity;
                SETTINGS.narrow_appeal * easy * problem.typical_size / excess
            }
        }
    }
}
