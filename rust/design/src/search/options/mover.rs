//! What moves are made of: changing routes at marginal cost, off links that are overloaded or closed.

use fastrand::Rng;
use linkwright_paths::{Arc, Claim, Claims, Labeling, NONE};

use super::penalties::Penalties;
use super::settings::SETTINGS;
use crate::model::network::link_of;
use crate::search::link_core::LinkCore;
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::{Channel, RouteId, State};
use crate::{Problem, Shared};

/// A state, with the buffers that moves need.
pub(super) struct Mover {
    pub state: State<Penalties>,
    pub core: LinkCore,
    pub rng: Rng,
    pub labeling: Labeling,
    /// A number for each way, zero between uses.
    pub way_values: Vec<f64>,
    /// Those marked with `stamp` count for the current search.
    pub wanted_nodes: Vec<u64>,
    pub stamp: u64,
    /// Of the partner of the route that is changed.
    pub claims: Claims,
}

/// Which links a search may use.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Open,
    Core,
}

/// What the other route of a protected transport does.
#[derive(Clone, Copy, PartialEq)]
enum Partner {
    Stays,
    /// It keeps only its carriers.
    GivesWay,
}

impl Mover {
    pub fn new(problem: Shared<Problem>, seed: u64) -> Self {
        Self {
            core: LinkCore::new(&problem),
            rng: Rng::with_seed(seed),
            labeling: Labeling::new(problem.downtimes.clone()),
            way_values: vec![0.0; 2 * problem.link_count()],
            wanted_nodes: vec![0; problem.network.node_count],
            stamp: 0,
            claims: Claims::default(),
            state: State::new(problem.clone(), Penalties::new(&problem)),
        }
    }

    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.state.ticks)
            + SHARED.weighing_ticks * std::mem::take(&mut self.labeling.work)
    }

    /// Moves users off a link for as long as it is overloaded and they find something better.
    pub fn relieve(&mut self, link: usize) {
        for channel in self.state.problem.channels_of(link) {
            if self.state.channels[channel].overload() == 0.0
                || (self.state.options[link] > 0 && self.dangles(link))
            {
                continue;
            }
            let (mut users, mut patience) = (self.state.users.on(channel).to_vec(), SETTINGS.patience);
            while self.state.channels[channel].overload() > 0.0 && patience > 0 && !users.is_empty() {
                let places = [(); 2].map(|_| self.rng.usize(..users.len()));
                let size = |place: usize| self.state.problem.size(users[place].route.transport());
                let larger = size(places[0]) > size(places[1]);
                // Large ones end the overload in fewer searches, and small ones fit where they do not.
                let user = users.swap_remove(places[usize::from(larger == (patience % 2 == 1))]);
                let moved = self.reroute(user.route, Reach::Open, Some(link), 0.0);
                patience = if moved { SETTINGS.patience } else { patience - 1 };
            }
        }
    }

    /// Moves all users off a link that has been closed, unless the objective looks as if it will pass `cutoff`.
    pub fn vacate(&mut self, link: usize, cutoff: f64) -> bool {
        self.state.problem.channels_of(link).all(|channel| {
            let mut users = self.state.users.on(channel).to_vec();
            self.rng.shuffle(&mut users);
            users.iter().enumerate().all(|(count, user)| {
                let before = self.state.option_journal.len();
                let moved = self.reroute(user.route, Reach::Open, Some(link), f64::INFINITY)
                    || self.reroute(user.route, Reach::Core, Some(link), f64::INFINITY)
                    || self.push_partner(user.route, link);
                let looks =
                    self.state.option_journal.len() > before || (count + 1).is_multiple_of(SETTINGS.batch);
                moved && (!looks || self.state.objective_if_settled(link) <= cutoff)
            })
        })
    }

    /// Replaces a route by one off the `shunned` link, if there is one that weighs less than it does plus `bonus`.
    pub fn reroute(&mut self, route: RouteId, reach: Reach, shunned: Option<usize>, bonus: f64) -> bool {
        self.reroute_beside(route, Partner::Stays, reach, shunned, bonus)
    }

    fn reroute_beside(
        &mut self,
        route: RouteId,
        mode: Partner,
        reach: Reach,
        shunned: Option<usize>,
        bonus: f64,
    ) -> bool {
        let Self { state, core, labeling, wanted_nodes, claims, stamp, .. } = self;
        state.open.refresh();
        *stamp += 1;
        let is_found = state.without(route, |state| {
            let (problem, transport, stamp) = (&*state.problem, route.transport(), *stamp);
            let (partner, delay_price) = (state.route(route.partner()), state.delay_price());
            let (rules, size) = (problem.route_rules(transport).beside(partner), problem.size(transport));
            if !partner.is_empty() {
                let is_kept = |claim: &Claim| mode == Partner::Stays || matches!(claim, Claim::Carrier(_));
                claims.set(problem.claims(transport, partner).filter(is_kept));
            }
            let plain = |hop: u32, delay: f64, channel: &Channel| {
                problem.network.hop_cost_at(hop, size, channel.rate) + delay_price * delay
            };
            let current = state.route(route).iter().map(|&hop| {
                let (link, channel) = (link_of(hop), &state.channels[problem.channel_of(hop)]);
                let is_shunned = shunned == Some(link);
                let added = if is_shunned {
                    channel.added_penalty(size)
                } else {
                    state.added_objective(link, channel, size)
                };
                plain(hop, problem.network.hop_delay(hop), channel) + added
            });
            let cutoff = current.sum::<f64>() * (1.0 - 1e-9) + bonus;

            let stems = state.open.stems();
            for mut node in [rules.query.source, rules.query.target] {
                while node != NONE {
                    (wanted_nodes[node as usize], node) = (stamp, stems[node as usize]);
                }
            }
            let exits = if reach == Reach::Open { &state.open.exits } else { &core.exits };
            let is_found = rules.search(
                labeling,
                cutoff,
                |node| exits.of(rules.secure, node),
                #[inline(always)]
                |arc: &Arc| {
                    let (link, head) = (arc.link as usize, arc.head as usize);
                    let is_dead_end =
                        reach == Reach::Open && stems[head] != NONE && wanted_nodes[head] != stamp;
                    if is_dead_end
                        || shunned == Some(link)
                        || (!partner.is_empty() && claims.clash_with(&problem.risks, &rules.query, arc))
                    {
                        return f64::INFINITY;
                    }
                    let channel = &state.channels[problem.channel_of(arc.id)];
                    plain(arc.id, arc.delay, channel) + state.added_objective(link, channel, size)
                },
            );
            is_found
                && (mode == Partner::GivesWay || problem.are_available(transport, [&labeling.route, partner]))
        });
        if is_found {
            self.state.set_route(route, &self.labeling.route);
            if reach == Reach::Core {
                self.open_route(route);
            }
        }
        is_found
    }

    /// Replaces a route as if its partner were not in the way, and then the partner.
    pub fn push_partner(&mut self, route: RouteId, shunned: usize) -> bool {
        let (shunned, any) = (Some(shunned), f64::INFINITY);
        !self.state.route(route.partner()).is_empty()
            && [Reach::Open, Reach::Core]
                .into_iter()
                .any(|reach| self.reroute_beside(route, Partner::GivesWay, reach, shunned, any))
            && [Reach::Open, Reach::Core]
                .into_iter()
                .any(|reach| self.reroute(route.partner(), reach, shunned, any))
    }

    /// Whether an open link leads into a dangling tree, so that there is no way round it.
    fn dangles(&mut self, link: usize) -> bool {
        self.state.open.refresh();
        self.state.problem.ends(link).iter().any(|&end| self.state.open.stems()[end] != NONE)
    }

    fn open_route(&mut self, route: RouteId) {
        for step in 0..self.state.route(route).len() {
            let link = link_of(self.state.route(route)[step]);
            if self.state.options[link] == 0 {
                self.state.take_best_option(link);
            }
        }
    }
}
