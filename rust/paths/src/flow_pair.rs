//! The cheapest two disjoint paths without a delay limit: Suurballe's algorithm.
//!
//! Its residual graph is a second statement of which links and nodes a route claims. A test holds it to `claims`.

use crate::graph::{Graph, NONE};
use crate::heap::Heap;
use crate::settings::SETTINGS;
use crate::task::{Protection, Query, Routes};
use crate::tree::Tree;

/// A state is `2 * node`, or `2 * node + 1` on arrival at an inner node of the first path that the second
/// may not share. From there the only way on is back along the first path.
#[derive(Default)]
pub(crate) struct FlowPair {
    first: Vec<u32>,
    /// The arc by which the first path enters each node.
    entry: Vec<u32>,
    distance: Vec<f64>,
    /// The previous state of each state, and the arc taken or undone.
    reached_by: Vec<(u32, u32)>,
    /// The arcs that carry flow out of each node.
    exits: Vec<[u32; 2]>,
    heap: Heap,
}

impl FlowPair {
    /// Returns whether there is a pair.
    pub fn search(
        &mut self,
        graph: &Graph,
        query: Query,
        weights: &[f64],
        tree: &mut Tree,
        routes: &mut Routes,
    ) -> bool {
        routes.set(&[], &[]);
        if tree.connect(graph, weights, query.source, query.target) == f64::INFINITY {
            return false;
        }
        tree.trace(graph, query.source, &mut self.first);
        self.entry.clear();
        self.entry.resize(graph.node_count(), NONE);
        for &arc in &self.first {
            self.entry[graph.arc(arc).head as usize] = arc;
        }
        if !self.augment(graph, query, weights, tree) {
            return false;
        }
        self.merge(graph, query);
        self.follow_flow(graph, query, routes);
        routes.second = routes.arcs.len();
        self.follow_flow(graph, query, routes);
        true
    }

    /// Dijkstra's algorithm on the residual graph, with weights reduced by the first search.
    fn augment(&mut self, graph: &Graph, query: Query, weights: &[f64], tree: &mut Tree) -> bool {
        let Self { entry, distance, reached_by, heap, .. } = self;
        let radius = tree.distance[query.source as usize];
        let potential = |node: u32| tree.distance[node as usize].min(radius);
        let enters_by = |node: u32, link: u32| {
            entry[node as usize] != NONE && graph.arc(entry[node as usize]).link == link
        };
        distance.clear();
        distance.resize(2 * graph.node_count(), f64::INFINITY);
        reached_by.resize(distance.len(), (NONE, NONE));
        distance[2 * query.source as usize] = 0.0;
        heap.restart(0.0, 2 * query.source);
        while let Some((reached, state)) = heap.pop() {
            let node = state / 2;
            if node == query.target {
                return true;
            }
            if reached > distance[state as usize] {
                continue;
            }
            tree.work += SETTINGS.heap_ticks + SETTINGS.residual_ticks * graph.leaving(node).len() as u64;
            let mut relax = |next: u32, arc: u32, weight: f64| {
                if reached + weight < distance[next as usize] {
                    distance[next as usize] = reached + weight;
                    reached_by[next as usize] = (state, arc);
                    heap.push(reached + weight, next);
                }
            };
            if entry[node as usize] != NONE {
                relax(2 * graph.arc(entry[node as usize]).tail, entry[node as usize], 0.0);
            }
            if state % 2 == 1 {
                continue;
            }
            for index in graph.leaving(node) {
                let arc = &graph.arcs()[index];
                if !enters_by(node, arc.link) && !enters_by(arc.head, arc.link) {
                    let inner = entry[arc.head as usize] != NONE && arc.head != query.target;
                    let next = 2 * arc.head + u32::from(inner && query.protection == Protection::Node);
                    let reduced = weights[index] + potential(arc.head) - potential(node);
                    relax(next, index as u32, reduced.max(0.0));
                }
            }
        }
        false
    }

    /// Adds the augmenting path to the first, cancelling the arcs that it runs against.
    fn merge(&mut self, graph: &Graph, query: Query) {
        self.exits.clear();
        self.exits.resize(graph.node_count(), [NONE; 2]);
        for &arc in &self.first {
            self.exits[graph.arc(arc).tail as usize][0] = arc;
        }
        let mut state = 2 * query.target;
        while state != 2 * query.source {
            let (previous, arc) = self.reached_by[state as usize];
            let exits = &mut self.exits[graph.arc(arc).tail as usize];
            if exits[0] == arc {
                exits[0] = NONE;
            } else {
                exits[1] = arc;
            }
            state = previous;
        }
    }

    /// Appends one path of the flow, cutting out the cycles of zero weight that it may hold.
    fn follow_flow(&mut self, graph: &Graph, query: Query, routes: &mut Routes) {
        let (start, mut node) = (routes.arcs.len(), query.source);
        while node != query.target {
            let exits = &mut self.exits[node as usize];
            let arc = std::mem::replace(&mut exits[usize::from(exits[0] == NONE)], NONE);
            routes.arcs.push(arc);
            node = graph.arc(arc).head;
            if let Some(cycle) = routes.arcs[start..].iter().position(|&arc| graph.arc(arc).tail == node) {
                routes.arcs.truncate(start + cycle);
            }
        }
    }
}
