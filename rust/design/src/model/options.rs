//! All that can be bought for one link, as options that rise in capacity and cost.
//!
//! With modules there is no upper end. But from some point on, each option is an earlier one plus the module
//! that is cheapest per unit, so only the options up to that point are listed.
//!
//! Where that point is too far off, the later options are *estimates*: no option for their loads costs less.
//! Searches and bounds work on those, and only a design's own loads are priced exactly.

use crate::model::listing::{Cycle, Gauge, Listing, list_options};
use crate::model::modules::Catalogue;
use crate::{Link, LinkOption};

/// A link that is not built. Even a transport of size zero does not fit.
const CLOSED: LinkOption = LinkOption { capacity: -1.0, cost: 0.0 };

/// Option 0 leaves the link closed. A capacity here is the most load that an option holds.
pub(crate) struct Options {
    listed: Vec<LinkOption>,
    /// The capacity of each listed option as it is sold.
    sold: Vec<f64>,
    cycle: Option<Cycle>,
    top: usize,
    top_sold: LinkOption,
    gauge: Gauge,
    /// Only where options are estimates.
    catalogue: Option<Box<Catalogue>>,
}

impl Options {
    /// Lists options for as much work as `allowance`, and estimates the options beyond.
    pub fn new(link: &Link, gauge: Gauge, allowance: usize) -> Self {
        let Listing { mut options, cycle, last, catalogue } = if link.modules.is_empty() {
            Listing { options: link.options.clone(), cycle: None, last: None, catalogue: None }
        } else {
            list_options(link, gauge, allowance)
        };
        // An option that holds no transport would pass for a cheap way to join two nodes.
        let useless = options.partition_point(|&sold| gauge.usable(sold).capacity < gauge.least_size);
        let useless = useless.min(cycle.map_or(options.len() - 1, |cycle| cycle.first));
        options.splice(..useless, [CLOSED]);
        let mut offered = Self {
            listed: std::iter::once(CLOSED)
                .chain(options[1..].iter().map(|&sold| gauge.usable(sold)))
                .collect(),
            sold: options.iter().map(|held| held.capacity).collect(),
            cycle: cycle.map(|cycle| Cycle { first: cycle.first + 1 - useless, ..cycle }),
            top: options.len() - 1,
            top_sold: options[options.len() - 1],
            gauge,
            catalogue,
        };
        if let Some(Cycle { first, length, module }) = offered.cycle {
            let rounds = gauge.rounds_of(module);
            let too_dear = |sold: LinkOption| last.is_some_and(|last| sold.cost >= last.cost);
            offered.top = first_where(offered.top, first + rounds as usize * length, |option| {
                gauge.holds_all(offered.repeated(option)) || too_dear(offered.repeated(option))
            });
            let top = offered.repeated(offered.top);
            offered.top_sold = last.filter(|_| too_dear(top)).unwrap_or(top);
        }
        offered
    }

    /// What a used link is charged, as that is sold. The cost is infinite if it cannot be worked out.
    pub fn charge(&self, load: f64) -> LinkOption {
        let needed = load / self.gauge.utilisation / self.gauge.tolerance;
        let unknown = LinkOption { capacity: f64::INFINITY, cost: f64::INFINITY };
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
    pub fn get(&self, option: usize) -> LinkOption {
        match self.listed.get(option) {
            Some(&held) => held,
            None => self.unlisted(option),
        }
    }

    /// An option with its capacity as it is sold.
    fn as_sold(&self, option: usize) -> LinkOption {
        match self.listed.get(option) {
            Some(&held) => LinkOption { capacity: self.sold[option], ..held },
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
            1 + self.listed[1..last].partition_point(|held| held.capacity < load)
        } else {
            self.unlisted_for(load)
        }
    }

    #[inline]
    pub fn holding(&self, load: f64) -> LinkOption {
        self.get(self.option_for(load))
    }

    /// The cost of the first option that is not free.
    pub fn first_price(&self) -> f64 {
        self.listed.iter().map(|held| held.cost).find(|&cost| cost > 0.0).unwrap_or(0.0)
    }

    /// Some of the open options from `lowest` to `highest`, in order. At any price on capacity, the option that is
    /// cheapest net of that price is among them.
    pub fn extremes(&self, lowest: usize, highest: usize) -> Vec<(usize, LinkOption)> {
        // An option that repeats both ways within the range lies between its two repeats.
        let (head, tail) = self.cycle.map_or((highest, highest), |Cycle { first, length, .. }| {
            ((lowest.max(first) + length).min(highest), highest.saturating_sub(length + 1))
        });
        let mut hull: Vec<(usize, LinkOption)> = Vec::new();
        for option in (lowest..head).chain(tail.max(head)..=highest) {
            // Rounding to the grain of sizes would take the repeats off their straight lines.
            let held = Gauge { size_grain: 0.0, ..self.gauge }.usable(self.as_sold(option));
            while let [.., (_, before), (_, last)] = hull[..]
                && (last.cost - before.cost) * (held.capacity - before.capacity)
                    > (held.cost - before.cost) * (last.capacity - before.capacity)
            {
                hull.pop();
            }
            hull.push((option, held));
        }
        hull
    }

    #[inline(never)]
    fn unlisted(&self, option: usize) -> LinkOption {
        self.gauge.usable(self.as_sold(option))
    }

    #[inline(never)]
    fn unlisted_for(&self, load: f64) -> usize {
        let Some(Cycle { first, length, module }) = self.cycle else { return self.top };
        let needed = load / self.gauge.utilisation / self.gauge.tolerance;
        let rounds = ((needed - self.sold[first]) / module.capacity - 1.0).max(0.0) as usize;
        let holds = |option: usize| self.get(option).capacity >= load;
        let near = first.saturating_add(rounds.saturating_mul(length)).min(self.top);
        let far = (near + 3 * length).min(self.top);
        first_where(if holds(near) { first } else { near }, if holds(far) { far } else { self.top }, holds)
    }

    fn repeated(&self, option: usize) -> LinkOption {
        let Cycle { first, length, module } = self.cycle.expect("only a cycle has unlisted options");
        let (rounds, model) = (((option - first) / length) as f64, first + (option - first) % length);
        LinkOption {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn offered(bases: &[(f64, f64)], modules: &[(f64, f64)], total_size: f64, allowance: usize) -> Options {
        let options_of = |pairs: &[(f64, f64)]| {
            pairs.iter().map(|&(capacity, cost)| LinkOption { capacity, cost }).collect()
        };
        let link = Link { options: options_of(bases), modules: options_of(modules), ..Link::default() };
        Options::new(
            &link,
            Gauge { utilisation: 1.0, tolerance: 1.0, size_grain: 0.0, least_size: 0.0, total_size },
            allowance,
        )
    }

    #[test]
    fn equals_dynamic_programming() {
        let (mut rng, mut cycles) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..400 {
            let mut bases = vec![(f64::from(rng.u8(0..9)), f64::from(rng.u8(0..9)))];
            bases.extend(rng.bool().then(|| (f64::from(rng.u16(9..500)), f64::from(rng.u16(9..300)))));
            bases.extend(rng.bool().then(|| (f64::INFINITY, f64::from(rng.u16(300..2000)))));
            let modules: Vec<_> = (0..rng.usize(1..4))
                .map(|_| (f64::from(rng.u8(1..30)), f64::from(rng.u8(1..20)) / 10.0))
                .collect();
            let total: usize = 4000;
            let estimates = offered(&bases, &modules, total as f64, rng.usize(..60));
            let offered = offered(&bases, &modules, total as f64, 100_000);
            cycles += usize::from(offered.cycle.is_some());
            let mut least: Vec<f64> = Vec::new();
            for load in 0..=total {
                let outright = bases.iter().filter(|held| held.0 >= load as f64).map(|held| held.1);
                let added = modules
                    .iter()
                    .filter(|_| load > 0)
                    .map(|module| module.1 + least[load.saturating_sub(module.0 as usize)]);
                least.push(outright.chain(added).fold(f64::INFINITY, f64::min));
                let held = offered.holding(load as f64);
                assert!(
                    held.capacity >= load as f64 && (held.cost - least[load]).abs() < 1e-9,
                    "{bases:?} {modules:?}"
                );
                let estimate = estimates.holding(load as f64);
                assert!(estimate.capacity >= load as f64 && estimate.cost <= least[load] + 1e-9);
                assert!(estimates.most_cost() >= least[load] - 1e-9);
                if load % 37 == 0 {
                    let charge = estimates.charge(load as f64);
                    assert!(charge.capacity >= load as f64 && (charge.cost - least[load]).abs() < 1e-9);
                }
            }
            let (lowest, price) =
                (rng.usize(1..=offered.top()), rng.f64() * modules[0].1 / modules[0].0 * 2.0);
            let highest = rng.usize(lowest..=offered.top());
            let net = |held: LinkOption| held.cost - price * held.capacity;
            let all = (lowest..=highest).map(|option| net(offered.get(option))).fold(f64::INFINITY, f64::min);
            assert!(offered.extremes(lowest, highest).iter().any(|&(_, held)| net(held) <= all + 1e-9));
        }
        assert!(cycles > 200);
    }

    #[test]
    fn lists_few_of_very_many_options() {
        let offered = offered(&[(0.0, 5.0)], &[(1.0, 1.0), (10.0, 7.0)], 1e12, 100_000);
        assert!(offered.listed.len() < 200);
        assert_eq!(offered.get(offered.option_for(9e11 + 2.0)).cost, 5.0 + 6.3e11 + 2.0);
    }

    #[test]
    fn tells_apart_modules_that_cost_next_to_nothing_beside_the_link() {
        let offered = offered(&[(0.0, 15.0)], &[(5e-12, 6e-12)], 5.0, 100_000);
        assert!((offered.get(offered.top()).cost - 21.0).abs() < 1e-9);
    }

    #[test]
    fn estimates_what_neither_ends_nor_repeats_in_time() {
        let offered = offered(&[(0.0, 0.0)], &[(1.0, 1.0), (1e9, 9e8)], 1e12, 100_000);
        assert_eq!(offered.charge(2.5e9).cost, 2.3e9);
        assert!((2.2e9..2.3e9).contains(&offered.get(offered.option_for(2.5e9)).cost));
    }
}
