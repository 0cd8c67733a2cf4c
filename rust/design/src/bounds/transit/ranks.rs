//! The ranks of nodes, for the forest rows.

use crate::Problem;
use crate::model::traffic::Traffic;

/// Ranks the nodes from the busiest one, each next by its traffic with those before it, and returns that traffic.
/// The nodes that may not relay come last, in their own order.
pub(crate) fn rank(problem: &Problem, traffic: &Traffic) -> Vec<f64> {
    let (sites, nodes) = (&problem.network.sites, problem.network.node_count);
    let totals: Vec<f64> = (0..nodes).map(|node| traffic.at(node)).collect();
    let (mut upward, mut ranked) = (vec![0.0f64; nodes], vec![false; nodes]);
    let key = |node: usize, upward: &[f64]| {
        if sites[node].transit {
            (1, upward[node].to_bits(), totals[node].to_bits())
        } else {
            (0, 0, !(node as u64))
        }
    };
    while let Some(node) = (0..nodes).filter(|&node| !ranked[node]).max_by_key(|&node| key(node, &upward)) {
        ranked[node] = true;
        let lower = traffic.partners[node].iter().flatten().filter(|partner| !ranked[partner.0 as usize]);
        lower.for_each(|&(other, size)| upward[other as usize] += size);
    }
    upward
}
