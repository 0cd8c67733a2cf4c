//! The problem in single precision, with transports in blocks. Costs and sizes are in typical ones.

use std::cmp::Reverse;
use std::ops::Range;

use super::lanes::{Lanes, WIDTH};
use super::ordering::{cheapest_tree, group_by_end, rank};
use super::settings::SETTINGS;
use crate::model::network::way_of;
use crate::{Problem, Shared};

pub(crate) const MAX_LEVELS: usize = 4;
/// Single precision holds the sums of figures up to this many typical ones.
const MAX_FIGURE: f64 = 1e9;

/// An open option of a link. Here they count from 0.
#[derive(Clone, Copy)]
pub(crate) struct ScaledOption {
    pub cost: f64,
    /// In the problem's own unit.
    pub capacity: f64,
    /// The capacity in typical sizes, rounded up.
    pub room: f32,
    /// How many of the layout's thresholds its capacity is above.
    pub level: usize,
}

/// A link in one direction, as the sweeps see it.
#[derive(Clone, Copy)]
pub(crate) struct Exit {
    pub tail: u32,
    pub head: u32,
    pub channel: u32,
    /// The end of the link, 0 or 1, that is the tail.
    pub tail_end: u32,
    /// In the problem's own unit.
    pub delay: f64,
}

/// Transports that mostly start at the same node. Lanes beyond `ends` are empty.
pub(crate) struct Block {
    pub ends: Vec<(u32, u32)>,
    pub sizes: Lanes,
    /// In the problem's own unit.
    pub true_sizes: [f64; WIDTH],
    /// 2 for a protected transport: twice the same route, which no knapsack holds.
    pub copies: Lanes,
    /// How far each lane's multipliers move.
    pub step_scales: Lanes,
    /// For each exit, the hop cost. It is infinite where the transport cannot go.
    pub hop_costs: Vec<Lanes>,
    /// The nodes by their distance from the first source.
    pub order: Vec<u32>,
}

pub(crate) struct Layout {
    pub problem: Shared<Problem>,
    pub options: Vec<ScaledOption>,
    option_start: Vec<usize>,
    pub thresholds: Vec<f64>,
    pub exits: Vec<Exit>,
    exit_start: Vec<usize>,
    pub blocks: Vec<Block>,
    /// For each node and block, one over the most hops that each transport can have at the node.
    hop_shares: Vec<Lanes>,
    /// For each node, its traffic with the nodes that rank above it.
    pub upward_traffic: Vec<f64>,
    /// What a step of length 1 is, in typical costs. The more transports share a link, the less each pays.
    pub step_unit: f64,
    pub has_homes: bool,
}

impl Layout {
    /// Returns `None` if the problem is too large, its figures too far apart, or it has nothing to route.
    pub fn new(problem: &Shared<Problem>) -> Option<Self> {
        let (network, links) = (&problem.network, problem.link_count());
        let total_size: f64 = network.transports.iter().map(|transport| transport.size).sum();
        let total_delay: f64 = problem.graph(false).arcs().iter().map(|arc| arc.delay).sum();
        let is_moderate = problem.max_cost < MAX_FIGURE * problem.typical_cost
            && total_size < MAX_FIGURE * problem.typical_size
            && total_delay < MAX_FIGURE * problem.typical_delay;
        let has_more_options = (0..links).any(|link| problem.options(link).top() > SETTINGS.max_options);
        let pairs = problem.transport_count() * problem.channel_count().max(network.node_count);
        let most = if has_more_options { SETTINGS.max_pairs_with_more_options } else { SETTINGS.max_pairs };
        if !is_moderate || pairs > most {
            return None;
        }
        problem.tighten_delay_limits();
        let thresholds = common_capacities(problem);
        let (mut options, mut option_start) = (Vec::new(), vec![0]);
        for offered in (0..links).map(|link| problem.options(link)) {
            let last = offered.top().min(SETTINGS.max_options);
            options.extend((1..=last).map(|option| {
                let capacity = offered.get(if option == last { offered.top() } else { option }).capacity;
                let room = ((capacity / problem.typical_size) as f32).next_up();
                let level = thresholds.partition_point(|&threshold| threshold < capacity);
                ScaledOption { cost: offered.get(option).cost / problem.typical_cost, capacity, room, level }
            }));
            option_start.push(options.len());
        }
        let (exits, exit_start, ways) = list_exits(problem);
        let groups = group_by_end(problem);
        let blocks: Vec<Block> =
            groups.chunks(WIDTH).map(|members| Block::new(problem, members, &ways)).collect();
        let weights_at = |node: u32, block: &Block| {
            let hops = |lane: usize| {
                block.ends.get(lane).map(|ends| if ends.0 == node || ends.1 == node { 1.0 } else { 2.0 })
            };
            Lanes::from_fn(|lane| hops(lane).map_or(0.0, |hops: f32| 1.0 / (hops * block.copies.0[lane])))
        };
        let hop_shares = (0..network.node_count as u32)
            .flat_map(|node| blocks.iter().map(move |block| weights_at(node, block)))
            .collect();
        (!blocks.is_empty()).then(|| Self {
            problem: problem.clone(),
            options,
            option_start,
            thresholds,
            exits,
            exit_start,
            blocks,
            hop_shares,
            upward_traffic: rank(problem),
            step_unit: (SETTINGS.usual_transports / groups.len() as f64).sqrt().min(SETTINGS.max_step_unit),
            has_homes: !network.directed,
        })
    }

    #[inline(always)]
    pub fn options_of(&self, link: usize) -> Range<usize> {
        self.option_start[link]..self.option_start[link + 1]
    }

    #[inline(always)]
    pub fn exits_of(&self, node: usize) -> Range<usize> {
        self.exit_start[node]..self.exit_start[node + 1]
    }

    #[inline(always)]
    pub fn hop_shares(&self, node: usize) -> &[Lanes] {
        &self.hop_shares[node * self.blocks.len()..][..self.blocks.len()]
    }

    pub fn node_count(&self) -> usize {
        self.exit_start.len() - 1
    }

    pub fn level_count(&self) -> usize {
        self.thresholds.len() + 1
    }
}

impl Block {
    /// `members` are transports, each with whether it is searched from its target.
    fn new(problem: &Problem, members: &[(usize, bool)], ways: &[usize]) -> Self {
        let exit_count = ways.iter().filter(|&&exit| exit != usize::MAX).count();
        let mut block = Self {
            ends: Vec::new(),
            sizes: Lanes::ZERO,
            true_sizes: [0.0; WIDTH],
            copies: Lanes::ZERO,
            step_scales: Lanes::ZERO,
            hop_costs: vec![Lanes::splat(f32::INFINITY); exit_count],
            order: (0..problem.network.node_count as u32).collect(),
        };
        let mut weights = Vec::new();
        for (lane, &(transport, backwards)) in members.iter().enumerate() {
            let wanted = &problem.network.transports[transport];
            let (source, target) = (wanted.source, wanted.target);
            block.ends.push(if backwards { (target, source) } else { (source, target) });
            block.sizes.0[lane] = ((wanted.size / problem.typical_size) as f32).next_down().max(0.0);
            block.true_sizes[lane] = wanted.size;
            block.copies.0[lane] = wanted.route_count() as f32;
            block.step_scales.0[lane] = (wanted.size / problem.typical_size + SETTINGS.least_step_size)
                .powf(SETTINGS.step_size_power) as f32;
            problem.weigh_whole_graph(transport, &mut weights, |arc| problem.hop_cost(arc.id, wanted.size));
            for (arc, weight) in problem.graph(wanted.secure).arcs().iter().zip(&weights) {
                let cost = &mut block.hop_costs[ways[way_of(arc.id) ^ usize::from(backwards)]].0[lane];
                *cost = cost.min((weight / problem.typical_cost) as f32);
            }
        }
        let tree = cheapest_tree(problem, block.ends[0].0);
        block.order.sort_by_key(|&node| tree.distance[node as usize].to_bits());
        block
    }
}

/// The capacities that most links can have short of their widest, in rising order.
fn common_capacities(problem: &Problem) -> Vec<f64> {
    let options = (0..problem.link_count()).map(|link| problem.options(link));
    let narrow = options.flat_map(|offered| {
        (1..offered.top().min(MAX_LEVELS + 1)).map(|option| offered.get(option).capacity)
    });
    let mut capacities: Vec<f64> = narrow.filter(|&capacity| capacity > 0.0).collect();
    capacities.sort_by(f64::total_cmp);
    let mut counted: Vec<&[f64]> = capacities.chunk_by(|one, other| one == other).collect();
    counted.sort_by_key(|alike| Reverse(alike.len()));
    let mut common: Vec<f64> = counted.iter().take(MAX_LEVELS - 1).map(|alike| alike[0]).collect();
    common.sort_by(f64::total_cmp);
    common
}

/// The exits by tail, where those of each node begin, and the exit of each way, if it has one.
fn list_exits(problem: &Problem) -> (Vec<Exit>, Vec<usize>, Vec<usize>) {
    let (network, graph) = (&problem.network, problem.graph(false));
    let (mut exits, mut starts, mut ways) = (Vec::new(), vec![0], vec![usize::MAX; 2 * problem.link_count()]);
    for node in 0..network.node_count as u32 {
        for arc in graph.exits(node) {
            if ways[way_of(arc.id)] == usize::MAX {
                ways[way_of(arc.id)] = exits.len();
                let twins = graph.exits(node).iter().filter(|other| way_of(other.id) == way_of(arc.id));
                let delay = twins.fold(arc.delay, |least, other| least.min(other.delay));
                let (channel, tail_end) = (problem.channel_of(arc.id) as u32, way_of(arc.id) as u32 % 2);
                exits.push(Exit { tail: node, head: arc.head, channel, tail_end, delay });
            }
        }
        starts.push(exits.len());
    }
    (exits, starts, ways)
}
