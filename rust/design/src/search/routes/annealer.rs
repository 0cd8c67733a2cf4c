//! Simulated annealing over the moves, with overload and excess delay as adaptive penalties.

use std::time::Instant;

use fastrand::Rng;

use super::draft::Draft;
use super::mix::{Mix, Move};
use super::mover::Mover;
use super::penalties::Penalties;
use crate::Guide;
use crate::model::problem::TICKS_PER_WORK;
use crate::{Problem, Routing, Shared};

/// While a limit is broken, this share of the moves goes into mending it.
const URGENCY: f64 = 0.2;
const URGENCY_WITHOUT_DESIGN: f64 = 0.98;
/// Without a design, the corridors may hold none, so this share of the moves searches the whole graph.
const WHOLE_GRAPH_SHARE: f64 = 0.3;
const MOVES_BETWEEN_PENALTIES: u64 = 27;
const IDLE_WORK: f64 = 1e-3;
const MOVE_TICKS: u64 = 60;
const MOVES_BETWEEN_RECOUNTS: u64 = 5_000;
const MOVES_BETWEEN_POLLS: u64 = 16;

pub struct RouteSearch {
    pub(super) draft: Draft,
    pub(super) guide: Shared<Guide>,
    pub(super) rng: Rng,
    waiting: Vec<u32>,
    penalties: Penalties,
    best: Routing,
    best_cost: f64,
    /// The transports whose routes may differ from those in `best`.
    stale: Vec<u32>,
    is_stale: Vec<bool>,
    moves: u64,
    mix: Mix,
}

impl RouteSearch {
    pub fn new(problem: Shared<Problem>, seed: u64) -> Self {
        problem.tighten_delay_limits();
        Self {
            guide: Shared::new(Guide::blank(&problem)),
            rng: Rng::with_seed(seed),
            waiting: Vec::new(),
            penalties: Penalties::default(),
            best: Routing::empty(&problem),
            best_cost: f64::INFINITY,
            stale: Vec::new(),
            is_stale: vec![false; problem.transport_count()],
            moves: 0,
            mix: Mix::new(),
            draft: Draft::new(problem),
        }
    }

    pub fn problem(&self) -> &Problem {
        &self.draft.problem
    }

    pub fn follow(&mut self, guide: Shared<Guide>) {
        for (link, tariff) in self.draft.tariffs.iter_mut().enumerate() {
            (tariff.openness, tariff.load_price) = (guide.openness[link], guide.capacity_prices[link]);
        }
        if self.best_cost == f64::INFINITY {
            self.draft.delay_charge.multiplier = guide.delay_price;
        }
        if guide.is_blind() || self.guide.is_blind() {
            self.penalties.reset(&mut self.draft, guide.is_blind());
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
            let ladder = self.problem().options(link);
            (ladder.get(usage.option).cost
                * (ladder.get(usage.option).cost - ladder.get(usage.option.saturating_sub(1)).cost))
                .sqrt()
        };
        crate::model::figures::typical(self.draft.usages.iter().enumerate().map(last_step))
            .unwrap_or(self.problem().typical_cost)
    }

    pub fn loads(&self) -> Vec<f64> {
        self.draft.usages.iter().map(|usage| usage.load).collect()
    }

    pub fn delays(&self) -> Vec<f64> {
        self.routing()
            .0
            .iter()
            .enumerate()
            .map(|(transport, routes)| self.problem().measure(transport, &routes.arcs).1)
            .collect()
    }

    pub fn unrouted(&self) -> Vec<usize> {
        (0..self.draft.routed.len()).filter(|&transport| !self.draft.routed[transport]).collect()
    }

    pub fn remove(&mut self, transport: usize) {
        self.draft.remove(transport);
        self.keep();
    }

    /// Makes moves at one temperature until any of the three budgets is spent, and returns the work, which
    /// it has not charged. `strictness` is the least penalty on a typical transport's overload, in typical costs.
    pub fn anneal(&mut self, temperature: f64, strictness: f64, moves: u64, work: f64, seconds: f64) -> f64 {
        let problem = self.draft.problem.clone();
        if self.draft.totals.unrouted > 0 || problem.transport_count() == 0 || problem.link_count() == 0 {
            // There is no move to make, but a work limit must still come to an end.
            return work.min(IDLE_WORK);
        }
        let (started, mut ticks) = (Instant::now(), 0);
        self.penalties.list_overloaded(&self.draft);
        for done in 0..moves {
            let polls = done % MOVES_BETWEEN_POLLS == 0 || self.guide.corridors.is_empty();
            if ticks as f64 >= work * TICKS_PER_WORK
                || (polls && (problem.stop.is_due() || started.elapsed().as_secs_f64() >= seconds))
            {
                break;
            }
            ticks += self.try_move(temperature);
            self.moves += 1;
            if self.moves.is_multiple_of(MOVES_BETWEEN_RECOUNTS) {
                self.draft.recount();
            }
            if self.moves.is_multiple_of(MOVES_BETWEEN_PENALTIES + problem.link_count() as u64 / 20) {
                self.penalties.adapt(&mut self.draft, strictness, self.best_cost == f64::INFINITY);
                ticks += problem.link_count() as u64;
            }
        }
        ticks as f64 / TICKS_PER_WORK
    }

    /// A short search at no temperature, which ends at the best design it has seen.
    pub fn descend(&mut self, moves: u64, seed: u64) {
        self.rng.seed(seed);
        let work = self.anneal(0.0, 1.0, moves, f64::INFINITY, f64::INFINITY);
        self.draft.problem.charge((work * TICKS_PER_WORK) as u64);
        self.load(&self.best().clone());
    }

    fn try_move(&mut self, temperature: f64) -> u64 {
        let (mark, before) = (self.draft.mark(), self.draft.objective());
        let limit = before - temperature * (1.0 - self.rng.f64()).ln();
        let delay_price = self.draft.delay_charge.price(self.draft.totals.delay);
        let whole_graph = self.best_cost == f64::INFINITY && self.rng.f64() < WHOLE_GRAPH_SHARE;
        let overloaded =
            self.penalties.pick_overloaded(&self.draft, &mut self.rng, self.best_cost == f64::INFINITY);
        let urgency = if self.best_cost == f64::INFINITY { URGENCY_WITHOUT_DESIGN } else { URGENCY };
        let urgent = self.rng.f64() < urgency;
        let Self { draft, guide, rng, waiting, .. } = self;
        let mut mover = Mover { draft, guide, rng, limit, waiting, delay_price, whole_graph };
        let chosen = (!urgent || (overloaded.is_none() && mover.draft.excess_delay() == 0.0))
            .then(|| self.mix.draw(mover.rng));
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
    pub(super) fn keep(&mut self) {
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
}
