//! Transports in blocks of sixteen, and the ways that each of them may take.

use linkwright_paths::{Direction, Tree};
use rayon::prelude::*;

use super::lanes::{Lanes, WIDTH};
use crate::Problem;
use crate::bounds::settings::SETTINGS;
use crate::model::network::way_of;

/// Lanes beyond `transports` are empty: all their figures are zero.
#[derive(Default)]
pub(crate) struct Block {
    pub transports: Vec<usize>,
    /// The numbers of the nodes, which single precision holds exactly.
    pub sources: Lanes,
    pub targets: Lanes,
    /// Rounded down.
    pub sizes: Lanes,
    /// 1 for a secure transport.
    pub secure: Lanes,
    /// The number of routes.
    pub copies: Lanes,
    /// How far each lane's multipliers move.
    pub step_scales: Lanes,
    /// For each node, the distances by the hops' costs and the links' rates. Empty without rates.
    pub first_potentials: Vec<Lanes>,
}

/// For either direction of a link, a bit for each lane that may take it.
pub(crate) type Ways = [u16; 2];

/// The ways of each link and block.
#[derive(Default)]
pub(crate) struct WayTable {
    /// For each link. It shares its row with the link before if they are alike.
    starts: Vec<usize>,
    ways: Vec<Ways>,
}

impl WayTable {
    /// `late` has, for each block, nothing or the lanes that each link is too slow for.
    fn new(problem: &Problem, blocks: &[Block], late: &[Vec<Ways>]) -> Self {
        let (mut table, mut row) = (Self::default(), Vec::new());
        // For each link: whether any transport may take either way, and whether a secure one may.
        let mut classes = vec![[[0u16; 2]; 2]; problem.link_count()];
        for secure in [false, true] {
            let ways = problem.graph(secure).arcs().iter().map(|arc| way_of(arc.id));
            ways.for_each(|way| classes[way / 2][usize::from(secure)][way % 2] = !0);
        }
        let bits =
            |lanes: &Lanes| (0..WIDTH).fold(0, |bits, lane| bits | u16::from(lanes.0[lane] > 0.0) << lane);
        let members: Vec<[u16; 2]> =
            blocks.iter().map(|block| [bits(&block.copies), bits(&block.secure)]).collect();
        for (link, [any, secure]) in classes.into_iter().enumerate() {
            row.clear();
            row.extend(members.iter().zip(late).map(|(members, late)| {
                let late = late.get(link).unwrap_or(&[0; 2]);
                [0, 1].map(|way| members[0] & any[way] & (secure[way] | !members[1]) & !late[way])
            }));
            if !table.ways.ends_with(&row) {
                table.ways.extend_from_slice(&row);
            }
            table.starts.push(table.ways.len() - row.len());
        }
        table
    }

    /// Begins with an entry for each block.
    #[inline(always)]
    pub fn of(&self, link: usize) -> &[Ways] {
        &self.ways[self.starts[link]..]
    }
}

/// The blocks of the transports that travel, by rising size. There is a rate for each link, or none.
/// Returns `None` if the run stops.
pub(crate) fn form_blocks(problem: &Problem, rates: &[f64]) -> Option<(Vec<Block>, WayTable)> {
    let transports = &problem.network.transports;
    let travels = |&index: &usize| transports[index].source != transports[index].target;
    let mut order: Vec<usize> = (0..problem.transport_count()).filter(travels).collect();
    order.sort_by_key(|&transport| problem.size(transport).to_bits());
    let form = |transports| Block::new(problem, transports, rates);
    let (blocks, late): (Vec<_>, Vec<_>) =
        problem.pool.install(|| order.par_chunks(WIDTH).map(form).collect::<Option<_>>())?;
    let ways = WayTable::new(problem, &blocks, &late);
    Some((blocks, ways))
}

impl Block {
    fn new(problem: &Problem, transports: &[usize], rates: &[f64]) -> Option<(Self, Vec<Ways>)> {
        let first_potentials =
            vec![Lanes::ZERO; if !rates.is_empty() { problem.network.node_count } else { 0 }];
        let mut block = Self { transports: transports.to_vec(), first_potentials, ..Self::default() };
        let (mut late, mut weights) = (Vec::<Ways>::new(), Vec::new());
        for (lane, &transport) in transports.iter().enumerate() {
            let wanted = &problem.network.transports[transport];
            let size = wanted.size / problem.typical_size;
            (block.sources.0[lane], block.targets.0[lane]) = (wanted.source as f32, wanted.target as f32);
            block.sizes.0[lane] = (size as f32).next_down().max(0.0);
            block.secure.0[lane] = f32::from(wanted.secure);
            block.copies.0[lane] = wanted.route_count() as f32;
            block.step_scales.0[lane] = (size + SETTINGS.least_step_scale) as f32;
            if problem.query(transport).max_delay < f64::INFINITY {
                problem.weigh_whole_graph(transport, &mut weights, |_| 0.0);
                late.resize(problem.link_count(), [0; 2]);
                late.as_flattened_mut().iter_mut().for_each(|lanes| *lanes |= 1 << lane);
                for (arc, weight) in problem.graph_of(transport).arcs().iter().zip(&weights) {
                    late.as_flattened_mut()[way_of(arc.id)] &= !(u16::from(weight.is_finite()) << lane);
                }
                problem.count_work(weights.len() as u64);
            }
            if !rates.is_empty() {
                problem.weigh_whole_graph(transport, &mut weights, |arc| {
                    problem.hop_cost(arc.id, wanted.size) + rates[arc.link as usize] * wanted.size
                });
                block.start_potentials(problem, lane, &weights);
            }
        }
        (!problem.stop.is_due()).then_some((block, late))
    }

    /// The mean of the distances from the source and to the target, which favours neither end.
    fn start_potentials(&mut self, problem: &Problem, lane: usize, weights: &[f64]) {
        let (wanted, mut tree) = (&problem.network.transports[self.transports[lane]], Tree::default());
        for (root, end, direction, half) in [
            (wanted.source, wanted.target, Direction::From, 0.5),
            (wanted.target, wanted.source, Direction::To, -0.5),
        ] {
            tree.grow(problem.graph_of(self.transports[lane]), weights, root, direction);
            let whole = Some(tree.distance[end as usize]).filter(|whole| whole.is_finite()).unwrap_or(0.0);
            for (potentials, distance) in self.first_potentials.iter_mut().zip(&tree.distance) {
                potentials.0[lane] += (half * distance.min(whole) / problem.typical_cost) as f32;
            }
        }
        problem.count_work(tree.work);
    }
}
