//! The capacity across a cut must hold its traffic. Rounding that row by a capacity makes it bite.
//!
//! Traffic that survives failures must also fit without any one link. If the links' rounded coefficients are a, the
//! a / (1 + a) add up to 1: beside a widest link of a, the others add up to 1 or more, and each of them gives at least
//! 1 / (1 + a) for its part. For any t, that also holds for a / (1 + min(a, t)), with one link's a cut down to t.

mod lift;
mod row;
mod separator;
mod settings;
#[cfg(test)]
mod tests;

use fastrand::Rng;
use linkwright_paths::Protection;
pub use row::CutSet;
pub use separator::Supply;
use separator::{Separator, Survival};

use crate::model::traffic::Traffic;
use crate::{Problem, Transport};

impl Problem {
    /// Rows that a solution breaks, the worst first. There is a supply for each link, whose extras are either
    /// `exclusive` alternatives or add up.
    pub fn cut_sets(&self, supplies: Vec<Supply>, exclusive: bool, seed: u64, rounds: usize) -> Vec<CutSet> {
        let (mut rng, mut found) = (Rng::with_seed(seed), Vec::new());
        let mut separate = |traffic: &Traffic,
                            supplies: &mut dyn Iterator<Item = Supply>,
                            survival,
                            without,
                            rng: &mut Rng| {
            let mut separator = Separator::new(self, traffic, supplies, survival, without);
            found.extend(separator.separate(rng, rounds));
            self.count_work(separator.ticks);
        };
        // A transport that is larger than some capacity needs two routes of wider links.
        let narrow =
            (exclusive && self.has_restoration()).then(|| self.too_narrow(&supplies, &mut rng)).flatten();
        for least in self.has_restoration().then_some(0.0).into_iter().chain(narrow) {
            let surviving = |transport: &Transport| {
                let survives = transport.survival() != Protection::None;
                Some(transport.size * self.failure_share).filter(|&size| survives && size > least)
            };
            let constants =
                supplies.iter().map(|supply| if exclusive { 0.0 } else { supply.floor }).collect();
            let mut wholes = supplies.iter().map(|supply| supply.without_floor(exclusive, least));
            separate(
                &Traffic::with(&self.network, surviving),
                &mut wholes,
                Some(Survival { least, constants }),
                None,
                &mut rng,
            );
        }
        for carrier in self.main_carriers() {
            separate(&self.diverse_traffic(), &mut supplies.iter().cloned(), None, Some(carrier), &mut rng);
        }
        separate(self.traffic(), &mut supplies.into_iter(), None, None, &mut rng);
        found.sort_by(|one, other| other.0.total_cmp(&one.0));
        found.into_iter().map(|(_, cut_set)| cut_set).collect()
    }

    /// One of the capacities that are bought, and that some transport does not fit.
    fn too_narrow(&self, supplies: &[Supply], rng: &mut Rng) -> Option<f64> {
        let largest = self
            .network
            .transports
            .iter()
            .map(|transport| transport.size * self.failure_share)
            .fold(0.0, f64::max);
        let bought = supplies.iter().flat_map(|supply| {
            supply.extras.iter().filter(|extra| extra.1 > 0.0).map(|extra| supply.floor + extra.0)
        });
        let mut narrow: Vec<f64> = bought.filter(|&capacity| 0.0 < capacity && capacity < largest).collect();
        narrow.sort_by(f64::total_cmp);
        narrow.dedup();
        // Floor and extra add up to the capacity only within rounding.
        rng.choice(narrow).map(|capacity| capacity * (1.0 + 1e-12))
    }
}
