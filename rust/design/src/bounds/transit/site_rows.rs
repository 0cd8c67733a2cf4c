//! The rows on the router at one node, and the choice of that router.
//!
//! The port row counts the open links that take ports. A visit row counts a commodity's hops at a node that it passes
//! through, which takes a router with ports to spare. Two routes that may share no node share that row.

use fearless_simd::prelude::*;

use super::domain::Domain;
use super::lanes::{Lanes, Vector, rounding_error};
use super::layout::{Layout, MAX_FIGURE};
use super::node_rows::{NodeRows, ending};
use super::settings::SETTINGS;
use super::step::{Multiplier, Step};

#[derive(Clone, Copy)]
struct Router {
    /// For the links that take ports.
    ports: usize,
    cost: f64,
}

pub(crate) struct SiteRows {
    /// Rising in ports and in cost, from the first that has the ports that the node's own traffic needs.
    routers: Vec<Router>,
    /// The place of the first that has ports for the links that must be open.
    first: usize,
    /// The multiplier of the port row.
    pub port: Multiplier,
    /// For each block, unless the node may not relay.
    pub visits: Vec<Lanes>,
    pub directions: Vec<Lanes>,
    /// For each block, the ports that passing through takes.
    passing_ports: Vec<usize>,
    /// For each number of ports, what the visit rows that it allows take off a router's cost.
    values: [f32; MOST_PASSING_PORTS + 1],
    /// The links that take ports and are open at the current point.
    pub open: usize,
}

/// Two for the route, and one for the node's own traffic on the other carrier.
const MOST_PASSING_PORTS: usize = 3;

impl SiteRows {
    /// The node's own traffic takes the `least` ports.
    pub fn new(layout: &Layout, node: usize, rows: &NodeRows, least: usize) -> Self {
        let (problem, site) = (&layout.problem, &layout.problem.network.sites[node]);
        let (links, free) = (&problem.traffic().incident[node], problem.portless_links(node));
        let most = site.port_costs.len().checked_sub(1).unwrap_or(links.len());
        let router = |ports: usize| Router {
            ports,
            cost: (site.router_cost(ports) / problem.typical_cost).min(MAX_FIGURE),
        };
        let is_full = |&ports: &usize| ports == most || site.router_cost(ports) < site.router_cost(ports + 1);
        let routers: Vec<Router> = (least..=most).filter(is_full).map(router).collect();
        let blocks = if site.transit { layout.blocks.len() } else { 0 };
        let passing = |block: usize| (2 + usize::from(rows.needs_other_layer(block))).saturating_sub(free);
        let mut passing_ports: Vec<usize> = (0..blocks).map(passing).collect();
        for first in (0..blocks).filter(|&block| layout.blocks[block].kind.shares_visits()) {
            let least = passing_ports[first].min(passing_ports[first + 1]);
            passing_ports[first..first + 2].fill(least);
        }
        Self {
            first: 0,
            routers,
            port: Multiplier::default(),
            visits: vec![Lanes::ZERO; blocks],
            directions: vec![Lanes::ZERO; blocks],
            passing_ports,
            values: Default::default(),
            open: 0,
        }
    }

    /// Rules out the routers with too few ports for the links that must be open.
    pub fn keep_to(&mut self, layout: &Layout, node: usize, domains: &[Domain]) {
        let links = layout.problem.traffic().incident[node].iter();
        let taken =
            links.filter(|&&(link, _)| layout.problem.takes_ports(link) && !domains[link].may_close).count();
        self.first = self.routers.partition_point(|router| router.ports < taken);
    }

    /// It is infinite if no router is left.
    pub fn least_cost(&self) -> f64 {
        self.routers.get(self.first).map_or(f64::INFINITY, |router| router.cost)
    }

    /// Takes in the visit multipliers.
    #[inline(always)]
    pub fn refresh<S: Simd>(&mut self, simd: S, layout: &Layout) {
        let mut values = [Vector::splat(simd, 0.0); MOST_PASSING_PORTS + 1];
        for (index, visits) in self.visits.iter().enumerate() {
            values[self.passing_ports[index]] +=
                visits.load(simd) * layout.blocks[index].passing_hops.load(simd);
        }
        self.values = values.map(|value| value.reduce_sum());
    }

    /// The ports and the value of the best router, if any is left.
    fn choose(&self, layout: &Layout) -> Option<(usize, f64)> {
        let value = |&Router { ports, cost }: &Router| {
            let visits: f64 = self.values.iter().take(ports + 1).copied().map(f64::from).sum();
            let earned = visits * (1.0 + rounding_error(layout.blocks.len() + 10))
                + f64::from(self.port.value) * ports as f64;
            (ports, cost - earned - layout.problem.rounding_error * (cost + earned))
        };
        self.routers[self.first..].iter().map(value).min_by(|one, other| one.1.total_cmp(&other.1))
    }

    /// Returns the value of the best router, and moves the multipliers.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        (node, rows): (usize, &NodeRows),
        flows: &[Lanes],
        step: Step,
    ) -> f64 {
        let open = std::mem::take(&mut self.open);
        let Some((ports, value)) = self.choose(layout) else { return f64::INFINITY };
        let scale = SETTINGS.port_step / self.routers[self.routers.len() - 1].ports.max(1) as f32;
        self.port.advance(open as f32 - ports as f32, scale, step);
        let (zero, mut index) = (Vector::splat(simd, 0.0), 0);
        while index < self.visits.len() {
            let block = &layout.blocks[index];
            let sharers = index..index + 1 + usize::from(block.kind.shares_visits());
            let (mut hops, allowed) = (zero, f32::from(ports >= self.passing_ports[index]));
            for sharer in sharers.clone() {
                rows.channels
                    .iter()
                    .for_each(|channel| hops += flows[channel.first_flow + sharer].load(simd).abs());
            }
            let share =
                Vector::splat(simd, 1.0) / (block.passing_hops.load(simd) * sharers.len() as f32).max(1.0);
            let excess = ending(simd, layout, index, node).simd_eq(0.0).select(hops * share - allowed, zero);
            let rise = step.rise(&mut self.directions[index], excess.min(1.0));
            let visits = self.visits[index].load(simd)
                + rise * block.step_scales.load(simd) * share * SETTINGS.hop_row_step;
            index = sharers.end;
            self.visits[sharers].fill(Lanes::of(visits.max(zero)));
        }
        self.refresh(simd, layout);
        value
    }
}
