//! The cheapest option for one load, by branch and bound on the count of each module.

use super::settings::SETTINGS;
use crate::LinkOption;
/// A tenth of the tolerance on costs. Modules of equal value would else be combined without end.
const NEGLIGIBLE_SAVING: f64 = 1e-10;

/// A link's own options, and modules to add to them.
pub(crate) struct Catalogue {
    options: Vec<LinkOption>,
    /// The cheapest per unit first. None is free.
    modules: Vec<LinkOption>,
    /// Every module's capacity is a multiple of this, or it is zero.
    grain: f64,
}

impl Catalogue {
    pub fn new(options: Vec<LinkOption>, modules: Vec<LinkOption>) -> Self {
        let in_decimals = |scale: f64| {
            let whole = |module: &LinkOption| (module.capacity * scale).round();
            let is_whole = |module| (whole(module) / (module.capacity * scale) - 1.0).abs() < 1e-15;
            let grain = || crate::model::figures::grain(modules.iter().map(whole)) / scale;
            modules.iter().all(is_whole).then(grain)
        };
        let grain = (0..10).find_map(|digits| in_decimals(10f64.powi(digits))).unwrap_or(0.0);
        Self { options, modules, grain }
    }

    /// No option of this capacity costs less.
    pub fn least_cost(&self, capacity: f64) -> f64 {
        let topped_up = |option: &LinkOption| {
            option.cost + self.modules[0].rate() * (capacity - option.capacity).max(0.0)
        };
        self.options.iter().map(topped_up).fold(f64::INFINITY, f64::min)
    }

    /// The cheapest option of this capacity costs no more.
    pub fn most_cost(&self, capacity: f64) -> f64 {
        self.least_cost(capacity) + self.modules[0].cost
    }

    /// `None` if there are too many combinations to tell.
    pub fn cheapest(&self, needed: f64) -> Option<LinkOption> {
        let mut best = LinkOption { capacity: f64::INFINITY, cost: f64::INFINITY };
        let mut trials = if self.modules.len() > SETTINGS.max_kinds { SETTINGS.max_trials } else { 0 };
        for &option in &self.options {
            let mut needed = needed;
            if self.grain > 0.0 && needed > option.capacity {
                let grains = ((needed - option.capacity) / self.grain).ceil();
                needed = needed.max((option.capacity + grains * self.grain) * (1.0 - 1e-13));
            }
            // Each entry is a option, and the kind and count of module to try on it next.
            let enough = |bought: LinkOption, kind: usize| {
                (bought, kind, ((needed - bought.capacity) / self.modules[kind].capacity).ceil().max(0.0))
            };
            let mut stack = vec![enough(option, 0)];
            while let Some((before, kind, count)) = stack.pop() {
                trials += 1;
                if trials > SETTINGS.max_trials {
                    return None;
                }
                let bought = before.plus(count, self.modules[kind]);
                let (missing, cutoff) = (needed - bought.capacity, best.cost * (1.0 - NEGLIGIBLE_SAVING));
                let is_enough = count == enough(before, kind).2;
                let is_hopeful = |next: &LinkOption| bought.cost + next.rate() * missing < cutoff;
                if is_enough && bought.cost < best.cost {
                    best = bought;
                } else if !is_enough && !self.modules.get(kind + 1).is_some_and(is_hopeful) {
                    // Fewer of this kind leave more to kinds that are worse value.
                    continue;
                }
                stack.extend((count > 0.0).then_some((before, kind, count - 1.0)));
                stack.extend((!is_enough).then(|| enough(bought, kind + 1)));
            }
        }
        Some(best)
    }
}

impl LinkOption {
    /// The cost of a unit of capacity.
    pub(crate) fn rate(self) -> f64 {
        self.cost / self.capacity
    }

    pub(crate) fn plus(self, count: f64, module: Self) -> Self {
        Self { capacity: self.capacity + count * module.capacity, cost: self.cost + count * module.cost }
    }
}
