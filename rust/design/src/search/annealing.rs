//! What all searches share: their interface, the loop over moves, and the Metropolis rule.

use std::time::Instant;

use fastrand::Rng;

use super::settings::SETTINGS;
use super::state::{Policy, State};
use crate::model::figures::typical;
use crate::model::problem::TICKS_PER_WORK;
use crate::{Problem, Routing};

/// What can be asked of any search.
pub trait Search {
    fn problem(&self) -> &Problem;

    fn routing(&self) -> Routing;

    /// The cheapest design so far, or the current routing if there was none.
    fn best(&self) -> Routing;

    /// Infinite without a design.
    fn best_cost(&self) -> f64;

    /// What the next narrower option saves on the mean link.
    fn saving_scale(&self) -> f64;
}

/// A family of moves on a state.
pub(super) trait Family {
    fn state(&self) -> &State<impl Policy>;
}

impl<F: Family> Search for F {
    fn problem(&self) -> &Problem {
        &self.state().problem
    }

    fn routing(&self) -> Routing {
        self.state().routing()
    }

    fn best(&self) -> Routing {
        self.state().incumbent.routing().unwrap_or_else(|| self.routing())
    }

    fn best_cost(&self) -> f64 {
        self.state().incumbent.cost
    }

    fn saving_scale(&self) -> f64 {
        let state = self.state();
        let saving =
            |&link: &usize| state.cost_of(link) - state.problem.option(link, state.below(link, 1)).cost;
        typical(state.open.links.members.iter().map(saving)).unwrap_or(state.problem.typical_cost)
    }
}

/// Calls `make_move`, which returns its ticks, until any of the three budgets is spent. Returns the work.
pub(super) fn make_moves(
    problem: &Problem,
    moves: u64,
    work: f64,
    seconds: f64,
    mut make_move: impl FnMut() -> u64,
) -> f64 {
    if moves == 0 || problem.transport_count() == 0 || problem.link_count() == 0 {
        // Without a move to make, a work limit must still come to an end.
        return if work.is_finite() { work } else { 0.0 };
    }
    let (started, mut ticks, mut next_poll) = (Instant::now(), 0, 0);
    for _ in 0..moves {
        let polls = ticks >= next_poll;
        if ticks as f64 >= work * TICKS_PER_WORK
            || (polls && (problem.stop.is_due() || started.elapsed().as_secs_f64() >= seconds))
        {
            break;
        }
        next_poll = if polls { ticks + SETTINGS.ticks_between_polls } else { next_poll };
        ticks += make_move();
    }
    ticks as f64 / TICKS_PER_WORK
}

/// The kind of move that has had the least work for its share.
pub(super) fn most_owed<const KINDS: usize>(spent: [u64; KINDS], shares: [f64; KINDS]) -> usize {
    (0..KINDS)
        .filter(|&kind| shares[kind] > 0.0)
        .min_by_key(|&kind| (spent[kind] as f64 / shares[kind]).to_bits())
        .unwrap_or(0)
}

/// The rise of the objective up to which the next move is kept.
pub(super) fn allowed_rise(temperature: f64, rng: &mut Rng) -> f64 {
    -temperature * (1.0 - rng.f64()).ln()
}
