//! Simulated annealing over the moves, with overload and excess delay as adaptive penalties.

use fastrand::Rng;

use super::mover::Mover;
use super::penalties::Penalties;
use super::settings::SETTINGS;
use crate::model::figures::typical;
use crate::model::problem::TICKS_PER_WORK;
use crate::model::workspace::Workspace;
use crate::search::annealing::{Family, Search, allowed_rise, make_moves, most_owed};
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::{Policy, State};
use crate::{Guide, Problem, Routing, Shared};

pub struct RouteSearch {
    pub(super) state: State<Penalties>,
    pub(super) guide: Shared<Guide>,
    pub(super) rng: Rng,
    workspace: Workspace,
    waiting: Vec<usize>,
    moves: u64,
    /// The ticks that each kind of move has had.
    spent: [u64; 3],
}

impl Family for RouteSearch {
    fn state(&self) -> &State<impl Policy> {
        &self.state
    }
}

impl RouteSearch {
    pub fn new(problem: Shared<Problem>, seed: u64) -> Self {
        Self {
            guide: Shared::new(Guide::blank(&problem)),
            rng: Rng::with_seed(seed),
            workspace: Workspace::new(&problem),
            waiting: Vec::new(),
            moves: 0,
            spent: [0; 3],
            state: State::new(problem.clone(), Penalties::new(&problem)),
        }
    }

    pub fn follow(&mut self, guide: Shared<Guide>) {
        if !self.state.incumbent.exists() {
            self.state.delay_penalty.multiplier = guide.delay_price;
        }
        if guide.is_blind || self.guide.is_blind {
            self.state.reset_penalties(&guide);
        }
        self.guide = guide;
    }

    /// Starts again from a routing, and forgets the incumbent. Routes that are not valid are left out.
    pub fn load(&mut self, routing: &Routing) {
        self.state.load(routing);
        self.state.incumbent.cost = f64::INFINITY;
        self.state.keep();
    }

    /// What is at stake in a move: between the mean link's cost and what its last widening cost.
    pub fn link_cost_scale(&self) -> f64 {
        let state = &self.state;
        let at_stake = |&link: &usize| {
            let narrower = state.problem.option(link, state.below(link, 1));
            (state.cost_of(link) * (state.cost_of(link) - narrower.cost)).sqrt()
        };
        typical(state.open.links.members.iter().map(at_stake)).unwrap_or(state.problem.typical_cost)
    }

    pub fn loads(&self) -> Vec<f64> {
        (0..self.state.options.len()).map(|link| self.state.load_of(link)).collect()
    }

    pub fn delays(&self) -> Vec<f64> {
        let all = self.state.paths.iter().enumerate();
        all.map(|(transport, paths)| self.problem().measure(transport, &paths.routes.arcs).1).collect()
    }

    pub fn unrouted(&self) -> Vec<usize> {
        self.state.unrouted()
    }

    pub fn remove(&mut self, transport: usize) {
        self.mover().remove(transport);
        self.state.commit();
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
        let moves = if self.state.totals.unrouted > 0 { 0 } else { moves };
        let period = self.state.policy.period();
        make_moves(&self.state.problem.clone(), moves, work, seconds, || {
            self.moves += 1;
            if self.moves.is_multiple_of(period) {
                self.state.adapt_penalties(&self.guide, least_weight);
            }
            self.try_move(temperature)
        })
    }

    /// A short search at no temperature, which ends at the best design it has seen.
    pub fn descend(&mut self, moves: u64, seed: u64) {
        self.rng.seed(seed);
        let work = self.anneal(0.0, 1.0, moves, f64::INFINITY, f64::INFINITY);
        self.state.problem.count_work((work * TICKS_PER_WORK) as u64);
        self.load(&self.best());
    }

    pub(super) fn mover(&mut self) -> Mover<'_> {
        let Self { state, workspace, guide, rng, waiting, .. } = self;
        let (cutoff, delay_price) = (f64::INFINITY, state.delay_price());
        Mover { state, workspace, guide, rng, waiting, cutoff, delay_price, whole_graph: false }
    }

    /// Returns its ticks.
    fn try_move(&mut self, temperature: f64) -> u64 {
        let owed =
            most_owed(self.spent, [SETTINGS.narrow_share, SETTINGS.reshuffle_share, SETTINGS.reroute_share]);
        let mut mover = self.mover();
        let (state, rng) = (&*mover.state, &mut *mover.rng);
        let (checkpoint, has_design) = (state.checkpoint(), state.incumbent.exists());
        mover.cutoff = state.objective() + allowed_rise(temperature, rng);
        mover.whole_graph = !has_design && rng.f64() < SETTINGS.whole_graph_share;
        let overloaded = rng.choice(&state.overloaded.members).copied();
        let mends =
            (overloaded.is_some() || state.is_late()) && (!has_design || rng.f64() < SETTINGS.mend_share);
        let transport = rng.usize(..state.paths.len());
        let lacks_ports = !state.ports.lacking.members.is_empty() && rng.bool();
        let is_complete = match (mends, overloaded, owed) {
            _ if lacks_ports => mover.free_port(),
            (true, Some(channel), _) => mover.relieve(channel),
            (false, _, 0) => mover.narrow_link(),
            (false, _, 1) => mover.reshuffle(transport),
            _ => mover.reroute(transport),
        };
        if is_complete && mover.make_way() && mover.state.objective() <= mover.cutoff {
            self.state.keep();
        } else {
            self.state.roll_back(checkpoint);
        }
        let ticks = SHARED.move_ticks + std::mem::take(&mut self.state.ticks) + self.workspace.take_ticks();
        self.spent[owed] += if mends { 0 } else { ticks };
        ticks
    }
}
