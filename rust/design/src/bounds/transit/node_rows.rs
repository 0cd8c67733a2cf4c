//! The multipliers of the rows at one node: conservation, relay, level and home.

use fearless_simd::prelude::*;

use super::blocks::Block;
use super::lanes::{Lanes, Vector};
use super::layout::{LAYERS, Layout, MAX_LEVELS};
use super::settings::SETTINGS;
use super::step::{Multiplier, Step};

const POTENTIAL: usize = 0;
const RELAY: usize = 1;

/// A channel of an open link, as one of its ends sees it.
#[derive(Clone, Copy)]
pub(crate) struct OpenChannel {
    /// Where its flows begin, one for each block.
    pub first_flow: usize,
    /// 1 at the link's source, and -1 at its target.
    pub outward: f32,
    /// Whether it is the home of all links, and whether it is that of its own layer.
    pub is_home: [bool; 2],
    pub level: usize,
}

pub(crate) struct NodeRows {
    /// Homes tell nothing where no route passes through.
    pub has_homes: bool,
    /// For each block, the layer whose home it goes by. That has all the node's links that the block may take.
    pub layers: Vec<u8>,
    needs_home: [bool; LAYERS],
    /// The multipliers of the home rows. One stays zero unless the node needs a home in its layer.
    pub needs: [Multiplier; LAYERS],
    /// For each block: the potentials, then the relay multipliers, then the level costs from level 1 on. A *level
    /// cost* is what the rows of a level and of those below take off a hop's profit.
    pub multipliers: Vec<Lanes>,
    pub directions: Vec<Lanes>,
    /// For each layer and level, what a home takes off its link's cost.
    pub value: [[f32; MAX_LEVELS]; LAYERS],
    /// What the links have chosen at the current point: the channels, and each layer's homes of each level or above.
    pub channels: Vec<OpenChannel>,
    pub homes: [[f32; MAX_LEVELS]; LAYERS],
}

/// The most hops that each transport of a block has at a node.
#[inline(always)]
fn most_hops<S: Simd>(ending: Vector<S>, copies: Vector<S>) -> Vector<S> {
    copies + copies - ending.abs()
}

/// The routes of each transport of a block that end at a node, less those that start there.
#[inline(always)]
pub(crate) fn ending<S: Simd>(simd: S, layout: &Layout, block: usize, node: usize) -> Vector<S> {
    let (block, node, zero) = (&layout.blocks[block], node as f32, Vector::splat(simd, 0.0));
    let copies = block.copies.load(simd);
    block.targets.load(simd).simd_eq(node).select(copies, zero)
        - block.sources.load(simd).simd_eq(node).select(copies, zero)
}

impl NodeRows {
    pub fn new(layout: &Layout, node: usize) -> Self {
        let (problem, links) = (&layout.problem, &layout.problem.traffic().incident[node]);
        let has_homes = !problem.network.directed && problem.network.sites[node].transit;
        let mut needs_home = [has_homes && problem.traffic().at(node) > 0.0, false, false];
        let layer_of = |block: &Block| {
            let Some(carrier) = block.kind.without.filter(|_| has_homes) else {
                return 0;
            };
            let layer = if carrier == layout.carriers[0] { 2 } else { 1 };
            let mut left = links.iter().filter(|&&(link, _)| problem.is_left(link, Some(carrier)));
            if !left.all(|&(link, _)| layout.layer_of(link) == layer) {
                return 0;
            }
            let ends = [&block.sources, &block.targets].map(|ends| &ends.0[..block.transports.len()]);
            needs_home[layer] |= ends.iter().any(|ends| ends.contains(&(node as f32)));
            layer as u8
        };
        let layers = layout.blocks.iter().map(layer_of).collect();
        let rows = if has_homes { 1 + layout.level_count() } else { 1 };
        let directions = vec![Lanes::ZERO; rows * layout.blocks.len()];
        let mut multipliers = directions.clone();
        for (potentials, block) in multipliers.iter_mut().zip(&layout.blocks) {
            *potentials = block.first_potentials.get(node).copied().unwrap_or_default();
        }
        Self {
            has_homes,
            layers,
            needs_home,
            needs: Default::default(),
            multipliers,
            directions,
            value: Default::default(),
            channels: Vec::new(),
            homes: Default::default(),
        }
    }

    /// Whether the node's own traffic needs a link that a block cannot take.
    pub fn needs_other_layer(&self, block: usize) -> bool {
        self.layers[block] > 0 && self.needs_home[LAYERS - usize::from(self.layers[block])]
    }

    #[inline(always)]
    fn row<'a>(&'a self, layout: &'a Layout, row: usize) -> &'a [Lanes] {
        let blocks = layout.blocks.len();
        self.multipliers.get(row * blocks..(row + 1) * blocks).unwrap_or(&layout.zeros[..blocks])
    }

    #[inline(always)]
    pub fn potentials<'a>(&'a self, layout: &'a Layout) -> &'a [Lanes] {
        self.row(layout, POTENTIAL)
    }

    #[inline(always)]
    pub fn relays<'a>(&'a self, layout: &'a Layout) -> &'a [Lanes] {
        self.row(layout, RELAY)
    }

    #[inline(always)]
    pub fn level_costs<'a>(&'a self, layout: &'a Layout, level: usize) -> &'a [Lanes] {
        if level == 0 { &layout.zeros } else { self.row(layout, RELAY + level) }
    }

    /// Takes in multipliers that were set from outside. Rounding may have put their level costs out of order.
    #[inline(always)]
    pub fn refresh<S: Simd>(&mut self, simd: S, layout: &Layout, node: usize) {
        let blocks = layout.blocks.len();
        for at in (RELAY + 2) * blocks..self.multipliers.len() {
            self.multipliers[at] =
                Lanes::of(self.multipliers[at].load(simd).max(self.multipliers[at - blocks].load(simd)));
        }
        for level in 0..layout.level_count() {
            let mut sums = [Vector::splat(simd, 0.0); LAYERS];
            for (block, costs) in self.level_costs(layout, level).iter().enumerate().filter(|_| level > 0) {
                let copies = layout.blocks[block].copies.load(simd);
                sums[usize::from(self.layers[block])] +=
                    costs.load(simd) * most_hops(ending(simd, layout, block, node), copies);
            }
            for (layer, sum) in sums.into_iter().enumerate() {
                self.value[layer][level] = sum.reduce_sum() + self.needs[layer].value;
            }
        }
    }

    /// Moves the multipliers, and forgets what the links have chosen.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, layout: &Layout, node: usize, flows: &[Lanes], step: Step) {
        let (blocks, zero) = (layout.blocks.len(), Vector::splat(simd, 0.0));
        let (levels, mut values) =
            (if self.has_homes { layout.level_count() } else { 0 }, [[zero; MAX_LEVELS]; LAYERS]);
        for (index, block) in layout.blocks.iter().enumerate() {
            let (ending, copies) = (ending(simd, layout, index, node), block.copies.load(simd));
            let (mut lack, mut on_home, mut wide) = (ending, zero, [zero; MAX_LEVELS]);
            let layer = usize::from(self.layers[index]);
            for channel in &self.channels {
                let flow = flows[channel.first_flow + index].load(simd);
                lack += flow * channel.outward;
                on_home += flow.abs() * if channel.is_home[usize::from(layer > 0)] { 1.0 } else { -1.0 };
                for (level, hops) in wide.iter_mut().enumerate().skip(1) {
                    *hops += flow.abs() * f32::from(channel.level >= level);
                }
            }
            // Many links may take a transport at once, but no subgradient counts for more than its routes.
            let scales = block.step_scales.load(simd);
            let rise = step.rise(&mut self.directions[index], lack.min(copies).max(-copies));
            self.multipliers[index] = Lanes::of(self.multipliers[index].load(simd) + rise * scales);
            if levels == 0 {
                continue;
            }
            // An unprotected transport may leave its own end by the home alone.
            let on_home = ending.abs().simd_eq(1.0).select(zero, on_home);
            let at = RELAY * blocks + index;
            let rise = step.rise(&mut self.directions[at], on_home.min(copies).max(-copies));
            let relays = self.multipliers[at].load(simd) + rise * scales * SETTINGS.hop_row_step;
            self.multipliers[at] = Lanes::of(relays.max(zero));

            let hops = most_hops(ending, copies);
            let (share, mut before, mut after) = (Vector::splat(simd, 1.0) / hops.max(1.0), zero, zero);
            for level in 1..MAX_LEVELS {
                if level < levels {
                    let at = (RELAY + level) * blocks + index;
                    let (costs, excess) =
                        (self.multipliers[at].load(simd), wide[level] * share - self.homes[layer][level]);
                    let rise = step.rise(&mut self.directions[at], excess.min(copies).max(-copies));
                    after += (costs - before + rise * scales * share * SETTINGS.hop_row_step).max(zero);
                    (before, self.multipliers[at]) = (costs, Lanes::of(after));
                    values[layer][level] += after * hops;
                }
            }
        }
        for (layer, values) in values[..layout.layer_count()].iter().enumerate() {
            if self.needs_home[layer] {
                self.needs[layer].advance(1.0 - self.homes[layer][0], 1.0, step);
            }
            for (value, of_level_rows) in self.value[layer].iter_mut().zip(values) {
                *value = of_level_rows.reduce_sum() + self.needs[layer].value;
            }
        }
        self.channels.clear();
        self.homes = Default::default();
    }
}
