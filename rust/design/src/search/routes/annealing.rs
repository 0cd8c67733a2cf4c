//! Simulated annealing over the moves, with overload and excess delay as adaptive penalties.

use fastrand::Rng;

use super::marginal_cost::Usage;
use super::mover::Mover;
use super::penalties::Penalties;
use super::settings::SETTINGS;
use super::state::State;
use crate::Guide;
use crate::model::figures::typical;
use crate::model::problem::TICKS_PER_WORK;
use crate::search::annealing::{allowed_rise, make_moves, most_owed};
use crate::{Problem, Routing, Shared};

pub struct RouteSearch {
    pub(super) state: State,
    pub(super) guide: Shared<Guide>,
    pub(super) rng: Rng,
    waiting: Vec<u32>,
    penalties: Penalties,
    incumbent: Routing,
    incumbent_cost: f64,
    /// The transports whose routes may differ from those in `incumbent`.
    stale: Vec<u32>,
    is_stale: Vec<bool>,
    moves: u64,
    /// The work that each kind of move has had.
    spent: [u64; 3],
}

impl RouteSearch {
    pub fn new(problem: Shared<Problem>, seed: u64) -> Self {
        problem.tighten_delay_limits();
        Self {
            guide: Shared::new(Guide::blank(&problem)),
            rng: Rng::with_seed(seed),
            waiting: Vec::new(),
            penalties: Penalties::new(&problem),
            incumbent: Routing::empty(&problem),
            incumbent_cost: f64::INFINITY,
            stale: Vec::new(),
            is_stale: vec![false; problem.transport_count()],
            moves: 0,
            spent: [0; 3],
            state: State::new(problem),
        }
    }

    pub fn problem(&self) -> &Problem {
        &self.state.problem
    }

    pub fn follow(&mut self, guide: Shared<Guide>) {
        for (link, marginal) in self.state.marginals.iter_mut().enumerate() {
            (marginal.openness, marginal.capacity_price) =
                (guide.openness[link], guide.capacity_prices[link]);
        }
        if self.incumbent_cost == f64::INFINITY {
            self.state.delay_penalty.multiplier = guide.delay_price;
        }
        if guide.is_blind || self.guide.is_blind {
            self.penalties.reset(&mut self.state, guide.is_blind);
        }
        self.guide = guide;
    }

    /// Starts again from a routing, and forgets the incumbent. Routes that are not valid are left out.
    pub fn load(&mut self, routing: &Routing) {
        for (transport, routes) in routing.0.iter().enumerate() {
            if !self.state.routed[transport] || self.state.routing.0[transport] != *routes {
                self.state.remove(transport);
                if self.state.problem.are_valid(transport, routes) {
                    self.state.place(transport, routes);
                }
            }
        }
        self.incumbent_cost = f64::INFINITY;
        self.state.recount();
        self.keep();
    }

    pub fn routing(&self) -> &Routing {
        &self.state.routing
    }

    /// The cheapest design since the last `load`, or the current routing if there was none.
    pub fn best(&self) -> &Routing {
        if self.incumbent_cost < f64::INFINITY { &self.incumbent } else { &self.state.routing }
    }

    /// Infinite without a design.
    pub fn best_cost(&self) -> f64 {
        self.incumbent_cost
    }

    /// What is at stake in a move: between the mean link's cost and what its last widening cost.
    pub fn link_cost_scale(&self) -> f64 {
        let at_stake = |(link, usage): (usize, &Usage)| {
            let options = self.problem().options(link);
            let cost = options.get(usage.option).cost;
            (cost * (cost - options.get(usage.option.saturating_sub(1)).cost)).sqrt()
        };
        typical(self.state.usages.iter().enumerate().map(at_stake)).unwrap_or(self.problem().typical_cost)
    }

    pub fn loads(&self) -> Vec<f64> {
        self.state.usages.iter().map(|usage| usage.load).collect()
    }

    pub fn delays(&self) -> Vec<f64> {
        let delay = |transport: usize| self.problem().measure(transport, &self.routing().0[transport].arcs).1;
        (0..self.state.routed.len()).map(delay).collect()
    }

    pub fn unrouted(&self) -> Vec<usize> {
        (0..self.state.routed.len()).filter(|&transport| !self.state.routed[transport]).collect()
    }

    pub fn remove(&mut self, transport: usize) {
        self.state.remove(transport);
        self.keep();
    }

    /// Makes moves at one temperature until any of the three budgets is spent, and returns the work, which
    /// it has not counted. `least_weight` is the least penalty on a typical transport's overload, in typical costs.
    pub fn anneal(
        &mut self,
        temperature: f64,
        least_weight: f64,
        moves: u64,
        work: f64,
        seconds: f64,
    ) -> f64 {
        let problem = self.state.problem.clone();
        let moves = if self.state.totals.unrouted > 0 { 0 } else { moves };
        let period = self.penalties.period();
        self.penalties.list_overloaded(&self.state);
        make_moves(&problem, moves, work, seconds, || {
            let ticks = self.try_move(temperature);
            self.moves += 1;
            if self.moves.is_multiple_of(SETTINGS.moves_between_recounts) {
                self.state.recount();
            }
            if self.moves.is_multiple_of(period) {
                self.penalties.adapt(&mut self.state, least_weight, self.incumbent_cost == f64::INFINITY);
            }
            ticks
        })
    }

    /// A short search at no temperature, which ends at the best design it has seen.
    pub fn descend(&mut self, moves: u64, seed: u64) {
        self.rng.seed(seed);
        let work = self.anneal(0.0, SETTINGS.descent_weight, moves, f64::INFINITY, f64::INFINITY);
        self.state.problem.count_work((work * TICKS_PER_WORK) as u64);
        self.load(&self.best().clone());
    }

    fn try_move(&mut self, temperature: f64) -> u64 {
        let (checkpoint, before) = (self.state.checkpoint(), self.state.objective());
        let cutoff = before + allowed_rise(temperature, &mut self.rng);
        let delay_price = self.state.delay_penalty.price(self.state.totals.delay);
        let is_first = self.incumbent_cost == f64::INFINITY;
        let whole_graph = is_first && self.rng.f64() < SETTINGS.whole_graph_share;
        let overloaded = self.penalties.pick_overloaded(&self.state, &mut self.rng, is_first);
        let urgent =
            self.rng.f64() < if is_first { SETTINGS.urgency_without_design } else { SETTINGS.urgency };
        let shares = [SETTINGS.shrink_share, SETTINGS.reshuffle_share, SETTINGS.reroute_share];
        let Self { state, guide, rng, waiting, .. } = self;
        let mut mover = Mover { state, guide, rng, cutoff, waiting, delay_price, whole_graph };
        let chosen = (!urgent || (overloaded.is_none() && mover.state.excess_delay() == 0.0))
            .then(|| most_owed(self.spent, shares));
        let complete = match (chosen, overloaded) {
            (None, Some(link)) => mover.relieve(link),
            (Some(0), _) => mover.shrink_link(),
            (Some(1), _) => mover.reshuffle(),
            _ => mover.reroute_one(),
        };
        if complete && mover.make_way() && self.state.objective() <= cutoff {
            self.keep();
        } else {
            self.state.roll_back(checkpoint);
        }
        let ticks = SETTINGS.move_ticks + self.state.workspace.take_ticks();
        chosen.into_iter().for_each(|kind| self.spent[kind] += ticks);
        ticks
    }

    /// Commits the state's changes, and records it if it is the best design.
    pub(super) fn keep(&mut self) {
        for &(transport, _) in &self.state.journal {
            if !std::mem::replace(&mut self.is_stale[transport as usize], true) {
                self.stale.push(transport);
            }
        }
        self.state.commit();
        if self.state.is_design() && self.state.totals.cost < self.incumbent_cost {
            self.incumbent_cost = self.state.totals.cost;
            for transport in self.stale.drain(..).map(|transport| transport as usize) {
                self.incumbent.0[transport].copy_from(&self.state.routing.0[transport]);
                self.is_stale[transport] = false;
            }
        }
    }
}
