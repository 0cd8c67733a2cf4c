//! The annealing loops: on the rows alone, and with routes.

use super::negotiation::Progress;
use super::router::{Aim, Router};
use super::settings::SETTINGS;
use super::state::State;
use crate::model::figures::typical;
use crate::model::network::link_of;
use crate::search::annealing::{allowed_rise, make_moves, most_owed};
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
    router: Router,
    stage: Stage,
    /// The transports without routes. The last is next.
    waiting: Vec<usize>,
    incumbent: Option<(f64, Routing)>,
    /// By the hash of a move, how often it could not be routed.
    refusals: Vec<u8>,
    /// The work that moves over options, and over routes, have had.
    spent: [u64; 2],
    by: [f64; 5],
    hopeless: bool,                //DBG
    dbg: [(usize, f64, usize); 3], //DBG
}

impl Drop for RestorationSearch {
    fn drop(&mut self) {
        if std::env::var("DBG").is_ok() {
            eprintln!(
                "   ok/cut/patience {:.2?} stalls {} test/cut/guess/buy/fit {:.0?} margin {:.3}",
                self.dbg, self.router.stalls, self.by, self.router.state.sizing.pool.margin
            );
        }
    }
} //DBG
impl RestorationSearch {
    pub fn new(problem: Shared<Problem>, seed: u64) -> Self {
        problem.tighten_delay_limits();
        Self {
            router: Router::new(State::new(problem), seed),
            stage: Stage::Sketching,
            waiting: Vec::new(),
            incumbent: None,
            refusals: vec![0; SETTINGS.remembered_moves],
            spent: [0; 2],
            by: [0.0; 5],
            hopeless: false,         //DBG
            dbg: Default::default(), //DBG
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
        if SETTINGS.trace > 0 && self.stage == Stage::Routing {
            let s = &self.router.state;
            let mut o = 0.0;
            for &l in &s.sizing.open.links.members {
                for &f in s.loads.active.members.iter().chain([&s.loads.no_failure]) {
                    o += (-s.spare(super::loads::Spot {
                        failure: f,
                        hop: crate::model::network::hop(l, false, 0),
                    }))
                    .max(0) as f64
                        / s.loads.scale;
                }
            }
            return -o - 1e6 * self.waiting.len() as f64;
        } //DBG
        self.router.state.cost()
    }

    /// What the next narrower option saves on the mean link.
    pub fn saving_scale(&self) -> f64 {
        let sizing = &self.router.state.sizing;
        let saving =
            |&link: &usize| sizing.cost_of(link) - self.problem().option(link, sizing.options[link] - 1).cost;
        typical(sizing.open.links.members.iter().map(saving)).unwrap_or(self.problem().typical_cost)
    }

    /// Whole transports, and routes that stay in place, keep a cut of many links from being filled to the brim. From
    /// now on this part of all but its two widest links counts as lost, unless the design shows otherwise.
    pub fn set_margin(&mut self, margin: f64) {
        self.router.state.sizing.pool.set_margin(margin);
    }

    /// Anneals the options on the rows alone. Returns the work, which it has not counted.
    pub fn sketch(&mut self, temperature: f64, work: f64, seconds: f64) -> f64 {
        if std::mem::replace(&mut self.stage, Stage::Sketching) != Stage::Sketching {
            self.router.state.clear();
            self.router.state.sizing.pool.forget_guesses();
        }
        let tests = (SETTINGS.rigour * self.saving_scale() / temperature).clamp(1.0, 50.0) as usize;
        make_moves(&self.router.state.problem.clone(), u64::MAX, work, seconds, || {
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
        })
    }

    /// Makes a design of the sketch or routing, and anneals that. Returns the work, which it has not counted.
    pub fn anneal(&mut self, temperature: f64, work: f64, seconds: f64) -> f64 {
        make_moves(&self.router.state.problem.clone(), u64::MAX, work, seconds, || {
            let hop_share = self.router.state.hop_cost / self.cost().max(f64::MIN_POSITIVE);
            let kind = most_owed(self.spent, [1.0, SETTINGS.reshuffle_share + 2.0 * hop_share.max(0.0)]);
            let stage = self.stage;
            let (c0, g0) = (self.router.state.sizing.cost, self.router.state.sizing.pool.guesses);
            self.hopeless = false; //DBG
            match stage {
                Stage::Sketching => self.test(0),
                Stage::Testing(clean) => self.test(clean),
                Stage::Routing => self.route(),
                Stage::Design => self.try_move(kind, temperature),
            }
            if stage != Stage::Design {
                let k = if stage != Stage::Routing {
                    0
                } else if self.stage == Stage::Design {
                    4
                } else if self.router.state.sizing.pool.guesses > g0 {
                    2
                } else if self.hopeless {
                    1
                } else {
                    3
                };
                self.by[k] += self.router.state.sizing.cost - c0;
            } //DBG
            let ticks = SETTINGS.move_ticks + self.router.take_ticks();
            self.spent[kind] += if stage == Stage::Design { ticks } else { 0 };
            ticks
        })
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
            if std::env::var("DUMP").is_ok() {
                eprintln!("CAPS {:?}", self.router.state.sizing.pool.capacities);
            } //DBG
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
    fn route(&mut self) {
        let router = &mut self.router;
        if let Some(transport) = self.waiting.pop() {
            if router.reroute(transport, Aim::Fit).or_else(|_| router.reroute(transport, Aim::Buy)).is_err() {
                self.waiting.insert(0, transport);
            }
        } else {
            match router.negotiate(Some(if self.incumbent.is_none() { SETTINGS.first_haste } else { 1.0 })) {
                Progress::Done => {
                    self.stage = Stage::Design;
                    return self.keep();
                }
                Progress::Hopeless => {
                    self.hopeless = true; //DBG
                    router.state.sizing.mend_all(&mut router.rng);
                    router.state.commit();
                    router.state.loads.fade_stalls(SETTINGS.after_guess);
                    return self.begin_routing();
                }
                Progress::Made | Progress::Stalled => {}
            }
        }
        router.state.commit();
    }

    fn try_move(&mut self, kind: usize, temperature: f64) {
        let Router { state, rng, delay_price, .. } = &mut self.router;
        let (pool, cutoff) =
            (&mut state.sizing.pool, state.hop_cost + state.sizing.cost + allowed_rise(temperature, rng));
        pool.age();
        *delay_price *= SETTINGS.delay_fall;
        pool.yield_to_design();
        let is_design = if kind == 0 { self.resize(cutoff) } else { self.reshuffle(cutoff) };
        if is_design && self.cost() <= cutoff {
            self.keep();
        } else {
            self.router.state.roll_back();
            self.router.state.loads.fade_stalls(SETTINGS.kept_history);
        }
    }

    /// A move over options, which is routed if it breaks no row.
    fn resize(&mut self, cutoff: f64) -> bool {
        let Router { state: State { sizing, hop_cost, .. }, rng, .. } = &mut self.router;
        if !sizing.propose(cutoff - *hop_cost, rng) {
            return false;
        }
        let changes = sizing.changes();
        let mix = |hash: u64, &(link, _): &(usize, usize)| {
            (hash ^ ((link as u64) << 24) ^ sizing.options[link] as u64)
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
                .rotate_left(29)
        };
        let refusals = &mut self.refusals[changes.iter().fold(1, mix) as usize % SETTINGS.remembered_moves];
        if changes.is_empty()
            || rng.f64() * (1.0 + f64::from(*refusals)).powi(2) > 1.0
            || (0..SETTINGS.tests_before_routing).any(|_| sizing.learn_at_random(rng))
        {
            return false;
        }
        let patience =
            (sizing.problem.transport_count() as f64 / 100.0).max(1.0).powf(SETTINGS.patience_power)
                * SETTINGS.least_patience
                * (SETTINGS.most_patience / SETTINGS.least_patience).powf(rng.f64());
        let (t0, s0) = (std::time::Instant::now(), self.router.stalls); //DBG
        let is_routed = self.router.adapt(&changes, patience as usize);
        let k = if is_routed {
            0
        } else if self.router.stalls - s0 >= patience as usize {
            2
        } else {
            1
        }; //DBG
        self.dbg[k].0 += 1;
        self.dbg[k].1 += t0.elapsed().as_secs_f64();
        self.dbg[k].2 += self.router.stalls - s0; //DBG
        *refusals = if is_routed { 0 } else { refusals.saturating_add(1) };
        is_routed
    }

    /// Takes a few transports that share a link off the network, and routes them again at marginal cost.
    fn reshuffle(&mut self, cutoff: f64) -> bool {
        let Router { state, rng, .. } = &mut self.router;
        let (count, first) = (state.carriages.len(), rng.usize(..state.carriages.len()));
        let shared = rng.choice(&state.carriage(first).routes.arcs).map(|&hop| link_of(hop));
        let shares = |&other: &usize| {
            state.carriage(other).routes.arcs.iter().any(|&hop| Some(link_of(hop)) == shared)
        };
        let others =
            (first + 1..count).chain(0..first).filter(shares).take(rng.usize(..SETTINGS.max_reshuffled));
        let mut moved: Vec<usize> = others.chain([first]).collect();
        rng.shuffle(&mut moved);
        let mut links = Vec::new();
        for &transport in &moved {
            let own = state.carriage(transport);
            links.extend(
                own.routes
                    .arcs
                    .iter()
                    .chain(own.detours.iter().flat_map(|detour| &detour.1))
                    .map(|&hop| link_of(hop)),
            );
            state.set_carriage(transport, None);
        }
        links.sort_unstable();
        links.dedup();
        links.into_iter().for_each(|link| state.fit(link));
        let router = &mut self.router;
        moved
            .into_iter()
            .all(|transport| router.reroute(transport, Aim::Buy).is_ok() && router.state.cost() <= cutoff)
            && router.settle(SETTINGS.reshuffle_patience)
    }

    /// Commits a design, and records it if it is the best.
    fn keep(&mut self) {
        let state = &mut self.router.state;
        state.loads.fade_stalls(SETTINGS.kept_history);
        if !state.sizing.journal.is_empty() || self.incumbent.is_none() {
            state.fit_all();
        }
        state.commit();
        if self.incumbent.as_ref().is_none_or(|best| state.cost() < best.0 * (1.0 - 1e-12)) {
            state.recount();
            self.incumbent = Some((state.cost(), state.routing()));
        }
    }
}
