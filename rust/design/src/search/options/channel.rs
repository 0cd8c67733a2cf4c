//! The load on a channel, and what overload costs there.

/// What the inner loop reads of a channel.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Channel {
    pub load: f64,
    pub capacity: f64,
    /// An overload costs the base penalty, plus the unit penalty for each unit.
    pub unit_penalty: f64,
    pub base_penalty: f64,
    /// What the next option holds, and how much more it costs.
    pub next_capacity: f64,
    pub next_cost: f64,
    /// For each unit of size: the unit cost, and a little for the room that is used up.
    pub rate: f64,
    pub users: u32,
}

impl Channel {
    /// The penalty on its overload.
    #[inline]
    pub fn penalty(&self) -> f64 {
        if self.load > self.capacity {
            self.base_penalty + self.unit_penalty * (self.load - self.capacity)
        } else {
            0.0
        }
    }

    /// What a demand would add to the penalty.
    #[inline]
    pub fn added_penalty(&self, size: f64) -> f64 {
        let over = self.load + size - self.capacity;
        if over <= 0.0 {
            0.0
        } else if over > size {
            self.unit_penalty * size
        } else {
            self.base_penalty + self.unit_penalty * over
        }
    }
}
