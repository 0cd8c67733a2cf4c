//! Which arcs a transport may take, and within which limits, as usual or during failures.
//!
//! Bounds, searches and the evaluation of a design all ask here, so a rule on arcs is written once, in
//! [`Rules::allows`].

use std::borrow::Cow;

use linkwright_paths::{Arc, Direction, Graph, Labeling, Query, Task};

use super::network::Transport;
use super::problem::{Problem, TOLERANCE};

#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    problem: &'a Problem,
    pub query: Query,
    pub secure: bool,
    /// The capacity that the transport takes, counted as a usual load.
    pub load: f64,
    /// The links that these take down are barred.
    pub failures: &'a [usize],
}

/// A search on a graph whose arcs have been weighed.
pub(crate) struct WholeGraph<'a> {
    graph: &'a Graph,
    query: Query,
    delay_to_target: Cow<'a, [f32]>,
}

impl WholeGraph<'_> {
    pub fn task(&self) -> Task<'_> {
        Task { graph: self.graph, query: self.query, delay_to_target: &self.delay_to_target }
    }
}

impl Problem {
    /// Whether any node may not relay.
    pub(crate) fn has_terminals(&self) -> bool {
        !self.is_terminal.is_empty()
    }

    /// The rules for a transport's usual routes.
    #[inline]
    pub(crate) fn route_rules(&self, transport: usize) -> Rules<'_> {
        let Transport { size, secure, .. } = self.network.transports[transport];
        Rules { problem: self, query: self.query(transport), secure, load: size, failures: &[] }
    }

    /// The rules for one detour that serves in each of these failures.
    #[inline]
    pub(crate) fn detour_rules<'a>(&'a self, transport: usize, failures: &'a [usize]) -> Rules<'a> {
        let Transport { source, target, size, secure, max_detour_delay, max_detour_hops: max_hops, .. } =
            self.network.transports[transport];
        let query =
            Query { max_delay: max_detour_delay * TOLERANCE, max_hops, ..Query::between(source, target) };
        Rules { problem: self, query, secure, load: size * self.failure_share, failures }
    }

    /// [`Rules::weigh`] for the usual routes, on the graph that holds them all.
    pub(crate) fn weigh_whole_graph(
        &self,
        transport: usize,
        weights: &mut Vec<f64>,
        weight: impl Fn(&Arc) -> f64,
    ) -> WholeGraph<'_> {
        self.route_rules(transport).weigh(self.graph_of(transport), weights, weight)
    }
}

impl<'a> Rules<'a> {
    /// Whether the transport may take an arc of its security class.
    #[inline(always)]
    pub fn allows(&self, arc: &Arc) -> bool {
        let link = arc.link as usize;
        let may_be_at =
            |node: u32, end: u32| self.problem.is_terminal.get(node as usize) != Some(&true) || node == end;
        may_be_at(arc.head, self.query.target)
            && may_be_at(arc.tail, self.query.source)
            && self.load <= self.problem.capacity(link)
            && !self.failures.iter().any(|&failure| self.problem.failures.takes_down(failure, link))
    }

    /// The same rules with another delay limit.
    pub fn within(mut self, max_delay: f64) -> Self {
        self.query.max_delay = max_delay;
        self
    }

    /// The same rules for one route, with another limit on its downtime.
    pub fn with_downtime(mut self, max_downtime: f64) -> Self {
        self.query.max_downtime = max_downtime;
        self
    }

    /// The same rules for one route of a pair, beside the other.
    pub fn beside(mut self, partner: &[u32]) -> Self {
        if self.query.max_downtime < f64::INFINITY && !partner.is_empty() {
            self.query = self.query.beside(self.problem.downtime(&self.query, partner));
        }
        self
    }

    /// The same rules without the links that some failures take down.
    pub fn avoiding(self, failures: &'a [usize]) -> Self {
        Self { failures, ..self }
    }

    /// Weighs each arc of a graph. One that is not allowed, or on no route in time, gets an infinite weight.
    pub fn weigh(
        &self,
        graph: &'a Graph,
        weights: &mut Vec<f64>,
        weight: impl Fn(&Arc) -> f64,
    ) -> WholeGraph<'a> {
        let (query, before, after) =
            (self.query, self.least_delays(Direction::From), self.least_delays(Direction::To));
        let is_in_time = |arc: &Arc| {
            f64::from(before[arc.tail as usize]) + arc.delay + f64::from(after[arc.head as usize])
                <= query.max_delay
        };
        weights.clear();
        weights.extend(graph.arcs().iter().map(|arc| {
            if (after.is_empty() || is_in_time(arc)) && self.allows(arc) {
                weight(arc)
            } else {
                f64::INFINITY
            }
        }));
        WholeGraph { graph, query, delay_to_target: after }
    }

    /// Seeks one path that weighs less than `cutoff`, on the arcs that `exits` lists. It is left in `labeling`.
    #[inline]
    pub fn search<'b>(
        &self,
        labeling: &mut Labeling,
        cutoff: f64,
        exits: impl Fn(u32) -> &'b [Arc],
        weight: impl Fn(&Arc) -> f64,
    ) -> bool {
        let (graph, delay_to_target) = (self.problem.graph(self.secure), &self.least_delays(Direction::To));
        // Labeling has two loops, and the compiler would call this from both rather than copy it.
        labeling.search_lazily(
            Task { graph, query: self.query, delay_to_target },
            cutoff,
            exits,
            #[inline(always)]
            |arc: &Arc| if self.allows(arc) { weight(arc) } else { f64::INFINITY },
        )
    }

    /// Whether some hops lead from the source to the target within the limits on delay and hops, and pass no node twice.
    pub fn is_path(&self, hops: &[u32]) -> bool {
        let (network, mut nodes, mut delay) = (&self.problem.network, vec![self.query.source], 0.0);
        for arc in hops.iter().map(|&hop| network.arc(hop)) {
            if !(network.offers(arc.id, self.secure) && self.allows(&arc) && nodes.last() == Some(&arc.tail))
            {
                return false;
            }
            nodes.push(arc.head);
            delay += arc.delay;
        }
        let arrives = nodes.last() == Some(&self.query.target);
        nodes.sort_unstable();
        arrives
            && delay <= self.query.max_delay
            && hops.len() <= self.query.max_hops as usize
            && nodes.is_sorted_by(|one, next| one < next)
    }

    /// From the source, or to the target. It is empty without a delay limit.
    #[inline]
    fn least_delays(&self, direction: Direction) -> Cow<'a, [f32]> {
        if self.query.max_delay == f64::INFINITY {
            return Cow::Borrowed(&[]);
        }
        let root = if direction == Direction::From { self.query.source } else { self.query.target };
        self.problem.least_delays(root, self.secure, direction)
    }
}
