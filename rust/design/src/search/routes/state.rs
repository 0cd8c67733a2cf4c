//! A routing that is changed one transport at a time, with its loads, its cost and an undo journal.

use linkwright_paths::{Arc, Corridor, Effort, Graph, Routes};

use super::marginal_cost::{Bias, MarginalCost, Usage};
use super::settings::SETTINGS;
use crate::model::index_set::IndexSet;
use crate::model::network::link_of;
use crate::model::workspace::Workspace;
use crate::search::delay_penalty::DelayPenalty;
use crate::{Problem, Routing, Shared};

#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub cost: f64,
    pub delay: f64,
    /// The sum of the overload penalties.
    pub penalty: f64,
    pub overloaded: usize,
    pub unrouted: usize,
}

/// Where a transport's routes are sought.
#[derive(Clone, Copy)]
pub(super) enum Scope<'a> {
    Corridor(&'a Corridor),
    Part(&'a Graph),
    Whole,
}

/// A point to which the state can roll back.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    length: usize,
    totals: Totals,
}

pub(super) struct State {
    pub problem: Shared<Problem>,
    pub routing: Routing,
    pub routed: Vec<bool>,
    pub usages: Vec<Usage>,
    pub used: IndexSet,
    /// Of each channel.
    loads: Vec<f64>,
    pub marginals: Vec<MarginalCost>,
    pub totals: Totals,
    pub delay_penalty: DelayPenalty,
    pub workspace: Workspace,
    /// Each entry is a transport that was added, or one that was removed with the routes it had.
    pub journal: Vec<(u32, Option<Routes>)>,
    spare_routes: Vec<Routes>,
}

impl State {
    pub fn new(problem: Shared<Problem>) -> Self {
        let penalty = problem.typical_cost / problem.typical_size;
        let marginal =
            |link| MarginalCost { penalty, unit_cost: problem.unit_cost(link), ..MarginalCost::default() };
        let mut state = Self {
            routing: Routing::empty(&problem),
            routed: vec![false; problem.transport_count()],
            usages: vec![Usage::default(); problem.link_count()],
            used: IndexSet::new(problem.link_count()),
            marginals: (0..problem.link_count()).map(marginal).collect(),
            totals: Totals { unrouted: problem.transport_count(), ..Totals::default() },
            delay_penalty: DelayPenalty::new(&problem),
            workspace: Workspace::new(&problem),
            journal: Vec::new(),
            spare_routes: Vec::new(),
            loads: vec![0.0; problem.channel_count()],
            problem,
        };
        (0..state.usages.len()).for_each(|link| state.adjust(link, |_| ()));
        state
    }

    pub fn excess_delay(&self) -> f64 {
        (self.totals.delay - self.problem.max_total_delay).max(0.0)
    }

    pub fn is_design(&self) -> bool {
        self.totals.unrouted == 0 && self.totals.overloaded == 0 && self.excess_delay() == 0.0
    }

    /// The cost plus all penalties.
    pub fn objective(&self) -> f64 {
        self.totals.cost + self.totals.penalty + self.delay_penalty.at(self.totals.delay)
    }

    pub fn overload(&self, link: usize) -> f64 {
        self.usages[link].load - self.problem.capacity(link)
    }

    /// Changes a link's usage, and brings its marginal cost and the totals up to date.
    pub fn adjust(&mut self, link: usize, change: impl FnOnce(&mut Usage)) {
        let (cost, penalty) = self.cost_and_penalty(link);
        let usage = &mut self.usages[link];
        change(usage);
        if (usage.option == 0) != usage.users.is_empty() {
            self.used.toggle(link, usage.option == 0);
        }
        usage.option =
            if usage.users.is_empty() { 0 } else { self.problem.options(link).option_for(usage.load) };
        let options = self.problem.options(link);
        let capacity = options.get(usage.option).capacity;
        usage.steady = match usage.option {
            option if option > 0 && usage.load <= capacity => {
                (options.get(option - 1).capacity.max(0.0), capacity)
            }
            _ => (0.0, 0.0),
        };
        self.marginals[link].update(&self.problem, link, usage);
        let (new_cost, new_penalty) = self.cost_and_penalty(link);
        self.totals.cost += new_cost - cost;
        if penalty > 0.0 || new_penalty > 0.0 {
            self.totals.overloaded =
                self.totals.overloaded + usize::from(new_penalty > 0.0) - usize::from(penalty > 0.0);
            self.totals.penalty =
                if self.totals.overloaded == 0 { 0.0 } else { self.totals.penalty + new_penalty - penalty };
        }
    }

    /// Sums the totals anew, which clears rounding drift and takes in changed penalties.
    pub fn recount(&mut self) {
        let mut totals = Totals { cost: 0.0, delay: 0.0, penalty: 0.0, ..self.totals };
        for (cost, penalty) in (0..self.usages.len()).map(|link| self.cost_and_penalty(link)) {
            (totals.cost, totals.penalty) = (totals.cost + cost, totals.penalty + penalty);
        }
        for (transport, routes) in self.routing.0.iter().enumerate() {
            let (cost, delay) = self.problem.measure(transport, &routes.arcs);
            (totals.cost, totals.delay) = (totals.cost + cost, totals.delay + delay);
        }
        self.totals = totals;
    }

    /// Multiplies a link's overload penalty.
    pub fn scale_penalty(&mut self, link: usize, factor: f64) {
        self.totals.penalty += self.cost_and_penalty(link).1 * (factor - 1.0);
        self.marginals[link].penalty *= factor;
    }

    pub fn remove(&mut self, transport: usize) {
        if self.routed[transport] {
            let routes = self.lift(transport);
            self.journal.push((transport as u32, Some(routes)));
        }
    }

    /// Gives an unrouted transport these routes.
    pub fn place(&mut self, transport: usize, routes: &Routes) {
        let mut own = self.spare_routes.pop().unwrap_or_default();
        own.copy_from(routes);
        self.lay(transport, own);
        self.journal.push((transport as u32, None));
    }

    /// Gives an unrouted transport its cheapest routes within a scope.
    pub fn insert(&mut self, transport: usize, scope: Scope, bias: &Bias, effort: Effort) -> bool {
        let Self { problem, marginals, usages, loads, workspace, .. } = self;
        let (problem, marginals, usages, size) =
            (&**problem, &marginals[..], &usages[..], problem.size(transport));
        let biased = |arc: &Arc, rise| {
            marginals[arc.link as usize].weigh::<true>(problem, arc, (size, rise), bias, usages)
        };
        let headroom = |arc: &Arc| usages[arc.link as usize].load - loads[problem.channel_of(arc.id)];
        let general = |arc: &Arc| biased(arc, (size - headroom(arc)).max(0.0));
        let whole;
        let task = if let Scope::Corridor(corridor) = scope {
            let (arcs, weights) = (corridor.arcs().iter(), &mut workspace.weights);
            weights.clear();
            // The hottest loop of the search, so the common cases get their own.
            if loads.len() > usages.len() {
                weights.extend(arcs.map(general));
            } else if *bias == (Bias { delay_price: bias.delay_price, ..Bias::NONE }) {
                weights.extend(arcs.map(|arc| {
                    marginals[arc.link as usize].weigh::<false>(problem, arc, (size, size), bias, usages)
                }));
            } else {
                weights.extend(arcs.map(|arc| biased(arc, size)));
            }
            corridor.task()
        } else {
            let graph = if let Scope::Part(graph) = scope { graph } else { problem.graph_of(transport) };
            whole = problem.weigh_graph(
                transport,
                (graph, problem.query(transport)),
                &mut workspace.weights,
                general,
            );
            whole.task()
        };
        workspace.ticks += SETTINGS.arc_ticks * workspace.weights.len() as u64;
        if !workspace.router.route(task, &workspace.weights, effort).has_routes() {
            return false;
        }
        let mut routes =
            std::mem::replace(&mut workspace.router.routes, self.spare_routes.pop().unwrap_or_default());
        routes.rename(task.graph);
        self.lay(transport, routes);
        self.journal.push((transport as u32, None));
        true
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { length: self.journal.len(), totals: self.totals }
    }

    pub fn roll_back(&mut self, checkpoint: Checkpoint) {
        while self.journal.len() > checkpoint.length {
            match self.journal.pop() {
                Some((transport, Some(routes))) => self.lay(transport as usize, routes),
                Some((transport, None)) => {
                    let routes = self.lift(transport as usize);
                    self.spare_routes.push(routes);
                }
                None => break,
            }
        }
        self.totals = checkpoint.totals;
    }

    /// Undoes the last removal and insertion, which were of the same transport.
    pub fn take_back_reroute(&mut self, checkpoint: Checkpoint) {
        if let [(transport, Some(before)), _] = &self.journal[checkpoint.length..]
            && *before == self.routing.0[*transport as usize]
        {
            self.spare_routes
                .extend(self.journal.drain(checkpoint.length..).filter_map(|(_, routes)| routes));
        }
        self.roll_back(checkpoint);
    }

    pub fn commit(&mut self) {
        self.spare_routes.extend(self.journal.drain(..).filter_map(|(_, routes)| routes));
    }

    /// A link's cost and its overload penalty.
    #[inline(always)]
    fn cost_and_penalty(&self, link: usize) -> (f64, f64) {
        let usage = &self.usages[link];
        let bought = self.problem.option(link, usage.option);
        if usage.load <= bought.capacity || usage.option == 0 {
            return (bought.cost, 0.0);
        }
        let overload = usage.load - bought.capacity + SETTINGS.base_overload * self.problem.typical_size;
        (bought.cost, self.marginals[link].penalty * overload)
    }

    fn lay(&mut self, transport: usize, routes: Routes) {
        let size = self.problem.size(transport);
        for &hop in &routes.arcs {
            self.usages[link_of(hop)].users.push(transport as u32);
            self.set_channel_load(hop, self.loads[self.problem.channel_of(hop)] + size);
        }
        self.count(transport, &routes, true);
        self.routing.0[transport] = routes;
    }

    fn lift(&mut self, transport: usize) -> Routes {
        let (routes, size) = (std::mem::take(&mut self.routing.0[transport]), self.problem.size(transport));
        for &hop in &routes.arcs {
            let users = &mut self.usages[link_of(hop)].users;
            let place = users.iter().rposition(|&user| user as usize == transport);
            users.swap_remove(place.expect("a route's links list its transport"));
            // Subtracting sizes that are not whole would leave rounding errors to pile up.
            let load = if self.problem.size_grain > 0.0 {
                self.loads[self.problem.channel_of(hop)] - size
            } else {
                let users = self.usages[link_of(hop)].users.iter().map(|&user| user as usize);
                users
                    .filter(|&user| self.loads_channel(user, hop))
                    .fold(0.0, |sum, user| sum + self.problem.size(user))
            };
            self.set_channel_load(hop, load);
        }
        self.count(transport, &routes, false);
        routes
    }

    /// Whether a user of a hop's link is on the hop's channel.
    fn loads_channel(&self, user: usize, hop: u32) -> bool {
        let is_alike = |&own: &u32| self.problem.channel_of(own) == self.problem.channel_of(hop);
        self.problem.channels_of(link_of(hop)).len() == 1 || self.routing.0[user].arcs.iter().any(is_alike)
    }

    /// Whether taking a user off a link would lower a load that is above `capacity`.
    pub fn crowds(&self, user: usize, link: usize, capacity: f64) -> bool {
        let mut hops = self.routing.0[user].arcs.iter();
        hops.any(|&hop| link_of(hop) == link && self.loads[self.problem.channel_of(hop)] > capacity)
    }

    /// Whether a size fits the option that is paid for, on some channel of a link.
    pub fn has_room(&self, link: usize, size: f64) -> bool {
        let (room, loads) = (self.marginals[link].room, &self.loads[self.problem.channels_of(link)]);
        room >= 0.0 && loads.iter().any(|load| size - (self.usages[link].load - load) <= room)
    }

    #[inline(always)]
    fn set_channel_load(&mut self, hop: u32, load: f64) {
        self.loads[self.problem.channel_of(hop)] = load;
        let (link, channels) = (link_of(hop), self.problem.channels_of(link_of(hop)));
        let (usage, load) =
            (&mut self.usages[link], self.loads[channels.start].max(self.loads[channels.end - 1]));
        if usage.steady.0 < load && load <= usage.steady.1 {
            self.marginals[link].shift(load - usage.load);
            usage.load = load;
        } else {
            self.adjust(link, |usage| usage.load = load);
        }
    }

    fn count(&mut self, transport: usize, routes: &Routes, routed: bool) {
        let (cost, delay) = self.problem.measure(transport, &routes.arcs);
        let sign = if routed { 1.0 } else { -1.0 };
        self.totals.cost += sign * cost;
        self.totals.delay += sign * delay;
        self.totals.unrouted = if routed { self.totals.unrouted - 1 } else { self.totals.unrouted + 1 };
        self.routed[transport] = routed;
        self.workspace.ticks += SETTINGS.hop_ticks * routes.arcs.len() as u64;
    }
}
