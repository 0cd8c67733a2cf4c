//! The routes of all transports, and whether each is valid on its own.

use linkwright_paths::{Claim, Routes};

use super::network::link_of;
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

impl Problem {
    /// The transport and the failure of each detour that the routes call for.
    pub fn detour_failures(&self, routing: &Routing) -> Vec<(usize, usize)> {
        let of = |(transport, routes): (usize, &Routes)| {
            self.exposures(transport, &routes.arcs).into_iter().map(move |failure| (transport, failure))
        };
        routing.0.iter().enumerate().flat_map(of).collect()
    }

    /// The failures that a transport on this route needs a detour for, in the order of its detours.
    pub(crate) fn exposures(&self, transport: usize, route: &[u32]) -> Vec<usize> {
        self.failures.exposures(&self.network.transports[transport], route)
    }

    /// Whether the routes would do if the transport were alone, with no total delay limit, and given good detours.
    pub(crate) fn are_valid(&self, index: usize, routes: &Routes) -> bool {
        let needed = &routes.both()[..self.network.transports[index].route_count()];
        let rules = self.route_rules(index).within(self.delay_limit(index));
        if !needed.iter().all(|route| rules.is_path(route)) {
            return false;
        }
        let [first, second] = routes.both();
        let taken: Vec<Claim> = self.claims(index, second).collect();
        !self.claims(index, first).any(|claim| taken.contains(&claim))
            && self.are_available(index, routes.both())
    }

    /// What one of a transport's routes keeps from the other.
    pub(crate) fn claims(&self, transport: usize, route: &[u32]) -> impl Iterator<Item = Claim> {
        let query = self.queries[transport];
        route
            .iter()
            .flat_map(move |&hop| self.risks.claims(query, link_of(hop) as u32, self.network.ends(hop).1))
    }
}
