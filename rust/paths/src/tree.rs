//! Shortest path trees, without a delay limit.

use std::hint::select_unpredictable;

use crate::graph::{Direction, Graph, NONE};
use crate::heap::Heap;
use crate::settings::SETTINGS;

#[derive(Default)]
pub struct Tree {
    pub distance: Vec<f64>,
    /// The arc that joins each node to the tree.
    pub via: Vec<u32>,
    pub work: u64,
    heap: Heap,
}

impl Tree {
    /// Dijkstra's algorithm over the whole graph.
    pub fn grow(&mut self, graph: &Graph, weights: &[f64], root: u32, direction: Direction) {
        self.dijkstra(graph, weights, root, direction, NONE);
    }

    /// Grows to `target` just far enough to hold a cheapest path from `source`, and returns its weight.
    ///
    /// A node's distance is exact if it is below that weight; the other nodes are no nearer than it.
    pub fn connect(&mut self, graph: &Graph, weights: &[f64], source: u32, target: u32) -> f64 {
        if !graph.ascending().is_some_and(|ascending| self.sweep(graph, ascending, weights, source, target)) {
            self.dijkstra(graph, weights, target, Direction::To, source);
        }
        self.distance[source as usize]
    }

    /// The arcs from a node to the root of a tree grown in direction `To`.
    pub fn trace(&self, graph: &Graph, mut node: u32, route: &mut Vec<u32>) {
        route.clear();
        while self.via[node as usize] != NONE {
            route.push(self.via[node as usize]);
            node = graph.arc(self.via[node as usize]).head;
        }
    }

    /// The distances in half the memory, rounded down so that they stay lower bounds.
    pub fn compact_distances(&self) -> Vec<f32> {
        let round_down = |&exact: &f64| {
            let near = exact as f32;
            if f64::from(near) > exact { near.next_down() } else { near }
        };
        self.distance.iter().map(round_down).collect()
    }

    fn reset(&mut self, graph: &Graph, root: u32) {
        self.distance.clear();
        self.distance.resize(graph.node_count(), f64::INFINITY);
        self.via.clear();
        self.via.resize(graph.node_count(), NONE);
        self.distance[root as usize] = 0.0;
    }

    fn dijkstra(&mut self, graph: &Graph, weights: &[f64], root: u32, direction: Direction, last: u32) {
        self.reset(graph, root);
        let Self { distance, via, heap, work } = self;
        heap.restart(0.0, root);
        while let Some((reached, node)) = heap.pop() {
            if reached > distance[node as usize] {
                continue;
            }
            if node == last {
                break;
            }
            *work += SETTINGS.heap_ticks + graph.leaving(node).len() as u64;
            let mut relax = |next: u32, arc: usize| {
                let through = reached + weights[arc];
                if through < distance[next as usize] {
                    distance[next as usize] = through;
                    via[next as usize] = arc as u32;
                    heap.push(through, next);
                }
            };
            match direction {
                Direction::From => graph.leaving(node).for_each(|arc| relax(graph.arcs()[arc].head, arc)),
                Direction::To => {
                    graph.entering(node).iter().for_each(|&(tail, arc)| relax(tail, arc as usize))
                }
            }
        }
    }

    /// Bellman-Ford in node order. Where that order is nearly right, a few passes with no heap and no
    /// branch to mispredict beat Dijkstra's algorithm. Returns whether it finished.
    fn sweep(&mut self, graph: &Graph, ascending: &[u32], weights: &[f64], source: u32, target: u32) -> bool {
        self.reset(graph, target);
        let arcs = graph.arcs();
        let distance = &mut self.distance[..];
        let via = &mut self.via[..distance.len()];
        let mut first = 0;
        for _ in 0..SETTINGS.max_sweeps {
            for (index, (arc, weight)) in (first as u32..).zip(arcs[first..].iter().zip(&weights[first..])) {
                let (tail, through) = (arc.tail as usize, weight + distance[arc.head as usize]);
                let known = distance[tail];
                via[tail] = select_unpredictable(through < known, index, via[tail]);
                distance[tail] = if through < known { through } else { known };
            }
            self.work += SETTINGS.heap_ticks / 2 + (arcs.len() - first + ascending.len()) as u64;
            // Only an ascending arc can have been read before its head was final.
            let radius = distance[source as usize];
            let stale = ascending.iter().find(|&&index| {
                let arc = graph.arc(index);
                let through = weights[index as usize] + distance[arc.head as usize];
                (through < distance[arc.tail as usize]) & (through < radius)
            });
            match stale {
                Some(&index) => first = index as usize,
                None => return true,
            }
        }
        false
    }
}
