//! Multipliers in a form that outlives the corridors they were found on.

use linkwright_paths::Arc;

use crate::Problem;
use crate::model::workspace::{WholeGraph, Workspace};

#[derive(Clone, Copy, Default)]
pub(crate) struct Multiplier {
    pub value: f64,
    /// The averaged subgradient, so that an ascent can go on where it stopped.
    pub slope: f64,
}

#[derive(Clone)]
pub(crate) struct Multipliers {
    /// (4b), for each channel.
    pub loads: Vec<Multiplier>,
    /// (4c).
    pub delay: Multiplier,
    /// (4d): the share of a link's cost that a transport bears, by transport, as (channel, share).
    pub shares: Vec<(u32, Multiplier)>,
    pub share_start: Vec<usize>,
}

impl Multipliers {
    pub fn zero(problem: &Problem) -> Self {
        Self {
            loads: vec![Multiplier::default(); problem.channel_count()],
            delay: Multiplier::default(),
            shares: Vec::new(),
            share_start: vec![0; problem.transport_count() + 1],
        }
    }

    pub fn shares_of(&self, transport: usize) -> &[(u32, Multiplier)] {
        &self.shares[self.share_start[transport]..self.share_start[transport + 1]]
    }

    pub fn rates(&self, problem: &Problem) -> Vec<f64> {
        problem.rates(|channel| self.loads[channel].value)
    }

    /// Puts (7), plus a toll for each link, into the workspace's weights.
    pub fn weigh_whole_graph<'a>(
        &self,
        problem: &'a Problem,
        workspace: &mut Workspace,
        transport: usize,
        rates: &[f64],
        toll: impl Fn(usize) -> f64,
    ) -> WholeGraph<'a> {
        let Workspace { link_values: shares, weights, .. } = workspace;
        self.shares_of(transport).iter().for_each(|&(channel, share)| shares[channel as usize] = share.value);
        let size = problem.size(transport);
        let weight = |arc: &Arc| {
            problem.priced_hop(arc, size, rates, self.delay.value)
                + shares[problem.channel_of(arc.id)]
                + toll(arc.link as usize)
        };
        let whole = problem.weigh_whole_graph(transport, weights, weight);
        self.shares_of(transport).iter().for_each(|&(channel, _)| shares[channel as usize] = 0.0);
        whole
    }
}
