//! Cut-sets as rows on the layout's options.

use super::domain::Choice;
use super::lanes::rounding_error;
use super::layout::Layout;
use crate::bounds::cut_sets::CutSet;

pub(crate) struct CutRow {
    /// Each link, with the place of its first option's coefficient.
    links: Vec<(u32, u32)>,
    coefficients: Vec<f32>,
    pub step_scale: f32,
    pub key: u64,
}

impl CutRow {
    pub fn new(layout: &Layout, cut_set: &CutSet) -> Self {
        let mut row = Self {
            links: Vec::new(),
            coefficients: Vec::new(),
            step_scale: cut_set.step_scale as f32,
            key: cut_set.key,
        };
        for &(link, floor) in &cut_set.links {
            row.links.push((link as u32, row.coefficients.len() as u32));
            row.coefficients.extend(layout.options[layout.options_of(link)].iter().map(|option| {
                (cut_set.coefficient(option.capacity - floor) * (1.0 + rounding_error(2))) as f32
            }));
        }
        row
    }

    /// Takes the row's term off each option's cost.
    pub fn reduce_costs(&self, layout: &Layout, multiplier: f64, net_costs: &mut [f64]) {
        for &(link, first) in &self.links {
            for (cost, &coefficient) in net_costs[layout.options_of(link as usize)]
                .iter_mut()
                .zip(&self.coefficients[first as usize..])
            {
                *cost -= multiplier * f64::from(coefficient);
            }
        }
    }

    pub fn filled(&self, choices: &[Choice]) -> f32 {
        let coefficient = |&(link, first): &(u32, u32)| {
            choices[link as usize].option.map_or(0.0, |option| self.coefficients[first as usize + option])
        };
        self.links.iter().map(coefficient).sum()
    }

    pub fn len(&self) -> usize {
        self.coefficients.len()
    }
}
