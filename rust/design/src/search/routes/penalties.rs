//! The penalty on overload on each link. It rises where overload stays, and falls while there is none.
//!
//! The search thus keeps crossing into overloaded routings and back, which finds designs that no path of valid
//! moves leads to.

use super::settings::SETTINGS;
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::{Penalty, Policy, State};
use crate::{Guide, Problem};

pub(super) struct Penalties {
    /// For each link, what a unit of overload costs.
    prices: Vec<f64>,
    /// The links that cannot hold all traffic at once.
    limited: Vec<usize>,
    /// The price at a weight of 1.
    typical_price: f64,
}

impl Penalties {
    pub fn new(problem: &Problem) -> Self {
        let limited =
            (0..problem.link_count()).filter(|&link| problem.capacity(link) < problem.total_size).collect();
        let typical_price = problem.typical_cost / problem.typical_size;
        Self { prices: vec![typical_price; problem.link_count()], limited, typical_price }
    }

    /// The moves between two updates.
    pub fn period(&self) -> u64 {
        SETTINGS.penalty_period + self.limited.len() as u64 / SETTINGS.links_per_penalty_move
    }
}

impl Policy for Penalties {
    const KEEPS_OPEN_GRAPH: bool = false;

    #[inline]
    fn charges(&self, problem: &Problem, link: usize, _: usize) -> (Penalty, f64) {
        let unit = self.prices[link];
        (Penalty { base: unit * SHARED.base_overload * problem.typical_size, unit }, 0.0)
    }
}

impl State<Penalties> {
    pub(super) fn reset_penalties(&mut self, guide: &Guide) {
        let weight = if guide.is_blind { SETTINGS.blind_penalty } else { SETTINGS.guided_penalty };
        let added = weight * self.policy.typical_price;
        self.change_prices(|link, _| guide.capacity_prices[link] + added);
    }

    /// No weight falls below `least_weight`, on top of the guide's price.
    pub(super) fn adapt_penalties(&mut self, guide: &Guide, least_weight: f64) {
        let (typical, is_urgent) = (self.policy.typical_price, !self.incumbent.exists());
        let (overloaded, mut highest): (Vec<usize>, f64) = (self.overloaded_links().collect(), 0.0);
        if overloaded.is_empty() {
            let least = |link: usize| guide.capacity_prices[link] + least_weight * typical;
            self.change_prices(|link, price| (price / SETTINGS.penalty_rise).max(least(link)));
        }
        for link in overloaded {
            self.policy.prices[link] *= SETTINGS.penalty_rise.powi(1 + i32::from(is_urgent));
            highest = highest.max(self.policy.prices[link]);
            self.recharge(link);
        }
        // Capping them would make the links of a tight cut all alike, and overload could no longer move on.
        if highest > SHARED.max_weight * typical {
            self.change_prices(|_, price| typical.clamp(SETTINGS.penalty_cut * price, price));
        }
        self.delay_penalty.adapt(self.totals.delay, is_urgent);
    }

    fn change_prices(&mut self, new_price: impl Fn(usize, f64) -> f64) {
        for place in 0..self.policy.limited.len() {
            let link = self.policy.limited[place];
            let price = new_price(link, self.policy.prices[link]);
            if std::mem::replace(&mut self.policy.prices[link], price) != price {
                self.recharge(link);
            }
        }
    }
}
