//! The moves over routes. Each leaves its changes in the state's journal, to be kept or undone.

use super::marginal_cost::Bias;
use super::mover::Mover;
use super::settings::SETTINGS;
use crate::model::network::link_of;

impl Mover<'_> {
    /// Takes a link down to the next narrower option, which closes it if it has only one.
    pub fn shrink_link(&mut self) -> bool {
        let Some(link) = self.pick_link(|mover, link| {
            let (usage, problem) = (&mover.state.usages[link], &mover.state.problem);
            match usage.option {
                0 => 0.0,
                1 => {
                    (SETTINGS.shrink_appeal - mover.guide.openness[link])
                        * (SETTINGS.easy_evictions / usage.users.len() as f64).min(1.0)
                }
                option => {
                    let excess = usage.load - problem.options(link).get(option - 1).capacity;
                    (SETTINGS.narrow_appeal * SETTINGS.easy_evictions * problem.typical_size / excess)
                        .min(1.0)
                }
            }
        }) else {
            return false;
        };
        let bias = self.random_bias();
        let option = self.state.usages[link].option;
        let few_users = self.rng.f64() * self.state.usages[link].users.len() as f64 <= SETTINGS.few_users;
        let lower = if few_users { self.rng.usize(..option) * self.rng.usize(..2) } else { option - 1 };
        let allowance = SETTINGS.follow_up_hope * self.state.problem.opening_cost(link);
        self.shrink(link, lower, &bias, self.cutoff + allowance) && self.follow_up()
    }

    /// Gives a link its next wider option for free, lets transports move onto it, and shrinks what they left.
    pub fn grow_link(&mut self) -> bool {
        let Some(link) = self.pick_link(|mover, link| {
            let at_top = mover.state.usages[link].option == mover.state.problem.options(link).top();
            if at_top || mover.guide.prospects[link].is_empty() {
                0.0
            } else {
                SETTINGS.grow_appeal + mover.guide.openness[link]
            }
        }) else {
            return false;
        };
        let before = self.state.usages[link].option;
        self.state.adjust(link, |usage| usage.prepaid = before + 1);
        self.attract(link);
        self.state.adjust(link, |usage| usage.prepaid = 0);
        self.state.usages[link].option > before && self.shrink_deserted()
    }

    /// Lets one transport open a chain of links cheaply and push others out of its way.
    pub fn force_detour(&mut self) -> bool {
        let transport = self.rng.usize(..self.state.routed.len());
        let bias = Bias {
            cost_factor: self.rng.f64(),
            open_discount: self.rng.f64(),
            price_factor: SETTINGS.detour_price_factor * self.rng.f64(),
            penalty_factor: 0.0,
            noise: 1.0,
            ..self.random_bias()
        };
        let hops = &self.state.routing.0[transport].arcs;
        let shunned = self.rng.choice(hops).map(|&hop| link_of(hop));
        let Some(shunned) = shunned else { return false };
        self.state.remove(transport);
        self.state.adjust(shunned, |usage| usage.cap = Some(0));
        let routed = self.insert(transport, &bias);
        self.state.adjust(shunned, |usage| usage.cap = None);
        if !routed {
            return false;
        }
        let base = self.waiting.len();
        for index in 0..self.state.routing.0[transport].arcs.len() {
            let link = link_of(self.state.routing.0[transport].arcs[index]);
            self.evict(link, self.state.problem.capacity(link), Some(transport));
        }
        let bias = self.exact_bias();
        self.recreate(base, &bias, f64::INFINITY) && self.follow_up() && self.shrink_deserted()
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

    /// A random link, each with a chance in proportion to its appeal from 0 to 1.
    fn pick_link(&mut self, appeal: impl Fn(&Self, usize) -> f64) -> Option<usize> {
        (0..SETTINGS.pick_tries).find_map(|_| {
            let link = self.rng.usize(..self.state.usages.len());
            (self.rng.f64() < appeal(self, link)).then_some(link)
        })
    }
}
