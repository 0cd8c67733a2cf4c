//! What a search is asked, and what it answers.

use crate::graph::Graph;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protection {
    None,
    /// Two routes that share no link.
    Link,
    /// Two routes that share no link and no inner node.
    Node,
}

#[derive(Clone, Copy, Debug)]
pub struct Query {
    pub source: u32,
    pub target: u32,
    /// The limit on each route, any tolerance included.
    pub max_delay: f64,
    pub protection: Protection,
}

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub graph: &'a Graph,
    pub query: Query,
    /// For each node, no more than its least delay to the target. Not read without a delay limit.
    pub delay_to_target: &'a [f32],
}

/// The outcome of a search. It is exact when the two figures agree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Found {
    /// No valid routes weigh less. Infinity proves that there are none.
    pub bound: f64,
    /// The weight of the routes found, or infinity if no valid ones were.
    pub cost: f64,
}

impl Found {
    pub const IMPOSSIBLE: Self = Self::exactly(f64::INFINITY);

    pub const fn exactly(cost: f64) -> Self {
        Self { bound: cost, cost }
    }

    pub fn has_routes(&self) -> bool {
        self.cost < f64::INFINITY
    }
}

/// One route, or two laid end to end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Routes {
    pub arcs: Vec<u32>,
    /// Where the second route begins; the length of `arcs` if there is none.
    pub second: usize,
}

impl Routes {
    pub fn set(&mut self, first: &[u32], second: &[u32]) {
        self.arcs.clear();
        self.arcs.extend_from_slice(first);
        self.arcs.extend_from_slice(second);
        self.second = first.len();
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.arcs.clone_from(&other.arcs);
        self.second = other.second;
    }

    pub fn both(&self) -> [&[u32]; 2] {
        self.arcs.split_at(self.second).into()
    }

    /// Replaces each index into `graph` by that arc's id.
    pub fn rename(&mut self, graph: &Graph) {
        self.arcs.iter_mut().for_each(|arc| *arc = graph.arc(*arc).id);
    }
}

pub(crate) fn weight_of(route: &[u32], weights: &[f64]) -> f64 {
    route.iter().fold(0.0, |sum, &arc| sum + weights[arc as usize])
}
