//! From the averaged flows to whole routes.

use linkwright_paths::Effort;

use super::Relaxation;
use super::settings::SETTINGS;
use crate::model::workspace::Workspace;
use crate::{Problem, Routing};

/// Each transport's likeliest routes, if the averaged flows were chances.
pub(super) fn likeliest_routes(
    problem: &Problem,
    relaxation: &Relaxation,
    workspace: &mut Workspace,
) -> Routing {
    let mut routing = Routing::empty(problem);
    for path in &relaxation.paths {
        let surprise = |arc: usize| relaxation.flow(path, arc).clamp(SETTINGS.least_chance, 1.0).recip().ln();
        workspace.weights.clear();
        workspace.weights.extend((0..path.corridor.arcs().len()).map(surprise));
        if workspace.router.route(path.corridor.task(), &workspace.weights, Effort::HASTY).has_routes() {
            routing.0[path.transport].copy_from(&workspace.router.routes);
            routing.0[path.transport].rename(path.corridor.task().graph);
        }
    }
    routing
}
