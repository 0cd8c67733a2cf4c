//! The open links hold a forest that joins each node to the root of the nodes that transports tie it to.

use super::domain::{Choice, Domain};
use super::layout::Layout;
use super::settings::SETTINGS;
use super::step::{Multiplier, Step};
use crate::bounds::connectivity::Partition;

const LINK_BITS: u64 = (1 << 31) - 1;

pub(crate) struct ForestRows {
    /// For each link: it is in the forest only if it is open.
    pub links: Vec<Multiplier>,
    roots: Vec<u32>,
    /// The links in their last order, each as the bits of its multiplier, a tie-breaker and its number.
    order: Vec<u64>,
}

impl ForestRows {
    pub fn new(layout: &Layout) -> Self {
        let (links, mut tied) = (layout.problem.link_count(), Partition::of_transports(&layout.problem));
        let roots = (0..layout.node_count() as u32).filter(|&node| tied.find(node) == node).collect();
        Self { links: vec![Multiplier::default(); links], roots, order: (0..links as u64).collect() }
    }

    /// Returns the weight of the lightest forest, by Kruskal's algorithm, and moves the multipliers.
    pub fn advance(&mut self, layout: &Layout, choices: &[Choice], domains: &[Domain], step: Step) -> f64 {
        for key in &mut self.order {
            let link = (*key & LINK_BITS) as usize;
            // At a tie, a link that is open anyway comes first.
            let is_closed = u64::from(choices[link].option.is_none());
            *key = u64::from(self.links[link].value.abs().to_bits()) << 32 | is_closed << 31 | link as u64;
        }
        self.order.sort_unstable();
        let mut partition = Partition::new(layout.node_count());
        self.roots.iter().for_each(|&root| _ = partition.join(root, self.roots[0]));
        let (mut weight, mut missing) = (0.0, layout.node_count() - self.roots.len());
        for link in self.order.iter().map(|key| (key & LINK_BITS) as usize) {
            let [one, other] = layout.problem.ends(link).map(|end| end as u32);
            let is_taken = missing > 0 && domains[link].options != 0 && partition.join(one, other);
            if is_taken {
                (weight, missing) = (weight + f64::from(self.links[link].value), missing - 1);
            }
            let subgradient = f32::from(is_taken) - f32::from(choices[link].option.is_some());
            self.links[link].advance(subgradient, SETTINGS.forest_step, step);
        }
        if missing > 0 { f64::INFINITY } else { weight }
    }
}
