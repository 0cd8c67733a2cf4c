//! The knapsack with whole items, by dynamic programming on a grid of sizes.
//!
//! Where the sizes do not fit the grid they are rounded down, so that no true packing earns more.

use super::lanes::{Lanes, WIDTH, rounding_error};
use super::model::{Item, Model};

/// The most units of the grid that a capacity has.
const MAX_UNITS: usize = 8 * WIDTH - 1;
/// In typical sizes, where the grid is exact and where it is not.
const MAX_PACKED: f32 = 8.0;
const MAX_PACKED_ROUGHLY: f32 = 3.0;

fn fits_grid(model: &Model, capacity: f64) -> bool {
    model.problem.size_grain > 0.0 && capacity <= model.problem.size_grain * MAX_UNITS as f64
}

#[derive(Default)]
pub(super) struct Packer {
    /// The profit, the units and the place, as `WIDTH * cell + lane`, of each who gains by a seat.
    bidders: Vec<(f32, usize, usize)>,
    /// A row for each number of bidders: what the first so many earn within each number of units.
    table: Vec<f32>,
    pub ticks: u64,
}

impl Packer {
    /// Whether an item holds so few transports that whole ones earn noticeably less.
    pub fn pays(model: &Model, item: &Item) -> bool {
        item.room < if fits_grid(model, item.capacity) { MAX_PACKED } else { MAX_PACKED_ROUGHLY }
    }

    /// Returns what the best packing earns, and lists its places. There are (profits, sizes) for each cell.
    #[inline(always)]
    pub fn pack(
        &mut self,
        model: &Model,
        capacity: f64,
        bids: &[[Lanes; 2]],
        cells: &[usize],
        places: &mut Vec<usize>,
    ) -> f32 {
        let (grain, is_exact) = (model.problem.size_grain, fits_grid(model, capacity));
        let unit =
            if is_exact { grain } else { capacity.max(f64::MIN_POSITIVE) / MAX_UNITS as f64 * (1.0 + 1e-12) };
        let room = if is_exact { (capacity / unit) as usize } else { MAX_UNITS };
        self.bidders.clear();
        for ([profits, _], &cell) in bids.iter().zip(cells) {
            let mut lanes = Lanes::ZERO.bits_below(*profits);
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % WIDTH;
                let units = (model.blocks[cell].true_sizes[lane] / unit) as usize;
                self.bidders.push((profits.0[lane], units.min(room), WIDTH * cell + lane));
                lanes &= lanes - 1;
            }
        }
        let width = (room + 1).next_multiple_of(WIDTH);
        // A spare row comes first, since a row is read from some way before its start.
        let row = |count: usize| (count + 1) * width;
        self.table.resize(self.table.len().max(row(self.bidders.len()) + width), 0.0);
        self.table[row(0)..][..width].fill(0.0);
        for (count, &(profit, units, _)) in self.bidders.iter().enumerate() {
            for first in (row(count)..row(count) + width).step_by(WIDTH) {
                let floor = Lanes::splat(units as f32 - (first - row(count)) as f32);
                let with = Lanes::PLACES.if_below(
                    floor,
                    Lanes::ZERO,
                    Lanes::load(&self.table[first - units..]) + profit,
                );
                let best = with.max(Lanes::load(&self.table[first..]));
                self.table[first + width..][..WIDTH].copy_from_slice(&best.0);
            }
        }
        places.clear();
        let mut left = room;
        for (count, &(_, units, place)) in self.bidders.iter().enumerate().rev() {
            if self.table[row(count + 1) + left] > self.table[row(count) + left] {
                places.push(place);
                left -= units;
            }
        }
        self.ticks += (5 + self.bidders.len() * (2 + width / WIDTH) / 3) as u64;
        self.table[row(self.bidders.len()) + room] * (1.0 + rounding_error(self.bidders.len() + 3)) as f32
    }
}
