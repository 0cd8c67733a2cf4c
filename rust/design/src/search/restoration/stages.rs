//! The way from a sketch to a design, and the loops that the caller gives work to.

use super::ledger::Ledger;
use super::negotiation::Progress;
use super::router::{Aim, Router};
use super::settings::SETTINGS;
use super::state::State;
use crate::model::figures::typical;
use crate::search::annealing::{allowed_rise, make_moves};
use crate::{Problem, Routing, Shared};

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The options change, and the routes are out of date.
    Sketching,
    /// So many tests in a row have found no row that the sketch breaks.
    Testing(usize),
    /// Some transports have no routes, or overload links.
    Routing,
    Design,
}

pub struct RestorationSearch {
    pub(super) router: Router,
    stage: Stage,
    /// The transports without routes. The last is next.
    waiting: Vec<usize>,
    pub(super) incumbent: Option<(f64, Routing)>,
    /// By the hash of a move, how often it could not be routed.
    pub(super) refusals: Vec<u8>,
    pub(super) ledger: Ledger,
}

impl RestorationSearch {
    pub fn new(problem: Shared<Problem>, seed: u64) -> Self {
        problem.tighten_delay_limits();
        Self {
            router: Router::new(State::new(problem), seed),
            stage: Stage::Sketching,
            waiting: Vec::new(),
            incumbent: None,
            refusals: vec![0; SETTINGS.remembered_moves],
            ledger: Ledger::default(),
        }
    }

    pub fn problem(&self) -> &Problem {
        &self.router.state.problem
    }

    /// Starts again from a routing. Routes and detours that are not valid are found anew.
    pub fn load(&mut self, routing: &Routing) {
        self.router.state.load(routing);
        self.begin_routing();
    }

    /// The cheapest design so far.
    pub fn best(&self) -> Option<&(f64, Routing)> {
        self.incumbent.as_ref()
    }

    pub fn routing(&self) -> Routing {
        self.router.state.routing()
    }

    pub fn is_design(&self) -> bool {
        self.stage == Stage::Design
    }

    pub fn cost(&self) -> f64 {
        self.router.state.cost()
    }

    /// What the next narrower option saves on the mean link.
    pub fn saving_scale(&self) -> f64 {
        let sizing = &self.router.state.sizing;
        let saving =
            |&link: &usize| sizing.cost_of(link) - self.problem().option(link, sizing.options[link] - 1).cost;
        typical(sizing.open.links.members.iter().map(saving)).unwrap_or(self.problem().typical_cost)
    }

    /// Anneals the options on the rows alone, with a [`margin`](super::pool::Row::margin) and a
    /// [`tilt`](super::sizing::Sizing::set_tilt). Returns the work, which it has not counted.
    pub fn sketch(&mut self, temperature: f64, margin: f64, tilt: f64, work: f64, seconds: f64) -> f64 {
        if std::mem::replace(&mut self.stage, Stage::Sketching) != Stage::Sketching {
            self.router.state.clear();
            self.router.state.sizing.pool.forget_guesses();
        }
        self.router.state.sizing.pool.set_margin(margin);
        let tests =
            (SETTINGS.rigour * self.saving_scale() / temperature).clamp(1.0, SETTINGS.max_tests) as usize;
        self.router.state.sizing.set_tilt(tilt);
        let work = make_moves(&self.router.state.problem.clone(), u64::MAX, work, seconds, || {
            let Router { state: State { sizing, .. }, rng, .. } = &mut self.router;
            sizing.pool.age();
            if !sizing.pool.broken.members.is_empty() {
                sizing.mend_all(rng);
                sizing.learn_at_random(rng);
                sizing.commit();
            } else if sizing.open.links.members.is_empty() || rng.usize(..SETTINGS.clean_tests) == 0 {
                sizing.learn_at_random(rng);
            } else if sizing.propose(sizing.cost + allowed_rise(temperature, rng), rng)
                && (sizing.changes().is_empty() || !(0..tests).any(|_| sizing.learn_at_random(rng)))
            {
                sizing.commit();
            } else {
                sizing.roll_back();
            }
            SETTINGS.move_ticks + self.router.take_ticks()
        });
        self.router.state.sizing.set_tilt(0.0);
        work
    }

    /// Works towards a design from the sketch or routing. The more `haste`, the sooner it buys capacity where
    /// routing stalls. Returns the work, which it has not counted.
    pub fn route(&mut self, haste: f64, work: f64, seconds: f64) -> f64 {
        let problem = self.router.state.problem.clone();
        make_moves(&problem, u64::MAX, work, seconds, || {
            match self.stage {
                Stage::Sketching => self.test(0),
                Stage::Testing(clean) => self.test(clean),
                Stage::Routing => self.route_one(haste as f32),
                Stage::Design => return self.try_move(0.0),
            }
            SETTINGS.move_ticks + self.router.take_ticks()
        })
    }

    /// Anneals the design, if there is one. Returns the work, which it has not counted.
    pub fn anneal(&mut self, temperature: f64, work: f64, seconds: f64) -> f64 {
        make_moves(
            &self.router.state.problem.clone(),
            if self.is_design() { u64::MAX } else { 0 },
            work,
            seconds,
            || self.try_move(temperature),
        )
    }

    fn test(&mut self, clean: usize) {
        let Router { state: State { sizing, .. }, rng, .. } = &mut self.router;
        let is_clean = !sizing.learn_at_random(rng);
        let before = sizing.cost;
        sizing.mend_all(rng);
        // A row that cannot be mended would be found for ever.
        let clean = if is_clean || sizing.cost <= before { clean + 1 } else { 0 };
        sizing.commit();
        self.stage = Stage::Testing(clean);
        if clean >= SETTINGS.clean_tests {
            self.begin_routing();
        }
    }

    fn begin_routing(&mut self) {
        let Router { state, rng, .. } = &mut self.router;
        self.waiting =
            (0..state.carriages.len()).filter(|&transport| state.carriages[transport].is_none()).collect();
        self.waiting
            .sort_by_cached_key(|&transport| (state.problem.size(transport) * (0.5 + rng.f64())).to_bits());
        self.stage = Stage::Routing;
    }

    /// Routes one waiting transport, or relieves one overload.
    fn route_one(&mut self, haste: f32) {
        let router = &mut self.router;
        if let Some(transport) = self.waiting.pop() {
            if router.reroute(transport, Aim::Fit).or_else(|_| router.reroute(transport, Aim::Buy)).is_err() {
                self.waiting.insert(0, transport);
            }
        } else {
            match router.negotiate(haste) {
                Progress::Done => {
                    self.stage = Stage::Design;
                    // They were made in haste, and would keep the moves from undoing what they have bought.
                    router.state.sizing.pool.forget_guesses();
                    return self.keep();
                }
                Progress::Hopeless => {
                    router.state.sizing.mend_all(&mut router.rng);
                    router.state.commit();
                    router.state.loads.fade_stalls(SETTINGS.kept_after_row);
                    return self.begin_routing();
                }
                Progress::Made | Progress::Stalled => {}
            }
        }
        router.state.commit();
    }
}
