//! Corridors: the small part of a graph in which one transport is searched again and again.

use crate::graph::{Arc, Direction, Graph, NONE};
use crate::heap::Heap;
use crate::reduce::Reducer;
use crate::settings::SETTINGS;
use crate::task::{Protection, Query, Task};
use crate::tree::Tree;

/// A subgraph with node numbers of its own, in order of distance to the target.
#[derive(Debug)]
pub struct Corridor {
    graph: Graph,
    query: Query,
    delay_to_target: Vec<f32>,
}

impl Corridor {
    pub fn task(&self) -> Task<'_> {
        Task { graph: &self.graph, query: self.query, delay_to_target: &self.delay_to_target }
    }

    pub fn arcs(&self) -> &[Arc] {
        self.graph.arcs()
    }

    /// The same layout with fewer arcs.
    pub fn retaining(&self, mut keep: impl FnMut(usize, &Arc) -> bool) -> Self {
        let mut arcs = Vec::with_capacity(self.arcs().len());
        arcs.extend(
            self.arcs().iter().enumerate().filter(|(index, arc)| keep(*index, arc)).map(|(_, arc)| *arc),
        );
        let graph = Graph::new(self.graph.node_count(), arcs).descending();
        Self { graph, query: self.query, delay_to_target: self.delay_to_target.clone() }
    }

    /// The one route of a corridor that offers no choice, if it keeps the limits on delay and hops.
    pub fn sole_route(&self) -> Option<Vec<u32>> {
        let Self { graph, query, .. } = self;
        let (mut route, mut node) = (Vec::new(), query.source);
        while node != query.target {
            let exits = graph.leaving(node);
            if exits.len() != 1 || route.len() == graph.arcs().len() || query.protection != Protection::None {
                return None;
            }
            route.push(exits.start as u32);
            node = graph.arcs()[exits.start].head;
        }
        let is_kept = graph.delay(&route) <= query.max_delay && route.len() <= query.max_hops as usize;
        (route.is_empty() || is_kept).then_some(route)
    }
}

/// A workspace for cutting corridors.
#[derive(Default)]
pub struct Carver {
    pub reducer: Reducer,
    tree: Tree,
    heap: Heap,
    number: Vec<u32>,
    reached: Vec<f64>,
    near_weights: Vec<f64>,
}

impl Carver {
    /// The corridor of the `kept` arcs, listed in rising order, laid out for weights like `weights`.
    pub fn carve(&mut self, task: Task, weights: &[f64], kept: &[u32]) -> Corridor {
        let (rough, query, originals) = self.subgraph(task, weights, kept);
        self.tree.grow(&rough, &self.near_weights, query.target, Direction::To);
        let mut order: Vec<u32> = (0..rough.node_count() as u32).collect();
        // A node's successor must come first even where the arc between them weighs nothing.
        let mut depth = vec![NONE; order.len()];
        let mut pending = Vec::new();
        for start in 0..order.len() {
            let mut node = start;
            while depth[node] == NONE && self.tree.via[node] != NONE {
                pending.push(node);
                node = rough.arc(self.tree.via[node]).head as usize;
            }
            let base = if depth[node] == NONE { 0 } else { depth[node] };
            pending.drain(..).rev().zip(base + 1..).for_each(|(node, hops)| depth[node] = hops);
            depth[node] = base;
        }
        order.sort_unstable_by_key(|&node| {
            (self.tree.distance[node as usize].to_bits(), depth[node as usize])
        });
        let mut rank = depth;
        order.iter().zip(0..).for_each(|(&node, place)| rank[node as usize] = place);
        let renumber =
            |arc: &Arc| Arc { tail: rank[arc.tail as usize], head: rank[arc.head as usize], ..*arc };
        let limited = if query.max_delay == f64::INFINITY { &[] } else { &order[..] };

        Corridor {
            graph: Graph::new(order.len(), rough.arcs().iter().map(renumber).collect()).descending(),
            query: Query {
                source: rank[query.source as usize],
                target: rank[query.target as usize],
                ..query
            },
            delay_to_target: limited
                .iter()
                .map(|&node| task.delay_to_target[originals[node as usize] as usize])
                .collect(),
        }
    }

    /// Appends the `count` arcs that lie on the cheapest paths from source to target, or as many as do.
    pub fn cheapest_arcs(&mut self, task: Task, weights: &[f64], count: usize, chosen: &mut Vec<u32>) {
        let mut ranked: Vec<(u64, u32)> = Vec::new();
        let mut rank = |through: &[f64], arcs: &mut dyn Iterator<Item = u32>| {
            let usable = through.iter().zip(arcs).filter(|(through, _)| through.is_finite());
            ranked.extend(usable.map(|(through, arc)| (through.to_bits(), arc)));
        };
        if SETTINGS.nodes_per_near_arc * count < task.graph.node_count() {
            let near = self.arcs_near_cheapest_path(task, weights, count);
            let (graph, query, _) = self.subgraph(task, weights, &near);
            rank(self.reducer.through(&graph, query, &self.near_weights), &mut near.into_iter());
        } else {
            rank(self.reducer.through(task.graph, task.query, weights), &mut (0..));
        }
        if count < ranked.len() {
            ranked.select_nth_unstable(count);
            ranked.truncate(count);
        }
        chosen.extend(ranked.iter().map(|&(_, arc)| arc));
    }

    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.tree.work) + self.reducer.take_work()
    }

    /// The arcs between the first `node_count` nodes that A* visits when its estimates are exact.
    fn arcs_near_cheapest_path(&mut self, task: Task, weights: &[f64], node_count: usize) -> Vec<u32> {
        let Task { graph, query, .. } = task;
        self.tree.grow(graph, weights, query.target, Direction::To);
        let to_target = &self.tree.distance;
        self.reached.clear();
        self.reached.resize(graph.node_count(), f64::INFINITY);
        self.reached[query.source as usize] = 0.0;
        self.heap.restart(to_target[query.source as usize], query.source);
        const VISITED: f64 = f64::NEG_INFINITY;
        let mut nodes = Vec::with_capacity(node_count);
        while let Some((_, node)) = self.heap.pop() {
            let reached = std::mem::replace(&mut self.reached[node as usize], VISITED);
            if reached == VISITED {
                continue;
            }
            nodes.push(node);
            if nodes.len() >= node_count && self.reached[query.target as usize] == VISITED {
                break;
            }
            for index in graph.leaving(node).filter(|_| node != query.target) {
                let (head, through) = (graph.arcs()[index].head, reached + weights[index]);
                if through < self.reached[head as usize] {
                    self.reached[head as usize] = through;
                    self.heap.push(through + to_target[head as usize], head);
                }
            }
        }

        let inside = |&index: &usize| {
            self.reached[graph.arcs()[index].head as usize] == VISITED && weights[index].is_finite()
        };
        nodes.iter().flat_map(|&node| graph.leaving(node)).filter(inside).map(|index| index as u32).collect()
    }

    /// Renumbers the nodes that `kept` touches, and returns their old numbers too. The weights go to
    /// `near_weights`. `kept` must list its arcs tail by tail, and they keep that order.
    fn subgraph(&mut self, task: Task, weights: &[f64], kept: &[u32]) -> (Graph, Query, Vec<u32>) {
        if self.number.len() < task.graph.node_count() {
            self.number.resize(task.graph.node_count(), NONE);
        }
        self.tree.work += SETTINGS.subgraph_ticks * kept.len() as u64;
        let mut originals = Vec::with_capacity(kept.len() + 2);
        let mut number = |node: u32| {
            if self.number[node as usize] == NONE {
                self.number[node as usize] = originals.len() as u32;
                originals.push(node);
            }
            self.number[node as usize]
        };
        let mut arcs: Vec<Arc> = kept.iter().map(|&index| *task.graph.arc(index)).collect();
        arcs.iter_mut().for_each(|arc| arc.tail = number(arc.tail));
        arcs.iter_mut().for_each(|arc| arc.head = number(arc.head));
        let query =
            Query { source: number(task.query.source), target: number(task.query.target), ..task.query };
        originals.iter().for_each(|&node| self.number[node as usize] = NONE);
        self.near_weights.clear();
        self.near_weights.extend(kept.iter().map(|&index| weights[index as usize]));
        (Graph::new(originals.len(), arcs), query, originals)
    }
}
