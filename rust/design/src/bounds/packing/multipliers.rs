//! Multipliers in a form that outlives the corridors they were found on.

use linkwright_paths::Arc;

use crate::Problem;
use crate::model::rules::WholeGraph;
use crate::model::workspace::Workspace;

#[derive(Clone, Copy, Default)]
pub(crate) struct Multiplier {
    pub value: f64,
    /// The averaged subgradient, so that an ascent can go on where it stopped.
    pub direction: f64,
}

#[derive(Clone)]
pub(crate) struct Multipliers {
    /// (4b), for each channel.
    pub capacity: Vec<Multiplier>,
    /// (4c).
    pub delay: Multiplier,
    /// (4d): the part of a link's cost that a transport bears, by transport, as (channel, multiplier). Private
    /// links are left out.
    pub linking: Vec<(u32, Multiplier)>,
    pub linking_start: Vec<usize>,
}

impl Multipliers {
    pub fn zero(problem: &Problem) -> Self {
        let capacity = vec![Multiplier::default(); problem.channel_count()];
        let linking_start = vec![0; problem.transport_count() + 1];
        Self { capacity, delay: Multiplier::default(), linking: Vec::new(), linking_start }
    }

    pub fn linking_of(&self, transport: usize) -> &[(u32, Multiplier)] {
        &self.linking[self.linking_start[transport]..self.linking_start[transport + 1]]
    }

    pub fn rates(&self, problem: &Problem) -> Vec<f64> {
        problem.rates(|_, channel| self.capacity[channel].value)
    }

    /// Puts (7), plus a reduced cost for each link, into the workspace's weights.
    pub fn weigh_whole_graph<'a>(
        &self,
        problem: &'a Problem,
        workspace: &mut Workspace,
        transport: usize,
        rates: &[f64],
        reduced_cost: impl Fn(usize) -> f64,
    ) -> WholeGraph<'a> {
        let Workspace { link_values: linking, weights, .. } = workspace;
        self.linking_of(transport)
            .iter()
            .for_each(|&(channel, multiplier)| linking[channel as usize] = multiplier.value);
        let size = problem.size(transport);
        let weight = |arc: &Arc| {
            problem.priced_hop(arc, size, rates, self.delay.value)
                + problem.private_costs[arc.link as usize].unwrap_or(linking[problem.channel_of(arc.id)])
                + reduced_cost(arc.link as usize)
        };
        let whole = problem.weigh_whole_graph(transport, weights, weight);
        self.linking_of(transport).iter().for_each(|&(channel, _)| linking[channel as usize] = 0.0);
        whole
    }
}
