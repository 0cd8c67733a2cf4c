//! The way from a sketch to a design, and the loops that the caller gives work to.

use super::mover::{Aim, Mover};
use super::negotiation::Progress;
use super::pacing::Pacing;
use super::settings::SETTINGS;
use crate::search::annealing::{Family, Search, allowed_rise, make_moves};
use crate::search::draws::rough_size;
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::{Detour, Policy, State};
use crate::{Problem, Routing, Shared};

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The options change, and no transport is routed.
    Sketching,
    /// So many rounds of separation in a row have found no row that the sketch breaks.
    Separating(usize),
    /// Some transports have no routes, or overload links.
    Routing,
    Design,
}

pub struct RestorationSearch {
    pub(super) mover: Mover,
    stage: Stage,
    /// The transports without routes. The last is next.
    waiting: Vec<usize>,
    /// By the hash of a move, how often it could not be routed.
    pub(super) failed_attempts: Vec<u8>,
    pub(super) pacing: Pacing,
}

impl Family for RestorationSearch {
    fn state(&self) -> &State<impl Policy> {
        &self.mover.state
    }
}

impl RestorationSearch {
    pub fn new(problem: Shared<Problem>, seed: u64) -> Self {
        Self {
            mover: Mover::new(problem, seed),
            stage: Stage::Sketching,
            waiting: Vec::new(),
            failed_attempts: vec![0; 1 << u16::BITS],
            pacing: Pacing::default(),
        }
    }

    /// Starts again from a routing. Routes and detours that are not valid are found anew.
    pub fn load(&mut self, routing: &Routing) {
        let Mover { state, suspects, .. } = &mut self.mover;
        state.load(routing);
        state.failure_loads.fade_histories(0.0);
        for transport in 0..state.paths.len() {
            let is_valid = |Detour { failure, hops }: &Detour| {
                state.problem.detour_rules(transport, &[*failure]).is_path(hops)
            };
            if !(state.paths[transport].detours.iter().all(is_valid) && state.is_available(transport)) {
                state.remove(transport);
            }
        }
        state.commit();
        state.open.links.members.iter().for_each(|&link| suspects.add_link(state, link));
        self.begin_routing();
    }

    pub fn is_design(&self) -> bool {
        self.stage == Stage::Design
    }

    pub fn cost(&self) -> f64 {
        self.mover.state.totals.cost
    }

    /// Anneals the master problem alone, with a [`margin`](super::cut_pool::Row::margin) and a tilt. Returns the
    /// work, which it has not counted.
    pub fn sketch(&mut self, temperature: f64, margin: f64, tilt: f64, work: f64, seconds: f64) -> f64 {
        let rounds = (SETTINGS.rounds_by_temperature * self.saving_scale() / temperature) as usize;
        let (state, rounds) = (&mut self.mover.state, rounds.clamp(1, SETTINGS.clean_rounds / 3));
        if std::mem::replace(&mut self.stage, Stage::Sketching) != Stage::Sketching {
            (0..state.paths.len()).for_each(|transport| state.remove(transport));
            state.commit();
            state.failure_loads.fade_histories(0.0);
            state.policy.pool.forget_guesses();
        }
        state.policy.pool.set_margin(margin);
        state.set_tilt(tilt);
        let work = make_moves(&state.problem.clone(), u64::MAX, work, seconds, || {
            let Mover { state, rng, .. } = &mut self.mover;
            let checkpoint = state.checkpoint();
            state.policy.pool.age();
            if !state.policy.pool.broken.members.is_empty()
                || state.open.links.members.is_empty()
                || rng.usize(..SETTINGS.clean_rounds) == 0
            {
                state.mend_all(rng);
                state.commit();
                state.separate_at_random(rng);
            } else if state.propose(state.tilted_cost() + allowed_rise(temperature, rng), rng)
                && (state.resized().next().is_none() || !(0..rounds).any(|_| state.separate_at_random(rng)))
            {
                state.commit();
            } else {
                state.roll_back(checkpoint);
            }
            SHARED.move_ticks + self.mover.take_ticks()
        });
        self.mover.state.set_tilt(0.0);
        work
    }

    /// Works towards a design from the sketch or routing. The more `urgency`, the sooner it buys capacity where
    /// routing stalls. Returns the work, which it has not counted.
    pub fn route(&mut self, urgency: f64, work: f64, seconds: f64) -> f64 {
        make_moves(&self.mover.state.problem.clone(), u64::MAX, work, seconds, || {
            match self.stage {
                Stage::Sketching => self.separate(0),
                Stage::Separating(clean) => self.separate(clean),
                Stage::Routing => self.route_one(urgency as f32),
                Stage::Design => return self.try_move(0.0),
            }
            self.mover.state.commit();
            SHARED.move_ticks + self.mover.take_ticks()
        })
    }

    /// Anneals the design, if there is one. Returns the work, which it has not counted.
    pub fn anneal(&mut self, temperature: f64, work: f64, seconds: f64) -> f64 {
        let moves = if self.is_design() { u64::MAX } else { 0 };
        make_moves(&self.mover.state.problem.clone(), moves, work, seconds, || self.try_move(temperature))
    }

    fn separate(&mut self, clean: usize) {
        let Mover { state, rng, .. } = &mut self.mover;
        let (is_clean, before) = (!state.separate_at_random(rng), state.totals.cost);
        state.mend_all(rng);
        // A row that cannot be mended would be found for ever.
        let clean = if is_clean || state.totals.cost <= before { clean + 1 } else { 0 };
        self.stage = Stage::Separating(clean);
        if clean >= SETTINGS.clean_rounds {
            self.begin_routing();
        }
    }

    fn begin_routing(&mut self) {
        let Mover { state, rng, .. } = &mut self.mover;
        self.waiting = state.unrouted();
        self.waiting.sort_by_cached_key(|&transport| rough_size(&state.problem, transport, rng));
        self.stage = Stage::Routing;
    }

    /// Routes one waiting transport, or relieves one overload.
    fn route_one(&mut self, urgency: f32) {
        let mover = &mut self.mover;
        if let Some(transport) = self.waiting.pop() {
            if [Aim::Fit, Aim::BuyAnywhere].into_iter().all(|aim| mover.reroute(transport, aim).is_err()) {
                self.waiting.insert(0, transport);
            }
            return;
        }
        match mover.negotiate(urgency) {
            Progress::Done if !mover.state.ports.lacking.members.is_empty() => {
                mover.free_port();
                self.begin_routing();
            }
            Progress::Done => {
                self.stage = Stage::Design;
                // They would keep the moves from undoing what has been bought for them.
                mover.state.policy.pool.forget_guesses();
                mover.state.fit_open_links();
                mover.state.keep();
            }
            Progress::Hopeless => {
                mover.state.mend_all(&mut mover.rng);
                mover.state.failure_loads.fade_histories(SETTINGS.kept_after_row);
                self.begin_routing();
            }
            Progress::Made | Progress::Stalled => {}
        }
    }
}
