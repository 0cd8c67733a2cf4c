//! The penalty on overload on each link. It rises where overload stays, and falls while there is none.
//!
//! The search thus keeps crossing into overloaded routings and back, which finds designs that no path of valid
//! moves leads to.

use fastrand::Rng;

use super::settings::SETTINGS;
use super::state::State;
use crate::Problem;

pub(super) struct Penalties {
    /// May be out of date.
    overloaded: Vec<usize>,
    /// The links that cannot hold all traffic at once.
    limited: Vec<usize>,
}

fn cost_per_size(state: &State) -> f64 {
    state.problem.typical_cost / state.problem.typical_size
}

impl Penalties {
    pub fn new(problem: &Problem) -> Self {
        let limited =
            (0..problem.link_count()).filter(|&link| problem.capacity(link) < problem.total_size).collect();
        Self { overloaded: Vec::new(), limited }
    }

    /// The moves between two calls of `adapt`.
    pub fn period(&self) -> u64 {
        SETTINGS.penalty_period + self.limited.len() as u64 / SETTINGS.links_per_penalty_move
    }

    pub fn reset(&mut self, state: &mut State, blind: bool) {
        let penalty =
            cost_per_size(state) * if blind { SETTINGS.blind_penalty } else { SETTINGS.guided_penalty };
        state.marginals.iter_mut().for_each(|marginal| marginal.penalty = marginal.capacity_price + penalty);
        state.recount();
    }

    /// One of the overloaded links. Only when it is `urgent` does a miss lead to a look at all links.
    pub fn pick_overloaded(&mut self, state: &State, rng: &mut Rng, urgent: bool) -> Option<usize> {
        while !self.overloaded.is_empty() {
            let place = rng.usize(..self.overloaded.len());
            if state.overload(self.overloaded[place]) > 0.0 {
                return Some(self.overloaded[place]);
            }
            self.overloaded.swap_remove(place);
        }
        if urgent {
            self.list_overloaded(state);
        }
        self.overloaded.first().copied()
    }

    pub fn list_overloaded(&mut self, state: &State) {
        self.overloaded.clear();
        if state.totals.overloaded > 0 {
            self.overloaded.extend(state.used.members.iter().filter(|&&link| state.overload(link) > 0.0));
        }
    }

    pub fn adapt(&mut self, state: &mut State, least_weight: f64, urgent: bool) {
        let per_size = cost_per_size(state);
        self.list_overloaded(state);
        if self.overloaded.is_empty() {
            for &link in &self.limited {
                let marginal = &mut state.marginals[link];
                marginal.penalty = (marginal.penalty * SETTINGS.penalty_fall)
                    .max(marginal.capacity_price + least_weight * per_size);
            }
        }
        let rise = if urgent { SETTINGS.penalty_rise_without_design } else { SETTINGS.penalty_rise };
        self.overloaded.iter().for_each(|&link| state.scale_penalty(link, rise));
        // Capping them would make the links of a tight cut all alike, and overload could no longer move on.
        let most = SETTINGS.penalty_range * per_size;
        if self.overloaded.iter().any(|&link| state.marginals[link].penalty > most) {
            for &link in &self.limited {
                let factor = (per_size / state.marginals[link].penalty).clamp(SETTINGS.penalty_cut, 1.0);
                state.scale_penalty(link, factor);
            }
        }
        state.delay_penalty.adapt(state.totals.delay, urgent);
    }
}
