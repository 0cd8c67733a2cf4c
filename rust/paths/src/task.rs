//! What a search is asked, and what it answers.

use crate::downtime::{Downtimes, downtime_at, share_down};
use crate::graph::{Arc, Graph, NONE};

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
    /// Of each route, or `NONE`.
    pub max_hops: u32,
    /// Of the route, or of the pair as a whole.
    pub max_downtime: f64,
    pub protection: Protection,
    /// Whether the two routes share no carrier.
    pub diverse_carriers: bool,
}

impl Query {
    /// One route without limits.
    pub fn between(source: u32, target: u32) -> Self {
        Self {
            source,
            target,
            max_delay: f64::INFINITY,
            max_hops: NONE,
            max_downtime: f64::INFINITY,
            protection: Protection::None,
            diverse_carriers: false,
        }
    }

    /// The query for one route of a pair, beside a partner with this downtime. A node that both pass leaves less.
    pub fn beside(self, partner: f64) -> Self {
        Self { max_downtime: downtime_at(share_down(self.max_downtime) / share_down(partner)), ..self }
    }

    /// The same where both routes have an equal part.
    pub fn halved(self) -> Self {
        Self { max_downtime: downtime_at(share_down(self.max_downtime).sqrt()), ..self }
    }

    #[inline]
    pub fn limits_only_delay(&self) -> bool {
        self.max_hops == NONE && self.max_downtime == f64::INFINITY
    }

    /// Of one route on its own.
    #[inline]
    pub fn keeps_hops_and_downtime(
        &self,
        downtimes: &Downtimes,
        route: impl Iterator<Item = Arc> + Clone,
    ) -> bool {
        route.clone().count() <= self.max_hops as usize
            && (self.max_downtime == f64::INFINITY
                || downtimes.of_route(self.target, route) <= self.max_downtime)
    }
}

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub graph: &'a Graph,
    pub query: Query,
    /// For each node, no more than its least delay to the target. Not read without a delay limit.
    pub delay_to_target: &'a [f32],
}

impl Task<'_> {
    pub(crate) fn arcs(&self, route: &[u32]) -> impl Iterator<Item = Arc> + Clone {
        route.iter().map(|&index| *self.graph.arc(index))
    }

    /// Whether one route keeps all limits on its own.
    #[inline]
    pub(crate) fn is_kept(&self, downtimes: &Downtimes, route: &[u32]) -> bool {
        let query = &self.query;
        (query.max_delay == f64::INFINITY || self.graph.delay(route) <= query.max_delay)
            && (query.limits_only_delay() || query.keeps_hops_and_downtime(downtimes, self.arcs(route)))
    }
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
