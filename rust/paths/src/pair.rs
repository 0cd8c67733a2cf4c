//! Two disjoint routes that each keep the limits on delay and hops, and share no risk or, if asked, carrier.
//!
//! The cheapest pair without limits and risks settles most cases. Otherwise the routes are found one at a time,
//! and wherever they clash the search branches on which of the two gives way.
//!
//! A limit on the pair's downtime does not split into one for each route. Where the cheapest pair breaks it, that
//! pair is the bound, and a few ways to share the downtime are tried.

use crate::flow_pair::FlowPair;

use crate::claims::{Claim, Claims, Risks};
use crate::heap::Heap;
use crate::reduce::open_delays;
use crate::settings::Effort;
use crate::single::SinglePath;
use crate::stop::Stop;
use crate::task::{Found, Query, Routes, Task, weight_of};

fn claims_of(task: Task, risks: &Risks, route: &[u32]) -> impl Iterator<Item = Claim> {
    let arcs = route.iter().map(move |&arc| task.graph.arc(arc));
    arcs.flat_map(move |arc| risks.claims(task.query, arc.link, arc.head))
}

/// The claim of both routes that rules out the most.
fn clash(task: Task, risks: &Risks, claims: &mut Claims, [first, second]: [&[u32]; 2]) -> Option<Claim> {
    claims.set(claims_of(task, risks, second));
    claims_of(task, risks, first).filter(|&claim| claims.holds(claim)).min()
}

/// One of the two routes at a node of the search: the cheapest that avoids `banned`.
#[derive(Default)]
struct Side {
    banned: Vec<Claim>,
    route: Vec<u32>,
    cost: f64,
}

pub(crate) struct PairSearch<'a> {
    pub task: Task<'a>,
    pub weights: &'a [f64],
    pub effort: Effort,
    pub stop: &'a Stop,
    pub risks: &'a Risks,
    pub single: &'a mut SinglePath,
    pub flow: &'a mut FlowPair,
    pub scratch: &'a mut Vec<f64>,
    pub claims: &'a mut Claims,
    /// The best valid pair. Until there is one, the cheapest pair without limit and risks.
    pub routes: &'a mut Routes,
}

impl PairSearch<'_> {
    pub fn run(mut self) -> Found {
        let whole = self.task.query;
        self.task.query.max_downtime = f64::INFINITY;
        let cheapest = self.cheapest_pair();
        if !cheapest.has_routes() || self.is_available(&whole) {
            return cheapest;
        }
        Found { bound: cheapest.bound, cost: self.share_downtime(whole) }
    }

    fn is_available(&self, whole: &Query) -> bool {
        whole.max_downtime == f64::INFINITY
            || self
                .single
                .downtimes()
                .of_pair(whole.target, self.routes.both().map(|route| self.task.arcs(route)))
                <= whole.max_downtime
    }

    /// Returns the least cost of a few pairs that are up enough, and leaves that one in `routes`.
    fn share_downtime(&mut self, whole: Query) -> f64 {
        let mut best = (f64::INFINITY, self.routes.clone());
        self.complete_within(whole, &mut best);
        self.task.query = whole.halved();
        if self.cheapest_pair().has_routes() {
            self.keep_if_better(&whole, &mut best);
        }
        if best.0 == f64::INFINITY && self.seek_most_available(whole) {
            self.keep_if_better(&whole, &mut best);
            self.complete_within(whole, &mut best);
        }
        self.routes.copy_from(&best.1);
        best.0
    }

    /// Keeps either route of the pair in `routes`, and gives its partner the downtime that is left.
    fn complete_within(&mut self, whole: Query, best: &mut (f64, Routes)) {
        for route in self.routes.clone().both() {
            self.task.query =
                whole.beside(self.single.downtimes().of_route(whole.target, self.task.arcs(route)));
            let mut cost = f64::INFINITY;
            self.complete(route, &mut cost);
            if cost < f64::INFINITY {
                self.keep_if_better(&whole, best);
            }
        }
    }

    fn keep_if_better(&self, whole: &Query, best: &mut (f64, Routes)) {
        let cost = weight_of(&self.routes.arcs, self.weights);
        if cost < best.0 && self.is_available(whole) {
            *best = (cost, self.routes.clone());
        }
    }

    /// The pair whose routes have the least downtime in all.
    fn seek_most_available(&mut self, whole: Query) -> bool {
        let downtime = |(arc, weight): (_, &f64)| {
            if weight.is_finite() { self.single.downtimes().of(whole.target, arc) } else { *weight }
        };
        let weights: Vec<f64> = self.task.graph.arcs().iter().zip(self.weights).map(downtime).collect();
        let task = Task { query: Query { max_downtime: f64::INFINITY, ..whole }, ..self.task };
        let Self { effort, stop, risks, single, flow, scratch, claims, routes, .. } = self;
        PairSearch {
            task,
            weights: &weights,
            effort: *effort,
            stop,
            risks,
            single,
            flow,
            scratch,
            claims,
            routes,
        }
        .cheapest_pair()
        .has_routes()
    }

    /// Each route keeps the limit on downtime by itself.
    fn cheapest_pair(&mut self) -> Found {
        let Task { graph, query, .. } = self.task;
        if !self.flow.search(graph, query, self.weights, &mut self.single.tree, self.routes) {
            return Found::IMPOSSIBLE;
        }
        let relaxed = weight_of(&self.routes.arcs, self.weights);

        if self.routes.both().iter().all(|route| self.task.is_kept(self.single.downtimes(), route))
            && (self.risks.are_none_for(&query)
                || clash(self.task, self.risks, self.claims, self.routes.both()).is_none())
        {
            return Found::exactly(relaxed);
        }
        let mut incumbent = f64::INFINITY;
        let mut seeds = self.routes.clone();
        self.complete_either(&seeds, &mut incumbent);
        if incumbent == f64::INFINITY {
            open_delays(graph, self.weights, self.scratch);
            self.flow.search(graph, query, self.scratch, &mut self.single.tree, &mut seeds);
            if graph.delay(&seeds.arcs) > 2.0 * query.max_delay * (1.0 + 1e-12) {
                return Found::IMPOSSIBLE;
            }
            self.complete_either(&seeds, &mut incumbent);
        }
        let bound = if incumbent <= relaxed { incumbent } else { self.branch(&mut incumbent) };
        Found { bound: bound.max(relaxed).min(incumbent), cost: incumbent }
    }

    /// Best-first search, which lowers `incumbent` where it can and returns a bound on what it left open.
    fn branch(&mut self, incumbent: &mut f64) -> f64 {
        let (found, root) = self.cheapest_avoiding(Vec::new());
        if !found.has_routes() || found.bound < found.cost {
            return 2.0 * found.bound;
        }
        let (mut open, mut unresolved) = (Heap::default(), f64::INFINITY);
        open.restart(2.0 * root.cost, 0);
        let (mut sides, mut nodes) = (vec![root], vec![[0, 0]]);
        let mut clashes = 0;
        while let Some((cost, node)) = open.pop() {
            clashes += 1;
            if cost >= *incumbent || clashes > self.effort.clashes || self.stop.is_due() {
                return cost.min(unresolved);
            }
            let pair: [usize; 2] = nodes[node as usize];
            let [first, second] = pair.map(|side| &sides[side].route);
            let Some(clash) = clash(self.task, self.risks, self.claims, [first, second]) else {
                self.routes.set(first, second);
                *incumbent = cost;
                break;
            };
            if *incumbent == f64::INFINITY {
                self.complete(first, incumbent);
            }
            // At the root the two routes are alike, so one branch stands for both.
            for yielding in 0..if node == 0 { 1 } else { 2 } {
                let (kept, banned) = (pair[1 - yielding], &sides[pair[yielding]].banned);
                let (found, side) = self.cheapest_avoiding([banned, &[clash][..]].concat());
                let cost = sides[kept].cost + found.bound;
                if found.bound < found.cost {
                    unresolved = unresolved.min(cost);
                } else if cost < *incumbent {
                    open.push(cost, nodes.len() as u32);
                    nodes.push([sides.len(), kept]);
                    sides.push(side);
                }
            }
        }
        unresolved
    }

    fn complete_either(&mut self, seeds: &Routes, incumbent: &mut f64) {
        for route in seeds.both() {
            if self.task.is_kept(self.single.downtimes(), route) {
                self.complete(route, incumbent);
            }
        }
    }

    /// Pairs a valid route with the cheapest one disjoint from it.
    fn complete(&mut self, route: &[u32], incumbent: &mut f64) {
        let (found, partner) = self.cheapest_avoiding(claims_of(self.task, self.risks, route).collect());
        let cost = weight_of(route, self.weights) + found.cost;
        if cost < *incumbent {
            *incumbent = cost;
            self.routes.set(route, &partner.route);
        }
    }

    fn cheapest_avoiding(&mut self, banned: Vec<Claim>) -> (Found, Side) {
        self.claims.set(banned.iter().copied());
        self.scratch.clear();
        self.scratch.extend(self.task.graph.arcs().iter().zip(self.weights).map(|(arc, &weight)| {
            if weight == f64::INFINITY || self.claims.clash_with(self.risks, &self.task.query, arc) {
                f64::INFINITY
            } else {
                weight
            }
        }));
        let mut route = Vec::new();
        let found = self.single.search(self.task, self.scratch, self.effort, self.stop, &mut route);
        (found, Side { banned, route, cost: found.cost })
    }
}
