//! The 0-1 knapsack, by depth-first search in order of profit per size.

use super::settings::SETTINGS;

#[derive(Clone, Copy)]
struct Item {
    ratio: f64,
    profit: f64,
    size: f64,
    index: u32,
}

#[derive(Default)]
pub(super) struct Knapsack {
    items: Vec<Item>,
    /// The (size, profit) of the items before each one, and of all.
    sums: Vec<(f64, f64)>,
    /// The least size from each item on.
    smallest: Vec<f64>,
    /// Runs of items as (first, end, room before, profit before).
    taken: Vec<(usize, usize, f64, f64)>,
    best: Vec<(usize, usize, f64, f64)>,
}

impl Knapsack {
    /// Takes the items whose profit is above zero.
    pub fn stock(&mut self, profits: &[f64], sizes: &[f64]) {
        self.items.clear();
        self.best.clear();
        let worthwhile = profits.iter().zip(sizes).zip(0..).filter(|((profit, _), _)| **profit > 0.0);
        self.items.extend(worthwhile.map(|((&profit, &size), index)| Item {
            ratio: profit / size,
            profit,
            size,
            index,
        }));
        self.items.sort_unstable_by_key(|item| !item.ratio.to_bits());
        self.sums.clear();
        self.sums.push((0.0, 0.0));
        self.sums.extend(self.items.iter().scan((0.0, 0.0), |sum, item| {
            *sum = (sum.0 + item.size, sum.1 + item.profit);
            Some(*sum)
        }));
        self.smallest.clear();
        self.smallest.resize(self.items.len() + 1, f64::INFINITY);
        for (index, item) in self.items.iter().enumerate().rev() {
            self.smallest[index] = self.smallest[index + 1].min(item.size);
        }
    }

    /// The most profit if one item may be split.
    pub fn split_bound(&self, room: f64) -> f64 {
        self.fill(0, room).1
    }

    /// The profit per size of the first item that does not fit, which is what more room would earn.
    pub fn marginal_ratio(&self, room: f64) -> f64 {
        self.items.get(self.fill(0, room).0).map_or(0.0, |item| item.ratio)
    }

    /// No packing earns more than the value returned. `packed` gives the best one found.
    pub fn solve(&mut self, capacity: f64) -> f64 {
        self.taken.clear();
        self.best.clear();
        // Rounding in the running sums must never shut out an item that fits.
        let margin = f64::EPSILON * (self.items.len() + 40) as f64 * self.sums[self.items.len()].0;
        let (mut next, mut room, mut profit, mut best) = (0, capacity + margin, 0.0, 0.0);
        for _ in 0..SETTINGS.max_knapsack_nodes {
            if self.smallest[next] <= room {
                let (end, bound) = self.fill(next, room);
                if profit + bound > best {
                    if end > next {
                        self.taken.push((next, end, room, profit));
                        room = (room - (self.sums[end].0 - self.sums[next].0)).max(0.0);
                        profit += self.sums[end].1 - self.sums[next].1;
                    }
                    next = self.items.len().min(end + 1);
                    continue;
                }
            }
            if profit > best {
                best = profit;
                self.best.clone_from(&self.taken);
            }
            // Leave out the last item taken, and go on with those behind it.
            let Some((first, end, room_before, profit_before)) = self.taken.pop() else { return best };
            if end - 1 > first {
                self.taken.push((first, end - 1, room_before, profit_before));
            }
            room = (room_before - (self.sums[end - 1].0 - self.sums[first].0)).max(0.0);
            profit = profit_before + (self.sums[end - 1].1 - self.sums[first].1);
            // Taking a poorer item of the same size in its place cannot help.
            next = end
                + self.items[end..].iter().take_while(|item| item.size == self.items[end - 1].size).count();
        }
        self.split_bound(capacity)
    }

    pub fn packed(&self) -> impl Iterator<Item = usize> {
        self.best.iter().flat_map(|run| &self.items[run.0..run.1]).map(|item| item.index as usize)
    }

    /// The first item from `first` on that no longer fits, and the profit with that item split.
    fn fill(&self, first: usize, room: f64) -> (usize, f64) {
        let (size_before, profit_before) = self.sums[first];
        let reach = size_before + room;
        let end = first + self.sums[first + 1..].iter().take_while(|sum| sum.0 <= reach).count();
        let split = self.items.get(end).map_or(0.0, |item| item.ratio * (reach - self.sums[end].0));
        (end, self.sums[end].1 - profit_before + split)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equals_enumeration() {
        let (mut rng, mut knapsack) = (fastrand::Rng::with_seed(1), Knapsack::default());
        for _ in 0..3000 {
            let count = rng.usize(0..9);
            let [profits, sizes] =
                [0, 1].map(|_| (0..count).map(|_| f64::from(rng.u8(0..12))).collect::<Vec<_>>());
            let capacity = f64::from(rng.u8(0..30));
            let total = |values: &[f64], set: usize| {
                (0..count).filter(|item| set >> item & 1 == 1).map(|item| values[item]).sum::<f64>()
            };
            let fitting = (0..1 << count).filter(|&set| total(&sizes, set) <= capacity);
            let optimum = fitting.map(|set| total(&profits, set)).fold(0.0, f64::max);
            knapsack.stock(&profits, &sizes);
            assert_eq!(knapsack.solve(capacity), optimum);
            assert!(knapsack.split_bound(capacity) >= optimum);
            let packed = knapsack.packed().map(|item| 1 << item).sum();
            assert!(total(&sizes, packed) <= capacity && total(&profits, packed) == optimum);
        }
    }
}
