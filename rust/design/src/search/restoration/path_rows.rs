//! Rows for a transport that has no path in time on the open links.
//!
//! Any such path has a first link that is too narrow now. The row asks for one of all that could be that link.

use linkwright_paths::{Arc, Direction, Heap, NONE, Protection};

use super::cut_pool::Row;
use super::master::Master;
use super::settings::SETTINGS;
use crate::search::state::{Scenario, State};

enum Fastest {
    Path(Vec<u32>),
    Missing { has_row: bool },
}

impl State<Master> {
    /// Tests a transport's fastest route, and each failure of that. Returns whether that has added a row.
    pub(super) fn separate_paths(&mut self, transport: usize) -> bool {
        let (problem, wanted) = (&*self.problem, self.problem.network.transports[transport]);
        // Without limits, risks and failing nodes, cuts say all there is to say.
        if wanted.max_delay.min(wanted.max_detour_delay) == f64::INFINITY
            && problem.risks.are_none_for(&problem.query(transport))
            && wanted.restoration != Protection::Node
        {
            return false;
        }
        match self.fastest(transport, None) {
            Fastest::Path(hops) => {
                let failures = self.problem.exposures(transport, &hops);
                failures.into_iter().any(|failure| self.separate_path(transport, Some(failure)))
            }
            Fastest::Missing { has_row } => has_row,
        }
    }

    /// The same for one scenario.
    pub(super) fn separate_path(&mut self, transport: usize, scenario: Scenario) -> bool {
        matches!(self.fastest(transport, scenario), Fastest::Missing { has_row: true })
    }

    /// Dijkstra's algorithm. Where it fails, the arcs at which it has stopped make the row.
    fn fastest(&mut self, transport: usize, scenario: Scenario) -> Fastest {
        let (problem, usual) = (&*self.problem, self.problem.route_rules(transport));
        let rules =
            if scenario.is_some() { problem.detour_rules(transport, scenario.as_slice()) } else { usual };
        // A usual route that the failure leaves alone would do as well as a detour.
        let (query, limit) = (rules.query, rules.query.max_delay.max(usual.query.max_delay));
        let onward = problem.least_delays(query.target, rules.secure, Direction::To);
        let (mut delays, mut last_hops) = (vec![f64::INFINITY; onward.len()], vec![NONE; onward.len()]);
        let improves = |delays: &[f64], arc: &Arc| {
            let delay = delays[arc.tail as usize] + arc.delay;
            delay < delays[arc.head as usize]
                && delay + f64::from(onward[arc.head as usize]) <= limit
                && rules.allows(arc)
        };
        let is_wide = |arc: &Arc| rules.load <= self.policy.pool.capacities[arc.link as usize];
        let mut heap = Heap::default();
        delays[query.source as usize] = 0.0;
        heap.restart(0.0, query.source);
        while let Some((delay, node)) = heap.pop() {
            if node == query.target {
                let hop_to = |node: u32| Some(last_hops[node as usize]).filter(|&hop| hop != NONE);
                let hops = std::iter::successors(hop_to(node), |&hop| hop_to(problem.network.ends(hop).0));
                return Fastest::Path(hops.collect());
            }
            self.ticks += 4 * SETTINGS.weighing_ticks;
            for arc in self.open.exits.of(rules.secure, node) {
                if delay <= delays[node as usize] && is_wide(arc) && improves(&delays, arc) {
                    (delays[arc.head as usize], last_hops[arc.head as usize]) = (delay + arc.delay, arc.id);
                    heap.push(delay + arc.delay, arc.head);
                }
            }
        }
        let stops =
            problem.graph(rules.secure).arcs().iter().filter(|arc| improves(&delays, arc) && !is_wide(arc));
        let mut links: Vec<usize> = stops.map(|arc| arc.link as usize).collect();
        links.sort_unstable();
        links.dedup();
        let has_row = rules.load > 0.0 && !links.is_empty();
        if has_row {
            self.policy.pool.add(problem, Row { need: 1.0, unit: rules.load, ..Row::default() }, &links);
        }
        Fastest::Missing { has_row }
    }
}
