//! The subproblem of one link: its option, the ends that it is home to, and the transports that it seats.
//!
//! A seat earns a transport's share, and its marks at the ends that the link is not home to.

use multiversion::multiversion;

use super::filling::{Seating, fill};
use super::homes::Home;
use super::lanes::{Lanes, WIDTH, rounding_error};
use super::model::Model;
use super::packing::Packer;
use super::rows::{self, Pace};
use super::seats::Seats;
use super::sweeps::Routed;

/// How far marks and load prices move, relative to shares.
const MARK_PACE: f32 = 0.5;
const LOAD_PACE: f32 = 0.07;

/// What a link is offered, apart from its seats.
pub(super) struct Terms<'a> {
    pub link: usize,
    pub may_close: bool,
    /// A bit for each item that may be chosen.
    pub allowed: u64,
    /// Of each item, less what the rows on options pay for it.
    pub net_costs: &'a [f64],
    /// Of either end.
    pub homes: [&'a Home; 2],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    /// `None` leaves the link closed.
    pub item: Option<usize>,
    /// A bit for each end.
    pub homes: usize,
    pub value: f64,
    pub ticks: u64,
}

#[derive(Clone, Copy)]
struct Candidate {
    bound: f64,
    base: f64,
    item: usize,
    homes: usize,
    seatings: Option<[Seating; 2]>,
}

#[derive(Default)]
pub(super) struct Usher {
    candidates: Vec<Candidate>,
    /// The (profit, size) of each cell.
    bids: Vec<[Lanes; 2]>,
    /// A lower bound on the value of each item, after `choose`.
    pub item_values: Vec<f64>,
    packer: Packer,
    /// For each channel, the places of those packed: into the last candidate, and into the best.
    packed: [Vec<usize>; 2],
    best_packed: [Vec<usize>; 2],
    ticks: u64,
}

/// Solves the link's subproblem at the current point, then moves its multipliers.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
pub(super) fn seat(
    usher: &mut Usher,
    model: &Model,
    terms: &Terms,
    channels: &mut [Seats],
    routed: &[Routed],
    pace: Pace,
) -> Choice {
    let best = usher.choose(model, terms, channels);
    let mut choice = Choice { value: if terms.may_close { 0.0 } else { f64::INFINITY }, ..Choice::default() };
    if let Some(Candidate { bound, item, homes, .. }) = best {
        choice = Choice { item: Some(item), homes, value: bound, ..choice };
    }
    for (side, seats) in channels.iter_mut().enumerate() {
        let channel = model.problem.channels_of(terms.link).start + side;
        for (block, routed) in routed.iter().enumerate() {
            if routed.usages[channel].routed != 0 {
                seats.wake(block);
            }
        }
        let seated = best.map(|best| (best.item, best.homes, best.seatings.unwrap_or_default()[side]));
        usher.advance(model, terms, (channel, seats), seated, routed, pace);
    }
    Choice { ticks: std::mem::take(&mut usher.ticks) + std::mem::take(&mut usher.packer.ticks), ..choice }
}

/// What a seat earns in each lane of a cell.
struct Earnings<'a> {
    model: &'a Model,
    room: Lanes,
    mark_weights: [f32; 2],
    fees: [&'a [Lanes]; 2],
}

impl<'a> Earnings<'a> {
    #[inline(always)]
    fn new(model: &'a Model, terms: &Terms<'a>, item: usize, homes: usize) -> Self {
        let item = &model.items[model.items_of(terms.link)][item];
        Self {
            model,
            room: Lanes::splat(item.room),
            mark_weights: [f32::from(homes & 1 == 0), f32::from(homes & 2 == 0)],
            fees: [&terms.homes[0].fees[item.level], &terms.homes[1].fees[item.level]],
        }
    }

    /// The profit, negative for a transport that is too large, and the size.
    #[inline(always)]
    fn of(&self, seats: &Seats, cell: usize) -> [Lanes; 2] {
        let [profit, sizes] = self.without_marks(seats, cell);
        [
            profit
                + seats.prices[cell][1] * self.mark_weights[0]
                + seats.prices[cell][2] * self.mark_weights[1],
            sizes,
        ]
    }

    #[inline(always)]
    fn without_marks(&self, seats: &Seats, cell: usize) -> [Lanes; 2] {
        let sizes = self.model.blocks[cell].sizes;
        let profit = seats.prices[cell][0] - (self.fees[0][cell] + self.fees[1][cell]);
        [self.room.if_below(sizes, Lanes::splat(f32::MIN), profit), sizes]
    }
}

impl Usher {
    #[inline(always)]
    fn choose(&mut self, model: &Model, terms: &Terms, channels: &mut [Seats]) -> Option<Candidate> {
        let items = &model.items[model.items_of(terms.link)];
        let mut totals = [Lanes::ZERO; 3];
        for prices in channels.iter().flat_map(|seats| seats.live.iter().map(|&cell| &seats.prices[cell])) {
            totals = [totals[0] + prices[0], totals[1] + prices[1], totals[2] + prices[2]];
            self.ticks += 1;
        }
        let totals = [totals[0].sum(), totals[1].sum(), totals[2].sum()];
        let load_price: f64 = channels.iter().map(|seats| f64::from(seats.load_price.value)).sum();
        // Every income is a sum over the cells, none of whose terms is above its shares and marks.
        let cells: usize = channels.iter().map(|seats| seats.live.len()).sum();
        let margin = rounding_error(cells + 16) * f64::from(totals[0] + totals[1] + totals[2]);
        let pay_error = rounding_error(model.blocks.len() + 10);
        self.candidates.clear();
        for item in (0..items.len()).filter(|item| terms.allowed >> item & 1 == 1) {
            let base = terms.net_costs[item] - load_price * f64::from(items[item].room);
            let base = base - margin - model.problem.rounding_error * (items[item].cost + base.abs());
            for homes in 0..if model.has_homes { 4 } else { 1 } {
                let (mut base, mut income) = (base, totals[0]);
                for end in 0..2 {
                    if homes >> end & 1 == 1 {
                        base -= f64::from(terms.homes[end].pay[items[item].level]) * (1.0 + pay_error);
                    } else {
                        income += totals[1 + end];
                    }
                }
                self.candidates.push(Candidate {
                    bound: base - f64::from(income),
                    base,
                    item,
                    homes,
                    seatings: None,
                });
            }
        }
        self.ticks += 10 + self.candidates.len() as u64;
        let mut best: Option<Candidate> = None;
        let mut least = if terms.may_close { 0.0 } else { f64::INFINITY };
        // First at the last rents, which is cheap, and then to the end for those that still look best.
        for group in self.candidates.chunks_mut(if model.has_homes { 4 } else { 1 }) {
            if group.iter().all(|candidate| candidate.bound >= least) {
                continue;
            }
            let (item, mut incomes) = (group[0].item, [0.0; 4]);
            let earnings = Earnings::new(model, terms, item, 3);
            for seats in channels.iter() {
                let (rents, mut surpluses) = (seats.rents[item], [Lanes::ZERO; 4]);
                for &cell in &seats.live {
                    let ([profit, sizes], [first, second]) =
                        (earnings.without_marks(seats, cell), [seats.prices[cell][1], seats.prices[cell][2]]);
                    let profits = [profit + first + second, profit + second, profit + first, profit];
                    for homes in 0..4 {
                        surpluses[homes] =
                            surpluses[homes] + (profits[homes] - sizes * rents[homes]).positive();
                    }
                }
                for homes in 0..4 {
                    incomes[homes] += surpluses[homes].sum() + rents[homes] * items[item].room;
                }
                self.ticks += 6 + seats.live.len() as u64;
            }
            for (candidate, income) in group.iter_mut().zip(incomes) {
                candidate.bound = candidate.bound.max(candidate.base - f64::from(income));
            }
        }
        loop {
            let open = self
                .candidates
                .iter()
                .enumerate()
                .filter(|(_, candidate)| candidate.seatings.is_none() && candidate.bound < least);
            let Some((place, &candidate)) = open.min_by(|one, other| one.1.bound.total_cmp(&other.1.bound))
            else {
                break;
            };
            let earnings = Earnings::new(model, terms, candidate.item, candidate.homes);
            let (mut seatings, mut income) = ([Seating::default(); 2], 0.0);
            let (room, sides) = (items[candidate.item].room, channels.len());
            for (side, (seats, seating)) in channels.iter_mut().zip(&mut seatings).enumerate() {
                self.bids.clear();
                for &cell in &seats.live {
                    self.bids.push(earnings.of(seats, cell));
                }
                let rent = &mut seats.rents[candidate.item][candidate.homes];
                let mut earned;
                (earned, *seating) = fill(&self.bids, room, *rent, &mut self.ticks);
                *rent = seating.rent - seating.part * (seating.rent - seating.lower_rent);
                let may_win = sides > 1 || candidate.base - f64::from(earned) < least;
                if seating.part > 0.0 && may_win && Packer::pays(model, &items[candidate.item]) {
                    let packed = self.packer.pack(
                        model,
                        items[candidate.item].capacity,
                        &self.bids,
                        &seats.live,
                        &mut self.packed[side],
                    );
                    (seating.is_packed, earned) = (packed < earned, earned.min(packed));
                }
                income += earned;
            }
            let bound = candidate.bound.max(candidate.base - f64::from(income));
            self.candidates[place] = Candidate { bound, seatings: Some(seatings), ..candidate };
            if bound < least {
                (least, best) = (bound, Some(self.candidates[place]));
                std::mem::swap(&mut self.packed, &mut self.best_packed);
            }
        }
        self.item_values.clear();
        self.item_values.resize(items.len(), f64::INFINITY);
        for candidate in &self.candidates {
            self.item_values[candidate.item] = self.item_values[candidate.item].min(candidate.bound);
        }
        best
    }

    /// Moves a channel's multipliers.
    #[inline(always)]
    fn advance(
        &mut self,
        model: &Model,
        terms: &Terms,
        (channel, seats): (usize, &mut Seats),
        seated: Option<(usize, usize, Seating)>,
        routed: &[Routed],
        pace: Pace,
    ) {
        let (item, homes, seating) = seated.unwrap_or_default();
        let earnings = Earnings::new(model, terms, item, homes);
        let mut load = Lanes::ZERO;
        let (one, ends) = (Lanes::splat(1.0), if model.has_homes { 2 } else { 0 });
        if seating.is_packed {
            seats.live.iter().for_each(|&cell| seats.places[cell] = Lanes::ZERO);
            let side = channel - model.problem.channels_of(terms.link).start;
            self.best_packed[side]
                .iter()
                .for_each(|&place| seats.places[place / WIDTH].0[place % WIDTH] = 1.0);
        }
        for &cell in &seats.live {
            let (block, usage) = (&model.blocks[cell], routed[cell].usages[channel]);
            let used = Lanes::from_bits(usage.routed);
            let mut places = Lanes::ZERO;
            if seating.is_packed {
                places = seats.places[cell];
            } else if seated.is_some() {
                let [profit, sizes] = earnings.of(seats, cell);
                // Where room is free, those who are routed here for nothing get a seat too.
                let idle = if seating.rent == 0.0 {
                    profit.if_below(Lanes::ZERO, Lanes::ZERO, used)
                } else {
                    Lanes::ZERO
                };
                let partly = (sizes * seating.lower_rent).if_below(profit, Lanes::splat(seating.part), idle);
                places = (sizes * seating.rent).if_below(profit, one, partly);
                seats.places[cell] = places;
            }
            load = load + used * block.copies * block.sizes;
            let (prices, directions) = (&mut seats.prices[cell], &mut seats.directions[cell]);
            rows::advance(&mut prices[0], &mut directions[0], used * block.copies - places, block.pace, pace);
            for end in 0..ends {
                let slope =
                    Lanes::from_bits(usage.marked[end]) * block.copies - places * earnings.mark_weights[end];
                rows::advance(
                    &mut prices[1 + end],
                    &mut directions[1 + end],
                    slope,
                    block.pace * MARK_PACE,
                    pace,
                );
            }
        }
        self.ticks += 10 + 3 * seats.live.len() as u64;
        let items = &model.items[model.items_of(terms.link)];
        let (room, holds) = (
            seated.map_or(0.0, |_| items[item].room),
            items.iter().map(|item| item.room).find(|&room| room > 1e-30).unwrap_or(1.0).max(1.0),
        );
        let slope = (load.sum() - room).min(2.0 * room.max(holds));
        seats.load_price.advance(slope, LOAD_PACE / holds, pace);
    }
}
