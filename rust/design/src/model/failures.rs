//! Single failures, each as the set of links that it takes down.
//!
//! Failures are numbered: each link, then each node, then each risk, then each carrier.

use linkwright_paths::Protection;

use super::network::{Network, Transport, link_of};

pub(crate) struct Failures {
    pub count: usize,
    /// For each link, the failures that take it down along with others. Nodes and carriers are left out
    /// unless some transport is restored around them.
    shared: Vec<Vec<usize>>,
    node_count: usize,
    first_carrier: usize,
}

impl Failures {
    /// `restoration` is the most that any transport has.
    pub fn new(network: &Network, restoration: Protection) -> Self {
        let (first_node, node_count) = (network.links.len(), network.node_count);
        let first_risk = first_node + node_count;
        let risks = network.links.iter().flat_map(|link| &link.risks);
        let first_carrier = first_risk + risks.max().map_or(0, |&last| last as usize + 1);
        let is_diverse =
            |transport: &Transport| transport.diverse_carriers && transport.restoration != Protection::None;
        let has_carriers = network.transports.iter().any(is_diverse);
        let of_link = |link: &crate::Link| {
            let nodes = [link.source, link.target].into_iter().filter(|_| restoration == Protection::Node);
            let risks = link.risks.iter().map(|&risk| first_risk + risk as usize);
            let carrier =
                link.carrier.filter(|_| has_carriers).map(|carrier| first_carrier + carrier as usize);
            nodes.map(|node| first_node + node as usize).chain(risks).chain(carrier).collect()
        };
        let shared: Vec<Vec<usize>> = network.links.iter().map(of_link).collect();
        let count = shared.iter().flatten().fold(first_risk, |count, &failure| count.max(failure + 1));
        Self { count, shared, node_count, first_carrier }
    }

    /// Whether it can take down more than one link.
    #[inline]
    pub fn is_shared(&self, failure: usize) -> bool {
        failure >= self.shared.len()
    }

    /// The node that fails in it, if it is that of a node.
    #[inline]
    pub fn node(&self, failure: usize) -> Option<usize> {
        failure.checked_sub(self.shared.len()).filter(|&node| node < self.node_count)
    }

    #[inline]
    pub fn takes_down(&self, failure: usize, link: usize) -> bool {
        failure == link || (self.is_shared(failure) && self.shared[link].contains(&failure))
    }

    pub fn cuts(&self, failure: usize, hops: &[u32]) -> bool {
        hops.iter().any(|&hop| self.takes_down(failure, link_of(hop)))
    }

    /// Replaces `failures` by those that cut a route, each once and in order of the hops.
    pub fn list_cutting(&self, route: &[u32], failures: &mut Vec<usize>) {
        failures.clear();
        for link in route.iter().map(|&hop| link_of(hop)) {
            failures.push(link);
            for failure in &self.shared[link] {
                if !failures.contains(failure) {
                    failures.push(*failure);
                }
            }
        }
    }

    /// Whether a transport must still be carried in a failure, by its second route or by a detour.
    pub fn is_survived(&self, failure: usize, transport: &Transport) -> bool {
        match self.node(failure) {
            Some(node) => {
                transport.survival() == Protection::Node
                    && ![transport.source, transport.target].contains(&(node as u32))
            }
            None if failure >= self.first_carrier => transport.diverse_carriers,
            None => transport.survival() != Protection::None,
        }
    }

    /// The failures that a transport on this route needs a detour for, in the order of its detours.
    pub fn exposures(&self, transport: &Transport, route: &[u32]) -> Vec<usize> {
        let mut failures = Vec::new();
        if transport.restoration != Protection::None {
            self.list_cutting(route, &mut failures);
            failures.retain(|&failure| self.is_survived(failure, transport));
        }
        failures
    }
}
