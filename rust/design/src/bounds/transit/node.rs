//! The work at one node of the tree: a short climb from its parent's multipliers, fixing, and a split.

use std::cmp::Ordering;

use fastrand::Rng;

use super::branching::{Branch, Experience, Limits};
use super::climb::Climb;
use super::cut_rows::CutRow;
use super::leaves::Leaf;
use super::rows::{Multiplier, Pace};
use super::snapshot::Snapshot;
use crate::Shared;

const ITERATIONS: usize = 130;
/// In typical costs, and the part of it that is left at the end.
const FIRST_LENGTH: f64 = 0.025;
const LENGTH_DECAY: f64 = 0.2;
const BLEND: f64 = 0.03;
const LEAST_MEMORY: f64 = 0.015;
/// The part of the iterations after which cut-sets are sought, with so many contractions.
const SEPARATION_TIME: f64 = 0.6;
const SEPARATION_ROUNDS: usize = 2;

/// What siblings have in common.
struct Parent {
    limits: Limits,
    snapshot: Shared<Snapshot>,
    cut_sets: Vec<(Shared<CutRow>, f32)>,
    /// What its climb reached, which may be below the bound that it inherited.
    value: f64,
}

/// The one of least bound is the greatest.
pub(super) struct Node {
    pub bound: f64,
    pub branch: Branch,
    parent: Shared<Parent>,
}

impl Node {
    /// Splits the climb's domains, unless every link is settled. The children start from its multipliers, or
    /// from those that `ancestor` started from.
    pub fn children(
        climb: &Climb,
        experience: &Experience,
        (value, bound): (f64, f64),
        ancestor: Option<&Self>,
    ) -> Option<[Self; 2]> {
        let branches = experience.choose(climb)?;
        let snapshot =
            ancestor.map_or_else(|| Shared::new(Snapshot::of(climb)), |node| node.parent.snapshot.clone());
        let cut_sets = climb.cut_sets.iter().map(|(row, price)| (row.clone(), price.value)).collect();
        let parent = Shared::new(Parent { limits: climb.limits(), snapshot, cut_sets, value });
        Some(branches.map(|branch| Self { bound, branch, parent: parent.clone() }))
    }

    pub fn rise_to(&self, value: f64) -> f64 {
        (value - self.parent.value).max(0.0)
    }

    /// The size of its snapshot, unless that is an ancestor's.
    pub fn own_bytes(&self) -> usize {
        if Shared::strong_count(&self.parent.snapshot) == 1 { self.parent.snapshot.bytes() } else { 0 }
    }

    /// What dropping it frees.
    pub fn bytes_freed(&self) -> usize {
        if Shared::strong_count(&self.parent) == 1 { self.own_bytes() } else { 0 }
    }
}

pub(super) struct Visit<'a> {
    pub experience: &'a Experience,
    /// Only designs that cost no more are sought.
    pub cutoff: f64,
    pub seed: u64,
    pub may_store: bool,
}

/// What becomes of a node.
pub(super) enum Fate {
    /// It is past the cutoff, or the run has stopped.
    Closed,
    Split([Node; 2]),
    Settled(Leaf),
}

impl Visit<'_> {
    /// Returns the value reached as well.
    pub fn run(&self, node: &Node, climb: &mut Climb) -> (f64, Fate) {
        let (model, mut limits) = (climb.model.clone(), node.parent.limits.clone());
        node.branch.apply(&model, &mut limits);
        node.parent.snapshot.restore(climb);
        climb.cut_sets =
            node.parent.cut_sets.iter().map(|(row, price)| (row.clone(), Multiplier::at(*price))).collect();
        climb.restrict(limits);
        let (mut value, mut last) = (climb.least_cost(), 0.0);
        for iteration in 0..ITERATIONS {
            if value > self.cutoff || model.problem.stop.is_due() {
                return (value, Fate::Closed);
            }
            let length = FIRST_LENGTH * LENGTH_DECAY.powf(iteration as f64 / ITERATIONS as f64);
            let memory = (2.0 / (iteration as f64 + 1.0)).clamp(LEAST_MEMORY, 1.0);
            last = climb.step(Pace::new(&model, length, BLEND, memory), 1);
            value = value.max(last);
            if iteration == (SEPARATION_TIME * ITERATIONS as f64) as usize {
                climb.renew_cut_sets(&mut Rng::with_seed(self.seed), SEPARATION_ROUNDS);
            }
        }
        if value > self.cutoff || value == f64::INFINITY {
            return (value, Fate::Closed);
        }
        climb.fix(self.cutoff - last);
        let value = value.max(climb.least_cost());
        let bound = value.max(node.bound);
        match Node::children(climb, self.experience, (value, bound), (!self.may_store).then_some(node)) {
            Some(children) => (value, Fate::Split(children)),
            None => (value, Fate::Settled(Leaf::new(&model, &climb.domains, bound))),
        }
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}
