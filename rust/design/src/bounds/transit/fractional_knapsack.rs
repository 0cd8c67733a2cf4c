//! The knapsack with split items, through its dual.

use super::lanes::Lanes;
use super::settings::SETTINGS;

/// All items whose profit per size is above the dual `price`, and `part` of those above `lower_price`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packing {
    pub price: f32,
    pub lower_price: f32,
    pub part: f32,
}

/// Returns a bound on the profit from (profits, sizes), and the packing. At any dual price, no packing earns more
/// than the room at that price plus all surpluses over it.
#[inline(always)]
pub(crate) fn fill(items: &[[Lanes; 2]], room: f32, guess: f32) -> (f32, Packing) {
    // (price, surplus, size) at a price that overfills the room, and at one that does not.
    let (mut crowded, mut roomy) = (None, None);
    let (mut price, mut growth, mut least) = (guess, SETTINGS.price_change, f32::INFINITY);
    for _ in 0..SETTINGS.max_price_trials {
        let (mut surplus, mut size) = (Lanes::ZERO, Lanes::ZERO);
        for &[profit, sizes] in items {
            let net = profit - sizes * price;
            (surplus, size) = (surplus + net.positive(), Lanes::ZERO.if_below(net, size + sizes, size));
        }
        let line = (price, surplus.sum(), size.sum());
        least = least.min(line.1 + price * room);
        *(if line.2 > room { &mut crowded } else { &mut roomy }) = Some(line);
        price = match (crowded, roomy) {
            (None, _) if price == 0.0 => return (least, Packing::default()),
            (None, _) => (price * (1.0 - growth)).max(0.0),
            (Some(_), None) if price == 0.0 => SETTINGS.first_price * line.1 / line.2,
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
