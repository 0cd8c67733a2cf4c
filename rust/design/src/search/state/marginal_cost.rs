//! The capacity that a channel needs, as usual and in failures, and what more of it costs.
//!
//! A link may be filled further during a failure, so a load there is given as the usual load that would take the
//! same capacity.

use super::channel::{Channel, only_if};
use super::design::{Policy, State};
use super::failure_loads::Scenario;

/// Buying the cheapest option that holds a load, or else the widest.
#[derive(Clone, Copy)]
pub(in crate::search) struct Widening {
    /// Beyond what the link costs now. That of a closed link includes its ports.
    pub cost: f64,
    /// The load beyond that option's capacity. It is zero or less if the option holds the load.
    pub excess: f64,
}

impl<P: Policy> State<P> {
    /// The marginal cost of all searches: what it takes for one of a link's channels to hold `load`.
    #[inline(always)]
    pub fn widening(&self, link: usize, channel: &Channel, load: f64) -> Widening {
        let mut widening = if load <= channel.next_suffices_up_to {
            let cost = only_if(load > channel.capacity, channel.next_cost);
            Widening { cost, excess: load - channel.next_capacity }
        } else {
            self.far_widening(link, load)
        };
        if self.problem.has_ports && channel.capacity < 0.0 {
            widening.cost += self.ports.opening(&self.problem, link);
        }
        widening
    }

    #[inline(never)]
    fn far_widening(&self, link: usize, load: f64) -> Widening {
        let bought = self.problem.options(link).holding(load);
        Widening { cost: bought.cost - self.cost_of(link), excess: load - bought.capacity }
    }

    /// A channel's load in a scenario, if it carried `size` more.
    #[inline]
    pub fn load_in(&self, scenario: Scenario, channel: usize, size: f64) -> f64 {
        let usual = self.channels[channel].load + size;
        scenario.map_or(usual, |failure| {
            (usual + self.failure_loads.change(failure, channel)) * self.problem.failure_share
        })
    }

    /// The same in the worst of some `failures`. Without any, it is the worst of all scenarios.
    #[inline]
    pub fn needed(&self, channel: usize, size: f64, failures: &[usize]) -> f64 {
        let usual = self.channels[channel].load + size;
        if !self.problem.has_restoration() {
            usual
        } else if failures.is_empty() {
            let worst = usual + self.failure_loads.worst_change(channel, f64::NEG_INFINITY);
            usual.max(worst * self.problem.failure_share)
        } else {
            failures.iter().map(|&failure| self.load_in(Some(failure), channel, size)).fold(0.0, f64::max)
        }
    }

    /// Whether a channel could carry `size` more in every failure. It is quicker than `needed`.
    #[inline]
    pub fn holds_in_failures(&self, channel: usize, size: f64) -> bool {
        let (Channel { load, capacity, .. }, share) = (self.channels[channel], self.problem.failure_share);
        let worst = self.failure_loads.worst_change(channel, capacity / share - load - size);
        (load + size + worst) * share <= capacity
    }

    /// The cheapest option that holds a link's loads in all scenarios, or else its widest.
    #[inline]
    pub fn fitting(&self, link: usize) -> usize {
        if !self.is_used(link) {
            return self.narrowest(link);
        }
        let needs = self.problem.channels_of(link).map(|channel| self.needed(channel, 0.0, &[]));
        self.problem.options(link).option_for(needs.fold(0.0, f64::max))
    }

    /// The cost once each link holds its usual load. It is infinite if that would still give no design.
    pub fn cost_as_design(&self) -> f64 {
        let mut cost = if self.totals.unrouted > 0 || self.is_late() || !self.ports.lacking.members.is_empty()
        {
            f64::INFINITY
        } else {
            self.totals.cost
        };
        let mut links = self.overloaded_links();
        while let Some(link) = links.next().filter(|_| cost < f64::INFINITY) {
            let widening = self.widening(link, &self.channels_of(link)[0], self.load_of(link));
            cost += if widening.excess > 0.0 { f64::INFINITY } else { widening.cost };
        }
        cost
    }
}
