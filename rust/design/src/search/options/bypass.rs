//! Buying capacity on a bypass for all of a link's overload at once.
//!
//! No single transport would pay for a wide link. Where the bypass runs back along the transports' own routes,
//! these get shorter, so the load there falls.

use linkwright_paths::{Arc, NONE};

use super::mover::Mover;
use super::settings::SETTINGS;
use crate::model::network::{link_of, way_of};
use crate::search::draws::scatter;
use crate::search::settings::SETTINGS as SHARED;

impl Mover {
    /// Widens the links of a bypass, unless the estimated rise of their objectives is above `cutoff`.
    pub fn buy_bypass(&mut self, link: usize, cutoff: f64) -> bool {
        let (state, problem) = (&self.state, &*self.state.problem);
        let channel = state.busiest_channel(link);
        let (users, volume) = (state.users.on(channel), state.channels[channel].overload());
        let Some(sample) = self.rng.choice(users) else { return false };
        let (route, place) = (state.route(sample.route), sample.step as usize);

        // How much of the link's traffic runs along each way, if all of it crossed in the sample's direction.
        let sampled = || users.iter().step_by(users.len().div_ceil(SETTINGS.max_sampled));
        let seen: f64 = sampled().map(|user| problem.size(user.route.transport())).sum();
        // Those who gain most by the bypass move first, but some may be unable to.
        let movable = volume + self.rng.f64() * state.capacity_of(link).max(0.0);
        self.stamp += 1;
        for user in sampled() {
            let hops = state.route(user.route);
            let flow = problem.size(user.route.transport()) * movable / seen.max(f64::MIN_POSITIVE);
            let flip = way_of(hops[user.step as usize]) ^ way_of(route[place]);
            for &hop in hops {
                problem.ends(link_of(hop)).into_iter().for_each(|end| self.wanted_nodes[end] = self.stamp);
                self.way_values[way_of(hop) ^ flip] += flow;
            }
        }

        let widens = problem.network.directed || self.rng.f64() < SETTINGS.long_bypass;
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
            let mut loads = state.loads_of(other);
            let side = |way: usize| way % state.channels_of(other).len();
            loads[side(way)] += added;
            loads[side(way ^ 1)] -= spared;
            let is_emptied = added == 0.0 && spared > 0.0 && loads[0].max(loads[1]) <= 1e-9 * volume;
            let (option, objective) = if is_emptied { (0, 0.0) } else { state.best_option(other, loads) };
            let ports = if state.options[other] == 0 { state.ports.opening(problem, other) } else { 0.0 };
            (option, objective + ports - state.cost_of(other) - state.penalty_of(other))
        };
        let nudge = SHARED.hop_weight * problem.typical_cost;
        // Where carriers must differ, a bypass that meets the sample's partner would serve hardly any user.
        let (transport, partner) = (sample.route.transport(), state.route(sample.route.partner()));
        let mut rules = problem.route_rules(transport).within(f64::INFINITY).with_downtime(f64::INFINITY);
        let is_diverse = rules.query.diverse_carriers;
        self.claims.set(problem.claims(transport, partner).filter(|_| is_diverse));
        let whole_query = rules.query;
        let weight = |arc: &Arc| {
            if arc.link as usize == link
                || (is_diverse && self.claims.clash_with(&problem.risks, &whole_query, arc))
            {
                return f64::INFINITY;
            }
            let scatter = scatter(arc.link, salt);
            let channel = &state.channels[problem.channel_of(arc.id)];
            let rise = if channel.load + volume <= channel.capacity {
                0.0
            } else if channel.capacity < 0.0 && volume <= channel.next_capacity {
                channel.next_cost + state.ports.opening(problem, arc.link as usize)
            } else {
                outcome(arc.id).1.max(0.0)
            };
            (rise + nudge + noise * SETTINGS.added_noise * problem.typical_cost * (1.0 + scatter))
                * (1.0 + noise * scatter)
        };
        rules.query.max_hops = NONE;
        (rules.query.source, rules.query.target) =
            (problem.network.ends(route[first]).0, problem.network.ends(route[last]).1);
        // Most of a dense network is far from these routes, and offers them no new link worth a look.
        let is_local = problem.nearness.is_dense() && self.rng.f64() < SETTINGS.local_bypass;
        let exits = |node: u32| {
            let is_far = is_local && self.wanted_nodes[node as usize] != self.stamp;
            if is_far { &state.open.exits } else { &self.core.exits }.of(rules.secure, node)
        };
        let found = rules.search(&mut self.labeling, f64::INFINITY, exits, weight);

        let outcomes: Vec<_> = self.labeling.route.iter().map(|&hop| (link_of(hop), outcome(hop))).collect();
        for way in sampled().flat_map(|user| state.route(user.route)).map(|&hop| way_of(hop)) {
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
