//! Least delays, shared by transports with a common end, and the delay limits that they tighten.

use std::borrow::Cow;
use std::sync::atomic::Ordering;

use linkwright_paths::{Direction, Query, Tree};
use rayon::prelude::*;

use super::settings::SETTINGS;
use crate::Problem;

impl Problem {
    /// Lower bounds on the delay between `root` and every node.
    pub(crate) fn least_delays(&self, root: u32, secure: bool, direction: Direction) -> Cow<'_, [f32]> {
        let direction = if self.network.directed { direction } else { Direction::To };
        let cell = &self.delay_cache.trees[root as usize][usize::from(secure)][direction as usize];
        let grow = || {
            let (graph, mut tree) = (self.graph(secure), Tree::default());
            let delays: Vec<f64> = graph.arcs().iter().map(|arc| arc.delay).collect();
            tree.grow(graph, &delays, root, direction);
            tree.compact_distances()
        };
        let has_room = || {
            self.delay_cache.stored.fetch_add(self.network.node_count, Ordering::Relaxed)
                < SETTINGS.max_stored_delays
        };
        if cell.get().is_some() || has_room() {
            Cow::Borrowed(cell.get_or_init(grow))
        } else {
            Cow::Owned(grow())
        }
    }

    /// Limits each route to what the total limit leaves when all other routes are their fastest.
    pub(crate) fn tighten_delay_limits(&self) {
        if self.max_total_delay == f64::INFINITY || self.delay_cache.delay_limits.get().is_some() {
            return;
        }
        let transports = &self.network.transports;
        let least = |transport: &crate::Transport| {
            let tree = (!self.stop.is_due())
                .then(|| self.least_delays(transport.target, transport.secure, Direction::To));
            // A transport with no route at all is found out when it is priced.
            tree.map(|tree| f64::from(tree[transport.source as usize]))
                .filter(|delay| delay.is_finite())
                .unwrap_or(0.0)
        };
        let least: Vec<f64> = self.pool.install(|| transports.par_iter().map(least).collect());
        let routes = transports.iter().map(|transport| transport.route_count() as f64);
        let needed: f64 = routes.zip(&least).map(|(count, least)| count * least).sum();
        let slack = self.max_total_delay - needed;
        // A limit that no route can reach would only slow the searches down.
        let slowest_protocol = self.network.protocol_delay[0].max(self.network.protocol_delay[1]);
        let longest: f64 = self.network.links.iter().map(|link| link.delay + slowest_protocol).sum();
        let limit = |least: &f64| if least + slack > longest { f64::INFINITY } else { least + slack };
        self.delay_cache.delay_limits.get_or_init(|| least.iter().map(limit).collect());
    }

    /// The limits of a transport's usual routes, with what the total delay leaves them.
    #[inline]
    pub(crate) fn query(&self, transport: usize) -> Query {
        let shared_limit =
            self.delay_cache.delay_limits.get().map_or(f64::INFINITY, |limits| limits[transport]);
        Query { max_delay: shared_limit.min(self.delay_limit(transport)), ..self.queries[transport] }
    }
}
