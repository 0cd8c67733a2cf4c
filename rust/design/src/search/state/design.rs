//! What the state holds, and what can be read off it.

use super::channel::{Channel, Penalty};
use super::delay_penalty::DelayPenalty;
use super::failure_loads::FailureLoads;
use super::open_graph::OpenGraph;
use super::paths::{Detour, Incumbent, Paths, routing_of};
use super::ports::Ports;
use super::users::{RouteId, Users};
use crate::model::index_set::IndexSet;
use crate::{Problem, Routing, Shared};

/// What a family of moves adds to the state.
pub(in crate::search) trait Policy {
    /// Whether paths are sought on the open links. Those then form a graph, and a free link that takes no port is never closed.
    const KEEPS_OPEN_GRAPH: bool = true;

    /// The penalty on a link's overload at an option, and the charge for each unit of room that is used up.
    fn charges(&self, _: &Problem, _link: usize, _option: usize) -> (Penalty, f64) {
        Default::default()
    }

    /// Hears of each change of an option, also of one that is undone.
    fn follow(&mut self, _: &Problem, _link: usize, _before: usize, _option: usize) {}
}

#[derive(Clone, Copy, Default)]
pub(in crate::search) struct Totals {
    /// Of the options, the routers and the hops, plus a high price for each port that is missing.
    pub cost: f64,
    pub delay: f64,
    pub unrouted: usize,
    /// The sum of all values that the cost has had since it was last summed anew, which bounds its rounding error.
    pub(super) drift: f64,
}

/// A link that has changed since the last commit, as it was before.
#[derive(Clone, Copy)]
pub(in crate::search) struct Touched {
    pub link: usize,
    pub option: usize,
    pub overload: f64,
}

/// Each holds what was there before.
pub(in crate::search) enum Change {
    Paths { transport: usize, before: Paths },
    Detour { transport: usize, place: usize, before: Vec<u32> },
}

impl Change {
    pub fn transport(&self) -> usize {
        let (Self::Paths { transport, .. } | Self::Detour { transport, .. }) = self;
        *transport
    }
}

pub(in crate::search) struct State<P> {
    pub problem: Shared<Problem>,
    pub policy: P,
    pub paths: Vec<Paths>,
    /// For each link. It need not hold the link's load.
    pub options: Vec<usize>,
    pub channels: Vec<Channel>,
    pub users: Users,
    pub failure_loads: FailureLoads,
    pub open: OpenGraph,
    pub ports: Ports,
    /// The channels whose usual load is above their capacity.
    pub overloaded: IndexSet,
    pub totals: Totals,
    pub delay_penalty: DelayPenalty,
    pub incumbent: Incumbent,
    pub ticks: u64,
    /// The changes of paths since the last commit.
    pub path_journal: Vec<Change>,
    /// The same for options: each link with the option that it had.
    pub option_journal: Vec<(usize, usize)>,
    pub touched: Vec<Touched>,
    pub(super) is_touched: Vec<bool>,
    /// Buffers, so that a move allocates nothing.
    pub(super) is_restored: Vec<bool>,
    pub(super) spare_paths: Vec<Paths>,
}

impl<P: Policy> State<P> {
    pub fn routing(&self) -> Routing {
        routing_of(&self.paths)
    }

    #[inline]
    pub fn route(&self, route: RouteId) -> &[u32] {
        self.paths[route.transport()].routes.both()[route.side()]
    }

    /// Whether a transport's detours, if it has any, give it the availability that it needs.
    pub fn is_available(&self, transport: usize) -> bool {
        let Paths { routes, detours, .. } = &self.paths[transport];
        detours.is_empty()
            || self.problem.is_available_with(transport, &routes.arcs, detours.iter().map(Detour::served))
    }

    pub fn unrouted(&self) -> Vec<usize> {
        (0..self.paths.len()).filter(|&transport| !self.paths[transport].is_routed).collect()
    }

    /// The cost plus all penalties.
    pub fn objective(&self) -> f64 {
        self.totals.cost + self.penalty() + self.delay_penalty.at(self.totals.delay)
    }

    /// On all overload.
    pub fn penalty(&self) -> f64 {
        let overloaded = self.overloaded.members.iter().map(|&channel| &self.channels[channel]);
        overloaded.map(|channel| channel.penalty.on(channel.overload())).sum()
    }

    pub fn delay_price(&self) -> f64 {
        self.delay_penalty.price(self.totals.delay)
    }

    pub fn is_late(&self) -> bool {
        self.totals.delay > self.problem.max_total_delay
    }

    /// Each comes once.
    pub fn overloaded_links(&self) -> impl Iterator<Item = usize> {
        self.overloaded.members.iter().filter_map(|&channel| {
            let link = self.problem.link_of_channel(channel);
            (channel == self.busiest_channel(link)).then_some(link)
        })
    }

    #[inline]
    pub fn channels_of(&self, link: usize) -> &[Channel] {
        &self.channels[self.problem.channels_of(link)]
    }

    #[inline]
    pub fn busiest_channel(&self, link: usize) -> usize {
        let key = |&channel: &usize| (self.channels[channel].load.to_bits(), self.users.on(channel).len());
        self.problem.channels_of(link).max_by_key(key).expect("a link has a channel")
    }

    /// The usual load of its busiest channel.
    #[inline]
    pub fn load_of(&self, link: usize) -> f64 {
        self.channels_of(link).iter().fold(0.0, |most, channel| most.max(channel.load))
    }

    #[inline]
    pub fn overload_of(&self, link: usize) -> f64 {
        self.channels_of(link).iter().map(Channel::overload).sum()
    }

    /// The usual routes on it.
    #[inline]
    pub fn user_count(&self, link: usize) -> usize {
        self.problem.channels_of(link).map(|channel| self.users.on(channel).len()).sum()
    }

    /// By a route or a detour.
    #[inline]
    pub fn is_used(&self, link: usize) -> bool {
        let is_used = |channel| !self.users.on(channel).is_empty() || self.failure_loads.is_used(channel);
        self.problem.channels_of(link).any(is_used)
    }

    /// Of its option. It is below zero if the link is closed.
    #[inline]
    pub fn capacity_of(&self, link: usize) -> f64 {
        self.channels_of(link)[0].capacity
    }

    #[inline]
    pub fn cost_of(&self, link: usize) -> f64 {
        self.problem.option(link, self.options[link]).cost
    }

    /// The lowest option worth having.
    #[inline]
    pub fn narrowest(&self, link: usize) -> usize {
        let problem = &*self.problem;
        usize::from(P::KEEPS_OPEN_GRAPH && problem.opening_cost(link) == 0.0 && !problem.takes_ports(link))
    }

    /// The option so many places below its own.
    pub fn below(&self, link: usize, count: usize) -> usize {
        self.options[link].saturating_sub(count).max(self.narrowest(link))
    }
}
