//! The pricing problem (7) of both of the paper's methods, for all transports in one call.

mod limit_prices;

use linkwright_paths::Effort;

use crate::model::network::link_of;
use crate::{Problem, Routing, Shared};

impl Problem {
    /// What the routes would cost if every link sold any capacity at its best price per unit, and gave none away.
    pub fn bulk_cost(&self) -> f64 {
        let rate = |link: usize| {
            let offered = self.options(link);
            let extremes = offered.extremes(1, offered.top()).into_iter();
            let options = extremes.filter(|(_, option)| option.capacity > 0.0 && option.cost > 0.0);
            options.map(|(_, option)| option.cost / option.capacity).reduce(f64::min).unwrap_or(0.0)
                / self.channels_of(link).len() as f64
        };
        let best_rates: Vec<f64> = (0..self.link_count()).map(rate).collect();
        let rates = self.rates(|link, _| best_rates[link]);
        let bounds = self.for_each_transport(|workspace, transport| {
            let size = self.size(transport);
            let whole = self.weigh_whole_graph(transport, &mut workspace.weights, |arc| {
                self.priced_hop(arc, size, &rates, 0.0)
            });
            Some(workspace.pathfinder.route(whole.task(), &workspace.weights, Effort::HASTY).bound)
        });
        bounds.iter().flatten().sum()
    }
}

pub struct Priced {
    /// For each transport: none of its routes are cheaper at these multipliers. Infinite if it has none.
    pub bounds: Vec<f64>,
    /// The hop costs of the routes, without multipliers.
    pub costs: Vec<f64>,
    pub delays: Vec<f64>,
    /// Where a search was cut short, routes are dearer than the bound, or missing.
    pub routing: Routing,
    /// The pair of each hop.
    pub pairs: Vec<u32>,
}

/// Numbers the (transport, link) pairs that routes have used, so that only those need a multiplier.
pub struct Pricer {
    pub problem: Shared<Problem>,
    /// The transport and the link of each pair.
    pub pairs: Vec<(u32, u32)>,
    /// For each transport, its (link, pair) entries sorted by link.
    by_transport: Vec<Vec<(u32, u32)>>,
}

impl Pricer {
    pub fn new(problem: Shared<Problem>) -> Self {
        Self { by_transport: vec![Vec::new(); problem.transport_count()], pairs: Vec::new(), problem }
    }

    /// Returns `None` if the run stops. Multipliers are finite and not negative; there is one on the capacity of each
    /// link, and pairs beyond the end of `linking` cost nothing.
    pub fn price(&mut self, capacity: &[f64], delay: f64, linking: &[f64]) -> Option<Priced> {
        let problem = &*self.problem;
        let rates = problem.rates(|link, _| capacity[link]);
        let answers = problem.for_each_transport(|workspace, transport| {
            let entries = &self.by_transport[transport];
            for &(link, pair) in entries {
                workspace.link_values[link as usize] = linking.get(pair as usize).copied().unwrap_or(0.0);
            }
            let whole = problem.weigh_whole_graph(transport, &mut workspace.weights, |arc| {
                problem.priced_hop(arc, problem.size(transport), &rates, delay)
                    + workspace.link_values[arc.link as usize]
            });
            entries.iter().for_each(|&(link, _)| workspace.link_values[link as usize] = 0.0);
            let found = workspace.pathfinder.route(whole.task(), &workspace.weights, Effort::THOROUGH);
            let mut routes =
                if found.has_routes() { workspace.pathfinder.routes.clone() } else { Default::default() };
            routes.rename(whole.task().graph);
            Some((found.bound, (problem.measure(transport, &routes.arcs), routes)))
        })?;
        let (bounds, ((costs, delays), routes)) = answers.into_iter().collect();
        let routing = Routing(routes, Vec::new());
        Some(Priced { bounds, costs, delays, pairs: self.number_pairs(&routing), routing })
    }

    /// The pair of each hop, numbering those that are new.
    pub fn number_pairs(&mut self, routing: &Routing) -> Vec<u32> {
        let mut numbers = Vec::new();
        for (transport, (routes, entries)) in routing.0.iter().zip(&mut self.by_transport).enumerate() {
            for link in routes.arcs.iter().map(|&hop| link_of(hop) as u32) {
                let place = entries.binary_search_by_key(&link, |entry| entry.0).unwrap_or_else(|place| {
                    entries.insert(place, (link, self.pairs.len() as u32));
                    self.pairs.push((transport as u32, link));
                    place
                });
                numbers.push(entries[place].1);
            }
        }
        numbers
    }
}
