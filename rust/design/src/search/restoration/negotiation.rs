//! Reroutes until nothing is overloaded. A channel that *stalls*, since its user finds nothing better, grows dearer.

use super::loads::Spot;
use super::router::{Aim, Blocked, Router};
use super::settings::SETTINGS;
use crate::model::network::{self, link_of};

#[derive(PartialEq)]
pub(super) enum Progress {
    Done,
    Made,
    Stalled,
    /// The options cannot do. A row may say why.
    Hopeless,
}

/// A transport's usual routes, or the detour at a place in its carriage.
type User = (usize, Option<usize>);

impl Router {
    /// Moves the traffic off the links that have been narrowed or closed. Returns whether all of it has found room.
    pub fn adapt(&mut self, changes: &[(usize, usize)], patience: usize) -> bool {
        let narrowed = changes.iter().filter(|&&(link, before)| self.state.sizing.options[link] < before);
        let (closed, narrowed): (Vec<usize>, Vec<usize>) =
            narrowed.map(|own| own.0).partition(|&link| self.state.sizing.options[link] == 0);
        narrowed.into_iter().for_each(|link| self.state.suspect(link));
        if let Err(blocked) = self.vacate(&closed) {
            self.state.sizing.learn_from_route(blocked.transport, blocked.failure);
            return false;
        }
        self.settle(patience)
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

    /// Reroutes one user of an overloaded channel. With any `haste`, it guesses a row or buys where that keeps stalling.
    pub fn negotiate(&mut self, haste: f32) -> Progress {
        let problem = self.state.problem.clone();
        let Some(spot) = self.state.find_overload(&mut self.rng) else {
            return if self.state.delay > problem.max_total_delay {
                self.hasten(haste > 0.0)
            } else {
                Progress::Done
            };
        };
        let Some((transport, place)) = self.pick_user(spot) else { return Progress::Hopeless };
        let channel = problem.channel_of(spot.hop);
        let buys = self.state.loads.at(spot.failure, channel).1 * haste >= SETTINGS.buying_history;
        match self.shift((transport, place), if buys { Aim::Buy } else { Aim::Fit }) {
            Ok(overloads) if !overloads => Progress::Made,
            // Its size is more than the link holds now.
            Err(blocked) => {
                self.state.sizing.learn_from_route(blocked.transport, blocked.failure);
                Progress::Hopeless
            }
            Ok(_) => {
                let share = problem.size(transport).max(problem.typical_size)
                    / self.state.sizing.capacity(link_of(spot.hop));
                let rise = SETTINGS.history_step * (SETTINGS.few_users * share).clamp(1e-3, 1.0);
                let [before, after] = self.state.loads.stall(spot.failure, channel, rise as f32);
                let doublings = |history: f32| (history / SETTINGS.first_cut_history + 1.0).log2() as u32;
                let is_cut = (doublings(after) > doublings(before) && self.learn_from_stall(spot, transport))
                    || (after * haste > SETTINGS.guessing_history
                        && self.guess_row(spot, problem.size(transport)));
                if is_cut { Progress::Hopeless } else { Progress::Stalled }
            }
        }
    }

    fn shift(&mut self, (transport, place): User, aim: Aim) -> Result<bool, Blocked> {
        match place {
            Some(place) => self.redirect(transport, place, aim),
            None if aim == Aim::Fit
                && self.rng.f64() < SETTINGS.asking_to_stay
                && self.would_stay(transport) =>
            {
                Ok(true)
            }
            None => self.reroute(transport, aim),
        }
    }

    fn vacate(&mut self, closed: &[usize]) -> Result<(), Blocked> {
        let is_cut = |hops: &[u32]| hops.iter().any(|&hop| closed.contains(&link_of(hop)));
        let mut users: Vec<User> = Vec::new();
        for transport in (0..self.state.carriages.len()).filter(|_| !closed.is_empty()) {
            let own = self.state.carriage(transport);
            if is_cut(&own.routes.arcs) {
                users.push((transport, None));
            } else {
                users.extend(
                    (0..own.detours.len())
                        .filter(|&place| is_cut(&own.detours[place].1))
                        .map(|place| (transport, Some(place))),
                );
            }
            self.state.ticks += SETTINGS.row_ticks * 2 * own.detours.len() as u64;
        }
        self.rng.shuffle(&mut users);
        // Usual routes have the least choice, and the largest the least room.
        users.sort_by_key(|&(transport, place)| {
            (place.is_some(), -i64::from(self.state.sizes[transport].max(1).ilog2()))
        });
        users.into_iter().try_for_each(|user| self.shift(user, Aim::Fit).map(drop))
    }

    fn pick_user(&mut self, Spot { failure, hop }: Spot) -> Option<User> {
        let (state, problem, rng) = (&self.state, &*self.state.problem, &mut self.rng);
        let is_on = |hops: &[u32]| hops.iter().any(|&own| problem.channel_of(own) == problem.channel_of(hop));
        let is_usual = failure == state.loads.no_failure;
        let first = rng.usize(..state.carriages.len());
        let route = || {
            let stays = |route: &[u32]| {
                is_on(route)
                    && (is_usual || !route.iter().any(|&own| problem.takes_down(failure, link_of(own))))
            };
            let is_user = |&transport: &usize| {
                state.carriages[transport]
                    .as_ref()
                    .is_some_and(|own| own.routes.both().into_iter().any(stays))
            };
            (first..state.carriages.len()).chain(0..first).find(is_user).map(|transport| (transport, None))
        };
        let detoured = state.loads.detoured.get(failure).map_or(&[][..], Vec::as_slice);
        let (before, after) = detoured.split_at(rng.usize(..=detoured.len()));
        let detour = || {
            after.iter().chain(before).map(|&transport| transport as usize).find_map(|transport| {
                let place = state
                    .carriage(transport)
                    .detours
                    .iter()
                    .position(|own| own.0 == failure && is_on(&own.1))?;
                Some((transport, Some(place)))
            })
        };
        let found =
            if rng.f64() < SETTINGS.detour_share { detour().or_else(route) } else { route().or_else(detour) };
        self.state.ticks += SETTINGS.move_ticks;
        found
    }

    /// Raises the price of delay, and reroutes a transport at it.
    fn hasten(&mut self, may_buy: bool) -> Progress {
        let problem = &self.state.problem;
        let typical = problem.typical_cost / problem.typical_delay;
        self.delay_price = (self.delay_price * SETTINGS.delay_rise)
            .clamp(SETTINGS.hop_weight * typical, SETTINGS.last_resort * typical);
        let aim = if may_buy && self.delay_price > typical { Aim::Buy } else { Aim::Fit };
        let transport = self.rng.usize(..self.state.carriages.len());
        if self.reroute(transport, aim).is_ok() { Progress::Stalled } else { Progress::Hopeless }
    }

    /// Tries the cuts around what a transport can reach, with room, from either end of an overloaded hop.
    fn learn_from_stall(&mut self, Spot { failure, hop }: Spot, transport: usize) -> bool {
        let problem = self.state.problem.clone();
        let (tail, head) = problem.network.ends(hop);
        let failed = Some(failure).filter(|&failure| failure != self.state.loads.no_failure);
        let size = if self.rng.bool() {
            self.state.sizes[transport]
        } else {
            (problem.typical_size * self.state.loads.scale) as i64
        };
        [(tail, head, false), (head, tail, true)].into_iter().any(|(root, other, is_backward)| {
            let (state, mut inside, mut pending) =
                (&self.state, vec![false; problem.network.node_count], vec![root as usize]);
            inside[root as usize] = true;
            while let Some(node) = pending.pop() {
                for link in state.sizing.open.links_at[node].iter().map(|&link| link as usize) {
                    let (next, reversed) =
                        (problem.other_end(link, node), (problem.ends(link)[0] == node) == is_backward);
                    let hop = network::hop(link, reversed, 0);
                    let is_down = failed.is_some_and(|failure| problem.takes_down(failure, link));
                    let is_full = state.spare(Spot { failure, hop }) < size
                        || state.loads.at(failure, problem.channel_of(hop)).1 > 0.0;
                    if !(inside[next] || is_down || is_full || (reversed && problem.network.directed)) {
                        inside[next] = true;
                        pending.push(next);
                    }
                }
            }
            self.state.ticks += SETTINGS.row_ticks * 4 * self.state.sizing.open.links.members.len() as u64;
            !inside[other as usize] && self.state.sizing.learn_from_cut(&inside, failed, &mut self.rng)
        })
    }
}
