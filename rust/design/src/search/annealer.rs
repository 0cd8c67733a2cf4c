//! Simulated annealing over the moves, with overload and excess delay as adaptive penalties.

use std::time::Instant;

use fastrand::Rng;
use linkwright_paths::Effort;

use super::Guide;
use super::draft::Draft;
use super::mix::{Mix, Move};
use super::moves::Mover;
use super::tariff::Bias;
use crate::problem::TICKS_PER_WORK;
use crate::{Problem, Routing, Shared};

/// Penalties stay within this factor of a typical cost, so that they neither vanish nor swamp the sums.
const PENALTY_RANGE: f64 = 1e5;
const MOVE_TICKS: u64 = 60;
const MOVES_BETWEEN_POLLS: u64 = 16;

pub struct Annealer {
    draft: Draft,
    guide: Shared<Guide>,
    rng: Rng,
    waiting: Vec<u32>,
    overloaded: Vec<u32>,
    best: Routing,
    best_cost: f64,
    /// The transports whose routes may differ from those in `best`.
    stale: Vec<u32>,
    is_stale: Vec<bool>,
    moves: u64,
    pub strictness: f64,
    mix: Mix,
}

impl Annealer {
    pub fn new(problem: Shared<Problem>, seed: u64) -> Self {
        problem.tighten_delay_limits();
        Self {
            guide: Shared::new(Guide::blank(&problem)),
            rng: Rng::with_seed(seed),
            waiting: Vec::new(),
            overloaded: Vec::new(),
            best: Routing::empty(&problem),
            best_cost: f64::INFINITY,
            stale: Vec::new(),
            is_stale: vec![false; problem.transport_count()],
            moves: 0,
            strictness: 1.0,
            mix: Mix::new(),
            draft: Draft::new(problem),
        }
    }

    pub fn problem(&self) -> &Problem {
        &self.draft.problem
    }

    pub fn follow(&mut self, guide: Shared<Guide>) {
        for (link, tariff) in self.draft.tariffs.iter_mut().enumerate() {
            (tariff.openness, tariff.load_price) = (guide.openness[link], guide.load_prices[link]);
        }
        if self.best_cost == f64::INFINITY {
            self.draft.delay_charge.multiplier = guide.delay_price;
        }
        if guide.is_blind() {
            let penalty = knob!("c_pen", 100) * self.draft.problem.typical_cost / self.draft.problem.typical_size;
            self.draft.tariffs.iter_mut().for_each(|tariff| tariff.penalty = penalty);
        }
        self.guide = guide;
    }

    /// Starts again from a routing, and forgets the best design. Routes that are not valid are left out.
    pub fn load(&mut self, routing: &Routing) {
        for (transport, routes) in routing.0.iter().enumerate() {
            if !self.draft.routed[transport] || self.draft.routing.0[transport] != *routes {
                self.draft.remove(transport);
                if self.draft.problem.are_valid(transport, routes) {
                    self.draft.place(transport, routes);
                }
            }
        }
        self.best_cost = f64::INFINITY;
        self.draft.recount();
        self.keep();
    }

    pub fn routing(&self) -> &Routing {
        &self.draft.routing
    }

    /// The cheapest design since the last `load`, or the current routing if there was none.
    pub fn best(&self) -> &Routing {
        if self.best_cost < f64::INFINITY { &self.best } else { &self.draft.routing }
    }

    /// Infinite without a design.
    pub fn best_cost(&self) -> f64 {
        self.best_cost
    }

    /// What is at stake in a move: for the mean link, something between the cost of its last step and its whole cost.
    pub fn link_cost_scale(&self) -> f64 {
        let last_step = |(link, usage): (usize, &super::tariff::Usage)| {
            let options = self.problem().options(link);
            (options[usage.option].cost * (options[usage.option].cost - options[usage.option.saturating_sub(1)].cost)).sqrt()
        };
        crate::problem::typical(self.draft.usages.iter().enumerate().map(last_step)).unwrap_or(self.problem().typical_cost)
    }

    pub fn loads(&self) -> Vec<f64> {
        self.draft.usages.iter().map(|usage| usage.load).collect()
    }

    pub fn delays(&self) -> Vec<f64> {
        self.routing().0.iter().enumerate().map(|(transport, routes)| self.problem().measure(transport, &routes.arcs).1).collect()
    }

    pub fn unrouted(&self) -> Vec<usize> {
        (0..self.draft.routed.len()).filter(|&transport| !self.draft.routed[transport]).collect()
    }

    pub fn remove(&mut self, transport: usize) {
        self.draft.remove(transport);
        self.keep();
    }

    /// Routes the unrouted transports, the larger ones mostly first. Until prices say what room is worth,
    /// those with a delay limit go ahead, since the others can take any detour.
    pub fn complete(&mut self) {
        let problem = self.draft.problem.clone();
        let mut priority = |transport: usize| {
            let limited = self.guide.is_blind() && problem.query(transport).max_delay < f64::INFINITY;
            (limited, (problem.size(transport) * (0.5 + self.rng.f64())).to_bits())
        };
        let mut order: Vec<usize> = (0..self.draft.routed.len()).filter(|&transport| !self.draft.routed[transport]).collect();
        order.sort_by_cached_key(|&transport| std::cmp::Reverse(priority(transport)));
        self.reroute(order.into_iter());
    }

    /// Gives each transport in turn its cheapest routes on the residual capacity, at the guide's prices.
    /// One that fits nowhere takes the routes that overload least.
    pub fn reroute(&mut self, transports: impl Iterator<Item = usize>) {
        let problem = self.draft.problem.clone();
        let cautious = self.guide.is_blind() && problem.max_total_delay < f64::INFINITY;
        let delay_price = if cautious { knob!("c_delay", 0.3) * problem.typical_cost / problem.typical_delay } else { self.guide.delay_price };
        let bias = Bias { open_discount: knob!("c_open", 0.95), load_share: 1.0, penalty_share: PENALTY_RANGE, delay_price, ..Bias::NONE };
        for transport in transports {
            if self.draft.problem.stop.is_due() {
                break;
            }
            self.draft.remove(transport);
            let (mark, penalty) = (self.draft.mark(), self.draft.totals.penalty);
            let corridor = self.guide.corridor(transport);
            if !(corridor.is_some() && self.draft.insert(transport, corridor, &bias, Effort::ROUTINE) && self.draft.totals.penalty <= penalty) {
                self.draft.roll_back(mark);
                self.draft.insert(transport, None, &bias, Effort::THOROUGH);
            }
            self.keep();
        }
    }

    /// Makes moves at one temperature until any of the three budgets is spent. It does nothing while a
    /// transport is unrouted.
    pub fn anneal(&mut self, temperature: f64, moves: u64, work: f64, seconds: f64) -> f64 {
        let problem = self.draft.problem.clone();
        if self.draft.totals.unrouted > 0 || problem.transport_count() == 0 || problem.link_count() == 0 {
            return work.min(seconds).min(1e-3);
        }
        let (started, mut ticks) = (Instant::now(), 0);
        self.draft.recount();
        self.list_overloaded();
        for done in 0..moves {
            let polls = done % MOVES_BETWEEN_POLLS == 0 || self.guide.corridors.is_empty();
            if ticks as f64 >= work * TICKS_PER_WORK || (polls && (problem.stop.is_due() || started.elapsed().as_secs_f64() >= seconds)) {
                break;
            }
            ticks += self.try_move(temperature);
            self.moves += 1;
            if self.moves % (knob!("period", 27) as u64 + problem.link_count() as u64 / 20) == 0 {
                self.adapt_penalties();
                ticks += problem.link_count() as u64;
            }
        }
        ticks as f64 / TICKS_PER_WORK
    }

    /// A short search at no temperature, which ends at the best design it has seen.
    pub fn descend(&mut self, moves: u64, seed: u64) {
        self.rng.seed(seed);
        let work = self.anneal(0.0, moves, f64::INFINITY, f64::INFINITY);
        self.draft.problem.charge((work * TICKS_PER_WORK) as u64);
        self.load(&self.best().clone());
    }

    fn try_move(&mut self, temperature: f64) -> u64 {
        let (mark, before) = (self.draft.mark(), self.draft.objective());
        let limit = before - temperature * (1.0 - self.rng.f64()).ln();
        let delay_price = self.draft.delay_charge.price(self.draft.totals.delay);
        let whole_graph = self.best_cost == f64::INFINITY && self.rng.f64() < knob!("whole", 0.3);
        let overloaded = self.pick_overloaded();
        let urgency = if self.best_cost == f64::INFINITY { knob!("urg0", 0.98) } else { knob!("urgency", 0.2) };
        let urgent = self.rng.f64() < urgency;
        let Self { draft, guide, rng, waiting, .. } = self;
        let mut mover = Mover { draft, guide, rng, limit, waiting, delay_price, whole_graph };
        let chosen = (!urgent || (overloaded.is_none() && mover.draft.excess_delay() == 0.0)).then(|| self.mix.draw(mover.rng));
        let complete = match (chosen, overloaded) {
            (None, Some(link)) => mover.relieve(link),
            (None, None) | (Some(Move::Reroute), _) => mover.reroute_one(),
            (Some(Move::Shrink), _) => mover.shrink_link(),
            (Some(Move::Grow), _) => mover.grow_link(),
            (Some(Move::Detour), _) => mover.force_detour(),
            (Some(Move::Reshuffle), _) => mover.reshuffle(),
        };
        if complete && mover.make_way() && self.draft.objective() <= limit {
            self.keep();
        } else {
            self.draft.roll_back(mark);
        }
        let ticks = MOVE_TICKS + self.draft.workspace.take_ticks();
        if let Some(chosen) = chosen {
            self.mix.record(chosen, ticks, (before - self.draft.objective()).max(0.0));
        }
        ticks
    }

    /// Commits the draft's changes, and records it if it is the best design.
    fn keep(&mut self) {
        for &(transport, _) in &self.draft.journal {
            if !std::mem::replace(&mut self.is_stale[transport as usize], true) {
                self.stale.push(transport);
            }
        }
        self.draft.commit();
        if self.draft.is_design() && self.draft.totals.cost < self.best_cost {
            self.best_cost = self.draft.totals.cost;
            for transport in self.stale.drain(..).map(|transport| transport as usize) {
                self.best.0[transport].copy_from(&self.draft.routing.0[transport]);
                self.is_stale[transport] = false;
            }
        }
    }

    /// The list of overloaded links is brought up to date only when it turns out to be wrong.
    fn pick_overloaded(&mut self) -> Option<usize> {
        while !self.overloaded.is_empty() {
            let place = self.rng.usize(..self.overloaded.len());
            if self.draft.overload(self.overloaded[place] as usize) > 0.0 {
                return Some(self.overloaded[place] as usize);
            }
            self.overloaded.swap_remove(place);
        }
        if self.best_cost == f64::INFINITY {
            self.list_overloaded();
        }
        self.overloaded.first().map(|&link| link as usize)
    }

    fn list_overloaded(&mut self) {
        self.overloaded.clear();
        if self.draft.totals.overloaded > 0 {
            self.overloaded.extend((0..self.draft.usages.len() as u32).filter(|&link| self.draft.overload(link as usize) > 0.0));
        }
    }

    /// Broken limits get dearer. All get cheaper only while none is broken, so designs keep recurring.
    fn adapt_penalties(&mut self) {
        let (rise, fall) = (1.0 + knob!("rise", 0.13), knob!("fall", 0.89));
        let rise = if self.best_cost == f64::INFINITY { 1.3 } else { rise };
        let problem = self.draft.problem.clone();
        let per_size = problem.typical_cost / problem.typical_size;
        self.list_overloaded();
        if self.overloaded.is_empty() {
            for tariff in &mut self.draft.tariffs {
                tariff.penalty = (tariff.penalty * fall).max(tariff.load_price + self.strictness * per_size);
            }
        }
        self.overloaded.iter().for_each(|&link| self.draft.scale_penalty(link as usize, rise));
        // Capping them would make the links of a tight cut all alike, and overload could no longer move on.
        if self.overloaded.iter().any(|&link| self.draft.tariffs[link as usize].penalty > PENALTY_RANGE * per_size) {
            for link in 0..problem.link_count() {
                self.draft.scale_penalty(link, (per_size / self.draft.tariffs[link].penalty).clamp(0.1, 1.0));
            }
        }
        self.draft.delay_charge.adapt(self.draft.totals.delay, self.best_cost == f64::INFINITY);
    }
}
