//! Ruin and recreate: the steps that moves are made of.

use fastrand::Rng;
use linkwright_paths::Effort;

use super::draft::Draft;
use super::tariff::Bias;
use crate::Guide;

/// How often a route is chosen as if overload were cheaper than it is, and by how much at most.
const LENIENT_SHARE: f64 = 0.15;
const MIN_PENALTY_SHARE: f64 = 0.05;

/// Its methods return false when the draft is left unfinished and has to be rolled back.
pub(super) struct Mover<'a> {
    pub draft: &'a mut Draft,
    pub guide: &'a Guide,
    pub rng: &'a mut Rng,
    /// The move is kept if it ends at an objective no higher.
    pub limit: f64,
    /// A stack of transports that are waiting for a route.
    pub waiting: &'a mut Vec<u32>,
    pub delay_price: f64,
    pub whole_graph: bool,
}

impl Mover<'_> {
    pub fn reroute(&mut self, transport: usize) -> bool {
        self.draft.remove(transport);
        self.insert(transport, &self.exact_bias())
    }

    /// Reroutes enough of a link's users for the option `lower` to hold the rest.
    pub fn shrink(&mut self, link: usize, lower: usize, bias: &Bias, give_up_at: f64) -> bool {
        let base = self.waiting.len();
        self.evict(link, self.draft.problem.options(link).get(lower).capacity, None);
        self.draft.adjust(link, |usage| usage.cap = Some(lower));
        let routed = self.recreate(base, bias, give_up_at);
        self.draft.adjust(link, |usage| usage.cap = None);
        routed
    }

    /// Removes random users of a link until its load is within `capacity`.
    pub fn evict(&mut self, link: usize, capacity: f64, spared: Option<usize>) {
        while self.draft.usages[link].load > capacity {
            let users = &self.draft.usages[link].users;
            let (before, after) = users.split_at(self.rng.usize(..users.len().max(1)));
            let evictable = |user: &&u32| {
                Some(**user as usize) != spared && self.draft.crowds(**user as usize, link, capacity)
            };
            let Some(&user) = after.iter().chain(before).find(evictable) else { return };
            self.draft.remove(user as usize);
            self.waiting.push(user);
        }
    }

    /// Routes the transports that wait above `base`, unless the objective is bound to pass `give_up_at`.
    pub fn recreate(&mut self, base: usize, bias: &Bias, give_up_at: f64) -> bool {
        let (problem, least) = (&self.draft.problem, &self.guide.least_hop_costs);
        self.rng.shuffle(&mut self.waiting[base..]);
        if self.rng.f64() < 0.5 {
            self.waiting[base..].sort_by_key(|&transport| problem.size(transport as usize).to_bits());
        }
        let mut to_come: f64 = self.waiting[base..].iter().map(|&transport| least[transport as usize]).sum();
        for index in (base..self.waiting.len()).rev() {
            let transport = self.waiting[index] as usize;
            if self.draft.objective() + to_come > give_up_at || !self.insert(transport, bias) {
                self.waiting.truncate(base);
                return false;
            }
            to_come -= least[transport];
        }
        self.waiting.truncate(base);
        true
    }

    pub fn insert(&mut self, transport: usize, bias: &Bias) -> bool {
        let corridor = self.guide.corridor(transport).filter(|_| !self.whole_graph);
        self.draft.insert(transport, corridor, bias, Effort::HASTY)
    }

    pub fn exact_bias(&self) -> Bias {
        Bias { delay_price: self.delay_price, ..Bias::NONE }
    }

    /// Each figure is bent only in some moves, and then by a random amount.
    pub fn random_bias(&mut self) -> Bias {
        let mut sometimes = |chance: f64| if self.rng.f64() < chance { self.rng.f64() } else { 0.0 };
        Bias {
            step_share: 1.0 - sometimes(0.65) * 0.8,
            open_discount: sometimes(0.4),
            load_share: sometimes(0.5),
            noise: sometimes(0.9),
            salt: self.rng.u32(..),
            penalty_share: self.leniency(),
            ..self.exact_bias()
        }
    }

    pub fn leniency(&mut self) -> f64 {
        if self.rng.f64() < LENIENT_SHARE { MIN_PENALTY_SHARE.powf(self.rng.f64()) } else { 1.0 }
    }
}
