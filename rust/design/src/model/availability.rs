//! Whether a transport is up for as much of the time as it must be. Links and inner nodes fail independently.

use linkwright_paths::{Arc, Downtimes, Query, downtime_at, share_down};

use super::network::{Network, Transport, link_of};
use super::problem::Problem;

/// An availability may miss its target by this much and no more.
const TOLERANCE: f64 = 1e-12;

impl Transport {
    pub(super) fn max_downtime(&self) -> f64 {
        downtime_at(1.0 - self.min_availability + TOLERANCE)
    }
}

impl Network {
    /// They are left out unless some transport has a target.
    pub(super) fn downtimes(&self) -> Downtimes {
        let has_target = self.transports.iter().any(|transport| transport.min_availability > 0.0);
        let of_hop =
            |hop| [self.links[link_of(hop)].downtime, self.sites[self.ends(hop).1 as usize].downtime];
        Downtimes((0..4 * self.links.len() as u32 * u32::from(has_target)).map(of_hop).collect())
    }
}

impl Problem {
    fn arcs(&self, hops: &[u32]) -> impl Iterator<Item = Arc> + Clone {
        hops.iter().map(|&hop| self.network.arc(hop))
    }

    pub(crate) fn downtime(&self, query: &Query, hops: &[u32]) -> f64 {
        self.downtimes.of_route(query.target, self.arcs(hops))
    }

    /// Of one route, or of two. With restoration, any route may do.
    #[inline]
    pub(crate) fn are_available(&self, transport: usize, routes: [&[u32]; 2]) -> bool {
        let query = &self.queries[transport];
        query.max_downtime == f64::INFINITY
            || query.max_downtime
                >= if routes[1].is_empty() {
                    self.downtime(query, routes[0])
                } else {
                    self.downtimes.of_pair(query.target, routes.map(|hops| self.arcs(hops)))
                }
    }

    /// Of a route with the detour for each of its failures.
    pub(crate) fn is_available_with<'a>(
        &self,
        transport: usize,
        route: &[u32],
        detours: impl Iterator<Item = (usize, &'a [u32])>,
    ) -> bool {
        let (limit, query) = (self.network.transports[transport].max_downtime(), &self.queries[transport]);
        if limit == f64::INFINITY {
            return true;
        }
        let downtime = self.downtime(query, route);
        let restored = |served: (usize, &[u32])| {
            self.share_down_alone(downtime, served.0) - self.share_lost(transport, route, served)
        };
        share_down(downtime) - detours.map(restored).sum::<f64>() <= share_down(limit)
    }

    /// The share of the time in which a detour is needed, and is down itself.
    pub(crate) fn share_lost(
        &self,
        transport: usize,
        route: &[u32],
        (failure, detour): (usize, &[u32]),
    ) -> f64 {
        let query = &self.queries[transport];
        self.share_down_alone(self.downtime(query, route), failure)
            * share_down(self.downtime_beside(query, route, detour))
    }

    /// The share of the time in which a failure's link or node is down and the rest of a route is up. The failures of
    /// risks and carriers do not count.
    fn share_down_alone(&self, route_downtime: f64, failure: usize) -> f64 {
        let node = self.failures.node(failure).map(|node| self.network.sites[node].downtime);
        let failed = node.or(self.network.links.get(failure).map(|link| link.downtime)).unwrap_or(0.0);
        share_down(failed) * (failed - route_downtime).exp()
    }

    /// Of a detour's links and inner nodes that are not on the route.
    fn downtime_beside(&self, query: &Query, route: &[u32], detour: &[u32]) -> f64 {
        let of_arc = |arc: Arc| {
            let [link, head] = self.downtimes.0[arc.id as usize];
            let is_new_link = self.arcs(route).all(|used| used.link != arc.link);
            let is_new_head = arc.head != query.target && self.arcs(route).all(|used| used.head != arc.head);
            link * f64::from(is_new_link) + head * f64::from(is_new_head)
        };
        self.arcs(detour).map(of_arc).sum()
    }
}
