//! The least that routers cost.

use linkwright_paths::Protection;

use crate::Problem;

impl Problem {
    /// The links at a node that take no port.
    pub(crate) fn portless_links(&self, node: usize) -> usize {
        self.traffic().incident[node].iter().filter(|&&(link, _)| !self.takes_ports(link)).count()
    }

    /// For each node, the ports that its own traffic takes. That needs a link, or two if it survives failures.
    pub(crate) fn least_ports(&self) -> Vec<usize> {
        let mut links = vec![0usize; self.network.node_count];
        for transport in
            self.network.transports.iter().filter(|transport| transport.source != transport.target)
        {
            for end in [transport.source as usize, transport.target as usize] {
                links[end] = links[end].max(1 + usize::from(transport.survival() != Protection::None));
            }
        }
        links
            .iter()
            .enumerate()
            .map(|(node, links)| links.saturating_sub(self.portless_links(node)))
            .collect()
    }

    /// In any design that uses these links. It is infinite if a node has too few ports.
    pub(crate) fn least_router_cost(&self, used: impl Iterator<Item = usize>) -> f64 {
        if !self.has_ports {
            return 0.0;
        }
        let mut taken = vec![0; self.network.node_count];
        used.flat_map(|link| self.ported_ends(link)).for_each(|end| taken[end] += 1);
        let ports = taken.into_iter().zip(self.least_ports()).map(|(taken, least)| least.max(taken));
        let cost = |(site, ports): (&crate::Site, usize)| {
            if site.missing_ports(ports) > 0 { f64::INFINITY } else { site.router_cost(ports) }
        };
        self.network.sites.iter().zip(ports).map(cost).sum::<f64>() * (1.0 - self.rounding_error)
    }
}
