//! Cut-sets as rows on the model's items.

use fastrand::Rng;

use super::climb::Climb;
use super::lanes::rounding_error;
use super::model::Model;
use super::rows::Multiplier;
use super::seating::Choice;
use crate::Shared;
use crate::bounds::cut_sets::{CutSet, Separator, Supply};

/// A row without a price is dropped once it has had this much slack.
const IDLE_SLACK: f32 = 0.05;
const MAX_NEW_ROWS: usize = 50;

pub(super) struct CutRow {
    /// Each link, with the place of its first item's coefficient.
    links: Vec<(u32, u32)>,
    coefficients: Vec<f32>,
    pub metric: f32,
    key: u64,
}

impl CutRow {
    fn new(model: &Model, cut_set: &CutSet) -> Self {
        let mut row = Self {
            links: Vec::new(),
            coefficients: Vec::new(),
            metric: cut_set.metric as f32,
            key: cut_set.key,
        };
        for &(link, floor) in &cut_set.links {
            row.links.push((link as u32, row.coefficients.len() as u32));
            row.coefficients.extend(
                model.items[model.items_of(link)].iter().map(|item| {
                    (cut_set.coefficient(item.capacity - floor) * (1.0 + rounding_error(2))) as f32
                }),
            );
        }
        row
    }

    /// Takes what the row pays for each item off its cost.
    pub fn pay(&self, model: &Model, price: f64, net_costs: &mut [f64]) {
        for &(link, first) in &self.links {
            for (cost, &coefficient) in
                net_costs[model.items_of(link as usize)].iter_mut().zip(&self.coefficients[first as usize..])
            {
                *cost -= price * f64::from(coefficient);
            }
        }
    }

    pub fn filled(&self, choices: &[Choice]) -> f32 {
        let coefficient = |&(link, first): &(u32, u32)| {
            choices[link as usize].item.map_or(0.0, |item| self.coefficients[first as usize + item])
        };
        self.links.iter().map(coefficient).sum()
    }

    pub fn ticks(&self) -> u64 {
        (self.links.len() + self.coefficients.len() / 8) as u64 / 2
    }
}

impl Climb {
    /// Drops the cut-sets that are idle, and adds those that the averages break.
    pub fn renew_cut_sets(&mut self, rng: &mut Rng, rounds: usize) {
        let (model, prices) = (&*self.model, self.capacity_prices());
        let supply = |link: usize| {
            let floor = self.domains[link].least(model, link).map_or(0.0, |item| item.capacity);
            let items =
                model.items_of(link).map(|item| (model.items[item].capacity - floor, self.averages[item]));
            Supply { floor, extras: items.collect(), price: prices[link] }
        };
        let mut separator = Separator::new(&model.problem, (0..self.domains.len()).map(supply));
        let found = separator.separate(rng, rounds);
        self.ticks += separator.ticks / 2;
        let known = &mut self.cut_sets;
        known.retain(|(_, price)| price.value > 0.0 || price.direction > -IDLE_SLACK);
        let is_new = |cut_set: &&CutSet| known.iter().all(|(other, _)| other.key != cut_set.key);
        let fresh: Vec<_> = found.iter().filter(is_new).take(MAX_NEW_ROWS).collect();
        known.extend(
            fresh
                .into_iter()
                .map(|cut_set| (Shared::new(CutRow::new(model, cut_set)), Multiplier::default())),
        );
    }
}
