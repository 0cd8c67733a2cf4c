//! Availability as a resource that adds up: the *downtime* of a link or node is minus the logarithm of its availability.

use crate::graph::Arc;

/// By the id of an arc, the downtime of its link and that of its head. The default has none.
#[derive(Debug, Default)]
pub struct Downtimes(pub Vec<[f64; 2]>);

impl Downtimes {
    /// What an arc adds to a route. The route's own ends do not count.
    #[inline]
    pub fn of(&self, target: u32, arc: &Arc) -> f64 {
        let [link, head] = self.0.get(arc.id as usize).copied().unwrap_or_default();
        if arc.head == target { link } else { link + head }
    }

    pub fn of_route(&self, target: u32, route: impl Iterator<Item = Arc>) -> f64 {
        route.map(|arc| self.of(target, &arc)).sum()
    }

    /// Of two routes that share no link, of which one must be up.
    pub fn of_pair(&self, target: u32, routes: [impl Iterator<Item = Arc> + Clone; 2]) -> f64 {
        let is_shared = |arc: &Arc| routes[1].clone().any(|other| other.head == arc.head);
        let shared_nodes = routes[0].clone().filter(|arc| arc.head != target && is_shared(arc));
        let shared: f64 =
            shared_nodes.filter_map(|arc| self.0.get(arc.id as usize)).map(|both| both[1]).sum();
        let [first, second] = routes.map(|route| share_down(self.of_route(target, route) - shared));
        shared + downtime_at(first * second)
    }
}

/// The share of the time that something with this downtime is down.
pub fn share_down(downtime: f64) -> f64 {
    -(-downtime).exp_m1()
}

/// The reverse. It is infinite for a share of 1 or more.
pub fn downtime_at(share_down: f64) -> f64 {
    if share_down < 1.0 { -(-share_down).ln_1p() } else { f64::INFINITY }
}
