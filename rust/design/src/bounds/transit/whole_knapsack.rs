//! The knapsack with whole items, by dynamic programming on a grid of sizes.
//!
//! Where the sizes do not fit the grid they are rounded down, so that no true packing earns more.

use fearless_simd::prelude::*;

use super::fractional_knapsack::Items;
use super::lanes::{Lanes, Vector, WIDTH, rounding_error};
use super::layout::ScaledOption;

#[derive(Default)]
pub(crate) struct WholeKnapsack {
    /// The profit, the units and the place, as `WIDTH * block + lane`, of each item that counts.
    items: Vec<(f32, usize, usize)>,
    /// A row for each number of items: what the first so many earn within each number of units.
    table: Vec<f32>,
    /// The blocks of the table that it has filled.
    pub steps: usize,
}

impl WholeKnapsack {
    /// Returns a bound on what a packing earns, and lists the places of one that earns about that.
    ///
    /// Items that earn less than `floor` for their size are left out, and any spare room is credited at that rate.
    #[inline(always)]
    pub fn pack<S: Simd>(
        &mut self,
        simd: S,
        option: &ScaledOption,
        (items, floor): (Items, f32),
        packed: &mut Vec<usize>,
    ) -> f32 {
        let grid = option.grid.expect("only an option with a grid packs whole");
        self.items.clear();
        for (block, (profits, sizes)) in items.0.iter().zip(items.1).enumerate() {
            let net = Lanes::of(profits.load(simd) - sizes.load(simd) * floor);
            let mut lanes = net.load(simd).simd_gt(0.0).to_bitmask();
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % WIDTH;
                let units = (sizes.0[lane] * grid.scale) as u8;
                self.items.push((net.0[lane], usize::from(units.min(grid.units)), WIDTH * block + lane));
                lanes &= lanes - 1;
            }
        }
        let best = self.tabulate(simd, grid.units.into(), packed) + floor * option.room;
        best * (1.0 + rounding_error(self.items.len() + 5)) as f32
    }

    #[inline(always)]
    fn tabulate<S: Simd>(&mut self, simd: S, room: usize, packed: &mut Vec<usize>) -> f32 {
        let width = (room + 1).next_multiple_of(WIDTH);
        let places = Vector::load_array(simd, std::array::from_fn(|lane| lane as f32));
        // A spare row comes first, since a row is read from some way before its start.
        let row = |count: usize| (count + 1) * width;
        self.table.resize(self.table.len().max(row(self.items.len()) + width), 0.0);
        self.table[row(0)..][..width].fill(0.0);
        for (count, &(profit, units, _)) in self.items.iter().enumerate() {
            for first in (row(count)..row(count) + width).step_by(WIDTH) {
                let fits = places.simd_ge(units as f32 - (first - row(count)) as f32);
                let without = Vector::from_slice(simd, &self.table[first..][..WIDTH]);
                let with = Vector::from_slice(simd, &self.table[first - units..][..WIDTH]) + profit;
                fits.select(with.max(without), without)
                    .store_slice(&mut self.table[first + width..][..WIDTH]);
            }
        }
        self.steps += self.items.len() * (1 + width / WIDTH);
        let mut left = room;
        for (count, &(_, units, place)) in self.items.iter().enumerate().rev() {
            if self.table[row(count + 1) + left] > self.table[row(count) + left] {
                packed.push(place);
                left -= units;
            }
        }
        self.table[row(self.items.len()) + room]
    }
}
