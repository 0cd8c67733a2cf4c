//! Restricted problems around a design: a few related transports are free, and the rest keep their routes.

use fastrand::Rng;

use crate::bound::{Choice, Scope};
use crate::network::link_of;
use crate::{Guide, Problem, Routing, Shared};

/// Frees about `count` transports: from a random one on, the users of links that freed ones use or could use.
pub(super) fn around(problem: &Problem, guide: &Guide, design: &Routing, count: usize, rng: &mut Rng) -> Scope {
    let mut users = vec![Vec::new(); problem.link_count()];
    for (transport, routes) in design.0.iter().enumerate() {
        routes.arcs.iter().for_each(|&hop| users[link_of(hop)].push(transport));
    }
    let mut is_free = vec![false; design.0.len()];
    let mut free = vec![rng.usize(..design.0.len())];
    is_free[free[0]] = true;
    let local = rng.f64() < knob!("l_local", 0.5);
    if local {
        let hops = &design.0[free[0]].arcs;
        let start = if hops.is_empty() { 0 } else { problem.network.ends(hops[rng.usize(..hops.len())]).0 };
        let graph = problem.graph(false);
        let mut seen = vec![false; graph.node_count()];
        let mut frontier = vec![start];
        while !frontier.is_empty() && free.len() < count {
            let node = frontier.remove(rng.usize(..frontier.len().min(4)));
            for arc in &graph.arcs()[graph.leaving(node)] {
                if free.len() < count && users[arc.link as usize].len() <= count / 2 {
                    free.extend(users[arc.link as usize].iter().filter(|&&user| !std::mem::replace(&mut is_free[user], true)));
                }
                if !std::mem::replace(&mut seen[arc.head as usize], true) {
                    frontier.push(arc.head);
                }
            }
        }
    }
    for _ in 0..20 * count {
        if free.len() >= count {
            break;
        }
        let member = free[(rng.f64().powf(knob!("l_pow", 2)) * free.len() as f64) as usize];
        let link = if rng.bool() {
            rng.choice(&design.0[member].arcs).map(|&hop| link_of(hop))
        } else {
            rng.choice(guide.corridors[member].arcs()).map(|arc| arc.link as usize)
        };
        let Some(link) = link.filter(|&link| rng.f64() * (users[link].len() as f64) < knob!("l_users", 3)) else { continue };
        free.extend(users[link].iter().filter(|&&user| !std::mem::replace(&mut is_free[user], true)));
    }
    let mut scope = Scope::provisional(problem, &guide.corridors);
    for (transport, routes) in design.0.iter().enumerate().filter(|(transport, _)| !is_free[*transport]) {
        scope.choices[transport] = Choice::Settled(Shared::new(routes.clone()));
    }
    scope.complete = true;
    scope
}

/// Leaves each transport only the hops that it makes in one of the designs.
pub(super) fn union(problem: &Problem, designs: &[Routing], workspace: &mut crate::workspace::Workspace) -> Scope {
    let mut scope = Scope::provisional(problem, &[]);
    scope.complete = true;
    for (index, transport) in problem.network.transports.iter().enumerate() {
        if designs.iter().all(|design| design.0[index] == designs[0].0[index]) {
            scope.choices.push(Choice::Settled(Shared::new(designs[0].0[index].clone())));
            continue;
        }
        let graph = problem.graph(transport.secure);
        let mut arcs: Vec<u32> = designs.iter().flat_map(|design| &design.0[index].arcs).filter_map(|&hop| problem.arc_of(graph, hop)).collect();
        arcs.sort_unstable();
        arcs.dedup();
        let whole = problem.weigh_whole_graph(index, &mut workspace.weights, |_| 1.0);
        scope.choices.push(Choice::within(workspace.carver.carve(whole.task(), &workspace.weights, &arcs)));
    }
    scope
}
