//! The routes of all transports, and what they cost.

use linkwright_paths::{Claim, Query, Routes};

use super::failures::WorstLoad;
use super::network::{LinkOption, Transport, is_reversed, link_of, protocol_of};
use super::problem::Problem;

/// The hops of each transport, of which one that is not routed has none. Then those of each detour, transport by
/// transport and in the order of their exposures.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Routing(pub(crate) Vec<Routes>, pub(crate) Vec<Vec<u32>>);

impl Routing {
    pub fn empty(problem: &Problem) -> Self {
        Self(vec![Routes::default(); problem.transport_count()], Vec::new())
    }

    /// Route `r` is `hops[starts[r]..starts[r + 1]]`, and a protected transport has two. Any further ones are
    /// detours. Returns `None` if the arrays do not have that shape.
    pub fn from_flat(problem: &Problem, starts: &[i64], hops: &[i64]) -> Option<Self> {
        let known = |&hop: &i64| u32::try_from(hop).ok().filter(|&hop| link_of(hop) < problem.link_count());
        let hops: Vec<u32> = hops.iter().map(known).collect::<Option<_>>()?;
        let mut flat = starts.windows(2).map(|ends| hops.get(ends[0] as usize..ends[1] as usize));
        let mut routing = Self::empty(problem);
        for (routes, transport) in routing.0.iter_mut().zip(&problem.network.transports) {
            routes.set(flat.next()??, if transport.route_count() == 2 { flat.next()?? } else { &[] });
        }
        routing.1 = flat.map(|detour| detour.map(<[u32]>::to_vec)).collect::<Option<_>>()?;
        (routing.1.is_empty() || problem.has_restoration()).then_some(routing)
    }

    pub fn to_flat(&self, problem: &Problem) -> (Vec<i64>, Vec<i64>) {
        let (mut starts, mut hops) = (vec![0], Vec::new());
        let transports = self.0.iter().zip(&problem.network.transports);
        let routes = transports
            .flat_map(|(routes, transport)| routes.both().into_iter().take(transport.route_count()));
        for route in routes.chain(self.1.iter().map(Vec::as_slice)) {
            hops.extend(route.iter().map(|&hop| i64::from(hop)));
            starts.push(hops.len() as i64);
        }
        (starts, hops)
    }
}

/// For each channel, its load and its number of routes.
pub(crate) struct Loads<'a> {
    problem: &'a Problem,
    pub channels: Vec<(f64, i32)>,
}

impl<'a> Loads<'a> {
    pub fn of(problem: &'a Problem, routing: &Routing) -> Self {
        let mut loads = Self { problem, channels: vec![(0.0, 0); problem.channel_count()] };
        routing.0.iter().enumerate().for_each(|(transport, routes)| loads.shift(transport, &routes.arcs, 1));
        loads
    }

    /// Puts a transport on some hops, or with a `sign` of -1 takes it off.
    pub fn shift(&mut self, transport: usize, hops: &[u32], sign: i32) {
        for &hop in hops {
            let (load, users) = &mut self.channels[self.problem.channel_of(hop)];
            *users += sign;
            *load = if *users == 0 { 0.0 } else { *load + f64::from(sign) * self.problem.size(transport) };
        }
    }

    /// The load of a link's busiest channel, if it is used.
    pub fn on(&self, link: usize) -> Option<f64> {
        let used = self.channels[self.problem.channels_of(link)].iter().filter(|channel| channel.1 > 0);
        used.map(|channel| channel.0).reduce(f64::max)
    }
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
    /// The cost, and the relative overload plus the relative excess of total delay.
    ///
    /// The second figure is zero for a design, and infinite if some transport's own routes or detours are not valid.
    /// The cost is infinite if a link's modules can be combined in too many ways to tell the cheapest.
    pub fn evaluate(&self, routing: &Routing) -> (f64, f64) {
        let (mut cost, mut delay, mut violation) = (0.0, 0.0, 0.0);
        for (transport, routes) in routing.0.iter().enumerate() {
            if !self.are_valid(transport, routes) {
                violation = f64::INFINITY;
            }
            let (own_cost, own_delay) = self.measure(transport, &routes.arcs);
            (cost, delay) = (cost + own_cost, delay + own_delay);
        }
        let (failures, detours) = (self.detour_failures(routing), &routing.1);
        let is_valid = |(&(transport, failure), hops): (&(usize, usize), &Vec<u32>)| {
            self.is_detour(transport, failure, hops)
        };
        if failures.len() != detours.len() || !failures.iter().zip(detours).all(is_valid) {
            violation = f64::INFINITY;
        }
        let excess = |value: f64, limit: f64| if value > limit { (value - limit) / value } else { 0.0 };
        for Charge { link, needed, option, .. } in self.charges(routing) {
            cost += option.cost;
            violation += excess(needed, self.capacity(link));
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
        let loads = Loads::of(self, routing);
        let worst_loads = self.has_restoration().then(|| {
            let usual: Vec<f64> = loads.channels.iter().map(|channel| channel.0).collect();
            let routes = routing
                .0
                .iter()
                .enumerate()
                .flat_map(|(transport, routes)| routes.both().map(|hops| (hops, self.size(transport))));
            let detours = self.detour_failures(routing).into_iter().zip(&routing.1);
            self.worst_loads(
                &usual,
                routes,
                detours.map(|((transport, failure), hops)| (&hops[..], self.size(transport), failure)),
            )
        });
        let charge = |link: usize| {
            let worst = worst_loads.as_ref().and_then(|loads| loads[link]);
            let load = loads.on(link).or(worst.map(|_| 0.0))?;
            let needed = worst.map_or(load, |worst| load.max(worst.load * self.failure_share));
            Some(Charge { link, load, worst, needed, option: self.options(link).charge(needed) })
        };
        (0..self.link_count()).filter_map(charge).collect()
    }

    /// The transport and the failure of each detour that the routes call for.
    pub fn detour_failures(&self, routing: &Routing) -> Vec<(usize, usize)> {
        let of = |(transport, routes): (usize, &Routes)| {
            self.exposures(transport, &routes.arcs).into_iter().map(move |failure| (transport, failure))
        };
        routing.0.iter().enumerate().flat_map(of).collect()
    }

    pub(crate) fn is_detour(&self, transport: usize, failure: usize, hops: &[u32]) -> bool {
        self.is_path(transport, hops, self.failure_share, self.detour_query(transport).max_delay)
            && !hops.iter().any(|&hop| self.takes_down(failure, link_of(hop)))
    }

    /// Whether some hops lead a transport to its target in time, if a `share` of its size counts.
    fn is_path(&self, index: usize, hops: &[u32], share: f64, max_delay: f64) -> bool {
        let transport = &self.network.transports[index];
        let mut nodes = vec![transport.source];
        for &hop in hops {
            let (tail, head) = self.network.ends(hop);
            let allowed = self.network.links[link_of(hop)].protocols[protocol_of(hop)]
                && (protocol_of(hop) == 1 || !transport.secure)
                && !(self.network.directed && is_reversed(hop))
                && transport.size * share <= self.capacity(link_of(hop));
            if !allowed || nodes.last() != Some(&tail) {
                return false;
            }
            nodes.push(head);
        }
        let arrives = nodes.last() == Some(&transport.target);
        nodes.sort_unstable();
        arrives && self.measure(index, hops).1 <= max_delay && nodes.is_sorted_by(|one, next| one < next)
    }

    /// Whether the routes would do if the transport were alone, with no total delay limit.
    pub(crate) fn are_valid(&self, index: usize, routes: &Routes) -> bool {
        let needed = &routes.both()[..self.network.transports[index].route_count()];
        if !needed.iter().all(|route| self.is_path(index, route, 1.0, self.delay_limit(index))) {
            return false;
        }
        let [first, second] = routes.both();
        let taken: Vec<Claim> = self.claims(index, second).collect();
        !self.claims(index, first).any(|claim| taken.contains(&claim))
    }

    /// What one of a transport's routes keeps from the other.
    pub(crate) fn claims(&self, transport: usize, route: &[u32]) -> impl Iterator<Item = Claim> {
        let Transport { source, target, protection, .. } = self.network.transports[transport];
        let query = Query { source, target, max_delay: f64::INFINITY, protection };
        route
            .iter()
            .flat_map(move |&hop| self.risks.claims(query, link_of(hop) as u32, self.network.ends(hop).1))
    }
}
