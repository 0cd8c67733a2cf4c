//! The part of the problem that a relaxation covers.

use linkwright_paths::{Corridor, Routes};

use crate::{Problem, Routing, Shared};

#[derive(Clone)]
pub(crate) enum RouteDomain {
    Open(Shared<Corridor>),
    /// Hops, not indices into a corridor.
    Settled(Shared<Routes>),
}

impl RouteDomain {
    pub fn within(corridor: Corridor) -> Self {
        let Some(arcs) = corridor.sole_route() else { return Self::Open(Shared::new(corridor)) };
        let mut routes = Routes { second: arcs.len(), arcs };
        routes.rename(corridor.task().graph);
        Self::Settled(Shared::new(routes))
    }
}

/// The options that a link may still take, both ends included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OptionRange {
    pub lowest: usize,
    pub highest: usize,
}

#[derive(Clone)]
pub(crate) struct Domains {
    pub routes: Vec<RouteDomain>,
    pub options: Vec<OptionRange>,
    /// Whether every design that is sought stays within the corridors. If not, they merely speed up the
    /// search for multipliers, and only the link terms of the relaxation hold for the whole problem.
    pub complete: bool,
}

impl Domains {
    pub fn provisional(problem: &Problem, corridors: &[Shared<Corridor>]) -> Self {
        let any = |link| OptionRange { lowest: 0, highest: problem.options(link).top() };
        Self {
            routes: corridors.iter().cloned().map(RouteDomain::Open).collect(),
            options: (0..problem.link_count()).map(any).collect(),
            complete: false,
        }
    }

    /// The settled routes. The other transports have none.
    pub fn settled_routing(&self, problem: &Problem) -> Routing {
        let mut routing = Routing::empty(problem);
        for (routes, domain) in routing.0.iter_mut().zip(&self.routes) {
            if let RouteDomain::Settled(settled) = domain {
                routes.copy_from(settled);
            }
        }
        routing
    }
}
