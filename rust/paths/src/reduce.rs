//! The reductions of Dumitrescu and Boland: arcs that no route within a cost and a delay limit can use.

use crate::graph::{Arc, Direction, Graph, NONE};
use crate::settings::SETTINGS;
use crate::task::Query;
use crate::tree::Tree;

/// Keeps rounding in a sum from removing an arc that is exactly at a limit.
const SLACK: f64 = 1.0 + 1e-12;

/// The two best ways on from a node, by different neighbours.
#[derive(Clone, Copy)]
struct Onward {
    best: f64,
    neighbour: u32,
    second: f64,
}

impl Onward {
    const NOWHERE: Self = Self { best: f64::INFINITY, neighbour: NONE, second: f64::INFINITY };
    const ARRIVED: Self = Self { best: 0.0, neighbour: NONE, second: 0.0 };

    fn offer(&mut self, distance: f64, neighbour: u32) {
        if neighbour == self.neighbour {
            self.best = self.best.min(distance);
        } else if distance < self.best {
            *self = Self { best: distance, neighbour, second: self.best };
        } else if distance < self.second {
            self.second = distance;
        }
    }

    fn avoiding(&self, neighbour: u32) -> f64 {
        if neighbour == self.neighbour { self.second } else { self.best }
    }
}

#[derive(Default)]
pub struct Reducer {
    from_source: Tree,
    to_target: Tree,
    before: Vec<Onward>,
    after: Vec<Onward>,
    through: Vec<f64>,
    delays: Vec<f64>,
}

impl Reducer {
    /// For each arc, a lower bound on the weight of a simple path from source to target that uses it.
    ///
    /// The bound allows no turning back at either end of the arc, which rules out dead ends.
    pub fn through(&mut self, graph: &Graph, query: Query, weights: &[f64]) -> &[f64] {
        self.from_source.grow(graph, weights, query.source, Direction::From);
        self.to_target.grow(graph, weights, query.target, Direction::To);
        for ends in [&mut self.before, &mut self.after] {
            ends.clear();
            ends.resize(graph.node_count(), Onward::NOWHERE);
        }
        for (arc, weight) in graph.arcs().iter().zip(weights) {
            let (tail, head) = (arc.tail as usize, arc.head as usize);
            self.before[head].offer(self.from_source.distance[tail] + weight, arc.tail);
            self.after[tail].offer(weight + self.to_target.distance[head], arc.head);
        }
        self.before[query.source as usize] = Onward::ARRIVED;
        self.before[query.target as usize] = Onward::NOWHERE;
        self.after[query.target as usize] = Onward::ARRIVED;
        self.after[query.source as usize] = Onward::NOWHERE;
        self.through.clear();
        self.through.extend(graph.arcs().iter().zip(weights).map(|(arc, weight)| {
            let before = self.before[arc.tail as usize].avoiding(arc.head);
            before + weight + self.after[arc.head as usize].avoiding(arc.tail)
        }));
        &self.through
    }

    /// Gives an infinite weight to arcs that are on no route within `cutoff` and the delay limit.
    ///
    /// Removals by cost slow down the fastest routes and the other way round, so the two alternate.
    pub fn reduce(&mut self, graph: &Graph, query: Query, weights: &mut [f64], cutoff: f64) {
        for _ in 0..SETTINGS.reduction_rounds {
            self.through(graph, query, weights);
            self.remove_above(cutoff, weights);
            let intact = weights.iter().all(|weight| weight.is_finite());
            if intact || query.max_delay == f64::INFINITY || !self.reduce_by_delay(graph, query, weights) {
                break;
            }
        }
    }

    /// Each node's distance to the target, by the weights that were last searched.
    pub fn distance_to_target(&self) -> &[f64] {
        &self.to_target.distance
    }

    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.from_source.work) + std::mem::take(&mut self.to_target.work)
    }

    fn reduce_by_delay(&mut self, graph: &Graph, query: Query, weights: &mut [f64]) -> bool {
        let mut delays = std::mem::take(&mut self.delays);
        open_delays(graph, weights, &mut delays);
        self.through(graph, query, &delays);
        self.delays = delays;
        self.remove_above(query.max_delay, weights)
    }

    fn remove_above(&self, limit: f64, weights: &mut [f64]) -> bool {
        let limit = (limit * SLACK).min(f64::MAX);
        let mut removed = false;
        for (weight, &through) in weights.iter_mut().zip(&self.through) {
            if through > limit && weight.is_finite() {
                (*weight, removed) = (f64::INFINITY, true);
            }
        }
        removed
    }
}

/// The delays as weights, with the same arcs removed as in `weights`.
pub(crate) fn open_delays(graph: &Graph, weights: &[f64], delays: &mut Vec<f64>) {
    delays.clear();
    let delay_if_open = |(arc, weight): (&Arc, &f64)| if weight.is_finite() { arc.delay } else { *weight };
    delays.extend(graph.arcs().iter().zip(weights).map(delay_if_open));
}
