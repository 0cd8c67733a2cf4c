//! The routes and detours of each transport, now and in the best design so far.

use linkwright_paths::Routes;

use crate::Routing;

/// All paths of one transport.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::search) struct Paths {
    /// A transport whose ends are the same node is routed without a hop.
    pub is_routed: bool,
    pub routes: Routes,
    /// One for each failure that the routes are exposed to.
    pub detours: Vec<Detour>,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::search) struct Detour {
    pub failure: usize,
    pub hops: Vec<u32>,
}

impl Detour {
    pub fn served(&self) -> (usize, &[u32]) {
        (self.failure, &self.hops)
    }
}

impl Paths {
    /// Those of the routes and of the detours.
    pub fn hops(&self) -> impl Iterator<Item = u32> {
        self.routes.arcs.iter().chain(self.detours.iter().flat_map(|detour| &detour.hops)).copied()
    }
}

pub(super) fn routing_of(all: &[Paths]) -> Routing {
    let detours = all.iter().flat_map(|paths| &paths.detours).map(|detour| detour.hops.clone());
    Routing(all.iter().map(|paths| paths.routes.clone()).collect(), detours.collect())
}

/// In a descent nearly every move gives a new one, so only the transports that have changed are copied.
pub(in crate::search) struct Incumbent {
    /// Infinite while there is none.
    pub cost: f64,
    paths: Vec<Paths>,
    changed: Vec<usize>,
    has_changed: Vec<bool>,
}

impl Incumbent {
    pub(super) fn new(transports: usize) -> Self {
        let (paths, has_changed) = (vec![Paths::default(); transports], vec![false; transports]);
        Self { cost: f64::INFINITY, paths, changed: Vec::new(), has_changed }
    }

    pub fn exists(&self) -> bool {
        self.cost < f64::INFINITY
    }

    pub fn routing(&self) -> Option<Routing> {
        self.exists().then(|| routing_of(&self.paths))
    }

    pub(super) fn note_change(&mut self, transport: usize) {
        if !std::mem::replace(&mut self.has_changed[transport], true) {
            self.changed.push(transport);
        }
    }

    pub(super) fn replace(&mut self, cost: f64, current: &[Paths]) {
        self.cost = cost;
        for transport in self.changed.drain(..) {
            self.paths[transport].routes.copy_from(&current[transport].routes);
            self.paths[transport].detours.clone_from(&current[transport].detours);
            self.has_changed[transport] = false;
        }
    }
}
