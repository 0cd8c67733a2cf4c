//! The order of transports in blocks, and the ranks of nodes.

use linkwright_paths::{Arc, Direction, Tree};

use super::settings::SETTINGS;
use crate::Problem;

/// The paths from a root by the links' first prices.
pub(crate) fn cheapest_tree(problem: &Problem, root: u32) -> Tree {
    let (graph, mut tree) = (problem.graph(false), Tree::default());
    let hop = SETTINGS.hop_length * problem.typical_cost;
    let length = |arc: &Arc| problem.options(arc.link as usize).first_price() + hop;
    tree.grow(graph, &graph.arcs().iter().map(length).collect::<Vec<_>>(), root, Direction::From);
    tree
}

/// The transports that travel, those with a common end together, each with whether that end is its target.
pub(crate) fn group_by_end(problem: &Problem) -> Vec<(usize, bool)> {
    let network = &problem.network;
    let reversible = !network.directed && !problem.has_paired_channels();
    let mut counts = vec![0; network.node_count];
    for transport in &network.transports {
        [transport.source, transport.target].iter().for_each(|&end| counts[end as usize] += 1);
    }
    // Among those with the same start, ends that lie close together use the same links.
    let (graph, mut order, mut next) = (problem.graph(false), vec![usize::MAX; network.node_count], 0);
    let Some(hub) = (0..network.node_count as u32).max_by_key(|&node| counts[node as usize]) else {
        return Vec::new();
    };
    let (tree, mut pending) = (cheapest_tree(problem, hub), vec![hub]);
    while let Some(node) = pending.pop() {
        (order[node as usize], next) = (next, next + 1);
        let children =
            graph.leaving(node).filter(|&arc| tree.via[graph.arcs()[arc].head as usize] == arc as u32);
        pending.extend(children.map(|arc| graph.arcs()[arc].head));
    }
    let weight = |node: u32| (counts[node as usize], node);
    let travelling =
        network.transports.iter().enumerate().filter(|(_, transport)| transport.source != transport.target);
    let mut members: Vec<_> = travelling
        .map(|(index, transport)| (index, reversible && weight(transport.target) > weight(transport.source)))
        .collect();
    members.sort_by_key(|&(index, backwards)| {
        let crate::Transport { source, target, .. } = network.transports[index];
        let (start, end) = if backwards { (target, source) } else { (source, target) };
        (order[start as usize], order[end as usize])
    });
    members
}

/// Ranks the nodes from the busiest one, each next by its traffic with those before it, and returns that traffic.
pub(crate) fn rank(problem: &Problem) -> Vec<f64> {
    let (traffic, nodes) = (problem.traffic(), problem.network.node_count);
    let totals: Vec<f64> = (0..nodes).map(|node| traffic.at(node)).collect();
    let (mut upward, mut ranked) = (vec![0.0f64; nodes], vec![false; nodes]);
    let key = |node: usize, upward: &[f64]| (upward[node].to_bits(), totals[node].to_bits());
    while let Some(node) = (0..nodes).filter(|&node| !ranked[node]).max_by_key(|&node| key(node, &upward)) {
        ranked[node] = true;
        let lower = traffic.partners[node].iter().flatten().filter(|partner| !ranked[partner.0 as usize]);
        lower.for_each(|&(other, size)| upward[other as usize] += size);
    }
    upward
}
