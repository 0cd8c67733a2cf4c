//! The subproblem of one link: its option, the ends that it is home to, and its knapsack of transports.
//!
//! A transport's *gain* is the rise of its potential along the link, less the hop's cost. Its profit is that, less the
//! level costs at both ends, less the relay multiplier where the link is the home, and plus it where not.

use fearless_simd::prelude::*;
use linkwright_paths::Protection;

use super::domain::{Choice, Domain};
use super::fractional_knapsack::{Packing, fill};
use super::lanes::{Lanes, Vector, WIDTH, by_bits, rounding_error};
use super::layout::{Layout, ScaledOption};
use super::node_rows::NodeRows;
use super::settings::SETTINGS;
use super::whole_knapsack::WholeKnapsack;

/// The gain of a transport that cannot take the link. Sums of it stay finite.
const NEVER: f32 = -1e30;

/// What a link may be to its two ends: whether it is the home of all links there, and whether it is that of its own
/// layer. The widest of all links is the widest of its layer too.
pub(crate) const HOMES: [[[bool; 2]; 2]; 9] = {
    let (no, all, own) = ([false, false], [true, true], [false, true]);
    [[no, no], [all, no], [no, all], [all, all], [own, no], [no, own], [own, own], [all, own], [own, all]]
};

/// What an option keeps of its last knapsacks with one choice of homes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Memory {
    /// For each channel.
    pub dual_prices: [f32; 2],
    /// How much less whole items earned than split ones.
    loss: f32,
}

/// What a link is given.
pub(crate) struct Terms<'a> {
    pub link: usize,
    pub domain: Domain,
    /// Of each option, with the terms of the forest, cut-set and port rows.
    pub net_costs: &'a [f64],
    pub ends: [&'a NodeRows; 2],
    /// The multipliers of the visit rows at the ends.
    pub visits: [&'a [Lanes]; 2],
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
    /// In a sparse layout they are only for these blocks, which have these weights.
    blocks: Vec<usize>,
    weights: Vec<Lanes>,
    packing: Packing,
    /// If it was packed with whole items: `WIDTH * place + lane` of each.
    whole: Vec<usize>,
}

impl Knapsack {
    /// The block at a place in `profits`.
    #[inline(always)]
    fn block(&self, place: usize) -> usize {
        self.blocks.get(place).copied().unwrap_or(place)
    }

    /// Two routes of one transport share no link, so only the one that earns more is offered.
    #[inline(always)]
    fn part_twins<S: Simd>(&mut self, simd: S, layout: &Layout) {
        for (place, pair) in self.blocks.windows(2).enumerate() {
            if pair[0] + 1 == pair[1] && layout.blocks[pair[0]].kind.twins != Protection::None {
                let [one, other] = [place, place + 1].map(|place| self.profits[place].load(simd));
                let never = Vector::splat(simd, NEVER);
                self.profits[place] = Lanes::of(one.simd_ge(other).select(one, never));
                self.profits[place + 1] = Lanes::of(one.simd_ge(other).select(never, other));
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct LinkSolver {
    candidates: Vec<Candidate>,
    channels: [Channel; 2],
    /// In a sparse layout, the blocks that may take the link. Nothing is worked out for the others.
    takers: Vec<usize>,
    whole: WholeKnapsack,
    /// The blocks that it has gone over.
    pub steps: usize,
}

/// What the profits of an option are made of, for the blocks that have a transport small enough.
struct Profits<'a> {
    room: f32,
    /// From this block on, some may be too large.
    first_mixed: usize,
    sizes: &'a [Lanes],
    weights: &'a [Lanes],
    gains: &'a [Lanes],
    /// At either end.
    level_costs: [&'a [Lanes]; 2],
    relays: [&'a [Lanes]; 2],
}

/// The first `count` blocks or, in a sparse layout, the `takers` among them.
#[inline(always)]
fn blocks_below<const SPARSE: bool>(count: usize, takers: &[usize]) -> impl ExactSizeIterator<Item = usize> {
    let places = if SPARSE { takers.partition_point(|&block| block < count) } else { count };
    (0..places).map(|place| if SPARSE { takers[place] } else { place })
}

impl<'a> Profits<'a> {
    #[inline(always)]
    fn new(layout: &'a Layout, terms: &Terms<'a>, option: &ScaledOption, gains: &'a [Lanes]) -> Self {
        let (count, [source, target]) =
            (layout.sizes.partition_point(|sizes| sizes.0[0] <= option.room), terms.ends);
        Self {
            room: option.room,
            first_mixed: if layout.is_sparse { 0 } else { count.saturating_sub(1) },
            sizes: &layout.sizes[..count],
            weights: &layout.weights[..count],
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
        if block < self.first_mixed {
            return profits;
        }
        self.sizes[block].load(simd).simd_gt(self.room).select(Vector::splat(simd, NEVER), profits)
    }
}

impl LinkSolver {
    /// Solves the subproblem at the current point. There is a memory for each option and choice of homes.
    /// `SPARSE` says whether the layout is, so that one without rules pays nothing for them.
    #[inline(always)]
    pub fn solve<S: Simd, const SPARSE: bool>(
        &mut self,
        simd: S,
        layout: &Layout,
        terms: &Terms,
        memories: &mut [Memory],
    ) -> Choice {
        let (options, choices) =
            (&layout.options[layout.options_of(terms.link)], home_choices::<SPARSE>(layout));
        let (most_profit, error) = self.list_gains::<S, SPARSE>(simd, layout, terms);
        let mut best =
            Choice { value: if terms.domain.may_close { 0.0 } else { f64::INFINITY }, ..Choice::default() };
        self.candidates.clear();
        for index in terms.domain.each() {
            let (option, first) = (&options[index], self.candidates.len());
            let memories = &memories[index * choices..][..choices];
            let margin = if terms.is_pass { SETTINGS.core_margin * option.cost } else { 0.0 };
            self.list_candidates::<SPARSE>(layout, terms, index, (most_profit, error));
            // First at the last dual prices, which is cheap, and then to the end for those that still look best.
            if self.candidates[first..].iter().any(|candidate| candidate.bound < best.value + margin) {
                let mut profits = [0.0; HOMES.len()];
                if choices == HOMES.len() {
                    self.profits_at::<S, SPARSE, { HOMES.len() }>(
                        simd,
                        layout,
                        terms,
                        option,
                        memories,
                        &mut profits,
                    );
                } else {
                    self.profits_at::<S, SPARSE, 4>(simd, layout, terms, option, memories, &mut profits);
                }
                for candidate in &mut self.candidates[first..] {
                    let (profit, loss) = (profits[candidate.homes], memories[candidate.homes].loss);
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
            let memory = &mut memories[candidate.option * choices + candidate.homes];
            let profit = self.pack::<S, SPARSE>(simd, layout, terms, candidate, memory, wanted);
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
    /// link's direction it is negative. Returns how many routes that is.
    #[inline(always)]
    pub fn write_flows<S: Simd>(&self, simd: S, layout: &Layout, side: usize, flows: &mut [Lanes]) -> f32 {
        let Channel { backward, knapsacks: [_, knapsack], .. } = &self.channels[side];
        let is_route = |block: usize| !(layout.is_sparse && layout.blocks[block].kind.is_shadow);
        let (mut count, mut whole_count) = (Vector::splat(simd, 0.0), 0.0);
        for (block, lane) in knapsack.whole.iter().map(|item| (knapsack.block(item / WIDTH), item % WIDTH)) {
            whole_count += f32::from(is_route(block));
            flows[block].0[lane] = if backward[block] >> lane & 1 == 1 { -1.0 } else { 1.0 };
        }
        for (place, profits) in knapsack.profits.iter().enumerate().filter(|_| knapsack.whole.is_empty()) {
            let block = knapsack.block(place);
            let packed = knapsack.packing.shares(simd, profits.load(simd), layout.weights[block].load(simd));
            flows[block] = Lanes::of(by_bits(simd, backward[block], -packed, packed));
            count += packed * f32::from(is_route(block));
        }
        count.reduce_sum() + whole_count
    }

    /// Returns a bound on the profit of any option, and on its rounding error.
    #[inline(always)]
    fn list_gains<S: Simd, const SPARSE: bool>(
        &mut self,
        simd: S,
        layout: &Layout,
        terms: &Terms,
    ) -> (f64, f64) {
        let (blocks, hop) = (layout.blocks.len(), &layout.hop_costs[terms.link]);
        let (zero, never) = (Vector::splat(simd, 0.0), Vector::splat(simd, NEVER));
        let ([source, target], ways) = (terms.ends, &layout.ways.of(terms.link)[..blocks]);
        let potentials = [&source.potentials(layout)[..blocks], &target.potentials(layout)[..blocks]];
        let relays = [&source.relays(layout)[..blocks], &target.relays(layout)[..blocks]];
        let (sides, flat) =
            (layout.problem.channels_of(terms.link).len(), hop.flat + terms.delay_price * hop.delay);
        let (is_free, mut most, mut magnitude) = (flat + hop.rate + hop.secure == 0.0, zero, zero);
        if SPARSE {
            self.takers.clear();
            self.takers.extend((0..blocks).filter(|&block| ways[block] != [0; 2]));
        }
        for (side, channel) in self.channels[..sides].iter_mut().enumerate() {
            channel.gains.resize(blocks, Lanes::ZERO);
            channel.backward.resize(blocks, 0);
            let kept = if sides == 1 { [!0; 2] } else { [[!0, 0], [0, !0]][side] };
            let (stored, backward) = (&mut channel.gains[..blocks], &mut channel.backward[..blocks]);
            for block in blocks_below::<SPARSE>(blocks, &self.takers) {
                let rise = potentials[1][block].load(simd) - potentials[0][block].load(simd);
                let (ways, mut gains) = ([ways[block][0] & kept[0], ways[block][1] & kept[1]], rise.abs());
                backward[block] = rise.simd_lt(zero).to_bitmask() as u16 & ways[1] | !ways[0];
                if ways != [!0; 2] {
                    gains = by_bits(simd, ways[0], rise, never).max(by_bits(simd, ways[1], -rise, never));
                }
                if SPARSE {
                    gains -= terms.visits[0][block].load(simd) + terms.visits[1][block].load(simd);
                }
                let is_shadow = SPARSE && layout.blocks[block].kind.is_shadow;
                if !(is_free || is_shadow) {
                    let block = &layout.blocks[block];
                    gains -= block.sizes.load(simd) * hop.rate + block.secure.load(simd) * hop.secure + flat;
                }
                stored[block] = Lanes::of(gains);
                if terms.is_pass {
                    let relays = relays[0][block].load(simd) + relays[1][block].load(simd);
                    (most, magnitude) =
                        (most + (gains + relays).max(zero), magnitude + (rise.abs() + relays));
                }
            }
        }
        self.steps += sides * blocks_below::<SPARSE>(blocks, &self.takers).len();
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
    fn list_candidates<const SPARSE: bool>(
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
        let layer = if SPARSE { layout.layer_of(terms.link) } else { 0 };
        // What being the home of all links, and of its own layer, takes off at each end.
        let values = terms.ends.map(|end| {
            [end.value[0][option.level], if layer > 0 { end.value[layer][option.level] } else { 0.0 }]
                .map(|value| f64::from(value) * home_factor)
        });
        let may_be_home = terms.ends.map(|end| end.has_homes && !std::ptr::eq(terms.ends[0], terms.ends[1]));
        for (homes, is_home) in HOMES[..home_choices::<SPARSE>(layout)].iter().enumerate() {
            if (0..2).any(|end| is_home[end][1] && !may_be_home[end]) {
                continue;
            }
            let value = |end: usize| {
                values[end][0] * f64::from(is_home[end][0]) + values[end][1] * f64::from(is_home[end][1])
            };
            let base = base - value(0) - value(1);
            let bound = base - most_profit;
            self.candidates.push(Candidate { bound, base, threshold: bound, option: index, homes });
        }
    }

    /// For each of the first choices of homes, adds a bound on the profit from the last dual prices.
    #[inline(always)]
    fn profits_at<S: Simd, const SPARSE: bool, const CHOICES: usize>(
        &mut self,
        simd: S,
        layout: &Layout,
        terms: &Terms,
        option: &ScaledOption,
        memories: &[Memory],
        bounds: &mut [f32; HOMES.len()],
    ) {
        let zero = Vector::splat(simd, 0.0);
        for side in 0..layout.problem.channels_of(terms.link).len() {
            let parts = Profits::new(layout, terms, option, &self.channels[side].gains);
            let prices: [f32; CHOICES] = std::array::from_fn(|homes| memories[homes].dual_prices[side]);
            let mut surpluses = [zero; CHOICES];
            let blocks = blocks_below::<SPARSE>(parts.sizes.len(), &self.takers);
            self.steps += blocks.len() * (CHOICES / 4);
            for block in blocks {
                let (plain, weights) = (parts.without_relays(simd, block), parts.weights[block].load(simd));
                let (first, second) = (parts.relays[0][block].load(simd), parts.relays[1][block].load(simd));
                let (away, at_home) = (plain + first, plain - first);
                let mut profits = [zero; CHOICES];
                profits[..4].copy_from_slice(&[
                    away + second,
                    at_home + second,
                    away - second,
                    at_home - second,
                ]);
                if CHOICES > 4 {
                    let is_layered = terms.ends.map(|end| end.layers[block] > 0);
                    let own = if is_layered[0] { at_home } else { away };
                    let other = if is_layered[1] { -second } else { second };
                    profits[4..].copy_from_slice(&[
                        own + second,
                        away + other,
                        own + other,
                        at_home + other,
                        own - second,
                    ]);
                }
                for homes in 0..CHOICES {
                    surpluses[homes] += (profits[homes] - weights * prices[homes]).max(zero);
                }
            }
            for homes in 0..CHOICES {
                bounds[homes] += surpluses[homes].reduce_sum() + prices[homes] * option.room;
            }
        }
    }

    /// Packs a candidate's knapsacks, and returns a bound on their profit. It wins with more than is `wanted`.
    #[inline(always)]
    fn pack<S: Simd, const SPARSE: bool>(
        &mut self,
        simd: S,
        layout: &Layout,
        terms: &Terms,
        Candidate { option, homes, .. }: Candidate,
        memory: &mut Memory,
        wanted: f32,
    ) -> f32 {
        let option = &layout.options[layout.options_of(terms.link).start + option];
        let signs = HOMES[homes].map(|is_home| is_home.map(|is_home| if is_home { -1.0 } else { 1.0 }));
        let sign =
            |end: usize, block: usize| signs[end][usize::from(SPARSE && terms.ends[end].layers[block] > 0)];
        let (sides, mut total, mut loss) = (layout.problem.channels_of(terms.link).len(), 0.0, 0.0);
        for (Channel { gains, knapsacks: [knapsack, _], .. }, price) in
            self.channels[..sides].iter_mut().zip(&mut memory.dual_prices)
        {
            let parts = Profits::new(layout, terms, option, gains);
            let blocks = || blocks_below::<SPARSE>(parts.sizes.len(), &self.takers);
            knapsack.profits.resize(blocks().len(), Lanes::ZERO);
            knapsack.whole.clear();
            for (profits, block) in knapsack.profits.iter_mut().zip(blocks()) {
                let relays = parts.relays[0][block].load(simd) * sign(0, block)
                    + parts.relays[1][block].load(simd) * sign(1, block);
                *profits = Lanes::of(parts.without_relays(simd, block) + relays);
            }
            if SPARSE {
                knapsack.blocks.clear();
                knapsack.blocks.extend(blocks());
                knapsack.weights.clear();
                knapsack.weights.extend(blocks().map(|block| parts.weights[block]));
                if layout.takes_twins(terms.link) {
                    knapsack.part_twins(simd, layout);
                }
            }
            let items = (&knapsack.profits[..], if SPARSE { &knapsack.weights[..] } else { parts.weights });
            let mut profit;
            (profit, knapsack.packing) = fill(simd, items, option.room, *price);
            *price = knapsack.packing.mean_price();
            self.steps += SETTINGS.steps_per_packing * items.0.len();
            if knapsack.packing.part > 0.0 && (sides > 1 || profit > wanted) && option.grid.is_some() {
                // Of many transports, most earn next to nothing, and enough of those are small to fill any room.
                // Within a single block they are too few for that.
                let floor = if items.0.len() > 1 { SETTINGS.least_price * *price } else { 0.0 };
                let whole = self.whole.pack(simd, option, (items, floor), &mut knapsack.whole);
                self.steps += std::mem::take(&mut self.whole.steps);
                if whole < profit {
                    (profit, loss) = (whole, loss + profit - whole)
                } else {
                    knapsack.whole.clear()
                }
                memory.loss = loss;
            }
            total += profit;
        }
        total
    }
}

#[inline(always)]
fn home_choices<const SPARSE: bool>(layout: &Layout) -> usize {
    if SPARSE { layout.home_choices() } else { 4 }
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
