//! Makes a design easy to configure, where that costs nothing: fast routes, and one fast detour for all failures.

use linkwright_paths::Protection;

use super::router::{Aim, Router};
use super::state::{Carriage, State};
use crate::model::problem::TICKS_PER_WORK;
use crate::{Problem, Routing, Shared};

impl Problem {
    /// Goes on until nothing changes or `work` is spent, even if the run has stopped.
    pub fn tidy(self: &Shared<Self>, design: &Routing, work: f64) -> Routing {
        let mut router = Router::new(State::new(self.clone()), 0);
        router.state.load(design);
        if router.state.carriages.iter().any(Option::is_none)
            || router.state.find_overload(&mut router.rng).is_some()
        {
            return design.clone();
        }
        let (mut ticks, mut unchanged) = (0, 0);
        for transport in (0..self.transport_count()).cycle() {
            if unchanged >= self.transport_count() || ticks as f64 > work * TICKS_PER_WORK {
                break;
            }
            let is_single = self.network.transports[transport].protection == Protection::None;
            let has_changed = is_single && (router.hasten_route(transport) | router.join_detours(transport));
            (ticks, unchanged) = (ticks + router.take_ticks(), if has_changed { 0 } else { unchanged + 1 });
        }
        router.state.routing()
    }
}

impl Router {
    /// The delay of some hops, and a little for each.
    fn length(&self, hops: &[u32]) -> f64 {
        let problem = &self.state.problem;
        hops.iter().map(|&hop| problem.tie_break(problem.network.hop_delay(hop))).sum()
    }

    fn hasten_route(&mut self, transport: usize) -> bool {
        let figures = |router: &Self| {
            let route = &router.state.carriage(transport).routes.arcs;
            (router.state.problem.measure(transport, route), router.length(route))
        };
        let ((cost, delay), length) = figures(self);
        let is_better = self.reroute(transport, Aim::Speed).is_ok_and(|overloads| {
            let ((new_cost, new_delay), new_length) = figures(self);
            !overloads && new_cost <= cost && new_delay <= delay && new_length < length * (1.0 - 1e-9)
        });
        if is_better {
            self.state.commit()
        } else {
            self.state.roll_back()
        }
        is_better
    }

    /// Gives as many of its failures as it can one detour, and so on with the others.
    fn join_detours(&mut self, transport: usize) -> bool {
        let before = self.state.carriage(transport).clone();
        self.state.set_carriage(transport, None);
        let mut detours: Vec<_> = before.detours.iter().map(|own| (own.0, Vec::new())).collect();
        let mut left: Vec<usize> = before.detours.iter().map(|own| own.0).collect();
        while !left.is_empty() {
            let (mut served, mut hops) = (Vec::new(), Vec::new());
            if self.search(transport, &left, &left, Aim::Speed) {
                (served, hops) = (left.clone(), self.labeling.route.clone());
            }
            for &failure in if served.is_empty() { &left[..] } else { &[] } {
                served.push(failure);
                if self.search(transport, &served, &served, Aim::Speed) {
                    hops.clone_from(&self.labeling.route);
                } else {
                    served.pop();
                }
            }
            if served.is_empty() {
                break;
            }
            left.retain(|failure| !served.contains(failure));
            detours.iter_mut().filter(|own| served.contains(&own.0)).for_each(|own| own.1.clone_from(&hops));
        }
        let [(count, length), (old_count, old_length)] = [&detours, &before.detours].map(|detours| {
            let mut distinct: Vec<&[u32]> = detours.iter().map(|own| &own.1[..]).collect();
            distinct.sort_unstable();
            distinct.dedup();
            (distinct.len(), distinct.into_iter().map(|hops| self.length(hops)).sum::<f64>())
        });
        let is_better = left.is_empty() && (count, length) < (old_count, old_length * (1.0 - 1e-9));
        self.state.set_carriage(
            transport,
            Some(Carriage { detours: if is_better { detours } else { before.detours }, ..before }),
        );
        self.state.suspects.clear();
        self.state.commit();
        is_better
    }
}
