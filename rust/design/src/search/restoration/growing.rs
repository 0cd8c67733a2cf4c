//! Finds narrow cuts by growing a set of nodes over the open links, from one end of a link that is in doubt.

use fastrand::Rng;

use super::cut_pool::{Row, Tally, in_units};
use super::master::Master;
use super::overloads::Overload;
use super::settings::SETTINGS;
use crate::model::cut::Cut;
use crate::model::network::{hop, link_of};
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::{Scenario, State};

/// The fullest cut that a set has had on its way.
struct Grown {
    /// The share of its capacity that its traffic takes.
    fill: f64,
    inside: Vec<bool>,
}

/// A way for a set to grow: over a link, to a node.
struct Step {
    link: usize,
    node: usize,
    /// The capacity of all links between the node and the set.
    inward: f64,
}

impl State<Master> {
    /// Grows from a link that the move has narrowed, or else from any open link. Each step takes the node that
    /// leaves the cut the least slack without its widest link. Returns whether that has added a row.
    pub(super) fn separate_by_slack(&mut self, rng: &mut Rng) -> bool {
        let narrowed = self.narrowed();
        let doubted = if self.option_journal.is_empty() { &self.open.links.members } else { &narrowed };
        let Some(mut ends) = rng.choice(doubted).map(|&link| self.problem.ends(link)) else { return false };
        rng.shuffle(&mut ends);
        let (nodes, noise) = (self.problem.network.node_count as f64, SETTINGS.growing_noise * rng.f64());
        let most = nodes.powf(SETTINGS.least_growth + (1.0 - SETTINGS.least_growth) * rng.f64()) as usize;
        let problem = self.problem.clone();
        let (share, traffic) = (problem.failure_share / problem.directions() as f64, problem.traffic());
        let fill = |state: &Self, cut: &Cut| {
            let pool = &state.policy.pool;
            let tally = cut
                .links
                .members
                .iter()
                .fold(Tally::default(), |tally, &link| tally.with(pool.capacities[link]));
            (cut.traffic[0] + cut.traffic[1]) * share
                / (tally.sum - tally.widest - pool.margin * tally.lesser()).max(1e-300)
        };
        let lost_slack = |state: &Self, cut: &Cut, Step { link, node, inward }: Step| {
            let [leaving, entering] = cut.traffic_of(traffic, node);
            let lost_capacity = 2.0 * inward - state.policy.capacity_at[node];
            lost_capacity
                + share * (leaving + entering)
                + noise * state.policy.pool.capacities[link] * rng.f64()
        };
        let Grown { fill, inside } = self.grow(ends, most, None, fill, lost_slack);
        // A cut with room on the whole may still lack it for whole transports.
        (fill > 1.0 || (fill > SETTINGS.close_fill && rng.f64() < SETTINGS.close_look))
            && self.separate(&inside, None, rng)
    }

    /// The fullest cut through an overloaded hop, with its tail inside. From either end, a set grows along the
    /// links with the most room and the least history.
    fn congested_cut(&mut self, Overload { scenario, hop: overloaded }: Overload) -> Grown {
        let (problem, (tail, head)) = (self.problem.clone(), self.problem.network.ends(overloaded));
        let is_one_way = problem.network.directed || problem.channels_of(link_of(overloaded)).len() == 2;
        let share = if scenario.is_some() { problem.failure_share } else { 1.0 };
        let [forward, backward] =
            [(tail, head, false), (head, tail, true)].map(|(root, barred, is_backward)| {
                let is_along = |cut: &Cut, link: usize| cut.inside[problem.ends(link)[0]] != is_backward;
                let fill = |state: &Self, cut: &Cut| {
                    let links = cut
                        .links
                        .members
                        .iter()
                        .filter(|&&link| !problem.network.directed || is_along(cut, link));
                    let traffic = if is_one_way {
                        cut.traffic[usize::from(is_backward)]
                    } else {
                        cut.traffic[0] + cut.traffic[1]
                    };
                    traffic * share / links.map(|&link| state.capacity_of(link)).sum::<f64>()
                };
                let ease = |state: &Self, cut: &Cut, Step { link, .. }: Step| {
                    let channel = problem.channel_of(hop(link, !is_along(cut, link), 0));
                    let spare =
                        (state.channels[channel].capacity - state.load_in(scenario, channel, 0.0)).max(0.0);
                    let history = f64::from(state.failure_loads.history(scenario, channel));
                    (spare + problem.typical_size) / (1.0 + history).powi(2)
                };
                let mut grown =
                    self.grow([root, barred].map(|end| end as usize), usize::MAX, scenario, fill, ease);
                grown.inside.iter_mut().for_each(|is_inside| *is_inside ^= is_backward);
                grown
            });
        if forward.fill >= backward.fill { forward } else { backward }
    }

    /// Adds a row for a congested cut, if one is broken. Whole transports, and routes that stay in place, keep a
    /// cut from being filled to the brim. So with a `stalled` size, a full cut is guessed to need more than it has.
    pub(super) fn separate_congested(
        &mut self,
        overload: Overload,
        stalled: Option<f64>,
        rng: &mut Rng,
    ) -> bool {
        let Grown { fill, inside } = self.congested_cut(overload);
        if self.separate(&inside, overload.scenario, rng) {
            return true;
        }
        let Some(size) = stalled.filter(|_| fill > SETTINGS.close_fill) else { return false };
        let problem = &*self.problem;
        let links: Vec<usize> =
            problem.links_out_of(&inside).filter(|&link| self.is_up(link, overload.scenario)).collect();
        let unit = if size > problem.typical_size { size } else { 0.0 };
        let held: f64 = links.iter().map(|&link| in_units(self.capacity_of(link), unit)).sum();
        let most: f64 = links.iter().map(|&link| in_units(problem.capacity(link), unit)).sum();
        let need = if unit > 0.0 { held + 1.0 } else { held * (1.0 + 1e-6) };
        if need < most {
            self.policy.pool.add(problem, Row { need, unit, is_guess: true, ..Row::default() }, &links);
        }
        need < most
    }

    pub(super) fn is_up(&self, link: usize, scenario: Scenario) -> bool {
        scenario.is_none_or(|failure| !self.problem.failures.takes_down(failure, link))
    }

    /// Grows a set from the first of two nodes, without the second, up to `most` nodes. The next node is the outer
    /// end of the crossing link with the highest `appeal`.
    #[inline]
    fn grow(
        &mut self,
        [root, barred]: [usize; 2],
        most: usize,
        scenario: Scenario,
        fill: impl Fn(&Self, &Cut) -> f64,
        mut appeal: impl FnMut(&Self, &Cut, Step) -> f64,
    ) -> Grown {
        let (mut cut, problem) = (std::mem::take(&mut self.policy.cut), &*self.problem);
        let (mut order, mut fullest, mut next, mut steps) = (Vec::new(), (0.0, 1), Some(root), 0);
        let mut inward = vec![0.0; cut.inside.len()];
        cut.clear();
        while let Some(node) = next.filter(|_| order.len() < most) {
            let links = self.open.links_at[node].iter().map(|&link| link as usize);
            links
                .clone()
                .for_each(|link| inward[problem.other_end(link, node)] += self.policy.pool.capacities[link]);
            cut.flip(problem, problem.traffic(), node, links.filter(|&link| self.is_up(link, scenario)));
            order.push(node);
            let filled = fill(self, &cut);
            fullest = if filled > fullest.0 { (filled, order.len()) } else { fullest };
            let outer = |&link: &usize| {
                let [source, target] = problem.ends(link);
                let node = if cut.inside[source] { target } else { source };
                (node != barred)
                    .then(|| (appeal(self, &cut, Step { link, node, inward: inward[node] }), node))
            };
            let best =
                cut.links.members.iter().filter_map(outer).max_by(|one, other| one.0.total_cmp(&other.0));
            next = best.map(|(_, node)| node);
            steps += 20
                + 4 * cut.links.members.len()
                + problem.traffic().partners[node].iter().map(Vec::len).sum::<usize>() / 2;
        }
        let mut inside = vec![false; cut.inside.len()];
        order[..fullest.1].iter().for_each(|&node| inside[node] = true);
        self.ticks += SHARED.lookup_ticks * (steps + inside.len() / 2) as u64;
        self.policy.cut = cut;
        Grown { fill: fullest.0, inside }
    }
}
