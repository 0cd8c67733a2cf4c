//! What both searches share: the loop over moves, the Metropolis rule, and noise on links.

use std::time::Instant;

use fastrand::Rng;

use super::settings::SETTINGS;
use crate::Problem;
use crate::model::problem::TICKS_PER_WORK;

/// Calls `make_move`, which returns its ticks, until any of the three budgets is spent. Returns the work.
pub(super) fn make_moves(
    problem: &Problem,
    moves: u64,
    work: f64,
    seconds: f64,
    mut make_move: impl FnMut() -> u64,
) -> f64 {
    if moves == 0 || problem.transport_count() == 0 || problem.link_count() == 0 {
        return work.min(SETTINGS.idle_work);
    }
    let (started, mut ticks, mut next_poll) = (Instant::now(), 0, 0);
    for _ in 0..moves {
        let polls = ticks >= next_poll;
        if ticks as f64 >= work * TICKS_PER_WORK
            || (polls && (problem.stop.is_due() || started.elapsed().as_secs_f64() >= seconds))
        {
            break;
        }
        next_poll = if polls { ticks + SETTINGS.ticks_between_polls } else { next_poll };
        ticks += make_move();
    }
    ticks as f64 / TICKS_PER_WORK
}

/// The kind of move that has had the least work for its share.
pub(super) fn most_owed<const KINDS: usize>(spent: [u64; KINDS], shares: [f64; KINDS]) -> usize {
    (0..KINDS).min_by_key(|&kind| (spent[kind] as f64 / shares[kind]).to_bits()).unwrap_or(0)
}

/// The rise of the objective up to which the next move is kept.
pub(super) fn allowed_rise(temperature: f64, rng: &mut Rng) -> f64 {
    -temperature * (1.0 - rng.f64()).ln()
}

/// A number from -1 to 1 that looks random, and stays the same for a link while `salt` does.
#[inline(always)]
pub(super) fn scatter(link: u32, salt: u32) -> f64 {
    f64::from((link ^ salt).wrapping_mul(0x9E37_79B1) as i32) / -f64::from(i32::MIN)
}
