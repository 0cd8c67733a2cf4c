//! The order of transports in blocks.

use linkwright_paths::{Direction, Tree};

use crate::Problem;

/// The transports that travel, those with a common end together, each with whether that end is its target.
pub(crate) fn group_by_end(problem: &Problem) -> Vec<(usize, bool)> {
    let network = &problem.network;
    let reversible = !network.directed && !problem.has_duplex();
    let mut counts = vec![0; network.node_count];
    for transport in &network.transports {
        [transport.source, transport.target].iter().for_each(|&end| counts[end as usize] += 1);
    }
    // Among those with the same start, ends that lie close together use the same links.
    let (graph, mut order, mut pending) =
        (problem.graph(false), vec![usize::MAX; network.node_count], Vec::new());
    let (mut tree, mut next) = (Tree::default(), 0);
    let hub = (0..network.node_count).max_by_key(|&node| counts[node]).unwrap_or(0) as u32;
    pending.extend((network.node_count > 0).then_some(hub));
    if !pending.is_empty() {
        let lengths: Vec<f64> =
            graph.arcs().iter().map(|arc| problem.options(arc.link as usize).first_price()).collect();
        tree.grow(graph, &lengths, hub, Direction::From);
    }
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
