//! The price of overload on each link. It rises where overload stays, and falls while there is none.
//!
//! The search thus keeps crossing into overloaded routings and back, which finds designs that no path of valid
//! moves leads to.

use fastrand::Rng;

use super::draft::Draft;

/// Penalties stay within this factor of a typical cost, so that they do not swamp the sums.
pub(super) const PENALTY_RANGE: f64 = 1e5;
const RISE: f64 = 1.13;
const RISE_WITHOUT_DESIGN: f64 = 1.3;
const FALL: f64 = 0.89;
/// First penalties, in typical costs per typical size. Without prices they must be steep to give a design.
const BLIND_STEEPNESS: f64 = 100.0;
const GUIDED_STEEPNESS: f64 = 0.3;

#[derive(Default)]
pub(super) struct Penalties {
    /// May be out of date.
    overloaded: Vec<usize>,
}

fn cost_per_size(draft: &Draft) -> f64 {
    draft.problem.typical_cost / draft.problem.typical_size
}

impl Penalties {
    pub fn reset(&mut self, draft: &mut Draft, blind: bool) {
        let penalty = cost_per_size(draft) * if blind { BLIND_STEEPNESS } else { GUIDED_STEEPNESS };
        draft.tariffs.iter_mut().for_each(|tariff| tariff.penalty = tariff.load_price + penalty);
        draft.recount();
    }

    /// One of the overloaded links. Only when it is `urgent` does a miss lead to a look at all links.
    pub fn pick_overloaded(&mut self, draft: &Draft, rng: &mut Rng, urgent: bool) -> Option<usize> {
        while !self.overloaded.is_empty() {
            let place = rng.usize(..self.overloaded.len());
            if draft.overload(self.overloaded[place]) > 0.0 {
                return Some(self.overloaded[place]);
            }
            self.overloaded.swap_remove(place);
        }
        if urgent {
            self.list_overloaded(draft);
        }
        self.overloaded.first().copied()
    }

    pub fn list_overloaded(&mut self, draft: &Draft) {
        self.overloaded.clear();
        if draft.totals.overloaded > 0 {
            self.overloaded.extend((0..draft.usages.len()).filter(|&link| draft.overload(link) > 0.0));
        }
    }

    pub fn adapt(&mut self, draft: &mut Draft, strictness: f64, urgent: bool) {
        let per_size = cost_per_size(draft);
        self.list_overloaded(draft);
        if self.overloaded.is_empty() {
            for tariff in &mut draft.tariffs {
                tariff.penalty = (tariff.penalty * FALL).max(tariff.load_price + strictness * per_size);
            }
        }
        self.overloaded
            .iter()
            .for_each(|&link| draft.scale_penalty(link, if urgent { RISE_WITHOUT_DESIGN } else { RISE }));
        // Capping them would make the links of a tight cut all alike, and overload could no longer move on.
        if self.overloaded.iter().any(|&link| draft.tariffs[link].penalty > PENALTY_RANGE * per_size) {
            for link in 0..draft.tariffs.len() {
                draft.scale_penalty(link, (per_size / draft.tariffs[link].penalty).clamp(0.1, 1.0));
            }
        }
        draft.delay_charge.adapt(draft.totals.delay, urgent);
    }
}
