//! Reduced-cost fixing: whatever would lift the bound past the cutoff is in no design that is sought.
//!
//! An arc's reduced cost is that of the cheapest route over it, where each link also adds its own: what
//! the bound would rise by if it had to be open.

use linkwright_paths::{Protection, Task};

use crate::Ascent;
use crate::bounds::packing::corridors::finite_arcs;
use crate::bounds::packing::settings::SETTINGS;
use crate::bounds::packing::{Domains, Relaxation, RouteDomain};
use crate::model::workspace::Workspace;

/// The domains of all designs that cost no more than `cutoff`, which must not be below the ascent's bound.
/// Returns `None` if it has more than `max_arcs` arcs, or if the run stops.
pub(super) fn first_domains(ascent: &Ascent, cutoff: f64, max_arcs: usize) -> Option<Domains> {
    let (problem, best) = (&ascent.problem, ascent.best.as_ref()?);
    let slack = cutoff - best.bound;
    let (options, reduced_costs) = best.narrow_links(problem, slack)?;
    let rates = best.multipliers.rates(problem);
    let widest = SETTINGS.max_corridor_share * max_arcs / problem.transport_count().max(1);
    let carved = problem.for_each_transport(|workspace, transport| {
        let whole = best
            .multipliers
            .weigh_whole_graph(problem, workspace, transport, &rates, |link| reduced_costs[link]);
        reduce(workspace, whole.task(), best.route_bounds[transport] + slack);
        let kept = finite_arcs(&workspace.weights);
        let carve = || RouteDomain::within(workspace.carver.carve(whole.task(), &workspace.weights, &kept));
        Some((kept.len(), (kept.len() <= widest).then(carve)))
    })?;
    if carved.iter().map(|(arcs, _)| arcs).sum::<usize>() > max_arcs {
        return None;
    }
    let routes = carved.into_iter().map(|(_, domain)| domain).collect::<Option<_>>()?;
    Some(Domains { routes, options, complete: true })
}

/// The part of some domains within `slack` of the bound at `point`, where the relaxation was last evaluated.
pub(super) fn narrow(
    relaxation: &Relaxation,
    domains: &Domains,
    point: &[f64],
    slack: f64,
    workspace: &mut Workspace,
) -> Domains {
    let problem = &relaxation.problem;
    let (options, reduced_costs) = relaxation.narrow_links(point, slack);
    let capacity = |link: usize| problem.option(link, options[link].highest).capacity;
    let capacities: Vec<f64> = (0..options.len()).map(capacity).collect();
    let mut routes = domains.routes.clone();
    for path in &relaxation.paths {
        let (task, size) = (path.corridor.task(), problem.size(path.transport));
        relaxation.weigh(path, point, &mut workspace.weights);
        for (weight, arc) in workspace.weights.iter_mut().zip(path.corridor.arcs()) {
            let room =
                capacities[arc.link as usize] - relaxation.channels[problem.channel_of(arc.id)].reserved;
            *weight += if size <= room { reduced_costs[arc.link as usize] } else { f64::INFINITY };
        }
        reduce(workspace, task, path.value + slack);
        if workspace.weights.iter().any(|weight| weight.is_infinite()) {
            let kept = finite_arcs(&workspace.weights);
            routes[path.transport] =
                RouteDomain::within(workspace.carver.carve(task, &workspace.weights, &kept));
        }
    }
    Domains { routes, options, complete: true }
}

/// Removes the arcs that are on none of a transport's routes that weigh at most `limit` together.
fn reduce(workspace: &mut Workspace, task: Task, limit: f64) {
    let Workspace { carver, weights, .. } = workspace;
    let mut partner = 0.0;
    if task.query.protection != Protection::None {
        partner =
            carver.reducer.through(task.graph, task.query, weights).iter().copied().fold(f64::MAX, f64::min);
    }
    carver.reducer.reduce(task.graph, task.query, weights, limit * (1.0 + 1e-12) - partner);
}
