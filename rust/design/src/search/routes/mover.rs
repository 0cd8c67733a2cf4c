//! Ruin and recreate: the parts that moves are made of.

use fastrand::Rng;
use linkwright_paths::Effort;

use super::marginal_cost::Bias;
use super::settings::SETTINGS;
use super::state::{Scope, State};
use crate::Guide;

/// Its methods return false when the state is left unfinished and has to be rolled back.
pub(super) struct Mover<'a> {
    pub state: &'a mut State,
    pub guide: &'a Guide,
    pub rng: &'a mut Rng,
    /// The move is kept if it ends at an objective no higher.
    pub cutoff: f64,
    /// A stack of transports that are waiting for a route.
    pub waiting: &'a mut Vec<u32>,
    pub delay_price: f64,
    pub whole_graph: bool,
}

impl Mover<'_> {
    pub fn reroute(&mut self, transport: usize) -> bool {
        self.state.remove(transport);
        self.insert(transport, &self.exact_bias())
    }

    /// `recreate`, where a link may take no wider option than `widest`.
    pub fn recreate_within(
        &mut self,
        link: usize,
        widest: usize,
        base: usize,
        bias: &Bias,
        cutoff: f64,
    ) -> bool {
        self.state.adjust(link, |usage| usage.cap = Some(widest));
        let routed = self.recreate(base, bias, cutoff);
        self.state.adjust(link, |usage| usage.cap = None);
        routed
    }

    /// Removes random users of a link until its load is within `capacity`.
    pub fn evict(&mut self, link: usize, capacity: f64, spared: Option<usize>) {
        while self.state.usages[link].load > capacity {
            let users = &self.state.usages[link].users;
            let (before, after) = users.split_at(self.rng.usize(..users.len().max(1)));
            let evictable = |user: &&u32| {
                Some(**user as usize) != spared && self.state.crowds(**user as usize, link, capacity)
            };
            let Some(&user) = after.iter().chain(before).find(evictable) else { return };
            self.state.remove(user as usize);
            self.waiting.push(user);
        }
    }

    /// Routes the transports that wait above `base`, unless the objective is bound to pass `cutoff`.
    pub fn recreate(&mut self, base: usize, bias: &Bias, cutoff: f64) -> bool {
        let (problem, least) = (&self.state.problem, &self.guide.least_hop_costs);
        self.rng.shuffle(&mut self.waiting[base..]);
        if self.rng.f64() < SETTINGS.largest_first {
            self.waiting[base..].sort_by_key(|&transport| problem.size(transport as usize).to_bits());
        }
        let mut to_come: f64 = self.waiting[base..].iter().map(|&transport| least[transport as usize]).sum();
        for index in (base..self.waiting.len()).rev() {
            let transport = self.waiting[index] as usize;
            if self.state.objective() + to_come > cutoff || !self.insert(transport, bias) {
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
        self.state.insert(transport, corridor.map_or(Scope::Whole, Scope::Corridor), bias, Effort::HASTY)
    }

    pub fn exact_bias(&self) -> Bias {
        Bias { delay_price: self.delay_price, ..Bias::NONE }
    }

    /// Each figure is biased only in some moves, and then by a random amount.
    pub fn random_bias(&mut self) -> Bias {
        let mut sometimes = |chance: f64| if self.rng.f64() < chance { self.rng.f64() } else { 0.0 };
        Bias {
            cost_factor: 1.0 - sometimes(SETTINGS.cost_bias) * SETTINGS.max_cost_cut,
            noise: sometimes(SETTINGS.noise_bias),
            salt: self.rng.u32(..),
            penalty_factor: self.leniency(),
            ..self.exact_bias()
        }
    }

    pub fn leniency(&mut self) -> f64 {
        if self.rng.f64() < SETTINGS.lenient_share {
            SETTINGS.min_penalty_factor.powf(self.rng.f64())
        } else {
            1.0
        }
    }
}
