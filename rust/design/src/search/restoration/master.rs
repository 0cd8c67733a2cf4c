//! The master problem: an option for each link, such that no row of the cut pool is broken.

use super::cut_pool::CutPool;
use crate::model::cut::Cut;
use crate::search::state::{Policy, State, Touched};
use crate::{LinkOption, Problem};

pub(super) struct Master {
    pub pool: CutPool,
    /// The one that is being grown.
    pub cut: Cut,
    /// Of the open links at each node.
    pub capacity_at: Vec<f64>,
    /// While a sketch is tilted, a cost counts times its capacity over the pivot, to the power of the tilt.
    tilt: f64,
    pivot: f64,
    /// What that adds to the cost of all links.
    surcharge: f64,
}

impl Master {
    pub fn new(problem: &Problem) -> Self {
        let (pool, cut, capacity_at) =
            (CutPool::new(problem), Cut::new(problem), vec![0.0; problem.network.node_count]);
        Self { pool, cut, capacity_at, tilt: 0.0, pivot: 1.0, surcharge: 0.0 }
    }

    #[inline]
    fn surcharge_on(&self, problem: &Problem, bought: LinkOption) -> f64 {
        if self.tilt == 0.0 {
            return 0.0;
        }
        bought.cost * ((useful(problem, bought.capacity) / self.pivot).powf(self.tilt) - 1.0)
    }
}

/// A capacity, within the range in which it makes a difference.
fn useful(problem: &Problem, capacity: f64) -> f64 {
    capacity.min(problem.total_size).max(problem.typical_size)
}

impl Policy for Master {
    fn follow(&mut self, problem: &Problem, link: usize, before: usize, option: usize) {
        let [before, bought] = [before, option].map(|option| problem.option(link, option));
        self.surcharge += self.surcharge_on(problem, bought) - self.surcharge_on(problem, before);
        self.pool.set_capacity(link, bought.capacity);
        for end in problem.ends(link) {
            self.capacity_at[end] += bought.capacity.max(0.0) - before.capacity.max(0.0);
        }
    }
}

impl State<Master> {
    /// Of all links and hops.
    pub(super) fn tilted_cost(&self) -> f64 {
        self.totals.cost + self.policy.surcharge
    }

    /// What another option for a link would add to that. Closing it may save more, in routers.
    pub(super) fn tilted_rise(&self, link: usize, option: usize) -> f64 {
        let [before, after] = [self.options[link], option].map(|option| {
            let bought = self.problem.option(link, option);
            bought.cost + self.policy.surcharge_on(&self.problem, bought)
        });
        let is_opened = self.options[link] == 0 && option > 0;
        after - before + if is_opened { self.ports.opening(&self.problem, link) } else { 0.0 }
    }

    /// Above zero, it makes wide options look dearer and narrow ones cheaper, and below zero the reverse. Moves are
    /// too small to trade a backbone of wide links for a mesh of narrow ones, but this leads them there.
    pub(super) fn set_tilt(&mut self, tilt: f64) {
        let problem = &*self.problem;
        let bought = || self.open.links.members.iter().map(|&link| problem.option(link, self.options[link]));
        let logarithms: f64 =
            bought().map(|bought| bought.cost * useful(problem, bought.capacity).ln()).sum();
        // About the mean capacity, the whole cost stays much the same beside the temperature.
        self.policy.pivot = (logarithms / self.totals.cost).exp();
        self.policy.tilt = if self.policy.pivot.is_normal() { tilt } else { 0.0 };
        self.policy.surcharge = bought().map(|bought| self.policy.surcharge_on(problem, bought)).sum();
    }

    /// The links whose options differ from those at the last commit.
    pub(super) fn resized(&self) -> impl Iterator<Item = &Touched> {
        self.touched.iter().filter(|before| self.options[before.link] != before.option)
    }

    /// Those of them that are narrower.
    pub(super) fn narrowed(&self) -> Vec<usize> {
        self.resized()
            .filter(|before| self.options[before.link] < before.option)
            .map(|before| before.link)
            .collect()
    }
}
