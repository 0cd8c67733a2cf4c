//! What a transport's delay limit costs. Those limits stay in the subproblems, so they have no multiplier.

use linkwright_paths::{Arc, Effort};

use crate::model::network::link_of;
use crate::model::workspace::Workspace;
use crate::{Problem, Routing};

crate::settings::settings! { "limit_prices";
    /// The factor on the limit for the estimate.
    loosening: f64 = 1.25,
    /// The arcs that may be weighed in all, which takes some hundredths of a second.
    max_arcs: usize = 1_000_000,
}

impl Problem {
    /// For the transports nearest their limit in `design`: the saving at these prices per unit of extra delay.
    pub fn delay_limit_prices(
        &self,
        design: &Routing,
        capacity_prices: &[f64],
        delay_price: f64,
    ) -> Vec<(usize, f64)> {
        let transports = &self.network.transports;
        let slowest = |transport: usize| {
            let [first, second] = design.0[transport].both().map(|route| self.measure(transport, route).1);
            first.max(second)
        };
        let limited = (0..transports.len())
            .filter(|&index| transports[index].max_delay.is_finite() && transports[index].max_delay > 0.0);
        let mut nearest: Vec<(f64, usize)> =
            limited.map(|index| (slowest(index) / transports[index].max_delay, index)).collect();
        nearest.sort_by(|one, other| other.0.total_cmp(&one.0));
        nearest.truncate(SETTINGS.max_arcs / self.graph(false).arcs().len().max(1));

        let rates = self.rates(|link, _| capacity_prices[link]);
        let mut users = vec![0; self.link_count()];
        design.0.iter().flat_map(|routes| &routes.arcs).for_each(|&hop| users[link_of(hop)] += 1);
        let mut workspace = Workspace::new(self);
        let mut estimate = |transport: usize| {
            let (hops, limit) = (&design.0[transport].arcs, transports[transport].max_delay);
            hops.iter().for_each(|&hop| users[link_of(hop)] -= 1);
            let building = |link: usize| if users[link] == 0 { self.opening_cost(link) } else { 0.0 };
            let weight = |arc: &Arc| {
                self.priced_hop(arc, self.size(transport), &rates, delay_price) + building(arc.link as usize)
            };
            let [tight, loose] = [limit, SETTINGS.loosening * limit].map(|max_delay| {
                let rules = self.route_rules(transport).within(max_delay);
                let whole = rules.weigh(self.graph_of(transport), &mut workspace.weights, weight);
                workspace.pathfinder.route(whole.task(), &workspace.weights, Effort::HASTY).cost
            });
            hops.iter().for_each(|&hop| users[link_of(hop)] += 1);
            (tight.is_finite() && loose < tight * (1.0 - 1e-9))
                .then(|| (transport, (tight - loose) / ((SETTINGS.loosening - 1.0) * limit)))
        };
        nearest.into_iter().filter_map(|(_, transport)| estimate(transport)).collect()
    }
}
