//! The annealing loop, and the penalty weights that it adapts.

use super::mover::Mover;
use super::moves::Relief;
use super::settings::SETTINGS;
use super::state::State;
use crate::model::figures::typical;
use crate::search::annealing::{allowed_rise, make_moves, most_owed};
use crate::{Problem, Routing, Shared};

pub struct OptionSearch {
    mover: Mover,
    incumbent: Option<(f64, Routing)>,
    /// May be out of date.
    overloaded: Vec<usize>,
    /// The work that each kind of move has had.
    spent: [u64; 5],
    since_review: u64,
    /// The work until the core is drawn anew.
    core_ticks_left: i64,
}

impl OptionSearch {
    pub fn new(problem: Shared<Problem>, seed: u64) -> Self {
        problem.tighten_delay_limits();
        Self {
            mover: Mover::new(State::new(problem), seed),
            incumbent: None,
            overloaded: Vec::new(),
            spent: [0; 5],
            since_review: 0,
            core_ticks_left: 0,
        }
    }

    pub fn problem(&self) -> &Problem {
        &self.mover.state.problem
    }

    /// Starts again from a routing whose routes are all valid, and forgets the incumbent.
    pub fn load(&mut self, routing: &Routing) {
        self.mover.state.load(routing);
        (self.incumbent, self.core_ticks_left) = (None, 0);
        self.keep_if_best();
    }

    pub fn best(&self) -> Option<&(f64, Routing)> {
        self.incumbent.as_ref()
    }

    pub fn is_stuck(&self) -> bool {
        self.mover.state.is_stuck()
    }

    pub fn routing(&self) -> Routing {
        self.mover.state.routing()
    }

    /// What the next narrower option saves on the mean link.
    pub fn saving_scale(&self) -> f64 {
        let (state, problem) = (&self.mover.state, self.problem());
        let saving = |link: usize| {
            problem.option(link, state.options[link]).cost - problem.option(link, state.below(link, 1)).cost
        };
        typical(state.open.links.members.iter().copied().map(saving)).unwrap_or(problem.typical_cost)
    }

    /// Makes moves at one temperature until either budget is spent, and returns the work, which it has not
    /// counted. No penalty weight falls below `least_weight`.
    pub fn anneal(&mut self, temperature: f64, least_weight: f64, work: f64, seconds: f64) -> f64 {
        let problem = self.mover.state.problem.clone();
        make_moves(&problem, u64::MAX, work, seconds, || {
            self.since_review += 1;
            if self.since_review as f64 > SETTINGS.review_period * problem.nearness.links.len() as f64 {
                self.since_review = 0;
                self.review(least_weight);
            }
            let mut ticks = 0;
            if self.core_ticks_left <= 0 {
                ticks = self.mover.core.redraw(&self.mover.state, &mut self.mover.rng);
                self.core_ticks_left = (SETTINGS.core_life * ticks) as i64;
            }
            let move_ticks = self.try_move(temperature);
            self.core_ticks_left -= move_ticks as i64;
            SETTINGS.tick_factor * (ticks + move_ticks)
        })
    }

    fn try_move(&mut self, temperature: f64) -> u64 {
        let mover = &mut self.mover;
        let cutoff = allowed_rise(temperature, &mut mover.rng);
        self.overloaded.retain(|&link| mover.state.overload(link) > 0.0);
        let shares = [
            SETTINGS.detour_share,
            SETTINGS.rebuild_share,
            SETTINGS.tidy_share,
            SETTINGS.mend_share,
            SETTINGS.spare_share,
        ];
        let kind = most_owed(self.spent, shares);
        let complete = match (kind, mover.rng.choice(&self.overloaded)) {
            (0, _) => mover.narrow_any(Relief::Detour, cutoff),
            (1, _) => mover.rebuild_any(cutoff),
            (2, _) => mover.tidy(cutoff),
            (3, Some(&link)) => mover.mend(link, cutoff),
            _ => mover.narrow_any(Relief::Spare, cutoff),
        };
        let state = &mut mover.state;
        let rise = state.rise();
        let mut may_be_best = false;
        if complete && rise <= cutoff {
            let had_overload = !self.overloaded.is_empty();
            self.overloaded.extend(
                state.touched.iter().filter(|before| before.overload == 0.0).map(|before| before.link),
            );
            self.overloaded.retain(|&link| state.overload(link) > 0.0);
            may_be_best = self.overloaded.is_empty() && (rise < 0.0 || had_overload);
        } else {
            state.roll_back(0);
        }
        state.commit();
        if may_be_best {
            self.keep_if_best();
        }
        let ticks = SETTINGS.move_ticks + self.mover.take_ticks();
        self.spent[kind] += ticks;
        ticks
    }

    /// Raises the penalty weight where overload stays, and lets it fall elsewhere.
    fn review(&mut self, least: f64) {
        self.keep_if_best();
        let state = &mut self.mover.state;
        let factor = if state.is_stuck() {
            1.0 + SETTINGS.pressure_rise * least * least
        } else {
            SETTINGS.pressure_fall
        };
        let pressure = (state.pressure * factor).clamp(1.0, SETTINGS.max_weight);
        let has_changed = std::mem::replace(&mut state.pressure, pressure) != pressure;
        for &link in &self.mover.core.links {
            let factor = if state.overload(link) > 0.0 { SETTINGS.weight_rise } else { SETTINGS.weight_fall };
            let weight = (state.penalty_weights[link] * factor).clamp(least, SETTINGS.max_weight.max(least));
            if has_changed || weight != state.penalty_weights[link] {
                state.penalty_weights[link] = weight;
                state.update_channels(link);
                if state.overload(link) > 0.0 {
                    state.fit(link);
                }
            }
        }
        state.delay_penalty.adapt(state.delay, false);
        state.commit();
        self.overloaded.clear();
        self.overloaded.extend(state.open.links.members.iter().filter(|&&link| state.overload(link) > 0.0));
    }

    fn keep_if_best(&mut self) {
        let state = &self.mover.state;
        let least = self.incumbent.as_ref().map_or(f64::INFINITY, |best| best.0);
        if state.true_cost() < least * (1.0 - 1e-12) {
            let routing = state.routing();
            // The state's own sums carry the rounding errors of many moves.
            let (cost, violation) = state.problem.evaluate(&routing);
            if violation == 0.0 && cost < least {
                self.incumbent = Some((cost, routing));
            }
        }
    }
}
