//! Multipliers in a form that outlives the corridors they were found on.

use linkwright_paths::{Arc, Graph};

use crate::Problem;
use crate::model::workspace::{WholeGraph, Workspace};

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
    /// (4d): the part of a link's cost that a transport bears, by transport, as (channel, multiplier).
    pub linking: Vec<(u32, Multiplier)>,
    pub linking_start: Vec<usize>,
}

impl Multipliers {
    /// Zero, except that a transport bears the whole cost of a link that no other can reach.
    pub fn first(problem: &Problem) -> Self {
        let (mut users, mut linking) = (vec![0; problem.link_count()], Vec::new());
        let links_of = |transport: usize| {
            let arcs = problem.own_graphs.get(transport).map_or(&[][..], Graph::arcs);
            arcs.chunk_by(|one, other| one.link == other.link).map(|twins| twins[0].link as usize)
        };
        (0..problem.transport_count()).flat_map(links_of).for_each(|link| users[link] += 1);
        let mut linking_start = vec![0];
        for transport in 0..problem.transport_count() {
            linking.extend(links_of(transport).filter(|&link| users[link] == 1).map(|link| {
                (
                    problem.channels_of(link).start as u32,
                    Multiplier { value: problem.opening_cost(link), direction: 0.0 },
                )
            }));
            linking_start.push(linking.len());
        }
        let capacity = vec![Multiplier::default(); problem.channel_count()];
        Self { capacity, delay: Multiplier::default(), linking, linking_start }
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
                + linking[problem.channel_of(arc.id)]
                + reduced_cost(arc.link as usize)
        };
        let whole = problem.weigh_whole_graph(transport, weights, weight);
        self.linking_of(transport).iter().for_each(|&(channel, _)| linking[channel as usize] = 0.0);
        whole
    }
}
