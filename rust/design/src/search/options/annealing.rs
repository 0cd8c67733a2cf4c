//! The annealing loop over the moves.

use super::mover::Mover;
use super::moves::Relief;
use super::settings::SETTINGS;
use crate::search::annealing::{Family, allowed_rise, make_moves, most_owed};
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::{Policy, State};
use crate::{Problem, Routing, Shared};

pub struct OptionSearch {
    mover: Mover,
    /// The ticks that each kind of move has had.
    spent: [u64; 6],
    moves: u64,
}

impl Family for OptionSearch {
    fn state(&self) -> &State<impl Policy> {
        &self.mover.state
    }
}

impl OptionSearch {
    pub fn new(problem: Shared<Problem>, seed: u64) -> Self {
        Self { mover: Mover::new(problem, seed), spent: [0; 6], moves: 0 }
    }

    /// Starts again from a routing whose routes are all valid, and forgets the incumbent.
    pub fn load(&mut self, routing: &Routing) {
        let state = &mut self.mover.state;
        state.load(routing);
        (state.incumbent.cost, self.mover.core.ticks_left) = (f64::INFINITY, 0);
        state.keep();
    }

    /// Whether some load is beyond its link's widest option.
    pub fn is_stuck(&self) -> bool {
        self.mover.state.is_stuck()
    }

    /// Makes moves at one temperature until either budget is spent, and returns the work, which it has not
    /// counted. No penalty weight falls below `least_weight`.
    pub fn anneal(&mut self, temperature: f64, least_weight: f64, work: f64, seconds: f64) -> f64 {
        let problem = self.mover.state.problem.clone();
        let period = 1 + (SETTINGS.penalty_period * problem.nearness.links.len() as f64) as u64;
        make_moves(&problem, u64::MAX, work, seconds, || {
            let Mover { state, core, rng, .. } = &mut self.mover;
            self.moves += 1;
            if self.moves.is_multiple_of(period) {
                state.adapt_penalties(&core.links, least_weight);
            }
            core.renew(state, rng);
            let ticks = self.try_move(temperature);
            self.mover.core.spend(ticks);
            ticks
        })
    }

    /// Returns its ticks.
    fn try_move(&mut self, temperature: f64) -> u64 {
        let mover = &mut self.mover;
        let checkpoint = mover.state.checkpoint();
        let cutoff = mover.state.objective() + allowed_rise(temperature, &mut mover.rng);
        let upkeep = SETTINGS.upkeep_share;
        let rehome = if mover.state.problem.has_ports { SETTINGS.rehome_share } else { 0.0 };
        let kind = most_owed(
            self.spent,
            [SETTINGS.bypass_share, SETTINGS.rebuild_share, upkeep, upkeep, SETTINGS.spare_share, rehome],
        );
        let is_complete = match (kind, mover.rng.choice(&mover.state.overloaded.members)) {
            (0, _) => mover.narrow_any(Relief::Bypass, cutoff),
            (1, _) => mover.rebuild_any(cutoff),
            (2, _) => mover.shorten_routes(cutoff),
            (3, Some(&channel)) => mover.mend(mover.state.problem.link_of_channel(channel), cutoff),
            (5, _) => mover.rehome_any(cutoff),
            _ => mover.narrow_any(Relief::Spare, cutoff),
        };
        if is_complete && mover.state.objective() <= cutoff {
            mover.state.keep();
        } else {
            mover.state.roll_back(checkpoint);
        }
        let ticks = SHARED.move_ticks + mover.take_ticks();
        self.spent[kind] += ticks;
        ticks
    }
}
