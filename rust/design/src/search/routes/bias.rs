//! The weight of an arc: its marginal cost, biased so that moves do not all end at the same routes.

use linkwright_paths::Arc;

use super::settings::SETTINGS;
use crate::Guide;
use crate::search::draws::scatter;
use crate::search::state::{Policy, State};

#[derive(Clone, Copy)]
pub(super) struct Bias<'a> {
    /// The part of a wider option's added cost that falls on the transport which needs it.
    pub cost_factor: f64,
    /// The relative noise on that cost, and its seed.
    pub noise: f64,
    pub salt: u32,
    pub penalty_factor: f64,
    pub delay_price: f64,
    /// A link that may carry no more than a load.
    pub limit: (u32, f64),
    /// If it is given, its prices of capacity are paid, and the links that it opens are discounted.
    pub guide: Option<&'a Guide>,
}

impl Bias<'_> {
    pub const NONE: Self = Self {
        cost_factor: 1.0,
        noise: 0.0,
        salt: 0,
        penalty_factor: 1.0,
        delay_price: 0.0,
        limit: (u32::MAX, 0.0),
        guide: None,
    };

    #[inline(always)]
    pub fn weigh(&self, state: &State<impl Policy>, arc: &Arc, size: f64) -> f64 {
        let channel = &state.channels[state.problem.channel_of(arc.id)];
        let (link, load) = (arc.link as usize, channel.load + size);
        if arc.link == self.limit.0 && load > self.limit.1 {
            return f64::INFINITY;
        }
        let widening = state.widening(link, channel, load);
        let mut option_cost =
            widening.cost * self.cost_factor * (1.0 + self.noise * scatter(arc.link, self.salt));
        if let Some(guide) = self.guide {
            let discount = SETTINGS.open_discount * guide.openness[link];
            option_cost = option_cost * (1.0 - discount) + guide.capacity_prices[link] * size;
        }
        let overload = if widening.excess < size { widening.excess } else { size };
        state.problem.network.hop_cost_at(arc.id, size, channel.rate)
            + (self.delay_price * arc.delay + option_cost)
            + self.penalty_factor * channel.penalty.on(overload)
    }
}
