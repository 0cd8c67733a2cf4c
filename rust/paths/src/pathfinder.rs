//! The entry point for one transport's search.

use crate::claims::{Claims, Risks};
use crate::downtime::Downtimes;
use crate::flow_pair::FlowPair;
use crate::pair::PairSearch;
use crate::settings::Effort;
use crate::single::SinglePath;
use crate::stop::Stop;
use crate::task::{Found, Protection, Routes, Task};

/// A workspace for searches on one thread.
#[derive(Default)]
pub struct Pathfinder {
    /// The answer of the last search, as indices into its graph. If that found no valid routes, they are
    /// a guess that breaks a limit or shares a risk, or empty.
    pub routes: Routes,
    stop: std::sync::Arc<Stop>,
    risks: std::sync::Arc<Risks>,
    single: SinglePath,
    flow: FlowPair,
    scratch: Vec<f64>,
    claims: Claims,
}

impl Pathfinder {
    pub fn new(
        stop: std::sync::Arc<Stop>,
        risks: std::sync::Arc<Risks>,
        downtimes: std::sync::Arc<Downtimes>,
    ) -> Self {
        Self { stop, risks, single: SinglePath::new(downtimes), ..Self::default() }
    }

    /// Finds the cheapest valid routes. If effort or time runs out, the bound still holds.
    pub fn route(&mut self, task: Task, weights: &[f64], effort: Effort) -> Found {
        let Self { routes, stop, risks, single, flow, scratch, claims } = self;
        if task.query.source == task.query.target {
            routes.set(&[], &[]);
            Found::exactly(0.0)
        } else if task.query.protection == Protection::None {
            let found = single.search(task, weights, effort, stop, &mut routes.arcs);
            routes.second = routes.arcs.len();
            found
        } else {
            PairSearch { task, weights, effort, stop, risks, single, flow, scratch, claims, routes }.run()
        }
    }

    /// The work since the last call, counted in arcs scanned, which is the same on every machine.
    pub fn take_work(&mut self) -> u64 {
        self.single.take_work()
    }
}
