//! Lists the options that modules make of a link, until they repeat or get too many.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::figures::LARGEST_WHOLE;
use super::modules::Catalogue;
use super::settings::SETTINGS;
use crate::{Link, LinkOption};
/// Sums of the same modules in another order differ by less than this, relatively.
const NOISE: f64 = 1e-12;

/// From a capacity as it is sold to the most load that it holds.
#[derive(Clone, Copy)]
pub(crate) struct Gauge {
    pub utilisation: f64,
    pub tolerance: f64,
    /// Every load is a multiple of this, or it is zero.
    pub size_grain: f64,
    /// The load of a used link lies between these.
    pub least_size: f64,
    pub total_size: f64,
}

impl Gauge {
    pub fn usable(&self, sold: LinkOption) -> LinkOption {
        let most = (sold.capacity * self.utilisation).min(self.total_size) * self.tolerance;
        let exact = self.size_grain > 0.0 && most < LARGEST_WHOLE;
        LinkOption {
            capacity: if exact { (most / self.size_grain).floor() * self.size_grain } else { most },
            ..sold
        }
    }

    pub fn holds_all(&self, sold: LinkOption) -> bool {
        sold.capacity * self.utilisation >= self.total_size
    }

    /// More of a module than it takes to hold all traffic.
    pub fn rounds_of(&self, module: LinkOption) -> f64 {
        self.total_size / self.utilisation / module.capacity + 2.0
    }
}

/// The options from `first` on repeat after `length` of them, each time with one more `module`.
#[derive(Clone, Copy)]
pub(super) struct Cycle {
    pub first: usize,
    pub length: usize,
    pub module: LinkOption,
}

pub(super) struct Listing {
    pub options: Vec<LinkOption>,
    pub cycle: Option<Cycle>,
    /// Beside a cycle, the cheapest option, if any, that holds all traffic without it.
    pub last: Option<LinkOption>,
    pub catalogue: Option<Box<Catalogue>>,
}

/// The options that no other beats, until one holds all traffic, they repeat, or the allowance is used up.
pub(super) fn list_options(link: &Link, gauge: Gauge, mut allowance: usize) -> Listing {
    let plus = |option: LinkOption, module: &LinkOption| LinkOption {
        capacity: if module.cost == 0.0 { f64::INFINITY } else { option.capacity + module.capacity },
        cost: option.cost + module.cost,
    };
    let ends_it = |module: &&LinkOption| gauge.holds_all(plus(link.options[0], module));
    let whole = link.modules.iter().filter(ends_it).map(|module| plus(link.options[0], module));
    let last = whole
        .chain(link.options.iter().copied().filter(|&option| gauge.holds_all(option)))
        .min_by(|one, other| one.cost.total_cmp(&other.cost));
    let modules = useful(link.modules.iter().filter(|module| !ends_it(module)).copied().collect());
    let widest = modules.iter().map(|module| module.capacity).fold(0.0, f64::max);
    let bases = || link.options.iter().copied().filter(|&option| !gauge.holds_all(option));
    let dearest_base = bases().map(|option| option.cost).fold(0.0, f64::max);

    // Every part of a option that no other beats is such a option too, so it is enough to extend those.
    let key = |option: LinkOption| (Reverse(option.cost.to_bits()), option.capacity.to_bits());
    let mut queue: BinaryHeap<_> = bases().chain(last).map(key).collect();
    let (mut listed, mut last_new) = (Vec::<LinkOption>::new(), 0);
    let least = |field: fn(&LinkOption) -> f64| modules.iter().map(field).fold(f64::INFINITY, f64::min);
    let (least_capacity, least_cost) = (least(|module| module.capacity), least(|module| module.cost));
    let is_wider = |one: LinkOption, other: LinkOption| {
        one.capacity > other.capacity + (NOISE * other.capacity).min(0.01 * least_capacity)
    };
    let is_dearer = |one: LinkOption, other: LinkOption| {
        one.cost > other.cost + (NOISE * other.cost).min(0.01 * least_cost)
    };
    let work_per_purchase = modules.len() * modules.len().max(2).ilog2() as usize;
    let least_listed = SETTINGS.least_listed.min(allowance / 2 / work_per_purchase.max(1));
    while let Some((Reverse(cost), capacity)) = queue.pop() {
        let option = LinkOption { capacity: f64::from_bits(capacity), cost: f64::from_bits(cost) };
        if let Some(&before) = listed.last() {
            if !is_wider(option, before) {
                continue;
            }
            if !is_dearer(option, before) {
                listed.pop();
            } else if let Some(&module) = modules.first() {
                let model = listed.partition_point(|other| is_wider(before, plus(*other, &module)));
                let again = plus(listed[model], &module);
                if is_wider(again, before) || is_dearer(again, before) {
                    last_new = listed.len() - 1;
                } else if listed.len() >= least_listed
                    && listed[model].cost > dearest_base
                    && listed[model].capacity > listed[last_new].capacity + widest
                {
                    let cycle = Cycle { first: model + 1, length: listed.len() - 1 - model, module };
                    if cycle.length == 0 || gauge.rounds_of(module) * cycle.length as f64 >= LARGEST_WHOLE {
                        return estimated(listed, link, modules, last, gauge);
                    }
                    return Listing { options: listed, cycle: Some(cycle), last, catalogue: None };
                }
            }
        }
        listed.push(option);
        if gauge.holds_all(option) {
            break;
        }
        let Some(left) = allowance.checked_sub(work_per_purchase) else {
            return estimated(listed, link, modules, last, gauge);
        };
        allowance = left;
        queue.extend(modules.iter().map(|module| key(plus(option, module))));
    }
    Listing { options: listed, cycle: None, last: None, catalogue: None }
}

/// Goes on from the first options with what capacity costs at the best rate of any module.
fn estimated(
    mut listed: Vec<LinkOption>,
    link: &Link,
    modules: Vec<LinkOption>,
    last: Option<LinkOption>,
    gauge: Gauge,
) -> Listing {
    listed.truncate(SETTINGS.most_before_estimates);
    let part = gauge.total_size / gauge.utilisation / SETTINGS.estimate_parts;
    let module = LinkOption { capacity: part, cost: part * modules[0].rate() * (1.0 - NOISE) };
    let bases: Vec<LinkOption> =
        link.options.iter().copied().filter(|&option| !gauge.holds_all(option)).collect();
    let widest = bases[bases.len() - 1].capacity;
    let catalogue = Box::new(Catalogue::new(bases.into_iter().chain(last).collect(), modules));
    let LinkOption { capacity: mut reached, cost: floor } = listed[listed.len() - 1];
    let growth = (widest / reached.max(part)).max(1.0).powf(1.0 / listed.len() as f64);
    let cycle = loop {
        let least = catalogue.least_cost(reached);
        let cost = (least * (1.0 - NOISE)).max(floor);
        let is_last = last.is_some_and(|last| least >= last.cost);
        // Past the widest upgrade, the estimates are a straight line.
        let repeats = !is_last && reached >= widest && cost > floor;
        let next = (reached * growth).max(reached + (floor - least) / module.rate());
        reached = part
            + if is_last {
                f64::INFINITY
            } else if repeats {
                reached
            } else {
                next
            };
        listed.pop_if(|before| before.cost >= cost);
        listed.push(LinkOption { capacity: reached, cost });
        if gauge.holds_all(listed[listed.len() - 1]) {
            break None;
        } else if repeats {
            break Some(Cycle { first: listed.len() - 1, length: 1, module });
        }
    };
    Listing { options: listed, cycle, last, catalogue: Some(catalogue) }
}

/// The modules that no number of another one matches, the cheapest per unit first.
fn useful(mut modules: Vec<LinkOption>) -> Vec<LinkOption> {
    modules.sort_by(|one, other| one.capacity.total_cmp(&other.capacity));
    let mut kept: Vec<LinkOption> = Vec::new();
    for module in modules {
        if kept
            .iter()
            .take(SETTINGS.max_compared)
            .all(|other| (module.capacity / other.capacity).ceil() * other.cost > module.cost)
        {
            kept.push(module);
        }
    }
    kept.sort_by(|one, other| (one.cost / one.capacity).total_cmp(&(other.cost / other.capacity)));
    kept
}
