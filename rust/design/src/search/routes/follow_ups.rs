//! Follow-ups, which can turn a move which looks bad into a gain.

use super::mover::Mover;
use super::settings::SETTINGS;
use crate::model::network::link_of;
use crate::search::draws::from_any;
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::{Change, Touched};

impl Mover<'_> {
    /// Pushes transports off the links that the move has overloaded, while that might still pay.
    pub fn make_way(&mut self) -> bool {
        for _ in 0..SHARED.relief_rounds {
            let (state, objective) = (&*self.state, self.state.objective());
            if objective <= self.cutoff || objective - state.penalty() > self.cutoff {
                break;
            }
            let moved = state.path_journal.iter().rev().map(Change::transport);
            let mut hops =
                moved.flat_map(|transport| state.paths[transport].hops().map(move |hop| (transport, hop)));
            let is_overloaded = |hop: u32| state.channels[state.problem.channel_of(hop)].overload() > 0.0;
            let Some((intruder, hop)) = hops.find(|&(_, hop)| is_overloaded(hop)) else { break };
            drop(hops);
            let (capacity, bias) = (state.problem.capacity(link_of(hop)), self.lenient_bias());
            if !self.evict(link_of(hop), capacity, Some(intruder), bias, self.cutoff) {
                return false;
            }
        }
        true
    }

    /// Offers the links that the move has opened to other transports.
    pub fn offer_new_links(&mut self) -> bool {
        let state = &*self.state;
        let is_new = |before: &&Touched| before.option == 0 && state.options[before.link] > 0;
        let opened: Vec<usize> = state.touched.iter().filter(is_new).map(|before| before.link).collect();
        let promise: f64 = opened.iter().map(|&link| state.problem.opening_cost(link)).sum();
        if state.objective() > self.cutoff + promise {
            return false;
        }
        opened.into_iter().for_each(|link| self.attract(link));
        true
    }

    /// Reroutes the transports that might gain by using a link.
    fn attract(&mut self, link: usize) {
        let mut refusals = 0;
        for prospect in from_any(&self.guide.prospects[link], self.rng) {
            let (transport, state) = (prospect.transport as usize, &*self.state);
            let size = state.problem.size(transport);
            if refusals == SETTINGS.max_refusals {
                break;
            } else if state.channels_of(link).iter().any(|channel| channel.load + size <= channel.capacity)
                && self.might_gain(transport, link, prospect.least_hop_cost)
            {
                let (checkpoint, before) = (state.checkpoint(), state.objective());
                if !self.reroute(transport) || self.state.objective() >= before * (1.0 - 1e-14) {
                    self.state.roll_back(checkpoint);
                    refusals += 1;
                }
            }
        }
    }

    fn might_gain(&self, transport: usize, link: usize, least_hop_cost: f64) -> bool {
        let (state, problem) = (&*self.state, &*self.state.problem);
        let (size, mut saving) = (problem.size(transport), 0.0);
        for &hop in &state.paths[transport].routes.arcs {
            let used = link_of(hop);
            if used == link {
                return false;
            }
            let lower = problem.option(used, state.options[used] - 1);
            saving += problem.hop_cost(hop, size);
            if state.user_count(used) == 1 || state.load_of(used) - size <= lower.capacity {
                saving += state.cost_of(used) - lower.cost;
            }
        }
        saving > least_hop_cost
    }
}
