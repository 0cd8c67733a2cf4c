//! The routes and detours of one transport, at the loads that all others cause.

use fastrand::Rng;
use linkwright_paths::{Arc, Effort, Labeling, Protection, Routes};

use super::master::Master;
use super::overloads::Suspects;
use super::settings::SETTINGS;
use crate::model::network::link_of;
use crate::model::rules::Rules;
use crate::model::workspace::Workspace;
use crate::search::draws::scatter;
use crate::search::exits::Exits;
use crate::search::link_core::LinkCore;
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::{Change, Detour, Paths, Scenario, State};
use crate::{Problem, Shared};

/// The routes that a transport tries, if a failure leaves the first without a detour.
const ROUTE_TRIES: usize = 3;

/// A path that is down too much is followed by one with at most such a part of its downtime: far less, or else any less.
const DOWNTIME_FACTORS: [f64; 2] = [0.8, 1.0 - 1e-9];

/// What a search is after.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// The least overload on the open links.
    Fit,
    /// The cheapest widening of links of the link core.
    Buy,
    /// The same of any links.
    BuyAnywhere,
}

impl Aim {
    /// `None` stands for the whole graph.
    fn exits<'a>(self, state: &'a State<Master>, core: &'a mut LinkCore) -> Option<&'a Exits> {
        match self {
            Self::Fit => Some(&state.open.exits),
            Self::Buy => {
                core.add_open_links(state);
                Some(&core.exits)
            }
            Self::BuyAnywhere => None,
        }
    }
}

/// A transport without a path in a scenario.
pub(super) struct Blocked {
    pub transport: usize,
    pub scenario: Scenario,
}

pub(super) struct Mover {
    pub state: State<Master>,
    pub suspects: Suspects,
    pub rng: Rng,
    pub core: LinkCore,
    labeling: Labeling,
    workspace: Workspace,
    /// For each slot of the failure loads, 1 if the next usual route is taken to carry traffic in that failure.
    counted: Vec<f32>,
}

/// The weights of arcs for one usual route, or for the detour of one failure.
struct ArcWeights<'a> {
    state: &'a State<Master>,
    aim: Aim,
    scenario: Scenario,
    size: f64,
    counted: &'a [f32],
    delay_price: f64,
    salt: u32,
}

impl<'a> ArcWeights<'a> {
    fn new(
        state: &'a State<Master>,
        counted: &'a [f32],
        transport: usize,
        scenario: Scenario,
        aim: Aim,
        salt: u32,
    ) -> Self {
        Self {
            state,
            aim,
            scenario,
            size: state.problem.size(transport),
            counted,
            delay_price: state.delay_price(),
            salt,
        }
    }

    #[inline]
    fn of(&self, arc: &Arc) -> f64 {
        let (state, problem, size) = (self.state, &*self.state.problem, self.size);
        let index = problem.channel_of(arc.id);
        let (channel, load) =
            (&state.channels[index], self.scenario.map_or(size, |_| size * problem.failure_share));
        if self.aim == Aim::Fit && load > channel.capacity {
            return f64::INFINITY;
        }
        let (overload, history) = self.congestion(index);
        let noise = 1.0 + SETTINGS.route_noise * scatter(arc.link, self.salt);
        let room_taken = load / channel.capacity.max(load).max(f64::MIN_POSITIVE);
        let history = SETTINGS.history_weight * history * size / problem.typical_size;
        let mut weight = problem.typical_cost * noise * (SHARED.hop_weight + room_taken + history);
        if self.scenario.is_none() {
            weight += problem.network.hop_cost_at(arc.id, size, channel.rate) + self.delay_price * arc.delay;
        }
        let penalty = problem.typical_cost * overload;
        if overload == 0.0 || self.aim == Aim::Fit {
            return weight + penalty;
        }
        let widening =
            state.widening(arc.link as usize, channel, state.needed(index, size, self.scenario.as_slice()));
        weight
            + noise * widening.cost
            + if widening.excess > 0.0 { SETTINGS.last_resort * penalty } else { 0.0 }
    }

    /// The overload that the path would add to a channel, in typical sizes and weighted by the history, and that
    /// history. For a usual route, both are summed over all scenarios that it stays in.
    #[inline]
    fn congestion(&self, index: usize) -> (f64, f64) {
        let (state, problem, channel) = (self.state, &*self.state.problem, &self.state.channels[index]);
        let history = f64::from(state.failure_loads.history(self.scenario, index));
        let excess = state.load_in(self.scenario, index, self.size) - channel.capacity;
        let added = excess.min(self.size) / problem.typical_size + SHARED.base_overload;
        let overload = if excess > 0.0 { (1.0 + history) * added } else { 0.0 };
        if self.scenario.is_some() || state.holds_in_failures(index, self.size) {
            return (overload, history);
        }
        // These sums have few digits, whose rounding must not make an exact fit look like an overload.
        let excess = channel.load + self.size - channel.capacity / problem.failure_share * (1.0 + 5e-7);
        let [size, excess] = [self.size, excess].map(|amount| (amount / problem.typical_size) as f32);
        let in_failures = state.failure_loads.congestion(index, size, excess, self.counted);
        (overload + f64::from(in_failures.0), history + f64::from(in_failures.1))
    }
}

impl Mover {
    pub fn new(problem: Shared<Problem>, seed: u64) -> Self {
        Self {
            suspects: Suspects::default(),
            rng: Rng::with_seed(seed),
            core: LinkCore::new(&problem),
            labeling: Labeling::new(problem.downtimes.clone()),
            workspace: Workspace::new(&problem),
            counted: Vec::new(),
            state: State::new(problem.clone(), Master::new(&problem)),
        }
    }

    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.state.ticks)
            + std::mem::take(&mut self.state.policy.pool.ticks)
            + SETTINGS.weighing_ticks * std::mem::take(&mut self.labeling.work)
            + self.workspace.take_ticks()
    }

    /// Gives a transport new routes and detours, and returns whether they overload anything. One that is blocked
    /// is left without.
    pub fn reroute(&mut self, transport: usize, aim: Aim) -> Result<bool, Blocked> {
        self.state.remove(transport);
        let (problem, mut cutting) = (self.state.problem.clone(), Vec::new());
        if aim == Aim::Fit
            && self.rng.f64() < SETTINGS.same_failures
            && !self.former_paths().detours.is_empty()
        {
            problem.failures.list_cutting(&self.former_paths().routes.arcs, &mut cutting);
        }
        self.state.failure_loads.count_all_but(&cutting, &mut self.counted);
        let (routes, detours) = self.find_paths(transport, aim)?;
        self.state.set_paths(transport, routes.both(), detours);
        let (state, paths) = (&self.state, &self.state.paths[transport]);
        let mut overloads = self.suspects.add_path(state, None, &paths.routes.arcs);
        for detour in &paths.detours {
            overloads |= self.suspects.add_path(state, Some(detour.failure), &detour.hops);
        }
        self.buy(transport, aim);
        Ok(overloads)
    }

    /// Gives a transport a new detour in place of one, and returns whether that overloads anything.
    pub fn redirect(&mut self, transport: usize, place: usize, aim: Aim) -> Result<bool, Blocked> {
        let Detour { failure, hops: before } = self.state.paths[transport].detours[place].clone();
        self.state.set_detour(transport, place, Vec::new());
        let (problem, failures) = (self.state.problem.clone(), [failure]);
        let is_found = self.search(transport, Some(failure), problem.detour_rules(transport, &failures), aim);
        self.state.set_detour(transport, place, if is_found { self.labeling.route.clone() } else { before });
        if !self.state.is_available(transport) {
            return self.reroute(transport, aim);
        }
        let hops = &self.state.paths[transport].detours[place].hops;
        let overloads = self.suspects.add_path(&self.state, Some(failure), hops);
        self.buy(transport, aim);
        is_found.then_some(overloads).ok_or(Blocked { transport, scenario: Some(failure) })
    }

    /// Widens the links of a transport's paths to their loads, if that is the aim.
    fn buy(&mut self, transport: usize, aim: Aim) {
        if aim != Aim::Fit {
            let narrow = self.state.paths[transport].hops().filter(|&hop| !self.state.always_holds(hop));
            narrow.collect::<Vec<_>>().into_iter().for_each(|hop| self.state.widen(link_of(hop)));
        }
    }

    /// Those of the transport that has just been removed.
    fn former_paths(&self) -> &Paths {
        match self.state.path_journal.last() {
            Some(Change::Paths { before, .. }) => before,
            _ => unreachable!("a removal is the last change"),
        }
    }

    fn find_paths(&mut self, transport: usize, aim: Aim) -> Result<(Routes, Vec<Detour>), Blocked> {
        let problem = self.state.problem.clone();
        let [route, detour] = [problem.route_rules(transport), problem.detour_rules(transport, &[])];
        // Where detours have tighter limits, a long route that avoids a failure may be the only way.
        let may_avoid =
            detour.query.max_delay < route.query.max_delay || detour.query.max_hops < route.query.max_hops;
        let (mut avoided, mut limits) = (Vec::new(), vec![route.query.max_downtime]);
        loop {
            let (blocked, rules) = (|scenario| Blocked { transport, scenario }, route.avoiding(&avoided));
            let routes =
                limits.iter().find_map(|&limit| self.find_routes(transport, rules.with_downtime(limit), aim));
            let routes = routes.ok_or(blocked(avoided.last().copied()))?;
            match self.find_detours(transport, &routes.arcs, aim) {
                Ok(mut detours) => {
                    if detours.is_empty()
                        || self.reach_availability(transport, &routes.arcs, &mut detours, aim)
                    {
                        return Ok((routes, detours));
                    }
                    let downtime = problem.downtime(&route.query, &routes.arcs);
                    limits = DOWNTIME_FACTORS.map(|factor| factor * downtime).to_vec();
                }
                Err(failure) if may_avoid && avoided.len() < ROUTE_TRIES => avoided.push(failure),
                Err(failure) => return Err(blocked(Some(failure))),
            }
        }
    }

    /// Replaces the detour that loses the most time by one that is down less, until the transport is up enough.
    fn reach_availability(
        &mut self,
        transport: usize,
        route: &[u32],
        detours: &mut [Detour],
        aim: Aim,
    ) -> bool {
        let (problem, mut settled) = (self.state.problem.clone(), Vec::new());
        while !problem.is_available_with(transport, route, detours.iter().map(Detour::served)) {
            let lost = |detour: &Detour| problem.share_lost(transport, route, detour.served());
            let open =
                detours.iter_mut().filter(|detour| !settled.contains(&detour.failure) && lost(detour) > 0.0);
            let Some(Detour { failure, hops }) = open.max_by_key(|detour| lost(detour).to_bits()) else {
                return false;
            };
            let rules = problem.detour_rules(transport, std::slice::from_ref(failure));
            let limits = DOWNTIME_FACTORS.map(|factor| factor * problem.downtime(&rules.query, hops));
            if limits
                .iter()
                .any(|&limit| self.search(transport, Some(*failure), rules.with_downtime(limit), aim))
            {
                hops.clone_from(&self.labeling.route);
            } else {
                settled.push(*failure);
            }
        }
        true
    }

    /// Seeks a detour, or one usual route. It is left in `labeling`.
    fn search(&mut self, transport: usize, scenario: Scenario, rules: Rules, aim: Aim) -> bool {
        let Self { state, core, counted, rng, labeling, .. } = self;
        let weights = ArcWeights::new(state, counted, transport, scenario, aim, rng.u32(..));
        let (all, some) = (state.problem.graph(rules.secure), aim.exits(state, core));
        let exits = |node| some.map_or_else(|| all.exits(node), |exits| exits.of(rules.secure, node));
        rules.search(
            labeling,
            f64::INFINITY,
            exits,
            #[inline(always)]
            |arc| weights.of(arc),
        )
    }

    fn find_routes(&mut self, transport: usize, rules: Rules, aim: Aim) -> Option<Routes> {
        let mut routes = Routes::default();
        if rules.query.protection == Protection::None {
            self.search(transport, None, rules, aim).then(|| routes.set(&self.labeling.route, &[]))?;
            return Some(routes);
        }
        let Self { state, core, counted, rng, workspace, .. } = self;
        let Workspace { pathfinder, weights, ticks, .. } = workspace;
        let arc_weights = ArcWeights::new(state, counted, transport, None, aim, rng.u32(..));
        let part = aim.exits(state, core).map(|exits| exits.graph(rules.secure, |arc| rules.allows(arc)));
        let graph = part.as_ref().unwrap_or_else(|| state.problem.graph_of(transport));
        let whole = rules.weigh(graph, weights, |arc| arc_weights.of(arc));
        *ticks += SETTINGS.weighing_ticks * weights.len() as u64;
        let effort = if aim == Aim::BuyAnywhere { Effort::ROUTINE } else { Effort::HASTY };
        pathfinder
            .route(whole.task(), weights, effort)
            .has_routes()
            .then(|| routes.copy_from(&pathfinder.routes))?;
        routes.rename(graph);
        Some(routes)
    }

    /// A detour that the transport has had, or has just got, spares a search if it fits. Fails with a failure that
    /// has none.
    fn find_detours(&mut self, transport: usize, route: &[u32], aim: Aim) -> Result<Vec<Detour>, usize> {
        let (problem, mut detours) = (self.state.problem.clone(), Vec::<Detour>::new());
        for failure in problem.exposures(transport, route) {
            let (state, size, failures) = (&self.state, problem.size(transport), [failure]);
            let rules = problem.detour_rules(transport, &failures);
            let fits = |detour: &&Detour| {
                !problem.failures.cuts(failure, &detour.hops)
                    && detour.hops.iter().all(|&hop| state.has_room(Some(failure), hop, size))
            };
            let former = self.former_paths().detours.iter().filter(|detour| detour.failure == failure);
            let known = former.chain(detours.last()).find(fits).map(|detour| detour.hops.clone());
            let hops = known.or_else(|| {
                self.search(transport, Some(failure), rules, aim).then(|| self.labeling.route.clone())
            });
            detours.push(Detour { failure, hops: hops.ok_or(failure)? });
        }
        Ok(detours)
    }
}
