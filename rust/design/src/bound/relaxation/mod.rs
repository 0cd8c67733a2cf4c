//! The relaxed problem (4) on a scope, laid out flat for fast evaluation.
//!
//! A point is one vector of multipliers: an unused entry, the delay price, a load price for each link, and
//! then the slots. A slot holds one transport's share of one link; those of a link lie together.

mod averages;
mod layout;
mod reduced_costs;

use std::ops::Range;

use linkwright_paths::{Corridor, Effort, Routes};
use rayon::prelude::*;

use super::link_choice::{Chooser, LinkState, Offer};
use super::{Choice, ROUNDING, Scope};
use crate::workspace::Workspace;
use crate::{Problem, Routing, Shared};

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
    /// How far each multiplier moves for a unit of slope.
    pub metric: Vec<f64>,
    /// At the last point: all but the lanes' values, and the cost of the routes if they are a design.
    pub link_value: f64,
    pub design_cost: f64,
    pub ticks: u64,
    problem: Shared<Problem>,
    /// The links whose multipliers can move.
    live_links: Vec<u32>,
    slot_start: Vec<usize>,
    slot_size: Vec<f64>,
    /// The slot of each lane's arcs, and each lane's (link, slot) pairs.
    arc_slots: Vec<u32>,
    pairs: Vec<(u32, u32)>,
    settled_cost: f64,
    settled_delay: f64,
    rates: Vec<f64>,
    /// At the last point, for each link: the load of the lanes, if any uses it, and the option chosen.
    loads: Vec<Option<f64>>,
    chosen: Vec<u32>,
    chooser: Chooser,
    /// Weighted sums over past points, for each arc and each option.
    flows: Vec<f64>,
    picks: Vec<f64>,
    pick_start: Vec<usize>,
    total_weight: f64,
}

impl Relaxation {
    pub fn arc_count(&self) -> usize {
        self.arc_slots.len()
    }

    /// The bound at a point, and a subgradient. The lanes are split between the workspaces.
    pub fn evaluate(&mut self, point: &[f64], gradient: &mut [f64], workspaces: &mut [Workspace]) -> f64 {
        for link in self.live_links.iter().map(|&link| link as usize) {
            self.rates[link] = self.problem.network.links[link].unit_cost + point[FIRST_LOAD_ROW + link];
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
        let delay = self.add_up_routes(gradient);
        self.choose_links(point, gradient);
        if self.problem.max_total_delay < f64::INFINITY {
            gradient[DELAY_ROW] = delay - self.problem.max_total_delay;
            let limit = self.problem.max_total_delay * (1.0 + ROUNDING);
            self.link_value += point[DELAY_ROW] * (self.settled_delay - limit);
        }
        self.link_value + self.lanes.iter().map(|lane| lane.value).sum::<f64>() * (1.0 - ROUNDING)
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
                let load = &mut self.loads[arc.link as usize];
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
        for link in self.live_links.iter().map(|&link| link as usize) {
            let (offer, load) = (self.offer(link, point), self.loads[link].unwrap_or(0.0));
            let (option, term) = chooser.choose(&offer, load, &mut gradient[self.slots(link)]);
            let (state, options) = (offer.state, offer.options);
            (value, magnitude) = (value + term, magnitude + term.abs() + options[option].cost);
            let room = state.room(options[option.max(1)]);
            gradient[FIRST_LOAD_ROW + link] = (load - if option == 0 { 0.0 } else { room })
                .min(MAX_OVERLOAD * room.max(self.problem.typical_size));
            if self.design_cost < f64::INFINITY && (self.loads[link].is_some() || state.range.lowest > 0) {
                let step = options[self.problem.option_for(link, load + state.reserved)];
                self.design_cost +=
                    if load + state.reserved <= step.capacity { step.cost } else { f64::INFINITY };
            }
            self.chosen[link] = option as u32;
        }
        self.link_value = value - ROUNDING * magnitude;
        self.ticks += 12 * self.live_links.len() as u64 + std::mem::take(&mut chooser.knapsack.ticks);
        self.chooser = chooser;
    }

    fn slots(&self, link: usize) -> Range<usize> {
        self.slot_start[link]..self.slot_start[link + 1]
    }

    fn offer<'a>(&'a self, link: usize, point: &'a [f64]) -> Offer<'a> {
        Offer {
            state: &self.links[link],
            options: self.problem.options(link),
            load_price: point[FIRST_LOAD_ROW + link],
            shares: &point[self.slots(link)],
            sizes: &self.slot_size[self.slots(link)],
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
