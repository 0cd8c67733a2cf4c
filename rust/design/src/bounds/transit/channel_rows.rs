//! The multipliers of the linking, mark and capacity rows of one channel.

use super::lanes::Lanes;
use super::step::Multiplier;

/// There is a *cell* for each block of transports.
#[derive(Clone)]
pub(crate) struct ChannelRows {
    /// Each cell's linking multipliers, then those of its marks at either end.
    pub multipliers: Vec<[Lanes; 3]>,
    pub directions: Vec<[Lanes; 3]>,
    /// Who was in the knapsack at the last point, if the link was open.
    pub packed: Vec<Lanes>,
    /// The cells that may not be zero, in order.
    pub live: Vec<usize>,
    is_live: Vec<bool>,
    /// No larger transport can use the channel.
    pub widest_room: f32,
    pub capacity_multiplier: Multiplier,
    /// For each option and choice of homes, the knapsack's last dual price.
    pub dual_prices: Vec<[f32; 4]>,
}

impl ChannelRows {
    pub fn new(blocks: usize, options: usize) -> Self {
        Self {
            multipliers: vec![Default::default(); blocks],
            directions: vec![Default::default(); blocks],
            packed: vec![Lanes::ZERO; blocks],
            live: Vec::new(),
            is_live: vec![false; blocks],
            widest_room: f32::MAX,
            capacity_multiplier: Multiplier::default(),
            dual_prices: vec![[0.0; 4]; options],
        }
    }

    pub fn capacity_price(&self, option: usize, homes: usize) -> f32 {
        self.capacity_multiplier.value + self.dual_prices[option][homes]
    }

    /// Takes in the room of the widest option that is left, if any is.
    pub fn limit(&mut self, widest_room: Option<f32>) {
        self.widest_room = widest_room.unwrap_or(-1.0);
        if widest_room.is_none() {
            self.multipliers.fill(Default::default());
            self.survey();
        }
    }

    /// Finds out anew which cells are zero.
    pub fn survey(&mut self) {
        self.live.clear();
        for (cell, [linking, first, second]) in self.multipliers.iter().enumerate() {
            self.is_live[cell] = Lanes::ZERO.any_below(*linking + *first + *second);
            self.live.extend(self.is_live[cell].then_some(cell));
        }
    }

    #[inline(always)]
    pub fn wake(&mut self, cell: usize) {
        if !std::mem::replace(&mut self.is_live[cell], true) {
            self.live.insert(self.live.partition_point(|&other| other < cell), cell);
            self.directions[cell] = Default::default();
        }
    }
}
