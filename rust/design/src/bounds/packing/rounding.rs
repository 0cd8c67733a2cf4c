//! From the averaged flows to whole routes.

use linkwright_paths::Effort;

use super::Relaxation;
use crate::Routing;
use crate::bounds::settings::SETTINGS;
use crate::model::workspace::Workspace;

/// Each transport's likeliest routes, if the averaged flows were chances. They are added to `routing`.
pub(super) fn likeliest_routes(
    relaxation: &Relaxation,
    mut routing: Routing,
    workspace: &mut Workspace,
) -> Routing {
    for path in &relaxation.paths {
        let surprise =
            |arc: usize| relaxation.flow(path, arc).clamp(SETTINGS.negligible_share, 1.0).recip().ln();
        workspace.weights.clear();
        workspace.weights.extend((0..path.corridor.arcs().len()).map(surprise));
        if workspace.pathfinder.route(path.corridor.task(), &workspace.weights, Effort::HASTY).has_routes() {
            routing.0[path.transport].copy_from(&workspace.pathfinder.routes);
            routing.0[path.transport].rename(path.corridor.task().graph);
        }
    }
    routing
}
