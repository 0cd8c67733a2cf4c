//! Takes the needless detours out of a design. Where hops are free, nothing else would.

use linkwright_paths::{Arc, Direction, Labeling, Protection, Query, Task};

use super::settings::SETTINGS;
use crate::model::network::link_of;
use crate::model::problem::{TICKS_PER_WORK, class_graph};
use crate::model::routing::Loads;
use crate::{Problem, Routing};

impl Problem {
    /// A weight for a hop with this delay that decides only between routes of the same cost.
    pub(crate) fn tie_break(&self, delay: f64) -> f64 {
        SETTINGS.delay_weight * self.typical_cost * (delay / self.typical_delay + SETTINGS.hop_weight)
    }

    /// What a hop would add to the cost of a design.
    fn added_cost(&self, loads: &Loads, hop: u32, size: f64) -> f64 {
        let (options, load) = (self.options(link_of(hop)), loads.on(link_of(hop)));
        let wanted = load.unwrap_or(0.0).max(loads.channels[self.channel_of(hop)].0 + size);
        let before = options.get(load.map_or(0, |load| options.option_for(load)));
        let after = options.holding(wanted);
        if wanted <= after.capacity {
            after.cost - before.cost + self.hop_cost(hop, size)
        } else {
            f64::INFINITY
        }
    }

    /// Gives unprotected transports faster routes, or as fast ones with fewer hops, until none has one that
    /// costs no more, or `work` is spent. It goes on even if the run has stopped.
    pub fn straighten(&self, design: &mut Routing, work: f64) {
        let (mut loads, mut labeling, mut unchanged) = (Loads::of(self, design), Labeling::default(), 0);
        // A link that is neither used nor near is too dear to stand in for any.
        let is_near = |link: &usize| self.nearness.links.binary_search(link).is_ok();
        let links: Vec<usize> =
            (0..self.link_count()).filter(|link| loads.on(*link).is_some() || is_near(link)).collect();
        let narrowed =
            |secure| (links.len() < self.link_count()).then(|| class_graph(&self.network, &links, secure));
        let graphs = [false, true].map(narrowed);
        for (index, transport) in self.network.transports.iter().enumerate().cycle() {
            unchanged += 1;
            if unchanged > design.0.len()
                || (SETTINGS.straightening_ticks * labeling.work) as f64 > work * TICKS_PER_WORK
            {
                return;
            }
            let (routes, size) = (&mut design.0[index], transport.size);
            if transport.protection != Protection::None || routes.arcs.is_empty() {
                continue;
            }
            loads.shift(index, &routes.arcs, -1);
            let cost_of =
                |route: &[u32]| route.iter().map(|&hop| self.added_cost(&loads, hop, size)).sum::<f64>();
            let (graph, cost, delay) = (
                graphs[usize::from(transport.secure)].as_ref().unwrap_or(self.graph(transport.secure)),
                cost_of(&routes.arcs),
                self.measure(index, &routes.arcs).1,
            );
            let onward = self.least_delays(transport.target, transport.secure, Direction::To);
            let ties: f64 = routes.arcs.iter().map(|&hop| self.tie_break(self.network.hop_delay(hop))).sum();
            let query = Query { max_delay: delay, ..self.query(index) };
            let (task, cutoff) =
                (Task { graph, query, delay_to_target: &onward }, (cost + ties) * (1.0 - 1e-14));
            let weight = |arc: &Arc| self.added_cost(&loads, arc.id, size) + self.tie_break(arc.delay);
            let found = labeling.search_lazily(task, cutoff, |node| graph.exits(node), weight);
            if found && labeling.route != routes.arcs && cost_of(&labeling.route) <= cost * (1.0 + 1e-14) {
                routes.set(&labeling.route, &[]);
                unchanged = 0;
            }
            loads.shift(index, &routes.arcs, 1);
        }
    }
}
