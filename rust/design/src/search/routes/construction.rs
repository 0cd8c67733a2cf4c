//! Greedy routing on the residual capacity.

use linkwright_paths::Effort;

use super::annealing::RouteSearch;
use super::marginal_cost::Bias;
use super::settings::SETTINGS;
use super::state::Scope;

impl RouteSearch {
    /// Routes the unrouted transports, the larger ones mostly first. Until prices say what room is worth,
    /// those with a delay limit go ahead, since the others can take any detour.
    pub fn complete(&mut self) {
        let (problem, mut order) = (self.state.problem.clone(), self.unrouted());
        let mut priority = |transport: usize| {
            let limited = self.guide.is_blind && problem.query(transport).max_delay < f64::INFINITY;
            (limited, (problem.size(transport) * (SETTINGS.order_base + self.rng.f64())).to_bits())
        };
        order.sort_by_cached_key(|&transport| std::cmp::Reverse(priority(transport)));
        self.reroute(order.into_iter());
    }

    /// Gives each transport in turn its cheapest routes on the residual capacity, at the guide's prices.
    /// One that fits nowhere takes the routes that overload least.
    pub fn reroute(&mut self, transports: impl Iterator<Item = usize>) {
        let problem = self.state.problem.clone();
        let cautious = self.guide.is_blind && problem.max_total_delay < f64::INFINITY;
        let delay_price = if cautious {
            SETTINGS.cautious_delay_price * problem.typical_cost / problem.typical_delay
        } else {
            self.guide.delay_price
        };
        let bias = Bias {
            open_discount: SETTINGS.open_discount,
            price_factor: 1.0,
            penalty_factor: SETTINGS.penalty_range,
            delay_price,
            ..Bias::NONE
        };
        for transport in transports {
            if self.state.problem.stop.is_due() {
                break;
            }
            self.state.remove(transport);
            let (checkpoint, penalty) = (self.state.checkpoint(), self.state.totals.penalty);
            let secure = usize::from(problem.network.transports[transport].secure);
            let near = problem.near_graphs.as_ref().map(|graphs| Scope::Part(&graphs[secure]));
            let narrow = self.guide.corridor(transport).map(Scope::Corridor).or(near);
            if !(narrow.is_some_and(|scope| self.state.insert(transport, scope, &bias, Effort::ROUTINE))
                && self.state.totals.penalty <= penalty)
            {
                self.state.roll_back(checkpoint);
                self.state.insert(transport, Scope::Whole, &bias, Effort::THOROUGH);
            }
            self.keep();
        }
    }
}
