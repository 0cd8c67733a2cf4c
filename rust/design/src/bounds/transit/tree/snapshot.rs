//! The multipliers of a relaxation, packed small, for the many nodes of a tree to start from.

use crate::bounds::transit::lanes::{Lanes, WIDTH};
use crate::bounds::transit::link_core::LinkCore;
use crate::bounds::transit::relaxation::Relaxation;
use crate::bounds::transit::step::Multiplier;

pub(crate) struct Snapshot {
    /// For each block of multipliers, flags for the lanes that are not zero. If there are any, there follow an
    /// exponent, and those lanes in multiples of that power of two.
    words: Vec<u16>,
    core: Vec<usize>,
    singles: Vec<f32>,
}

/// Visits the multipliers that are not in lanes, apart from the cut-sets'.
fn visit_singles(relaxation: &mut Relaxation, mut visit: impl FnMut(&mut Multiplier)) {
    let layers = relaxation.layout.layer_count();
    relaxation.nodes.iter_mut().flat_map(|rows| &mut rows.needs[..layers]).for_each(&mut visit);
    relaxation.sites.iter_mut().for_each(|site| visit(&mut site.port));
    for rows in &mut relaxation.forests {
        relaxation.core.links.iter().for_each(|&link| visit(&mut rows.links[link]));
        visit(&mut rows.room);
    }
    visit(&mut relaxation.total_delay);
}

/// From its biased exponent.
fn power_of_two(exponent: u16) -> f32 {
    f32::from_bits(u32::from(exponent) << 23)
}

impl Snapshot {
    pub fn of(relaxation: &mut Relaxation) -> Self {
        let (mut words, mut singles) = (Vec::new(), Vec::new());
        let visits = relaxation.sites.iter().flat_map(|site| &site.visits);
        for lanes in relaxation.nodes.iter().flat_map(|rows| &rows.multipliers).chain(visits) {
            let largest = lanes.0.iter().map(|value| value.abs().to_bits()).max().unwrap_or(0);
            let exponent = ((largest >> 23) as u16).max(15) - 14;
            let scale = 1.0 / power_of_two(exponent);
            let multiples = lanes.0.map(|value| (value * scale) as i16 as u16);
            let flags = (0..WIDTH).fold(0, |flags, lane| flags | u16::from(multiples[lane] != 0) << lane);
            words.push(flags);
            if flags != 0 {
                words.push(exponent);
                words.extend(multiples.into_iter().filter(|&multiple| multiple != 0));
            }
        }
        words.shrink_to_fit();
        visit_singles(relaxation, |single| singles.push(single.value));
        Self { words, core: relaxation.core.links.clone(), singles }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.core[..]) + size_of_val(&self.singles[..])
    }

    pub fn restore(&self, relaxation: &mut Relaxation) {
        let mut words = self.words.iter().copied();
        let mut next_lanes = || {
            let (mut flags, mut values) = (words.next().unwrap_or(0), Lanes::ZERO);
            let unit = if flags == 0 { 0.0 } else { power_of_two(words.next().unwrap_or(0)) };
            while flags != 0 {
                values.0[flags.trailing_zeros() as usize % WIDTH] =
                    f32::from(words.next().unwrap_or(0) as i16) * unit;
                flags &= flags - 1;
            }
            values
        };
        for rows in &mut relaxation.nodes {
            rows.multipliers.fill_with(&mut next_lanes);
            rows.directions.fill(Lanes::ZERO);
        }
        for site in &mut relaxation.sites {
            site.visits.fill_with(&mut next_lanes);
            site.directions.fill(Lanes::ZERO);
        }
        relaxation.core = LinkCore::of(&relaxation.layout, self.core.clone());
        let mut singles = self.singles.iter().copied();
        visit_singles(relaxation, |single| *single = Multiplier::at(singles.next().unwrap_or(0.0)));
    }
}
