//! Makes the final design easy to run, where that costs nothing: fast routes with few hops, and few detours.
//! Where hops are free, nothing else would.

use linkwright_paths::{Arc, Labeling, Protection};

use super::exits::Exits;
use super::settings::SETTINGS;
use super::state::{Detour, Policy, State};
use crate::model::network::link_of;
use crate::model::problem::TICKS_PER_WORK;
use crate::{Problem, Routing, Shared};

/// What a typical delay weighs in typical costs: enough to break a tie, and no more.
const DELAY_WEIGHT: f64 = 1e-7;
/// What a hop weighs in typical delays, likewise.
const HOP_WEIGHT: f64 = 1e-4;

struct NoPenalties;

impl Policy for NoPenalties {
    const KEEPS_OPEN_GRAPH: bool = false;
}

struct Polisher {
    state: State<NoPenalties>,
    /// A link that is neither used nor near is too dear to stand in for any.
    exits: Exits,
    labeling: Labeling,
}

impl Problem {
    /// Goes over the unprotected transports until none changes or `work` is spent, even if the run has stopped.
    pub fn polish(self: &Shared<Self>, design: &Routing, work: f64) -> Routing {
        let (mut state, mut exits) = (State::new(self.clone(), NoPenalties), Exits::new(self));
        state.load(design);
        let is_offered =
            |link: &usize| state.is_used(*link) || self.nearness.links.binary_search(link).is_ok();
        (0..self.link_count()).filter(is_offered).for_each(|link| exits.add(self, link));
        let (mut polisher, mut unchanged) =
            (Polisher { state, exits, labeling: Labeling::new(self.downtimes.clone()) }, 0);
        for (index, transport) in self.network.transports.iter().enumerate().cycle() {
            let ticks = SETTINGS.weighing_ticks * polisher.labeling.work;
            if unchanged >= self.transport_count() || ticks as f64 > work * TICKS_PER_WORK {
                break;
            }
            let has_changed = transport.protection == Protection::None
                && (polisher.improve(index, true)
                    || (self.has_restoration() && polisher.improve(index, false)));
            unchanged = if has_changed { 0 } else { unchanged + 1 };
        }
        polisher.state.routing()
    }

    /// A weight for a hop with this delay that decides only between paths of the same cost.
    fn tie_break(&self, delay: f64) -> f64 {
        DELAY_WEIGHT * self.typical_cost * (delay / self.typical_delay + HOP_WEIGHT)
    }

    fn length(&self, hops: &[u32]) -> f64 {
        hops.iter().map(|&hop| self.tie_break(self.network.hop_delay(hop))).sum()
    }

    /// The number of different detours, and their length.
    fn bulk(&self, detours: &[Detour]) -> (usize, f64) {
        let mut distinct: Vec<&[u32]> = detours.iter().map(|detour| &detour.hops[..]).collect();
        distinct.sort_unstable();
        distinct.dedup();
        (distinct.len(), distinct.into_iter().map(|hops| self.length(hops)).sum())
    }
}

impl Polisher {
    /// Seeks better detours, and first a better route if it `moves_route`. Returns whether it has kept any.
    fn improve(&mut self, transport: usize, moves_route: bool) -> bool {
        let (checkpoint, cost) = (self.state.checkpoint(), self.state.totals.cost);
        let is_better = self.replace_paths(transport, moves_route).is_some_and(|is_simpler| {
            let state = &mut self.state;
            state.fit_touched();
            let mut channels = state.touched.iter().flat_map(|before| state.problem.channels_of(before.link));
            state.totals.cost <= cost * if is_simpler { 1.0 + 1e-14 } else { 1.0 - 1e-9 }
                && state.ports.lacking.members.is_empty()
                && state.is_available(transport)
                && channels.all(|channel| {
                    state.needed(channel, 0.0, &[]) <= state.channels[channel].capacity.max(0.0)
                })
        });
        if is_better {
            self.state.commit()
        } else {
            self.state.roll_back(checkpoint)
        }
        is_better
    }

    /// Returns whether the new route is shorter, or else the new detours fewer or shorter.
    fn replace_paths(&mut self, transport: usize, moves_route: bool) -> Option<bool> {
        let (problem, before) = (self.state.problem.clone(), self.state.paths[transport].clone());
        let mut route = before.routes.arcs.clone();
        self.state.remove(transport);
        if moves_route {
            // The room of its detours is not given up, since they are sought on the options as they are.
            if before.detours.is_empty() {
                self.state.fit_touched();
            }
            route = self.better_route(transport, &route)?;
        }
        self.state.set_paths(transport, [&route, &[]], Vec::new());
        route.iter().for_each(|&hop| self.state.widen(link_of(hop)));
        let detours = self.joined_detours(transport, &problem.exposures(transport, &route))?;
        let (count, length) = problem.bulk(&detours);
        self.state.set_paths(transport, [&route, &[]], detours);
        Some(if moves_route {
            problem.length(&route) * (1.0 + 1e-9) < problem.length(&before.routes.arcs)
        } else {
            (count, length * (1.0 + 1e-9)) < problem.bulk(&before.detours)
        })
    }

    /// One that is no slower than `current`, and cheaper or else shorter.
    fn better_route(&mut self, transport: usize, current: &[u32]) -> Option<Vec<u32>> {
        let (state, problem) = (&self.state, &*self.state.problem);
        let weight = |arc: &Arc| {
            let (channel, size) = (problem.channel_of(arc.id), problem.size(transport));
            let widening =
                state.widening(arc.link as usize, &state.channels[channel], state.needed(channel, size, &[]));
            let added = if widening.excess > 0.0 { f64::INFINITY } else { widening.cost };
            added + problem.hop_cost(arc.id, size) + problem.tie_break(arc.delay)
        };
        let cutoff =
            current.iter().map(|&hop| weight(&problem.network.arc(hop))).sum::<f64>() * (1.0 - 1e-14);
        let rules = problem.route_rules(transport).within(problem.measure(transport, current).1);
        let is_found =
            rules.search(&mut self.labeling, cutoff, |node| self.exits.of(rules.secure, node), weight);
        (is_found && self.labeling.route != current).then(|| self.labeling.route.clone())
    }

    /// Gives as many of the failures as it can one detour, and so on with the others.
    fn joined_detours(&mut self, transport: usize, failures: &[usize]) -> Option<Vec<Detour>> {
        let mut detours: Vec<_> =
            failures.iter().map(|&failure| Detour { failure, hops: Vec::new() }).collect();
        let mut left = failures.to_vec();
        while !left.is_empty() {
            let mut served = left.clone();
            if !self.seek_detour(transport, &served) {
                served.clear();
                for &failure in &left {
                    served.push(failure);
                    if !self.seek_detour(transport, &served) {
                        served.pop();
                    }
                }
            }
            served.first()?;
            left.retain(|failure| !served.contains(failure));
            let served_detours = detours.iter_mut().filter(|detour| served.contains(&detour.failure));
            served_detours.for_each(|detour| detour.hops.clone_from(&self.labeling.route));
        }
        Some(detours)
    }

    /// The fastest that has room in all these failures. A search that fails leaves the last one in `labeling`.
    fn seek_detour(&mut self, transport: usize, failures: &[usize]) -> bool {
        let (state, problem) = (&self.state, &*self.state.problem);
        let weight = |arc: &Arc| {
            let channel = problem.channel_of(arc.id);
            let fits =
                state.needed(channel, problem.size(transport), failures) <= state.channels[channel].capacity;
            if fits { problem.tie_break(arc.delay) } else { f64::INFINITY }
        };
        let rules = problem.detour_rules(transport, failures);
        rules.search(&mut self.labeling, f64::INFINITY, |node| self.exits.of(rules.secure, node), weight)
    }
}
