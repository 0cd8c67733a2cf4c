//! The knapsack with split items, through its dual.

use super::lanes::Lanes;

const MAX_TRIES: usize = 32;
/// The search for a rent ends this close to the least earnings, relatively.
const FILL_TOLERANCE: f32 = 1e-3;

/// All who earn more than `rent` for their size, and `part` of those who earn more than `lower_rent`.
#[derive(Clone, Copy, Default)]
pub(super) struct Seating {
    pub rent: f32,
    pub lower_rent: f32,
    pub part: f32,
    /// Whether the usher has a list of whole seats instead.
    pub is_packed: bool,
}

/// Returns what a room earns from (profits, sizes), and who sits there. Whatever the rent, no seating earns more than the room
/// at that rent plus all surpluses over it.
#[inline(always)]
pub(super) fn fill(bids: &[[Lanes; 2]], room: f32, guess: f32, ticks: &mut u64) -> (f32, Seating) {
    // (rent, surplus, size) with too many seated, and with few enough.
    let (mut crowded, mut roomy) = (None, None);
    let (mut rent, mut stride, mut least) = (guess, 0.1, f32::INFINITY);
    for _ in 0..MAX_TRIES {
        let (mut surplus, mut seated) = (Lanes::ZERO, Lanes::ZERO);
        for &[profit, sizes] in bids {
            let net = profit - sizes * rent;
            (surplus, seated) = (surplus + net.positive(), Lanes::ZERO.if_below(net, seated + sizes, seated));
        }
        *ticks += 3 + bids.len() as u64 / 2;
        let line = (rent, surplus.sum(), seated.sum());
        least = least.min(line.1 + rent * room);
        *(if line.2 > room { &mut crowded } else { &mut roomy }) = Some(line);
        rent = match (crowded, roomy) {
            (None, _) if rent == 0.0 => return (least, Seating::default()),
            (None, _) => (rent * (1.0 - stride)).max(0.0),
            (Some(_), None) if rent == 0.0 => 0.3 * line.1 / line.2,
            (Some(_), None) => rent * (1.0 + stride),
            (Some(low), Some(high)) => {
                let meeting = ((low.1 + low.0 * low.2 - high.1 - high.0 * high.2) / (low.2 - high.2))
                    .clamp(low.0, high.0.max(low.0));
                let floor = low.1 + (low.0 - meeting) * low.2 + meeting * room;
                if least - floor <= FILL_TOLERANCE * least {
                    break;
                }
                meeting
            }
        };
        stride *= 3.5;
    }
    let seating = match (crowded, roomy) {
        (Some(low), Some(high)) => Seating {
            rent: high.0,
            lower_rent: low.0,
            part: (room - high.2) / (low.2 - high.2),
            is_packed: false,
        },
        _ => Seating { rent, lower_rent: rent, part: 0.0, is_packed: false },
    };
    (least, seating)
}
