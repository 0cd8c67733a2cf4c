//! The moves of a design: over options, which must then be routed, and over routes.

use super::mover::{Aim, Mover};
use super::pacing::Kind;
use super::settings::SETTINGS;
use super::stages::RestorationSearch;
use crate::search::annealing::allowed_rise;
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::Touched;

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Routed,
    /// It broke a row, or cost too much.
    Dropped,
    /// It met all rows, but could not be routed.
    Unroutable,
}

impl RestorationSearch {
    /// Returns its ticks.
    pub(super) fn try_move(&mut self, temperature: f64) -> u64 {
        let Mover { state, rng, core, .. } = &mut self.mover;
        core.renew(state, rng);
        let (checkpoint, before, kind) = (state.checkpoint(), state.totals.cost, self.pacing.next_kind());
        let (pool, cutoff) = (&mut state.policy.pool, before + allowed_rise(temperature, rng));
        state.delay_penalty.adapt(state.totals.delay, false);
        pool.age();
        if let Some(margin) = self.pacing.review() {
            pool.set_margin(margin);
        }
        pool.yield_to_design();
        let outcome = if kind == Kind::Resize { self.resize(cutoff) } else { self.reshuffle(cutoff) };
        let Mover { state, suspects, .. } = &mut self.mover;
        if outcome == Outcome::Routed && state.totals.cost <= cutoff {
            if !state.option_journal.is_empty() {
                state.fit_open_links();
            }
            state.keep();
        } else {
            state.roll_back(checkpoint);
            suspects.0.clear();
        }
        state.failure_loads.fade_histories(SETTINGS.kept_history);
        let ticks = SHARED.move_ticks + self.mover.take_ticks();
        self.mover.core.spend(ticks);
        self.pacing.count(kind, ticks, before - self.cost(), outcome == Outcome::Unroutable);
        ticks
    }

    /// A move of the master problem. One that has failed before is tried less often, but harder if it would beat
    /// the incumbent.
    fn resize(&mut self, cutoff: f64) -> Outcome {
        let Mover { state, rng, .. } = &mut self.mover;
        if !state.propose(cutoff, rng) || state.resized().next().is_none() {
            return Outcome::Dropped;
        }
        let hash = |&Touched { link, .. }: &Touched| {
            fastrand::Rng::with_seed((link as u64) << 24 ^ state.options[link] as u64).u16(..)
        };
        let failures =
            &mut self.failed_attempts[usize::from(state.resized().map(hash).fold(0, |all, one| all ^ one))];
        let attempt = 1.0 + f64::from(*failures);
        if rng.f64() * attempt.powi(2) > 1.0
            || (0..SETTINGS.rounds_before_routing).any(|_| state.separate_at_random(rng))
        {
            return Outcome::Dropped;
        }
        let insistence =
            if state.totals.cost < state.incumbent.cost { attempt.powf(SETTINGS.insistence) } else { 1.0 };
        let patience =
            SETTINGS.patience * state.paths.len().max(100) as f64 * 10f64.powf(rng.f64()) * insistence;
        let is_routed = self.mover.relieve_narrowed(patience as usize);
        *failures = if is_routed { 0 } else { failures.saturating_add(1) };
        if is_routed { Outcome::Routed } else { Outcome::Unroutable }
    }

    /// Takes a few transports that share links off the network, and routes them again at marginal cost.
    fn reshuffle(&mut self, cutoff: f64) -> Outcome {
        let (mover, mut group) = (&mut self.mover, Vec::new());
        mover.state.draw_group(mover.rng.usize(..mover.state.paths.len()), 1, &mut group, &mut mover.rng);
        mover.rng.shuffle(&mut group);
        group.iter().for_each(|&transport| mover.state.remove(transport));
        mover.state.fit_touched();
        let is_cheap = |&transport: &usize| {
            mover.reroute(transport, Aim::Buy).is_ok() && mover.state.totals.cost <= cutoff
        };
        if group.iter().all(is_cheap) && mover.settle(SETTINGS.reshuffle_patience) {
            Outcome::Routed
        } else {
            Outcome::Dropped
        }
    }
}
