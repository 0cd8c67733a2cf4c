//! The subproblem of one link: (8), extended to pick an option and the transports that fit into it.

use super::OptionRange;
use super::knapsack::Knapsack;
use crate::LinkOption;

/// What is known of a link within some domains.
#[derive(Clone)]
pub(crate) struct LinkState {
    pub range: OptionRange,
    /// Whether the link holds so few transports that their packing matters.
    pub packs: bool,
    /// Whether only the extremes of a long range of options are listed.
    pub abridged: bool,
    /// Whether it is private and in doubt. Its one linking multiplier then stays at its cost.
    pub is_private: bool,
}

/// What is known of a channel within some domains.
#[derive(Clone, Copy, Default)]
pub(crate) struct ChannelState {
    /// The load of settled transports.
    pub reserved: f64,
    /// The most load that the others can bring.
    pub potential: f64,
}

impl ChannelState {
    pub fn room(&self, option: LinkOption) -> f64 {
        (option.capacity - self.reserved).min(self.potential)
    }
}

/// A channel at some multipliers.
#[derive(Clone, Copy)]
pub(crate) struct ChannelTerms<'a> {
    pub state: ChannelState,
    pub capacity_multiplier: f64,
    /// Each transport's linking multiplier, which is its profit in the knapsack, and its size.
    pub linking: &'a [f64],
    pub sizes: &'a [f64],
}

/// A link with `N` channels at some multipliers.
pub(crate) struct LinkSubproblem<'a, const N: usize> {
    pub state: &'a LinkState,
    /// The open options to choose from.
    pub listed: &'a [(usize, LinkOption)],
    pub channels: [ChannelTerms<'a>; N],
    pub rounding_error: f64,
}

#[derive(Default)]
pub(crate) struct LinkSolver {
    knapsacks: [Knapsack; 2],
    /// A lower bound on the value of each listed option that needs a knapsack.
    candidates: Vec<(f64, usize)>,
    packed: [Vec<u32>; 2],
}

impl ChannelTerms<'_> {
    /// The sum of the profits, and the size of those who have one.
    fn demand(&self) -> (f64, f64) {
        // Four sums apart, since one would have to wait for each addition in turn.
        let (mut linking, mut sizes) = ([0.0; 4], [0.0; 4]);
        let mut add = |lane: usize, multiplier: f64, size: f64| {
            linking[lane] += multiplier;
            sizes[lane] += if multiplier > 0.0 { size } else { 0.0 };
        };
        let ((linking_quads, linking_rest), (size_quads, size_rest)) =
            (self.linking.as_chunks::<4>(), self.sizes.as_chunks::<4>());
        for (linking, sizes) in linking_quads.iter().zip(size_quads) {
            (0..4).for_each(|lane| add(lane, linking[lane], sizes[lane]));
        }
        linking_rest.iter().zip(size_rest).for_each(|(&multiplier, &size)| add(0, multiplier, size));
        (linking.iter().sum(), sizes.iter().sum())
    }
}

impl<const N: usize> LinkSubproblem<'_, N> {
    /// An option's cost less what its room is worth, and less the most that its value can be off.
    fn base(&self, place: usize, all_profits: f64) -> f64 {
        let option = self.listed[place].1;
        let worth: f64 =
            self.channels.iter().map(|terms| terms.capacity_multiplier * terms.state.room(option)).sum();
        option.cost - worth - self.rounding_error * (option.cost + worth + all_profits)
    }

    /// The room of an option on a channel, if those with a profit do not all fit into it.
    fn crowded_room(&self, place: usize, side: usize, demand: f64) -> Option<f64> {
        let room = self.channels[side].state.room(self.listed[place].1);
        (self.state.packs && demand > room).then_some(room)
    }

    /// The profit of an option, with `pack(side, room)` for each channel that is crowded.
    fn profit(
        &self,
        place: usize,
        demands: &[(f64, f64); N],
        mut pack: impl FnMut(usize, f64) -> f64,
    ) -> f64 {
        let profit_of = |side: usize| {
            self.crowded_room(place, side, demands[side].1).map_or(demands[side].0, |room| pack(side, room))
        };
        (0..N).map(profit_of).sum()
    }
}

impl LinkSolver {
    /// Returns the place of the best listed option, or `None` to leave the link closed, and a lower bound on its value.
    ///
    /// `subgradient` comes in as 1 for each transport routed over a channel, and leaves with 1 taken off for each
    /// that is packed.
    pub fn choose<const N: usize>(
        &mut self,
        link: &LinkSubproblem<N>,
        loads: [f64; N],
        mut subgradient: &mut [f64],
    ) -> (Option<usize>, f64) {
        let demands = link.channels.map(|terms| terms.demand());
        let all_profits: f64 = demands.iter().map(|demand| demand.0).sum();
        let is_crowded =
            |place: usize, side: usize| link.crowded_room(place, side, demands[side].1).is_some();
        let mut best = (None, if link.state.range.lowest == 0 { 0.0 } else { f64::INFINITY });
        self.candidates.clear();
        for place in 0..link.listed.len() {
            let base = link.base(place, all_profits);
            if base - all_profits >= best.1 {
                continue;
            }
            if (0..N).any(|side| is_crowded(place, side)) {
                if self.candidates.is_empty() {
                    self.stock(link);
                }
                let profit =
                    link.profit(place, &demands, |side, room| self.knapsacks[side].split_bound(room));
                self.candidates.push((base - profit, place));
            } else {
                best = (Some(place), base - all_profits);
            }
        }
        self.candidates.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        for &(bound, place) in &self.candidates {
            if bound >= best.1 {
                break;
            }
            let value = link.base(place, all_profits)
                - link.profit(place, &demands, |side, room| self.knapsacks[side].solve(room));
            if value < best.1 {
                best = (Some(place), value);
                for (packed, knapsack) in self.packed.iter_mut().zip(&self.knapsacks).take(N) {
                    packed.clear();
                    packed.extend(knapsack.packed().map(|slot| slot as u32));
                }
            }
        }
        if let Some(place) = best.0 {
            for (side, terms) in link.channels.iter().enumerate() {
                let (entries, room, is_solved);
                (entries, subgradient) = subgradient.split_at_mut(terms.linking.len());
                (room, is_solved) = (terms.state.room(link.listed[place].1), is_crowded(place, side));
                if is_solved || (link.state.packs && (terms.capacity_multiplier > 0.0 || loads[side] > room))
                {
                    pack_within(terms, room, is_solved, &mut self.packed[side], entries);
                } else {
                    entries.iter_mut().for_each(|entry| *entry -= 1.0);
                }
            }
        }
        best
    }

    /// A lower bound on the value of each listed option.
    pub fn option_values<const N: usize>(&mut self, link: &LinkSubproblem<N>, values: &mut Vec<f64>) {
        let demands = link.channels.map(|terms| terms.demand());
        if !link.listed.is_empty() && (0..N).any(|side| link.crowded_room(0, side, demands[side].1).is_some())
        {
            self.stock(link);
        }
        values.clear();
        values.extend((0..link.listed.len()).map(|place| {
            link.base(place, demands.iter().map(|demand| demand.0).sum())
                - link.profit(place, &demands, |side, room| self.knapsacks[side].solve(room))
        }));
    }

    /// The dual price of an option's capacity: its capacity multipliers, plus the knapsacks' dual prices.
    pub fn capacity_price<const N: usize>(&mut self, link: &LinkSubproblem<N>, place: usize) -> f64 {
        self.stock(link);
        let price = |(terms, knapsack): (&ChannelTerms, &Knapsack)| {
            let room = terms.state.room(link.listed[place].1);
            terms.capacity_multiplier + if link.state.packs { knapsack.marginal_ratio(room) } else { 0.0 }
        };
        link.channels.iter().zip(&self.knapsacks).map(price).sum()
    }

    fn stock<const N: usize>(&mut self, link: &LinkSubproblem<N>) {
        for (knapsack, terms) in self.knapsacks.iter_mut().zip(&link.channels) {
            knapsack.stock(terms.linking, terms.sizes);
        }
    }
}

/// Packs those with a profit, then the others who are routed here as long as they fit.
fn pack_within(
    terms: &ChannelTerms,
    mut room: f64,
    is_solved: bool,
    packed: &mut Vec<u32>,
    subgradient: &mut [f64],
) {
    if !is_solved {
        packed.clear();
        packed.extend((0..terms.linking.len() as u32).filter(|&slot| terms.linking[slot as usize] > 0.0));
    }
    for &slot in packed.iter() {
        subgradient[slot as usize] -= 1.0;
        room -= terms.sizes[slot as usize];
    }
    for ((entry, &multiplier), &size) in subgradient.iter_mut().zip(terms.linking).zip(terms.sizes) {
        if *entry > 0.0 && multiplier == 0.0 && size <= room {
            (*entry, room) = (0.0, room - size);
        }
    }
}
