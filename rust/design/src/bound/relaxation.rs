//! The relaxed problem (4) on a scope, laid out flat for fast evaluation.
//!
//! A point is one vector of multipliers: an unused entry, the delay price, a load price for each link, and
//! then the slots. A slot holds one transport's share of one link; those of a link lie together.

use std::ops::Range;

use linkwright_paths::{Corridor, Effort, Routes};
use rayon::prelude::*;

use super::link_choice::{Chooser, LinkState, Offer};
use super::multipliers::Multiplier;
use super::{Choice, Multipliers, OptionRange, Scope};
use crate::network::link_of;
use crate::workspace::Workspace;
use crate::{Problem, Routing, Shared};

/// The slot of every arc whose link is open and has room for all. Its share stays zero.
const FREE_SLOT: usize = 0;
const DELAY_ROW: usize = 1;
const FIRST_LOAD_ROW: usize = 2;
/// Relative to the terms summed, this covers their rounding errors.
const ROUNDING: f64 = 1e-12;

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
    /// Returns the relaxation with `start` as a point, or `None` if the scope plainly holds no design.
    pub fn new(problem: &Shared<Problem>, scope: &Scope, start: &Multipliers) -> Option<(Self, Vec<Multiplier>)> {
        let link_count = problem.link_count();
        let state = |&range| LinkState { range, reserved: 0.0, potential: 0.0, packs: false };
        let mut relaxation = Self {
            lanes: Vec::new(),
            links: scope.options.iter().map(state).collect(),
            metric: Vec::new(),
            link_value: 0.0,
            design_cost: f64::INFINITY,
            ticks: 0,
            problem: problem.clone(),
            live_links: Vec::new(),
            slot_start: Vec::with_capacity(link_count + 1),
            slot_size: Vec::new(),
            arc_slots: Vec::new(),
            pairs: Vec::new(),
            settled_cost: 0.0,
            settled_delay: 0.0,
            rates: problem.network.links.iter().map(|link| link.unit_cost).collect(),
            loads: vec![None; link_count],
            chosen: vec![0; link_count],
            chooser: Chooser::default(),
            flows: Vec::new(),
            picks: Vec::new(),
            pick_start: Vec::with_capacity(link_count),
            total_weight: 0.0,
        };
        let users = relaxation.take_transports(scope, start);
        relaxation.take_links(&users, scope.complete)?;
        let point = relaxation.assign_slots(start);
        relaxation.ticks += 8 * (relaxation.arc_slots.len() + point.len()) as u64;
        Some((relaxation, point))
    }

    /// Makes the lanes, books the settled transports, and returns how many lanes can use each link.
    fn take_transports(&mut self, scope: &Scope, start: &Multipliers) -> Vec<usize> {
        let mut users = vec![0; self.links.len()];
        let mut last_user = vec![usize::MAX; self.links.len()];
        for (transport, choice) in scope.choices.iter().enumerate() {
            let size = self.problem.size(transport);
            match choice {
                Choice::Settled(routes) => {
                    let (cost, delay) = self.problem.measure(transport, &routes.arcs);
                    (self.settled_cost, self.settled_delay) = (self.settled_cost + cost, self.settled_delay + delay);
                    for &hop in &routes.arcs {
                        let state = &mut self.links[link_of(hop)];
                        (state.reserved, state.range.lowest) = (state.reserved + size, state.range.lowest.max(1));
                    }
                }
                Choice::Open(corridor) => {
                    // A share outside a provisional corridor still keeps the transport off that link.
                    let outside = start.shares_of(transport).iter().filter(|(_, share)| !scope.complete && share.value > 0.0);
                    let first_pair = self.pairs.len();
                    for link in corridor.arcs().iter().map(|arc| arc.link).chain(outside.map(|entry| entry.0)) {
                        if std::mem::replace(&mut last_user[link as usize], transport) != transport {
                            self.pairs.push((link, FREE_SLOT as u32));
                            self.links[link as usize].potential += size;
                            users[link as usize] += 1;
                        }
                    }
                    let first_arc = self.lanes.last().map_or(0, |lane| lane.arcs.end);
                    self.lanes.push(Lane {
                        transport,
                        corridor: corridor.clone(),
                        routes: Routes::default(),
                        value: 0.0,
                        valid: false,
                        arcs: first_arc..first_arc + corridor.arcs().len(),
                        pairs: first_pair..self.pairs.len(),
                    });
                }
            }
        }
        users
    }

    /// Narrows each link's options to what its load can be, and gives slots to those still in doubt.
    fn take_links(&mut self, users: &[usize], complete: bool) -> Option<()> {
        let problem = &*self.problem;
        let mut slots = FIRST_LOAD_ROW + self.links.len();
        for (link, state) in self.links.iter_mut().enumerate() {
            let (options, OptionRange { lowest, highest }) = (problem.options(link), &mut state.range);
            if *lowest > 0 {
                *lowest = (*lowest).max(problem.option_for(link, state.reserved) as u32);
                if lowest > highest || state.reserved > options[*highest as usize].capacity {
                    return None;
                }
            }
            let most = state.reserved + state.potential;
            if complete {
                let enough = if users[link] == 0 { 0 } else { problem.option_for(link, most) as u32 };
                *highest = enough.clamp(*lowest, *highest);
            } else {
                state.potential = f64::INFINITY;
            }
            let known = complete && lowest == highest && (users[link] == 0 || most <= options[*lowest as usize].capacity);
            let first_room = options[(*lowest).max(1) as usize].capacity - state.reserved;
            state.packs = first_room < knob!("packs", 30) * problem.typical_size;
            self.slot_start.push(slots);
            self.pick_start.push(self.picks.len());
            if known {
                self.settled_cost += options[state.range.lowest as usize].cost;
            } else {
                slots += users[link];
                self.live_links.push(link as u32);
                self.picks.resize(self.picks.len() + state.range.highest as usize + 1, 0.0);
            }
        }
        self.slot_start.push(slots);
        Some(())
    }

    fn assign_slots(&mut self, start: &Multipliers) -> Vec<Multiplier> {
        let problem = &*self.problem;
        let length = self.slot_start[self.links.len()];
        let mut point = vec![Multiplier::default(); length];
        (self.slot_size, self.metric) = (vec![0.0; length], vec![0.0; length]);
        let mut next_slot = self.slot_start.clone();
        let mut slot_of = vec![FREE_SLOT; self.links.len()];
        for lane in &self.lanes {
            let size = problem.size(lane.transport);
            for (link, slot) in &mut self.pairs[lane.pairs.clone()] {
                let link = *link as usize;
                if next_slot[link] < self.slot_start[link + 1] {
                    (*slot, slot_of[link]) = (next_slot[link] as u32, next_slot[link]);
                    self.slot_size[next_slot[link]] = size;
                    self.metric[next_slot[link]] = (problem.options(link)[1].cost / problem.typical_cost + 0.1).sqrt().sqrt();
                    next_slot[link] += 1;
                }
            }
            self.arc_slots.extend(lane.corridor.arcs().iter().map(|arc| slot_of[arc.link as usize] as u32));
            for &(link, share) in start.shares_of(lane.transport) {
                point[slot_of[link as usize]] = share;
            }
            self.pairs[lane.pairs.clone()].iter().for_each(|&(link, _)| slot_of[link as usize] = FREE_SLOT);
        }
        point[FREE_SLOT] = Multiplier::default();
        for link in self.live_links.iter().map(|&link| link as usize) {
            let (state, options) = (&self.links[link], problem.options(link));
            let room = state.room(options[state.range.lowest.max(1) as usize]);
            if room < state.potential {
                point[FIRST_LOAD_ROW + link] = start.loads[link];
                let holds = (room / problem.typical_size).max(1.0);
                self.metric[FIRST_LOAD_ROW + link] = knob!("m_load", 0.2) / (problem.typical_size.powi(2) * holds.powf(knob!("m_pow", 1)));
            }
            // A link that is paid for has no cost to share out, only its room.
            let slots = &mut point[self.slot_start[link]..self.slot_start[link + 1]];
            let sizes = &self.slot_size[self.slot_start[link]..];
            let demand: f64 = slots.iter().zip(sizes).filter(|(share, _)| share.value > 0.0).map(|(_, size)| size).sum();
            if state.range.lowest == state.range.highest && (demand <= room || !state.packs) {
                slots.fill(Multiplier::default());
            }
        }
        if problem.max_total_delay < f64::INFINITY {
            let hops = problem.max_total_delay / problem.typical_delay / problem.transport_count() as f64;
            let hops = hops.clamp(1.0, 3.0 * (problem.network.node_count as f64).sqrt());
            point[DELAY_ROW] = start.delay;
            self.metric[DELAY_ROW] = knob!("m_delay", 0.5) / (problem.typical_delay.powi(2) * (self.lanes.len() as f64 * hops).max(1.0));
        }
        self.flows = vec![0.0; self.arc_slots.len()];
        point
    }

    pub fn arc_count(&self) -> usize {
        self.arc_slots.len()
    }

    pub fn export(&self, point: &[f64], slopes: &[f64]) -> Multipliers {
        let at = |index: usize| Multiplier { value: point[index], slope: slopes[index] };
        let (mut shares, mut share_start) = (Vec::with_capacity(self.pairs.len()), Vec::new());
        for lane in &self.lanes {
            share_start.resize(lane.transport + 1, shares.len());
            let pairs = self.pairs[lane.pairs.clone()].iter().filter(|pair| pair.1 as usize != FREE_SLOT);
            shares.extend(pairs.map(|&(link, slot)| (link, at(slot as usize))));
        }
        share_start.resize(self.problem.transport_count() + 1, shares.len());
        let loads = (0..self.links.len()).map(|link| at(FIRST_LOAD_ROW + link)).collect();
        Multipliers { loads, delay: at(DELAY_ROW), shares, share_start }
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
        let (problem, size, delay_price) = (&*self.problem, self.problem.size(lane.transport), point[DELAY_ROW]);
        let arcs = lane.corridor.arcs().iter().zip(&self.arc_slots[lane.arcs.clone()]);
        weights.clear();
        weights.extend(arcs.map(|(arc, &slot)| problem.priced_hop(arc, size, &self.rates, delay_price) + point[slot as usize]));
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
            gradient[FIRST_LOAD_ROW + link] = (load - if option == 0 { 0.0 } else { room }).min(knob!("clip", 2) * room.max(self.problem.typical_size));
            if self.design_cost < f64::INFINITY && (self.loads[link].is_some() || state.range.lowest > 0) {
                let step = options[self.problem.option_for(link, load + state.reserved)];
                self.design_cost += if load + state.reserved <= step.capacity { step.cost } else { f64::INFINITY };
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

    /// For each link, the options that raise the bound at `point` by no more than `slack`, and the least
    /// rise if the link is used.
    pub fn narrow_links(&self, point: &[f64], slack: f64) -> (Vec<OptionRange>, Vec<f64>) {
        let mut ranges: Vec<OptionRange> = self.links.iter().map(|state| state.range).collect();
        let mut tolls = vec![0.0; ranges.len()];
        let (mut chooser, mut values) = (Chooser::default(), Vec::new());
        for link in self.live_links.iter().map(|&link| link as usize) {
            chooser.option_values(&self.offer(link, point), &mut values);
            let least = |values: &[f64]| values.iter().copied().fold(f64::INFINITY, f64::min);
            let (best, lowest) = (least(&values), ranges[link].lowest);
            let mut kept = (lowest..).zip(&values).filter(|(_, value)| **value - best <= slack).map(|(option, _)| option);
            let first = kept.next().unwrap_or(lowest);
            ranges[link] = OptionRange { lowest: first, highest: kept.last().unwrap_or(first) };
            tolls[link] = least(&values[usize::from(lowest == 0)..]) - best;
        }
        for (toll, range) in tolls.iter_mut().zip(&ranges) {
            *toll = if range.highest == 0 { f64::INFINITY } else { *toll };
        }
        (ranges, tolls)
    }

    /// For each link of a provisional scope, what one more unit of room in its last chosen step is worth.
    pub fn room_prices(&self, point: &[f64]) -> Vec<f64> {
        let mut chooser = Chooser::default();
        (0..self.links.len()).map(|link| chooser.room_price(&self.offer(link, point), self.chosen[link].max(1) as usize)).collect()
    }

    /// Blends the solution at the last point into the averages.
    pub fn average(&mut self, blend: f64) {
        // Giving later points ever more weight spares a pass over all arcs to fade the earlier ones.
        if self.total_weight > 1e100 {
            self.flows.iter_mut().chain(&mut self.picks).for_each(|sum| *sum /= self.total_weight);
            self.total_weight = 1.0;
        }
        let weight = if self.total_weight == 0.0 { 1.0 } else { self.total_weight * blend / (1.0 - blend) };
        self.total_weight += weight;
        for lane in &self.lanes {
            lane.routes.arcs.iter().for_each(|&index| self.flows[lane.arcs.start + index as usize] += weight);
        }
        for link in self.live_links.iter().map(|&link| link as usize) {
            self.picks[self.pick_start[link] + self.chosen[link] as usize] += weight;
        }
    }

    /// The averaged flow on one of a lane's arcs.
    pub fn flow(&self, lane: &Lane, arc: usize) -> f64 {
        self.flows[lane.arcs.start + arc] / self.total_weight
    }

    /// How often, on average, a link took an option beyond this one.
    pub fn share_above(&self, link: usize, option: u32) -> f64 {
        let OptionRange { lowest, highest } = self.links[link].range;
        if option < lowest || option >= highest {
            return f64::from(option < lowest);
        }
        let picks = &self.picks[self.pick_start[link]..];
        picks[option as usize + 1..=highest as usize].iter().sum::<f64>() / self.total_weight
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
