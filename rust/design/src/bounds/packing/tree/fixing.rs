//! Reduced-cost fixing: whatever would lift the bound past the cutoff is in no design that is sought.
//!
//! An arc's reduced cost is that of the cheapest route over it, where each link also charges a toll: what
//! the bound would rise by if it had to be open.

use linkwright_paths::{Protection, Task};

use crate::bounds::packing::{Choice, Relaxation, Scope};
use crate::model::workspace::Workspace;
use crate::{Ascent, Problem};

/// The scope of all designs that cost no more than `cutoff`, which must not be below the ascent's bound.
/// Returns `None` if it has more than `max_arcs` arcs, or if the run stops.
pub(super) fn first_scope(ascent: &Ascent, cutoff: f64, max_arcs: usize) -> Option<Scope> {
    let (problem, best) = (&ascent.problem, ascent.best.as_ref()?);
    let slack = cutoff - best.bound;
    let (options, tolls) = best.narrow_links(problem, slack)?;
    let rates = best.multipliers.rates(problem);
    let widest = 8 * max_arcs / problem.transport_count().max(1);
    let carved = problem.for_each_transport(|workspace, transport| {
        let whole =
            best.multipliers.weigh_whole_graph(problem, workspace, transport, &rates, |link| tolls[link]);
        reduce(workspace, whole.task(), best.route_bounds[transport] + slack);
        let kept = finite_arcs(&workspace.weights);
        let fits = kept.len() <= widest;
        Some((
            kept.len(),
            fits.then(|| Choice::within(workspace.carver.carve(whole.task(), &workspace.weights, &kept))),
        ))
    })?;
    if carved.iter().map(|(arcs, _)| arcs).sum::<usize>() > max_arcs {
        return None;
    }
    Some(Scope {
        choices: carved.into_iter().map(|(_, choice)| choice).collect::<Option<_>>()?,
        options,
        complete: true,
    })
}

/// The part of a scope within `slack` of the bound at `point`, where the relaxation was last evaluated.
pub(super) fn narrow(
    relaxation: &Relaxation,
    scope: &Scope,
    point: &[f64],
    slack: f64,
    problem: &Problem,
    workspace: &mut Workspace,
) -> Scope {
    let (options, tolls) = relaxation.narrow_links(point, slack);
    let capacities: Vec<f64> = options
        .iter()
        .enumerate()
        .map(|(link, range)| problem.options(link).get(range.highest).capacity)
        .collect();
    let mut choices = scope.choices.clone();
    for lane in &relaxation.lanes {
        let (task, size) = (lane.corridor.task(), problem.size(lane.transport));
        relaxation.weigh(lane, point, &mut workspace.weights);
        for (weight, arc) in workspace.weights.iter_mut().zip(lane.corridor.arcs()) {
            let room =
                capacities[arc.link as usize] - relaxation.channels[problem.channel_of(arc.id)].reserved;
            *weight += if size <= room { tolls[arc.link as usize] } else { f64::INFINITY };
        }
        reduce(workspace, task, lane.value + slack);
        if workspace.weights.iter().any(|weight| weight.is_infinite()) {
            let kept = finite_arcs(&workspace.weights);
            choices[lane.transport] = Choice::within(workspace.carver.carve(task, &workspace.weights, &kept));
        }
    }
    Scope { choices, options, complete: true }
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

fn finite_arcs(weights: &[f64]) -> Vec<u32> {
    (0..weights.len() as u32).filter(|&arc| weights[arc as usize].is_finite()).collect()
}
