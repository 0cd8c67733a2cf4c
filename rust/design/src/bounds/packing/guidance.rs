//! What local search takes from the relaxation: dual prices and corridors.

use linkwright_paths::{Routes, Task};

use super::Ascent;
use super::ascent::Certificate;
use super::corridors::{carve, choose_arcs};
use super::settings::SETTINGS;
use crate::model::network::link_of;
use crate::{Guide, Problem, Routing};

impl Ascent {
    /// A guide with the relaxation's own corridors, which costs next to nothing.
    pub fn quick_guide(&self) -> Option<Guide> {
        let best = self.best.as_ref()?;
        self.prices_only(best).with_corridors(&self.problem, |_, transport| best.corridors[transport].clone())
    }

    /// A guide whose corridors hold the arcs of least reduced cost, and those that `design` makes cheap.
    pub fn guide(&self, design: &Routing) -> Option<Guide> {
        let (problem, best) = (&self.problem, self.best.as_ref()?);
        let (multipliers, rates) = (&best.multipliers, best.multipliers.rates(problem));
        let reduced_costs = best.narrow_links(problem, f64::INFINITY)?.1;
        let dual_rates = problem.rates(|link, _| best.capacity_prices[link]);
        let share = |openness| SETTINGS.guide_unbuilt_share * (1.0 - SETTINGS.guide_open_discount * openness);
        let mut shares: Vec<f64> = self.openness.iter().map(share).collect();
        let built = design.0.iter().flat_map(|routes| &routes.arcs);
        built.for_each(|&hop| shares[link_of(hop)] = SETTINGS.guide_built_share);
        let link_costs: Vec<f64> =
            shares.iter().enumerate().map(|(link, share)| share * problem.opening_cost(link)).collect();
        self.prices_only(best).with_corridors(problem, |workspace, transport| {
            let (current, size) = (&design.0[transport], problem.size(transport));
            let (count, mut chosen) =
                (SETTINGS.search_arcs_per_hop * (current.arcs.len() + SETTINGS.spare_hops), Vec::new());
            let whole = multipliers
                .weigh_whole_graph(problem, workspace, transport, &rates, |link| reduced_costs[link]);
            let mut routes = locate(problem, whole.task(), current);
            choose_arcs(workspace, whole.task(), &routes, count, &mut chosen);
            let whole = problem.weigh_whole_graph(transport, &mut workspace.weights, |arc| {
                problem.priced_hop(arc, size, &dual_rates, multipliers.delay.value)
                    + link_costs[arc.link as usize]
            });
            choose_arcs(workspace, whole.task(), &routes, count, &mut chosen);
            chosen.append(&mut routes.arcs);
            carve(workspace, whole.task(), chosen)
        })
    }

    fn prices_only(&self, best: &Certificate) -> Guide {
        Guide::from_prices(&self.problem, &self.openness, &best.capacity_prices, best.multipliers.delay.value)
    }
}

/// Hops as indices into the whole graph, without any that it lacks.
fn locate(problem: &Problem, task: Task, hops: &Routes) -> Routes {
    let [first, second] = hops
        .both()
        .map(|route| route.iter().filter_map(|&hop| problem.arc_of(task.graph, hop)).collect::<Vec<_>>());
    Routes { second: first.len(), arcs: [first, second].concat() }
}
