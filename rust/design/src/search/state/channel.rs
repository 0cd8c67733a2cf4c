//! The load on a channel, and what more of it would cost.

/// What a search charges for the load on a link, beside its true costs.
#[derive(Clone, Copy, Default)]
pub(in crate::search) struct Penalty {
    /// For any overload.
    pub base: f64,
    /// For each unit of overload.
    pub unit: f64,
}

/// All that an inner loop reads of a channel, in one cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(in crate::search) struct Channel {
    pub load: f64,
    /// Of the link's option. It is below zero if the link is closed.
    pub capacity: f64,
    /// What the next wider option holds. At the widest, it is the capacity.
    pub next_capacity: f64,
    /// How much more that option costs.
    pub next_cost: f64,
    /// A load above this needs an option beyond the next.
    pub next_suffices_up_to: f64,
    pub penalty: Penalty,
    /// For each unit of size: the link's unit cost, plus what the search charges for using up room.
    pub rate: f64,
}

impl Channel {
    #[inline]
    pub fn overload(&self) -> f64 {
        self.overload_at(self.load)
    }

    #[inline]
    pub fn overload_at(&self, load: f64) -> f64 {
        let room = if self.capacity > 0.0 { self.capacity } else { 0.0 };
        if load > room { load - room } else { 0.0 }
    }

    /// What one more transport would add to the penalty.
    #[inline]
    pub fn added_penalty(&self, size: f64) -> f64 {
        if self.overload() > 0.0 {
            self.penalty.unit * size
        } else {
            self.penalty.on(self.overload_at(self.load + size))
        }
    }
}

impl Penalty {
    /// It does not branch, since mispredictions would take most of an inner loop's time.
    #[inline(always)]
    pub fn on(self, overload: f64) -> f64 {
        only_if(overload > 0.0, self.base + self.unit * overload)
    }
}

#[inline(always)]
pub(super) fn only_if(condition: bool, value: f64) -> f64 {
    f64::from_bits(std::hint::select_unpredictable(condition, value.to_bits(), 0))
}
