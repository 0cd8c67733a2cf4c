//! Greedy routing on the residual capacity.

use linkwright_paths::Effort;

use super::annealing::RouteSearch;
use super::bias::Bias;
use super::mover::Scope;
use super::settings::SETTINGS;
use crate::search::draws::rough_size;
use crate::search::settings::SETTINGS as SHARED;

impl RouteSearch {
    /// Routes the unrouted transports, the larger ones mostly first. Until prices say what room is worth,
    /// those with a delay limit go ahead, since the others can go a long way round.
    pub fn complete(&mut self) {
        let (problem, mut order) = (&*self.state.problem, self.state.unrouted());
        order.sort_by_cached_key(|&transport| {
            let is_limited = self.guide.is_blind && problem.query(transport).max_delay < f64::INFINITY;
            std::cmp::Reverse((is_limited, rough_size(problem, transport, &mut self.rng)))
        });
        self.reroute(order.into_iter());
    }

    /// Gives each transport in turn its cheapest routes on the residual capacity, at the guide's prices.
    /// One that fits nowhere takes the routes that overload least.
    pub fn reroute(&mut self, transports: impl Iterator<Item = usize>) {
        let (problem, mut mover) = (self.state.problem.clone(), self.mover());
        let guide = mover.guide;
        let delay_price = if guide.is_blind && problem.max_total_delay < f64::INFINITY {
            SETTINGS.cautious_delay_price * problem.typical_cost / problem.typical_delay
        } else {
            guide.delay_price
        };
        let bias = Bias { penalty_factor: SHARED.max_weight, delay_price, guide: Some(guide), ..Bias::NONE };
        for transport in transports.take_while(|_| !problem.stop.is_due()) {
            mover.remove(transport);
            let (checkpoint, penalty) = (mover.state.checkpoint(), mover.state.penalty());
            let secure = usize::from(problem.network.transports[transport].secure);
            let near = problem.near_graphs.as_ref().map(|graphs| Scope::Part(&graphs[secure]));
            let narrow = guide.corridor(transport).map(Scope::Corridor).or(near);
            if !(narrow.is_some_and(|scope| mover.insert_within(transport, scope, &bias, Effort::ROUTINE))
                && mover.state.penalty() <= penalty)
            {
                mover.state.roll_back(checkpoint);
                mover.insert_within(transport, Scope::Whole, &bias, Effort::THOROUGH);
            }
            mover.state.keep();
        }
    }
}
