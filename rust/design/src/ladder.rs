//! All that can be bought for one link, as options that rise in capacity and cost.
//!
//! With modules there is no upper end. But from some point on, each option is an earlier one plus the module
//! that is cheapest per unit, so only the options up to that point are listed.
//!
//! Where that point is too far off, the later options are *estimates*: no purchase for their loads costs less.
//! Searches and bounds work on those, and only a design's own loads are priced exactly.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::modules::Catalogue;
use crate::{Link, Step};

/// A link that is not built. Even a transport of size zero does not fit.
const CLOSED: Step = Step { capacity: -1.0, cost: 0.0 };
/// Floats count exactly below this.
pub(crate) const LARGEST_WHOLE: f64 = (1u64 << 52) as f64;
/// Options that repeat are still listed up to this many, since looking one up is quicker than working it out.
const LEAST_LISTED: usize = 128;
/// Where options are estimated: the most that stay listed, and the most estimates between the link's upgrades.
const MOST_BEFORE_ESTIMATES: usize = 512;
/// Estimates that repeat divide all traffic into this many parts.
const ESTIMATE_PARTS: f64 = 65_536.0;
/// A module is held against only this many narrower ones, so that the work does not grow with their square.
const MAX_COMPARED: usize = 100;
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
    fn usable(&self, sold: Step) -> Step {
        let most = (sold.capacity * self.utilisation).min(self.total_size) * self.tolerance;
        let exact = self.size_grain > 0.0 && most < LARGEST_WHOLE;
        Step {
            capacity: if exact { (most / self.size_grain).floor() * self.size_grain } else { most },
            ..sold
        }
    }

    fn holds_all(&self, sold: Step) -> bool {
        sold.capacity * self.utilisation >= self.total_size
    }

    /// More of a module than it takes to hold all traffic.
    fn rounds_of(&self, module: Step) -> f64 {
        self.total_size / self.utilisation / module.capacity + 2.0
    }
}

/// The options from `first` on repeat after `length` of them, each time with one more `module`.
#[derive(Clone, Copy)]
struct Cycle {
    first: usize,
    length: usize,
    module: Step,
}

/// Option 0 leaves the link closed. A capacity here is the most load that an option holds.
pub(crate) struct Ladder {
    listed: Vec<Step>,
    /// The capacity of each listed option as it is sold.
    sold: Vec<f64>,
    cycle: Option<Cycle>,
    top: usize,
    top_sold: Step,
    gauge: Gauge,
    /// Only where options are estimates.
    catalogue: Option<Box<Catalogue>>,
}

impl Ladder {
    /// Lists purchases for as much work as `allowance`, and estimates the options beyond.
    pub fn new(link: &Link, gauge: Gauge, allowance: usize) -> Self {
        let Listing { mut purchases, cycle, last, catalogue } = if link.modules.is_empty() {
            Listing { purchases: link.steps.clone(), cycle: None, last: None, catalogue: None }
        } else {
            list_purchases(link, gauge, allowance)
        };
        // An option that holds no transport would pass for a cheap way to join two nodes.
        let useless = purchases.partition_point(|&sold| gauge.usable(sold).capacity < gauge.least_size);
        let useless = useless.min(cycle.map_or(purchases.len() - 1, |cycle| cycle.first));
        purchases.splice(..useless, [CLOSED]);
        let mut ladder = Self {
            listed: std::iter::once(CLOSED)
                .chain(purchases[1..].iter().map(|&sold| gauge.usable(sold)))
                .collect(),
            sold: purchases.iter().map(|step| step.capacity).collect(),
            cycle: cycle.map(|cycle| Cycle { first: cycle.first + 1 - useless, ..cycle }),
            top: purchases.len() - 1,
            top_sold: purchases[purchases.len() - 1],
            gauge,
            catalogue,
        };
        if let Some(Cycle { first, length, module }) = ladder.cycle {
            let rounds = gauge.rounds_of(module);
            let too_dear = |sold: Step| last.is_some_and(|last| sold.cost >= last.cost);
            ladder.top = first_where(ladder.top, first + rounds as usize * length, |option| {
                gauge.holds_all(ladder.repeated(option)) || too_dear(ladder.repeated(option))
            });
            let top = ladder.repeated(ladder.top);
            ladder.top_sold = last.filter(|_| too_dear(top)).unwrap_or(top);
        }
        ladder
    }

    /// What a used link is charged, as that is sold. The cost is infinite if it cannot be worked out.
    pub fn charge(&self, load: f64) -> Step {
        let needed = load / self.gauge.utilisation / self.gauge.tolerance;
        let unknown = Step { capacity: f64::INFINITY, cost: f64::INFINITY };
        let exact = self.catalogue.as_ref().map(|catalogue| catalogue.cheapest(needed).unwrap_or(unknown));
        exact.unwrap_or_else(|| self.as_sold(self.option_for(load)))
    }

    pub fn is_estimated(&self) -> bool {
        self.catalogue.is_some()
    }

    /// No load is charged more.
    pub fn most_cost(&self) -> f64 {
        let all = self.gauge.total_size / self.gauge.utilisation;
        self.catalogue.as_ref().map_or(self.top_sold.cost, |catalogue| catalogue.most_cost(all))
    }

    /// The widest option.
    #[inline]
    pub fn top(&self) -> usize {
        self.top
    }

    #[inline]
    pub fn step(&self, option: usize) -> Step {
        match self.listed.get(option) {
            Some(&step) => step,
            None => self.unlisted(option),
        }
    }

    /// An option with its capacity as it is sold.
    fn as_sold(&self, option: usize) -> Step {
        match self.listed.get(option) {
            Some(&step) => Step { capacity: self.sold[option], ..step },
            None if option == self.top => self.top_sold,
            None => self.repeated(option),
        }
    }

    /// The cheapest option of a used link that holds `load`, or the widest if none does.
    #[inline]
    pub fn option_for(&self, load: f64) -> usize {
        let last = self.listed.len() - 1;
        if self.top == 1 {
            1
        } else if self.top == last || load <= self.listed[last].capacity {
            1 + self.listed[1..last].partition_point(|step| step.capacity < load)
        } else {
            self.unlisted_for(load)
        }
    }

    /// The cost of the first option that is not free.
    pub fn first_price(&self) -> f64 {
        self.listed.iter().map(|step| step.cost).find(|&cost| cost > 0.0).unwrap_or(0.0)
    }

    /// Some of the open options from `lowest` to `highest`, in order. At any price on capacity, the option that is
    /// cheapest net of that price is among them.
    pub fn extremes(&self, lowest: usize, highest: usize) -> Vec<(usize, Step)> {
        // An option that repeats both ways within the range lies between its two repeats.
        let (head, tail) = self.cycle.map_or((highest, highest), |Cycle { first, length, .. }| {
            ((lowest.max(first) + length).min(highest), highest.saturating_sub(length + 1))
        });
        let mut hull: Vec<(usize, Step)> = Vec::new();
        for option in (lowest..head).chain(tail.max(head)..=highest) {
            // Rounding to the grain of sizes would take the repeats off their straight lines.
            let step = Gauge { size_grain: 0.0, ..self.gauge }.usable(self.as_sold(option));
            while let [.., (_, before), (_, last)] = hull[..]
                && (last.cost - before.cost) * (step.capacity - before.capacity)
                    > (step.cost - before.cost) * (last.capacity - before.capacity)
            {
                hull.pop();
            }
            hull.push((option, step));
        }
        hull
    }

    #[inline(never)]
    fn unlisted(&self, option: usize) -> Step {
        self.gauge.usable(self.as_sold(option))
    }

    #[inline(never)]
    fn unlisted_for(&self, load: f64) -> usize {
        let Some(Cycle { first, length, module }) = self.cycle else { return self.top };
        let needed = load / self.gauge.utilisation / self.gauge.tolerance;
        let rounds = ((needed - self.sold[first]) / module.capacity - 1.0).max(0.0) as usize;
        let holds = |option: usize| self.step(option).capacity >= load;
        let near = first.saturating_add(rounds.saturating_mul(length)).min(self.top);
        let far = (near + 3 * length).min(self.top);
        first_where(if holds(near) { first } else { near }, if holds(far) { far } else { self.top }, holds)
    }

    fn repeated(&self, option: usize) -> Step {
        let Cycle { first, length, module } = self.cycle.expect("only a cycle has unlisted options");
        let (rounds, model) = (((option - first) / length) as f64, first + (option - first) % length);
        Step {
            capacity: self.sold[model] + rounds * module.capacity,
            cost: self.listed[model].cost + rounds * module.cost,
        }
    }
}

/// The first index from `low` on where `holds` becomes true, and `high` at the latest.
fn first_where(mut low: usize, mut high: usize, holds: impl Fn(usize) -> bool) -> usize {
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle) { high = middle } else { low = middle + 1 }
    }
    high
}

struct Listing {
    purchases: Vec<Step>,
    cycle: Option<Cycle>,
    /// Beside a cycle, the cheapest purchase, if any, that holds all traffic without it.
    last: Option<Step>,
    catalogue: Option<Box<Catalogue>>,
}

/// The purchases that no other beats, until one holds all traffic, they repeat, or the allowance is used up.
fn list_purchases(link: &Link, gauge: Gauge, mut allowance: usize) -> Listing {
    let plus = |step: Step, module: &Step| Step {
        capacity: if module.cost == 0.0 { f64::INFINITY } else { step.capacity + module.capacity },
        cost: step.cost + module.cost,
    };
    let ends_it = |module: &&Step| gauge.holds_all(plus(link.steps[0], module));
    let whole = link.modules.iter().filter(ends_it).map(|module| plus(link.steps[0], module));
    let last = whole
        .chain(link.steps.iter().copied().filter(|&step| gauge.holds_all(step)))
        .min_by(|one, other| one.cost.total_cmp(&other.cost));
    let modules = useful(link.modules.iter().filter(|module| !ends_it(module)).copied().collect());
    let widest = modules.iter().map(|module| module.capacity).fold(0.0, f64::max);
    let bases = || link.steps.iter().copied().filter(|&step| !gauge.holds_all(step));
    let dearest_base = bases().map(|step| step.cost).fold(0.0, f64::max);

    // Every part of a purchase that no other beats is such a purchase too, so it is enough to extend those.
    let key = |step: Step| (Reverse(step.cost.to_bits()), step.capacity.to_bits());
    let mut queue: BinaryHeap<_> = bases().chain(last).map(key).collect();
    let (mut listed, mut last_new) = (Vec::<Step>::new(), 0);
    let least = |field: fn(&Step) -> f64| modules.iter().map(field).fold(f64::INFINITY, f64::min);
    let (least_capacity, least_cost) = (least(|module| module.capacity), least(|module| module.cost));
    let is_wider = |one: Step, other: Step| {
        one.capacity > other.capacity + (NOISE * other.capacity).min(0.01 * least_capacity)
    };
    let is_dearer =
        |one: Step, other: Step| one.cost > other.cost + (NOISE * other.cost).min(0.01 * least_cost);
    let work_per_purchase = modules.len() * modules.len().max(2).ilog2() as usize;
    let least_listed = LEAST_LISTED.min(allowance / 2 / work_per_purchase.max(1));
    while let Some((Reverse(cost), capacity)) = queue.pop() {
        let step = Step { capacity: f64::from_bits(capacity), cost: f64::from_bits(cost) };
        if let Some(&before) = listed.last() {
            if !is_wider(step, before) {
                continue;
            }
            if !is_dearer(step, before) {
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
                    return Listing { purchases: listed, cycle: Some(cycle), last, catalogue: None };
                }
            }
        }
        listed.push(step);
        if gauge.holds_all(step) {
            break;
        }
        let Some(left) = allowance.checked_sub(work_per_purchase) else {
            return estimated(listed, link, modules, last, gauge);
        };
        allowance = left;
        queue.extend(modules.iter().map(|module| key(plus(step, module))));
    }
    Listing { purchases: listed, cycle: None, last: None, catalogue: None }
}

/// Goes on from the first purchases with what capacity costs at the best rate of any module.
fn estimated(
    mut listed: Vec<Step>,
    link: &Link,
    modules: Vec<Step>,
    last: Option<Step>,
    gauge: Gauge,
) -> Listing {
    listed.truncate(MOST_BEFORE_ESTIMATES);
    let part = gauge.total_size / gauge.utilisation / ESTIMATE_PARTS;
    let module = Step { capacity: part, cost: part * modules[0].rate() * (1.0 - NOISE) };
    let bases: Vec<Step> = link.steps.iter().copied().filter(|&step| !gauge.holds_all(step)).collect();
    let widest = bases[bases.len() - 1].capacity;
    let catalogue = Box::new(Catalogue::new(bases.into_iter().chain(last).collect(), modules));
    let Step { capacity: mut reached, cost: floor } = listed[listed.len() - 1];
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
        listed.push(Step { capacity: reached, cost });
        if gauge.holds_all(listed[listed.len() - 1]) {
            break None;
        } else if repeats {
            break Some(Cycle { first: listed.len() - 1, length: 1, module });
        }
    };
    Listing { purchases: listed, cycle, last, catalogue: Some(catalogue) }
}

/// The modules that no number of another one matches, the cheapest per unit first.
fn useful(mut modules: Vec<Step>) -> Vec<Step> {
    modules.sort_by(|one, other| one.capacity.total_cmp(&other.capacity));
    let mut kept: Vec<Step> = Vec::new();
    for module in modules {
        if kept
            .iter()
            .take(MAX_COMPARED)
            .all(|other| (module.capacity / other.capacity).ceil() * other.cost > module.cost)
        {
            kept.push(module);
        }
    }
    kept.sort_by(|one, other| (one.cost / one.capacity).total_cmp(&(other.cost / other.capacity)));
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ladder(steps: &[(f64, f64)], modules: &[(f64, f64)], total_size: f64, allowance: usize) -> Ladder {
        let steps_of =
            |pairs: &[(f64, f64)]| pairs.iter().map(|&(capacity, cost)| Step { capacity, cost }).collect();
        let link = Link { steps: steps_of(steps), modules: steps_of(modules), ..Link::default() };
        Ladder::new(
            &link,
            Gauge { utilisation: 1.0, tolerance: 1.0, size_grain: 0.0, least_size: 0.0, total_size },
            allowance,
        )
    }

    #[test]
    fn equals_dynamic_programming() {
        let (mut rng, mut cycles) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..400 {
            let mut steps = vec![(f64::from(rng.u8(0..9)), f64::from(rng.u8(0..9)))];
            steps.extend(rng.bool().then(|| (f64::from(rng.u16(9..500)), f64::from(rng.u16(9..300)))));
            steps.extend(rng.bool().then(|| (f64::INFINITY, f64::from(rng.u16(300..2000)))));
            let modules: Vec<_> = (0..rng.usize(1..4))
                .map(|_| (f64::from(rng.u8(1..30)), f64::from(rng.u8(1..20)) / 10.0))
                .collect();
            let total: usize = 4000;
            let estimates = ladder(&steps, &modules, total as f64, rng.usize(..60));
            let ladder = ladder(&steps, &modules, total as f64, 100_000);
            cycles += usize::from(ladder.cycle.is_some());
            let mut least: Vec<f64> = Vec::new();
            for load in 0..=total {
                let outright = steps.iter().filter(|step| step.0 >= load as f64).map(|step| step.1);
                let added = modules
                    .iter()
                    .filter(|_| load > 0)
                    .map(|module| module.1 + least[load.saturating_sub(module.0 as usize)]);
                least.push(outright.chain(added).fold(f64::INFINITY, f64::min));
                let step = ladder.step(ladder.option_for(load as f64));
                assert!(
                    step.capacity >= load as f64 && (step.cost - least[load]).abs() < 1e-9,
                    "{steps:?} {modules:?}"
                );
                let estimate = estimates.step(estimates.option_for(load as f64));
                assert!(estimate.capacity >= load as f64 && estimate.cost <= least[load] + 1e-9);
                assert!(estimates.most_cost() >= least[load] - 1e-9);
                if load % 37 == 0 {
                    let charge = estimates.charge(load as f64);
                    assert!(charge.capacity >= load as f64 && (charge.cost - least[load]).abs() < 1e-9);
                }
            }
            let (lowest, price) =
                (rng.usize(1..=ladder.top()), rng.f64() * modules[0].1 / modules[0].0 * 2.0);
            let highest = rng.usize(lowest..=ladder.top());
            let net = |step: Step| step.cost - price * step.capacity;
            let all = (lowest..=highest).map(|option| net(ladder.step(option))).fold(f64::INFINITY, f64::min);
            assert!(ladder.extremes(lowest, highest).iter().any(|&(_, step)| net(step) <= all + 1e-9));
        }
        assert!(cycles > 200);
    }

    #[test]
    fn lists_few_of_very_many_options() {
        let ladder = ladder(&[(0.0, 5.0)], &[(1.0, 1.0), (10.0, 7.0)], 1e12, 100_000);
        assert!(ladder.listed.len() < 200);
        assert_eq!(ladder.step(ladder.option_for(9e11 + 2.0)).cost, 5.0 + 6.3e11 + 2.0);
    }

    #[test]
    fn tells_apart_modules_that_cost_next_to_nothing_beside_the_link() {
        let ladder = ladder(&[(0.0, 15.0)], &[(5e-12, 6e-12)], 5.0, 100_000);
        assert!((ladder.step(ladder.top()).cost - 21.0).abs() < 1e-9);
    }

    #[test]
    fn estimates_what_neither_ends_nor_repeats_in_time() {
        let ladder = ladder(&[(0.0, 0.0)], &[(1.0, 1.0), (1e9, 9e8)], 1e12, 100_000);
        assert_eq!(ladder.charge(2.5e9).cost, 2.3e9);
        assert!((2.2e9..2.3e9).contains(&ladder.step(ladder.option_for(2.5e9)).cost));
    }
}
