//! Choosing the arcs of a transport's corridor, at the weights that a workspace holds.

use linkwright_paths::{Corridor, Effort, Protection, Routes, Task};

use super::settings::SETTINGS;
use crate::Shared;
use crate::model::workspace::Workspace;

/// The next width of the corridors, after a pass has `confirmed` only part of the rise that was `hoped` for within them.
/// Long routes have so many near rivals that narrow corridors stall the bound.
pub(super) fn next_width(width: f64, before: f64, hoped: f64, confirmed: f64) -> f64 {
    let (lost, gained) = (hoped * (1.0 - SETTINGS.negligible_loss) - confirmed, hoped - before);
    let factor =
        if lost > SETTINGS.widening_loss * gained { SETTINGS.widening } else { SETTINGS.widening.recip() };
    (width * factor).clamp(SETTINGS.least_width, SETTINGS.most_width)
}

/// Prices a transport at the workspace's weights, and cuts a corridor of about `width(hops)` arcs more than
/// those already `chosen`.
pub(super) fn carve_around_cheapest(
    workspace: &mut Workspace,
    task: Task,
    width: impl Fn(usize) -> usize,
    mut chosen: Vec<u32>,
) -> (f64, Shared<Corridor>) {
    let found = workspace.pathfinder.route(task, &workspace.weights, Effort::THOROUGH);
    let routes = workspace.pathfinder.routes.clone();
    chosen.extend_from_slice(&routes.arcs);
    if found.has_routes() {
        choose_arcs(workspace, task, &routes, width(routes.arcs.len()), &mut chosen);
    } else if found.bound < f64::INFINITY {
        chosen.extend(finite_arcs(&workspace.weights));
    }
    (found.bound, carve(workspace, task, chosen))
}

/// Adds about `count` arcs that lie on cheap routes. A pair needs, for each of its routes, the arcs that are
/// cheap while the other one is in the way.
pub(super) fn choose_arcs(
    workspace: &mut Workspace,
    task: Task,
    routes: &Routes,
    count: usize,
    chosen: &mut Vec<u32>,
) {
    let Workspace { carver, weights, .. } = workspace;
    if task.query.protection == Protection::None {
        return carver.cheapest_arcs(task, weights, count, chosen);
    }
    for blocking in routes.both() {
        let mut hindered = weights.clone();
        let mean =
            blocking.iter().map(|&arc| weights[arc as usize]).sum::<f64>() / blocking.len().max(1) as f64;
        blocking.iter().for_each(|&arc| hindered[arc as usize] += SETTINGS.partner_weight * mean);
        carver.cheapest_arcs(task, &hindered, count * 2 / 3, chosen);
    }
}

pub(super) fn carve(workspace: &mut Workspace, task: Task, mut chosen: Vec<u32>) -> Shared<Corridor> {
    chosen.sort_unstable();
    chosen.dedup();
    Shared::new(workspace.carver.carve(task, &workspace.weights, &chosen))
}

pub(super) fn finite_arcs(weights: &[f64]) -> Vec<u32> {
    (0..weights.len() as u32).filter(|&arc| weights[arc as usize].is_finite()).collect()
}

#[cfg(test)]
mod tests {
    use super::next_width;

    #[test]
    fn corridors_widen_while_passes_take_back_their_gains() {
        let lossy = (0..9).fold(2.0, |width, _| next_width(width, 100.0, 110.0, 102.0));
        assert_eq!(lossy, 8.0);
        assert!(next_width(lossy, 100.0, 110.0, 110.0) < lossy);
    }
}
