//! The routes and detours of one transport, at the loads that all others cause.

use fastrand::Rng;
use linkwright_paths::{Arc, Direction, Effort, Labeling, Protection, Routes, Task};

use super::loads::Spot;
use super::settings::SETTINGS;
use super::state::{Carriage, State};
use crate::model::network::link_of;
use crate::model::workspace::Workspace;
use crate::search::annealing::scatter;

/// What a search is after.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// The least overload on the open links.
    Fit,
    /// The cheapest widening of any links.
    Buy,
    /// The least delay where there is room.
    Speed,
}

/// A transport without a route, or without a detour for a failure.
pub(super) struct Blocked {
    pub transport: usize,
    pub failure: Option<usize>,
}

pub(super) struct Router {
    pub state: State,
    pub rng: Rng,
    pub delay_price: f64,
    pub labeling: Labeling,
    pub workspace: Workspace,
    /// The failures that the next usual route is taken to be cut by, and the slots of the others.
    cutting: Vec<usize>,
    counted: Vec<f32>,
}

/// Weighs the arcs of one search.
struct Scales<'a> {
    state: &'a State,
    aim: Aim,
    transport: usize,
    /// Those that a detour serves. A usual route has none.
    served: &'a [usize],
    avoided: &'a [usize],
    /// The failures in which a usual route is taken to stay, by their slots.
    counted: &'a [f32],
    delay_price: f64,
    salt: u32,
}

impl Scales<'_> {
    #[inline]
    fn weigh(&self, arc: &Arc) -> f64 {
        let (state, problem, link) = (self.state, &*self.state.problem, arc.link as usize);
        let (size, is_usual) = (problem.size(self.transport), self.served.is_empty());
        let filled = if is_usual { size } else { size * problem.failure_share };
        let capacity =
            if self.aim == Aim::Buy { problem.capacity(link) } else { state.sizing.capacity(link) };
        if filled > capacity || self.avoided.iter().any(|&failure| problem.takes_down(failure, link)) {
            return f64::INFINITY;
        }
        let (overload, history) = self.overload(arc.id);
        let hop_cost = if is_usual { problem.hop_cost(arc.id, size) } else { 0.0 };
        if self.aim == Aim::Speed {
            return if overload > 0.0 { f64::INFINITY } else { hop_cost + problem.tie_break(arc.delay) };
        }
        let noise = 1.0 + SETTINGS.route_noise * scatter(arc.link, self.salt);
        let room =
            SETTINGS.room_weight * filled / state.sizing.capacity(link).max(filled).max(f64::MIN_POSITIVE);
        let history = SETTINGS.history_weight * history * size / problem.typical_size;
        let plain = hop_cost
            + if is_usual { self.delay_price * arc.delay } else { 0.0 }
            + problem.typical_cost * noise * (SETTINGS.hop_weight + room + history);
        let penalty = problem.typical_cost * SETTINGS.overload_weight * overload;
        if overload == 0.0 || self.aim == Aim::Fit {
            return plain + penalty;
        }
        let needed = self.needed(problem.channel_of(arc.id));
        let bought = problem.options(link).holding(needed);
        let excess = if needed > bought.capacity { SETTINGS.last_resort * penalty } else { 0.0 };
        plain + noise * (bought.cost - state.sizing.cost_of(link)).max(0.0) + excess
    }

    /// The weighted overload that the transport would add to a hop, and the history there.
    #[inline]
    fn overload(&self, hop: u32) -> (f64, f64) {
        let (state, size) = (self.state, self.state.sizes[self.transport]);
        let (channel, none) = (state.problem.channel_of(hop), state.loads.no_failure);
        let add = |(sum, all_history): (f64, f64), failure: usize, room: i64| {
            let (load, history) = state.loads.at(failure, channel);
            let (excess, history) = (load + size - room, f64::from(history));
            if excess <= 0 {
                return (sum, all_history + history);
            }
            let added = excess.min(size) as f64 / (state.loads.scale * state.problem.typical_size);
            (sum + (1.0 + history) * (added + SETTINGS.base_overload), all_history + history)
        };
        let room = state.room(link_of(hop), 0);
        if !self.served.is_empty() {
            return self.served.iter().fold((0.0, 0.0), |sum, &failure| add(sum, failure, room));
        }
        let usual = add((0.0, 0.0), none, state.room(link_of(hop), none));
        if state.loads.worst(channel, room - size) <= room - size {
            return usual;
        }
        let (overload, history) =
            state.loads.strain(channel, [size, room], SETTINGS.base_overload as f32, self.counted);
        (usual.0 + f64::from(overload), usual.1 + f64::from(history))
    }

    /// The capacity that a channel would need with the transport on it.
    fn needed(&self, channel: usize) -> f64 {
        let (state, size) = (self.state, self.state.sizes[self.transport]);
        let worst = self.served.iter().map(|&failure| state.loads.at(failure, channel).0 + size).max();
        worst.map_or_else(
            || state.needed(channel, size),
            |load| load as f64 * state.problem.failure_share / state.loads.scale,
        )
    }
}

impl Router {
    pub fn new(state: State, seed: u64) -> Self {
        let workspace = Workspace::new(&state.problem);
        Self {
            state,
            rng: Rng::with_seed(seed),
            delay_price: 0.0,
            labeling: Labeling::default(),
            workspace,
            cutting: Vec::new(),
            counted: Vec::new(),
        }
    }

    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.state.ticks)
            + std::mem::take(&mut self.state.sizing.pool.ticks)
            + SETTINGS.search_ticks * std::mem::take(&mut self.labeling.work)
            + self.workspace.take_ticks()
    }

    /// Gives a transport new routes and detours, and returns whether they overload anything. One that is blocked
    /// is left without.
    pub fn reroute(&mut self, transport: usize, aim: Aim) -> Result<bool, Blocked> {
        self.state.set_carriage(transport, None);
        let (problem, mut avoided) = (self.state.problem.clone(), Vec::new());
        let former = self.state.last_lifted().filter(|own| aim == Aim::Fit && !own.detours.is_empty());
        let guessed = former
            .filter(|own| own.routes.both()[1].is_empty() && self.rng.f64() < SETTINGS.same_failures)
            .map(|own| &own.routes.arcs[..]);
        problem.list_cutting(guessed.unwrap_or_default(), &mut self.cutting);
        self.state.loads.count_all_but(&self.cutting, &mut self.counted);
        let may_avoid = problem.detour_query(transport).max_delay < problem.query(transport).max_delay;
        let carriage = loop {
            let routes = self
                .find_routes(transport, &avoided, aim)
                .ok_or(Blocked { transport, failure: avoided.last().copied() })?;
            match self.find_detours(transport, &routes.arcs, aim) {
                Ok(detours) => break Carriage { routes, detours },
                Err(failure) if may_avoid && avoided.len() < SETTINGS.route_tries => avoided.push(failure),
                Err(failure) => return Err(Blocked { transport, failure: Some(failure) }),
            }
        };
        let hops = carriage.routes.arcs.iter().chain(carriage.detours.iter().flat_map(|detour| &detour.1));
        let bought: Vec<u32> = hops.filter(|_| aim == Aim::Buy).copied().collect();
        let overloads = self.state.set_carriage(transport, Some(carriage));
        self.widen(&bought);
        Ok(overloads)
    }

    /// Whether a transport would take the same route again. That is known without lifting its detours.
    pub fn would_stay(&mut self, transport: usize) -> bool {
        let (problem, size) = (self.state.problem.clone(), self.state.sizes[transport]);
        let routes = &self.state.carriage(transport).routes;
        if !routes.both()[1].is_empty() {
            return false;
        }
        let route = routes.arcs.clone();
        problem.list_cutting(&route, &mut self.cutting);
        self.state.loads.count_all_but(&self.cutting, &mut self.counted);
        route.iter().for_each(|&hop| self.state.loads.shift_usual(problem.channel_of(hop), -size));
        let stays = self.search(transport, &[], &[], Aim::Fit) && self.labeling.route == route;
        route.iter().for_each(|&hop| self.state.loads.shift_usual(problem.channel_of(hop), size));
        stays
    }

    /// Gives a transport a new detour in place of one, and returns whether that overloads anything.
    pub fn redirect(&mut self, transport: usize, place: usize, aim: Aim) -> Result<bool, Blocked> {
        let failure = self.state.carriage(transport).detours[place].0;
        let before = self.state.carriage(transport).detours[place].1.clone();
        self.state.set_detour(transport, place, Vec::new());
        let found = self.search(transport, &[failure], &[failure], aim);
        let hops = if found { self.labeling.route.clone() } else { before };
        let bought = if aim == Aim::Buy { hops.clone() } else { Vec::new() };
        let overloads = self.state.set_detour(transport, place, hops);
        self.widen(&bought);
        found.then_some(overloads).ok_or(Blocked { transport, failure: Some(failure) })
    }

    /// Seeks a detour for the `served` failures, or without any a usual route. It is left in `labeling`.
    pub fn search(&mut self, transport: usize, served: &[usize], avoided: &[usize], aim: Aim) -> bool {
        let (state, problem) = (&self.state, &*self.state.problem);
        let scales = Scales {
            state,
            aim,
            transport,
            served,
            avoided,
            counted: &self.counted,
            delay_price: self.delay_price,
            salt: self.rng.u32(..),
        };
        let query =
            if served.is_empty() { problem.query(transport) } else { problem.detour_query(transport) };
        let secure = problem.network.transports[transport].secure;
        let onward = (query.max_delay < f64::INFINITY)
            .then(|| problem.least_delays(query.target, secure, Direction::To));
        let task =
            Task { graph: problem.graph(secure), query, delay_to_target: onward.as_deref().unwrap_or(&[]) };
        let exits = |node| {
            if aim == Aim::Buy { task.graph.exits(node) } else { state.sizing.open.exits.of(secure, node) }
        };
        self.labeling.search_lazily(task, f64::INFINITY, exits, |arc| scales.weigh(arc))
    }

    fn find_routes(&mut self, transport: usize, avoided: &[usize], aim: Aim) -> Option<Routes> {
        let mut routes = Routes::default();
        if self.state.problem.network.transports[transport].protection == Protection::None {
            self.search(transport, &[], avoided, aim).then(|| routes.set(&self.labeling.route, &[]))?;
            return Some(routes);
        }
        let (state, Workspace { router, weights, ticks, .. }) = (&self.state, &mut self.workspace);
        let scales = Scales {
            state,
            aim,
            transport,
            served: &[],
            avoided,
            counted: &self.counted,
            delay_price: self.delay_price,
            salt: self.rng.u32(..),
        };
        let whole = state.problem.weigh_whole_graph(transport, weights, |arc| scales.weigh(arc));
        *ticks += weights.len() as u64;
        let effort = if aim == Aim::Buy { Effort::ROUTINE } else { Effort::HASTY };
        router.route(whole.task(), weights, effort).has_routes().then(|| routes.copy_from(&router.routes))?;
        routes.rename(whole.task().graph);
        Some(routes)
    }

    /// A detour that the transport has had, or has just got, spares a search if it fits. Fails with a failure that has none.
    fn find_detours(
        &mut self,
        transport: usize,
        route: &[u32],
        aim: Aim,
    ) -> Result<Vec<(usize, Vec<u32>)>, usize> {
        let mut detours: Vec<(usize, Vec<u32>)> = Vec::new();
        for failure in self.state.problem.exposures(transport, route) {
            let (state, size) = (&self.state, self.state.sizes[transport]);
            let fits = |&hop: &u32| {
                !state.problem.takes_down(failure, link_of(hop)) && state.spare(Spot { failure, hop }) >= size
            };
            let former =
                state.last_lifted().into_iter().flat_map(|own| &own.detours).filter(|own| own.0 == failure);
            let known =
                former.chain(detours.last()).map(|own| &own.1).find(|hops| hops.iter().all(fits)).cloned();
            let hops = known.or_else(|| {
                self.search(transport, &[failure], &[failure], aim).then(|| self.labeling.route.clone())
            });
            detours.push((failure, hops.ok_or(failure)?));
        }
        Ok(detours)
    }

    fn widen(&mut self, hops: &[u32]) {
        for &hop in hops {
            let (state, link) = (&mut self.state, link_of(hop));
            if !state.always_holds(hop, 0) {
                state.sizing.set(link, state.fitting(link).max(state.sizing.options[link]));
            }
        }
    }
}
