//! Finds the channels that are overloaded in some scenario, without looking at all channels in all of them.

use fastrand::Rng;

use super::master::Master;
use crate::model::network::hop;
use crate::search::draws::from_any;
use crate::search::state::{Scenario, State};

/// A hop whose channel carries too much in a scenario.
#[derive(Clone, Copy)]
pub(super) struct Overload {
    pub scenario: Scenario,
    pub hop: u32,
}

/// Every overload is among them. One without a failure stands for its channel in all scenarios.
#[derive(Default)]
pub(super) struct Suspects(pub Vec<Overload>);

impl State<Master> {
    /// Whether a hop's channel could carry `size` more in a scenario.
    #[inline]
    pub(super) fn has_room(&self, scenario: Scenario, hop: u32, size: f64) -> bool {
        let channel = self.problem.channel_of(hop);
        self.load_in(scenario, channel, size) <= self.channels[channel].capacity
    }

    /// Whether it holds its load in all scenarios.
    #[inline]
    pub(super) fn always_holds(&self, hop: u32) -> bool {
        self.has_room(None, hop, 0.0) && self.holds_in_failures(self.problem.channel_of(hop), 0.0)
    }
}

impl Suspects {
    pub fn add_link(&mut self, state: &State<Master>, link: usize) {
        let directions = [false, true].into_iter().take(state.channels_of(link).len());
        self.0.extend(directions.map(|reversed| Overload { scenario: None, hop: hop(link, reversed, 0) }));
    }

    /// Of a detour for a failure, or of a usual route. Returns whether any of its hops is overloaded.
    pub fn add_path(&mut self, state: &State<Master>, scenario: Scenario, hops: &[u32]) -> bool {
        let holds = |hop| {
            if scenario.is_some() { state.has_room(scenario, hop, 0.0) } else { state.always_holds(hop) }
        };
        let known = self.0.len();
        self.0.extend(hops.iter().filter(|&&hop| !holds(hop)).map(|&hop| Overload { scenario, hop }));
        self.0.len() > known
    }

    /// One of the overloads, if there is any.
    pub fn draw(&mut self, state: &mut State<Master>, rng: &mut Rng) -> Option<Overload> {
        while let Some(place) = rng.choice(0..self.0.len()) {
            let Overload { scenario, hop } = self.0[place];
            if state.failure_loads.is_used(state.problem.channel_of(hop)) {
                if !state.has_room(scenario, hop, 0.0) {
                    return Some(self.0[place]);
                }
                if scenario.is_none() && !state.always_holds(hop) {
                    let failures = &state.failure_loads.active.members;
                    state.ticks += failures.len() as u64;
                    let mut scenarios = from_any(failures, rng).map(|&failure| Some(failure));
                    if let Some(scenario) = scenarios.find(|&scenario| !state.has_room(scenario, hop, 0.0)) {
                        return Some(Overload { scenario, hop });
                    }
                }
            }
            self.0.swap_remove(place);
        }
        None
    }
}
