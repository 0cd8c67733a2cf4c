//! The ports that the open links take at each node, and what the routers cost.

use crate::Problem;
use crate::model::index_set::IndexSet;
use crate::search::settings::SETTINGS;

pub(in crate::search) struct Ports {
    /// The nodes with more links than ports.
    pub lacking: IndexSet,
    taken: Vec<usize>,
    /// For each node, what one more port would add.
    steps: Vec<f64>,
}

/// A missing port has a price, so that a search can start from too many links and find its way to fewer.
fn cost_at(problem: &Problem, node: usize, ports: usize) -> f64 {
    let site = &problem.network.sites[node];
    site.router_cost(ports) + site.missing_ports(ports) as f64 * SETTINGS.missing_port * problem.typical_cost
}

impl Ports {
    pub(super) fn new(problem: &Problem) -> Self {
        let nodes = problem.network.node_count;
        let steps = (0..nodes).map(|node| cost_at(problem, node, 1)).collect();
        Self { lacking: IndexSet::new(nodes), taken: vec![0; nodes], steps }
    }

    pub(super) fn cost(&self, problem: &Problem) -> f64 {
        self.taken.iter().enumerate().map(|(node, &ports)| cost_at(problem, node, ports)).sum()
    }

    /// What opening a closed link would add.
    #[inline]
    pub fn opening(&self, problem: &Problem, link: usize) -> f64 {
        problem.ported_ends(link).map(|end| self.steps[end]).sum()
    }

    /// Opens or closes a link that takes ports, and returns the rise of the cost.
    pub(super) fn toggle(&mut self, problem: &Problem, link: usize, open: bool) -> f64 {
        let toggle_at = |node: usize| {
            let before = self.taken[node];
            let ports = if open { before + 1 } else { before - 1 };
            let cost = cost_at(problem, node, ports);
            (self.taken[node], self.steps[node]) = (ports, cost_at(problem, node, ports + 1) - cost);
            self.lacking.set(node, problem.network.sites[node].missing_ports(ports) > 0);
            cost - cost_at(problem, node, before)
        };
        problem.ends(link).map(toggle_at).iter().sum()
    }
}
