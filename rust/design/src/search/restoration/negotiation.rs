//! Negotiated congestion: reroutes until nothing is overloaded. A channel *stalls* when its user finds nothing
//! better, which adds to its history and so makes it dearer for all.

use super::mover::{Aim, Blocked, Mover};
use super::overloads::Overload;
use super::settings::SETTINGS;
use crate::model::network::link_of;
use crate::search::draws::from_any;
use crate::search::settings::SETTINGS as SHARED;

#[derive(PartialEq)]
pub(super) enum Progress {
    Done,
    Made,
    Stalled,
    /// The options cannot do. A new row may say why.
    Hopeless,
}

/// A transport's usual routes, or its detour at a place.
type User = (usize, Option<usize>);

impl Mover {
    /// Moves the traffic off the links that have been narrowed or closed. Returns whether all of it has found room.
    pub fn relieve_narrowed(&mut self, patience: usize) -> bool {
        let (closed, narrowed): (Vec<usize>, Vec<usize>) =
            self.state.narrowed().into_iter().partition(|&link| self.state.options[link] == 0);
        narrowed.into_iter().for_each(|link| self.suspects.add_link(&self.state, link));
        if let Err(blocked) = self.vacate(&closed) {
            self.state.separate_path(blocked.transport, blocked.scenario);
            return false;
        }
        self.settle(patience)
    }

    /// Closes a link at a node that lacks ports, and leaves its users without routes.
    pub fn free_port(&mut self) {
        let Self { state, rng, .. } = self;
        state.fit_open_links();
        let Some(link) = state.draw_without_port(rng) else { return };
        for transport in 0..state.paths.len() {
            if state.paths[transport].hops().any(|hop| link_of(hop) == link) {
                state.remove(transport);
            }
        }
        state.fit_touched();
    }

    /// Returns whether all overload has ended within so many stalls.
    pub fn settle(&mut self, mut patience: usize) -> bool {
        loop {
            match self.negotiate(0.0) {
                Progress::Done => return true,
                Progress::Made => {}
                Progress::Stalled if patience > 0 && !self.state.problem.stop.is_due() => patience -= 1,
                _ => return false,
            }
        }
    }

    /// Reroutes one user of an overloaded channel. The more `urgency`, the sooner it guesses a row or buys capacity
    /// where that keeps stalling. Without any it does neither.
    pub fn negotiate(&mut self, urgency: f32) -> Progress {
        let Some(overload) = self.suspects.draw(&mut self.state, &mut self.rng) else {
            return if self.state.is_late() { self.cut_delay(urgency > 0.0) } else { Progress::Done };
        };
        let Some(user) = self.draw_user(overload) else { return Progress::Hopeless };
        let history =
            self.state.failure_loads.history(overload.scenario, self.state.problem.channel_of(overload.hop));
        match self.reroute_user(
            user,
            if history * urgency >= SETTINGS.buying_history { Aim::BuyAnywhere } else { Aim::Fit },
        ) {
            Ok(false) => Progress::Made,
            Ok(true) => self.stall(overload, self.state.problem.size(user.0), urgency),
            Err(blocked) => {
                self.state.separate_path(blocked.transport, blocked.scenario);
                Progress::Hopeless
            }
        }
    }

    /// Raises a channel's history. Each time that doubles, a cut through the channel is tested.
    fn stall(&mut self, overload: Overload, size: f64, urgency: f32) -> Progress {
        let (channel, state) = (self.state.problem.channel_of(overload.hop), &mut self.state);
        let share = size.max(state.problem.typical_size) / state.channels[channel].capacity;
        let rise = (SETTINGS.few_users * share).clamp(1e-3, 1.0) as f32;
        let [before, after] = state.failure_loads.raise_history(overload.scenario, channel, rise);
        let guessed = (after * urgency > SETTINGS.guessing_history).then_some(size);
        let is_due = guessed.is_some() || (1 + after as u32).ilog2() > (1 + before as u32).ilog2();
        if is_due && state.separate_congested(overload, guessed, &mut self.rng) {
            Progress::Hopeless
        } else {
            Progress::Stalled
        }
    }

    fn reroute_user(&mut self, (transport, place): User, aim: Aim) -> Result<bool, Blocked> {
        match place {
            // For the sake of its availability, a new detour may have made it take a shorter route.
            Some(place) if place >= self.state.paths[transport].detours.len() => Ok(false),
            Some(place) => self.redirect(transport, place, aim),
            None => self.reroute(transport, aim),
        }
    }

    fn vacate(&mut self, closed: &[usize]) -> Result<(), Blocked> {
        let is_cut = |hops: &[u32]| hops.iter().any(|&hop| closed.contains(&link_of(hop)));
        let mut users: Vec<User> = Vec::new();
        for (transport, paths) in self.state.paths.iter().enumerate().filter(|_| !closed.is_empty()) {
            if is_cut(&paths.routes.arcs) {
                users.push((transport, None));
            } else {
                let places = (0..paths.detours.len()).filter(|&place| is_cut(&paths.detours[place].hops));
                users.extend(places.map(|place| (transport, Some(place))));
            }
            self.state.ticks += 2 * SHARED.lookup_ticks * paths.detours.len() as u64;
        }
        self.rng.shuffle(&mut users);
        // Usual routes have the least choice, and the largest the least room.
        let magnitude = |transport: usize| self.state.problem.size(transport).log2().floor() as i32;
        users.sort_by_cached_key(|&(transport, place)| {
            (place.is_some(), std::cmp::Reverse(magnitude(transport)))
        });
        users.into_iter().try_for_each(|user| self.reroute_user(user, Aim::Fit).map(drop))
    }

    /// A route or a detour that adds to an overload.
    fn draw_user(&mut self, Overload { scenario, hop }: Overload) -> Option<User> {
        let (state, problem, rng) = (&self.state, &*self.state.problem, &mut self.rng);
        let channel = problem.channel_of(hop);
        let mut routes = from_any(state.users.on(channel), rng).map(|user| user.route);
        let stays =
            |route| scenario.is_none_or(|failure| !problem.failures.cuts(failure, state.route(route)));
        let mut route = || routes.find(|&route| stays(route)).map(|route| (route.transport(), None));
        let mut detoured =
            from_any(scenario.map_or(&[], |failure| &state.failure_loads.detoured[failure]), rng);
        let mut detour = || {
            detoured.find_map(|&transport| {
                let place = state.paths[transport as usize].detours.iter().position(|detour| {
                    Some(detour.failure) == scenario
                        && detour.hops.iter().any(|&hop| problem.channel_of(hop) == channel)
                })?;
                Some((transport as usize, Some(place)))
            })
        };
        if rng.f64() < SETTINGS.detour_share { detour().or_else(route) } else { route().or_else(detour) }
    }

    /// Raises the price of the total delay, and reroutes a transport at it.
    fn cut_delay(&mut self, may_buy: bool) -> Progress {
        let state = &mut self.state;
        state.delay_penalty.adapt(state.totals.delay, true);
        let buys = may_buy && state.delay_price() > state.problem.typical_cost / state.problem.typical_delay;
        let transport = self.rng.usize(..state.paths.len());
        match self.reroute(transport, if buys { Aim::BuyAnywhere } else { Aim::Fit }) {
            Ok(_) => Progress::Stalled,
            Err(_) => Progress::Hopeless,
        }
    }
}
