//! How often each move is tried: more often the more it has lately gained for its work.

use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    Shrink,
    Grow,
    Detour,
    Reshuffle,
    Reroute,
}

/// Each move with its share of the work before anything is known.
const MOVES: [(Move, f64); 5] = [
    (Move::Shrink, 4.0),
    (Move::Grow, 0.4),
    (Move::Detour, 1.5),
    (Move::Reshuffle, 2.5),
    (Move::Reroute, 0.3),
];
const MOVES_BETWEEN_REVIEWS: u32 = 500;
const MEMORY: f64 = 0.9;
/// At 1 a move's share would be in proportion to its yield, and at 0 it would never change.
const EAGERNESS: f64 = 0.7;

#[derive(Clone, Copy)]
struct Record {
    tries: f64,
    ticks: f64,
    gain: f64,
    chance: f64,
}

pub(super) struct Mix {
    records: [Record; MOVES.len()],
    since_review: u32,
}

impl Mix {
    pub fn new() -> Self {
        Self {
            records: [Record { tries: 1.0, ticks: 1000.0, gain: 0.0, chance: 1.0 / MOVES.len() as f64 };
                MOVES.len()],
            since_review: 0,
        }
    }

    pub fn draw(&self, rng: &mut Rng) -> Move {
        let mut left = rng.f64();
        let drawn = self.records.iter().position(|record| {
            left -= record.chance;
            left < 0.0
        });
        MOVES[drawn.unwrap_or(0)].0
    }

    pub fn record(&mut self, kind: Move, ticks: u64, gain: f64) {
        let record = &mut self.records[kind as usize];
        (record.tries, record.ticks, record.gain) =
            (record.tries + 1.0, record.ticks + ticks as f64, record.gain + gain);
        self.since_review += 1;
        if self.since_review == MOVES_BETWEEN_REVIEWS {
            self.since_review = 0;
            self.review();
        }
    }

    fn review(&mut self) {
        let total = |field: fn(&Record) -> f64, records: &[Record]| records.iter().map(field).sum::<f64>();
        let mean_yield =
            total(|record| record.gain, &self.records) / total(|record| record.ticks, &self.records);
        for (record, (_, share)) in self.records.iter_mut().zip(MOVES) {
            let merit = if mean_yield > 0.0 { record.gain / record.ticks / mean_yield } else { 1.0 };
            record.chance = share * merit.clamp(0.2, 10.0).powf(EAGERNESS) * record.tries / record.ticks;
            (record.tries, record.ticks, record.gain) =
                (MEMORY * record.tries + 0.1, MEMORY * record.ticks + 100.0, MEMORY * record.gain);
        }
        let sum = total(|record| record.chance, &self.records);
        self.records.iter_mut().for_each(|record| record.chance /= sum);
    }
}
