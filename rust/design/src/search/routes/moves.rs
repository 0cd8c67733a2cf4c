//! The moves of local search. Each leaves its changes in the draft's journal, to be kept or undone.

use super::mover::Mover;
use super::tariff::Bias;
use crate::model::network::link_of;

const PICK_TRIES: usize = 30;
/// A link is shrunk less often the more transports beyond this many it would have to lose.
const EASY_EVICTIONS: f64 = 6.0;
/// A link with about this few users may lose several steps at once.
const FEW_USERS: f64 = 2.0;
/// The part of a link's cost that a follow-up is hoped to win back.
const FOLLOW_UP_HOPE: f64 = 0.3;
const MAX_RESHUFFLED: usize = 4;

impl Mover<'_> {
    /// Takes a link down a step, which closes it if it has only one.
    pub fn shrink_link(&mut self) -> bool {
        let Some(link) = self.pick_link(|mover, link| {
            let (usage, problem) = (&mover.draft.usages[link], &mover.draft.problem);
            match usage.option {
                0 => 0.0,
                1 => {
                    (1.2 - mover.guide.openness[link]) * (EASY_EVICTIONS / usage.users.len() as f64).min(1.0)
                }
                option => {
                    let excess = usage.load - problem.options(link).get(option - 1).capacity;
                    (0.3 * EASY_EVICTIONS * problem.typical_size / excess).min(1.0)
                }
            }
        }) else {
            return false;
        };
        let bias = self.random_bias();
        let option = self.draft.usages[link].option;
        let few_users = self.rng.f64() * self.draft.usages[link].users.len() as f64 <= FEW_USERS;
        let lower = if few_users { self.rng.usize(..option) * self.rng.usize(..2) } else { option - 1 };
        let allowance = FOLLOW_UP_HOPE * self.draft.problem.opening_cost(link);
        self.shrink(link, lower, &bias, self.limit + allowance) && self.follow_up()
    }

    /// Takes a link up a step for free, lets transports move onto it, and shrinks what they left.
    pub fn grow_link(&mut self) -> bool {
        let Some(link) = self.pick_link(|mover, link| {
            let at_top = mover.draft.usages[link].option == mover.draft.problem.options(link).top();
            if at_top || mover.guide.prospects[link].is_empty() {
                0.0
            } else {
                0.05 + mover.guide.openness[link]
            }
        }) else {
            return false;
        };
        let before = self.draft.usages[link].option;
        self.draft.adjust(link, |usage| usage.prepaid = before + 1);
        self.attract(link);
        self.draft.adjust(link, |usage| usage.prepaid = 0);
        self.draft.usages[link].option > before && self.shrink_deserted()
    }

    /// Lets one transport open a chain of links cheaply and push others out of its way.
    pub fn force_detour(&mut self) -> bool {
        let transport = self.rng.usize(..self.draft.routed.len());
        let bias = Bias {
            step_share: self.rng.f64(),
            open_discount: self.rng.f64(),
            load_share: 2.0 * self.rng.f64(),
            penalty_share: 0.0,
            noise: 1.0,
            ..self.random_bias()
        };
        let hops = &self.draft.routing.0[transport].arcs;
        let shunned = self.rng.choice(hops).map(|&hop| link_of(hop));
        let Some(shunned) = shunned else { return false };
        self.draft.remove(transport);
        self.draft.adjust(shunned, |usage| usage.cap = Some(0));
        let routed = self.insert(transport, &bias);
        self.draft.adjust(shunned, |usage| usage.cap = None);
        if !routed {
            return false;
        }
        let base = self.waiting.len();
        for index in 0..self.draft.routing.0[transport].arcs.len() {
            let link = link_of(self.draft.routing.0[transport].arcs[index]);
            self.evict(link, self.draft.problem.capacity(link), Some(transport));
        }
        let bias = self.exact_bias();
        self.recreate(base, &bias, f64::INFINITY) && self.follow_up() && self.shrink_deserted()
    }

    /// Reroutes a few transports that share links.
    pub fn reshuffle(&mut self) -> bool {
        let seed = self.rng.usize(..self.draft.routed.len());
        self.reshuffle_around(seed)
    }

    /// Reroutes some of the transports on an overloaded link.
    pub fn relieve(&mut self, link: usize) -> bool {
        match self.rng.choice(&self.draft.usages[link].users) {
            Some(&user) if self.rng.bool() => self.reroute(user as usize),
            Some(&user) => self.reshuffle_around(user as usize),
            None => false,
        }
    }

    pub fn reroute_one(&mut self) -> bool {
        let transport = self.rng.usize(..self.draft.routed.len());
        self.reroute(transport)
    }

    fn reshuffle_around(&mut self, seed: usize) -> bool {
        let (base, count) = (self.waiting.len(), self.rng.usize(2..=MAX_RESHUFFLED));
        self.waiting.push(seed as u32);
        for _ in 0..3 * count {
            let member = self.waiting[self.rng.usize(base..self.waiting.len())];
            let Some(&hop) = self.rng.choice(&self.draft.routing.0[member as usize].arcs) else { break };
            let users = &self.draft.usages[link_of(hop)].users;
            let other = users[self.rng.usize(..users.len())];
            if self.waiting.len() - base < count && !self.waiting[base..].contains(&other) {
                self.waiting.push(other);
            }
        }
        self.waiting[base..].iter().for_each(|&transport| self.draft.remove(transport as usize));
        let bias = self.random_bias();
        self.recreate(base, &bias, self.limit)
    }

    /// A random link, each with a chance in proportion to its appeal from 0 to 1.
    fn pick_link(&mut self, appeal: impl Fn(&Self, usize) -> f64) -> Option<usize> {
        (0..PICK_TRIES).find_map(|_| {
            self.draft.workspace.ticks += 4;
            let link = self.rng.usize(..self.draft.usages.len());
            (self.rng.f64() < appeal(self, link)).then_some(link)
        })
    }
}
