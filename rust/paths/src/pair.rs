//! Two disjoint routes that each meet the delay limit, and share no risk.
//!
//! The cheapest pair without limit and risks settles most cases. Otherwise the routes are found one at a time,
//! and wherever they clash the search branches on which of the two gives way.

use crate::flow_pair::FlowPair;
use crate::graph::Graph;
use crate::heap::Heap;
use crate::reduce::open_delays;
use crate::risks::Risks;
use crate::settings::Effort;
use crate::single::SinglePath;
use crate::stop::Stop;
use crate::task::{Found, Protection, Routes, Task, weight_of};

/// Something that only one of the two routes may use.
#[derive(Clone, Copy)]
enum Resource {
    /// The link of this arc.
    Link(u32),
    Node(u32),
    Risk(u32),
}

impl Resource {
    fn block(self, graph: &Graph, risks: &Risks, weights: &mut [f64]) {
        match self {
            Self::Risk(risk) => {
                for (weight, arc) in weights.iter_mut().zip(graph.arcs()) {
                    if risks.of(arc.link).contains(&risk) {
                        *weight = f64::INFINITY;
                    }
                }
            }
            Self::Node(node) => weights[graph.leaving(node)].fill(f64::INFINITY),
            Self::Link(index) => {
                let arc = graph.arc(index);
                for other in graph.leaving(arc.tail).chain(graph.leaving(arc.head)) {
                    if graph.arcs()[other].link == arc.link {
                        weights[other] = f64::INFINITY;
                    }
                }
            }
        }
    }

    fn is_on(self, graph: &Graph, risks: &Risks, route: &[u32]) -> bool {
        route.iter().any(|&arc| match self {
            Self::Risk(risk) => risks.of(graph.arc(arc).link).contains(&risk),
            Self::Node(node) => graph.arc(arc).tail == node,
            Self::Link(other) => graph.arc(arc).link == graph.arc(other).link,
        })
    }
}

/// Those that rule out the most come first.
fn resources<'a>(task: Task<'a>, risks: &'a Risks, route: &'a [u32]) -> impl Iterator<Item = Resource> + 'a {
    let inner = route.iter().skip(1).filter(move |_| task.query.protection == Protection::Node);
    let nodes = inner.map(move |&arc| Resource::Node(task.graph.arc(arc).tail));
    let risks = route
        .iter()
        .flat_map(move |&arc| risks.of(task.graph.arc(arc).link))
        .map(|&risk| Resource::Risk(risk));
    risks.chain(nodes).chain(route.iter().map(|&arc| Resource::Link(arc)))
}

/// One of the two routes at a node of the search: the cheapest that avoids `banned`.
#[derive(Default)]
struct Side {
    banned: Vec<Resource>,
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
    /// The best valid pair. Until there is one, the cheapest pair without limit and risks.
    pub routes: &'a mut Routes,
}

impl PairSearch<'_> {
    pub fn run(mut self) -> Found {
        let Task { graph, query, .. } = self.task;
        if !self.flow.search(graph, query, self.weights, &mut self.single.tree, self.routes) {
            return Found::IMPOSSIBLE;
        }
        let relaxed = weight_of(&self.routes.arcs, self.weights);
        let [first, second] = self.routes.both().map(|route| route.iter().map(|&arc| graph.arc(arc).link));
        if self.routes.both().iter().all(|route| graph.delay(route) <= query.max_delay)
            && self.risks.shared(first, second).is_none()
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
            let Some(clash) = resources(self.task, self.risks, first)
                .find(|resource| resource.is_on(self.task.graph, self.risks, second))
            else {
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
            if self.task.graph.delay(route) <= self.task.query.max_delay {
                self.complete(route, incumbent);
            }
        }
    }

    /// Pairs a valid route with the cheapest one disjoint from it.
    fn complete(&mut self, route: &[u32], incumbent: &mut f64) {
        let (found, partner) = self.cheapest_avoiding(resources(self.task, self.risks, route).collect());
        let cost = weight_of(route, self.weights) + found.cost;
        if cost < *incumbent {
            *incumbent = cost;
            self.routes.set(route, &partner.route);
        }
    }

    fn cheapest_avoiding(&mut self, banned: Vec<Resource>) -> (Found, Side) {
        self.scratch.clear();
        self.scratch.extend_from_slice(self.weights);
        banned.iter().for_each(|resource| resource.block(self.task.graph, self.risks, self.scratch));
        let mut route = Vec::new();
        let found = self.single.search(self.task, self.scratch, self.effort, self.stop, &mut route);
        (found, Side { banned, route, cost: found.cost })
    }
}
