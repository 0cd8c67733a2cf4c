//! The multipliers of a climb, packed small, for the many nodes of a tree to start from.

use super::climb::Climb;
use super::lanes::{Lanes, WIDTH};
use super::rows::{Multiplier, Multipliers};

/// Values to about three digits. A word of flags leads the lanes that are above zero.
#[derive(Default)]
pub(super) struct Snapshot(Vec<u16>);

fn pack(value: f32) -> u16 {
    ((value.to_bits() + 0x4000) >> 15) as u16
}

fn unpack(word: u16) -> f32 {
    f32::from_bits(u32::from(word) << 15)
}

impl Snapshot {
    pub fn of(climb: &Climb) -> Self {
        let mut words = Vec::new();
        let ties = climb.homes.iter().flat_map(|home| home.ties.iter().flatten()).map(|own| &own.value);
        for lanes in climb.seats.iter().flat_map(|seats| seats.prices.as_flattened()).chain(ties) {
            let (flags, mut packed, mut count) = (words.len(), [0; WIDTH + 1], 0);
            words.push(0);
            for (lane, &value) in lanes.0.iter().enumerate() {
                (words[flags], packed[count]) = (words[flags] | u16::from(value > 0.0) << lane, pack(value));
                count += usize::from(value > 0.0);
            }
            words.extend_from_slice(&packed[..count]);
        }
        let singles = climb
            .seats
            .iter()
            .map(|seats| &seats.load_price)
            .chain(climb.homes.iter().map(|home| &home.need));
        let forests = climb.forests.iter().flat_map(|forest| forest.links.iter().chain([&forest.room]));
        words.extend(singles.chain(forests).chain([&climb.total_delay]).map(|single| pack(single.value)));
        words.shrink_to_fit();
        Self(words)
    }

    pub fn bytes(&self) -> usize {
        2 * self.0.len()
    }

    pub fn restore(&self, climb: &mut Climb) {
        let mut words = self.0.iter().copied();
        let mut next_lanes = || {
            let (mut flags, mut values) = (words.next().unwrap_or(0), Lanes::ZERO);
            while flags != 0 {
                values.0[flags.trailing_zeros() as usize % WIDTH] = unpack(words.next().unwrap_or(0));
                flags &= flags - 1;
            }
            values
        };
        for seats in &mut climb.seats {
            seats.prices.as_flattened_mut().fill_with(&mut next_lanes);
            seats.directions.fill(Default::default());
            seats.survey();
        }
        climb
            .homes
            .iter_mut()
            .flat_map(|home| home.ties.iter_mut().flatten())
            .for_each(|own| *own = Multipliers { value: next_lanes(), direction: Lanes::ZERO });
        let singles = climb
            .seats
            .iter_mut()
            .map(|seats| &mut seats.load_price)
            .chain(climb.homes.iter_mut().map(|home| &mut home.need));
        let forests =
            climb.forests.iter_mut().flat_map(|forest| forest.links.iter_mut().chain([&mut forest.room]));
        for (single, word) in singles.chain(forests).chain([&mut climb.total_delay]).zip(words) {
            *single = Multiplier::at(unpack(word));
        }
        climb.ticks += self.0.len() as u64 / 2;
    }
}
