//! Dives settle the *dear* links one by one, each on the side of the lower bound, and round the routes.
//!
//! Annealing is far too cool to exchange a link that costs many typical ones, such as a depot. So its cycles start
//! from dives. Each begins at the best side that an earlier one has left. They keep to narrow corridors, and so
//! prove nothing.

use fastrand::Rng;
use linkwright_paths::Corridor;

use super::restriction::with_options;
use crate::bounds::packing::corridors::carve_around_cheapest;
use crate::bounds::packing::rounding::likeliest_routes;
use crate::bounds::packing::settings::SETTINGS;
use crate::bounds::packing::{Domains, Multipliers, OptionRange, Relaxation, RouteDomain, SubgradientMethod};
use crate::bounds::settings::SETTINGS as SHARED;
use crate::model::problem::TICKS_PER_WORK;
use crate::model::workspace::Workspace;
use crate::{Ascent, Guide, Problem, Routing, Shared};

/// Some domains after their ascent.
struct Side {
    bound: f64,
    domains: Domains,
    multipliers: Multipliers,
    /// Of each dear link.
    openness: Vec<f64>,
    rounding: Routing,
}

pub struct Dives {
    pub problem: Shared<Problem>,
    /// In order. The dear links that the root opens at times.
    dear: Vec<usize>,
    corridors: Vec<Shared<Corridor>>,
    capacity_prices: Vec<f64>,
    /// The parts of the last split that have had no ascent yet, and the multipliers that they start from.
    untried: Vec<Domains>,
    start: Multipliers,
    /// The best side of the last split, and those that were left behind.
    current: Option<Side>,
    left: Vec<Side>,
    rng: Rng,
    workspace: Workspace,
}

impl Dives {
    /// Returns `None` if the relaxation is in no doubt about any dear link, or if the run stops.
    pub fn new(ascent: &Ascent, seed: u64) -> Option<Self> {
        let (problem, best) = (&ascent.problem, ascent.best.as_ref()?);
        let is_idle = |link: usize| ascent.openness[link] < SHARED.negligible_share;
        let dear: Vec<usize> =
            (0..problem.link_count()).filter(|&link| is_dear(problem, link) && !is_idle(link)).collect();
        dear.iter().find(|&&link| doubt(ascent.openness[link]) > SETTINGS.least_doubt)?;
        let rates = best.multipliers.rates(problem);
        let barrier = |link: usize| if is_dear(problem, link) && is_idle(link) { f64::INFINITY } else { 0.0 };
        let corridors = problem.for_each_transport(|workspace, transport| {
            let whole = best.multipliers.weigh_whole_graph(problem, workspace, transport, &rates, barrier);
            let width = |hops| SETTINGS.search_arcs_per_hop * hops;
            Some(carve_around_cheapest(workspace, whole.task(), width, Vec::new()).1)
        })?;
        Some(Self {
            problem: problem.clone(),
            dear,
            untried: vec![Domains { complete: true, ..Domains::provisional(problem, &corridors) }],
            corridors,
            capacity_prices: best.capacity_prices.clone(),
            start: best.multipliers.clone(),
            current: None,
            left: Vec::new(),
            rng: Rng::with_seed(seed),
            workspace: Workspace::new(problem),
        })
    }

    /// Whether no side that is left could beat the last `incumbent`.
    pub fn are_done(&self) -> bool {
        self.untried.is_empty() && self.current.is_none() && self.left.is_empty()
    }

    /// Makes one ascent or split. Returns the work, which it has not counted, and at the end of a dive its
    /// rounding, which may overload links, with a guide that keeps to its links.
    pub fn advance(&mut self, incumbent: f64) -> (f64, Option<(Routing, Guide)>) {
        let mut rounding = None;
        self.left.retain(|side| side.bound < incumbent);
        if let Some(domains) = self.untried.pop() {
            if let Some(side) = self.ascend(domains).filter(|side| side.bound < incumbent) {
                let is_better = self.current.as_ref().is_none_or(|other| side.bound < other.bound);
                self.left.extend(if is_better { self.current.replace(side) } else { Some(side) });
                self.left.sort_by(|one, other| one.bound.total_cmp(&other.bound));
                self.left.truncate(SETTINGS.max_sides);
            }
        } else if let Some(side) =
            self.current.take().or_else(|| (!self.left.is_empty()).then(|| self.left.remove(0)))
        {
            rounding = self.split(side);
        }
        (self.workspace.take_ticks() as f64 / TICKS_PER_WORK, rounding)
    }

    fn ascend(&mut self, mut domains: Domains) -> Option<Side> {
        let (problem, workspaces) = (&self.problem, std::slice::from_mut(&mut self.workspace));
        let (relaxation, point) = Relaxation::new(problem, &domains, &self.start)?;
        domains.options = relaxation.links.iter().map(|link| link.range).collect();
        if !has_room(problem, |link| domains.options[link].highest > 0) {
            return None;
        }
        let mut method = SubgradientMethod::new(relaxation, &point, 0.0, workspaces);
        let mut length = SETTINGS.most_node_step * problem.typical_cost;
        for _ in (0..SETTINGS.node_window).take_while(|_| !problem.stop.is_due()) {
            method.iterate(length, SETTINGS.node_blend, workspaces);
            length *= SETTINGS.node_step_decay;
        }
        let rounding =
            likeliest_routes(&method.relaxation, domains.settled_routing(problem), &mut self.workspace);
        let openness = self.dear.iter().map(|&link| method.relaxation.openness(link)).collect();
        Some(Side { bound: method.value, multipliers: method.export(), domains, openness, rounding })
    }

    /// Splits a side, or gives its rounding if nothing dear is in doubt.
    fn split(&mut self, side: Side) -> Option<(Routing, Guide)> {
        let ranges = &side.domains.options;
        let is_open = |link: usize| {
            self.dear
                .binary_search(&link)
                .map_or(ranges[link].highest > 0, |place| side.openness[place] > 0.5)
        };
        let is_clear = side.openness.iter().all(|&openness| doubt(openness) <= SETTINGS.least_doubt);
        let unsettled = self
            .dear
            .iter()
            .zip(&side.openness)
            .filter(|&(&link, _)| ranges[link].lowest < ranges[link].highest);
        let score = |(&link, &openness): (&usize, &f64)| ((doubt(openness) * self.rng.f64()).to_bits(), link);
        let chosen = unsettled.map(score).max().filter(|_| !is_clear || !has_room(&self.problem, is_open));
        let Some((_, link)) = chosen else { return Some((side.rounding.clone(), self.guide(&side))) };
        for option in [0, 1] {
            let mut ranges = ranges.clone();
            ranges[link] = OptionRange { lowest: option, highest: option };
            self.untried.extend(with_options(side.domains.clone(), &ranges));
        }
        self.start = side.multipliers;
        None
    }

    fn guide(&self, side: &Side) -> Guide {
        let mut openness = vec![0.0; self.problem.link_count()];
        self.dear.iter().zip(&side.openness).for_each(|(&link, &share)| openness[link] = share);
        let corridor = |(domain, whole): (&RouteDomain, &Shared<Corridor>)| match domain {
            RouteDomain::Open(corridor) => corridor.clone(),
            RouteDomain::Settled(_) => whole.clone(),
        };
        Guide {
            corridors: side.domains.routes.iter().zip(&self.corridors).map(corridor).collect(),
            ..Guide::from_prices(
                &self.problem,
                &openness,
                &self.capacity_prices,
                side.multipliers.delay.value,
            )
        }
    }
}

/// Only a link with one option counts, and only one that transports share.
fn is_dear(problem: &Problem, link: usize) -> bool {
    problem.opening_cost(link) > SETTINGS.dear_cost * problem.typical_cost
        && problem.options(link).top() == 1
        && problem.private_costs[link].is_none()
}

fn doubt(openness: f64) -> f64 {
    openness.min(1.0 - openness)
}

/// Whether each node's open links could hold its own traffic. An ascent takes long to notice a slight lack.
fn has_room(problem: &Problem, is_open: impl Fn(usize) -> bool) -> bool {
    problem.traffic().incident.iter().enumerate().all(|(node, links)| {
        let room = |link: usize| problem.capacity(link) * problem.channels_of(link).len() as f64;
        links.iter().map(|&(link, _)| if is_open(link) { room(link) } else { 0.0 }).sum::<f64>()
            >= problem.traffic().at(node)
    })
}
