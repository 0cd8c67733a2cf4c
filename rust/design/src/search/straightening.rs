//! Takes the needless detours out of a design. Where hops are free, nothing else would.

use linkwright_paths::{Arc, Direction, Labeling, Protection, Query, Task};

use super::settings::SETTINGS;
use crate::model::network::link_of;
use crate::model::problem::TICKS_PER_WORK;
use crate::{Problem, Routing};

struct Loads<'a> {
    problem: &'a Problem,
    /// For each channel, with its number of routes.
    loads: Vec<(f64, i32)>,
}

impl Loads<'_> {
    fn shift(&mut self, route: &[u32], size: f64, sign: i32) {
        for &hop in route {
            let (load, users) = &mut self.loads[self.problem.channel_of(hop)];
            *users += sign;
            *load = if *users == 0 { 0.0 } else { *load + f64::from(sign) * size };
        }
    }

    /// What a hop would add to the cost of the design.
    fn added_cost(&self, hop: u32, size: f64) -> f64 {
        let (options, channels) =
            (self.problem.options(link_of(hop)), &self.loads[self.problem.channels_of(link_of(hop))]);
        let load = channels.iter().filter(|channel| channel.1 > 0).map(|channel| channel.0).reduce(f64::max);
        let wanted = load.unwrap_or(0.0).max(self.loads[self.problem.channel_of(hop)].0 + size);
        let (before, after) = (
            options.get(load.map_or(0, |load| options.option_for(load))),
            options.get(options.option_for(wanted)),
        );
        if wanted <= after.capacity {
            after.cost - before.cost + self.problem.hop_cost(hop, size)
        } else {
            f64::INFINITY
        }
    }
}

impl Problem {
    /// Gives unprotected transports faster routes, or as fast ones with fewer hops, until none has one that
    /// costs no more, or `work` is spent. It goes on even if the run has stopped.
    pub fn straighten(&self, design: &mut Routing, work: f64) {
        let (mut loads, mut labeling) =
            (Loads { problem: self, loads: vec![(0.0, 0); self.channel_count()] }, Labeling::default());
        design
            .0
            .iter()
            .enumerate()
            .for_each(|(transport, routes)| loads.shift(&routes.arcs, self.size(transport), 1));
        let mut unchanged = 0;
        for (index, transport) in self.network.transports.iter().enumerate().cycle() {
            unchanged += 1;
            if unchanged > design.0.len() || labeling.work as f64 > work * TICKS_PER_WORK {
                return;
            }
            let (routes, size) = (&mut design.0[index], transport.size);
            if transport.protection != Protection::None || routes.arcs.is_empty() {
                continue;
            }
            loads.shift(&routes.arcs, size, -1);
            let tie_break = |delay: f64| {
                SETTINGS.delay_weight * self.typical_cost * (delay / self.typical_delay + SETTINGS.hop_weight)
            };
            let cost_of = |route: &[u32]| route.iter().map(|&hop| loads.added_cost(hop, size)).sum::<f64>();
            let (graph, cost, delay) =
                (self.graph(transport.secure), cost_of(&routes.arcs), self.measure(index, &routes.arcs).1);
            let onward = self.least_delays(transport.target, transport.secure, Direction::To);
            let ties: f64 = routes.arcs.iter().map(|&hop| tie_break(self.hop_delay(hop))).sum();
            let query = Query { max_delay: delay, ..self.query(index) };
            let (task, cutoff) =
                (Task { graph, query, delay_to_target: &onward }, (cost + ties) * (1.0 - 1e-14));
            let weight = |arc: &Arc| loads.added_cost(arc.id, size) + tie_break(arc.delay);
            let found = labeling.search_lazily(task, cutoff, |node| graph.exits(node), weight);
            labeling.work += 4 * graph.node_count() as u64;
            if found && labeling.route != routes.arcs && cost_of(&labeling.route) <= cost * (1.0 + 1e-14) {
                routes.set(&labeling.route, &[]);
                unchanged = 0;
            }
            loads.shift(&routes.arcs, size, 1);
        }
    }
}
