//! For each level, the links of that level or above hold a spanning forest.
//!
//! Each of its trees has a *top*, its highest-ranked node, whose traffic with higher-ranked nodes must cross a
//! narrower link. So the narrower links have room for that traffic of all tops together. At the lowest level
//! there are none, and the forest is a tree on all nodes that transports tie together.

use super::domain::{Choice, Domain};
use super::layout::Layout;
use super::settings::SETTINGS;
use super::step::{Multiplier, Step};
use crate::bounds::connectivity::Partition;

const EDGE_BITS: u64 = (1 << 31) - 1;

pub(crate) struct ForestRows {
    level: usize,
    /// Of the room row: the widest capacity below this level.
    unit: f64,
    /// For each link: it is in the forest only if it is open at this level.
    pub links: Vec<Multiplier>,
    /// The narrower links have room for the traffic of all tops.
    pub room: Multiplier,
    /// The links and tops in their last order, each as the bits of its weight, a tie-breaker and its number.
    order: Vec<u64>,
}

impl ForestRows {
    pub fn new(layout: &Layout, level: usize) -> Self {
        let links = vec![Multiplier::default(); layout.problem.link_count()];
        let order = (0..(links.len() + layout.node_count()) as u64).collect();
        let unit = level.checked_sub(1).map_or(1.0, |below| layout.thresholds[below]);
        Self { level, unit, links, room: Multiplier::default(), order }
    }

    /// The room row's coefficient of an option, or `None` for one of this level or above.
    fn narrow_room(&self, layout: &Layout, link: usize, option: usize) -> Option<f64> {
        let option = &layout.options[layout.options_of(link)][option];
        let channels = layout.problem.channels_of(link).len() as f64;
        (option.level < self.level).then(|| option.capacity * channels / self.unit)
    }

    /// What these rows take off an option's cost.
    pub fn term(&self, layout: &Layout, link: usize, option: usize) -> f64 {
        let room = self.narrow_room(layout, link, option);
        room.map_or(f64::from(self.links[link].value), |room| room * f64::from(self.room.value))
    }

    /// Returns the weight of the lightest forest, by Kruskal's algorithm, and moves the multipliers.
    pub fn advance(&mut self, layout: &Layout, choices: &[Choice], domains: &[Domain], step: Step) -> f64 {
        let (links, nodes, level) = (self.links.len(), layout.node_count(), self.level);
        let room =
            |link: usize| choices[link].option.and_then(|option| self.narrow_room(layout, link, option));
        let mut lack = -(0..links).filter_map(room).sum::<f64>();
        let is_wide: Vec<bool> =
            (0..links).map(|link| choices[link].option.is_some() && room(link).is_none()).collect();
        let upward = |top: usize| layout.upward_traffic[top] / self.unit;
        for key in &mut self.order {
            let edge = (*key & EDGE_BITS) as usize;
            let weight = match edge.checked_sub(links) {
                None if domains[edge].reaches(layout, edge, level) => self.links[edge].value,
                Some(top) if level > 0 || upward(top) == 0.0 => self.room.value * upward(top) as f32,
                _ => f32::INFINITY,
            };
            // At a tie, a link that is open anyway comes first.
            let is_narrow = u64::from(edge < links && !is_wide[edge]);
            *key = u64::from(weight.abs().to_bits()) << 32 | is_narrow << 31 | edge as u64;
        }
        self.order.sort_unstable();
        let (mut partition, mut weight, mut missing) = (Partition::new(nodes + 1), 0.0, nodes);
        for &key in &self.order {
            let edge = (key & EDGE_BITS) as usize;
            let top = edge.checked_sub(links);
            let [one, other] = top.map_or_else(|| layout.problem.ends(edge), |top| [top, nodes]);
            let is_taken = missing > 0 && partition.join(one as u32, other as u32);
            if is_taken {
                weight += f64::from(f32::from_bits((key >> 32) as u32));
                (missing, lack) = (missing - 1, lack + top.map_or(0.0, upward));
            }
            if let Some(row) = self.links.get_mut(edge) {
                row.advance(f32::from(is_taken) - f32::from(is_wide[edge]), SETTINGS.forest_step, step);
            }
        }
        let nodes = nodes as f32;
        self.room.advance((lack as f32).clamp(-nodes, nodes), SETTINGS.forest_room_step / nodes, step);
        weight
    }
}
