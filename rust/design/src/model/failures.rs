//! Single failures: what each takes down, which of them a route needs a detour for, and the loads that they cause.
//!
//! Failures are numbered: each link, then each node, then each risk.

use linkwright_paths::{Protection, Query};

use super::network::link_of;
use super::problem::{Problem, TOLERANCE};

/// The highest load of a link's channels in any failure whose detours use the link.
#[derive(Clone, Copy)]
pub struct WorstLoad {
    pub load: f64,
    pub failure: usize,
}

impl Problem {
    pub fn has_restoration(&self) -> bool {
        self.restoration != Protection::None
    }

    pub(crate) fn failure_count(&self) -> usize {
        let risks = self.network.links.iter().flat_map(|link| &link.risks);
        self.first_risk() + risks.max().map_or(0, |&risk| risk as usize + 1)
    }

    fn first_risk(&self) -> usize {
        self.link_count() + self.network.node_count
    }

    /// The node that fails, if it is one.
    pub(crate) fn failed_node(&self, failure: usize) -> Option<usize> {
        failure.checked_sub(self.link_count()).filter(|&node| node < self.network.node_count)
    }

    #[inline]
    pub(crate) fn takes_down(&self, failure: usize, link: usize) -> bool {
        if failure < self.link_count() {
            failure == link
        } else if failure < self.first_risk() {
            self.ends(link).contains(&(failure - self.link_count()))
        } else {
            self.risks.of(link as u32).contains(&((failure - self.first_risk()) as u32))
        }
    }

    /// Replaces `failures` by those that cut a route, each once and in order of the hops. Nodes are left out
    /// unless some transport is restored around them.
    pub(crate) fn list_cutting(&self, route: &[u32], failures: &mut Vec<usize>) {
        failures.clear();
        for link in route.iter().map(|&hop| link_of(hop)) {
            failures.push(link);
            let nodes = self.ends(link).into_iter().filter(|_| self.restoration == Protection::Node);
            let risks = self.risks.of(link as u32).iter().map(|&risk| self.first_risk() + risk as usize);
            for failure in nodes.map(|node| self.link_count() + node).chain(risks) {
                if !failures.contains(&failure) {
                    failures.push(failure);
                }
            }
        }
    }

    /// Whether a transport that is restored, or protected, in this way is still carried in a failure.
    pub(crate) fn survives(&self, transport: usize, way: Protection, failure: usize) -> bool {
        let crate::Transport { source, target, .. } = self.network.transports[transport];
        match self.failed_node(failure) {
            Some(node) => way == Protection::Node && ![source, target].contains(&(node as u32)),
            None => way != Protection::None,
        }
    }

    /// The failures that a transport on this route needs a detour for, in the order of its detours.
    pub(crate) fn exposures(&self, transport: usize, route: &[u32]) -> Vec<usize> {
        let (restoration, mut failures) = (self.network.transports[transport].restoration, Vec::new());
        if restoration != Protection::None {
            self.list_cutting(route, &mut failures);
            failures.retain(|&failure| self.survives(transport, restoration, failure));
        }
        failures
    }

    pub(crate) fn detour_query(&self, transport: usize) -> Query {
        let crate::Transport { source, target, max_detour_delay, .. } = self.network.transports[transport];
        Query { source, target, max_delay: max_detour_delay * TOLERANCE, protection: Protection::None }
    }

    /// For each link. `usual` has the load of each channel, `routes` each route with its transport's size, and
    /// `detours` each detour with that and its failure.
    pub(crate) fn worst_loads<'a>(
        &self,
        usual: &[f64],
        routes: impl Iterator<Item = (&'a [u32], f64)>,
        detours: impl Iterator<Item = (&'a [u32], f64, usize)>,
    ) -> Vec<Option<WorstLoad>> {
        let mut shifts: Vec<_> = detours.map(|(hops, size, failure)| (failure, true, hops, size)).collect();
        let (mut worst, mut failures) = (vec![None::<WorstLoad>; self.link_count()], Vec::new());
        for (hops, size) in routes {
            self.list_cutting(hops, &mut failures);
            shifts.extend(failures.iter().map(|&failure| (failure, false, hops, -size)));
        }
        shifts.sort_by_key(|shift| shift.0);
        let mut loads = usual.to_vec();
        for own in shifts.chunk_by(|one, other| one.0 == other.0) {
            let hops = || own.iter().flat_map(|shift| shift.2.iter().map(move |&hop| (hop, shift)));
            hops().for_each(|(hop, shift)| loads[self.channel_of(hop)] += shift.3);
            for (hop, &(failure, ..)) in hops().filter(|(_, shift)| shift.1) {
                let (load, known) = (loads[self.channel_of(hop)].max(0.0), &mut worst[link_of(hop)]);
                *known = known.filter(|known| known.load >= load).or(Some(WorstLoad { load, failure }));
            }
            hops().for_each(|(hop, _)| loads[self.channel_of(hop)] = usual[self.channel_of(hop)]);
        }
        worst
    }
}
