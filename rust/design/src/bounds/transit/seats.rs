//! The multipliers of the seats on one channel.

use super::lanes::Lanes;
use super::rows::Multiplier;

/// There is a *cell* for each block of transports.
#[derive(Clone)]
pub(super) struct Seats {
    /// Each cell's shares, then its marks at either end.
    pub prices: Vec<[Lanes; 3]>,
    pub directions: Vec<[Lanes; 3]>,
    /// Who had a seat at the last point, if the link was open.
    pub places: Vec<Lanes>,
    /// The cells that may not be zero, in order.
    pub live: Vec<usize>,
    is_live: Vec<bool>,
    /// No larger transport can use the channel.
    pub widest_room: f32,
    pub load_price: Multiplier,
    /// For each item and choice of homes, what a unit of room was last worth.
    pub rents: Vec<[f32; 4]>,
}

impl Seats {
    pub fn new(blocks: usize, items: usize) -> Self {
        Self {
            prices: vec![Default::default(); blocks],
            directions: vec![Default::default(); blocks],
            places: vec![Lanes::ZERO; blocks],
            live: Vec::new(),
            is_live: vec![false; blocks],
            widest_room: f32::MAX,
            load_price: Multiplier::default(),
            rents: vec![[0.0; 4]; items],
        }
    }

    pub fn room_price(&self, item: usize, homes: usize) -> f32 {
        self.load_price.value + self.rents[item][homes]
    }

    /// Takes in the room of the widest item that is left, if any is.
    pub fn limit(&mut self, widest_room: Option<f32>) {
        self.widest_room = widest_room.unwrap_or(-1.0);
        if widest_room.is_none() {
            self.prices.fill(Default::default());
            self.survey();
        }
    }

    /// Finds out anew which cells are zero.
    pub fn survey(&mut self) {
        self.live.clear();
        for (cell, [share, first, second]) in self.prices.iter().enumerate() {
            self.is_live[cell] = Lanes::ZERO.any_below(*share + *first + *second);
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
