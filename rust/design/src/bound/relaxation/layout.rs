//! From a scope and stored multipliers to the flat form, and back.

use linkwright_paths::Routes;

use super::{DELAY_ROW, FIRST_LOAD_ROW, FREE_SLOT, Lane, Relaxation};
use crate::bound::link_choice::{Chooser, LinkState};
use crate::bound::multipliers::Multiplier;
use crate::bound::{Choice, Multipliers, OptionRange, ROUNDING, Scope};
use crate::network::link_of;
use crate::{Problem, Shared};

/// A link that holds more typical transports than this is treated as if they could be split.
const MAX_PACKED: f64 = 30.0;
/// How far the load and delay prices move, relative to the shares.
const LOAD_PACE: f64 = 0.2;
const DELAY_PACE: f64 = 1.0;

impl Relaxation {
    /// Returns the relaxation with `start` as a point, or `None` if the scope plainly holds no design.
    pub fn new(
        problem: &Shared<Problem>,
        scope: &Scope,
        start: &Multipliers,
    ) -> Option<(Self, Vec<Multiplier>)> {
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
                    (self.settled_cost, self.settled_delay) =
                        (self.settled_cost + cost, self.settled_delay + delay);
                    for &hop in &routes.arcs {
                        let state = &mut self.links[link_of(hop)];
                        (state.reserved, state.range.lowest) =
                            (state.reserved + size, state.range.lowest.max(1));
                    }
                }
                Choice::Open(corridor) => {
                    // A share outside a provisional corridor still keeps the transport off that link.
                    let outside = start
                        .shares_of(transport)
                        .iter()
                        .filter(|(_, share)| !scope.complete && share.value > 0.0);
                    let first_pair = self.pairs.len();
                    for link in corridor.arcs().iter().map(|arc| arc.link).chain(outside.map(|entry| entry.0))
                    {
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
                // The same sizes summed in another order must still fit.
                state.potential *= 1.0 + ROUNDING;
            } else {
                state.potential = f64::INFINITY;
            }
            let known = complete
                && lowest == highest
                && (users[link] == 0 || most <= options[*lowest as usize].capacity);
            let first_room = options[(*lowest).max(1) as usize].capacity - state.reserved;
            state.packs = first_room < MAX_PACKED * problem.typical_size;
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
                    // The shares of a dear link have further to go.
                    self.metric[next_slot[link]] =
                        (problem.options(link)[1].cost / problem.typical_cost + 0.1).sqrt().sqrt();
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
                self.metric[FIRST_LOAD_ROW + link] = LOAD_PACE / (problem.typical_size.powi(2) * holds);
            }
            // A link that is paid for has no cost to share out, only its room.
            let slots = &mut point[self.slot_start[link]..self.slot_start[link + 1]];
            let sizes = &self.slot_size[self.slot_start[link]..];
            let demand: f64 =
                slots.iter().zip(sizes).filter(|(share, _)| share.value > 0.0).map(|(_, size)| size).sum();
            if state.range.lowest == state.range.highest && (demand <= room || !state.packs) {
                slots.fill(Multiplier::default());
            }
        }
        if problem.max_total_delay < f64::INFINITY {
            // A guess at the hops of a route. The excess of total delay grows with all the lanes' hops.
            let hops = problem.max_total_delay / problem.typical_delay / problem.transport_count() as f64;
            let hops = hops.min(3.0 * (problem.network.node_count as f64).sqrt()).max(1.0);
            point[DELAY_ROW] = start.delay;
            self.metric[DELAY_ROW] =
                DELAY_PACE / (problem.typical_delay.powi(2) * (self.lanes.len() as f64 * hops).max(1.0));
        }
        self.flows = vec![0.0; self.arc_slots.len()];
        point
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
}
