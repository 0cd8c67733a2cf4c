//! Cut-sets as rows on the layout's options.

use super::domain::{Choice, Domain};
use super::layout::Layout;
use super::step::Multiplier;
use crate::Shared;
use crate::bounds::cut_sets::CutSet;

/// A link, with the place of its first option's coefficient.
type Entry = (u32, u32);

pub(crate) struct CutRow {
    pub cut_set: Shared<CutSet>,
    pub multiplier: Multiplier,
    /// Of all links that may be open, and of those in the core.
    entries: Vec<Entry>,
    core_entries: Vec<Entry>,
    coefficients: Vec<f64>,
}

impl CutRow {
    pub fn new(layout: &Layout, domains: &[Domain], cut_set: Shared<CutSet>, multiplier: f32) -> Self {
        let (mut entries, mut coefficients, mut last) = (Vec::<Entry>::new(), Vec::new(), None);
        for (link, floor) in cut_set.links(&layout.problem).filter(|&(link, _)| domains[link].options != 0) {
            // Links from one price list mostly share their coefficients.
            let kind = (layout.menus[link], floor, cut_set.singles_out(link));
            let is_alike = last.replace(kind) == Some(kind);
            let first =
                entries.last().filter(|_| is_alike).map_or(coefficients.len() as u32, |entry| entry.1);
            if !is_alike {
                let options = layout.options[layout.options_of(link)].iter();
                coefficients.extend(options.map(|option| cut_set.coefficient(link, option.capacity - floor)));
            }
            entries.push((link as u32, first));
        }
        Self {
            cut_set,
            multiplier: Multiplier::at(multiplier),
            entries,
            core_entries: Vec::new(),
            coefficients,
        }
    }

    pub fn keep_to(&mut self, is_in_core: &[bool]) {
        self.core_entries.clear();
        self.core_entries.extend(self.entries.iter().filter(|entry| is_in_core[entry.0 as usize]));
    }

    pub fn entries(&self, all_links: bool) -> &[Entry] {
        if all_links { &self.entries } else { &self.core_entries }
    }

    /// Takes the row's term off each option's cost.
    #[inline(always)]
    pub fn reduce_costs(&self, layout: &Layout, all_links: bool, net_costs: &mut [f64]) {
        for &(link, first) in self.entries(all_links) {
            let costs = net_costs[layout.options_of(link as usize)].iter_mut();
            for (cost, coefficient) in costs.zip(&self.coefficients[first as usize..]) {
                *cost -= f64::from(self.multiplier.value) * coefficient;
            }
        }
    }

    pub fn filled(&self, choices: &[Choice]) -> f32 {
        let coefficient = |&(link, first): &Entry| {
            choices[link as usize].option.map_or(0.0, |option| self.coefficients[first as usize + option])
        };
        self.core_entries.iter().map(coefficient).sum::<f64>() as f32
    }
}
