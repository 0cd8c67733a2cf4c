//! From the averaged flows to whole routes.

use linkwright_paths::Effort;

use super::Relaxation;
use crate::model::workspace::Workspace;
use crate::{Problem, Routing};

/// Each transport's likeliest routes, if the averaged flows were chances.
pub(super) fn likeliest_routes(
    problem: &Problem,
    relaxation: &Relaxation,
    workspace: &mut Workspace,
) -> Routing {
    let mut routing = Routing::empty(problem);
    for lane in &relaxation.lanes {
        let surprise = |arc: usize| relaxation.flow(lane, arc).clamp(1e-4, 1.0).recip().ln();
        workspace.weights.clear();
        workspace.weights.extend((0..lane.corridor.arcs().len()).map(surprise));
        if workspace.router.route(lane.corridor.task(), &workspace.weights, Effort::HASTY).has_routes() {
            routing.0[lane.transport].copy_from(&workspace.router.routes);
            routing.0[lane.transport].rename(lane.corridor.task().graph);
        }
    }
    routing
}
