//! One iteration on all multipliers.

use rayon::prelude::*;

use super::branching::Limits;
use super::cut_rows::CutRow;
use super::forests::Forest;
use super::homes::{self, Home};
use super::lanes::rounding_error;
use super::model::{Item, Model};
use super::rows::{Multiplier, Pace};
use super::seating::{self, Choice, Terms, Usher};
use super::seats::Seats;
use super::sweeps::{self, Prices, Routed, Sweeper};
use crate::Shared;

/// Its ticks are mostly operations on a block, which take this many scans of an arc.
const TICKS: u64 = 2;
const ITERATIONS_BETWEEN_SURVEYS: u64 = 32;
/// How far a cut-set's price moves, relative to shares, and the most slack that steers it.
const CUT_SET_PACE: f32 = 8.0;
const MAX_CUT_SET_SLACK: f32 = 4.0;

/// What a link may still be.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Domain {
    pub may_close: bool,
    /// A bit for each item.
    pub items: u64,
}

impl Domain {
    /// Whether the link may be of this level or above.
    pub fn reaches(&self, model: &Model, link: usize, level: usize) -> bool {
        self.items
            .checked_ilog2()
            .is_some_and(|widest| model.items[model.items_of(link)][widest as usize].level >= level)
    }

    /// Whether it must be.
    pub fn is_at_least(&self, model: &Model, link: usize, level: usize) -> bool {
        self.least(model, link).is_some_and(|item| item.level >= level)
    }

    /// The narrowest item of a link that must be open.
    pub fn least<'a>(&self, model: &'a Model, link: usize) -> Option<&'a Item> {
        model.items[model.items_of(link)]
            .get(self.items.trailing_zeros() as usize)
            .filter(|_| !self.may_close)
    }
}

pub(super) struct Climb {
    pub model: Shared<Model>,
    pub domains: Vec<Domain>,
    /// For each channel.
    pub seats: Vec<Seats>,
    /// For each node.
    pub homes: Vec<Home>,
    pub forests: Vec<Forest>,
    pub cut_sets: Vec<(Shared<CutRow>, Multiplier)>,
    /// In typical costs per typical delay.
    pub total_delay: Multiplier,
    /// How often each item has lately been chosen.
    pub averages: Vec<f64>,
    /// At the last point, how much more than its link's choice each item was worth at least.
    pub surcharges: Vec<f64>,
    pub choices: Vec<Choice>,
    pub ticks: u64,
    iterations: u64,
    net_costs: Vec<f64>,
    routed: Vec<Routed>,
    desks: Vec<(Sweeper, Usher)>,
}

impl Climb {
    pub fn new(model: Shared<Model>) -> Self {
        let (problem, blocks) = (&model.problem, model.blocks.len());
        let links = || 0..problem.link_count();
        let seats = links().flat_map(|link| {
            vec![Seats::new(blocks, model.items_of(link).len()); problem.channels_of(link).len()]
        });
        let domain = |link| Domain {
            may_close: problem.opening_cost(link) > 0.0,
            items: u64::MAX >> (64 - model.items_of(link).len()),
        };
        Self {
            domains: links().map(domain).collect(),
            seats: seats.collect(),
            homes: (0..model.node_count()).map(|node| Home::new(&model, node)).collect(),
            forests: (0..model.level_count()).map(|level| Forest::new(&model, level)).collect(),
            cut_sets: Vec::new(),
            total_delay: Multiplier::default(),
            averages: vec![0.0; model.items.len()],
            surcharges: vec![0.0; model.items.len()],
            choices: vec![Choice::default(); problem.link_count()],
            ticks: 0,
            iterations: 0,
            net_costs: Vec::new(),
            routed: vec![Routed::default(); blocks],
            desks: Vec::new(),
            model,
        }
    }

    /// Returns the bound at the current point, in the problem's unit, and moves on.
    pub fn step(&mut self, pace: Pace, pieces: usize) -> f64 {
        let memory = f64::from(pace.memory);
        self.desks.resize_with(pieces, Default::default);
        let mut sum = Sum::default();
        self.route_blocks();
        self.price_items();
        self.seat_links(pace);
        self.choices.iter().for_each(|choice| sum.add(choice.value));
        self.settle_routes(pace, &mut sum);
        self.settle_homes(pace, &mut sum);
        self.settle_options(pace, &mut sum);
        self.averages.iter_mut().for_each(|average| *average *= 1.0 - memory);
        for (link, choice) in self.choices.iter().enumerate() {
            choice
                .item
                .into_iter()
                .for_each(|item| self.averages[self.model.items_of(link).start + item] += memory);
        }
        self.iterations += 1;
        if self.iterations.is_multiple_of(ITERATIONS_BETWEEN_SURVEYS) {
            self.seats.iter_mut().for_each(Seats::survey);
        }
        self.ticks += self
            .routed
            .iter()
            .map(|routed| routed.ticks)
            .chain(self.choices.iter().map(|choice| choice.ticks))
            .sum::<u64>();
        if sum.value == f64::INFINITY {
            sum.value
        } else {
            let problem = &self.model.problem;
            (sum.value - problem.rounding_error * sum.magnitude) * problem.typical_cost
        }
    }

    pub fn limits(&self) -> Limits {
        Limits {
            domains: self.domains.clone(),
            home_levels: self.homes.iter().map(|home| home.least_level.map(|level| level as u8)).collect(),
        }
    }

    pub fn restrict(&mut self, limits: Limits) {
        self.domains = limits.domains;
        for (link, domain) in self.domains.iter().enumerate() {
            let widest = domain
                .items
                .checked_ilog2()
                .map(|item| self.model.items[self.model.items_of(link)][item as usize].room);
            self.seats[self.model.problem.channels_of(link)].iter_mut().for_each(|seats| seats.limit(widest));
        }
        for (node, (home, level)) in self.homes.iter_mut().zip(limits.home_levels).enumerate() {
            home.least_level = level.map(usize::from);
            home.reprice(&self.model, node);
        }
    }

    /// What the links that must be open cost. Unlike the other bound, it has no rounding error to speak of.
    pub fn least_cost(&self) -> f64 {
        let least = |(link, domain): (usize, &Domain)| domain.least(&self.model, link).map(|item| item.cost);
        self.domains.iter().enumerate().filter_map(least).sum::<f64>()
            * self.model.problem.typical_cost
            * (1.0 - self.model.problem.rounding_error)
    }

    /// Rules out the options that would lift the bound at the last point by `slack` or more.
    pub fn fix(&mut self, slack: f64) {
        let slack = slack / self.model.problem.typical_cost;
        for (link, domain) in self.domains.iter_mut().enumerate() {
            for (item, surcharge) in self.surcharges[self.model.items_of(link)].iter().enumerate() {
                domain.items &= !(u64::from(surcharge * (1.0 - 1e-3) >= slack) << item);
            }
            domain.may_close &= -self.choices[link].value * (1.0 - 1e-3) < slack;
        }
    }

    /// For each link, what one more unit of room is worth in the item that it has lately taken most.
    pub fn capacity_prices(&self) -> Vec<f64> {
        let (model, problem) = (&self.model, &self.model.problem);
        let price = |link: usize| {
            let averages = &self.averages[model.items_of(link)];
            let item = (0..averages.len()).max_by_key(|&item| averages[item].to_bits()).unwrap_or(0);
            let price: f32 = self.seats[problem.channels_of(link)]
                .iter()
                .map(|seats| seats.room_price(item, self.choices[link].homes))
                .sum();
            f64::from(price) * problem.typical_cost / problem.typical_size
        };
        (0..problem.link_count()).map(price).collect()
    }

    /// Counts the work so far.
    pub fn charge(&mut self) {
        self.model.problem.charge(TICKS * std::mem::take(&mut self.ticks));
    }

    fn route_blocks(&mut self) {
        let Self { model, seats, total_delay, routed, desks, .. } = self;
        let piece = routed.len().div_ceil(desks.len());
        let route = |(index, (routed, desk)): (usize, (&mut [Routed], &mut (Sweeper, Usher)))| {
            for (block, routed) in (index * piece..).zip(routed) {
                let prices = Prices {
                    seats,
                    block,
                    delay: f64::from(total_delay.value) / model.problem.typical_delay,
                };
                sweeps::route(&mut desk.0, model, &prices, routed);
            }
        };
        if let [desk] = &mut desks[..] {
            route((0, (routed, desk)));
        } else {
            routed.par_chunks_mut(piece).zip(desks).enumerate().for_each(route);
        }
    }

    fn price_items(&mut self) {
        self.net_costs.clear();
        self.net_costs.extend(self.model.items.iter().map(|item| item.cost));
        self.forests.iter().for_each(|forest| forest.pay(&self.model, &mut self.net_costs));
        for (cut_set, price) in self.cut_sets.iter().filter(|(_, price)| price.value > 0.0) {
            cut_set.pay(&self.model, f64::from(price.value), &mut self.net_costs);
        }
    }

    fn seat_links(&mut self, pace: Pace) {
        let Self { model, domains, seats, homes, choices, net_costs, surcharges, routed, desks, .. } = self;
        let (piece, parallel) = (choices.len().div_ceil(desks.len()).max(1), desks.len() > 1);
        let (mut seats, mut surcharges, mut jobs) = (&mut seats[..], &mut surcharges[..], Vec::new());
        for ((index, choices), desk) in choices.chunks_mut(piece).enumerate().zip(desks) {
            let (first, last) = (index * piece, index * piece + choices.len() - 1);
            let channels = model.problem.channels_of(last).end - model.problem.channels_of(first).start;
            let items = model.items_of(last).end - model.items_of(first).start;
            jobs.push((
                first,
                choices,
                seats.split_off_mut(..channels),
                surcharges.split_off_mut(..items),
                &mut desk.1,
            ));
        }
        type Job<'a> =
            (usize, &'a mut [Choice], Option<&'a mut [Seats]>, Option<&'a mut [f64]>, &'a mut Usher);
        let seat = |(first, choices, seats, surcharges, usher): Job| {
            let (mut seats, mut surcharges) =
                (seats.unwrap_or_default(), surcharges.unwrap_or_default().iter_mut());
            for (link, choice) in (first..).zip(choices) {
                let terms = Terms {
                    link,
                    may_close: domains[link].may_close,
                    allowed: domains[link].items,
                    net_costs: &net_costs[model.items_of(link)],
                    homes: model.problem.ends(link).map(|node| &homes[node]),
                };
                let own = seats.split_off_mut(..model.problem.channels_of(link).len()).unwrap_or_default();
                *choice = seating::seat(usher, model, &terms, own, routed, pace);
                usher
                    .item_values
                    .iter()
                    .zip(&mut surcharges)
                    .for_each(|(value, surcharge)| *surcharge = value - choice.value);
            }
        };
        if parallel { jobs.into_par_iter().for_each(seat) } else { jobs.into_iter().for_each(seat) }
    }

    /// Adds up the routes, less what the total delay limit is worth.
    fn settle_routes(&mut self, pace: Pace, sum: &mut Sum) {
        let (problem, mut total) = (&self.model.problem, 0.0);
        // A route adds a weight and a mark at each node. The weights and the sum of the lanes round too.
        let error = rounding_error(2 * self.model.node_count() + 12);
        for (block, routed) in self.model.blocks.iter().zip(&self.routed) {
            sum.add(f64::from((routed.weights * block.copies).sum()) * (1.0 - error));
            total += (routed.delay / problem.typical_delay) as f32;
        }
        let limit = problem.max_total_delay / problem.typical_delay;
        if limit < f64::from(f32::MAX) {
            let allowance = f64::from(self.total_delay.value) * limit;
            sum.add(-allowance);
            self.total_delay.advance(total - limit as f32, 1.0 / total.max(limit as f32).max(1.0), pace);
        }
    }

    fn settle_homes(&mut self, pace: Pace, sum: &mut Sum) {
        let mut buffer = Vec::new();
        for (node, home) in self.homes.iter_mut().enumerate().filter(|_| self.model.has_homes) {
            sum.add(f64::from(home.need.value));
            homes::advance(home, &self.model, node, (&self.choices, &self.seats), pace, &mut buffer);
            self.ticks += (10 + self.model.blocks.len() * self.model.level_count()) as u64;
        }
    }

    fn settle_options(&mut self, pace: Pace, sum: &mut Sum) {
        let (model, domains) = (&self.model, &self.domains);
        let is_possible = |link: usize, level: usize| domains[link].reaches(model, link, level);
        for forest in &mut self.forests {
            let weight = forest.advance(model, &self.choices, is_possible, pace);
            sum.add(weight * (1.0 - rounding_error(2)));
            self.ticks += 8 * (self.choices.len() + model.node_count()) as u64;
        }
        for (cut_set, price) in &mut self.cut_sets {
            sum.add(f64::from(price.value));
            let slope = (1.0 - cut_set.filled(&self.choices)).max(-MAX_CUT_SET_SLACK);
            price.advance(slope, CUT_SET_PACE * cut_set.metric, pace);
            self.ticks += cut_set.ticks();
        }
    }
}

/// Its terms already allow for their errors in single precision.
#[derive(Default)]
struct Sum {
    value: f64,
    magnitude: f64,
}

impl Sum {
    fn add(&mut self, term: f64) {
        (self.value, self.magnitude) = (self.value + term, self.magnitude + term.abs());
    }
}
