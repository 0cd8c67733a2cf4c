//! Buying capacity on a detour for all of a link's overload at once.
//!
//! No single demand would pay for a wide link. Where the detour runs back along the demands' own routes,
//! these get shorter, so the load there falls.

use linkwright_paths::{Arc, Query, Task};

use super::mover::Mover;
use super::settings::SETTINGS;
use crate::model::network::{link_of, way_of};
use crate::search::annealing::scatter;

impl Mover {
    /// Widens the links of a detour, unless the estimated rise of their objectives is above `cutoff`.
    pub fn buy_detour(&mut self, link: usize, cutoff: f64) -> bool {
        let state = &self.state;
        let load =
            |channel: &usize| (state.channels[*channel].load.to_bits(), state.channels[*channel].users);
        let channel = state.problem.channels_of(link).max_by_key(load).expect("a link has a channel");
        state.list_users(channel, &mut self.users);
        let Some(&sample) = self.rng.choice(&self.users) else { return false };
        let (problem, route) = (&*state.problem, &state.routes[sample as usize]);
        let place = route.iter().position(|&hop| link_of(hop) == link).expect("a user's route has the link");
        let volume = state.channels[channel].load - state.channels[channel].capacity;

        // How much of the link's traffic runs along each way, if all of it crossed in the sample's direction.
        let stride = self.users.len().div_ceil(SETTINGS.max_sampled);
        let sampled = || self.users.iter().step_by(stride).map(|&user| user as usize);
        let seen: f64 = sampled().map(|user| state.demands[user].size).sum();
        // Those who gain most by the detour move first, but some may be unable to.
        let choosiness = self.rng.f64();
        let scale = (volume + choosiness * state.channels[channel].capacity) / seen.max(f64::MIN_POSITIVE);
        self.stamp += 1;
        for user in sampled() {
            let own = &state.routes[user];
            own.iter()
                .flat_map(|&hop| problem.ends(link_of(hop)))
                .for_each(|end| self.wanted_nodes[end] = self.stamp);
            let flip = usize::from(own.iter().any(|&hop| way_of(hop) == way_of(route[place]) ^ 1));
            own.iter()
                .for_each(|&hop| self.way_values[way_of(hop) ^ flip] += state.demands[user].size * scale);
        }

        let widens = problem.network.directed || self.rng.f64() < SETTINGS.long_detour;
        let (first, last) = if widens {
            (self.rng.usize(..=place), self.rng.usize(place..route.len()))
        } else {
            (place, place)
        };
        let (noise, salt) = (SETTINGS.max_noise * self.rng.f64(), self.rng.u32(..));
        let flows = &self.way_values;
        let outcome = |hop: u32| {
            let (other, way) = (link_of(hop), way_of(hop));
            let spared = flows[way ^ 1].min(volume);
            let added = (volume - spared - flows[way]).max(0.0);
            let mut loads = state.loads(other);
            let side = |way: usize| way % state.own_channels(other).len();
            loads[side(way)] += added;
            loads[side(way ^ 1)] -= spared;
            let is_emptied = added == 0.0 && spared > 0.0 && loads[0].max(loads[1]) <= 1e-9 * volume;
            let (option, objective) = if is_emptied { (0, 0.0) } else { state.best_option(other, loads) };
            (option, objective - state.objective(other))
        };
        let nudge = SETTINGS.detour_hop_cost * problem.typical_cost;
        let weight = |arc: &Arc| {
            if arc.link as usize == link {
                return f64::INFINITY;
            }
            let scatter = scatter(arc.link, salt);
            let own = &state.channels[problem.channel_of(arc.id)];
            let rise = if own.load + volume <= own.capacity {
                0.0
            } else if state.options[arc.link as usize] == 0 && volume <= own.next_capacity {
                own.next_cost
            } else {
                outcome(arc.id).1.max(0.0)
            };
            (rise + nudge + noise * SETTINGS.added_noise * problem.typical_cost * (1.0 + scatter))
                * (1.0 + noise * scatter)
        };
        let transport = state.demands[sample as usize].transport;
        let (source, target) = (problem.network.ends(route[first]).0, problem.network.ends(route[last]).1);
        let query = Query { source, target, max_delay: f64::INFINITY, ..problem.query(transport) };
        let secure = problem.network.transports[transport].secure;
        // Most of a dense network is far from these routes, and offers them no new link worth a look.
        let is_local = problem.nearness.is_dense() && self.rng.f64() < SETTINGS.local_detour;
        let exits = |node: u32| {
            if is_local && self.wanted_nodes[node as usize] != self.stamp {
                state.open.exits.of(secure, node)
            } else {
                self.core.exits.of(secure, node)
            }
        };
        let task = Task { graph: problem.graph(secure), query, delay_to_target: &[] };
        let found = self.labeling.search_lazily(task, f64::INFINITY, exits, weight);

        let outcomes: Vec<_> = self.labeling.route.iter().map(|&hop| (link_of(hop), outcome(hop))).collect();
        for way in sampled().flat_map(|user| &state.routes[user]).map(|&hop| way_of(hop)) {
            self.way_values[way & !1..][..2].fill(0.0);
        }
        if !found || outcomes.iter().map(|(_, (_, rise))| rise).sum::<f64>() > cutoff {
            return false;
        }
        for (other, (option, _)) in outcomes {
            self.state.set_option(other, option.max(self.state.options[other]));
        }
        true
    }
}
