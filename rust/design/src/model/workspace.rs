//! The buffers of one thread, and each transport's view of the whole graph.

use std::borrow::Cow;

use linkwright_paths::{Arc, Carver, Direction, Graph, Query, Router, Task};
use rayon::prelude::*;

use super::settings::SETTINGS;
use crate::Problem;

pub(crate) struct Workspace {
    pub router: Router,
    pub carver: Carver,
    pub weights: Vec<f64>,
    /// A number for each link or channel, zero between uses.
    pub link_values: Vec<f64>,
    pub ticks: u64,
}

impl Workspace {
    pub fn new(problem: &Problem) -> Self {
        let (router, link_values) =
            (Router::new(problem.stop.clone(), problem.risks.clone()), vec![0.0; problem.channel_count()]);
        Self { router, carver: Carver::default(), weights: Vec::new(), link_values, ticks: 0 }
    }

    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.ticks) + self.router.take_work() + self.carver.take_work()
    }
}

pub(crate) struct WholeGraph<'a> {
    graph: &'a Graph,
    query: Query,
    delay_to_target: Cow<'a, [f32]>,
}

impl WholeGraph<'_> {
    pub fn task(&self) -> Task<'_> {
        Task { graph: self.graph, query: self.query, delay_to_target: &self.delay_to_target }
    }
}

impl Problem {
    /// Weighs the arcs that a transport may take. Those that are too narrow for it, or on no route
    /// within its delay limit, get an infinite weight.
    pub(crate) fn weigh_whole_graph(
        &self,
        transport: usize,
        weights: &mut Vec<f64>,
        weight: impl Fn(&Arc) -> f64,
    ) -> WholeGraph<'_> {
        self.weigh_graph(transport, (self.graph_of(transport), self.query(transport)), weights, weight)
    }

    /// The same for any graph and query.
    pub(crate) fn weigh_graph<'a>(
        &'a self,
        transport: usize,
        (graph, query): (&'a Graph, Query),
        weights: &mut Vec<f64>,
        weight: impl Fn(&Arc) -> f64,
    ) -> WholeGraph<'a> {
        let crate::Transport { size, secure, .. } = self.network.transports[transport];
        let if_wide =
            |arc: &Arc| if size <= self.capacity(arc.link as usize) { weight(arc) } else { f64::INFINITY };
        weights.clear();
        if query.max_delay == f64::INFINITY {
            weights.extend(graph.arcs().iter().map(if_wide));
            return WholeGraph { graph, query, delay_to_target: Cow::Borrowed(&[]) };
        }
        let before = self.least_delays(query.source, secure, Direction::From);
        let after = self.least_delays(query.target, secure, Direction::To);
        weights.extend(graph.arcs().iter().map(|arc| {
            let least =
                f64::from(before[arc.tail as usize]) + arc.delay + f64::from(after[arc.head as usize]);
            if least <= query.max_delay { if_wide(arc) } else { f64::INFINITY }
        }));
        WholeGraph { graph, query, delay_to_target: after }
    }

    /// Runs `job` for every transport on all threads. Returns `None` if a job does, or if the run stops.
    pub(crate) fn for_each_transport<T: Send>(
        &self,
        job: impl Fn(&mut Workspace, usize) -> Option<T> + Sync,
    ) -> Option<Vec<T>> {
        self.tighten_delay_limits();
        let run = |workspace: &mut Workspace, transport| {
            let answer = if self.stop.is_due() { None } else { job(workspace, transport) };
            self.count_work(workspace.take_ticks() + 3 * workspace.weights.len() as u64);
            answer
        };
        let piece =
            (self.transport_count() / (SETTINGS.pieces_per_thread * self.pool.current_num_threads())).max(1);
        let transports = (0..self.transport_count()).into_par_iter().with_max_len(piece);
        self.pool.install(|| transports.map_init(|| Workspace::new(self), run).collect())
    }
}
