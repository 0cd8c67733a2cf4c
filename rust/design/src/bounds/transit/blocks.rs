//! Commodities in blocks of sixteen, and the ways that each of them may take.

use linkwright_paths::{Arc, Direction, Protection, Tree};
use rayon::prelude::*;

use super::commodities::{Group, Kind};
use super::lanes::{Lanes, WIDTH};
use super::settings::SETTINGS;
use crate::Problem;
use crate::bounds::settings::SETTINGS as SHARED;
use crate::model::network::way_of;

/// Lanes beyond `transports` are empty: all their figures are zero.
#[derive(Default)]
pub(crate) struct Block {
    pub kind: Kind,
    pub transports: Vec<usize>,
    /// The numbers of the nodes, which single precision holds exactly.
    pub sources: Lanes,
    pub targets: Lanes,
    /// The capacity that each needs, and the room that it takes. Both are rounded down.
    pub sizes: Lanes,
    pub weights: Lanes,
    /// 1 for a secure transport.
    pub secure: Lanes,
    /// The number of routes.
    pub copies: Lanes,
    /// The most hops at a node that it passes through. Twins have half each.
    pub passing_hops: Lanes,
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
    /// `barred` has, for each block, nothing or the lanes that the rules keep off each link.
    fn new(problem: &Problem, blocks: &[Block], barred: &[Vec<Ways>]) -> Self {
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
            row.extend(members.iter().zip(barred).map(|(members, barred)| {
                let barred = barred.get(link).unwrap_or(&[0; 2]);
                [0, 1].map(|way| members[0] & any[way] & (secure[way] | !members[1]) & !barred[way])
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

/// The blocks, by the size of their first commodity. There is a rate for each link, or none.
/// Returns `None` if the run stops.
pub(crate) fn form_blocks(
    problem: &Problem,
    groups: &[Group],
    rates: &[f64],
) -> Option<(Vec<Block>, WayTable)> {
    let mut plans: Vec<(&[usize], Kind)> = Vec::new();
    for Group { transports, kinds } in groups {
        plans.extend(transports.chunks(WIDTH).flat_map(|chunk| kinds.iter().map(move |&kind| (chunk, kind))));
    }
    // A stable sort keeps twins together.
    plans.sort_by_key(|(transports, kind)| kind.rules(problem, transports[0]).load.to_bits());
    let form = |&(transports, kind): &(&[usize], Kind)| Block::new(problem, transports, kind, rates);
    let (blocks, barred): (Vec<_>, Vec<_>) =
        problem.pool.install(|| plans.par_iter().map(form).collect::<Option<_>>())?;
    let ways = WayTable::new(problem, &blocks, &barred);
    Some((blocks, ways))
}

/// Whether a limit on the hops may rule out links.
fn is_binding(problem: &Problem, max_hops: u32) -> bool {
    max_hops <= if problem.is_dense() { SETTINGS.max_dense_hops } else { problem.network.node_count as u32 }
}

/// Weighs the arcs that a commodity may take. The others get an infinite weight.
fn weigh(
    problem: &Problem,
    transport: usize,
    kind: Kind,
    weights: &mut Vec<f64>,
    weight: impl Fn(&Arc) -> f64,
) {
    let (rules, graph) = (kind.rules(problem, transport), problem.graph_of(transport));
    let weigh_left = |weights: &mut Vec<f64>, weight: &dyn Fn(&Arc) -> f64| {
        let is_left = |arc: &Arc| problem.is_left(arc.link as usize, kind.without);
        rules.weigh(graph, weights, |arc| if is_left(arc) { weight(arc) } else { f64::INFINITY });
    };
    if !is_binding(problem, rules.query.max_hops) {
        return weigh_left(weights, &weight);
    }
    let (mut before, mut after) = (Tree::default(), Tree::default());
    weigh_left(weights, &|_| 1.0);
    before.grow(graph, weights, rules.query.source, Direction::From);
    after.grow(graph, weights, rules.query.target, Direction::To);
    problem.count_work(before.work + after.work);
    for (arc, hop) in graph.arcs().iter().zip(weights) {
        let hops = before.distance[arc.tail as usize] + *hop + after.distance[arc.head as usize];
        *hop = if hops <= f64::from(rules.query.max_hops) { weight(arc) } else { f64::INFINITY };
    }
}

impl Block {
    fn new(problem: &Problem, transports: &[usize], kind: Kind, rates: &[f64]) -> Option<(Self, Vec<Ways>)> {
        let has_start = !rates.is_empty() && kind.weight > 0.0;
        let first_potentials = vec![Lanes::ZERO; if has_start { problem.network.node_count } else { 0 }];
        let mut block = Self { kind, transports: transports.to_vec(), first_potentials, ..Self::default() };
        let (mut barred, mut weights) = (Vec::<Ways>::new(), Vec::new());
        let scaled = |size: f64| ((size / problem.typical_size) as f32).next_down().max(0.0);
        for (lane, &transport) in transports.iter().enumerate() {
            let (wanted, rules) = (&problem.network.transports[transport], kind.rules(problem, transport));
            (block.sources.0[lane], block.targets.0[lane]) = (wanted.source as f32, wanted.target as f32);
            (block.sizes.0[lane], block.weights.0[lane]) =
                (scaled(rules.load), scaled(wanted.size * kind.weight));
            block.secure.0[lane] = f32::from(wanted.secure);
            block.copies.0[lane] = kind.route_count(wanted) as f32;
            block.passing_hops.0[lane] = 2.0 * block.copies.0[lane]
                / if wanted.protection == Protection::Node && !kind.is_shadow {
                    wanted.route_count() as f32
                } else {
                    1.0
                };
            block.step_scales.0[lane] = (wanted.size / problem.typical_size + SHARED.least_step_scale) as f32;
            if rules.query.max_delay < f64::INFINITY
                || is_binding(problem, rules.query.max_hops)
                || kind.without.is_some()
                || problem.has_terminals()
            {
                weigh(problem, transport, kind, &mut weights, |_| 0.0);
                barred.resize(problem.link_count(), [0; 2]);
                barred.as_flattened_mut().iter_mut().for_each(|lanes| *lanes |= 1 << lane);
                for (arc, weight) in problem.graph_of(transport).arcs().iter().zip(&weights) {
                    barred.as_flattened_mut()[way_of(arc.id)] &= !(u16::from(weight.is_finite()) << lane);
                }
                problem.count_work(weights.len() as u64);
            }
            if has_start {
                weigh(problem, transport, kind, &mut weights, |arc| {
                    problem.hop_cost(arc.id, wanted.size) * f64::from(!kind.is_shadow)
                        + rates[arc.link as usize] * wanted.size
                });
                block.start_potentials(problem, lane, &weights);
            }
        }
        (!problem.stop.is_due()).then_some((block, barred))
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
