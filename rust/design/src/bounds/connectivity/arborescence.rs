//! Wong's dual ascent.
//!
//! Where transports tie a set of nodes together, every design holds an arborescence on them from any one of
//! them. The ascent bounds the cost of that arborescence, and the arcs it saturates suggest one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use linkwright_paths::{Direction, Graph, NONE, Tree};

use super::settings::SETTINGS;
use super::spanning::best_tree_near;
use crate::model::partition::Partition;
use crate::{Guide, Problem};

pub struct Arborescence {
    /// The links of every design cost at least this.
    pub link_cost_bound: f64,
    /// The cost of a cheap tree on the tied nodes, and a guide that opens its links.
    pub tree_cost: f64,
    pub guide: Guide,
}

impl Problem {
    /// One ascent, from a root that the seed picks. Returns `None` where there is nothing to bound.
    pub fn arborescence(&self, seed: u64) -> Option<Arborescence> {
        let (mut rng, graph) = (Rng::with_seed(seed), self.graph(false));
        let mut terminals = self.largest_tied_set();
        if self.network.directed || terminals.len() < 3 {
            return None;
        }
        rng.shuffle(&mut terminals);
        // Where a link has an arc for each protocol, an arborescence needs only one of the two.
        let twin = |index: usize| {
            index > 0
                && graph.arcs()[index - 1].link == graph.arcs()[index].link
                && graph.arcs()[index - 1].tail == graph.arcs()[index].tail
        };
        let cost = |index: usize| {
            if twin(index) { f64::INFINITY } else { self.opening_cost(graph.arcs()[index].link as usize) }
        };
        let costs: Vec<f64> = (0..graph.arcs().len()).map(cost).collect();
        let mut residuals = costs.clone();
        let link_cost_bound = self.ascend(graph, &terminals, &mut residuals) * (1.0 - self.rounding_error);
        // A small part of the cost keeps the tree short where many arcs are saturated.
        let weights = residuals.iter().zip(&costs).map(|(residual, cost)| {
            SETTINGS.residual_weight * residual + cost * (1.0 + SETTINGS.noise * rng.f64())
        });
        let tree = best_tree_near(self, &terminals, self.join(graph, &terminals, weights.collect()))?;
        let mut openness = vec![0.0; self.link_count()];
        let no_prices = openness.clone();
        tree.links.iter().for_each(|&link| openness[link] = 1.0);
        Some(Arborescence {
            link_cost_bound,
            tree_cost: tree.cost,
            guide: Guide::from_prices(self, &openness, &no_prices, 0.0),
        })
    }

    /// The nodes of the largest component that the transports' ends form.
    fn largest_tied_set(&self) -> Vec<u32> {
        let (count, transports) = (self.network.node_count, &self.network.transports);
        let (nodes, mut partition, mut members) = (0..count as u32, Partition::new(count), vec![0; count]);
        transports.iter().for_each(|transport| _ = partition.join(transport.source, transport.target));
        nodes.clone().for_each(|node| members[partition.find(node) as usize] += 1);
        let largest = nodes.clone().max_by_key(|&node| members[node as usize]);
        nodes.filter(|&node| Some(partition.find(node)) == largest).collect()
    }

    /// Raises the multipliers of cuts around terminals that the root, the first terminal, cannot yet reach for free.
    /// Small cuts go first, since they use up the least residual cost.
    fn ascend(&self, graph: &Graph, terminals: &[u32], residuals: &mut [f64]) -> f64 {
        let mut active = vec![false; graph.node_count()];
        terminals.iter().for_each(|&terminal| active[terminal as usize] = true);
        let mut queue: BinaryHeap<_> = (1..terminals.len()).map(|place| Reverse((0, place))).collect();
        let (mut bound, mut round) = (0.0, 0);
        let (mut seen_in, mut inside, mut cut) = (vec![0u64; graph.node_count()], Vec::new(), Vec::new());
        while let Some(Reverse((_, place))) = queue.pop().filter(|_| !self.stop.is_due()) {
            round += 1;
            let terminal = terminals[place];
            seen_in[terminal as usize] = round;
            inside.clear();
            inside.push(terminal);
            cut.clear();
            let mut absorbed = false;
            while let Some(node) = inside.pop().filter(|_| !absorbed) {
                for &(tail, arc) in graph.entering(node) {
                    if residuals[arc as usize] > 0.0 {
                        cut.push((tail, arc));
                    } else if std::mem::replace(&mut seen_in[tail as usize], round) != round {
                        absorbed |= active[tail as usize];
                        inside.push(tail);
                    }
                }
            }
            self.count_work(4 * cut.len() as u64);
            cut.retain(|&(tail, _)| seen_in[tail as usize] != round);
            let rise = cut.iter().map(|&(_, arc)| residuals[arc as usize]).fold(f64::INFINITY, f64::min);
            if absorbed || rise == f64::INFINITY {
                active[terminal as usize] = false;
                continue;
            }
            if queue
                .peek()
                .is_none_or(|Reverse((size, _))| cut.len() <= size + size / SETTINGS.size_tolerance)
            {
                bound += rise;
                cut.iter().for_each(|&(_, arc)| residuals[arc as usize] -= rise);
            }
            queue.push(Reverse((cut.len(), place)));
        }
        bound
    }

    /// Grows a tree from the root, always to the nearest terminal that it lacks, and marks its nodes.
    fn join(&self, graph: &Graph, terminals: &[u32], mut weights: Vec<f64>) -> Vec<bool> {
        let (mut inside, mut tree) = (vec![false; graph.node_count()], Tree::default());
        inside[terminals[0] as usize] = true;
        let mut missing = terminals[1..].to_vec();
        while !missing.is_empty() && !self.stop.is_due() {
            tree.grow(graph, &weights, terminals[0], Direction::From);
            missing.sort_by(|&one, &other| {
                tree.distance[other as usize].total_cmp(&tree.distance[one as usize])
            });
            // Several at a time, so that the number of searches grows only with the logarithm.
            for mut node in missing.split_off(missing.len() - missing.len().div_ceil(SETTINGS.joined_share)) {
                while tree.via[node as usize] != NONE {
                    let arc = graph.arc(tree.via[node as usize]);
                    (weights[tree.via[node as usize] as usize], inside[node as usize]) = (0.0, true);
                    node = arc.tail;
                }
            }
        }
        inside
    }
}
