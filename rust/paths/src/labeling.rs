//! Exact labeling for the delay-constrained shortest path.

use crate::graph::NONE;
use crate::heap::Heap;
use crate::settings::SETTINGS;
use crate::stop::Stop;
use crate::task::{Found, Task};

#[derive(Clone, Copy)]
struct Label {
    cost: f64,
    delay: f64,
    node: u32,
    arc: u32,
    parent: u32,
}

/// Keeps its buffers between searches, so that a search in a warm workspace allocates nothing.
#[derive(Default)]
pub(crate) struct Labeling {
    labels: Vec<Label>,
    least_delay: Vec<f64>,
    heap: Heap,
    pub work: u64,
}

impl Labeling {
    /// Extends labels in A* order. The labels of a node then come in order of cost, so one is dominated
    /// exactly when an earlier one was no slower; that also rules out every cycle.
    ///
    /// `cost_to_target` must be a consistent lower bound. `route` is written only if one is found.
    pub fn search(
        &mut self,
        task: Task,
        weights: &[f64],
        cost_to_target: impl Fn(u32) -> f64,
        max_labels: usize,
        stop: &Stop,
        route: &mut Vec<u32>,
    ) -> Found {
        let Task { graph, query, delay_to_target } = task;
        self.labels.clear();
        self.least_delay.clear();
        self.least_delay.resize(graph.node_count(), f64::INFINITY);
        self.labels.push(Label { cost: 0.0, delay: 0.0, node: query.source, arc: NONE, parent: NONE });
        self.heap.restart(cost_to_target(query.source), 0);
        let mut extended = 0;
        while let Some((key, parent)) = self.heap.pop() {
            let label = self.labels[parent as usize];
            if label.delay >= self.least_delay[label.node as usize] {
                continue;
            }
            if label.node == query.target {
                self.trace(label, route);
                return Found::exactly(label.cost);
            }
            extended += 1;
            if self.labels.len() > max_labels
                || (extended % SETTINGS.labels_between_polls == 0 && stop.is_due())
            {
                return Found { bound: key, cost: f64::INFINITY };
            }
            self.least_delay[label.node as usize] = label.delay;
            self.work += SETTINGS.heap_ticks + 3 * graph.leaving(label.node).len() as u64;
            for index in graph.leaving(label.node) {
                let arc = &graph.arcs()[index];
                let (cost, delay) = (label.cost + weights[index], label.delay + arc.delay);
                let key = cost + cost_to_target(arc.head);
                if delay + f64::from(delay_to_target[arc.head as usize]) <= query.max_delay
                    && delay < self.least_delay[arc.head as usize]
                    && key < f64::INFINITY
                {
                    self.heap.push(key, self.labels.len() as u32);
                    self.labels.push(Label { cost, delay, node: arc.head, arc: index as u32, parent });
                }
            }
        }
        Found::IMPOSSIBLE
    }

    fn trace(&self, mut label: Label, route: &mut Vec<u32>) {
        route.clear();
        while label.parent != NONE {
            route.push(label.arc);
            label = self.labels[label.parent as usize];
        }
        route.reverse();
    }
}
