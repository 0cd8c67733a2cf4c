//! The subproblem of one link: (8), extended to pick a step and the transports that fit into it.

use super::OptionRange;
use super::knapsack::Knapsack;
use crate::Step;

/// What is known of a link within a scope.
#[derive(Clone)]
pub(crate) struct LinkState {
    pub range: OptionRange,
    /// The load of settled transports.
    pub reserved: f64,
    /// The most load that the others can bring.
    pub potential: f64,
    /// Whether the link holds so few transports that their packing matters.
    pub packs: bool,
}

impl LinkState {
    pub fn room(&self, step: Step) -> f64 {
        (step.capacity - self.reserved).min(self.potential)
    }
}

/// A link at some multipliers.
pub(super) struct Offer<'a> {
    pub state: &'a LinkState,
    pub options: &'a [Step],
    pub load_price: f64,
    /// What each transport pays for a place on the link, and its size.
    pub shares: &'a [f64],
    pub sizes: &'a [f64],
}

#[derive(Default)]
pub(super) struct Chooser {
    pub knapsack: Knapsack,
    /// A lower bound on the value of each option that needs the knapsack.
    candidates: Vec<(f64, usize)>,
    seated: Vec<u32>,
}

impl Offer<'_> {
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

    fn open_options(&self) -> impl Iterator<Item = usize> + use<> {
        self.state.range.lowest.max(1) as usize..self.state.range.highest as usize + 1
    }

    /// An option's room, and its cost less what that room is worth.
    fn terms(&self, option: usize) -> (f64, f64) {
        let room = self.state.room(self.options[option]);
        (room, self.options[option].cost - self.load_price * room)
    }
}

impl Chooser {
    /// Returns the best option and a lower bound on its value.
    ///
    /// `gradient` comes in as 1 for each transport routed over the link, and leaves with 1 taken off for each
    /// that gets a place.
    pub fn choose(&mut self, offer: &Offer, load: f64, gradient: &mut [f64]) -> (usize, f64) {
        let (income, demand) = offer.demand();
        let mut best = (0, if offer.state.range.lowest == 0 { 0.0 } else { f64::INFINITY });
        self.candidates.clear();
        for option in offer.open_options() {
            let (room, base) = offer.terms(option);
            if base - income >= best.1 {
                continue;
            }
            if demand <= room || !offer.state.packs {
                best = (option, base - income);
            } else {
                if self.candidates.is_empty() {
                    self.knapsack.stock(offer.shares, offer.sizes);
                }
                self.candidates.push((base - self.knapsack.split_bound(room), option));
            }
        }
        self.candidates.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        let mut packed = false;
        for &(bound, option) in &self.candidates {
            if bound >= best.1 {
                break;
            }
            let (room, base) = offer.terms(option);
            let value = base - self.knapsack.solve(room);
            if value < best.1 {
                (best, packed) = ((option, value), true);
                self.seated.clear();
                self.seated.extend(self.knapsack.packed().map(|slot| slot as u32));
            }
        }
        if best.0 > 0 {
            let room = offer.terms(best.0).0;
            if packed || (offer.state.packs && (offer.load_price > 0.0 || load > room)) {
                self.seat_within(offer, room, packed, gradient);
            } else {
                gradient.iter_mut().for_each(|slope| *slope -= 1.0);
            }
        }
        best
    }

    /// A lower bound on the value of each option in the link's range, in order.
    pub fn option_values(&mut self, offer: &Offer, values: &mut Vec<f64>) {
        let (income, demand) = offer.demand();
        let crowded = |room: f64| demand > room && offer.state.packs;
        if offer.open_options().next().is_some_and(|option| crowded(offer.terms(option).0)) {
            self.knapsack.stock(offer.shares, offer.sizes);
        }
        values.clear();
        values.extend((offer.state.range.lowest == 0).then_some(0.0));
        for (room, base) in offer.open_options().map(|option| offer.terms(option)) {
            values.push(base - if crowded(room) { self.knapsack.solve(room) } else { income });
        }
    }

    /// What one more unit of room in an option is worth: the load price, and what the shares add to it.
    pub fn room_price(&mut self, offer: &Offer, option: usize) -> f64 {
        self.knapsack.stock(offer.shares, offer.sizes);
        offer.load_price
            + if offer.state.packs { self.knapsack.marginal_ratio(offer.terms(option).0) } else { 0.0 }
    }

    /// Seats those who pay, then those who are routed here for nothing as long as they fit.
    fn seat_within(&mut self, offer: &Offer, mut room: f64, packed: bool, gradient: &mut [f64]) {
        if !packed {
            self.seated.clear();
            self.seated
                .extend((0..offer.shares.len() as u32).filter(|&slot| offer.shares[slot as usize] > 0.0));
        }
        for &slot in &self.seated {
            gradient[slot as usize] -= 1.0;
            room -= offer.sizes[slot as usize];
        }
        for ((slope, &share), &size) in gradient.iter_mut().zip(offer.shares).zip(offer.sizes) {
            if *slope > 0.0 && share == 0.0 && size <= room {
                (*slope, room) = (0.0, room - size);
            }
        }
    }
}
