//! Who exchanges traffic with whom, and which links meet where.

use crate::{Network, Transport};

pub(crate) struct Traffic {
    /// For each node, the (other end, size) of the routes that leave it and of those that enter it.
    pub partners: Vec<[Vec<(u32, f64)>; 2]>,
    /// The sums of those sizes.
    pub totals: Vec<[f64; 2]>,
    /// For each node, its links that lead somewhere, each with the end, 0 or 1, that the node is.
    pub incident: Vec<Vec<(usize, usize)>>,
}

impl Traffic {
    pub fn of(network: &Network) -> Self {
        Self::with(network, |transport| Some(transport.size * transport.route_count() as f64))
    }

    /// Of the transports that `size` gives a size for.
    pub fn with(network: &Network, size: impl Fn(&Transport) -> Option<f64>) -> Self {
        let mut partners = vec![[Vec::new(), Vec::new()]; network.node_count];
        for transport in network.transports.iter().filter(|transport| transport.source != transport.target) {
            let Some(size) = size(transport) else { continue };
            partners[transport.source as usize][0].push((transport.target, size));
            partners[transport.target as usize][1].push((transport.source, size));
        }
        let mut incident = vec![Vec::new(); network.node_count];
        for (index, link) in network.links.iter().enumerate().filter(|(_, link)| link.source != link.target) {
            incident[link.source as usize].push((index, 0));
            incident[link.target as usize].push((index, 1));
        }
        let sum = |partners: &Vec<(u32, f64)>| partners.iter().map(|partner| partner.1).sum();
        Self { totals: partners.iter().map(|both| both.each_ref().map(sum)).collect(), partners, incident }
    }

    /// The size of all routes that end at a node.
    pub fn at(&self, node: usize) -> f64 {
        self.totals[node][0] + self.totals[node][1]
    }
}
