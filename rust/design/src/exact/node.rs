//! The work at one node: a short ascent, fixing, and the choice of a split.

use super::branching::{self, History, Probe, Restriction};
use super::fixing;
use crate::bound::{Choice, Multipliers, Relaxation, Scope, Volume};
use crate::workspace::Workspace;
use crate::{Problem, Routing, Shared};

/// What siblings have in common.
pub(super) struct Parent {
    pub scope: Scope,
    pub multipliers: Multipliers,
}

pub(super) struct Node {
    pub parent: Shared<Parent>,
    pub restriction: Restriction,
    pub probe: Option<Probe>,
    pub bound: f64,
    /// The node's part of the tree, if all splits were even.
    pub share: f64,
    pub depth: u32,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub children: Vec<Node>,
    pub design: Option<(f64, Routing)>,
    pub rises: Vec<(Probe, f64)>,
    /// The bound of a node that could be neither closed nor split.
    pub abandoned: Option<f64>,
    pub iterations: u64,
    pub ticks: u64,
}

pub(super) struct Visit<'a> {
    pub problem: &'a Shared<Problem>,
    pub history: &'a History,
    /// Only designs that cost no more than this are sought.
    pub ceiling: f64,
    /// Any design cheaper than this is worth keeping.
    pub incumbent: f64,
    /// The distance from the root's bound to the ceiling.
    pub span: f64,
    pub workspace: &'a mut Workspace,
    pub outcome: Outcome,
}

impl Visit<'_> {
    pub fn run(mut self, node: &Node) -> Outcome {
        self.explore(node);
        self.outcome.ticks += self.workspace.take_ticks();
        self.problem.charge(self.outcome.ticks);
        self.outcome
    }

    fn explore(&mut self, node: &Node) {
        let scope = node.restriction.apply(&node.parent.scope);
        let patience = if node.depth == 0 { knob!("root_its", 5) } else { 1.0 };
        let volume = self.ascend(&scope, &node.parent.multipliers, patience);
        let value = volume.as_ref().map_or(f64::INFINITY, |volume| volume.value);
        if let Some(probe) = node.probe {
            let cap = knob!("cap", 1.5) * (self.ceiling - node.bound);
            self.outcome.rises.push((probe, (if value > self.ceiling { cap } else { value - node.bound }).max(0.0)));
        }
        let Some(mut volume) = volume.filter(|volume| volume.value <= self.ceiling && !volume.relaxation.lanes.is_empty()) else { return };
        let bound = value.max(node.bound);
        let at_center = volume.return_to_center(std::slice::from_mut(self.workspace));
        let narrowed = fixing::narrow(&volume.relaxation, &scope, &volume.center, (self.ceiling - at_center).max(0.0), self.problem, self.workspace);
        let mut splits = branching::choose(&volume.relaxation, &narrowed, self.history, 1);
        self.outcome.ticks += volume.relaxation.ticks;
        let unchanged = |lane: &crate::bound::Lane| matches!(&narrowed.choices[lane.transport], Choice::Open(corridor) if Shared::ptr_eq(corridor, &lane.corridor));
        let children = match splits.pop() {
            Some(split) => split.children,
            None if volume.relaxation.lanes.iter().all(unchanged) => {
                self.outcome.abandoned = Some(bound);
                return;
            }
            None => vec![(Restriction::None, None)],
        };
        let parent = Shared::new(Parent { scope: narrowed, multipliers: volume.export() });
        let (share, depth) = (node.share / children.len() as f64, node.depth + 1);
        let child = |(restriction, probe)| Node { parent: parent.clone(), restriction, probe, bound, share, depth };
        self.outcome.children.extend(children.into_iter().map(child));
    }

    /// Iterates while the bound promises to pass the ceiling soon. Returns `None` for an empty scope.
    fn ascend(&mut self, scope: &Scope, start: &Multipliers, patience: f64) -> Option<Volume> {
        let (relaxation, point) = Relaxation::new(self.problem, scope, start)?;
        let mut volume = Volume::new(relaxation, &point, knob!("n_seen", 0), knob!("n_pace", 0.1), knob!("n_blend", 0.1), std::slice::from_mut(self.workspace));
        let window = (knob!("n_window", 15) * patience) as u64;
        let mut earlier = volume.value;
        for iteration in 1..=window * knob!("n_windows", 10) as u64 {
            self.keep_design(&volume.relaxation, scope);
            if volume.value > self.ceiling || volume.relaxation.lanes.is_empty() || self.problem.stop.is_due() {
                break;
            }
            let missing = self.ceiling - volume.value;
            if iteration % window == 0 {
                if iteration > window * knob!("n_min", 1) as u64 && volume.value - earlier < knob!("n_gain", 0.15) * missing {
                    break;
                }
                earlier = volume.value;
            }
            let rise = missing.min(self.problem.typical_cost.max(volume.value.abs())) + knob!("n_over", 0.3) * self.span;
            volume.step(rise, std::slice::from_mut(self.workspace));
            self.outcome.iterations += 1;
        }
        self.keep_design(&volume.relaxation, scope);
        self.outcome.ticks += std::mem::take(&mut volume.relaxation.ticks);
        Some(volume)
    }

    fn keep_design(&mut self, relaxation: &Relaxation, scope: &Scope) {
        if relaxation.design_cost < self.incumbent {
            let routing = relaxation.routing(scope);
            let (cost, violation) = self.problem.evaluate(&routing);
            if violation == 0.0 && cost < self.incumbent {
                self.incumbent = cost;
                self.ceiling = self.ceiling.min(self.problem.ceiling_below(cost));
                self.outcome.design = Some((cost, routing));
            }
        }
    }
}
