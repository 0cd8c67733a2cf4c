//! How often each move is tried: more often the more it has lately gained for its work.

use super::settings::SETTINGS;

use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    Shrink,
    Grow,
    Detour,
    Reshuffle,
    Reroute,
}

impl Move {
    fn share(self) -> f64 {
        match self {
            Self::Shrink => SETTINGS.shrink_share,
            Self::Grow => SETTINGS.grow_share,
            Self::Detour => SETTINGS.detour_share,
            Self::Reshuffle => SETTINGS.reshuffle_share,
            Self::Reroute => SETTINGS.reroute_share,
        }
    }
}

const MOVES: [Move; 5] = [Move::Shrink, Move::Grow, Move::Detour, Move::Reshuffle, Move::Reroute];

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
            records: [Record {
                tries: 1.0,
                ticks: SETTINGS.prior_ticks,
                gain: 0.0,
                chance: 1.0 / MOVES.len() as f64,
            }; MOVES.len()],
            since_review: 0,
        }
    }

    pub fn draw(&self, rng: &mut Rng) -> Move {
        let mut left = rng.f64();
        let drawn = self.records.iter().position(|record| {
            left -= record.chance;
            left < 0.0
        });
        MOVES[drawn.unwrap_or(0)]
    }

    pub fn record(&mut self, kind: Move, ticks: u64, gain: f64) {
        let record = &mut self.records[kind as usize];
        (record.tries, record.ticks, record.gain) =
            (record.tries + 1.0, record.ticks + ticks as f64, record.gain + gain);
        self.since_review += 1;
        if self.since_review == SETTINGS.mix_period {
            self.since_review = 0;
            self.review();
        }
    }

    fn review(&mut self) {
        let total = |field: fn(&Record) -> f64, records: &[Record]| records.iter().map(field).sum::<f64>();
        let mean_yield =
            total(|record| record.gain, &self.records) / total(|record| record.ticks, &self.records);
        for (record, kind) in self.records.iter_mut().zip(MOVES) {
            let merit = if mean_yield > 0.0 { record.gain / record.ticks / mean_yield } else { 1.0 };
            record.chance = kind.share()
                * merit.clamp(SETTINGS.min_merit, SETTINGS.max_merit).powf(SETTINGS.eagerness)
                * record.tries
                / record.ticks;
            (record.tries, record.ticks, record.gain) = (
                SETTINGS.memory * record.tries + SETTINGS.prior_tries,
                SETTINGS.memory * record.ticks + SETTINGS.prior_tries * SETTINGS.prior_ticks,
                SETTINGS.memory * record.gain,
            );
        }
        let sum = total(|record| record.chance, &self.records);
        self.records.iter_mut().for_each(|record| record.chance /= sum);
    }
}
