//! The ports that links take at their ends, and the routers that have them.

use super::network::Site;
use super::problem::Problem;

impl Site {
    /// With so many links that take ports. Beyond its last port, it is that of its largest router.
    #[inline]
    pub(crate) fn router_cost(&self, ports: usize) -> f64 {
        self.port_costs.get(ports).or(self.port_costs.last()).copied().unwrap_or(0.0)
    }

    #[inline]
    pub(crate) fn missing_ports(&self, ports: usize) -> usize {
        if self.port_costs.is_empty() { 0 } else { (ports + 1).saturating_sub(self.port_costs.len()) }
    }
}

impl Problem {
    #[inline]
    pub(crate) fn takes_ports(&self, link: usize) -> bool {
        self.has_ports && self.network.links[link].takes_ports
    }

    /// The nodes at which a link takes a port if it is used.
    #[inline]
    pub(crate) fn ported_ends(&self, link: usize) -> impl Iterator<Item = usize> + use<> {
        self.ends(link).into_iter().take(2 * usize::from(self.takes_ports(link)))
    }
}
