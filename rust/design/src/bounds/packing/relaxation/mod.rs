//! The relaxed problem (4) on a scope, laid out flat for fast evaluation.
//!
//! A point is one vector of multipliers: an unused entry, the delay price, a load price for each channel, and
//! then the slots. A slot holds one transport's share of one channel; those of a link lie together.

mod averages;
mod layout;
mod reduced_costs;

use std::ops::Range;

use linkwright_paths::{Corridor, Effort, Routes};
use rayon::prelude::*;

use super::link_choice::{Bids, ChannelState, Chooser, LinkState, Offer};
use super::{Choice, Scope};
use crate::model::workspace::Workspace;
use crate::{LinkOption, Problem, Routing, Shared};

/// The slot of every arc whose link is open and has room for all. Its share stays zero.
const FREE_SLOT: usize = 0;
const DELAY_ROW: usize = 1;
const FIRST_LOAD_ROW: usize = 2;
/// A link's overload steers its price only up to this many times its room. Prices fall slowly, so one that
/// overshoots at the start would stay too high for long.
const MAX_OVERLOAD: f64 = 2.0;

/// A transport that still has a choice.
pub(crate) struct Lane {
    pub transport: usize,
    pub corridor: Shared<Corridor>,
    /// At the last point: the cheapest routes, and a bound on their weight.
    pub routes: Routes,
    pub value: f64,
    pub valid: bool,
    arcs: Range<usize>,
    pairs: Range<usize>,
}

pub(crate) struct Relaxation {
    pub lanes: Vec<Lane>,
    pub links: Vec<LinkState>,
    pub channels: Vec<ChannelState>,
    /// How far each multiplier moves for a unit of slope.
    pub metric: Vec<f64>,
    /// At the last point: all but the lanes' values, and the cost of the routes if they are a design.
    pub link_value: f64,
    pub design_cost: f64,
    pub ticks: u64,
    problem: Shared<Problem>,
    /// The links whose multipliers can move.
    live_links: Vec<u32>,
    /// The open options that each live link chooses from, as (option, step).
    menus: Vec<(usize, LinkOption)>,
    menu_start: Vec<usize>,
    /// For each link with an abridged menu, what a unit of capacity costs in bulk.
    bulk_prices: Vec<(usize, f64)>,
    slot_start: Vec<usize>,
    slot_size: Vec<f64>,
    /// The slot of each lane's arcs, and each lane's (channel, slot) pairs.
    arc_slots: Vec<u32>,
    pairs: Vec<(u32, u32)>,
    settled_cost: f64,
    settled_delay: f64,
    rates: Vec<f64>,
    /// At the last point: the lanes' load on each channel, if any uses it, and each link's item of `menus`.
    loads: Vec<Option<f64>>,
    chosen: Vec<Option<usize>>,
    chooser: Chooser,
    /// Weighted sums over past points, for each arc and each item of `menus`.
    flows: Vec<f64>,
    picks: Vec<f64>,
    total_weight: f64,
}

impl Relaxation {
    pub fn arc_count(&self) -> usize {
        self.arc_slots.len()
    }

    /// Keeps load prices within what capacity costs in bulk. A hair above, the link would buy all that it can.
    pub fn restrain(&self, point: &mut [f64]) {
        for &(link, most) in &self.bulk_prices {
            let prices = &mut point[FIRST_LOAD_ROW..][self.problem.channels_of(link)];
            let excess = prices.iter().sum::<f64>() / (most * (1.0 - 1e-9));
            prices.iter_mut().filter(|_| excess > 1.0).for_each(|price| *price /= excess);
        }
    }

    /// The bound at a point, and a subgradient. The lanes are split between the workspaces.
    pub fn evaluate(&mut self, point: &[f64], gradient: &mut [f64], workspaces: &mut [Workspace]) -> f64 {
        for link in self.live_links.iter().map(|&link| link as usize) {
            let (channels, unit_cost) =
                (self.problem.channels_of(link), self.problem.network.links[link].unit_cost);
            self.rates[2 * link] = unit_cost + point[FIRST_LOAD_ROW + channels.start];
            self.rates[2 * link + 1] = unit_cost + point[FIRST_LOAD_ROW + channels.end - 1];
        }
        let mut lanes = std::mem::take(&mut self.lanes);
        let price = |(lanes, workspace): (&mut [Lane], &mut Workspace)| {
            for lane in lanes {
                self.weigh(lane, point, &mut workspace.weights);
                let found = workspace.router.route(lane.corridor.task(), &workspace.weights, Effort::ROUTINE);
                (lane.value, lane.valid) = (found.bound, found.has_routes());
                lane.routes.copy_from(&workspace.router.routes);
            }
        };
        if let [workspace] = workspaces {
            price((&mut lanes, workspace));
        } else {
            let piece = lanes.len().div_ceil(workspaces.len()).max(1);
            lanes.par_chunks_mut(piece).zip(workspaces.par_iter_mut()).for_each(price);
        }
        self.lanes = lanes;
        self.ticks += (self.arc_slots.len() + 3 * point.len()) as u64;
        let (delay, rounding) = (self.add_up_routes(gradient), self.problem.rounding_error);
        self.choose_links(point, gradient);
        if self.problem.max_total_delay < f64::INFINITY {
            gradient[DELAY_ROW] = delay - self.problem.max_total_delay;
            let limit = self.problem.max_total_delay * (1.0 + rounding);
            self.link_value += point[DELAY_ROW] * (self.settled_delay * (1.0 - rounding) - limit);
        }
        self.link_value + self.lanes.iter().map(|lane| lane.value).sum::<f64>() * (1.0 - rounding)
    }

    /// (7) on a lane's arcs, with the load prices of the point last evaluated.
    pub fn weigh(&self, lane: &Lane, point: &[f64], weights: &mut Vec<f64>) {
        let (problem, size, delay_price) =
            (&*self.problem, self.problem.size(lane.transport), point[DELAY_ROW]);
        let arcs = lane.corridor.arcs().iter().zip(&self.arc_slots[lane.arcs.clone()]);
        weights.clear();
        weights.extend(arcs.map(|(arc, &slot)| {
            problem.priced_hop(arc, size, &self.rates, delay_price) + point[slot as usize]
        }));
    }

    /// Marks the slots that routes use, sums their loads and hop costs, and returns the total delay.
    fn add_up_routes(&mut self, gradient: &mut [f64]) -> f64 {
        gradient.fill(0.0);
        self.loads.fill(None);
        let (mut cost, mut delay) = (self.settled_cost, self.settled_delay);
        for lane in &self.lanes {
            let size = self.problem.size(lane.transport);
            for &index in &lane.routes.arcs {
                let arc = &lane.corridor.arcs()[index as usize];
                gradient[self.arc_slots[lane.arcs.start + index as usize] as usize] = 1.0;
                let load = &mut self.loads[self.problem.channel_of(arc.id)];
                *load = Some(load.unwrap_or(0.0) + size);
                (cost, delay) = (cost + self.problem.hop_cost(arc.id, size), delay + arc.delay);
            }
            self.ticks += 4 * lane.routes.arcs.len() as u64;
        }
        gradient[FREE_SLOT] = 0.0;
        let valid = delay <= self.problem.max_total_delay && self.lanes.iter().all(|lane| lane.valid);
        self.design_cost = if valid { cost } else { f64::INFINITY };
        delay
    }

    fn choose_links(&mut self, point: &[f64], gradient: &mut [f64]) {
        let mut chooser = std::mem::take(&mut self.chooser);
        let (mut value, mut magnitude) = (self.settled_cost, self.settled_cost);
        for place in 0..self.live_links.len() {
            let link = self.live_links[place] as usize;
            let term = if self.problem.channels_of(link).len() == 1 {
                self.choose_link::<1>(link, &mut chooser, point, gradient)
            } else {
                self.choose_link::<2>(link, &mut chooser, point, gradient)
            };
            (value, magnitude) = (value + term, magnitude + term.abs());
            if self.design_cost < f64::INFINITY {
                self.design_cost += self.true_cost(link);
            }
        }
        self.link_value = value - self.problem.rounding_error * magnitude;
        self.ticks += 12 * self.live_links.len() as u64 + chooser.take_ticks();
        self.chooser = chooser;
    }

    #[inline]
    fn choose_link<const N: usize>(
        &mut self,
        link: usize,
        chooser: &mut Chooser,
        point: &[f64],
        gradient: &mut [f64],
    ) -> f64 {
        let (offer, first) = (self.offer::<N>(link, point), self.problem.channels_of(link).start);
        let loads: [f64; N] = std::array::from_fn(|side| self.loads[first + side].unwrap_or(0.0));
        let slots = self.slot_start[first]..self.slot_start[first + N];
        let (item, term) = chooser.choose(&offer, loads, &mut gradient[slots]);
        for (side, bids) in offer.channels.iter().enumerate() {
            let room = offer.menu.get(item.unwrap_or(0)).map_or(0.0, |&(_, step)| bids.state.room(step));
            gradient[FIRST_LOAD_ROW + first + side] = (loads[side] - if item.is_none() { 0.0 } else { room })
                .min(MAX_OVERLOAD * room.max(self.problem.typical_size));
        }
        self.chosen[link] = item.map(|item| self.menu_start[link] + item);
        term
    }

    /// What a link would cost with the routes at the last point.
    fn true_cost(&self, link: usize) -> f64 {
        let (channels, ladder) = (self.problem.channels_of(link), self.problem.options(link));
        if self.links[link].range.lowest == 0 && self.loads[channels.clone()].iter().all(Option::is_none) {
            return 0.0;
        }
        let load = channels
            .map(|channel| self.loads[channel].unwrap_or(0.0) + self.channels[channel].reserved)
            .fold(0.0, f64::max);
        let step = ladder.get(ladder.option_for(load));
        if load <= step.capacity { step.cost } else { f64::INFINITY }
    }

    fn items(&self, link: usize) -> Range<usize> {
        self.menu_start[link]..self.menu_start[link + 1]
    }

    /// `N` is the link's number of channels.
    #[inline]
    fn offer<'a, const N: usize>(&'a self, link: usize, point: &'a [f64]) -> Offer<'a, N> {
        let bids = |side: usize| {
            let channel = self.problem.channels_of(link).start + side;
            let slots = self.slot_start[channel]..self.slot_start[channel + 1];
            Bids {
                state: self.channels[channel],
                load_price: point[FIRST_LOAD_ROW + channel],
                shares: &point[slots.clone()],
                sizes: &self.slot_size[slots],
            }
        };
        Offer {
            state: &self.links[link],
            menu: &self.menus[self.items(link)],
            channels: std::array::from_fn(bids),
            rounding_error: self.problem.rounding_error,
        }
    }

    /// The routes at the last point.
    pub fn routing(&self, scope: &Scope) -> Routing {
        let mut routing = Routing::empty(&self.problem);
        for (routes, choice) in routing.0.iter_mut().zip(&scope.choices) {
            if let Choice::Settled(settled) = choice {
                routes.copy_from(settled);
            }
        }
        for lane in self.lanes.iter().filter(|lane| lane.valid) {
            routing.0[lane.transport].copy_from(&lane.routes);
            routing.0[lane.transport].rename(lane.corridor.task().graph);
        }
        routing
    }
}
