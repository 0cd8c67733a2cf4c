//! An option for each link, with the rows that these must meet and an undo journal.

use super::pool::Pool;
use crate::search::open_graph::OpenGraph;
use crate::{LinkOption, Problem, Shared};

pub(super) struct Sizing {
    pub problem: Shared<Problem>,
    pub options: Vec<usize>,
    pub cost: f64,
    pub open: OpenGraph,
    pub pool: Pool,
    /// The size of all routes that end at each node.
    pub traffic_at: Vec<f64>,
    /// Each change since the last commit: the link, and the option that it had.
    pub journal: Vec<(usize, usize)>,
    /// While a sketch is tilted, a cost counts times its capacity over the pivot, to the power of the tilt.
    tilt: f64,
    pivot: f64,
}

impl Sizing {
    pub fn new(problem: Shared<Problem>) -> Self {
        let mut sizing = Self {
            options: vec![0; problem.link_count()],
            cost: 0.0,
            open: OpenGraph::new(&problem),
            pool: Pool::new(&problem),
            traffic_at: (0..problem.network.node_count).map(|node| problem.traffic().at(node)).collect(),
            journal: Vec::new(),
            tilt: 0.0,
            pivot: 1.0,
            problem,
        };
        (0..sizing.options.len()).for_each(|link| sizing.switch(link, sizing.narrowest(link)));
        sizing
    }

    /// The lowest option worth having: closed, unless the first is free.
    pub fn narrowest(&self, link: usize) -> usize {
        usize::from(self.problem.opening_cost(link) == 0.0)
    }

    #[inline]
    pub fn capacity(&self, link: usize) -> f64 {
        self.pool.capacities[link]
    }

    pub fn cost_of(&self, link: usize) -> f64 {
        self.weigh(self.problem.option(link, self.options[link]))
    }

    #[inline]
    pub fn weigh(&self, bought: LinkOption) -> f64 {
        if self.tilt == 0.0 {
            bought.cost
        } else {
            bought.cost * (self.useful(bought.capacity) / self.pivot).powf(self.tilt)
        }
    }

    fn useful(&self, capacity: f64) -> f64 {
        capacity.min(self.problem.total_size).max(self.problem.typical_size)
    }

    /// Above zero, it makes wide options look dearer and narrow ones cheaper, and below zero the reverse. Moves are
    /// too small to trade a backbone of wide links for a mesh of narrow ones, but this leads them there.
    pub fn set_tilt(&mut self, tilt: f64) {
        let logarithm = |&link: &usize| self.cost_of(link) * self.useful(self.capacity(link)).ln();
        // About the mean capacity, the whole cost stays much the same beside the temperature.
        self.pivot = (self.open.links.members.iter().map(logarithm).sum::<f64>() / self.cost).exp();
        self.tilt = if self.pivot.is_normal() { tilt } else { 0.0 };
        self.commit();
    }

    pub fn set(&mut self, link: usize, option: usize) {
        if option != self.options[link] {
            self.journal.push((link, self.options[link]));
            self.switch(link, option);
        }
    }

    pub fn roll_back(&mut self) {
        // Going straight to each link's first option spares the steps in between.
        for (link, before) in self.changes() {
            self.switch(link, before);
        }
        self.journal.clear();
    }

    pub fn commit(&mut self) {
        self.journal.clear();
        self.cost = self.open.links.members.iter().map(|&link| self.cost_of(link)).sum();
    }

    /// The links whose options differ from those at the last commit, in order, each with that option.
    pub fn changes(&self) -> Vec<(usize, usize)> {
        let mut changes = self.journal.clone();
        changes.sort_by_key(|change| change.0);
        changes.dedup_by_key(|change| change.0);
        changes.retain(|&(link, before)| self.options[link] != before);
        changes
    }

    /// The link of each change since the last commit that is now narrower than before that change.
    pub fn narrowed(&self) -> impl Iterator<Item = usize> {
        self.journal.iter().filter(|own| self.options[own.0] < own.1).map(|own| own.0)
    }

    fn switch(&mut self, link: usize, option: usize) {
        if option == self.options[link] {
            return;
        }
        if (self.options[link] == 0) != (option == 0) {
            self.open.toggle(&self.problem, link, option > 0);
        }
        let bought = self.problem.option(link, option);
        self.cost += self.weigh(bought) - self.cost_of(link);
        self.options[link] = option;
        self.pool.set(link, bought.capacity);
    }
}
