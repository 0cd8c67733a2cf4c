//! What a routing costs and whether it is a design, counted from nothing but its hops.

use super::network::{LinkOption, link_of};
use super::problem::Problem;
use super::routing::Routing;

/// The highest load of a link's channels in any failure whose detours use the link.
#[derive(Clone, Copy)]
pub struct WorstLoad {
    pub load: f64,
    pub failure: usize,
}

/// A used link, with the option that it needs, as that is sold.
pub struct Charge {
    pub link: usize,
    pub load: f64,
    pub worst: Option<WorstLoad>,
    /// The usual load that would take as much capacity as both.
    pub needed: f64,
    pub option: LinkOption,
}

impl Problem {
    /// The cost, and the relative overload plus the relative excess of total delay and of ports.
    ///
    /// The second figure is zero for a design, and infinite if some transport's own routes or detours are not valid.
    /// The cost is infinite if a link's modules can be combined in too many ways to tell the cheapest.
    pub fn evaluate(&self, routing: &Routing) -> (f64, f64) {
        let (mut cost, mut delay, mut violation) = (0.0, 0.0, 0.0);
        for (transport, routes) in routing.0.iter().enumerate() {
            if !self.are_valid(transport, routes) {
                violation = f64::INFINITY;
            }
            let (hop_cost, hop_delay) = self.measure(transport, &routes.arcs);
            (cost, delay) = (cost + hop_cost, delay + hop_delay);
        }
        let (failures, detours) = (self.detour_failures(routing), &routing.1);
        let is_valid = |(&(transport, failure), hops): (&(usize, usize), &Vec<u32>)| {
            self.detour_rules(transport, &[failure]).is_path(hops)
        };
        let served: Vec<_> = failures.iter().zip(detours).collect();
        let is_available = |served: &[(&(usize, usize), &Vec<u32>)]| {
            let (transport, detours) = (served[0].0.0, served.iter().map(|(key, hops)| (key.1, &hops[..])));
            self.is_available_with(transport, &routing.0[transport].arcs, detours)
        };
        if failures.len() != detours.len()
            || !served.iter().copied().all(is_valid)
            || !served.chunk_by(|one, other| one.0.0 == other.0.0).all(is_available)
        {
            violation = f64::INFINITY;
        }
        let excess = |value: f64, limit: f64| if value > limit { (value - limit) / value } else { 0.0 };
        let mut ports = vec![0; self.network.node_count];
        for Charge { link, needed, option, .. } in self.charges(routing) {
            cost += option.cost;
            violation += excess(needed, self.capacity(link));
            self.ported_ends(link).for_each(|end| ports[end] += 1);
        }
        for (site, ports) in self.network.sites.iter().zip(ports) {
            cost += site.router_cost(ports);
            violation += site.missing_ports(ports) as f64 / ports.max(1) as f64;
        }
        (cost, violation + excess(delay, self.max_total_delay))
    }

    /// The part of the used links' cost that the next narrower option on each would save.
    pub fn saving_share(&self, routing: &Routing) -> f64 {
        let (mut saved, mut cost) = (0.0, 0.0);
        for Charge { link, load, option, .. } in self.charges(routing) {
            let options = self.options(link);
            (saved, cost) =
                (saved + option.cost - options.get(options.option_for(load) - 1).cost, cost + option.cost);
        }
        if cost > 0.0 { saved / cost } else { 0.0 }
    }

    pub fn charges(&self, routing: &Routing) -> Vec<Charge> {
        let (mut loads, mut is_used) = (vec![0.0; self.channel_count()], vec![false; self.link_count()]);
        for (transport, routes) in routing.0.iter().enumerate() {
            for &hop in &routes.arcs {
                loads[self.channel_of(hop)] += self.size(transport);
                is_used[link_of(hop)] = true;
            }
        }
        let worst_loads = self.has_restoration().then(|| self.worst_loads(&loads, routing));
        let charge = |link: usize| {
            let worst = worst_loads.as_ref().and_then(|loads| loads[link]);
            let load = loads[self.channels_of(link)].iter().copied().fold(0.0, f64::max);
            let needed = worst.map_or(load, |worst| load.max(worst.load * self.failure_share));
            (is_used[link] || worst.is_some()).then(|| Charge {
                link,
                load,
                worst,
                needed,
                option: self.options(link).charge(needed),
            })
        };
        (0..self.link_count()).filter_map(charge).collect()
    }

    /// For each link. `usual` has the load of each channel.
    fn worst_loads(&self, usual: &[f64], routing: &Routing) -> Vec<Option<WorstLoad>> {
        // In a failure, each detour for it adds its size, and each route that it cuts takes its size away.
        let detours = self.detour_failures(routing).into_iter().zip(&routing.1);
        let mut shifts: Vec<_> = detours
            .map(|((transport, failure), hops)| (failure, true, &hops[..], self.size(transport)))
            .collect();
        let (mut worst, mut failures) = (vec![None::<WorstLoad>; self.link_count()], Vec::new());
        for (transport, routes) in routing.0.iter().enumerate() {
            for hops in routes.both() {
                self.failures.list_cutting(hops, &mut failures);
                shifts.extend(failures.iter().map(|&failure| (failure, false, hops, -self.size(transport))));
            }
        }
        shifts.sort_by_key(|shift| shift.0);
        let mut loads = usual.to_vec();
        for shifts in shifts.chunk_by(|one, other| one.0 == other.0) {
            let hops = || shifts.iter().flat_map(|shift| shift.2.iter().map(move |&hop| (hop, shift)));
            hops().for_each(|(hop, shift)| loads[self.channel_of(hop)] += shift.3);
            for (hop, &(failure, ..)) in hops().filter(|(_, shift)| shift.1) {
                let (load, known) = (loads[self.channel_of(hop)].max(0.0), &mut worst[link_of(hop)]);
                *known = known.filter(|known| known.load >= load).or(Some(WorstLoad { load, failure }));
            }
            hops().for_each(|(hop, _)| loads[self.channel_of(hop)] = usual[self.channel_of(hop)]);
        }
        worst
    }
}
