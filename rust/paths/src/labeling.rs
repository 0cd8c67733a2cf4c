//! Exact labeling for the delay-constrained shortest path.

use crate::graph::{Arc, NONE};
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
pub struct Labeling {
    /// The last route that a lazy search found, as arc ids.
    pub route: Vec<u32>,
    pub work: u64,
    labels: Vec<Label>,
    /// For each node: the cost and delay of its cheapest label, and the least delay of those extended.
    seen: Vec<[f64; 3]>,
    heap: Heap,
}

impl Labeling {
    /// Seeks the cheapest route below `cutoff` on the arcs that `exits` lists, and weighs only those it reaches.
    #[inline]
    pub fn search_lazily<'a>(
        &mut self,
        task: Task,
        cutoff: f64,
        exits: impl Fn(u32) -> &'a [Arc],
        weight: impl Fn(&Arc) -> f64,
    ) -> bool {
        let exits = |node| exits(node).iter().map(|arc| (arc.id, arc));
        let gives_up = |labels| labels > SETTINGS.lazy_labels_per_node * task.graph.node_count();
        self.extend(task, cutoff, exits, |_, arc| weight(arc), |_| 0.0, gives_up).has_routes()
    }

    /// `route` is written, as indices of arcs, only if one is found.
    pub(crate) fn search(
        &mut self,
        task: Task,
        weights: &[f64],
        cost_to_target: impl Fn(u32) -> f64,
        max_labels: usize,
        stop: &Stop,
        route: &mut Vec<u32>,
    ) -> Found {
        let exits = |node| task.graph.leaving(node).map(|index| index as u32).zip(task.graph.exits(node));
        let mut polls = (1..).map(|count| count % SETTINGS.labels_between_polls == 0 && stop.is_due());
        let gives_up = |labels| labels > max_labels || polls.next() == Some(true);
        let weight = |index: u32, _: &Arc| weights[index as usize];
        let found = self.extend(task, f64::INFINITY, exits, weight, cost_to_target, gives_up);
        if found.has_routes() {
            std::mem::swap(route, &mut self.route);
        }
        found
    }

    /// Extends labels in A* order. The labels of a node then come in order of cost, so one is dominated
    /// exactly when an earlier one was no slower; that also rules out every cycle.
    ///
    /// `exits` gives each arc with its name in the route. `cost_to_target` must be a consistent lower bound.
    #[inline(always)]
    fn extend<'a, Exits: ExactSizeIterator<Item = (u32, &'a Arc)>>(
        &mut self,
        Task { graph, query, delay_to_target }: Task,
        mut cutoff: f64,
        exits: impl Fn(u32) -> Exits,
        weight: impl Fn(u32, &Arc) -> f64,
        cost_to_target: impl Fn(u32) -> f64,
        mut gives_up: impl FnMut(usize) -> bool,
    ) -> Found {
        self.seen.clear();
        self.seen.resize(graph.node_count(), [f64::INFINITY; 3]);
        self.labels.clear();
        self.labels.push(Label { cost: 0.0, delay: 0.0, node: query.source, arc: NONE, parent: NONE });
        self.heap.restart(cost_to_target(query.source), 0);
        self.work += SETTINGS.heap_ticks / 2 + graph.node_count() as u64 / 8;
        let is_limited = query.max_delay < f64::INFINITY;
        while let Some((key, parent)) = self.heap.pop() {
            let label = self.labels[parent as usize];
            if label.node == query.target {
                self.trace(label);
                return Found::exactly(label.cost);
            }
            if label.delay >= self.seen[label.node as usize][2] {
                continue;
            }
            if gives_up(self.labels.len()) {
                return Found { bound: key, cost: f64::INFINITY };
            }
            self.seen[label.node as usize][2] = label.delay;
            let arcs = exits(label.node);
            self.work += SETTINGS.label_ticks + arcs.len() as u64;
            for (name, arc) in arcs {
                let [least_cost, its_delay, least_delay] = &mut self.seen[arc.head as usize];
                let delay = if is_limited { label.delay + arc.delay } else { 0.0 };
                if delay >= *least_delay
                    || (is_limited && delay + f64::from(delay_to_target[arc.head as usize]) > query.max_delay)
                {
                    continue;
                }
                let cost = label.cost + weight(name, arc);
                let key = cost + cost_to_target(arc.head);
                if key >= cutoff || (cost >= *least_cost && delay >= *its_delay) {
                    continue;
                }
                if cost < *least_cost {
                    (*least_cost, *its_delay) = (cost, delay);
                }
                if arc.head == query.target {
                    cutoff = key;
                }
                self.heap.push(key, self.labels.len() as u32);
                self.labels.push(Label { cost, delay, node: arc.head, arc: name, parent });
            }
        }
        Found::IMPOSSIBLE
    }

    fn trace(&mut self, mut label: Label) {
        self.route.clear();
        while label.parent != NONE {
            self.route.push(label.arc);
            label = self.labels[label.parent as usize];
        }
        self.route.reverse();
    }
}
