//! A set of nodes that changes one node at a time, with the traffic and the links that cross its edge.
//!
//! Every search for a cut that is too narrow works on one: for the bounds, and for the search with restoration.

use super::index_set::IndexSet;
use super::problem::Problem;
use super::traffic::Traffic;

#[derive(Default)]
pub(crate) struct Cut {
    pub inside: Vec<bool>,
    /// The size of the routes that lead out, and of those that lead in.
    pub traffic: [f64; 2],
    /// Of the links that `flip` has been given.
    pub links: IndexSet,
    /// For each node, the size of its routes to the nodes inside, and of those from them.
    exchanged: Vec<[f64; 2]>,
}

impl Cut {
    pub fn new(problem: &Problem) -> Self {
        let (nodes, links) = (problem.network.node_count, IndexSet::new(problem.link_count()));
        Self { inside: vec![false; nodes], traffic: [0.0; 2], links, exchanged: vec![[0.0; 2]; nodes] }
    }

    pub fn clear(&mut self) {
        self.inside.fill(false);
        self.exchanged.fill([0.0; 2]);
        self.traffic = [0.0; 2];
        self.links.clear();
    }

    /// How much more traffic leads out, and in, with a node inside than with that node outside.
    #[inline]
    pub fn traffic_of(&self, traffic: &Traffic, node: usize) -> [f64; 2] {
        traffic.totals[node].map(|total| total - self.exchanged[node][0] - self.exchanged[node][1])
    }

    /// Moves a node to the other side. `links` are those at the node that count, and none of them is a loop.
    #[inline]
    pub fn flip(
        &mut self,
        problem: &Problem,
        traffic: &Traffic,
        node: usize,
        links: impl Iterator<Item = usize>,
    ) {
        self.inside[node] = !self.inside[node];
        let (sign, brought) = (if self.inside[node] { 1.0 } else { -1.0 }, self.traffic_of(traffic, node));
        for (direction, partners) in traffic.partners[node].iter().enumerate() {
            self.traffic[direction] += sign * brought[direction];
            partners
                .iter()
                .for_each(|&(other, size)| self.exchanged[other as usize][1 - direction] += sign * size);
        }
        links.for_each(|link| {
            self.links.set(link, self.inside[problem.other_end(link, node)] != self.inside[node])
        });
    }
}

impl Problem {
    /// The directions in which a cut has a capacity of its own.
    pub(crate) fn directions(&self) -> usize {
        1 + usize::from(self.network.directed || self.has_paired_channels())
    }

    /// Whether a link can carry traffic out of a set of nodes.
    #[inline]
    pub(crate) fn leads_out(&self, inside: &[bool], link: usize) -> bool {
        let [source, target] = self.ends(link).map(|end| inside[end]);
        source != target && (source || !self.network.directed)
    }

    /// All such links, in order.
    pub(crate) fn links_out_of(&self, inside: &[bool]) -> impl Iterator<Item = usize> {
        (0..self.link_count()).filter(|&link| self.leads_out(inside, link))
    }
}
