//! The knapsack with whole items, by dynamic programming on a grid of sizes.
//!
//! Where the sizes do not fit the grid they are rounded down, so that no true packing earns more.

use super::lanes::{Lanes, WIDTH, rounding_error};
use super::layout::{Layout, ScaledOption};
use super::settings::SETTINGS;

/// The most units of the grid that a capacity has.
const MAX_UNITS: usize = 8 * WIDTH - 1;

/// The (profits, sizes) of some cells, and their numbers.
type Cells<'a> = (&'a [[Lanes; 2]], &'a [usize]);

fn fits_grid(layout: &Layout, capacity: f64) -> bool {
    layout.problem.size_grain > 0.0 && capacity <= layout.problem.size_grain * MAX_UNITS as f64
}

/// Whether an option holds so few transports that whole ones earn noticeably less.
pub(crate) fn holds_few(layout: &Layout, option: &ScaledOption) -> bool {
    let is_exact = fits_grid(layout, option.capacity);
    option.room < if is_exact { SETTINGS.max_whole_sizes } else { SETTINGS.max_rough_sizes }
}

#[derive(Default)]
pub(crate) struct WholeKnapsack {
    /// The profit, the units and the place, as `WIDTH * cell + lane`, of each item with a profit.
    items: Vec<(f32, usize, usize)>,
    /// A row for each number of items: what the first so many earn within each number of units.
    table: Vec<f32>,
}

impl WholeKnapsack {
    /// Returns what the best packing earns, and lists its places.
    #[inline(always)]
    pub fn pack(&mut self, layout: &Layout, capacity: f64, cells: Cells, packed: &mut Vec<usize>) -> f32 {
        let (grain, is_exact) = (layout.problem.size_grain, fits_grid(layout, capacity));
        let unit =
            if is_exact { grain } else { capacity.max(f64::MIN_POSITIVE) / MAX_UNITS as f64 * (1.0 + 1e-12) };
        let room = if is_exact { (capacity / unit) as usize } else { MAX_UNITS };
        self.items.clear();
        for ([profits, _], &cell) in cells.0.iter().zip(cells.1) {
            let mut lanes = Lanes::ZERO.bits_below(*profits);
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % WIDTH;
                let units = (layout.blocks[cell].true_sizes[lane] / unit) as usize;
                self.items.push((profits.0[lane], units.min(room), WIDTH * cell + lane));
                lanes &= lanes - 1;
            }
        }
        let width = (room + 1).next_multiple_of(WIDTH);
        // A spare row comes first, since a row is read from some way before its start.
        let row = |count: usize| (count + 1) * width;
        self.table.resize(self.table.len().max(row(self.items.len()) + width), 0.0);
        self.table[row(0)..][..width].fill(0.0);
        for (count, &(profit, units, _)) in self.items.iter().enumerate() {
            for first in (row(count)..row(count) + width).step_by(WIDTH) {
                let floor = Lanes::splat(units as f32 - (first - row(count)) as f32);
                let added = Lanes::load(&self.table[first - units..]) + profit;
                let with = Lanes::PLACES.if_below(floor, Lanes::ZERO, added);
                let best = with.max(Lanes::load(&self.table[first..]));
                self.table[first + width..][..WIDTH].copy_from_slice(&best.0);
            }
        }
        let mut left = room;
        for (count, &(_, units, place)) in self.items.iter().enumerate().rev() {
            if self.table[row(count + 1) + left] > self.table[row(count) + left] {
                packed.push(place);
                left -= units;
            }
        }
        self.table[row(self.items.len()) + room] * (1.0 + rounding_error(self.items.len() + 3)) as f32
    }
}
