//! The buffers of one thread.

use linkwright_paths::{Carver, Pathfinder};
use rayon::prelude::*;

use super::settings::SETTINGS;
use crate::Problem;

pub(crate) struct Workspace {
    pub pathfinder: Pathfinder,
    pub carver: Carver,
    pub weights: Vec<f64>,
    /// A number for each link or channel, zero between uses.
    pub link_values: Vec<f64>,
    pub ticks: u64,
}

impl Workspace {
    pub fn new(problem: &Problem) -> Self {
        let (pathfinder, link_values) = (
            Pathfinder::new(problem.stop.clone(), problem.risks.clone(), problem.downtimes.clone()),
            vec![0.0; problem.channel_count()],
        );
        Self { pathfinder, carver: Carver::default(), weights: Vec::new(), link_values, ticks: 0 }
    }

    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.ticks) + self.pathfinder.take_work() + self.carver.take_work()
    }
}

impl Problem {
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
