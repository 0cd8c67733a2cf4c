//! Buying capacity on a detour for all of a link's overload at once.
//!
//! No single demand would pay for a wide link. Where the detour runs back along the demands' own routes,
//! these get shorter, so the load there falls.

use linkwright_paths::Arc;

use super::rerouting::Bench;
use crate::model::network::{link_of, way_of};
use crate::search::finder::Errand;

/// The users whose routes are looked at.
const MAX_SAMPLED: usize = 400;
/// How often a detour stands for more of a route than the one link.
const WIDER_SHARE: f64 = 0.3;
/// On the cost of each link of a detour: relative, and as a part of that in typical costs.
const MAX_NOISE: f64 = 0.5;
const ADDED_NOISE: f64 = 0.1;

impl Bench {
    /// Widens the links of a detour, unless the estimated rise of their charges is above `budget`.
    pub fn buy_detour(&mut self, link: usize, budget: f64) -> bool {
        let plan = &self.plan;
        let load = |channel: &usize| (plan.channels[*channel].load.to_bits(), plan.channels[*channel].users);
        let channel = plan.problem.channels_of(link).max_by_key(load).expect("a link has a channel");
        plan.list_users(channel, &mut self.users);
        let Some(&sample) = self.rng.choice(&self.users) else { return false };
        let (problem, route) = (&*plan.problem, &plan.routes[sample as usize]);
        let place = route.iter().position(|&hop| link_of(hop) == link).expect("a user's route has the link");
        let volume = plan.channels[channel].load - plan.channels[channel].capacity;

        // How much of the link's traffic runs along each way, if all of it crossed in the sample's direction.
        let stride = self.users.len().div_ceil(MAX_SAMPLED);
        let sampled = || self.users.iter().step_by(stride).map(|&user| user as usize);
        let seen: f64 = sampled().map(|user| plan.demands[user].size).sum();
        // Those who gain most by the detour move first, but some may be unable to.
        let choosiness = self.rng.f64();
        let scale = (volume + choosiness * plan.channels[channel].capacity) / seen.max(f64::MIN_POSITIVE);
        let mut ticks = 20;
        for user in sampled() {
            let own = &plan.routes[user];
            let flip = usize::from(own.iter().any(|&hop| way_of(hop) == way_of(route[place]) ^ 1));
            own.iter()
                .for_each(|&hop| self.way_values[way_of(hop) ^ flip] += plan.demands[user].size * scale);
            ticks += 1 + own.len() as u64 / 2;
        }

        let widens = problem.network.directed || self.rng.f64() < WIDER_SHARE;
        let (first, last) = if widens {
            (self.rng.usize(..=place), self.rng.usize(place..route.len()))
        } else {
            (place, place)
        };
        let (noise, salt) = (MAX_NOISE * self.rng.f64(), self.rng.u32(..));
        let flows = &self.way_values;
        let outcome = |hop: u32| {
            let (other, way) = (link_of(hop), way_of(hop));
            let spared = flows[way ^ 1].min(volume);
            let added = (volume - spared - flows[way]).max(0.0);
            let mut loads = plan.loads(other);
            let sides = if plan.own_channels(other).len() == 2 { [way % 2, 1 - way % 2] } else { [0, 0] };
            loads[sides[0]] += added;
            loads[sides[1]] -= spared;
            let is_emptied = added == 0.0 && spared > 0.0 && loads[0].max(loads[1]) <= 1e-9 * volume;
            let (option, charge) = if is_emptied { (0, 0.0) } else { plan.best_for(other, loads) };
            (option, charge - plan.charge(other))
        };
        let nudge = 1e-3 * problem.typical_cost;
        let weight = |arc: &Arc| {
            if arc.link as usize == link {
                return f64::INFINITY;
            }
            let scatter =
                f64::from((arc.link ^ salt).wrapping_mul(0x9E37_79B1) as i32) / -f64::from(i32::MIN);
            let is_within_room = {
                let own = &plan.channels[problem.channel_of(arc.id)];
                own.load + volume <= own.capacity
            };
            let rise = if is_within_room { 0.0 } else { outcome(arc.id).1.max(0.0) };
            (rise + nudge + noise * ADDED_NOISE * problem.typical_cost * (1.0 + scatter))
                * (1.0 + noise * scatter)
        };
        let errand = Errand {
            source: problem.network.ends(route[first]).0,
            target: problem.network.ends(route[last]).1,
            delay_limit: None,
            ceiling: f64::INFINITY,
        };
        let graph = problem.graph(problem.network.transports[plan.demands[sample as usize].transport].secure);
        let before = self.finder.ticks;
        let found = self.finder.search(
            &errand,
            graph.node_count(),
            |node| &graph.arcs()[graph.leaving(node)],
            weight,
        );
        ticks += self.finder.ticks - before;
        let outcomes: Vec<_> = self.finder.route.iter().map(|&hop| (link_of(hop), outcome(hop))).collect();
        self.way_values.fill(0.0);
        self.plan.ticks += ticks + self.way_values.len() as u64 / 16;
        if found.is_none() || outcomes.iter().map(|(_, (_, rise))| rise).sum::<f64>() > budget {
            return false;
        }
        for (other, (option, _)) in outcomes {
            self.plan.set_option(other, option.max(self.plan.options[other]));
        }
        true
    }
}
