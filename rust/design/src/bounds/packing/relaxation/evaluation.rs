//! The relaxed problem (4) on some domains, laid out flat for fast evaluation.
//!
//! A point is one vector of multipliers: an unused entry, that of the total delay, that of each channel's capacity, and
//! then the slots. A slot holds the linking multiplier of a transport and a channel; those of a link lie together.

use std::ops::Range;

use linkwright_paths::{Corridor, Effort, Routes};
use rayon::prelude::*;

use crate::bounds::packing::Domains;
use crate::bounds::packing::link_choice::{
    ChannelState, ChannelTerms, LinkSolver, LinkState, LinkSubproblem,
};
use crate::bounds::packing::settings::SETTINGS;
use crate::model::workspace::Workspace;
use crate::{LinkOption, Problem, Routing, Shared};

/// The slot of every arc whose link is open and has room for all. Its multiplier stays zero.
pub(super) const FREE_SLOT: usize = 0;
pub(super) const DELAY_ROW: usize = 1;
pub(super) const FIRST_CAPACITY_ROW: usize = 2;

/// A transport that still has a choice.
pub(crate) struct PathSubproblem {
    pub transport: usize,
    pub corridor: Shared<Corridor>,
    /// At the last point: the cheapest routes, and a bound on their weight.
    pub routes: Routes,
    pub value: f64,
    pub valid: bool,
    pub(super) arcs: Range<usize>,
    pub(super) pairs: Range<usize>,
}

pub(crate) struct Relaxation {
    pub paths: Vec<PathSubproblem>,
    pub links: Vec<LinkState>,
    pub channels: Vec<ChannelState>,
    /// How far each multiplier moves for a subgradient of 1.
    pub step_scales: Vec<f64>,
    /// At the last point: all but the paths' values, and the cost of the routes if they are a design.
    pub link_value: f64,
    pub design_cost: f64,
    pub problem: Shared<Problem>,
    /// The links whose multipliers can move.
    pub(super) live_links: Vec<u32>,
    /// The open options that each live link chooses from, each with its number.
    pub(super) listed: Vec<(usize, LinkOption)>,
    pub(super) listed_start: Vec<usize>,
    /// For each link with abridged options, what a unit of capacity costs in bulk.
    pub(super) bulk_prices: Vec<(usize, f64)>,
    pub(super) slot_start: Vec<usize>,
    pub(super) slot_size: Vec<f64>,
    /// The slot of each path's arcs, and each path's (channel, slot) pairs.
    pub(super) arc_slots: Vec<u32>,
    pub(super) pairs: Vec<(u32, u32)>,
    pub(super) settled_cost: f64,
    pub(super) settled_delay: f64,
    pub(super) rates: Vec<f64>,
    /// At the last point: the paths' load on each channel, if any uses it, and each link's place in `listed`.
    pub(super) loads: Vec<Option<f64>>,
    pub(super) chosen: Vec<Option<usize>>,
    pub(super) solver: LinkSolver,
    /// Weighted sums over past points, for each arc and each place in `listed`.
    pub(super) flows: Vec<f64>,
    pub(super) picks: Vec<f64>,
    pub(super) total_weight: f64,
}

impl Relaxation {
    pub fn arc_count(&self) -> usize {
        self.arc_slots.len()
    }

    /// Keeps capacity multipliers within what capacity costs in bulk. A hair above, the link would buy all that it can.
    pub fn restrain(&self, point: &mut [f64]) {
        for &(link, most) in &self.bulk_prices {
            let prices = &mut point[FIRST_CAPACITY_ROW..][self.problem.channels_of(link)];
            let excess = prices.iter().sum::<f64>() / (most * (1.0 - 1e-9));
            prices.iter_mut().filter(|_| excess > 1.0).for_each(|multiplier| *multiplier /= excess);
        }
    }

    /// The bound at a point, and a subgradient. The paths are split between the workspaces.
    pub fn evaluate(&mut self, point: &[f64], subgradient: &mut [f64], workspaces: &mut [Workspace]) -> f64 {
        for link in self.live_links.iter().map(|&link| link as usize) {
            let (channels, unit_cost) = (self.problem.channels_of(link), self.problem.unit_cost(link));
            self.rates[2 * link] = unit_cost + point[FIRST_CAPACITY_ROW + channels.start];
            self.rates[2 * link + 1] = unit_cost + point[FIRST_CAPACITY_ROW + channels.end - 1];
        }
        let mut paths = std::mem::take(&mut self.paths);
        let price = |(paths, workspace): (&mut [PathSubproblem], &mut Workspace)| {
            for path in paths {
                self.weigh(path, point, &mut workspace.weights);
                let found =
                    workspace.pathfinder.route(path.corridor.task(), &workspace.weights, Effort::ROUTINE);
                (path.value, path.valid) = (found.bound, found.has_routes());
                path.routes.copy_from(&workspace.pathfinder.routes);
            }
        };
        if let [workspace] = workspaces {
            price((&mut paths, workspace));
        } else {
            let piece = paths.len().div_ceil(workspaces.len()).max(1);
            paths.par_chunks_mut(piece).zip(workspaces.par_iter_mut()).for_each(price);
        }
        self.paths = paths;
        workspaces[0].ticks += SETTINGS.ticks_per_arc * self.arc_slots.len() as u64
            + SETTINGS.ticks_per_multiplier * point.len() as u64
            + SETTINGS.ticks_per_link * self.live_links.len() as u64;
        let (delay, rounding) = (self.add_up_routes(subgradient), self.problem.rounding_error);
        self.choose_links(point, subgradient);
        if self.problem.max_total_delay < f64::INFINITY {
            subgradient[DELAY_ROW] = delay - self.problem.max_total_delay;
            let limit = self.problem.max_total_delay * (1.0 + rounding);
            self.link_value += point[DELAY_ROW] * (self.settled_delay * (1.0 - rounding) - limit);
        }
        self.link_value + self.paths.iter().map(|path| path.value).sum::<f64>() * (1.0 - rounding)
    }

    /// (7) on a path's arcs, with the capacity multipliers of the point last evaluated.
    pub fn weigh(&self, path: &PathSubproblem, point: &[f64], weights: &mut Vec<f64>) {
        let (problem, size, delay_multiplier) =
            (&*self.problem, self.problem.size(path.transport), point[DELAY_ROW]);
        let arcs = path.corridor.arcs().iter().zip(&self.arc_slots[path.arcs.clone()]);
        weights.clear();
        weights.extend(arcs.map(|(arc, &slot)| {
            problem.priced_hop(arc, size, &self.rates, delay_multiplier) + point[slot as usize]
        }));
    }

    /// Marks the slots that routes use, sums their loads and hop costs, and returns the total delay.
    fn add_up_routes(&mut self, subgradient: &mut [f64]) -> f64 {
        subgradient.fill(0.0);
        self.loads.fill(None);
        let (mut cost, mut delay) = (self.settled_cost, self.settled_delay);
        for path in &self.paths {
            let size = self.problem.size(path.transport);
            for &index in &path.routes.arcs {
                let arc = &path.corridor.arcs()[index as usize];
                subgradient[self.arc_slots[path.arcs.start + index as usize] as usize] = 1.0;
                let load = &mut self.loads[self.problem.channel_of(arc.id)];
                *load = Some(load.unwrap_or(0.0) + size);
                (cost, delay) = (cost + self.problem.hop_cost(arc.id, size), delay + arc.delay);
            }
        }
        subgradient[FREE_SLOT] = 0.0;
        let valid = delay <= self.problem.max_total_delay && self.paths.iter().all(|path| path.valid);
        self.design_cost = if valid { cost } else { f64::INFINITY };
        delay
    }

    fn choose_links(&mut self, point: &[f64], subgradient: &mut [f64]) {
        let mut solver = std::mem::take(&mut self.solver);
        let (mut value, mut magnitude) = (self.settled_cost, self.settled_cost);
        for place in 0..self.live_links.len() {
            let link = self.live_links[place] as usize;
            let term = if self.links[link].is_private {
                let (channel, place) = (self.problem.channels_of(link).start, self.listed_start[link]);
                self.chosen[link] = self.loads[channel].map(|_| place);
                (self.listed[place].1.cost - point[self.slot_start[channel]]).min(0.0)
            } else if self.problem.channels_of(link).len() == 1 {
                self.choose_link::<1>(link, &mut solver, point, subgradient)
            } else {
                self.choose_link::<2>(link, &mut solver, point, subgradient)
            };
            (value, magnitude) = (value + term, magnitude + term.abs());
            if self.design_cost < f64::INFINITY {
                self.design_cost += self.true_cost(link);
            }
        }
        self.link_value = value - self.problem.rounding_error * magnitude;
        self.solver = solver;
    }

    #[inline]
    fn choose_link<const N: usize>(
        &mut self,
        link: usize,
        solver: &mut LinkSolver,
        point: &[f64],
        subgradient: &mut [f64],
    ) -> f64 {
        let (subproblem, first) = (self.subproblem::<N>(link, point), self.problem.channels_of(link).start);
        let loads: [f64; N] = std::array::from_fn(|side| self.loads[first + side].unwrap_or(0.0));
        let slots = self.slot_start[first]..self.slot_start[first + N];
        let (place, term) = solver.choose(&subproblem, loads, &mut subgradient[slots]);
        for (side, terms) in subproblem.channels.iter().enumerate() {
            let offered = subproblem.listed.get(place.unwrap_or(0));
            let room = offered.map_or(0.0, |&(_, option)| terms.state.room(option));
            let overload = loads[side] - if place.is_some() { room } else { 0.0 };
            let most = SETTINGS.max_overload * room.max(self.problem.typical_size);
            subgradient[FIRST_CAPACITY_ROW + first + side] = overload.min(most);
        }
        self.chosen[link] = place.map(|place| self.listed_start[link] + place);
        term
    }

    /// What a link would cost with the routes at the last point.
    fn true_cost(&self, link: usize) -> f64 {
        let (channels, offered) = (self.problem.channels_of(link), self.problem.options(link));
        if self.links[link].range.lowest == 0 && self.loads[channels.clone()].iter().all(Option::is_none) {
            return 0.0;
        }
        let load = channels
            .map(|channel| self.loads[channel].unwrap_or(0.0) + self.channels[channel].reserved)
            .fold(0.0, f64::max);
        let option = offered.holding(load);
        if load <= option.capacity { option.cost } else { f64::INFINITY }
    }

    pub(super) fn places(&self, link: usize) -> Range<usize> {
        self.listed_start[link]..self.listed_start[link + 1]
    }

    /// `N` is the link's number of channels.
    #[inline]
    pub(super) fn subproblem<'a, const N: usize>(
        &'a self,
        link: usize,
        point: &'a [f64],
    ) -> LinkSubproblem<'a, N> {
        let terms = |side: usize| {
            let channel = self.problem.channels_of(link).start + side;
            let slots = self.slot_start[channel]..self.slot_start[channel + 1];
            ChannelTerms {
                state: self.channels[channel],
                capacity_multiplier: point[FIRST_CAPACITY_ROW + channel],
                linking: &point[slots.clone()],
                sizes: &self.slot_size[slots],
            }
        };
        LinkSubproblem {
            state: &self.links[link],
            listed: &self.listed[self.places(link)],
            channels: std::array::from_fn(terms),
            rounding_error: self.problem.rounding_error,
        }
    }

    /// The routes at the last point.
    pub fn routing(&self, domains: &Domains) -> Routing {
        let mut routing = domains.settled_routing(&self.problem);
        for path in self.paths.iter().filter(|path| path.valid) {
            routing.0[path.transport].copy_from(&path.routes);
            routing.0[path.transport].rename(path.corridor.task().graph);
        }
        routing
    }
}
