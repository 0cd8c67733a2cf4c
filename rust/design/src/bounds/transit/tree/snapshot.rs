//! The multipliers of a relaxation, packed small, for the many nodes of a tree to start from.

use crate::bounds::transit::lanes::{Lanes, WIDTH};
use crate::bounds::transit::relaxation::Relaxation;
use crate::bounds::transit::step::{Multiplier, Multipliers};

/// Values to about three digits. A word of flags leads the lanes that are above zero.
#[derive(Default)]
pub(crate) struct Snapshot(Vec<u16>);

fn pack(value: f32) -> u16 {
    ((value.to_bits() + 0x4000) >> 15) as u16
}

fn unpack(word: u16) -> f32 {
    f32::from_bits(u32::from(word) << 15)
}

impl Relaxation {
    /// Those that are not in lanes, apart from the cut-sets'.
    fn single_multipliers(&mut self) -> impl Iterator<Item = &mut Multiplier> {
        let capacities = self.channels.iter_mut().map(|rows| &mut rows.capacity_multiplier);
        let homes = self.homes.iter_mut().map(|home| &mut home.need);
        let forests = self.forests.iter_mut().flat_map(|rows| rows.links.iter_mut().chain([&mut rows.room]));
        capacities.chain(homes).chain(forests).chain([&mut self.total_delay])
    }
}

impl Snapshot {
    pub fn of(relaxation: &mut Relaxation) -> Self {
        let mut words = Vec::new();
        let levels =
            relaxation.homes.iter().flat_map(|home| home.levels.iter().flatten()).map(|own| &own.value);
        for lanes in relaxation.channels.iter().flat_map(|rows| rows.multipliers.as_flattened()).chain(levels)
        {
            let (flags, mut packed, mut count) = (words.len(), [0; WIDTH + 1], 0);
            words.push(0);
            for (lane, &value) in lanes.0.iter().enumerate() {
                (words[flags], packed[count]) = (words[flags] | u16::from(value > 0.0) << lane, pack(value));
                count += usize::from(value > 0.0);
            }
            words.extend_from_slice(&packed[..count]);
        }
        words.extend(relaxation.single_multipliers().map(|single| pack(single.value)));
        words.shrink_to_fit();
        Self(words)
    }

    pub fn bytes(&self) -> usize {
        2 * self.0.len()
    }

    pub fn restore(&self, relaxation: &mut Relaxation) {
        let mut words = self.0.iter().copied();
        let mut next_lanes = || {
            let (mut flags, mut values) = (words.next().unwrap_or(0), Lanes::ZERO);
            while flags != 0 {
                values.0[flags.trailing_zeros() as usize % WIDTH] = unpack(words.next().unwrap_or(0));
                flags &= flags - 1;
            }
            values
        };
        for rows in &mut relaxation.channels {
            rows.multipliers.as_flattened_mut().fill_with(&mut next_lanes);
            rows.directions.fill(Default::default());
            rows.survey();
        }
        for own in relaxation.homes.iter_mut().flat_map(|home| home.levels.iter_mut().flatten()) {
            *own = Multipliers { value: next_lanes(), direction: Lanes::ZERO };
        }
        for (single, word) in relaxation.single_multipliers().zip(words) {
            *single = Multiplier::at(unpack(word));
        }
    }
}
