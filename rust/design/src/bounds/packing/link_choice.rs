//! The subproblem of one link: (8), extended to pick a step and the transports that fit into it.

use super::OptionRange;
use super::knapsack::Knapsack;
use crate::LinkOption;

/// What is known of a link within a scope.
#[derive(Clone)]
pub(crate) struct LinkState {
    pub range: OptionRange,
    /// Whether the link holds so few transports that their packing matters.
    pub packs: bool,
    /// Whether its menu has only the extremes of a long range.
    pub abridged: bool,
}

/// What is known of a channel within a scope.
#[derive(Clone, Copy, Default)]
pub(crate) struct ChannelState {
    /// The load of settled transports.
    pub reserved: f64,
    /// The most load that the others can bring.
    pub potential: f64,
}

impl ChannelState {
    pub fn room(&self, step: LinkOption) -> f64 {
        (step.capacity - self.reserved).min(self.potential)
    }
}

/// A channel at some multipliers.
#[derive(Clone, Copy)]
pub(super) struct Bids<'a> {
    pub state: ChannelState,
    pub load_price: f64,
    /// What each transport pays for a place on the channel, and its size.
    pub shares: &'a [f64],
    pub sizes: &'a [f64],
}

/// A link with `N` channels at some multipliers.
pub(super) struct Offer<'a, const N: usize> {
    pub state: &'a LinkState,
    /// The open options to choose from.
    pub menu: &'a [(usize, LinkOption)],
    pub channels: [Bids<'a>; N],
    pub rounding_error: f64,
}

#[derive(Default)]
pub(super) struct Chooser {
    knapsacks: [Knapsack; 2],
    /// A lower bound on the value of each item of the menu that needs a knapsack.
    candidates: Vec<(f64, usize)>,
    seated: [Vec<u32>; 2],
}

impl Bids<'_> {
    /// The sum of the shares, and the size of those who pay one.
    fn demand(&self) -> (f64, f64) {
        // Four sums apart, since one would have to wait for each addition in turn.
        let (mut shares, mut sizes) = ([0.0; 4], [0.0; 4]);
        let mut add = |lane: usize, share: f64, size: f64| {
            shares[lane] += share;
            sizes[lane] += if share > 0.0 { size } else { 0.0 };
        };
        let ((share_quads, share_rest), (size_quads, size_rest)) =
            (self.shares.as_chunks::<4>(), self.sizes.as_chunks::<4>());
        for (shares, sizes) in share_quads.iter().zip(size_quads) {
            (0..4).for_each(|lane| add(lane, shares[lane], sizes[lane]));
        }
        share_rest.iter().zip(size_rest).for_each(|(&share, &size)| add(0, share, size));
        (shares.iter().sum(), sizes.iter().sum())
    }
}

impl<const N: usize> Offer<'_, N> {
    /// An item's cost less what its room is worth, and less the most that its value can be off.
    fn base(&self, item: usize, all_shares: f64) -> f64 {
        let step = self.menu[item].1;
        let worth: f64 = self.channels.iter().map(|bids| bids.load_price * bids.state.room(step)).sum();
        step.cost - worth - self.rounding_error * (step.cost + worth + all_shares)
    }

    /// The room of an item on a channel, if those who pay do not all fit into it.
    fn crowded_room(&self, item: usize, side: usize, demand: f64) -> Option<f64> {
        let room = self.channels[side].state.room(self.menu[item].1);
        (self.state.packs && demand > room).then_some(room)
    }

    /// The shares that an item earns, with `pack(side, room)` for each channel that is crowded.
    fn income(&self, item: usize, demands: &[(f64, f64); N], mut pack: impl FnMut(usize, f64) -> f64) -> f64 {
        let earned = |side: usize| {
            self.crowded_room(item, side, demands[side].1).map_or(demands[side].0, |room| pack(side, room))
        };
        (0..N).map(earned).sum()
    }
}

impl Chooser {
    /// Returns the best item of the menu, or `None` to leave the link closed, and a lower bound on its value.
    ///
    /// `gradient` comes in as 1 for each transport routed over a channel, and leaves with 1 taken off for each
    /// that gets a place.
    pub fn choose<const N: usize>(
        &mut self,
        offer: &Offer<N>,
        loads: [f64; N],
        mut gradient: &mut [f64],
    ) -> (Option<usize>, f64) {
        let demands = offer.channels.map(|bids| bids.demand());
        let all_shares: f64 = demands.iter().map(|demand| demand.0).sum();
        let is_crowded = |item: usize, side: usize| offer.crowded_room(item, side, demands[side].1).is_some();
        let mut best = (None, if offer.state.range.lowest == 0 { 0.0 } else { f64::INFINITY });
        self.candidates.clear();
        for item in 0..offer.menu.len() {
            let base = offer.base(item, all_shares);
            if base - all_shares >= best.1 {
                continue;
            }
            if (0..N).any(|side| is_crowded(item, side)) {
                if self.candidates.is_empty() {
                    self.stock(offer);
                }
                let income =
                    offer.income(item, &demands, |side, room| self.knapsacks[side].split_bound(room));
                self.candidates.push((base - income, item));
            } else {
                best = (Some(item), base - all_shares);
            }
        }
        self.candidates.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        for &(bound, item) in &self.candidates {
            if bound >= best.1 {
                break;
            }
            let value = offer.base(item, all_shares)
                - offer.income(item, &demands, |side, room| self.knapsacks[side].solve(room));
            if value < best.1 {
                best = (Some(item), value);
                for (seated, knapsack) in self.seated.iter_mut().zip(&self.knapsacks).take(N) {
                    seated.clear();
                    seated.extend(knapsack.packed().map(|slot| slot as u32));
                }
            }
        }
        if let Some(item) = best.0 {
            for (side, bids) in offer.channels.iter().enumerate() {
                let (own, room, packed);
                (own, gradient) = gradient.split_at_mut(bids.shares.len());
                (room, packed) = (bids.state.room(offer.menu[item].1), is_crowded(item, side));
                if packed || (offer.state.packs && (bids.load_price > 0.0 || loads[side] > room)) {
                    seat_within(bids, room, packed, &mut self.seated[side], own);
                } else {
                    own.iter_mut().for_each(|slope| *slope -= 1.0);
                }
            }
        }
        best
    }

    /// A lower bound on the value of each item of the menu.
    pub fn item_values<const N: usize>(&mut self, offer: &Offer<N>, values: &mut Vec<f64>) {
        let demands = offer.channels.map(|bids| bids.demand());
        if !offer.menu.is_empty() && (0..N).any(|side| offer.crowded_room(0, side, demands[side].1).is_some())
        {
            self.stock(offer);
        }
        values.clear();
        values.extend((0..offer.menu.len()).map(|item| {
            offer.base(item, demands.iter().map(|demand| demand.0).sum())
                - offer.income(item, &demands, |side, room| self.knapsacks[side].solve(room))
        }));
    }

    /// What one more unit of room in an item is worth: the load prices, and what the shares add to them.
    pub fn room_price<const N: usize>(&mut self, offer: &Offer<N>, item: usize) -> f64 {
        self.stock(offer);
        let price = |(bids, knapsack): (&Bids, &Knapsack)| {
            let room = bids.state.room(offer.menu[item].1);
            bids.load_price + if offer.state.packs { knapsack.marginal_ratio(room) } else { 0.0 }
        };
        offer.channels.iter().zip(&self.knapsacks).map(price).sum()
    }

    pub fn take_ticks(&mut self) -> u64 {
        self.knapsacks.iter_mut().map(|knapsack| std::mem::take(&mut knapsack.ticks)).sum()
    }

    fn stock<const N: usize>(&mut self, offer: &Offer<N>) {
        for (knapsack, bids) in self.knapsacks.iter_mut().zip(&offer.channels) {
            knapsack.stock(bids.shares, bids.sizes);
        }
    }
}

/// Seats those who pay, then those who are routed here for nothing as long as they fit.
fn seat_within(bids: &Bids, mut room: f64, packed: bool, seated: &mut Vec<u32>, gradient: &mut [f64]) {
    if !packed {
        seated.clear();
        seated.extend((0..bids.shares.len() as u32).filter(|&slot| bids.shares[slot as usize] > 0.0));
    }
    for &slot in seated.iter() {
        gradient[slot as usize] -= 1.0;
        room -= bids.sizes[slot as usize];
    }
    for ((slope, &share), &size) in gradient.iter_mut().zip(bids.shares).zip(bids.sizes) {
        if *slope > 0.0 && share == 0.0 && size <= room {
            (*slope, room) = (0.0, room - size);
        }
    }
}
