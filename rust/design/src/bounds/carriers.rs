//! What diverse carriers tell the bounds: the links that are left without any one carrier hold all diverse traffic.

use std::cmp::Reverse;

use linkwright_paths::Protection;

use super::settings::SETTINGS;
use crate::model::traffic::Traffic;
use crate::{Problem, Transport};

impl Problem {
    /// The few carriers whose failures the bounds look at, beginning with the one that is cheapest at most nodes.
    /// There are none unless a transport is diverse.
    pub(crate) fn main_carriers(&self) -> Vec<u32> {
        if !self.network.transports.iter().any(|transport| transport.diverse_carriers) {
            return Vec::new();
        }
        let carrier = |link: usize| self.network.links[link].carrier;
        let cheapest = |incident: &Vec<(usize, usize)>| {
            let links = incident.iter().map(|&(link, _)| link).filter(|&link| carrier(link).is_some());
            links.min_by_key(|&link| self.opening_cost(link).to_bits()).and_then(carrier)
        };
        let favourites: Vec<u32> = self.traffic().incident.iter().filter_map(cheapest).collect();
        let mut carriers: Vec<u32> = (0..self.link_count()).filter_map(carrier).collect();
        carriers.sort_unstable();
        carriers.dedup();
        carriers.sort_by_cached_key(|one| Reverse(favourites.iter().filter(|&other| other == one).count()));
        carriers.truncate(SETTINGS.max_carriers);
        carriers
    }

    /// Whether a link is left `without` a carrier. Without none, all are.
    #[inline]
    pub(crate) fn is_left(&self, link: usize, without: Option<u32>) -> bool {
        without.is_none() || self.network.links[link].carrier != without
    }

    /// What the links that are left without a carrier must hold, as usual loads.
    pub(crate) fn diverse_traffic(&self) -> Traffic {
        let is_restored =
            |transport: &Transport| transport.diverse_carriers && transport.restoration != Protection::None;
        // Second routes are there all the time, but detours only in the failure.
        let share = if self.network.transports.iter().any(is_restored) { self.failure_share } else { 1.0 };
        Traffic::with(&self.network, |transport| transport.diverse_carriers.then_some(transport.size * share))
    }
}
