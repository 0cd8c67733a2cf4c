//! The moves of a design: over options, which must then be routed, and over routes.

use super::ledger::Kind;
use super::router::{Aim, Router};
use super::settings::SETTINGS;
use super::stages::RestorationSearch;
use super::state::State;
use crate::model::network::link_of;
use crate::search::annealing::allowed_rise;

impl RestorationSearch {
    /// Returns its ticks.
    pub(super) fn try_move(&mut self, temperature: f64) -> u64 {
        let Router { state, rng, delay_price, .. } = &mut self.router;
        let (before, kind) = (state.cost(), self.ledger.next_kind());
        let (pool, cutoff) = (&mut state.sizing.pool, before + allowed_rise(temperature, rng));
        pool.age();
        *delay_price *= SETTINGS.delay_fall;
        if self.ledger.is_due() {
            pool.set_margin(self.ledger.settle());
        }
        pool.yield_to_design();
        let outcome =
            if kind == Kind::Resize { self.resize(cutoff) } else { self.reshuffle(cutoff).then_some(true) };
        if outcome == Some(true) && self.cost() <= cutoff {
            self.keep();
        } else {
            self.router.state.roll_back();
            self.router.state.loads.fade_stalls(SETTINGS.kept_history);
        }
        let ticks = SETTINGS.move_ticks + self.router.take_ticks();
        self.ledger.book(kind, ticks, before - self.cost(), outcome == Some(false));
        ticks
    }

    /// A move over options. If it breaks no row, returns whether it could be routed.
    fn resize(&mut self, cutoff: f64) -> Option<bool> {
        let Router { state: State { sizing, hop_cost, .. }, rng, .. } = &mut self.router;
        sizing.propose(cutoff - *hop_cost, rng).then_some(())?;
        let changes = sizing.changes();
        let mix = |hash: u64, &(link, _): &(usize, usize)| {
            (hash ^ ((link as u64) << 24) ^ sizing.options[link] as u64)
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
                .rotate_left(29)
        };
        let refusals = &mut self.refusals[changes.iter().fold(1, mix) as usize % SETTINGS.remembered_moves];
        let attempt = 1.0 + f64::from(*refusals);
        if changes.is_empty()
            || rng.f64() * attempt.powi(2) > 1.0
            || (0..SETTINGS.tests_before_routing).any(|_| sizing.learn_at_random(rng))
        {
            return None;
        }
        // A move that would beat the incumbent is tried harder each time.
        let is_record = self.incumbent.as_ref().is_some_and(|best| sizing.cost + *hop_cost < best.0);
        let patience = SETTINGS.least_patience
            * (SETTINGS.most_patience / SETTINGS.least_patience).powf(rng.f64())
            * (sizing.problem.transport_count() as f64 / SETTINGS.usual_transports).max(1.0)
            * if is_record { attempt.powf(SETTINGS.insistence) } else { 1.0 };
        let is_routed = self.router.adapt(&changes, patience as usize);
        *refusals = if is_routed { 0 } else { refusals.saturating_add(1) };
        Some(is_routed)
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
    pub(super) fn keep(&mut self) {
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
