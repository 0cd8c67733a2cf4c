//! The routes and detours of each transport on a sizing, with their loads and an undo journal.

use fastrand::Rng;
use linkwright_paths::Routes;

use super::loads::{Loads, Spot};
use super::settings::SETTINGS;
use super::sizing::Sizing;
use crate::model::network::{hop, link_of};
use crate::{Problem, Routing, Shared};

/// How a transport is carried: its routes, and a detour for each failure that they are exposed to.
#[derive(Clone, Default)]
pub(super) struct Carriage {
    pub routes: Routes,
    pub detours: Vec<(usize, Vec<u32>)>,
}

enum Change {
    Carriage(usize, Option<Carriage>),
    Detour(usize, usize, Vec<u32>),
}

pub(super) struct State {
    pub problem: Shared<Problem>,
    pub sizing: Sizing,
    pub loads: Loads,
    pub carriages: Vec<Option<Carriage>>,
    /// In the unit of the loads.
    pub sizes: Vec<i64>,
    pub hop_cost: f64,
    pub delay: f64,
    /// Every overload is among them. One without a failure stands for its channel in all failures.
    pub suspects: Vec<Spot>,
    pub ticks: u64,
    journal: Vec<Change>,
    cutting: Vec<usize>,
}

impl State {
    pub fn new(problem: Shared<Problem>) -> Self {
        let loads = Loads::new(&problem);
        Self {
            sizing: Sizing::new(problem.clone()),
            carriages: vec![None; problem.transport_count()],
            sizes: problem
                .network
                .transports
                .iter()
                .map(|own| (own.size * loads.scale).ceil() as i64)
                .collect(),
            hop_cost: 0.0,
            delay: 0.0,
            suspects: Vec::new(),
            ticks: 0,
            journal: Vec::new(),
            cutting: Vec::new(),
            loads,
            problem,
        }
    }

    /// Takes the transports whose routes and detours are valid, with the options that hold all routes.
    pub fn load(&mut self, routing: &Routing) {
        let (problem, mut detours) = (self.problem.clone(), routing.1.iter().cloned());
        self.clear();
        for (transport, routes) in routing.0.iter().enumerate() {
            let failures = problem.exposures(transport, &routes.arcs);
            let own: Vec<_> =
                failures.into_iter().map(|failure| (failure, detours.next().unwrap_or_default())).collect();
            if problem.are_valid(transport, routes) {
                self.set_carriage(transport, Some(Carriage { routes: routes.clone(), detours: own }));
            }
        }
        (0..problem.link_count()).for_each(|link| self.fit(link));
        for transport in 0..problem.transport_count() {
            let mut detours = self.carriages[transport].iter().flat_map(|own| &own.detours);
            if !detours.all(|(failure, hops)| problem.is_detour(transport, *failure, hops)) {
                self.set_carriage(transport, None);
            }
        }
        self.commit();
    }

    /// Takes all transports off the network.
    pub fn clear(&mut self) {
        self.carriages.fill(None);
        (self.loads, self.hop_cost, self.delay) = (Loads::new(&self.problem), 0.0, 0.0);
        self.suspects.clear();
        self.journal.clear();
    }

    pub fn routing(&self) -> Routing {
        let routes =
            self.carriages.iter().map(|own| own.as_ref().map(|own| own.routes.clone()).unwrap_or_default());
        let detours = self.carriages.iter().flatten().flat_map(|own| &own.detours);
        Routing(routes.collect(), detours.map(|detour| detour.1.clone()).collect())
    }

    pub fn cost(&self) -> f64 {
        self.sizing.cost + self.hop_cost
    }

    /// The most load that a capacity holds in a failure, or in none.
    #[inline]
    pub fn room_in(&self, capacity: f64, failure: usize) -> i64 {
        let share = if failure == self.loads.no_failure { 1.0 } else { self.problem.failure_share };
        if capacity < 0.0 { -1 } else { (capacity * self.loads.scale / share) as i64 }
    }

    #[inline]
    pub fn room(&self, link: usize, failure: usize) -> i64 {
        self.room_in(self.sizing.capacity(link), failure)
    }

    /// What is left of the room. An overload is below zero.
    #[inline]
    pub fn spare(&self, Spot { failure, hop }: Spot) -> i64 {
        self.room(link_of(hop), failure) - self.loads.at(failure, self.problem.channel_of(hop)).0
    }

    /// Whether a usual route of this size would fit on a hop, also in every failure.
    #[inline]
    pub fn always_holds(&self, hop: u32, size: i64) -> bool {
        let enough = self.room(link_of(hop), 0) - size;
        self.spare(Spot { failure: self.loads.no_failure, hop }) >= size
            && self.loads.worst(self.problem.channel_of(hop), enough) <= enough
    }

    /// The capacity that a channel would need with more load as usual, and with more in every failure.
    pub fn needed(&self, channel: usize, more: i64) -> f64 {
        let (usual, worst) = (self.loads.at(self.loads.no_failure, channel).0, self.loads.worst(channel, -1));
        ((usual + more) as f64).max((worst + more) as f64 * self.problem.failure_share) / self.loads.scale
    }

    /// The cheapest option that holds a link's loads, or else its widest.
    pub fn fitting(&self, link: usize) -> usize {
        let (options, channels) = (self.problem.options(link), self.problem.channels_of(link));
        if !channels.clone().any(|channel| self.loads.is_used(channel)) {
            return self.sizing.narrowest(link);
        }
        let option =
            options.option_for(channels.clone().map(|channel| self.needed(channel, 0)).fold(0.0, f64::max));
        let holds = |channel: usize| {
            let (capacity, none) = (options.get(option).capacity, self.loads.no_failure);
            self.loads.at(none, channel).0 <= self.room_in(capacity, none)
                && self.loads.worst(channel, i64::MAX) <= self.room_in(capacity, 0)
        };
        // Rounding may have left the load a hair above it.
        (option + usize::from(!channels.into_iter().all(holds))).min(options.top())
    }

    pub fn fit(&mut self, link: usize) {
        self.sizing.set(link, self.fitting(link));
        self.ticks += SETTINGS.row_ticks * self.loads.active.members.len() as u64 / 4;
    }

    pub fn fit_all(&mut self) {
        self.sizing.open.links.members.clone().into_iter().for_each(|link| self.fit(link));
    }

    pub fn suspect(&mut self, link: usize) {
        for reversed in [false, true].into_iter().take(self.problem.channels_of(link).len()) {
            self.suspects.push(Spot { failure: self.loads.no_failure, hop: hop(link, reversed, 0) });
        }
    }

    /// One of the overloads, if there is any.
    pub fn find_overload(&mut self, rng: &mut Rng) -> Option<Spot> {
        while let Some(place) = rng.choice(0..self.suspects.len()) {
            let spot = self.suspects[place];
            if self.loads.is_used(self.problem.channel_of(spot.hop)) {
                if self.spare(spot) < 0 {
                    return Some(spot);
                }
                if spot.failure == self.loads.no_failure && !self.always_holds(spot.hop, 0) {
                    let failures = &self.loads.active.members;
                    let (before, after) = failures.split_at(rng.usize(..=failures.len()));
                    self.ticks += SETTINGS.row_ticks * failures.len() as u64 / 4;
                    let mut spots = after.iter().chain(before).map(|&failure| Spot { failure, ..spot });
                    if let Some(found) = spots.find(|&spot| self.spare(spot) < 0) {
                        return Some(found);
                    }
                }
            }
            self.suspects.swap_remove(place);
        }
        None
    }

    /// Returns whether it overloads anything.
    pub fn set_carriage(&mut self, transport: usize, carriage: Option<Carriage>) -> bool {
        let (before, known) = (self.exchange(transport, carriage), self.suspects.len());
        self.journal.push(Change::Carriage(transport, before));
        let Some(own) = self.carriages[transport].take() else { return false };
        for &hop in own.routes.arcs.iter() {
            if !self.always_holds(hop, 0) {
                self.suspects.push(Spot { failure: self.loads.no_failure, hop });
            }
        }
        own.detours.iter().for_each(|(failure, hops)| self.suspect_detour(*failure, hops));
        self.carriages[transport] = Some(own);
        self.suspects.len() > known
    }

    /// The same for the detour at a place in its carriage.
    pub fn set_detour(&mut self, transport: usize, place: usize, hops: Vec<u32>) -> bool {
        let (failure, known) = (self.carriage(transport).detours[place].0, self.suspects.len());
        let before = self.exchange_detour(transport, place, hops.clone());
        self.journal.push(Change::Detour(transport, place, before));
        self.suspect_detour(failure, &hops);
        self.suspects.len() > known
    }

    pub fn carriage(&self, transport: usize) -> &Carriage {
        self.carriages[transport].as_ref().expect("the transport is carried")
    }

    /// The carriage that a transport had until its last change.
    pub fn last_lifted(&self) -> Option<&Carriage> {
        match self.journal.last()? {
            Change::Carriage(_, carriage) => carriage.as_ref(),
            Change::Detour(..) => None,
        }
    }

    /// Goes back to the last commit, which must have been free of overload.
    pub fn roll_back(&mut self) {
        while let Some(change) = self.journal.pop() {
            match change {
                Change::Carriage(transport, carriage) => drop(self.exchange(transport, carriage)),
                Change::Detour(transport, place, hops) => drop(self.exchange_detour(transport, place, hops)),
            }
        }
        self.sizing.roll_back();
        self.suspects.clear();
    }

    pub fn commit(&mut self) {
        self.journal.clear();
        self.sizing.commit();
    }

    /// Sums the hops anew, which clears rounding drift.
    pub fn recount(&mut self) {
        let measure = |(transport, own): (usize, &Option<Carriage>)| {
            own.as_ref().map(|own| self.problem.measure(transport, &own.routes.arcs))
        };
        let measures = self.carriages.iter().enumerate().filter_map(measure);
        (self.hop_cost, self.delay) = measures.fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
    }

    fn suspect_detour(&mut self, failure: usize, hops: &[u32]) {
        for &hop in hops {
            if self.spare(Spot { failure, hop }) < 0 {
                self.suspects.push(Spot { failure, hop });
            }
        }
    }

    fn exchange(&mut self, transport: usize, carriage: Option<Carriage>) -> Option<Carriage> {
        let before = self.carriages[transport].take();
        for (own, is_laid) in [(&before, false), (&carriage, true)] {
            let Some(own) = own else { continue };
            own.routes.both().into_iter().for_each(|route| self.shift_route(transport, route, is_laid));
            for (failure, hops) in &own.detours {
                self.loads.list(*failure, transport as u32, is_laid);
                self.shift_detour(transport, *failure, hops, is_laid);
            }
        }
        self.carriages[transport] = carriage;
        before
    }

    fn exchange_detour(&mut self, transport: usize, place: usize, hops: Vec<u32>) -> Vec<u32> {
        let mut own = self.carriages[transport].take().expect("the transport is carried");
        let (failure, before) = &mut own.detours[place];
        self.shift_detour(transport, *failure, before, false);
        self.shift_detour(transport, *failure, &hops, true);
        let before = std::mem::replace(before, hops);
        self.carriages[transport] = Some(own);
        before
    }

    fn shift_route(&mut self, transport: usize, route: &[u32], is_laid: bool) {
        let (problem, sign) = (&*self.problem, if is_laid { 1 } else { -1 });
        let (amount, (cost, delay)) = (sign * self.sizes[transport], problem.measure(transport, route));
        (self.hop_cost, self.delay) = (self.hop_cost + sign as f64 * cost, self.delay + sign as f64 * delay);
        problem.list_cutting(route, &mut self.cutting);
        for channel in route.iter().map(|&hop| problem.channel_of(hop)) {
            if is_laid {
                self.loads.enter(channel);
            }
            self.loads.shift_usual(channel, amount);
            self.cutting.iter().for_each(|&failure| self.loads.shift(failure, channel, -amount));
            if !is_laid {
                self.loads.leave(channel);
            }
        }
        self.ticks += SETTINGS.row_ticks * (route.len() * self.cutting.len()) as u64;
    }

    fn shift_detour(&mut self, transport: usize, failure: usize, hops: &[u32], is_laid: bool) {
        for channel in hops.iter().map(|&hop| self.problem.channel_of(hop)) {
            if is_laid {
                self.loads.enter(channel);
                self.loads.shift(failure, channel, self.sizes[transport]);
            } else {
                self.loads.shift(failure, channel, -self.sizes[transport]);
                self.loads.leave(channel);
            }
        }
        self.ticks += SETTINGS.row_ticks * (8 + hops.len() as u64);
    }
}
