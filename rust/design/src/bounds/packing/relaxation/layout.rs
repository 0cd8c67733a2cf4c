//! From some domains and stored multipliers to the flat form, and back.

use linkwright_paths::Routes;

use super::evaluation::{DELAY_ROW, FIRST_CAPACITY_ROW, FREE_SLOT, PathSubproblem, Relaxation};
use crate::bounds::packing::link_choice::{ChannelState, LinkSolver, LinkState};
use crate::bounds::packing::multipliers::Multiplier;
use crate::bounds::packing::settings::SETTINGS;
use crate::bounds::packing::{Domains, Multipliers, OptionRange, RouteDomain};
use crate::bounds::settings::SETTINGS as SHARED;
use crate::model::network::link_of;
use crate::{Problem, Shared};

impl Relaxation {
    /// Returns the relaxation with `start` as a point, or `None` if the domains plainly hold no design.
    pub fn new(
        problem: &Shared<Problem>,
        domains: &Domains,
        start: &Multipliers,
    ) -> Option<(Self, Vec<Multiplier>)> {
        let (link_count, channel_count) = (problem.link_count(), problem.channel_count());
        let state = |&range| LinkState { range, packs: false, abridged: false, is_private: false };
        let mut relaxation = Self {
            paths: Vec::new(),
            links: domains.options.iter().map(state).collect(),
            channels: vec![ChannelState::default(); channel_count],
            step_scales: Vec::new(),
            link_value: 0.0,
            design_cost: f64::INFINITY,
            problem: problem.clone(),
            live_links: Vec::new(),
            listed: Vec::new(),
            bulk_prices: Vec::new(),
            listed_start: Vec::with_capacity(link_count + 1),
            slot_start: Vec::with_capacity(channel_count + 1),
            slot_size: Vec::new(),
            arc_slots: Vec::new(),
            pairs: Vec::new(),
            settled_cost: 0.0,
            settled_delay: 0.0,
            rates: problem.rates(|_, _| 0.0),
            loads: vec![None; channel_count],
            chosen: vec![None; link_count],
            solver: LinkSolver::default(),
            flows: Vec::new(),
            picks: Vec::new(),
            total_weight: 0.0,
        };
        let users = relaxation.take_transports(domains, start);
        relaxation.take_links(&users, domains.complete)?;
        let point = relaxation.assign_slots(start);
        Some((relaxation, point))
    }

    /// Makes the paths, books the settled transports, and returns how many paths can use each channel.
    fn take_transports(&mut self, domains: &Domains, start: &Multipliers) -> Vec<usize> {
        let mut users = vec![0; self.channels.len()];
        let mut last_user = vec![usize::MAX; self.channels.len()];
        for (transport, domain) in domains.routes.iter().enumerate() {
            let size = self.problem.size(transport);
            match domain {
                RouteDomain::Settled(routes) => {
                    let (cost, delay) = self.problem.measure(transport, &routes.arcs);
                    (self.settled_cost, self.settled_delay) =
                        (self.settled_cost + cost, self.settled_delay + delay);
                    for &hop in &routes.arcs {
                        let range = &mut self.links[link_of(hop)].range;
                        range.lowest = range.lowest.max(1);
                        self.channels[self.problem.channel_of(hop)].reserved += size;
                    }
                }
                RouteDomain::Open(corridor) => {
                    // A multiplier outside a provisional corridor still keeps the transport off that link.
                    let known = start.linking_of(transport).iter();
                    let outside = known.filter(|(_, multiplier)| !domains.complete && multiplier.value > 0.0);
                    let first_pair = self.pairs.len();
                    let inside = corridor.arcs().iter().map(|arc| self.problem.channel_of(arc.id));
                    for channel in inside.chain(outside.map(|entry| entry.0 as usize)) {
                        if std::mem::replace(&mut last_user[channel], transport) != transport {
                            self.pairs.push((channel as u32, FREE_SLOT as u32));
                            self.channels[channel].potential += size;
                            users[channel] += 1;
                        }
                    }
                    let first_arc = self.paths.last().map_or(0, |path| path.arcs.end);
                    self.paths.push(PathSubproblem {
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
        let mut slots = FIRST_CAPACITY_ROW + self.channels.len();
        for (link, state) in self.links.iter_mut().enumerate() {
            let (offered, OptionRange { lowest, highest }) = (problem.options(link), &mut state.range);
            let (channels, users) =
                (&mut self.channels[problem.channels_of(link)], &users[problem.channels_of(link)]);
            let reserved = channels.iter().map(|channel| channel.reserved).fold(0.0, f64::max);
            if *lowest > 0 {
                *lowest = (*lowest).max(offered.option_for(reserved));
                if lowest > highest || reserved > offered.get(*highest).capacity {
                    return None;
                }
            }
            let most =
                channels.iter().map(|channel| channel.reserved + channel.potential).fold(0.0, f64::max);
            let unused = users.iter().all(|&count| count == 0);
            if complete {
                *highest = (if unused { 0 } else { offered.option_for(most) }).clamp(*lowest, *highest);
            }
            let known = complete && lowest == highest && (unused || most <= offered.get(*lowest).capacity);
            let (first, last) = ((*lowest).max(1), *highest);
            state.is_private = problem.private_costs[link].is_some() && *lowest < last;
            state.abridged = last >= first + SETTINGS.max_listed;
            state.packs = !state.abridged
                && offered.get(first).capacity - reserved < SETTINGS.max_whole_sizes * problem.typical_size;
            for channel in channels {
                // The same sizes summed in another order must still fit. Extremes need all room to count.
                let capped = complete && !state.abridged;
                channel.potential =
                    if capped { channel.potential * (1.0 + problem.rounding_error) } else { f64::INFINITY };
            }
            self.listed_start.push(self.listed.len());
            for &count in users {
                self.slot_start.push(slots);
                slots += if known { 0 } else { count };
            }
            if known {
                self.settled_cost += offered.get(last).cost;
                continue;
            }
            if state.is_private && unused {
                continue;
            }
            self.live_links.push(link as u32);
            if state.abridged {
                let extremes = offered.extremes(first, last);
                let segments = extremes
                    .windows(2)
                    .map(|pair| (pair[1].1.capacity - pair[0].1.capacity, pair[1].1.cost - pair[0].1.cost));
                let longest =
                    segments.filter(|segment| segment.0 > 0.0).max_by(|one, other| one.0.total_cmp(&other.0));
                self.bulk_prices.extend(longest.map(|(capacity, cost)| (link, cost / capacity)));
                self.listed.extend(extremes);
            } else {
                self.listed.extend((first..=last).map(|option| (option, offered.get(option))));
            }
        }
        self.slot_start.push(slots);
        self.listed_start.push(self.listed.len());
        self.picks = vec![0.0; self.listed.len()];
        Some(())
    }

    fn assign_slots(&mut self, start: &Multipliers) -> Vec<Multiplier> {
        let problem = &*self.problem;
        let length = self.slot_start[self.channels.len()];
        let mut point = vec![Multiplier::default(); length];
        (self.slot_size, self.step_scales) = (vec![0.0; length], vec![0.0; length]);
        let mut next_slot = self.slot_start.clone();
        let mut slot_of = vec![FREE_SLOT; self.channels.len()];
        for path in &self.paths {
            let size = problem.size(path.transport);
            for (channel, slot) in &mut self.pairs[path.pairs.clone()] {
                let channel = *channel as usize;
                if next_slot[channel] < self.slot_start[channel + 1] {
                    (*slot, slot_of[channel]) = (next_slot[channel] as u32, next_slot[channel]);
                    self.slot_size[next_slot[channel]] = size;
                    next_slot[channel] += 1;
                }
            }
            self.arc_slots
                .extend(path.corridor.arcs().iter().map(|arc| slot_of[problem.channel_of(arc.id)] as u32));
            for &(channel, multiplier) in start.linking_of(path.transport) {
                point[slot_of[channel as usize]] = multiplier;
            }
            self.pairs[path.pairs.clone()]
                .iter()
                .for_each(|&(channel, _)| slot_of[channel as usize] = FREE_SLOT);
        }
        point[FREE_SLOT] = Multiplier::default();
        for link in self.live_links.iter().map(|&link| link as usize) {
            let LinkState { range, packs, is_private, .. } = self.links[link];
            if is_private {
                point[self.slot_start[problem.channels_of(link).start]].value = problem.opening_cost(link);
                continue;
            }
            // Multipliers have to rise until the transports that fit into a link bear its cost between them.
            let cost = problem.opening_cost(link) / problem.typical_cost;
            let fitting = problem.option(link, 1).capacity.min(problem.total_size) / problem.typical_size;
            let share = cost / fitting.max(1.0);
            for channel in problem.channels_of(link) {
                let (state, slots) =
                    (self.channels[channel], self.slot_start[channel]..self.slot_start[channel + 1]);
                let room = state.room(problem.option(link, range.lowest.max(1)));
                if room < state.potential {
                    point[FIRST_CAPACITY_ROW + channel] = start.capacity[channel];
                    let holds = (room / problem.typical_size).max(1.0);
                    self.step_scales[FIRST_CAPACITY_ROW + channel] =
                        SETTINGS.capacity_step * share.max(1.0) / (problem.typical_size.powi(2) * holds);
                }
                self.step_scales[slots.clone()]
                    .fill((cost + SHARED.least_step_scale).sqrt().sqrt().max(share));
                // A link that is paid for has no cost to share out, only its room.
                let (linking, sizes) = (&mut point[slots.clone()], &self.slot_size[slots]);
                let profitable = linking.iter().zip(sizes).filter(|(multiplier, _)| multiplier.value > 0.0);
                let demand: f64 = profitable.map(|(_, size)| size).sum();
                if range.lowest == range.highest && (demand <= room || !packs) {
                    linking.fill(Multiplier::default());
                }
            }
        }
        if problem.max_total_delay < f64::INFINITY {
            // A guess at the hops of a route. The excess of total delay grows with all the paths' hops.
            let hops = problem.max_total_delay / problem.typical_delay / problem.transport_count() as f64;
            let hops = hops.min(problem.network.node_count as f64).max(1.0);
            point[DELAY_ROW] = start.delay;
            self.step_scales[DELAY_ROW] =
                1.0 / (problem.typical_delay.powi(2) * (self.paths.len() as f64 * hops).max(1.0));
        }
        self.flows = vec![0.0; self.arc_slots.len()];
        point
    }

    pub fn export(&self, point: &[f64], directions: &[f64]) -> Multipliers {
        let at = |index: usize| Multiplier { value: point[index], direction: directions[index] };
        let (mut linking, mut linking_start) = (Vec::with_capacity(self.pairs.len()), Vec::new());
        let is_stored = |pair: &&(u32, u32)| self.step_scales[pair.1 as usize] > 0.0;
        for path in &self.paths {
            linking_start.resize(path.transport + 1, linking.len());
            let pairs = self.pairs[path.pairs.clone()].iter().filter(is_stored);
            linking.extend(pairs.map(|&(channel, slot)| (channel, at(slot as usize))));
        }
        linking_start.resize(self.problem.transport_count() + 1, linking.len());
        let capacity = (0..self.channels.len()).map(|channel| at(FIRST_CAPACITY_ROW + channel)).collect();
        Multipliers { capacity, delay: at(DELAY_ROW), linking, linking_start }
    }
}
