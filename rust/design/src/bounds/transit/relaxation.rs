//! One iteration: solves all subproblems, adds up the bound, and moves the multipliers.

use fastrand::Rng;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::cut_rows::CutRow;
use super::domain::{Choice, Domain};
use super::forest_rows::ForestRows;
use super::lanes::{Lanes, rounding_error};
use super::layout::Layout;
use super::link_choice::{HOMES, LinkSolver, Memory, Terms};
use super::link_core::LinkCore;
use super::node_rows::{NodeRows, OpenChannel};
use super::settings::SETTINGS;
use super::site_rows::SiteRows;
use super::step::{Multiplier, Step};
use crate::Shared;
use crate::bounds::cut_sets::{CutSet, Supply};

pub(crate) struct Relaxation {
    pub layout: Shared<Layout>,
    pub domains: Vec<Domain>,
    pub core: LinkCore,
    pub nodes: Vec<NodeRows>,
    /// For each node. There are none unless links take ports or carriers must be diverse.
    pub sites: Vec<SiteRows>,
    pub forests: Vec<ForestRows>,
    pub cut_sets: Vec<CutRow>,
    /// In typical costs per typical delay.
    pub total_delay: Multiplier,
    /// How often each option has lately been chosen.
    pub averages: Vec<f64>,
    /// At the last pass, how much more than its link's choice each option was worth at least.
    reduced_costs: Vec<f64>,
    choices: Vec<Choice>,
    /// For each option.
    net_costs: Vec<f64>,
    /// For each option and choice of homes.
    memories: Vec<Memory>,
    /// The links that are open at the current point, and for each of their channels the flow of each block.
    open: Vec<usize>,
    /// The work that iterations get before the next pass.
    ticks_left: f64,
    flows: Vec<Lanes>,
    solver: LinkSolver,
}

impl Relaxation {
    pub fn new(layout: Shared<Layout>) -> Self {
        let (problem, options) = (&layout.problem, layout.options.len());
        let domain = |link| Domain {
            may_close: problem.opening_cost(link) > 0.0 || problem.takes_ports(link),
            options: u32::MAX >> (32 - layout.options_of(link).len()),
        };
        let nodes: Vec<_> = (0..layout.node_count()).map(|node| NodeRows::new(&layout, node)).collect();
        let mut sites = Vec::new();
        if problem.has_ports || !layout.carriers.is_empty() {
            let site = |(node, least)| SiteRows::new(&layout, node, &nodes[node], least);
            sites.extend(problem.least_ports().into_iter().enumerate().map(site));
        }
        Self {
            domains: (0..problem.link_count()).map(domain).collect(),
            core: LinkCore::of(&layout, problem.nearness.links.clone()),
            nodes,
            sites,
            forests: ForestRows::all(&layout),
            cut_sets: Vec::new(),
            total_delay: Multiplier::default(),
            averages: vec![0.0; options],
            reduced_costs: vec![0.0; options],
            choices: vec![Choice::default(); problem.link_count()],
            net_costs: vec![0.0; options],
            memories: vec![Memory::default(); options * layout.home_choices()],
            open: Vec::new(),
            ticks_left: 0.0,
            flows: Vec::new(),
            solver: LinkSolver::default(),
            layout,
        }
    }

    /// Moves on from the current point. If that took a pass, as it must where a bound `is_wanted`, it returns the
    /// bound there, in the problem's unit.
    pub fn iterate(&mut self, step: Step, is_wanted: bool) -> Option<f64> {
        let (layout, is_pass) = (self.layout.clone(), is_wanted || self.ticks_left <= 0.0);
        let links = if is_pass {
            self.forests.iter_mut().for_each(|forest| forest.extend(&layout, &self.core, &self.domains));
            (0..self.domains.len()).collect()
        } else {
            self.core.links.clone()
        };
        let mut sum = Sum::default();
        self.reduce_costs(&links, is_pass);
        if is_pass {
            self.add_node_rows(&mut sum);
        }
        let delay = if layout.is_sparse {
            dispatch!(Level::new(), simd => self.choose_links::<_, true>(simd, &links, is_pass))
        } else {
            dispatch!(Level::new(), simd => self.choose_links::<_, false>(simd, &links, is_pass))
        };
        links.iter().for_each(|&link| sum.add(self.choices[link].value));
        dispatch!(Level::new(), simd => self.advance_nodes(simd, step, &mut sum));
        self.add_total_delay(delay, step, &mut sum);
        self.add_option_rows(step, &mut sum);
        self.average(f64::from(step.memory));
        let ticks = self.count_work(&links, is_pass);
        if !is_pass {
            self.ticks_left -= ticks;
            return None;
        }
        let interval = SETTINGS.pass_interval * self.core.links.len() as f64 / links.len() as f64;
        self.ticks_left = ticks * interval.min(SETTINGS.most_spacing);
        self.renew_core();
        let margin =
            if sum.value == f64::INFINITY { 0.0 } else { layout.problem.rounding_error * sum.magnitude };
        Some((sum.value - margin) * layout.problem.typical_cost)
    }

    /// The next iteration is a pass.
    pub fn restrict(&mut self, domains: Vec<Domain>, cut_sets: &[(Shared<CutSet>, f32)]) {
        let layout = &*self.layout;
        let row = |(cut_set, multiplier)| CutRow::new(layout, &domains, cut_set, multiplier);
        self.cut_sets = cut_sets.iter().cloned().map(row).collect();
        self.cut_sets.iter_mut().for_each(|row| row.keep_to(&self.core.is_member));
        self.averages.fill(0.0);
        (self.domains, self.ticks_left) = (domains, 0.0);
        for (node, rows) in self.nodes.iter_mut().enumerate() {
            dispatch!(Level::new(), simd => rows.refresh(simd, layout, node));
        }
        for (node, site) in self.sites.iter_mut().enumerate() {
            site.keep_to(layout, node, &self.domains);
            dispatch!(Level::new(), simd => site.refresh(simd, layout));
        }
    }

    /// What the links that must be open cost, with their routers. Unlike the other bound, it has no rounding error to speak of.
    pub fn least_cost(&self) -> f64 {
        let least =
            |(link, domain): (usize, &Domain)| domain.least(&self.layout, link).map(|option| option.cost);
        self.domains
            .iter()
            .enumerate()
            .filter_map(least)
            .chain(self.sites.iter().map(SiteRows::least_cost))
            .sum::<f64>()
            * self.layout.problem.typical_cost
            * (1.0 - self.layout.problem.rounding_error)
    }

    /// Rules out the options that would lift the bound at the last pass by `slack` or more.
    pub fn fix(&mut self, slack: f64) {
        const MARGIN: f64 = 1.0 - 1e-3;
        let slack = slack / self.layout.problem.typical_cost;
        for (link, domain) in self.domains.iter_mut().enumerate() {
            for (option, reduced_cost) in self.reduced_costs[self.layout.options_of(link)].iter().enumerate()
            {
                domain.options &= !(u32::from(reduced_cost * MARGIN >= slack) << option);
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
            let place =
                (layout.options_of(link).start + option) * layout.home_choices() + self.choices[link].homes;
            let price: f32 = self.memories[place].dual_prices.iter().sum();
            f64::from(price) * problem.typical_cost / problem.typical_size
        };
        (0..problem.link_count()).map(price).collect()
    }

    /// Drops the cut-sets that are idle, and adds those that the averages break.
    pub fn renew_cut_sets(&mut self, rng: &mut Rng) {
        let (layout, prices) = (&*self.layout, self.capacity_prices());
        let supply = |link: usize| {
            let floor = self.domains[link].least(layout, link).map_or(0.0, |option| option.capacity);
            let options = layout
                .options_of(link)
                .map(|option| (layout.options[option].capacity - floor, self.averages[option]));
            Supply { floor, extras: options.collect(), price: prices[link] }
        };
        let found = layout.problem.cut_sets(
            (0..self.domains.len()).map(supply).collect(),
            true,
            rng.u64(..),
            SETTINGS.separation_rounds,
        );
        let known = &mut self.cut_sets;
        known.retain(|row| row.multiplier.value > 0.0 || row.multiplier.direction > 0.0);
        let is_new = |cut_set: &CutSet| known.iter().all(|row| row.cut_set.key != cut_set.key);
        let row = |cut_set| CutRow::new(layout, &self.domains, Shared::new(cut_set), 0.0);
        let mut fresh: Vec<_> = found.into_iter().filter(is_new).map(row).collect();
        fresh.iter_mut().for_each(|row| row.keep_to(&self.core.is_member));
        known.extend(fresh);
    }

    fn renew_core(&mut self) {
        let in_forests = self.forests.iter().flat_map(|forest| &forest.taken).copied();
        let prices = (&self.reduced_costs[..], |link: usize| self.choices[link].value);
        self.keep_to(LinkCore::choose(&self.layout, prices, &self.averages, in_forests));
    }

    pub fn keep_to(&mut self, core: LinkCore) {
        let layout = &*self.layout;
        for &link in self.core.links.iter().filter(|&&link| !core.is_member[link]) {
            self.averages[layout.options_of(link)].fill(0.0);
        }
        self.forests
            .iter_mut()
            .for_each(|forest| forest.keep_to(layout, core.links.iter().copied(), &self.domains));
        self.cut_sets.iter_mut().for_each(|row| row.keep_to(&core.is_member));
        self.core = core;
    }

    fn count_work(&mut self, links: &[usize], is_pass: bool) -> f64 {
        let layout = &self.layout;
        let entries: usize = self.cut_sets.iter().map(|row| row.entries(is_pass).len()).sum();
        let node_cells = self
            .nodes
            .iter()
            .map(|rows| rows.multipliers.len())
            .chain(self.sites.iter().map(|site| site.visits.len()))
            .sum::<usize>();
        let ticks = SETTINGS.ticks_per_step * (std::mem::take(&mut self.solver.steps) + node_cells) as f64
            + SETTINGS.ticks_per_link * (links.len() * self.forests.len()) as f64
            + SETTINGS.ticks_per_cut_entry * entries as f64;
        layout.problem.count_work(ticks as u64);
        ticks
    }

    fn reduce_costs(&mut self, links: &[usize], is_pass: bool) {
        let layout = &*self.layout;
        for &link in links {
            let ports: f64 =
                layout.problem.ported_ends(link).map(|end| f64::from(self.sites[end].port.value)).sum();
            let options = &layout.options[layout.options_of(link)];
            let net_costs = &mut self.net_costs[layout.options_of(link)];
            net_costs.iter_mut().zip(options).for_each(|(net_cost, option)| *net_cost = option.cost + ports);
            for forest in &self.forests {
                forest.reduce_costs(layout, link, options, net_costs);
            }
        }
        for row in self.cut_sets.iter().filter(|row| row.multiplier.value > 0.0) {
            row.reduce_costs(layout, is_pass, &mut self.net_costs);
        }
    }

    /// Solves the links' subproblems and tells their ends. Returns the delay of all flows.
    #[inline(always)]
    fn choose_links<S: Simd, const SPARSE: bool>(&mut self, simd: S, links: &[usize], is_pass: bool) -> f32 {
        let Self { layout, nodes, sites, solver, flows, .. } = self;
        let (blocks, mut delay) = (layout.blocks.len(), 0.0);
        self.open.clear();
        flows.clear();
        for &link in links {
            let (ends, options, mut domain) =
                (layout.problem.ends(link), layout.options_of(link), self.domains[link]);
            domain.options &= if is_pass { u32::MAX } else { self.core.options[link] };
            let visits = |end: usize| match sites.get(end) {
                Some(site) if !site.visits.is_empty() => &site.visits[..],
                _ => &layout.zeros[..],
            };
            let terms = Terms {
                link,
                domain,
                net_costs: &self.net_costs[options.clone()],
                ends: [&nodes[ends[0]], &nodes[ends[1]]],
                visits: ends.map(visits),
                delay_price: self.total_delay.value,
                is_pass,
            };
            let memories = &mut self.memories[options.start * layout.home_choices()..];
            let choice = solver.solve::<S, SPARSE>(simd, layout, &terms, memories);
            self.choices[link] = choice;
            if is_pass {
                solver.write_reduced_costs(choice.value, &mut self.reduced_costs[options.clone()]);
            }
            let Some(option) = choice.option else { continue };
            // Thousands of them at once would throw the multipliers far off.
            if !self.core.is_member[link] {
                self.choices[link].option = None;
                continue;
            }
            self.open.push(link);
            layout.problem.ported_ends(link).for_each(|end| sites[end].open += 1);
            let level = layout.options[options.start + option].level;
            for side in 0..layout.problem.channels_of(link).len() {
                let first_flow = flows.len();
                flows.resize(first_flow + blocks, Lanes::ZERO);
                delay += solver.write_flows(simd, layout, side, &mut flows[first_flow..])
                    * layout.hop_costs[link].delay;
                for (end, outward) in [1.0, -1.0].into_iter().enumerate() {
                    let is_home = HOMES[choice.homes][end];
                    nodes[ends[end]].channels.push(OpenChannel { first_flow, outward, is_home, level });
                }
            }
            let layer = layout.layer_of(link);
            for (end, [of_all, of_layer]) in ends.into_iter().zip(HOMES[choice.homes]) {
                for level in 0..=level {
                    nodes[end].homes[0][level] += f32::from(of_all);
                    nodes[end].homes[layer][level] += f32::from(of_layer && layer > 0);
                }
            }
        }
        delay
    }

    #[inline(always)]
    fn advance_nodes<S: Simd>(&mut self, simd: S, step: Step, sum: &mut Sum) {
        for (site, at) in self.sites.iter_mut().zip(self.nodes.iter().enumerate()) {
            sum.add(site.advance(simd, &self.layout, at, &self.flows, step));
        }
        for (node, rows) in self.nodes.iter_mut().enumerate() {
            rows.advance(simd, &self.layout, node, &self.flows, step);
        }
    }

    /// Adds the right-hand sides of the conservation and home rows.
    fn add_node_rows(&self, sum: &mut Sum) {
        let layout = &*self.layout;
        for (index, block) in layout.blocks.iter().enumerate() {
            for lane in 0..block.transports.len() {
                let at = |ends: &Lanes| {
                    f64::from(self.nodes[ends.0[lane] as usize].potentials(layout)[index].0[lane])
                };
                sum.add(f64::from(block.copies.0[lane]) * (at(&block.targets) - at(&block.sources)));
            }
        }
        self.nodes.iter().flat_map(|rows| rows.needs).for_each(|need| sum.add(f64::from(need.value)));
    }

    fn add_total_delay(&mut self, total: f32, step: Step, sum: &mut Sum) {
        let limit = self.layout.problem.max_total_delay / self.layout.problem.typical_delay;
        if limit < f64::from(f32::MAX) {
            sum.add(-f64::from(self.total_delay.value) * limit);
            let excess = (total - limit as f32) / total.max(limit as f32).max(1.0);
            self.total_delay.advance(excess, 1.0, step);
        }
    }

    fn add_option_rows(&mut self, step: Step, sum: &mut Sum) {
        for forest in &mut self.forests {
            sum.add(
                forest.advance(&self.layout, &self.choices, &self.open, step) * (1.0 - rounding_error(2)),
            );
        }
        for row in &mut self.cut_sets {
            sum.add(f64::from(row.multiplier.value));
            let subgradient = 1.0 - row.filled(&self.choices);
            row.multiplier.advance(subgradient, SETTINGS.cut_step * row.cut_set.step_scale as f32, step);
        }
    }

    fn average(&mut self, memory: f64) {
        for &link in &self.core.links {
            for (option, average) in self.averages[self.layout.options_of(link)].iter_mut().enumerate() {
                *average += memory * (f64::from(self.choices[link].option == Some(option)) - *average);
            }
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
