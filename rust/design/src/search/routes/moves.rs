//! The moves over routes. Each leaves its changes in the state's journal, to be kept or undone.

use super::mover::Mover;
use super::settings::SETTINGS;

impl Mover<'_> {
    /// Takes a link down to a narrower option, or closes it.
    pub fn narrow_link(&mut self) -> bool {
        let (state, guide) = (&*self.state, self.guide);
        let appeal = |link: usize| match state.options[link] {
            1 => {
                (SETTINGS.close_appeal - guide.openness[link])
                    * (SETTINGS.easy_evictions / state.user_count(link) as f64).min(1.0)
            }
            option => {
                let excess = state.load_of(link) - state.problem.option(link, option - 1).capacity;
                SETTINGS.narrow_appeal * SETTINGS.easy_evictions * state.problem.typical_size / excess
            }
        };
        let Some(link) = state.draw_narrowable(self.rng, appeal) else { return false };
        let has_few_users = self.rng.f64() * state.user_count(link) as f64 <= SETTINGS.few_users;
        let option = state.options[link];
        let lower = if has_few_users { self.rng.usize(..option) * self.rng.usize(..2) } else { option - 1 };
        let capacity = state.problem.option(link, lower).capacity;
        let cutoff = self.cutoff + SETTINGS.follow_up_hope * state.problem.opening_cost(link);
        let bias = self.random_bias();
        self.evict(link, capacity, None, bias, cutoff) && self.offer_new_links()
    }

    /// Closes a link at a node that has too few ports.
    pub fn free_port(&mut self) -> bool {
        let Some(link) = self.state.draw_without_port(self.rng) else { return false };
        let bias = self.random_bias();
        self.evict(link, -1.0, None, bias, self.cutoff)
    }

    /// Reroutes a transport and a few that share links with it.
    pub fn reshuffle(&mut self, transport: usize) -> bool {
        self.state.draw_group(transport, 2, self.waiting, self.rng);
        (0..self.waiting.len()).for_each(|place| self.remove(self.waiting[place]));
        let bias = self.random_bias();
        self.recreate(&bias, self.cutoff)
    }

    /// Reroutes some of the transports on an overloaded channel.
    pub fn relieve(&mut self, channel: usize) -> bool {
        match self.rng.choice(self.state.users.on(channel)).map(|user| user.route.transport()) {
            Some(user) if self.rng.bool() => self.reroute(user),
            Some(user) => self.reshuffle(user),
            None => false,
        }
    }
}
