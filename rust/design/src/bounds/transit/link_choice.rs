//! The subproblem of one link: its option, the ends that it is home to, and its knapsack of transports.
//!
//! A transport's *gain* is the rise of its potential along the link, less the hop's cost. Its profit is that, less the
//! level costs at both ends, less the relay multiplier where the link is the home, and plus it where not.

use fearless_simd::prelude::*;

use super::domain::{Choice, Domain};
use super::fractional_knapsack::{Packing, fill};
use super::lanes::{Lanes, Vector, WIDTH, by_bits, rounding_error};
use super::layout::{Layout, ScaledOption};
use super::node_rows::NodeRows;
use super::settings::SETTINGS;
use super::whole_knapsack::WholeKnapsack;

/// The gain of a transport that cannot take the link. Sums of it stay finite.
const NEVER: f32 = -1e30;

/// What an option keeps of its last knapsacks, for each choice of homes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Memory {
    /// For each channel.
    pub dual_prices: [[f32; 4]; 2],
    /// How much less whole items earned than split ones.
    losses: [f32; 4],
}

/// What a link is given.
pub(crate) struct Terms<'a> {
    pub link: usize,
    pub domain: Domain,
    /// Of each option, less the terms of the forest and cut-set rows.
    pub net_costs: &'a [f64],
    pub ends: [&'a NodeRows; 2],
    /// The multiplier of the total delay.
    pub delay_price: f32,
    /// Only then are the value and the reduced costs sure. Otherwise it may overlook a slightly better choice.
    pub is_pass: bool,
}

#[derive(Clone, Copy)]
struct Candidate {
    bound: f64,
    /// The value without the knapsacks.
    base: f64,
    /// Its knapsacks are packed if the best value is above this. It is infinite once they are.
    threshold: f64,
    option: usize,
    homes: usize,
}

/// All lists are by block.
#[derive(Default)]
struct Channel {
    gains: Vec<Lanes>,
    /// The lanes that gain most against the link's direction.
    backward: Vec<u16>,
    /// The knapsack of the last candidate, and that of the best.
    knapsacks: [Knapsack; 2],
}

#[derive(Default)]
struct Knapsack {
    /// For the blocks that have a transport small enough.
    profits: Vec<Lanes>,
    packing: Packing,
    /// If it was packed with whole items: `WIDTH * block + lane` of each.
    whole: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct LinkSolver {
    candidates: Vec<Candidate>,
    channels: [Channel; 2],
    whole: WholeKnapsack,
    /// The blocks that it has gone over.
    pub steps: usize,
}

/// What the profits of an option are made of, for the blocks that have a transport small enough.
struct Profits<'a> {
    room: f32,
    sizes: &'a [Lanes],
    gains: &'a [Lanes],
    /// At either end.
    level_costs: [&'a [Lanes]; 2],
    relays: [&'a [Lanes]; 2],
}

impl<'a> Profits<'a> {
    #[inline(always)]
    fn new(layout: &'a Layout, terms: &Terms<'a>, option: &ScaledOption, gains: &'a [Lanes]) -> Self {
        let (count, [source, target]) =
            (layout.sizes.partition_point(|sizes| sizes.0[0] <= option.room), terms.ends);
        Self {
            room: option.room,
            sizes: &layout.sizes[..count],
            gains: &gains[..count],
            level_costs: [
                &source.level_costs(layout, option.level)[..count],
                &target.level_costs(layout, option.level)[..count],
            ],
            relays: [&source.relays(layout)[..count], &target.relays(layout)[..count]],
        }
    }

    #[inline(always)]
    fn without_relays<S: Simd>(&self, simd: S, block: usize) -> Vector<S> {
        let level_costs = self.level_costs[0][block].load(simd) + self.level_costs[1][block].load(simd);
        let profits = self.gains[block].load(simd) - level_costs;
        if block + 1 < self.sizes.len() {
            return profits;
        }
        self.sizes[block].load(simd).simd_gt(self.room).select(Vector::splat(simd, NEVER), profits)
    }
}

impl LinkSolver {
    /// Solves the subproblem at the current point. There is a memory for each option.
    #[inline(always)]
    pub fn solve<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        terms: &Terms,
        memories: &mut [Memory],
    ) -> Choice {
        let options = &layout.options[layout.options_of(terms.link)];
        let (most_profit, error) = self.list_gains(simd, layout, terms);
        let mut best =
            Choice { value: if terms.domain.may_close { 0.0 } else { f64::INFINITY }, ..Choice::default() };
        self.candidates.clear();
        for index in terms.domain.each() {
            let (option, first, memory) = (&options[index], self.candidates.len(), &memories[index]);
            let margin = if terms.is_pass { SETTINGS.core_margin * option.cost } else { 0.0 };
            self.list_candidates(layout, terms, index, (most_profit, error));
            // First at the last dual prices, which is cheap, and then to the end for those that still look best.
            if self.candidates[first..].iter().any(|candidate| candidate.bound < best.value + margin) {
                let profits = self.profits_at(simd, layout, terms, option, memory);
                for ((candidate, profit), loss) in
                    self.candidates[first..].iter_mut().zip(profits).zip(memory.losses)
                {
                    candidate.bound = candidate.bound.max(candidate.base - f64::from(profit));
                    // Between passes, whole items are taken to lose as much as they last did.
                    candidate.threshold = candidate.bound + if terms.is_pass { 0.0 } else { f64::from(loss) };
                }
                // Lest an option stay in the core only because its dual prices are out of date.
                let likeliest = first + likeliest(&self.candidates[first..]).unwrap_or(0);
                self.candidates[likeliest].threshold -= margin;
            }
        }
        while let Some(place) =
            likeliest(&self.candidates).filter(|&place| self.candidates[place].threshold < best.value)
        {
            let candidate = self.candidates[place];
            let wanted = (candidate.base - best.value) as f32;
            let profit = self.pack(simd, layout, terms, candidate, &mut memories[candidate.option], wanted);
            let bound = candidate.bound.max(candidate.base - f64::from(profit));
            self.candidates[place] = Candidate { bound, threshold: f64::INFINITY, ..candidate };
            if bound < best.value {
                best = Choice { option: Some(candidate.option), homes: candidate.homes, value: bound };
                self.channels.iter_mut().for_each(|channel| channel.knapsacks.swap(0, 1));
            }
        }
        best
    }

    /// How much more than the `least` value each option was worth at least, in the last `solve`.
    pub fn write_reduced_costs(&self, least: f64, reduced_costs: &mut [f64]) {
        reduced_costs.fill(f64::INFINITY);
        for Candidate { option, bound, .. } in &self.candidates {
            reduced_costs[*option] = reduced_costs[*option].min(bound - least);
        }
    }

    /// Writes each block's flow on a channel of the link that the last `solve` opened, over zeros. Against the
    /// link's direction it is negative. Returns how many transports that is.
    #[inline(always)]
    pub fn write_flows<S: Simd>(&self, simd: S, layout: &Layout, side: usize, flows: &mut [Lanes]) -> f32 {
        let Channel { backward, knapsacks: [_, Knapsack { profits, packing, whole }], .. } =
            &self.channels[side];
        for (block, lane) in whole.iter().map(|place| (place / WIDTH, place % WIDTH)) {
            flows[block].0[lane] = if backward[block] >> lane & 1 == 1 { -1.0 } else { 1.0 };
        }
        let mut count = Vector::splat(simd, 0.0);
        for block in 0..if whole.is_empty() { profits.len() } else { 0 } {
            let packed = packing.shares(simd, profits[block].load(simd), layout.sizes[block].load(simd));
            flows[block] = Lanes::of(by_bits(simd, backward[block], -packed, packed));
            count += packed;
        }
        count.reduce_sum() + whole.len() as f32
    }

    /// Returns a bound on the profit of any option, and on its rounding error.
    #[inline(always)]
    fn list_gains<S: Simd>(&mut self, simd: S, layout: &Layout, terms: &Terms) -> (f64, f64) {
        let (blocks, hop) = (layout.blocks.len(), &layout.hop_costs[terms.link]);
        let (zero, never) = (Vector::splat(simd, 0.0), Vector::splat(simd, NEVER));
        let ([source, target], ways) = (terms.ends, &layout.ways.of(terms.link)[..blocks]);
        let potentials = [&source.potentials(layout)[..blocks], &target.potentials(layout)[..blocks]];
        let relays = [&source.relays(layout)[..blocks], &target.relays(layout)[..blocks]];
        let (sides, flat) =
            (layout.problem.channels_of(terms.link).len(), hop.flat + terms.delay_price * hop.delay);
        let (is_free, mut most, mut magnitude) = (flat + hop.rate + hop.secure == 0.0, zero, zero);
        for (side, channel) in self.channels[..sides].iter_mut().enumerate() {
            channel.gains.resize(blocks, Lanes::ZERO);
            channel.backward.resize(blocks, 0);
            let kept = if sides == 1 { [!0; 2] } else { [[!0, 0], [0, !0]][side] };
            for (block, (stored, backward)) in channel.gains.iter_mut().zip(&mut channel.backward).enumerate()
            {
                let rise = potentials[1][block].load(simd) - potentials[0][block].load(simd);
                let (ways, mut gains) = ([ways[block][0] & kept[0], ways[block][1] & kept[1]], rise.abs());
                *backward = rise.simd_lt(zero).to_bitmask() as u16 & ways[1] | !ways[0];
                if ways != [!0; 2] {
                    gains = by_bits(simd, ways[0], rise, never).max(by_bits(simd, ways[1], -rise, never));
                }
                if !is_free {
                    let block = &layout.blocks[block];
                    gains -= block.sizes.load(simd) * hop.rate + block.secure.load(simd) * hop.secure + flat;
                }
                *stored = Lanes::of(gains);
                if terms.is_pass {
                    let relays = relays[0][block].load(simd) + relays[1][block].load(simd);
                    (most, magnitude) =
                        (most + (gains + relays).max(zero), magnitude + (rise.abs() + relays));
                }
            }
        }
        self.steps += sides * blocks;
        if !terms.is_pass {
            return (f64::INFINITY, 0.0);
        }
        // No term of a profit that may be above zero is above its lane's magnitude.
        (
            f64::from(most.reduce_sum()),
            rounding_error(sides * blocks + 32) * f64::from(magnitude.reduce_sum()),
        )
    }

    #[inline(always)]
    fn list_candidates(
        &mut self,
        layout: &Layout,
        terms: &Terms,
        index: usize,
        (most_profit, error): (f64, f64),
    ) {
        let (option, net_cost) =
            (&layout.options[layout.options_of(terms.link).start + index], terms.net_costs[index]);
        let base = net_cost - error - layout.problem.rounding_error * (option.cost + net_cost.abs());
        let home_factor = 1.0 + rounding_error(layout.blocks.len() + 10);
        let [first, second] = terms.ends.map(|end| f64::from(end.value[option.level]) * home_factor);
        let bases = [base, base - first, base - second, base - first - second];
        let may_be_home = layout.has_homes && !std::ptr::eq(terms.ends[0], terms.ends[1]);
        for (homes, base) in bases.into_iter().enumerate().take(if may_be_home { 4 } else { 1 }) {
            let bound = base - most_profit;
            self.candidates.push(Candidate { bound, base, threshold: bound, option: index, homes });
        }
    }

    /// For each choice of homes, a bound on the profit from the last dual prices.
    #[inline(always)]
    fn profits_at<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        terms: &Terms,
        option: &ScaledOption,
        memory: &Memory,
    ) -> [f32; 4] {
        let (zero, mut bounds) = (Vector::splat(simd, 0.0), [0.0; 4]);
        for side in 0..layout.problem.channels_of(terms.link).len() {
            let (parts, prices) =
                (Profits::new(layout, terms, option, &self.channels[side].gains), memory.dual_prices[side]);
            let mut surpluses = [zero; 4];
            for block in 0..parts.sizes.len() {
                let (plain, sizes) = (parts.without_relays(simd, block), parts.sizes[block].load(simd));
                let (first, second) = (parts.relays[0][block].load(simd), parts.relays[1][block].load(simd));
                let (away, at_home) = (plain + first, plain - first);
                let profits = [away + second, at_home + second, away - second, at_home - second];
                for homes in 0..4 {
                    surpluses[homes] += (profits[homes] - sizes * prices[homes]).max(zero);
                }
            }
            for homes in 0..4 {
                bounds[homes] += surpluses[homes].reduce_sum() + prices[homes] * option.room;
            }
            self.steps += parts.sizes.len();
        }
        bounds
    }

    /// Packs a candidate's knapsacks, and returns a bound on their profit. It wins with more than is `wanted`.
    #[inline(always)]
    fn pack<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        terms: &Terms,
        Candidate { option, homes, .. }: Candidate,
        memory: &mut Memory,
        wanted: f32,
    ) -> f32 {
        let option = &layout.options[layout.options_of(terms.link).start + option];
        let signs = [1, 2].map(|end| if homes & end == 0 { 1.0 } else { -1.0 });
        let (sides, mut total, mut loss) = (layout.problem.channels_of(terms.link).len(), 0.0, 0.0);
        for (Channel { gains, knapsacks: [knapsack, _], .. }, prices) in
            self.channels[..sides].iter_mut().zip(&mut memory.dual_prices)
        {
            let parts = Profits::new(layout, terms, option, gains);
            knapsack.profits.resize(parts.sizes.len(), Lanes::ZERO);
            knapsack.whole.clear();
            for (block, profits) in knapsack.profits.iter_mut().enumerate() {
                let relays = parts.relays[0][block].load(simd) * signs[0]
                    + parts.relays[1][block].load(simd) * signs[1];
                *profits = Lanes::of(parts.without_relays(simd, block) + relays);
            }
            let (items, mut profit);
            items = (&knapsack.profits[..], parts.sizes);
            (profit, knapsack.packing) = fill(simd, items, option.room, prices[homes]);
            prices[homes] = knapsack.packing.mean_price();
            self.steps += SETTINGS.steps_per_packing * parts.sizes.len();
            if knapsack.packing.part > 0.0 && (sides > 1 || profit > wanted) && option.grid.is_some() {
                // Of many transports, most earn next to nothing, and enough of those are small to fill any room.
                // Within a single block they are too few for that.
                let floor = if parts.sizes.len() > 1 { SETTINGS.least_price * prices[homes] } else { 0.0 };
                let whole = self.whole.pack(simd, option, (items, floor), &mut knapsack.whole);
                self.steps += std::mem::take(&mut self.whole.steps);
                if whole < profit {
                    (profit, loss) = (whole, loss + profit - whole)
                } else {
                    knapsack.whole.clear()
                }
                memory.losses[homes] = loss;
            }
            total += profit;
        }
        total
    }
}

#[inline(always)]
fn likeliest(candidates: &[Candidate]) -> Option<usize> {
    let (mut found, mut lowest) = (None, f64::INFINITY);
    for (place, candidate) in candidates.iter().enumerate() {
        if candidate.threshold < lowest {
            (found, lowest) = (Some(place), candidate.threshold);
        }
    }
    found
}
