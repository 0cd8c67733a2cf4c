//! For each level, the links of that level or above hold a spanning forest.
//!
//! Each of its trees has a *top*, its highest-ranked node, whose traffic with higher-ranked nodes must cross a
//! narrower link. So the narrower links have room for that traffic of all tops together. At the lowest level
//! there are none, and the forest is a tree on all nodes that transports tie together.

use super::domain::Choice;
use super::layout::Layout;
use super::settings::SETTINGS;
use super::step::{Multiplier, Step};
use crate::bounds::connectivity::Partition;

const EDGE_BITS: u64 = (1 << 31) - 1;

#[derive(Clone)]
pub(crate) struct ForestRows {
    level: usize,
    /// For each link: it is in the forest only if it is open at this level.
    pub links: Vec<Multiplier>,
    /// The narrower links have room for the traffic of all tops.
    pub room: Multiplier,
    /// The links and tops in their last order, each as the bits of its weight, a tie-breaker and its number.
    order: Vec<u64>,
    is_taken: Vec<bool>,
}

impl ForestRows {
    pub fn new(layout: &Layout, level: usize) -> Self {
        let (links, nodes) = (layout.problem.link_count(), layout.node_count());
        Self {
            level,
            links: vec![Multiplier::default(); links],
            room: Multiplier::default(),
            order: (0..(links + nodes) as u64).collect(),
            is_taken: vec![false; links + nodes],
        }
    }

    /// Takes the rows' terms off each option's cost.
    pub fn reduce_costs(&self, layout: &Layout, net_costs: &mut [f64]) {
        for (link, multiplier) in self.links.iter().enumerate() {
            for option in layout.options_of(link) {
                net_costs[option] -= if layout.options[option].level >= self.level {
                    f64::from(multiplier.value)
                } else {
                    f64::from(self.room.value) * self.narrow_room(layout, link, option)
                };
            }
        }
    }

    /// Returns the weight of the lightest forest, and moves the multipliers.
    pub fn advance(
        &mut self,
        layout: &Layout,
        choices: &[Choice],
        is_possible: impl Fn(usize, usize) -> bool,
        step: Step,
    ) -> f64 {
        let (links, nodes) = (self.links.len(), layout.node_count());
        let chosen = |link: usize| choices[link].option.map(|option| layout.options_of(link).start + option);
        let is_wide =
            |link: usize| chosen(link).is_some_and(|option| layout.options[option].level >= self.level);
        let unit = self.unit(layout);
        let upward = |node: usize| layout.upward_traffic[node] / unit;
        let mut order = std::mem::take(&mut self.order);
        for key in &mut order {
            let edge = (*key & EDGE_BITS) as usize;
            let weight = match edge.checked_sub(links) {
                None if is_possible(edge, self.level) => self.links[edge].value,
                Some(top) if self.level > 0 || layout.upward_traffic[top] == 0.0 => {
                    self.room.value * upward(top) as f32
                }
                _ => f32::INFINITY,
            };
            // At a tie, a link that is open anyway comes first.
            *key = u64::from(weight.abs().to_bits()) << 32
                | u64::from(edge < links && !is_wide(edge)) << 31
                | edge as u64;
        }
        order.sort_unstable();
        let (mut partition, mut value, mut lack, mut missing) = (Partition::new(nodes + 1), 0.0, 0.0, nodes);
        self.is_taken.fill(false);
        for (weight, edge) in order.iter().map(|&key| (f32::from_bits((key >> 32) as u32), key & EDGE_BITS)) {
            let top = (edge as usize).checked_sub(links);
            let [one, other] = top.map_or_else(|| layout.problem.ends(edge as usize), |top| [top, nodes]);
            if partition.join(one as u32, other as u32) {
                (value, missing, lack) =
                    (value + f64::from(weight), missing - 1, lack + top.map_or(0.0, upward));
                self.is_taken[edge as usize] = true;
                if missing == 0 {
                    break;
                }
            }
        }
        for link in 0..links {
            lack -= chosen(link)
                .filter(|_| !is_wide(link))
                .map_or(0.0, |option| self.narrow_room(layout, link, option));
        }
        for link in 0..links {
            let subgradient = f32::from(self.is_taken[link]) - f32::from(is_wide(link));
            self.links[link].advance(subgradient, SETTINGS.forest_step, step);
        }
        if self.level > 0 {
            self.room.advance(
                lack.clamp(-(nodes as f64), nodes as f64) as f32,
                SETTINGS.forest_room_step / nodes as f32,
                step,
            );
        }
        self.order = order;
        value
    }

    fn unit(&self, layout: &Layout) -> f64 {
        layout.thresholds.get(self.level.wrapping_sub(1)).copied().unwrap_or(1.0)
    }

    fn narrow_room(&self, layout: &Layout, link: usize, option: usize) -> f64 {
        layout.options[option].capacity * layout.problem.channels_of(link).len() as f64 / self.unit(layout)
    }
}
