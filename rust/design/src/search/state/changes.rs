//! Changes of paths and options. Each keeps the loads and totals up to date, and goes into the journal.

use super::channel::Channel;
use super::delay_penalty::DelayPenalty;
use super::design::{Change, Policy, State, Totals, Touched};
use super::failure_loads::FailureLoads;
use super::open_graph::OpenGraph;
use super::paths::{Detour, Incumbent, Paths};
use super::ports::Ports;
use super::users::{RouteId, User, Users};
use crate::model::index_set::IndexSet;
use crate::model::network::link_of;
use crate::search::settings::SETTINGS;
use crate::{Problem, Routing, Shared};

/// A running sum is summed anew before it can have lost five of its sixteen digits.
const MAX_DRIFT: f64 = 1e5;

/// A point to which the state can roll back.
#[derive(Clone, Copy)]
pub(in crate::search) struct Checkpoint {
    path_changes: usize,
    option_changes: usize,
    touched: usize,
    totals: Totals,
}

impl<P: Policy> State<P> {
    /// No transport is routed, and each link has its narrowest option.
    pub fn new(problem: Shared<Problem>, policy: P) -> Self {
        problem.tighten_delay_limits();
        let (links, channels, transports) =
            (problem.link_count(), problem.channel_count(), problem.transport_count());
        let mut state = Self {
            paths: vec![Paths::default(); transports],
            options: vec![0; links],
            channels: vec![Channel::default(); channels],
            users: Users::new(channels, transports),
            failure_loads: FailureLoads::new(&problem),
            open: OpenGraph::new(&problem, P::KEEPS_OPEN_GRAPH),
            ports: Ports::new(&problem),
            overloaded: IndexSet::new(channels),
            totals: Totals { unrouted: transports, ..Totals::default() },
            delay_penalty: DelayPenalty::new(&problem),
            incumbent: Incumbent::new(transports),
            ticks: 0,
            path_journal: Vec::new(),
            option_journal: Vec::new(),
            touched: Vec::new(),
            is_touched: vec![false; links],
            is_restored: vec![false; links],
            spare_paths: Vec::new(),
            problem,
            policy,
        };
        (0..links).for_each(|link| state.switch_option(link, state.narrowest(link)));
        state
    }

    /// Takes the transports whose routes are valid, with the options that hold them, and commits.
    pub fn load(&mut self, routing: &Routing) {
        let mut hops = routing.1.iter().cloned();
        for (transport, routes) in routing.0.iter().enumerate() {
            let detour = |failure| Detour { failure, hops: hops.next().unwrap_or_default() };
            let detours: Vec<_> =
                self.problem.exposures(transport, &routes.arcs).into_iter().map(detour).collect();
            let known = &self.paths[transport];
            if known.is_routed && known.routes == *routes && known.detours == detours {
                continue;
            } else if self.problem.are_valid(transport, routes) {
                self.set_paths(transport, routes.both(), detours);
            } else {
                self.remove(transport);
            }
        }
        self.fit_touched();
        self.fit_open_links();
        self.commit();
    }

    pub fn remove(&mut self, transport: usize) {
        let mut paths = self.spare_paths.pop().unwrap_or_default();
        paths.routes.set(&[], &[]);
        paths.detours.clear();
        self.put(transport, Paths { is_routed: false, ..paths });
    }

    pub fn set_paths(&mut self, transport: usize, [first, second]: [&[u32]; 2], detours: Vec<Detour>) {
        let mut routes = self.spare_paths.pop().unwrap_or_default().routes;
        routes.set(first, second);
        self.put(transport, Paths { is_routed: true, routes, detours });
    }

    /// Replaces one route of a transport that has no detours.
    pub fn set_route(&mut self, route: RouteId, hops: &[u32]) {
        let (mut routes, mut sides) = (self.spare_paths.pop().unwrap_or_default().routes, [hops; 2]);
        sides[route.partner().side()] = self.route(route.partner());
        routes.set(sides[0], sides[1]);
        self.put(route.transport(), Paths { is_routed: true, routes, detours: Vec::new() });
    }

    pub fn set_detour(&mut self, transport: usize, place: usize, hops: Vec<u32>) {
        let before = self.switch_detour(transport, place, hops);
        self.path_journal.push(Change::Detour { transport, place, before });
    }

    #[inline]
    pub fn set_option(&mut self, link: usize, option: usize) {
        if option != self.options[link] {
            self.touch(link);
            self.option_journal.push((link, self.options[link]));
            self.switch_option(link, option);
        }
    }

    /// Gives a link the cheapest option that holds its loads, or else its widest.
    #[inline]
    pub fn fit(&mut self, link: usize) {
        self.ticks += self.failure_loads.active.members.len() as u64;
        self.set_option(link, self.fitting(link));
    }

    /// The same, but never a narrower one.
    pub fn widen(&mut self, link: usize) {
        self.set_option(link, self.fitting(link).max(self.options[link]));
    }

    pub fn fit_touched(&mut self) {
        (0..self.touched.len()).for_each(|place| self.fit(self.touched[place].link));
    }

    pub fn fit_open_links(&mut self) {
        self.open.links.members.clone().into_iter().for_each(|link| self.fit(link));
    }

    /// Answers a question as if a route put no load on its channels. That is far quicker than removing it.
    #[inline]
    pub fn without<T>(&mut self, route: RouteId, ask: impl FnOnce(&Self) -> T) -> T {
        let shift = |state: &mut Self, size: f64| {
            for &hop in state.paths[route.transport()].routes.both()[route.side()] {
                state.channels[state.problem.channel_of(hop)].load += size;
            }
        };
        let size = self.problem.size(route.transport());
        shift(self, -size);
        let answer = ask(self);
        shift(self, size);
        // Rounding may have left a load on the other side of its capacity.
        for step in 0..self.route(route).len() {
            self.note_overload(self.problem.channel_of(self.route(route)[step]));
        }
        answer
    }

    /// Takes in that the policy charges something else for a link.
    #[inline]
    pub fn recharge(&mut self, link: usize) {
        let (penalty, room_rate) = self.policy.charges(&self.problem, link, self.options[link]);
        for channel in &mut self.channels[self.problem.channels_of(link)] {
            (channel.penalty, channel.rate) = (penalty, self.problem.unit_cost(link) + room_rate);
        }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let (path_changes, option_changes) = (self.path_journal.len(), self.option_journal.len());
        Checkpoint { path_changes, option_changes, touched: self.touched.len(), totals: self.totals }
    }

    pub fn roll_back(&mut self, checkpoint: Checkpoint) {
        for _ in checkpoint.path_changes..self.path_journal.len() {
            match self.path_journal.pop().expect("the journal is that long") {
                Change::Paths { transport, before } => {
                    let undone = self.switch_paths(transport, before);
                    self.spare_paths.push(undone);
                }
                Change::Detour { transport, place, before } => {
                    drop(self.switch_detour(transport, place, before))
                }
            }
        }
        // Going straight to each link's first option spares the steps in between.
        for place in checkpoint.option_changes..self.option_journal.len() {
            let (link, option) = self.option_journal[place];
            if !std::mem::replace(&mut self.is_restored[link], true) && option != self.options[link] {
                self.switch_option(link, option);
            }
        }
        self.option_journal
            .drain(checkpoint.option_changes..)
            .for_each(|(link, _)| self.is_restored[link] = false);
        self.touched.drain(checkpoint.touched..).for_each(|touched| self.is_touched[touched.link] = false);
        self.totals = checkpoint.totals;
    }

    pub fn commit(&mut self) {
        for change in self.path_journal.drain(..) {
            self.incumbent.note_change(change.transport());
            if let Change::Paths { before, .. } = change {
                self.spare_paths.push(before);
            }
        }
        self.option_journal.clear();
        self.touched.drain(..).for_each(|touched| self.is_touched[touched.link] = false);
        if self.totals.drift > MAX_DRIFT * self.totals.cost {
            self.recount();
        }
    }

    /// Commits, and makes the routing the incumbent if it is the best design. Failures must overload nothing.
    pub fn keep(&mut self) {
        self.commit();
        let least = self.incumbent.cost * (1.0 - 1e-12);
        if self.totals.cost < least
            && let cost = self.cost_as_design()
            && cost < least
        {
            self.incumbent.replace(cost, &self.paths);
        }
    }

    fn recount(&mut self) {
        let cost = self.open.links.members.iter().map(|&link| self.cost_of(link)).sum::<f64>()
            + self.ports.cost(&self.problem);
        self.totals = Totals { cost, delay: 0.0, drift: 0.0, ..self.totals };
        for (transport, paths) in self.paths.iter().enumerate() {
            let (cost, delay) = self.problem.measure(transport, &paths.routes.arcs);
            (self.totals.cost, self.totals.delay) = (self.totals.cost + cost, self.totals.delay + delay);
        }
    }

    fn put(&mut self, transport: usize, paths: Paths) {
        let before = self.switch_paths(transport, paths);
        self.path_journal.push(Change::Paths { transport, before });
    }

    #[inline]
    fn touch(&mut self, link: usize) {
        if !std::mem::replace(&mut self.is_touched[link], true) {
            self.touched.push(Touched { link, option: self.options[link], overload: self.overload_of(link) });
        }
    }

    #[inline]
    fn add_cost(&mut self, cost: f64) {
        self.totals.drift += self.totals.cost.abs();
        self.totals.cost += cost;
    }

    #[inline]
    fn note_overload(&mut self, channel: usize) {
        self.overloaded.set(channel, self.channels[channel].overload() > 0.0);
    }

    fn switch_option(&mut self, link: usize, option: usize) {
        let before = std::mem::replace(&mut self.options[link], option);
        if (before == 0) != (option == 0) {
            self.open.toggle(&self.problem, link, option > 0);
            if self.problem.takes_ports(link) {
                let rise = self.ports.toggle(&self.problem, link, option > 0);
                self.add_cost(rise);
            }
        }
        let options = self.problem.options(link);
        let (bought, next) = (options.get(option), options.get(options.top().min(option + 1)));
        let next_suffices_up_to = if option + 1 < options.top() { next.capacity } else { f64::INFINITY };
        self.add_cost(bought.cost - options.get(before).cost);
        for index in self.problem.channels_of(link) {
            let channel = &mut self.channels[index];
            (channel.capacity, channel.next_capacity) = (bought.capacity, next.capacity);
            (channel.next_cost, channel.next_suffices_up_to) = (next.cost - bought.cost, next_suffices_up_to);
            self.note_overload(index);
        }
        self.recharge(link);
        self.policy.follow(&self.problem, link, before, option);
    }

    fn switch_paths(&mut self, transport: usize, paths: Paths) -> Paths {
        let before = std::mem::take(&mut self.paths[transport]);
        for (side, (old, new)) in before.routes.both().into_iter().zip(paths.routes.both()).enumerate() {
            if old.len() != new.len() || (!old.is_empty() && old != new) {
                self.shift_route(RouteId::new(transport, side), old, false);
                self.shift_route(RouteId::new(transport, side), new, true);
            }
        }
        for (detours, is_laid) in [(&before.detours, false), (&paths.detours, true)] {
            for detour in detours {
                self.failure_loads.list(detour.failure, transport, is_laid);
                self.shift_detour(transport, detour.failure, &detour.hops, is_laid);
            }
        }
        self.totals.unrouted =
            self.totals.unrouted + usize::from(before.is_routed) - usize::from(paths.is_routed);
        self.paths[transport] = paths;
        before
    }

    fn switch_detour(&mut self, transport: usize, place: usize, hops: Vec<u32>) -> Vec<u32> {
        let detour = &mut self.paths[transport].detours[place];
        let (failure, before) = (detour.failure, std::mem::take(&mut detour.hops));
        self.shift_detour(transport, failure, &before, false);
        self.shift_detour(transport, failure, &hops, true);
        self.paths[transport].detours[place].hops = hops;
        before
    }

    #[inline(always)]
    fn shift_route(&mut self, route: RouteId, hops: &[u32], is_laid: bool) {
        if hops.is_empty() {
            return;
        }
        let size = self.problem.size(route.transport());
        for (step, &hop) in (0..).zip(hops) {
            let channel = self.problem.channel_of(hop);
            self.touch(link_of(hop));
            let load = &mut self.channels[channel].load;
            if is_laid {
                self.users.add(channel, User { route, step });
                *load += size;
            } else {
                self.users.remove(channel, User { route, step });
                *load -= size;
                if *load * MAX_DRIFT < size {
                    let sizes =
                        self.users.on(channel).iter().map(|user| self.problem.size(user.route.transport()));
                    *load = sizes.fold(0.0, |sum, size| sum + size);
                }
            }
            self.note_overload(channel);
        }
        let (cost, delay) = self.problem.measure(route.transport(), hops);
        self.add_cost(if is_laid { cost } else { -cost });
        self.totals.delay += if is_laid { delay } else { -delay };
        self.ticks += SETTINGS.hop_ticks * hops.len() as u64;
        if self.problem.has_restoration() {
            self.ticks += self.failure_loads.shift_route(&self.problem, hops, size, is_laid);
        }
    }

    fn shift_detour(&mut self, transport: usize, failure: usize, hops: &[u32], is_laid: bool) {
        hops.iter().for_each(|&hop| self.touch(link_of(hop)));
        self.failure_loads.shift_detour(&self.problem, hops, self.problem.size(transport), failure, is_laid);
        self.ticks += SETTINGS.hop_ticks * (1 + hops.len() as u64);
    }
}
