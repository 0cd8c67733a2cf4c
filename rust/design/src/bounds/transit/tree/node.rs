//! The work at one node of the tree: a short ascent from its parent's multipliers, fixing, and a split.

use fastrand::Rng;

use super::branching::{Branch, choose};
use super::leaves::Leaf;
use super::snapshot::Snapshot;
use crate::Shared;
use crate::bounds::cut_sets::CutSet;
use crate::bounds::pseudo_costs::PseudoCosts;
use crate::bounds::transit::domain::Domain;
use crate::bounds::transit::relaxation::Relaxation;
use crate::bounds::transit::settings::SETTINGS;
use crate::bounds::transit::step::Step;

/// What siblings have in common.
struct Parent {
    domains: Vec<Domain>,
    snapshot: Shared<Snapshot>,
    cut_sets: Vec<(Shared<CutSet>, f32)>,
    /// What its ascent reached, which may be below the bound that it inherited.
    value: f64,
}

pub(crate) struct Node {
    pub bound: f64,
    pub branch: Branch,
    parent: Shared<Parent>,
}

impl Node {
    /// Splits the relaxation's domains, unless every link is settled. The children start from its multipliers, or
    /// from those that `ancestor` started from.
    pub fn children(
        relaxation: &mut Relaxation,
        pseudo_costs: &PseudoCosts,
        (value, bound): (f64, f64),
        ancestor: Option<&Self>,
    ) -> Option<[Self; 2]> {
        let branches = choose(pseudo_costs, relaxation)?;
        let snapshot = ancestor
            .map_or_else(|| Shared::new(Snapshot::of(relaxation)), |node| node.parent.snapshot.clone());
        let cut_sets =
            relaxation.cut_sets.iter().map(|row| (row.cut_set.clone(), row.multiplier.value)).collect();
        let parent = Shared::new(Parent { domains: relaxation.domains.clone(), snapshot, cut_sets, value });
        Some(branches.map(|branch| Self { bound, branch, parent: parent.clone() }))
    }

    pub fn rise_to(&self, value: f64) -> f64 {
        (value - self.parent.value).max(0.0)
    }

    /// The size of its snapshot, unless that is an ancestor's.
    pub fn snapshot_bytes(&self) -> usize {
        if Shared::strong_count(&self.parent.snapshot) == 1 { self.parent.snapshot.bytes() } else { 0 }
    }

    /// What dropping it frees.
    pub fn bytes_freed(&self) -> usize {
        if Shared::strong_count(&self.parent) == 1 { self.snapshot_bytes() } else { 0 }
    }
}

pub(crate) struct Visit<'a> {
    pub pseudo_costs: &'a PseudoCosts,
    /// Only designs that cost no more are sought.
    pub cutoff: f64,
    pub seed: u64,
    pub may_store: bool,
}

/// What becomes of a node.
pub(crate) enum Outcome {
    /// It is past the cutoff, or the run has stopped.
    Closed,
    Split([Node; 2]),
    Settled(Leaf),
}

impl Visit<'_> {
    /// Returns the value reached as well.
    pub fn run(&self, node: &Node, relaxation: &mut Relaxation) -> (f64, Outcome) {
        let (layout, mut domains) = (relaxation.layout.clone(), node.parent.domains.clone());
        node.branch.apply(&mut domains);
        node.parent.snapshot.restore(relaxation);
        relaxation.restrict(domains, &node.parent.cut_sets);
        let (mut value, mut last) = (relaxation.least_cost(), 0.0);
        for iteration in 0..SETTINGS.node_iterations {
            if value > self.cutoff || layout.problem.stop.is_due() {
                return (value, Outcome::Closed);
            }
            let length = SETTINGS.node_step_length
                * SETTINGS.node_step_decay.powf(iteration as f64 / SETTINGS.node_iterations as f64);
            let memory = (2.0 / (iteration as f64 + 1.0)).clamp(SETTINGS.memory, 1.0);
            let step = Step::new(&layout, length, SETTINGS.node_blend, memory);
            last = relaxation.iterate(step, iteration + 1 == SETTINGS.node_iterations).unwrap_or(last);
            value = value.max(last);
            // The averages need the first half to settle, and new multipliers need the second to rise.
            if iteration == SETTINGS.node_iterations / 2 {
                relaxation.renew_cut_sets(&mut Rng::with_seed(self.seed));
            }
        }
        if value > self.cutoff || value == f64::INFINITY {
            return (value, Outcome::Closed);
        }
        relaxation.fix(self.cutoff - last);
        let value = value.max(relaxation.least_cost());
        let bound = value.max(node.bound);
        match Node::children(relaxation, self.pseudo_costs, (value, bound), (!self.may_store).then_some(node))
        {
            Some(children) => (value, Outcome::Split(children)),
            None => (value, Outcome::Settled(Leaf::new(&layout, &relaxation.domains, bound))),
        }
    }
}
