//! The *doubled* problem, in which each restored transport is protected instead. The quick searches without detours can
//! work on it, and its designs are nearly designs of the true problem.

use linkwright_paths::Protection;
use rayon::ThreadPoolBuildError;

use super::network::Transport;
use super::problem::Problem;
use super::routing::Routing;

impl Problem {
    /// Detours share their room, so a restored transport takes only `size_share` of its size on each route. It stops
    /// with this problem, and has one thread.
    pub fn doubled(&self, size_share: f64) -> Result<Self, ThreadPoolBuildError> {
        let mut network = self.network.clone();
        for transport in network.transports.iter_mut().filter(|each| each.restoration != Protection::None) {
            *transport = Transport {
                size: size_share * transport.size,
                protection: transport.restoration,
                restoration: Protection::None,
                max_delay: transport.max_delay.max(transport.max_detour_delay),
                max_hops: transport.max_hops.max(transport.max_detour_hops),
                ..*transport
            };
        }
        // Detours do not count in it.
        network.max_total_delay = f64::INFINITY;
        let mut doubled = Self::new(network, 1, f64::INFINITY, || self.stop.is_due())?;
        doubled.stop = self.stop.clone();
        Ok(doubled)
    }

    /// From a routing of the doubled problem: one route of each pair stays, and the other becomes all its detours.
    pub fn with_detours(&self, pairs: &Routing) -> Routing {
        let mut routing = Routing(pairs.0.clone(), Vec::new());
        for (index, transport) in self.network.transports.iter().enumerate() {
            if transport.restoration != Protection::None {
                let (rules, mut both) = (self.route_rules(index), pairs.0[index].both());
                both.sort_by_key(|hops| (!rules.is_path(hops), hops.len()));
                routing.0[index].set(both[0], &[]);
                routing.1.extend(self.exposures(index, both[0]).iter().map(|_| both[1].to_vec()));
            }
        }
        routing
    }
}
