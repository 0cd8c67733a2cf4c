//! Ruin and recreate: the parts that moves are made of.

use fastrand::Rng;
use linkwright_paths::{Corridor, Effort, Graph};

use super::bias::Bias;
use super::penalties::Penalties;
use super::settings::SETTINGS;
use crate::Guide;
use crate::model::network::link_of;
use crate::model::workspace::Workspace;
use crate::search::draws::from_any;
use crate::search::state::State;

/// Where a transport's routes are sought.
#[derive(Clone, Copy)]
pub(super) enum Scope<'a> {
    Corridor(&'a Corridor),
    Part(&'a Graph),
    Whole,
}

/// Its methods return false when the state is left unfinished and has to be rolled back.
pub(super) struct Mover<'a> {
    pub state: &'a mut State<Penalties>,
    pub workspace: &'a mut Workspace,
    pub guide: &'a Guide,
    pub rng: &'a mut Rng,
    /// The transports that are waiting for a route.
    pub waiting: &'a mut Vec<usize>,
    /// The move is kept if it ends at an objective no higher.
    pub cutoff: f64,
    pub delay_price: f64,
    pub whole_graph: bool,
}

impl Mover<'_> {
    /// Takes a transport off its routes, and narrows their links to what is left.
    pub fn remove(&mut self, transport: usize) {
        let hops = &self.state.paths[transport].routes.arcs;
        self.workspace.pathfinder.routes.set(hops, &[]);
        self.state.remove(transport);
        self.fit_links();
    }

    /// Gives an unrouted transport its cheapest routes within a scope, and widens their links to hold it.
    pub fn insert_within(&mut self, transport: usize, scope: Scope, bias: &Bias, effort: Effort) -> bool {
        let is_found = self.seek(transport, scope, bias, effort);
        if is_found {
            self.state.set_paths(transport, self.workspace.pathfinder.routes.both(), Vec::new());
            self.fit_links();
        }
        is_found
    }

    /// Leaves the routes in the workspace.
    fn seek(&mut self, transport: usize, scope: Scope, bias: &Bias, effort: Effort) -> bool {
        let (state, Workspace { pathfinder, weights, ticks, .. }) = (&*self.state, &mut *self.workspace);
        let (problem, size) = (&*state.problem, state.problem.size(transport));
        let whole;
        let task = if let Scope::Corridor(corridor) = scope {
            // Its arcs were allowed when it was carved.
            weights.clear();
            weights.extend(corridor.arcs().iter().map(|arc| bias.weigh(state, arc, size)));
            corridor.task()
        } else {
            let graph = if let Scope::Part(graph) = scope { graph } else { problem.graph_of(transport) };
            whole = problem.route_rules(transport).weigh(graph, weights, |arc| bias.weigh(state, arc, size));
            whole.task()
        };
        // Weighing an arc takes about twice as long as scanning it.
        *ticks += 2 * weights.len() as u64;
        let is_found = pathfinder.route(task, weights, effort).has_routes();
        if is_found {
            pathfinder.routes.rename(task.graph);
        }
        is_found
    }

    /// Those of the routes in the workspace.
    fn fit_links(&mut self) {
        self.workspace.pathfinder.routes.arcs.iter().for_each(|&hop| self.state.fit(link_of(hop)));
    }

    pub fn insert(&mut self, transport: usize, bias: &Bias) -> bool {
        let corridor = self.guide.corridor(transport).filter(|_| !self.whole_graph);
        self.insert_within(transport, corridor.map_or(Scope::Whole, Scope::Corridor), bias, Effort::HASTY)
    }

    pub fn reroute(&mut self, transport: usize) -> bool {
        self.remove(transport);
        self.insert(transport, &self.exact_bias())
    }

    /// Removes random users of a link until its load is within `capacity`, and routes them again without passing it.
    pub fn evict(
        &mut self,
        link: usize,
        capacity: f64,
        spared: Option<usize>,
        bias: Bias,
        cutoff: f64,
    ) -> bool {
        self.waiting.clear();
        for channel in self.state.problem.channels_of(link) {
            while self.state.channels[channel].load > capacity {
                let mut users =
                    from_any(self.state.users.on(channel), self.rng).map(|user| user.route.transport());
                let Some(user) = users.find(|&user| Some(user) != spared) else { break };
                self.remove(user);
                self.waiting.push(user);
            }
        }
        self.recreate(&Bias { limit: (link as u32, capacity), ..bias }, cutoff)
    }

    /// Routes the waiting transports, unless the objective is bound to pass `cutoff`.
    pub fn recreate(&mut self, bias: &Bias, cutoff: f64) -> bool {
        let (problem, least) = (&self.state.problem, &self.guide.least_hop_costs);
        self.rng.shuffle(self.waiting);
        if self.rng.bool() {
            self.waiting.sort_by_key(|&transport| problem.size(transport).to_bits());
        }
        let mut to_come: f64 = self.waiting.iter().map(|&transport| least[transport]).sum();
        while let Some(transport) = self.waiting.pop() {
            if self.state.objective() + to_come > cutoff || !self.insert(transport, bias) {
                return false;
            }
            to_come -= least[transport];
        }
        true
    }

    pub fn exact_bias(&self) -> Bias<'static> {
        Bias { delay_price: self.delay_price, ..Bias::NONE }
    }

    pub fn random_bias(&mut self) -> Bias<'static> {
        let discount = if self.rng.f64() < SETTINGS.discount_share { self.rng.f64() } else { 0.0 };
        Bias {
            cost_factor: 1.0 - discount * SETTINGS.max_discount,
            noise: self.rng.f64(),
            salt: self.rng.u32(..),
            ..self.lenient_bias()
        }
    }

    /// At times it takes overload to be cheaper than it is.
    pub fn lenient_bias(&mut self) -> Bias<'static> {
        let is_lenient = self.rng.f64() < SETTINGS.lenient_share;
        let penalty_factor = if is_lenient { SETTINGS.min_penalty_factor.powf(self.rng.f64()) } else { 1.0 };
        Bias { penalty_factor, ..self.exact_bias() }
    }
}
