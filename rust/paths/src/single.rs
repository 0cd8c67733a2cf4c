//! One shortest path within its limits, by the cheapest means that settles it.

use crate::downtime::Downtimes;
use crate::graph::Direction;
use crate::labeling::Labeling;
use crate::reduce::{Reducer, open_delays};
use crate::settings::{Effort, SETTINGS};
use crate::stop::Stop;
use crate::task::{Found, Task, weight_of};
use crate::tree::Tree;

#[derive(Default)]
pub(crate) struct SinglePath {
    pub tree: Tree,
    labeling: Labeling,
    reducer: Reducer,
    scratch_weights: Vec<f64>,
    scratch_route: Vec<u32>,
}

impl SinglePath {
    pub fn new(downtimes: std::sync::Arc<Downtimes>) -> Self {
        Self { labeling: Labeling::new(downtimes), ..Self::default() }
    }

    pub fn downtimes(&self) -> &Downtimes {
        self.labeling.downtimes()
    }

    pub fn search(
        &mut self,
        task: Task,
        weights: &[f64],
        effort: Effort,
        stop: &Stop,
        route: &mut Vec<u32>,
    ) -> Found {
        let Task { graph, query, .. } = task;
        let cheapest = self.tree.connect(graph, weights, query.source, query.target);
        self.tree.trace(graph, query.source, route);
        if cheapest == f64::INFINITY || task.is_kept(self.downtimes(), route) {
            return Found::exactly(cheapest);
        }
        // The reductions need a route that keeps all limits, which the fastest does only if delay is the one limit.
        let may_reduce = query.limits_only_delay();
        let easy = effort.labels.min(if may_reduce {
            SETTINGS.easy_labels_per_arc * weights.len()
        } else {
            usize::MAX
        });
        let cost_to_target = |node: u32| self.tree.distance[node as usize].min(cheapest);
        let found = self.labeling.search(task, weights, cost_to_target, easy, stop, route);
        if found.bound == found.cost || !may_reduce {
            found
        } else {
            self.search_reduced(task, weights, effort, stop, route)
        }
    }

    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.tree.work)
            + SETTINGS.labeling_factor * std::mem::take(&mut self.labeling.work)
            + self.reducer.take_work()
    }

    /// Bounds the cost from both sides, removes the arcs that this rules out, and labels what is left.
    fn search_reduced(
        &mut self,
        task: Task,
        weights: &[f64],
        effort: Effort,
        stop: &Stop,
        route: &mut Vec<u32>,
    ) -> Found {
        let known = self.relax_delay(task, weights, route);
        if known.bound >= known.cost {
            return Found::exactly(known.cost);
        }
        let reduced = &mut self.scratch_weights;
        reduced.copy_from_slice(weights);
        self.reducer.reduce(task.graph, task.query, reduced, known.cost);
        self.tree.grow(task.graph, reduced, task.query.target, Direction::To);
        let cost_to_target = |node: u32| self.tree.distance[node as usize];
        let found = self.labeling.search(task, reduced, cost_to_target, effort.labels, stop, route);
        if found.has_routes() {
            found
        } else {
            Found { bound: known.bound.max(found.bound).min(known.cost), cost: known.cost }
        }
    }

    /// Moves the delay limit into the weights, and searches for the best multiplier by intersecting lines.
    ///
    /// On entry `route` is the cheapest path, which is too slow. On return it is the best valid one seen.
    fn relax_delay(&mut self, task: Task, weights: &[f64], route: &mut Vec<u32>) -> Found {
        let Task { graph, query, .. } = task;
        let measure = |route: &[u32]| (weight_of(route, weights), graph.delay(route));
        let mut slow = measure(route);
        open_delays(graph, weights, &mut self.scratch_weights);
        self.tree.connect(graph, &self.scratch_weights, query.source, query.target);
        self.tree.trace(graph, query.source, route);
        let mut fast = measure(route);
        if fast.1 > query.max_delay {
            return Found::IMPOSSIBLE;
        }
        let (mut bound, margin) = (slow.0, f64::EPSILON * (graph.node_count() + 400) as f64);
        for _ in 0..SETTINGS.multiplier_updates {
            let multiplier = (fast.0 - slow.0) / (slow.1 - fast.1);
            if !(multiplier > 0.0 && (multiplier * slow.1).is_finite()) {
                break;
            }
            for ((relaxed, weight), arc) in self.scratch_weights.iter_mut().zip(weights).zip(graph.arcs()) {
                *relaxed = weight + multiplier * arc.delay;
            }
            let least = self.tree.connect(graph, &self.scratch_weights, query.source, query.target);
            // The margin covers cancellation between the two large terms.
            bound = bound.max(least * (1.0 - margin) - multiplier * query.max_delay);
            if least >= (fast.0 + multiplier * fast.1) * (1.0 - 1e-12) {
                break;
            }
            self.tree.trace(graph, query.source, &mut self.scratch_route);
            let next = measure(&self.scratch_route);
            if next.1 <= query.max_delay {
                fast = next;
                std::mem::swap(route, &mut self.scratch_route);
            } else {
                slow = next;
            }
        }
        Found { bound, cost: fast.0 }
    }
}
