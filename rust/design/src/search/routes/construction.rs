//! Greedy routing on the residual capacity.

use linkwright_paths::Effort;

use super::RouteSearch;
use super::penalties::PENALTY_RANGE;
use super::tariff::Bias;

/// What a link's cost is cut by when the relaxation opens it fully: others will share it.
const OPEN_DISCOUNT: f64 = 0.95;
/// In typical costs per typical delay, for as long as the total delay limit has no multiplier.
const CAUTIOUS_DELAY_PRICE: f64 = 0.3;

impl RouteSearch {
    /// Routes the unrouted transports, the larger ones mostly first. Until prices say what room is worth,
    /// those with a delay limit go ahead, since the others can take any detour.
    pub fn complete(&mut self) {
        let problem = self.draft.problem.clone();
        let mut priority = |transport: usize| {
            let limited = self.guide.is_blind() && problem.query(transport).max_delay < f64::INFINITY;
            (limited, (problem.size(transport) * (0.5 + self.rng.f64())).to_bits())
        };
        let mut order: Vec<usize> =
            (0..self.draft.routed.len()).filter(|&transport| !self.draft.routed[transport]).collect();
        order.sort_by_cached_key(|&transport| std::cmp::Reverse(priority(transport)));
        self.reroute(order.into_iter());
    }

    /// Gives each transport in turn its cheapest routes on the residual capacity, at the guide's prices.
    /// One that fits nowhere takes the routes that overload least.
    pub fn reroute(&mut self, transports: impl Iterator<Item = usize>) {
        let problem = self.draft.problem.clone();
        let cautious = self.guide.is_blind() && problem.max_total_delay < f64::INFINITY;
        let delay_price = if cautious {
            CAUTIOUS_DELAY_PRICE * problem.typical_cost / problem.typical_delay
        } else {
            self.guide.delay_price
        };
        let bias = Bias {
            open_discount: OPEN_DISCOUNT,
            load_share: 1.0,
            penalty_share: PENALTY_RANGE,
            delay_price,
            ..Bias::NONE
        };
        for transport in transports {
            if self.draft.problem.stop.is_due() {
                break;
            }
            self.draft.remove(transport);
            let (mark, penalty) = (self.draft.mark(), self.draft.totals.penalty);
            let corridor = self.guide.corridor(transport);
            if !(corridor.is_some()
                && self.draft.insert(transport, corridor, &bias, Effort::ROUTINE)
                && self.draft.totals.penalty <= penalty)
            {
                self.draft.roll_back(mark);
                self.draft.insert(transport, None, &bias, Effort::THOROUGH);
            }
            self.keep();
        }
    }
}
