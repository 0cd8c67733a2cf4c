//! What one more transport would add to the cost of each link, kept ready for the inner loop.

use std::hint::select_unpredictable;

use linkwright_paths::Arc;

use super::settings::SETTINGS;
use crate::Problem;
use crate::search::annealing::scatter;

/// How a move biases the true marginal costs.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Bias {
    /// The part of a wider option's added cost that falls on the transport which needs it.
    pub cost_factor: f64,
    /// How much less that is on a link that the relaxation opens.
    pub open_discount: f64,
    /// The factor on the dual prices of capacity.
    pub price_factor: f64,
    pub penalty_factor: f64,
    pub delay_price: f64,
    /// The relative noise on option costs, and its seed.
    pub noise: f64,
    pub salt: u32,
}

impl Bias {
    pub const NONE: Self = Self {
        cost_factor: 1.0,
        open_discount: 0.0,
        price_factor: 0.0,
        penalty_factor: 1.0,
        delay_price: 0.0,
        noise: 0.0,
        salt: 0,
    };
}

/// One cache line a link.
#[derive(Clone, Default)]
#[repr(align(64))]
pub(super) struct MarginalCost {
    /// A size up to this fits the option that is paid for.
    pub room: f64,
    /// A size up to this fits the next wider option, at `next_cost` more; the rest is overload.
    pub next_room: f64,
    pub next_cost: f64,
    /// Above this size the three figures do not tell the whole story.
    pub simple_up_to: f64,
    /// The cost of a unit of overload.
    pub penalty: f64,
    pub unit_cost: f64,
    pub capacity_price: f64,
    pub openness: f64,
}

/// The users, load and option of a link.
#[derive(Clone, Default)]
pub(super) struct Usage {
    pub users: Vec<u32>,
    /// That of the busier channel.
    pub load: f64,
    pub option: usize,
    /// While the load stays above the first and within the second, the link's cost and penalty do not change.
    pub steady: (f64, f64),
    /// Options beyond this one are banned during a move.
    pub cap: Option<usize>,
}

impl MarginalCost {
    pub fn update(&mut self, problem: &Problem, link: usize, usage: &Usage) {
        let options = problem.options(link);
        let (paid, top) = (usage.option, options.top());
        let next = top.min(paid + 1);
        self.room = options.get(paid).capacity - usage.load;
        self.next_room = (options.get(next).capacity - usage.load).max(0.0);
        self.next_cost = options.get(next).cost - options.get(paid).cost;
        self.simple_up_to = match usage.cap {
            Some(_) => f64::NEG_INFINITY,
            None if next < top => self.next_room,
            None => f64::INFINITY,
        };
    }

    /// `update`, for a change of load within the steady range.
    #[inline]
    pub fn shift(&mut self, change: f64) {
        self.room -= change;
        self.next_room -= change;
        self.simple_up_to -= change;
    }

    /// The weight of an arc for a transport of this size. Mispredicted branches would dominate it.
    ///
    /// `rise` is what the transport would add to the link's load: less than its size on a link's quieter channel.
    #[inline(always)]
    pub fn weigh<const BIASED: bool>(
        &self,
        problem: &Problem,
        arc: &Arc,
        (size, rise): (f64, f64),
        bias: &Bias,
        usages: &[Usage],
    ) -> f64 {
        let (option_cost, overload) = if rise <= self.simple_up_to {
            (
                f64::from_bits(select_unpredictable(rise > self.room, self.next_cost.to_bits(), 0)),
                rise - self.next_room,
            )
        } else {
            match usages[arc.link as usize].extra(problem, arc.link as usize, rise) {
                Some(extra) => extra,
                None => return f64::INFINITY,
            }
        };
        let (mut option_cost, mut rate, mut penalty) = (option_cost, self.unit_cost, self.penalty);
        if BIASED {
            option_cost *= bias.cost_factor
                * (1.0 - bias.open_discount * self.openness)
                * (1.0 + bias.noise * scatter(arc.link, bias.salt));
            rate += bias.price_factor * self.capacity_price;
            penalty *= bias.penalty_factor;
        }
        penalty *= overload + SETTINGS.base_overload * problem.typical_size;
        problem.network.hop_cost_at(arc.id, size, rate)
            + (bias.delay_price * arc.delay + option_cost)
            + f64::from_bits(select_unpredictable(overload > 0.0, penalty.to_bits(), 0))
    }
}

impl Usage {
    /// The option cost and the overload that a transport would add, or `None` if it is banned.
    #[inline(never)]
    fn extra(&self, problem: &Problem, link: usize, size: f64) -> Option<(f64, f64)> {
        let (options, load) = (problem.options(link), self.load + size);
        if self.cap.is_some_and(|cap| load > options.get(cap).capacity) {
            return None;
        }
        let (paid, needed) = (options.get(self.option), options.holding(load));
        Some(((needed.cost - paid.cost).max(0.0), size.min(load - needed.capacity)))
    }
}
