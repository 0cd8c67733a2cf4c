//! The cheapest routes of a block, by Bellman-Ford sweeps with two states a node.
//!
//! A route arrives at a node either with its mark paid, on the hop in, or owing it, on the hop out.

use multiversion::multiversion;

use super::channel_rows::ChannelRows;
use super::lanes::Lanes;
use super::layout::{Block, Layout};

/// The lanes of a block whose routes use a channel, and those that mark it at either end.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    pub routed: u16,
    pub marked: [u16; 2],
}

/// What a block's routes come to.
#[derive(Clone, Default)]
pub(crate) struct BlockRoutes {
    /// For each channel.
    pub usages: Vec<Usage>,
    /// Of one copy of each route.
    pub weights: Lanes,
    /// Of all copies of all routes.
    pub delay: f64,
    /// The exits that the sweeps looked at.
    pub scans: usize,
}

const PAID: usize = 0;
const OWING: usize = 1;

#[derive(Clone, Copy)]
struct Reach {
    distances: [Lanes; 2],
    /// Twice the exit that leads here, plus the state at its tail.
    vias: [Lanes; 2],
}

#[derive(Default)]
pub(crate) struct BellmanFord {
    reaches: Vec<Reach>,
    /// For each exit: its weight, and the marks at its tail and head.
    weights: Vec<[Lanes; 3]>,
    is_stale: Vec<bool>,
}

/// The multipliers that a block's routes see.
pub(crate) struct BlockMultipliers<'a> {
    /// For each channel.
    pub channels: &'a [ChannelRows],
    pub block: usize,
    /// Of a unit of delay.
    pub delay: f64,
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
pub(crate) fn route(
    solver: &mut BellmanFord,
    layout: &Layout,
    multipliers: &BlockMultipliers,
    routed: &mut BlockRoutes,
) {
    let block = &layout.blocks[multipliers.block];
    solver.weigh(layout, block, multipliers);
    routed.scans = if layout.has_homes {
        solver.sweep::<true>(layout, block)
    } else {
        solver.sweep::<false>(layout, block)
    };
    solver.trace(layout, block, routed);
}

impl BellmanFord {
    #[inline(always)]
    fn weigh(&mut self, layout: &Layout, block: &Block, multipliers: &BlockMultipliers) {
        self.weights.resize(layout.exits.len(), [Lanes::ZERO; 3]);
        for ((weights, exit), &hop_cost) in self.weights.iter_mut().zip(&layout.exits).zip(&block.hop_costs) {
            let rows = &multipliers.channels[exit.channel as usize];
            let weight = hop_cost
                + block.sizes * rows.capacity_multiplier.value
                + (multipliers.delay * exit.delay) as f32;
            let weight =
                Lanes::splat(rows.widest_room).if_below(block.sizes, Lanes::splat(f32::INFINITY), weight);
            let (own, end) = (&rows.multipliers[multipliers.block], exit.tail_end as usize % 2);
            *weights = [weight + own[0], own[1 + end], own[2 - end]];
        }
    }

    #[inline(always)]
    fn sweep<const MARKS: bool>(&mut self, layout: &Layout, block: &Block) -> usize {
        let nowhere = Reach { distances: [Lanes::splat(f32::INFINITY); 2], vias: [Lanes::splat(-1.0); 2] };
        self.reaches.clear();
        self.reaches.resize(layout.node_count(), nowhere);
        self.is_stale.clear();
        self.is_stale.resize(layout.node_count(), false);
        for (lane, &(source, _)) in block.ends.iter().enumerate() {
            self.reaches[source as usize].distances.iter_mut().for_each(|distance| distance.0[lane] = 0.0);
            self.is_stale[source as usize] = true;
        }
        let mut scans = 0;
        loop {
            let before = scans;
            // Nothing that is as far as a lane's target can still shorten its route.
            let mut horizon = Lanes::ZERO;
            for (lane, &(_, target)) in block.ends.iter().enumerate() {
                horizon.0[lane] = self.reaches[target as usize].distances[OWING].0[lane];
            }
            for node in block.order.iter().map(|&node| node as usize) {
                if !std::mem::take(&mut self.is_stale[node]) {
                    continue;
                }
                let [paid, owing] = self.reaches[node].distances;
                for index in layout.exits_of(node) {
                    let ([weight, out_mark, in_mark], head) =
                        (&self.weights[index], layout.exits[index].head as usize);
                    let (reach, code) = (&mut self.reaches[head], Lanes::splat(2.0 * index as f32));
                    let (leaving, via) = if MARKS {
                        let settled = owing + *out_mark;
                        (paid.min(settled), settled.if_below(paid, code + 1.0, code))
                    } else {
                        (owing, code + 1.0)
                    };
                    let mut gain = Lanes::ZERO;
                    for state in usize::from(!MARKS)..2 {
                        let arriving =
                            if state == PAID { leaving + *weight + *in_mark } else { leaving + *weight };
                        let known = reach.distances[state];
                        gain = arriving.if_below(known.min(horizon), Lanes::splat(1.0), gain);
                        // A plain choice would become a masked store, which is slow on many processors.
                        reach.vias[state] = reach.vias[state]
                            + arriving.if_below(known, via - reach.vias[state], Lanes::ZERO);
                        reach.distances[state] = arriving.min(known);
                    }
                    self.is_stale[head] |= Lanes::ZERO.any_below(gain);
                }
                scans += layout.exits_of(node).len();
            }
            if scans == before {
                return scans;
            }
        }
    }

    #[inline(always)]
    fn trace(&self, layout: &Layout, block: &Block, routed: &mut BlockRoutes) {
        routed.usages.clear();
        routed.usages.resize(layout.problem.channel_count(), Usage::default());
        routed.delay = 0.0;
        for (lane, &(_, target)) in block.ends.iter().enumerate() {
            let (mut node, mut state) = (target as usize, OWING);
            routed.weights.0[lane] = self.reaches[node].distances[OWING].0[lane];
            while let code @ 0.. = self.reaches[node].vias[state].0[lane] as i32 {
                let (exit, earlier) = (&layout.exits[code as usize / 2], code as usize % 2);
                let (usage, end) = (&mut routed.usages[exit.channel as usize], exit.tail_end as usize % 2);
                usage.routed |= 1 << lane;
                usage.marked[end] |= u16::from(earlier == OWING) << lane;
                usage.marked[1 - end] |= u16::from(state == PAID) << lane;
                routed.delay += f64::from(block.copies.0[lane]) * exit.delay;
                (node, state) = (exit.tail as usize, earlier);
            }
        }
    }
}
