//! One iteration: solves all subproblems, adds up the bound, and moves the multipliers.

use fastrand::Rng;
use rayon::prelude::*;

use super::channel_rows::ChannelRows;
use super::cut_rows::CutRow;
use super::domain::{Choice, Domain, Domains};
use super::forest_rows::ForestRows;
use super::home_rows::{self, HomeRows};
use super::lanes::rounding_error;
use super::layout::Layout;
use super::link_choice::{self, LinkSolver, Terms};
use super::settings::SETTINGS;
use super::shortest_paths::{self, BellmanFord, BlockMultipliers, BlockRoutes};
use super::step::{Multiplier, Step};
use crate::Shared;
use crate::bounds::cut_sets::{CutSet, Supply};

/// The buffers for one piece of the blocks, and for one of the links.
type Workspace = (BellmanFord, LinkSolver);

pub(crate) struct Relaxation {
    pub layout: Shared<Layout>,
    pub domains: Vec<Domain>,
    /// For each channel.
    pub channels: Vec<ChannelRows>,
    /// For each node.
    pub homes: Vec<HomeRows>,
    pub forests: Vec<ForestRows>,
    pub cut_sets: Vec<(Shared<CutRow>, Multiplier)>,
    /// In typical costs per typical delay.
    pub total_delay: Multiplier,
    /// How often each option has lately been chosen.
    pub averages: Vec<f64>,
    /// At the last point, how much more than its link's choice each option was worth at least.
    pub reduced_costs: Vec<f64>,
    pub choices: Vec<Choice>,
    iterations: u64,
    net_costs: Vec<f64>,
    routed: Vec<BlockRoutes>,
    workspaces: Vec<Workspace>,
}

impl Relaxation {
    pub fn new(layout: Shared<Layout>) -> Self {
        let (problem, blocks) = (&layout.problem, layout.blocks.len());
        let links = || 0..problem.link_count();
        let channels = links().flat_map(|link| {
            vec![ChannelRows::new(blocks, layout.options_of(link).len()); problem.channels_of(link).len()]
        });
        let domain = |link| Domain {
            may_close: problem.opening_cost(link) > 0.0,
            options: u64::MAX >> (64 - layout.options_of(link).len()),
        };
        Self {
            domains: links().map(domain).collect(),
            channels: channels.collect(),
            homes: (0..layout.node_count()).map(|node| HomeRows::new(&layout, node)).collect(),
            forests: (0..layout.level_count()).map(|level| ForestRows::new(&layout, level)).collect(),
            cut_sets: Vec::new(),
            total_delay: Multiplier::default(),
            averages: vec![0.0; layout.options.len()],
            reduced_costs: vec![0.0; layout.options.len()],
            choices: vec![Choice::default(); problem.link_count()],
            iterations: 0,
            net_costs: Vec::new(),
            routed: vec![BlockRoutes::default(); blocks],
            workspaces: Vec::new(),
            layout,
        }
    }

    /// Returns the bound at the current point, in the problem's unit, and moves on.
    pub fn iterate(&mut self, step: Step, pieces: usize) -> f64 {
        let memory = f64::from(step.memory);
        self.workspaces.resize_with(pieces, Default::default);
        let mut sum = Sum::default();
        self.route_blocks();
        self.reduce_costs();
        self.choose_links(step);
        self.choices.iter().for_each(|choice| sum.add(choice.value));
        self.add_routes(step, &mut sum);
        self.add_homes(step, &mut sum);
        self.add_option_rows(step, &mut sum);
        self.averages.iter_mut().for_each(|average| *average *= 1.0 - memory);
        for (link, choice) in self.choices.iter().enumerate() {
            if let Some(option) = choice.option {
                self.averages[self.layout.options_of(link).start + option] += memory;
            }
        }
        self.iterations += 1;
        if self.iterations.is_multiple_of(SETTINGS.iterations_between_surveys) {
            self.channels.iter_mut().for_each(ChannelRows::survey);
        }
        self.count_work();
        let problem = &self.layout.problem;
        let margin = if sum.value == f64::INFINITY { 0.0 } else { problem.rounding_error * sum.magnitude };
        (sum.value - margin) * problem.typical_cost
    }

    pub fn domains(&self) -> Domains {
        Domains {
            links: self.domains.clone(),
            home_levels: self.homes.iter().map(|home| home.least_level.map(|level| level as u8)).collect(),
        }
    }

    pub fn restrict(&mut self, domains: Domains) {
        self.domains = domains.links;
        for (link, domain) in self.domains.iter().enumerate() {
            let options = &self.layout.options[self.layout.options_of(link)];
            let widest = domain.options.checked_ilog2().map(|option| options[option as usize].room);
            let channels = &mut self.channels[self.layout.problem.channels_of(link)];
            channels.iter_mut().for_each(|rows| rows.limit(widest));
        }
        for (node, (home, level)) in self.homes.iter_mut().zip(domains.home_levels).enumerate() {
            home.least_level = level.map(usize::from);
            home.refresh(&self.layout, node);
        }
    }

    /// What the links that must be open cost. Unlike the other bound, it has no rounding error to speak of.
    pub fn least_cost(&self) -> f64 {
        let least =
            |(link, domain): (usize, &Domain)| domain.least(&self.layout, link).map(|option| option.cost);
        self.domains.iter().enumerate().filter_map(least).sum::<f64>()
            * self.layout.problem.typical_cost
            * (1.0 - self.layout.problem.rounding_error)
    }

    /// Rules out the options that would lift the bound at the last point by `slack` or more.
    pub fn fix(&mut self, slack: f64) {
        const MARGIN: f64 = 1.0 - 1e-3;
        let slack = slack / self.layout.problem.typical_cost;
        for (link, domain) in self.domains.iter_mut().enumerate() {
            for (option, reduced_cost) in self.reduced_costs[self.layout.options_of(link)].iter().enumerate()
            {
                domain.options &= !(u64::from(reduced_cost * MARGIN >= slack) << option);
            }
            domain.may_close &= -self.choices[link].value * MARGIN < slack;
        }
    }

    /// For each link, the dual price of capacity in the option that it has lately taken most.
    pub fn capacity_prices(&self) -> Vec<f64> {
        let (layout, problem) = (&self.layout, &self.layout.problem);
        let price = |link: usize| {
            let averages = &self.averages[layout.options_of(link)];
            let option = (0..averages.len()).max_by_key(|&option| averages[option].to_bits()).unwrap_or(0);
            let channels = self.channels[problem.channels_of(link)].iter();
            let price: f32 = channels.map(|rows| rows.capacity_price(option, self.choices[link].homes)).sum();
            f64::from(price) * problem.typical_cost / problem.typical_size
        };
        (0..problem.link_count()).map(price).collect()
    }

    /// Drops the cut-sets that are idle, and adds those that the averages break.
    pub fn renew_cut_sets(&mut self, rng: &mut Rng, rounds: usize) {
        let (layout, prices) = (&*self.layout, self.capacity_prices());
        let supply = |link: usize| {
            let floor = self.domains[link].least(layout, link).map_or(0.0, |option| option.capacity);
            let options = layout
                .options_of(link)
                .map(|option| (layout.options[option].capacity - floor, self.averages[option]));
            Supply { floor, extras: options.collect(), price: prices[link] }
        };
        let found = layout.problem.cut_sets((0..self.domains.len()).map(supply), rng.u64(..), rounds);
        let known = &mut self.cut_sets;
        known.retain(|(_, multiplier)| {
            multiplier.value > 0.0 || multiplier.direction > -SETTINGS.idle_cut_slack
        });
        let is_new = |cut_set: &&CutSet| known.iter().all(|(other, _)| other.key != cut_set.key);
        let row = |cut_set| (Shared::new(CutRow::new(layout, cut_set)), Multiplier::default());
        let fresh: Vec<_> = found.iter().filter(is_new).take(SETTINGS.max_new_cuts).map(row).collect();
        known.extend(fresh);
    }

    fn count_work(&self) {
        let layout = &self.layout;
        let scans: usize = self.routed.iter().map(|routed| routed.scans + layout.exits.len()).sum();
        let cells: usize = self.channels.iter().map(|rows| rows.live.len()).sum();
        let entries: usize = self.cut_sets.iter().map(|(row, _)| row.len()).sum();
        let ticks = SETTINGS.ticks_per_scan * scans as f64
            + SETTINGS.ticks_per_cell * (cells + layout.node_count() * layout.blocks.len()) as f64
            + SETTINGS.ticks_per_option * layout.options.len() as f64
            + SETTINGS.ticks_per_cut_entry * entries as f64;
        layout.problem.count_work(ticks as u64);
    }

    fn route_blocks(&mut self) {
        let Self { layout, channels, total_delay, routed, workspaces, .. } = self;
        let piece = routed.len().div_ceil(workspaces.len());
        let route = |(index, (routed, workspace)): (usize, (&mut [BlockRoutes], &mut Workspace))| {
            for (block, routed) in (index * piece..).zip(routed) {
                let delay = f64::from(total_delay.value) / layout.problem.typical_delay;
                let multipliers = BlockMultipliers { channels, block, delay };
                shortest_paths::route(&mut workspace.0, layout, &multipliers, routed);
            }
        };
        if let [workspace] = &mut workspaces[..] {
            route((0, (routed, workspace)));
        } else {
            routed.par_chunks_mut(piece).zip(workspaces).enumerate().for_each(route);
        }
    }

    fn reduce_costs(&mut self) {
        self.net_costs.clear();
        for link in 0..self.domains.len() {
            for (place, option) in self.layout.options[self.layout.options_of(link)].iter().enumerate() {
                let terms = self.forests.iter().map(|forest| forest.term(&self.layout, link, place));
                self.net_costs.push(option.cost - terms.sum::<f64>());
            }
        }
        for (cut_set, multiplier) in self.cut_sets.iter().filter(|(_, multiplier)| multiplier.value > 0.0) {
            cut_set.reduce_costs(&self.layout, f64::from(multiplier.value), &mut self.net_costs);
        }
    }

    fn choose_links(&mut self, step: Step) {
        let Self { layout, domains, homes, choices, net_costs, routed, workspaces, .. } = self;
        let (piece, parallel) = (choices.len().div_ceil(workspaces.len()).max(1), workspaces.len() > 1);
        let (mut channels, mut reduced_costs) = (&mut self.channels[..], &mut self.reduced_costs[..]);
        let own_parts = |link: usize| {
            let rows = channels.split_off_mut(..layout.problem.channels_of(link).len()).unwrap_or_default();
            (link, rows, reduced_costs.split_off_mut(..layout.options_of(link).len()).unwrap_or_default())
        };
        let mut parts: Vec<_> = (0..choices.len()).map(own_parts).collect();
        type Part<'a> = (usize, &'a mut [ChannelRows], &'a mut [f64]);
        let choose = |((parts, choices), (_, solver)): ((&mut [Part], &mut [Choice]), &mut Workspace)| {
            for (&mut (link, ref mut rows, ref mut reduced_costs), choice) in parts.iter_mut().zip(choices) {
                let (net_costs, homes) =
                    (&net_costs[layout.options_of(link)], layout.problem.ends(link).map(|node| &homes[node]));
                let terms = Terms { link, domain: domains[link], net_costs, homes };
                *choice = link_choice::solve(solver, layout, &terms, rows, routed, step);
                solver.write_reduced_costs(choice.value, reduced_costs);
            }
        };
        if parallel {
            parts.par_chunks_mut(piece).zip(choices.par_chunks_mut(piece)).zip(workspaces).for_each(choose);
        } else {
            choose(((&mut parts, choices), &mut workspaces[0]));
        }
    }

    /// Adds up the routes, less what the total delay limit is worth.
    fn add_routes(&mut self, step: Step, sum: &mut Sum) {
        let (problem, mut total) = (&self.layout.problem, 0.0);
        // A route adds a weight and a mark at each node. The weights and the sum of the lanes round too.
        let error = rounding_error(2 * self.layout.node_count() + 12);
        for (block, routed) in self.layout.blocks.iter().zip(&self.routed) {
            sum.add(f64::from((routed.weights * block.copies).sum()) * (1.0 - error));
            total += (routed.delay / problem.typical_delay) as f32;
        }
        let limit = problem.max_total_delay / problem.typical_delay;
        if limit < f64::from(f32::MAX) {
            let allowance = f64::from(self.total_delay.value) * limit;
            sum.add(-allowance);
            self.total_delay.advance(total - limit as f32, 1.0 / total.max(limit as f32).max(1.0), step);
        }
    }

    fn add_homes(&mut self, step: Step, sum: &mut Sum) {
        let mut buffer = Vec::new();
        for (node, home) in self.homes.iter_mut().enumerate().filter(|_| self.layout.has_homes) {
            sum.add(f64::from(home.need.value));
            home_rows::advance(home, &self.layout, node, (&self.choices, &self.channels), step, &mut buffer);
        }
    }

    fn add_option_rows(&mut self, step: Step, sum: &mut Sum) {
        for forest in &mut self.forests {
            sum.add(
                forest.advance(&self.layout, &self.choices, &self.domains, step) * (1.0 - rounding_error(2)),
            );
        }
        for (cut_set, multiplier) in &mut self.cut_sets {
            sum.add(f64::from(multiplier.value));
            let subgradient = (1.0 - cut_set.filled(&self.choices)).max(-SETTINGS.max_cut_slack);
            multiplier.advance(subgradient, SETTINGS.cut_step * cut_set.step_scale, step);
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
