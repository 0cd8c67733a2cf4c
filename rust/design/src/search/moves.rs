//! The moves of local search. Each leaves its changes in the draft's journal, to be kept or undone.

use fastrand::Rng;
use linkwright_paths::Effort;

use super::Guide;
use super::draft::Draft;
use super::tariff::Bias;
use crate::network::link_of;

const PICK_TRIES: usize = 30;
/// A link is shrunk less often the more transports beyond this many it would have to lose.
const EASY_EVICTIONS: f64 = 6.0;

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
    /// Takes a link down a step, which closes it if it has only one.
    pub fn shrink_link(&mut self) -> bool {
        let Some(link) = self.pick_link(|mover, link| {
            let (usage, problem) = (&mover.draft.usages[link], &mover.draft.problem);
            match usage.option {
                0 => 0.0,
                1 => (1.2 - mover.guide.openness[link]) * (EASY_EVICTIONS / usage.users.len() as f64).min(1.0),
                option => {
                    let excess = usage.load - problem.options(link)[option - 1].capacity;
                    (0.3 * EASY_EVICTIONS * problem.typical_size / excess).min(1.0)
                }
            }
        }) else {
            return false;
        };
        let bias = self.random_bias();
        let option = self.draft.usages[link].option;
        let few_users = self.rng.f64() * self.draft.usages[link].users.len() as f64 <= knob!("deep", 2);
        let lower = if few_users { self.rng.usize(..option) * self.rng.usize(..2) } else { option - 1 };
        self.shrink(link, lower, &bias, self.limit + self.allowance(link)) && self.follow_up()
    }

    /// Takes a link up a step for free, lets transports move onto it, and shrinks what they left.
    pub fn grow_link(&mut self) -> bool {
        let Some(link) = self.pick_link(|mover, link| {
            let at_top = mover.draft.usages[link].option + 1 == mover.draft.problem.options(link).len();
            if at_top || mover.guide.prospects[link].is_empty() { 0.0 } else { knob!("grow_base", 0.05) + mover.guide.openness[link] }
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

    fn reroute(&mut self, transport: usize) -> bool {
        self.draft.remove(transport);
        self.insert(transport, &self.exact_bias())
    }

    fn reshuffle_around(&mut self, seed: usize) -> bool {
        let (base, count) = (self.waiting.len(), self.rng.usize(2..=knob!("resh", 4) as usize));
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

    fn shrink(&mut self, link: usize, lower: usize, bias: &Bias, give_up_at: f64) -> bool {
        let base = self.waiting.len();
        self.evict(link, self.draft.problem.options(link)[lower].capacity, None);
        self.draft.adjust(link, |usage| usage.cap = Some(lower));
        let routed = self.recreate(base, bias, give_up_at);
        self.draft.adjust(link, |usage| usage.cap = None);
        routed
    }

    /// Removes random users of a link until its load is within `capacity`.
    fn evict(&mut self, link: usize, capacity: f64, spared: Option<usize>) {
        loop {
            let usage = &self.draft.usages[link];
            if usage.load <= capacity || usage.users.len() <= usize::from(spared.is_some()) {
                return;
            }
            let user = usage.users[self.rng.usize(..usage.users.len())];
            if Some(user as usize) != spared {
                self.draft.remove(user as usize);
                self.waiting.push(user);
            }
        }
    }

    /// Routes the transports that wait above `base`, unless the objective is bound to pass `give_up_at`.
    fn recreate(&mut self, base: usize, bias: &Bias, give_up_at: f64) -> bool {
        let (problem, least) = (&self.draft.problem, &self.guide.least_hop_costs);
        self.rng.shuffle(&mut self.waiting[base..]);
        if self.rng.f64() < knob!("sorted", 0.5) {
            self.waiting[base..].sort_by_key(|&transport| problem.size(transport as usize).to_bits());
        }
        let mut to_come: f64 = self.waiting[base..].iter().map(|&transport| least[transport as usize]).sum();
        for index in (base..self.waiting.len()).rev() {
            let transport = self.waiting[index] as usize;
            if self.draft.objective() - knob!("forgive", 0) * self.draft.totals.penalty + to_come > give_up_at || !self.insert(transport, bias) {
                self.waiting.truncate(base);
                return false;
            }
            to_come -= least[transport];
        }
        self.waiting.truncate(base);
        true
    }

    /// Pushes transports off the links that the move has overloaded, while that might still pay.
    pub fn make_way(&mut self) -> bool {
        for _ in 0..knob!("chain", 2) as usize {
            let Draft { totals, journal, routing, .. } = &*self.draft;
            if totals.overloaded == 0 || self.draft.objective() <= self.limit || self.draft.objective() - totals.penalty > self.limit {
                break;
            }
            let placed = journal.iter().rev().filter(|entry| entry.1.is_none()).map(|entry| entry.0 as usize);
            let mut hops = placed.flat_map(|transport| routing.0[transport].arcs.iter().map(move |&hop| (transport, link_of(hop))));
            let Some((intruder, link)) = hops.find(|&(_, link)| self.draft.overload(link) > 0.0) else { break };
            let base = self.waiting.len();
            self.evict(link, self.draft.problem.capacity(link), Some(intruder));
            let bias = Bias { penalty_share: self.leniency(), ..self.exact_bias() };
            let capacity = self.draft.problem.options(link).len() - 1;
            self.draft.adjust(link, |usage| usage.cap = Some(capacity));
            let routed = self.recreate(base, &bias, self.limit);
            self.draft.adjust(link, |usage| usage.cap = None);
            if !routed {
                return false;
            }
        }
        true
    }

    fn leniency(&mut self) -> f64 {
        if self.rng.f64() < knob!("len_p", 0.15) { knob!("len_min", 0.05).powf(self.rng.f64()) } else { 1.0 }
    }

    /// Offers the links that the move has opened to the transports that it has not touched.
    fn follow_up(&mut self) -> bool {
        let mut opened = Vec::new();
        let journal = &self.draft.journal;
        for &(transport, _) in journal.iter().filter(|entry| entry.1.is_none()) {
            for link in self.draft.routing.0[transport as usize].arcs.iter().map(|&hop| link_of(hop)) {
                if self.draft.usages[link].users[0] == transport && !opened.contains(&link) && self.is_new(link) {
                    opened.push(link);
                }
            }
        }
        let promise: f64 = opened.iter().map(|&link| self.draft.problem.options(link)[1].cost).sum();
        if self.draft.objective() - knob!("forgive", 0) * self.draft.totals.penalty > self.limit + knob!("promise", 1) * promise {
            return false;
        }
        opened.into_iter().for_each(|link| self.attract(link));
        true
    }

    /// Whether a link was closed before the move.
    fn is_new(&self, link: usize) -> bool {
        let journal = &self.draft.journal;
        let users = &self.draft.usages[link].users;
        users.len() <= journal.len() / 2
            && users.iter().all(|user| journal.iter().any(|entry| entry.0 == *user))
            && !journal.iter().flat_map(|entry| &entry.1).any(|routes| routes.arcs.iter().any(|&hop| link_of(hop) == link))
    }

    /// Reroutes the transports that might gain by using a link.
    fn attract(&mut self, link: usize) {
        let prospects = &self.guide.prospects[link];
        let (first, mut tries) = (self.rng.usize(..prospects.len().max(1)), knob!("tries", 10) as usize);
        for prospect in prospects[first..].iter().chain(&prospects[..first]) {
            let transport = prospect.transport as usize;
            if self.draft.problem.size(transport) > self.draft.tariffs[link].room || !self.might_gain(transport, link, prospect.least_hop_cost) {
                continue;
            }
            let (mark, before) = (self.draft.mark(), self.draft.objective());
            if !self.reroute(transport) || self.draft.objective() >= before {
                self.draft.take_back_reroute(mark);
                tries -= 1;
                if tries == 0 {
                    break;
                }
            }
        }
    }

    fn might_gain(&mut self, transport: usize, link: usize, least_hop_cost: f64) -> bool {
        let Draft { problem, routing, usages, workspace, .. } = &mut *self.draft;
        let (size, mut saving) = (problem.size(transport), 0.0);
        for &hop in &routing.0[transport].arcs {
            if link_of(hop) == link {
                return false;
            }
            let (usage, options) = (&usages[link_of(hop)], problem.options(link_of(hop)));
            let lower = options[usage.option - 1];
            saving += problem.hop_cost(hop, size);
            if usage.users.len() == 1 || usage.load - size <= lower.capacity {
                saving += options[usage.option].cost - lower.cost;
            }
            workspace.ticks += 2;
        }
        saving > least_hop_cost
    }

    /// Tries to shrink links that the move has taken transports off, the emptiest for their cost first.
    fn shrink_deserted(&mut self) -> bool {
        for _ in 0..knob!("deserted", 1) as usize {
            let mut best = (0.0, 0);
            for &hop in self.draft.journal.iter().flat_map(|entry| &entry.1).flat_map(|routes| &routes.arcs) {
                let (usage, options) = (&self.draft.usages[link_of(hop)], self.draft.problem.options(link_of(hop)));
                if usage.option > 0 {
                    let (step, lower) = (options[usage.option], options[usage.option - 1]);
                    let to_move = usage.load - lower.capacity.max(0.0) + self.draft.problem.typical_size;
                    let appeal = (step.cost - lower.cost) / to_move * (1.2 - self.guide.openness[link_of(hop)]) * (0.3 + self.rng.f64());
                    if appeal > best.0 && self.draft.objective() - 2.0 * (step.cost - lower.cost) < self.limit {
                        best = (appeal, link_of(hop));
                    }
                }
            }
            let (mark, before) = (self.draft.mark(), self.draft.objective());
            if best.0 > 0.0 && !(self.shrink(best.1, self.draft.usages[best.1].option - 1, &self.exact_bias(), before.min(self.limit)) && self.draft.objective() < before) {
                self.draft.roll_back(mark);
            }
        }
        true
    }

    fn allowance(&self, link: usize) -> f64 {
        knob!("allow", 0.3) * self.draft.problem.options(link)[1].cost
    }

    fn insert(&mut self, transport: usize, bias: &Bias) -> bool {
        let corridor = self.guide.corridor(transport).filter(|_| !self.whole_graph);
        self.draft.insert(transport, corridor, bias, Effort::HASTY)
    }

    /// A random link, each with a chance in proportion to its appeal from 0 to 1.
    fn pick_link(&mut self, appeal: impl Fn(&Self, usize) -> f64) -> Option<usize> {
        (0..PICK_TRIES).find_map(|_| {
            self.draft.workspace.ticks += 4;
            let link = self.rng.usize(..self.draft.usages.len());
            (self.rng.f64() < appeal(self, link)).then_some(link)
        })
    }

    fn exact_bias(&self) -> Bias {
        Bias { delay_price: self.delay_price, ..Bias::NONE }
    }

    fn random_bias(&mut self) -> Bias {
        let mut sometimes = |chance: f64| if self.rng.f64() < chance { self.rng.f64() } else { 0.0 };
        Bias {
            step_share: 1.0 - sometimes(knob!("b_share", 0.65)) * 0.8,
            open_discount: sometimes(knob!("b_open", 0.4)),
            load_share: sometimes(knob!("b_load", 0.5)),
            noise: sometimes(knob!("b_noise", 0.9)),
            salt: self.rng.u32(..),
            penalty_share: self.leniency(),
            ..self.exact_bias()
        }
    }
}
