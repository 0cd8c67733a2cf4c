//! Where a directed network fans out into dead ends, as from depots to their sites, each transport can reach only a
//! small part of it. That part then stands for the whole graph.

use linkwright_paths::{Arc, Graph};

use super::network::Transport;
use super::options::Options;
use super::settings::SETTINGS;

/// A graph for each transport, or none at all unless every one is small.
pub(crate) fn own_graphs(transports: &[Transport], graphs: &[Graph; 2], directed: bool) -> Vec<Graph> {
    let nodes = graphs[0].node_count();
    let most = (graphs[0].arcs().len() / SETTINGS.own_graph_factor)
        .min(SETTINGS.max_own_arcs / transports.len().max(1));
    let own_graph = |wanted: &Transport| {
        let graph = &graphs[usize::from(wanted.secure)];
        let entering = |node| graph.entering(node).iter().map(|&(tail, arc)| (tail, *graph.arc(arc)));
        let leaving = |node| graph.exits(node).iter().map(|arc| (arc.head, *arc));
        let mut arcs = explore(nodes, wanted.target, most, entering)
            .or_else(|| explore(nodes, wanted.source, most, leaving))?;
        arcs.sort_unstable_by_key(|arc| arc.id);
        Some(Graph::new(nodes, arcs))
    };
    let may_pay = directed && nodes <= most;
    may_pay.then(|| transports.iter().map(own_graph).collect()).flatten().unwrap_or_default()
}

/// The arcs that can be reached from a node, unless they are more than `most`.
fn explore<I: Iterator<Item = (u32, Arc)>>(
    nodes: usize,
    root: u32,
    most: usize,
    steps: impl Fn(u32) -> I,
) -> Option<Vec<Arc>> {
    let (mut is_seen, mut pending, mut arcs) = (vec![false; nodes], vec![root], Vec::new());
    is_seen[root as usize] = true;
    while let Some(node) = pending.pop().filter(|_| arcs.len() <= most) {
        for (next, arc) in steps(node) {
            arcs.push(arc);
            pending.extend((!std::mem::replace(&mut is_seen[next as usize], true)).then_some(next));
        }
    }
    (arcs.len() <= most).then_some(arcs)
}

/// For each link, its cost if it is *private*: it has one option, and only one of the own graphs has it.
pub(crate) fn private_costs(own_graphs: &[Graph], options: &[Options]) -> Vec<Option<f64>> {
    let mut users = vec![0; options.len()];
    for twins in
        own_graphs.iter().flat_map(|graph| graph.arcs().chunk_by(|one, other| one.link == other.link))
    {
        users[twins[0].link as usize] += 1;
    }
    let cost =
        |(offered, users): (&Options, u32)| (users == 1 && offered.top() == 1).then(|| offered.get(1).cost);
    options.iter().zip(users).map(cost).collect()
}
