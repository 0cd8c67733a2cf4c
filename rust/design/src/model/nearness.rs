//! In a dense network most links are far too dear to matter, so figures and cores start from the near ones.

use std::collections::HashMap;

use super::settings::SETTINGS;
use crate::Network;

pub(crate) struct Nearness {
    /// In order, those that are among the cheapest at either end. In a sparse network that is all of them.
    pub links: Vec<usize>,
    /// For each node of a dense network, its links, the likeliest first. A sparse one has no list.
    pub by_cost: Vec<Vec<u32>>,
}

impl Nearness {
    pub fn is_dense(&self) -> bool {
        !self.by_cost.is_empty()
    }

    /// `costs` are what each link's first use costs.
    pub fn of(network: &Network, costs: &[f64]) -> Self {
        if costs.len() <= SETTINGS.dense_links * network.node_count {
            return Self { links: (0..costs.len()).collect(), by_cost: Vec::new() };
        }
        let mut by_cost = vec![Vec::new(); network.node_count];
        for (index, link) in network.links.iter().enumerate().filter(|(_, link)| link.source != link.target) {
            [link.source, link.target].iter().for_each(|&end| by_cost[end as usize].push(index as u32));
        }
        let is_diverse = network.transports.iter().any(|transport| transport.diverse_carriers);
        for (node, links) in (0..).zip(&mut by_cost) {
            links.sort_by_key(|&link| costs[link as usize].to_bits());
            // A link to a node that may not relay serves only that node. Where carriers must differ, they take turns.
            let mut counts = HashMap::new();
            let key = |&index: &u32| {
                let link = &network.links[index as usize];
                let is_dead_end = !network.sites[(link.source ^ link.target ^ node) as usize].transit;
                let count = counts.entry((is_dead_end, link.carrier.filter(|_| is_diverse))).or_insert(0);
                *count += 1;
                (is_dead_end, *count)
            };
            links.sort_by_cached_key(key);
        }
        let near = by_cost.iter().flat_map(|links| links.iter().take(SETTINGS.near_links));
        let mut links: Vec<usize> = near.map(|&link| link as usize).collect();
        links.sort_unstable();
        links.dedup();
        Self { links, by_cost }
    }
}
