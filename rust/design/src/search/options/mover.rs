//! What moves are made of: rerouting demands at marginal cost, off links that are overloaded or closed.

use fastrand::Rng;
use linkwright_paths::{Arc, Claims, Direction, Effort, Labeling, NONE, Task};

use super::channel::Channel;
use super::link_core::LinkCore;
use super::settings::SETTINGS;
use super::state::{Demand, State};
use crate::model::network::link_of;
use crate::model::workspace::Workspace;

/// A state, with the buffers that moves need.
pub(super) struct Mover {
    pub state: State,
    pub core: LinkCore,
    pub rng: Rng,
    pub labeling: Labeling,
    pub users: Vec<u32>,
    /// A number for each way, zero between uses.
    pub way_values: Vec<f64>,
    pub workspace: Workspace,
    /// Those marked with `stamp` count for the current search.
    pub wanted_nodes: Vec<u64>,
    pub stamp: u64,
    /// Of the partner of the demand that is rerouted.
    claims: Claims,
}

/// Which links a search may use.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Open,
    Core,
}

impl State {
    /// What it costs to put a demand on a link, with the cheaper of overload and a wider option.
    #[inline(always)]
    fn marginal_cost(&self, link: usize, channel: &Channel, size: f64) -> f64 {
        let load = channel.load + size;
        if load <= channel.capacity {
            return 0.0;
        }
        if load <= channel.next_capacity && size <= self.problem.capacity(link) {
            return channel.added_penalty(size).min(channel.next_cost);
        }
        let options = self.problem.options(link);
        let bought = options.holding(load);
        if load <= bought.capacity {
            channel.added_penalty(size).min(bought.cost - options.get(self.options[link]).cost)
        } else if size <= bought.capacity {
            channel.added_penalty(size)
        } else {
            f64::INFINITY
        }
    }

    /// The same, for a link that may be closed.
    #[inline]
    pub(super) fn marginal_or_opening_cost(&self, link: usize, channel: &Channel, size: f64) -> f64 {
        if self.options[link] > 0 {
            self.marginal_cost(link, channel, size)
        } else if size <= self.problem.capacity(link) {
            self.problem.options(link).holding(size).cost
        } else {
            f64::INFINITY
        }
    }
}

impl Mover {
    pub fn new(state: State, seed: u64) -> Self {
        let (nodes, links) = (state.problem.network.node_count, state.problem.link_count());
        Self {
            core: LinkCore::new(&state.problem),
            rng: Rng::with_seed(seed),
            labeling: Labeling::default(),
            users: Vec::new(),
            way_values: vec![0.0; 2 * links],
            workspace: Workspace::new(&state.problem),
            wanted_nodes: vec![0; nodes],
            claims: Claims::default(),
            stamp: 0,
            state,
        }
    }

    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.state.ticks)
            + std::mem::take(&mut self.labeling.work)
            + self.workspace.take_ticks()
    }

    /// Moves users off a link for as long as it is overloaded and they find something better.
    pub fn relieve(&mut self, link: usize) {
        let mut users = std::mem::take(&mut self.users);
        for channel in self.state.problem.channels_of(link) {
            let overload = |state: &State| state.channels[channel].load - state.channels[channel].capacity;
            if overload(&self.state) <= 0.0 || (self.state.options[link] > 0 && self.dangles(link)) {
                continue;
            }
            self.state.list_users(channel, &mut users);
            let mut patience = SETTINGS.patience;
            while overload(&self.state) > 0.0 && patience > 0 && !users.is_empty() {
                let places = [(); 2].map(|_| self.rng.usize(..users.len()));
                let size = |place: usize| self.state.demands[users[place] as usize].size;
                let larger = size(places[0]) > size(places[1]);
                // Large ones end the overload in fewer searches, and small ones fit where they do not.
                let user = users.swap_remove(places[usize::from(larger == (patience % 2 == 1))]) as usize;
                let moved = self.reroute(user, Reach::Open, Some(link), 0.0);
                patience = if moved { SETTINGS.patience } else { patience - 1 };
            }
        }
        self.users = users;
    }

    /// Moves all users off a link that has been closed, unless the rise looks as if it will pass `cutoff`.
    pub fn vacate(&mut self, link: usize, cutoff: f64) -> bool {
        let mut users = std::mem::take(&mut self.users);
        let mut vacated = true;
        for channel in self.state.problem.channels_of(link) {
            self.state.list_users(channel, &mut users);
            self.rng.shuffle(&mut users);
            vacated = vacated
                && users.iter().enumerate().all(|(count, &user)| {
                    let (user, before) = (user as usize, self.state.checkpoint());
                    let moved = self.reroute(user, Reach::Open, Some(link), f64::INFINITY)
                        || self.reroute(user, Reach::Core, Some(link), f64::INFINITY)
                        || self.reroute_pair(user, link);
                    let looks = self.state.checkpoint() > before + 1
                        || (count + 1).is_multiple_of(SETTINGS.vacated_between_checks);
                    moved && (!looks || self.state.rise_if_fitted(link) <= cutoff)
                });
        }
        self.users = users;
        vacated
    }

    /// Gives a demand a route off the `shunned` link, if there is one that weighs less than its own plus `bonus`.
    pub fn reroute(&mut self, demand: usize, reach: Reach, shunned: Option<usize>, bonus: f64) -> bool {
        let Demand { transport, size, partner } = self.state.demands[demand];
        self.state.open.refresh();
        self.stamp += 1;
        if let Some(partner) = partner {
            self.claims.set(self.state.problem.claims(transport, &self.state.routes[partner]));
        }
        self.shift_load(demand, -size);

        let Self { state, core, labeling, wanted_nodes, claims, stamp, .. } = self;
        let (state, problem, stamp) = (&*state, &*state.problem, *stamp);
        let (query, secure) = (problem.query(transport), problem.network.transports[transport].secure);
        let delay_price = state.delay_penalty.price(state.delay);
        let plain = |hop: u32, delay: f64, channel: &Channel| {
            problem.network.hop_cost_at(hop, size, channel.rate) + delay_price * delay
        };
        let own = state.routes[demand].iter().map(|&hop| {
            let channel = &state.channels[problem.channel_of(hop)];
            let added = if shunned == Some(link_of(hop)) {
                channel.added_penalty(size)
            } else {
                state.marginal_cost(link_of(hop), channel, size)
            };
            plain(hop, problem.network.hop_delay(hop), channel) + added
        });
        let onward = (query.max_delay < f64::INFINITY)
            .then(|| problem.least_delays(query.target, secure, Direction::To));
        let task =
            Task { graph: problem.graph(secure), query, delay_to_target: onward.as_deref().unwrap_or(&[]) };
        let cutoff = own.sum::<f64>() * (1.0 - 1e-9) + bonus;
        let is_barred = |arc: &Arc| {
            shunned == Some(arc.link as usize)
                || (partner.is_some()
                    && problem.risks.claims(query, arc.link, arc.head).any(|claim| claims.holds(claim)))
        };

        let found = if reach == Reach::Open {
            let stems = state.open.stems();
            for mut node in [query.source, query.target] {
                while node != NONE {
                    (wanted_nodes[node as usize], node) = (stamp, stems[node as usize]);
                }
            }
            let weight = |arc: &Arc| {
                let (head, channel) = (arc.head as usize, &state.channels[problem.channel_of(arc.id)]);
                if (stems[head] != NONE && wanted_nodes[head] != stamp) || is_barred(arc) {
                    return f64::INFINITY;
                }
                plain(arc.id, arc.delay, channel) + state.marginal_cost(arc.link as usize, channel, size)
            };
            labeling.search_lazily(task, cutoff, |node| state.open.exits.of(secure, node), weight)
        } else {
            let weight = |arc: &Arc| {
                let channel = &state.channels[problem.channel_of(arc.id)];
                if is_barred(arc) {
                    return f64::INFINITY;
                }
                let added = state.marginal_or_opening_cost(arc.link as usize, channel, size);
                plain(arc.id, arc.delay, channel) + added
            };
            labeling.search_lazily(task, cutoff, |node| core.exits.of(secure, node), weight)
        };
        drop(onward);
        self.shift_load(demand, size);
        if found {
            self.state.set_route(demand, &self.labeling.route);
            if reach == Reach::Core {
                self.open_route(demand);
            }
        }
        found
    }

    /// Routes both demands of a protected transport anew, for when one of them blocks the other.
    fn reroute_pair(&mut self, demand: usize, shunned: usize) -> bool {
        let Demand { transport, size, partner: Some(partner) } = self.state.demands[demand] else {
            return false;
        };
        [demand, partner].into_iter().for_each(|own| self.shift_load(own, -size));
        let (state, workspace) = (&self.state, &mut self.workspace);
        let problem = &*state.problem;
        let whole = problem.weigh_whole_graph(transport, &mut workspace.weights, |arc| {
            let (link, channel) = (arc.link as usize, &state.channels[problem.channel_of(arc.id)]);
            if link == shunned {
                return f64::INFINITY;
            }
            let added = state.marginal_or_opening_cost(link, channel, size);
            problem.network.hop_cost_at(arc.id, size, channel.rate) + added
        });
        let found = workspace.router.route(whole.task(), &workspace.weights, Effort::HASTY).has_routes();
        workspace.router.routes.rename(whole.task().graph);
        drop(whole);
        [demand, partner].into_iter().for_each(|own| self.shift_load(own, size));
        for (side, own) in [demand, partner].into_iter().enumerate().filter(|_| found) {
            self.state.set_route(own, self.workspace.router.routes.both()[side]);
            self.open_route(own);
        }
        found
    }

    /// Whether an open link leads into a dangling tree, so that there is no way round it.
    fn dangles(&mut self, link: usize) -> bool {
        self.state.open.refresh();
        let crate::Link { source, target, .. } = self.state.problem.network.links[link];
        [source, target].iter().any(|&end| self.state.open.stems()[end as usize] != NONE)
    }

    fn open_route(&mut self, demand: usize) {
        for place in 0..self.state.routes[demand].len() {
            let link = link_of(self.state.routes[demand][place]);
            if self.state.options[link] == 0 {
                self.state.fit(link);
            }
        }
    }

    /// For the span of a search, without the journal.
    #[inline]
    fn shift_load(&mut self, demand: usize, change: f64) {
        for &hop in &self.state.routes[demand] {
            self.state.channels[self.state.problem.channel_of(hop)].load += change;
        }
    }
}
