//! What the relaxation tells local search: where to look, and what its dual prices are.

use linkwright_paths::{Corridor, Protection};

use crate::model::workspace::Workspace;
use crate::{Problem, Shared};

/// A transport that might use a link, and the least it would then pay for its hops.
#[derive(Clone, Copy)]
pub(crate) struct Prospect {
    pub transport: u32,
    pub least_hop_cost: f64,
}

pub struct Guide {
    /// For each transport. Without any, searches run on the whole graph.
    pub(crate) corridors: Vec<Shared<Corridor>>,
    /// No routes in a transport's corridor have lower hop costs.
    pub(crate) least_hop_costs: Vec<f64>,
    pub(crate) prospects: Vec<Vec<Prospect>>,
    /// For each link, from 0 to 1, how far the relaxation opens it.
    pub(crate) openness: Vec<f64>,
    pub(crate) capacity_prices: Vec<f64>,
    pub(crate) delay_price: f64,
    /// Whether it says nothing of links or prices.
    pub(crate) is_blind: bool,
}

impl Guide {
    /// A guide with dual prices but no corridors. Both slices have an entry for each link.
    pub fn from_prices(
        problem: &Problem,
        openness: &[f64],
        capacity_prices: &[f64],
        delay_price: f64,
    ) -> Self {
        Self {
            corridors: Vec::new(),
            least_hop_costs: vec![0.0; problem.transport_count()],
            prospects: vec![Vec::new(); problem.link_count()],
            openness: openness.iter().map(|openness| openness.clamp(0.0, 1.0)).collect(),
            capacity_prices: capacity_prices.to_vec(),
            delay_price,
            is_blind: delay_price == 0.0 && openness.iter().chain(capacity_prices).all(|&value| value == 0.0),
        }
    }

    pub fn blank(problem: &Problem) -> Self {
        let zeros = vec![0.0; problem.link_count()];
        Self::from_prices(problem, &zeros, &zeros, 0.0)
    }

    /// Adds the corridor that `carve` gives for each transport. Returns `None` if the run stops.
    pub(crate) fn with_corridors(
        mut self,
        problem: &Problem,
        carve: impl Fn(&mut Workspace, usize) -> Shared<Corridor> + Sync,
    ) -> Option<Self> {
        let surveyed = problem.for_each_transport(|workspace, transport| {
            let corridor = carve(workspace, transport);
            let (least, by_link) = survey(problem, workspace, transport, &corridor);
            Some((corridor, least, by_link))
        })?;
        for (transport, (corridor, least, by_link)) in surveyed.into_iter().enumerate() {
            self.corridors.push(corridor);
            self.least_hop_costs[transport] = least;
            for (link, least_hop_cost) in by_link {
                self.prospects[link as usize].push(Prospect { transport: transport as u32, least_hop_cost });
            }
        }
        Some(self)
    }

    pub(crate) fn corridor(&self, transport: usize) -> Option<&Corridor> {
        self.corridors.get(transport).map(|corridor| &**corridor)
    }
}

/// The least hop costs in a corridor: in all, and by way of each link.
fn survey(
    problem: &Problem,
    workspace: &mut Workspace,
    transport: usize,
    corridor: &Corridor,
) -> (f64, Vec<(u32, f64)>) {
    let (task, size) = (corridor.task(), problem.size(transport));
    workspace.weights.clear();
    workspace.weights.extend(corridor.arcs().iter().map(|arc| problem.hop_cost(arc.id, size)));
    let through = workspace.carver.reducer.through(task.graph, task.query, &workspace.weights);
    let least = through.iter().copied().filter(|cost| cost.is_finite()).reduce(f64::min).unwrap_or(0.0);
    let partner = if task.query.protection == Protection::None { 0.0 } else { least };
    let mut by_link: Vec<(u32, f64)> =
        corridor.arcs().iter().zip(through).map(|(arc, cost)| (arc.link, cost + partner)).collect();
    by_link.sort_unstable_by_key(|&(link, cost)| (link, cost.to_bits()));
    by_link.dedup_by_key(|entry| entry.0);
    (least + partner, by_link)
}
