//! Nodes in which every link is settled. Only the routes are left to decide, which the packing relaxation's tree can do.

use crate::bounds::packing::OptionRange;
use crate::bounds::transit::domain::Domain;
use crate::bounds::transit::layout::Layout;
use crate::bounds::transit::settings::SETTINGS;
use crate::{Ascent, BranchAndBound, Problem, Routing, Shared};

pub(crate) struct Leaf {
    bound: f64,
    options: Vec<OptionRange>,
}

impl Leaf {
    pub fn new(layout: &Layout, domains: &[Domain], bound: f64) -> Self {
        let range = |(link, domain): (usize, &Domain)| {
            let offered = layout.problem.options(link);
            let lowest = if domain.may_close { 0 } else { domain.options.trailing_zeros() as usize + 1 };
            let widest = domain.options.checked_ilog2().map_or(0, |option| option as usize + 1);
            OptionRange {
                // A free option may count as open here although no route uses it.
                lowest: if lowest == 1 && offered.get(1).cost == 0.0 { 0 } else { lowest },
                // The last option stands for all wider options.
                highest: if widest == layout.options_of(link).len() { offered.top() } else { widest },
            }
        };
        Self { bound, options: domains.iter().enumerate().map(range).collect() }
    }
}

pub(crate) struct Leaves {
    /// By falling bound.
    waiting: Vec<Leaf>,
    /// The bound of the one that the tree is at.
    current: Option<f64>,
    tree: BranchAndBound,
}

impl Leaves {
    pub fn new(problem: &Shared<Problem>) -> Self {
        Self { waiting: Vec::new(), current: None, tree: BranchAndBound::new(problem.clone()) }
    }

    pub fn push(&mut self, leaf: Leaf) {
        let at = self.waiting.partition_point(|other| other.bound > leaf.bound);
        self.waiting.insert(at, leaf);
    }

    pub fn least_open(&self) -> f64 {
        let next = self.waiting.last().map(|leaf| leaf.bound);
        next.into_iter().chain(self.current).fold(f64::INFINITY, f64::min)
    }

    /// Searches the routes of one leaf for about `work`, and gives the leaf up once it has had `patience`.
    /// `closed` falls to the bound of a leaf that is done with.
    pub fn search(
        &mut self,
        ascent: &Ascent,
        incumbent: f64,
        workers: usize,
        (work, patience): (f64, f64),
        closed: &mut f64,
    ) -> Option<Routing> {
        self.tree.set_incumbent(incumbent);
        let bound = match self.current {
            Some(bound) => bound,
            None => {
                let leaf = self.waiting.pop()?;
                if !self.tree.begin_within(ascent, f64::INFINITY, &leaf.options, SETTINGS.max_leaf_arcs) {
                    *closed = closed.min(leaf.bound);
                    return None;
                }
                *self.current.insert(leaf.bound)
            }
        };
        self.tree.explore_in_step(workers, work);
        if self.tree.is_done() || self.tree.work() > patience {
            *closed = closed.min(self.tree.bound().max(bound));
            self.current = None;
        }
        self.tree.take_design()
    }
}
