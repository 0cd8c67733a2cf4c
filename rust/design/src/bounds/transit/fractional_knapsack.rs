//! The knapsack with split items, through its dual.

use fearless_simd::prelude::*;

use super::lanes::{Lanes, Vector};
use super::settings::SETTINGS;

/// The profits and the sizes, for each block.
pub(crate) type Items<'a> = (&'a [Lanes], &'a [Lanes]);

/// All items whose profit per size is above the dual `price`, and `part` of those above `lower_price`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packing {
    pub price: f32,
    pub lower_price: f32,
    pub part: f32,
}

impl Packing {
    pub fn mean_price(&self) -> f32 {
        self.price - self.part * (self.price - self.lower_price)
    }

    /// How much of each item is packed.
    #[inline(always)]
    pub fn shares<S: Simd>(&self, simd: S, profits: Vector<S>, sizes: Vector<S>) -> Vector<S> {
        let partly = profits
            .simd_gt(sizes * self.lower_price)
            .select(Vector::splat(simd, self.part), Vector::splat(simd, 0.0));
        profits.simd_gt(sizes * self.price).select(Vector::splat(simd, 1.0), partly)
    }
}

/// Returns a bound on the profit, and the packing. At any dual price, no packing earns more
/// than the room at that price plus all surpluses over it.
#[inline(always)]
pub(crate) fn fill<S: Simd>(simd: S, items: Items, room: f32, guess: f32) -> (f32, Packing) {
    // (price, surplus, size) at a price that overfills the room, and at one that does not.
    let (mut crowded, mut roomy) = (None, None);
    let (mut price, mut growth, mut least) = (guess, SETTINGS.price_change, f32::INFINITY);
    for _ in 0..SETTINGS.max_price_trials {
        let zero = Vector::splat(simd, 0.0);
        let (mut surplus, mut size) = (zero, zero);
        for (profits, sizes) in items.0.iter().zip(items.1) {
            let net = profits.load(simd) - sizes.load(simd) * price;
            (surplus, size) =
                (surplus + net.max(zero), size + net.simd_gt(zero).select(sizes.load(simd), zero));
        }
        let line = (price, surplus.reduce_sum(), size.reduce_sum());
        least = least.min(line.1 + price * room);
        *(if line.2 > room { &mut crowded } else { &mut roomy }) = Some(line);
        price = match (crowded, roomy) {
            (None, _) if price == 0.0 => return (least, Packing::default()),
            (None, _) => (price * (1.0 - growth)).max(0.0),
            (Some(_), None) if price == 0.0 => line.1 / line.2,
            (Some(_), None) => price * (1.0 + growth),
            (Some(low), Some(high)) => {
                let meeting = ((low.1 + low.0 * low.2 - high.1 - high.0 * high.2) / (low.2 - high.2))
                    .clamp(low.0, high.0.max(low.0));
                let floor = low.1 + (low.0 - meeting) * low.2 + meeting * room;
                if least - floor <= SETTINGS.price_tolerance * least {
                    break;
                }
                meeting
            }
        };
        growth *= SETTINGS.price_change_growth;
    }
    let packing = match (crowded, roomy) {
        (Some(low), Some(high)) => {
            Packing { price: high.0, lower_price: low.0, part: (room - high.2) / (low.2 - high.2) }
        }
        _ => Packing { price, lower_price: price, part: 0.0 },
    };
    (least, packing)
}
