//! The subproblem of one link: its option, the ends that it is home to, and its knapsack of transports.
//!
//! A transport's profit is its linking multiplier, and those of its marks at the ends that the link is not home to.

use multiversion::multiversion;

use super::channel_rows::ChannelRows;
use super::domain::{Choice, Domain};
use super::fractional_knapsack::{Packing, fill};
use super::home_rows::HomeRows;
use super::lanes::{Lanes, WIDTH, rounding_error};
use super::layout::Layout;
use super::settings::SETTINGS;
use super::shortest_paths::BlockRoutes;
use super::step::{self, Step};
use super::whole_knapsack::{WholeKnapsack, holds_few};

/// What a link is given, apart from its channels' multipliers.
pub(crate) struct Terms<'a> {
    pub link: usize,
    pub domain: Domain,
    /// Of each option, less the terms of the forest and cut-set rows.
    pub net_costs: &'a [f64],
    /// Of either end.
    pub homes: [&'a HomeRows; 2],
}

#[derive(Clone, Copy)]
struct Candidate {
    bound: f64,
    base: f64,
    option: usize,
    homes: usize,
    packings: Option<[Packing; 2]>,
}

#[derive(Default)]
pub(crate) struct LinkSolver {
    candidates: Vec<Candidate>,
    /// The (profit, size) of each cell.
    items: Vec<[Lanes; 2]>,
    knapsack: WholeKnapsack,
    /// For each channel, the places of whole items: in the last candidate, and in the best.
    packed: [Vec<usize>; 2],
    best_packed: [Vec<usize>; 2],
}

/// Solves the link's subproblem at the current point, then moves its multipliers.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
pub(crate) fn solve(
    solver: &mut LinkSolver,
    layout: &Layout,
    terms: &Terms,
    channels: &mut [ChannelRows],
    routed: &[BlockRoutes],
    step: Step,
) -> Choice {
    let best = solver.choose(layout, terms, channels);
    let mut choice =
        Choice { value: if terms.domain.may_close { 0.0 } else { f64::INFINITY }, ..Choice::default() };
    if let Some(Candidate { bound, option, homes, .. }) = best {
        choice = Choice { option: Some(option), homes, value: bound };
    }
    for (side, rows) in channels.iter_mut().enumerate() {
        let channel = layout.problem.channels_of(terms.link).start + side;
        (0..routed.len())
            .filter(|&cell| routed[cell].usages[channel].routed != 0)
            .for_each(|cell| rows.wake(cell));
        let chosen = best.map(|best| (best.option, best.homes, best.packings.unwrap_or_default()[side]));
        solver.advance(layout, terms, (channel, rows), chosen, routed, step);
    }
    choice
}

/// The profit of each lane of a cell.
struct Profits<'a> {
    layout: &'a Layout,
    room: Lanes,
    mark_weights: [f32; 2],
    level_costs: [&'a [Lanes]; 2],
}

impl<'a> Profits<'a> {
    #[inline(always)]
    fn new(layout: &'a Layout, terms: &Terms<'a>, option: usize, homes: usize) -> Self {
        let option = &layout.options[layout.options_of(terms.link)][option];
        Self {
            layout,
            room: Lanes::splat(option.room),
            mark_weights: [f32::from(homes & 1 == 0), f32::from(homes & 2 == 0)],
            level_costs: terms.homes.map(|home| &home.level_costs[option.level][..]),
        }
    }

    /// The profit, negative for a transport that is too large, and the size.
    #[inline(always)]
    fn of(&self, rows: &ChannelRows, cell: usize) -> [Lanes; 2] {
        let [profit, sizes] = self.without_marks(rows, cell);
        let [_, first, second] = rows.multipliers[cell];
        [profit + first * self.mark_weights[0] + second * self.mark_weights[1], sizes]
    }

    #[inline(always)]
    fn without_marks(&self, rows: &ChannelRows, cell: usize) -> [Lanes; 2] {
        let sizes = self.layout.blocks[cell].sizes;
        let profit = rows.multipliers[cell][0] - (self.level_costs[0][cell] + self.level_costs[1][cell]);
        [self.room.if_below(sizes, Lanes::splat(f32::MIN), profit), sizes]
    }
}

impl LinkSolver {
    #[inline(always)]
    fn choose(&mut self, layout: &Layout, terms: &Terms, channels: &mut [ChannelRows]) -> Option<Candidate> {
        let options = &layout.options[layout.options_of(terms.link)];
        let mut totals = [Lanes::ZERO; 3];
        for multipliers in
            channels.iter().flat_map(|rows| rows.live.iter().map(|&cell| &rows.multipliers[cell]))
        {
            totals = [totals[0] + multipliers[0], totals[1] + multipliers[1], totals[2] + multipliers[2]];
        }
        let totals = [totals[0].sum(), totals[1].sum(), totals[2].sum()];
        let capacity_multiplier: f64 =
            channels.iter().map(|rows| f64::from(rows.capacity_multiplier.value)).sum();
        // Every profit is a sum over the cells, none of whose terms is above its multipliers.
        let cells: usize = channels.iter().map(|rows| rows.live.len()).sum();
        let margin = rounding_error(cells + 16) * f64::from(totals[0] + totals[1] + totals[2]);
        let home_error = rounding_error(layout.blocks.len() + 10);
        self.candidates.clear();
        for option in (0..options.len()).filter(|option| terms.domain.options >> option & 1 == 1) {
            let base = terms.net_costs[option] - capacity_multiplier * f64::from(options[option].room);
            let base = base - margin - layout.problem.rounding_error * (options[option].cost + base.abs());
            for homes in 0..if layout.has_homes { 4 } else { 1 } {
                let (mut base, mut profit) = (base, totals[0]);
                for end in 0..2 {
                    if homes >> end & 1 == 1 {
                        base -= f64::from(terms.homes[end].value[options[option].level]) * (1.0 + home_error);
                    } else {
                        profit += totals[1 + end];
                    }
                }
                let bound = base - f64::from(profit);
                self.candidates.push(Candidate { bound, base, option, homes, packings: None });
            }
        }
        let mut best: Option<Candidate> = None;
        let mut least = if terms.domain.may_close { 0.0 } else { f64::INFINITY };
        // First at the last dual prices, which is cheap, and then to the end for those that still look best.
        for group in self.candidates.chunks_mut(if layout.has_homes { 4 } else { 1 }) {
            if group.iter().all(|candidate| candidate.bound >= least) {
                continue;
            }
            let (option, mut profits_by_homes) = (group[0].option, [0.0; 4]);
            let profits_at = Profits::new(layout, terms, option, 3);
            for rows in channels.iter() {
                let (dual_prices, mut surpluses) = (rows.dual_prices[option], [Lanes::ZERO; 4]);
                for &cell in &rows.live {
                    let [profit, sizes] = profits_at.without_marks(rows, cell);
                    let [_, first, second] = rows.multipliers[cell];
                    let profits = [profit + first + second, profit + second, profit + first, profit];
                    for homes in 0..4 {
                        surpluses[homes] =
                            surpluses[homes] + (profits[homes] - sizes * dual_prices[homes]).positive();
                    }
                }
                for homes in 0..4 {
                    profits_by_homes[homes] +=
                        surpluses[homes].sum() + dual_prices[homes] * options[option].room;
                }
            }
            for (candidate, profit) in group.iter_mut().zip(profits_by_homes) {
                candidate.bound = candidate.bound.max(candidate.base - f64::from(profit));
            }
        }
        loop {
            let all = self.candidates.iter().enumerate();
            let open = all.filter(|(_, candidate)| candidate.packings.is_none() && candidate.bound < least);
            let Some((index, &candidate)) = open.min_by(|one, other| one.1.bound.total_cmp(&other.1.bound))
            else {
                break;
            };
            let profits_at = Profits::new(layout, terms, candidate.option, candidate.homes);
            let (mut packings, mut profit) = ([Packing::default(); 2], 0.0);
            let (option, is_alone) = (&options[candidate.option], channels.len() == 1);
            for ((rows, packing), packed) in channels.iter_mut().zip(&mut packings).zip(&mut self.packed) {
                self.items.clear();
                for &cell in &rows.live {
                    self.items.push(profits_at.of(rows, cell));
                }
                let price = &mut rows.dual_prices[candidate.option][candidate.homes];
                let mut own_profit;
                (own_profit, *packing) = fill(&self.items, option.room, *price);
                *price = packing.price - packing.part * (packing.price - packing.lower_price);
                packed.clear();
                let may_win = !is_alone || candidate.base - f64::from(own_profit) < least;
                if packing.part > 0.0 && may_win && holds_few(layout, option) {
                    let whole =
                        self.knapsack.pack(layout, option.capacity, (&self.items, &rows.live), packed);
                    if whole < own_profit { own_profit = whole } else { packed.clear() }
                }
                profit += own_profit;
            }
            let bound = candidate.bound.max(candidate.base - f64::from(profit));
            self.candidates[index] = Candidate { bound, packings: Some(packings), ..candidate };
            if bound < least {
                (least, best) = (bound, Some(self.candidates[index]));
                std::mem::swap(&mut self.packed, &mut self.best_packed);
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

    /// Moves a channel's multipliers.
    #[inline(always)]
    fn advance(
        &mut self,
        layout: &Layout,
        terms: &Terms,
        (channel, rows): (usize, &mut ChannelRows),
        chosen: Option<(usize, usize, Packing)>,
        routed: &[BlockRoutes],
        step: Step,
    ) {
        let (option, homes, packing) = chosen.unwrap_or_default();
        let profits_at = Profits::new(layout, terms, option, homes);
        let mut load = Lanes::ZERO;
        let (one, ends) = (Lanes::splat(1.0), if layout.has_homes { 2 } else { 0 });
        let whole = &self.best_packed[channel - layout.problem.channels_of(terms.link).start];
        let is_whole = chosen.is_some() && !whole.is_empty();
        if is_whole {
            rows.live.iter().for_each(|&cell| rows.packed[cell] = Lanes::ZERO);
            whole.iter().for_each(|place| rows.packed[place / WIDTH].0[place % WIDTH] = 1.0);
        }
        for &cell in &rows.live {
            let (block, usage) = (&layout.blocks[cell], routed[cell].usages[channel]);
            let used = Lanes::from_bits(usage.routed);
            let mut packed = Lanes::ZERO;
            if is_whole {
                packed = rows.packed[cell];
            } else if chosen.is_some() {
                let [profit, sizes] = profits_at.of(rows, cell);
                // Where room is free, those who are routed here at no profit are packed too.
                let idle = if packing.price == 0.0 {
                    profit.if_below(Lanes::ZERO, Lanes::ZERO, used)
                } else {
                    Lanes::ZERO
                };
                let partly = (sizes * packing.lower_price).if_below(profit, Lanes::splat(packing.part), idle);
                packed = (sizes * packing.price).if_below(profit, one, partly);
                rows.packed[cell] = packed;
            }
            load = load + used * block.copies * block.sizes;
            let (multipliers, directions) = (&mut rows.multipliers[cell], &mut rows.directions[cell]);
            let mut advance = |row: usize, subgradient: Lanes, scales: Lanes| {
                step::advance(&mut multipliers[row], &mut directions[row], subgradient, scales, step);
            };
            advance(0, used * block.copies - packed, block.step_scales);
            for end in 0..ends {
                let marked = Lanes::from_bits(usage.marked[end]) * block.copies;
                let scales = block.step_scales * SETTINGS.mark_step;
                advance(1 + end, marked - packed * profits_at.mark_weights[end], scales);
            }
        }
        let options = &layout.options[layout.options_of(terms.link)];
        let room = chosen.map_or(0.0, |_| options[option].room);
        let holds =
            options.iter().map(|option| option.room).find(|&room| room > 1e-30).unwrap_or(1.0).max(1.0);
        let subgradient = (load.sum() - room).min(SETTINGS.max_overload * room.max(holds));
        rows.capacity_multiplier.advance(subgradient, SETTINGS.capacity_step / holds, step);
    }
}
