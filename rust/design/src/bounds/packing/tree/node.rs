//! The work at one node: a short ascent, fixing, and the choice of a split.

use super::history::{History, Probe};
use super::restriction::Restriction;
use super::{branching, fixing};
use crate::bounds::packing::{Choice, Climber, Lane, Multipliers, Relaxation, Scope};
use crate::model::workspace::Workspace;
use crate::{Problem, Routing, Shared};

/// An ascent goes on, a window of iterations at a time, while each closes this part of what the bound lacks.
const MIN_GAIN: f64 = 0.5;
const WINDOW: f64 = 20.0;
const MAX_WINDOWS: u64 = 8;
/// The root's ascent is this many times as long, since all other nodes start from its multipliers.
const ROOT_PATIENCE: f64 = 3.0;
/// The first step of an ascent that lacks one typical cost, and the least and the most, in typical costs.
const FIRST_LENGTH: f64 = 0.07;
const LENGTH_RANGE: (f64, f64) = (0.01, 0.08);
/// Close to the cutoff, a long step would lose more of the parent's bound than there is to gain.
const LENGTH_EXPONENT: f64 = 0.7;
const LENGTH_DECAY: f64 = 0.967;
const BLEND: f64 = 0.07;
/// An ascent stops at the cutoff, so a pruned node's rise is taken as this many times what it needed.
const PRUNED_RISE: f64 = 4.0;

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
    pub rise: Option<(Probe, f64)>,
    /// The bound of a node that could be neither closed nor split.
    pub abandoned: Option<f64>,
    pub ticks: u64,
}

pub(super) struct Visit<'a> {
    pub problem: &'a Shared<Problem>,
    pub history: &'a History,
    /// Only designs that cost no more than this are sought.
    pub cutoff: f64,
    /// Any design cheaper than this is worth keeping.
    pub incumbent: f64,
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
        let climber = self.ascend(&scope, node);
        let value = climber.as_ref().map_or(f64::INFINITY, |climber| climber.value);
        if let Some(probe) = node.probe {
            let cap = PRUNED_RISE * (self.cutoff - node.bound);
            self.outcome.rise =
                Some((probe, (if value > self.cutoff { cap } else { value - node.bound }).max(0.0)));
        }
        let Some(mut climber) =
            climber.filter(|climber| climber.value <= self.cutoff && !climber.relaxation.lanes.is_empty())
        else {
            return;
        };
        let bound = value.max(node.bound);
        let at_best = climber.return_to_best(std::slice::from_mut(self.workspace));
        let narrowed = fixing::narrow(
            &climber.relaxation,
            &scope,
            &climber.best,
            (self.cutoff - at_best).max(0.0),
            self.problem,
            self.workspace,
        );
        let split = branching::choose(&climber.relaxation, &narrowed, self.history);
        self.outcome.ticks += climber.relaxation.ticks;
        let unchanged = |lane: &Lane| matches!(&narrowed.choices[lane.transport], Choice::Open(corridor) if Shared::ptr_eq(corridor, &lane.corridor));
        let children = match split {
            Some(children) => children,
            None if climber.relaxation.lanes.iter().all(unchanged) => {
                self.outcome.abandoned = Some(bound.min(self.outcome.abandoned.unwrap_or(bound)));
                return;
            }
            None => vec![(Restriction::None, None)],
        };
        let parent = Shared::new(Parent { scope: narrowed, multipliers: climber.export() });
        let (share, depth) = (node.share / children.len() as f64, node.depth + 1);
        let child =
            |(restriction, probe)| Node { parent: parent.clone(), restriction, probe, bound, share, depth };
        self.outcome.children.extend(children.into_iter().map(child));
    }

    /// Iterates while the bound promises to pass the cutoff soon. Returns `None` for an empty scope.
    fn ascend(&mut self, scope: &Scope, node: &Node) -> Option<Climber> {
        let patience = if node.depth == 0 { ROOT_PATIENCE } else { 1.0 };
        let (relaxation, point) = Relaxation::new(self.problem, scope, &node.parent.multipliers)?;
        let mut climber = Climber::new(relaxation, &point, 0.0, std::slice::from_mut(self.workspace));
        let window = (WINDOW * patience) as u64;
        let (mut length, decay) = (self.first_length(node.bound), LENGTH_DECAY.powf(1.0 / patience));
        let mut earlier = climber.value;
        for iteration in 1..=window * MAX_WINDOWS {
            self.keep_design(&climber.relaxation, scope);
            if iteration % window == 0 && climber.value <= self.cutoff {
                climber.try_mean(std::slice::from_mut(self.workspace));
                if self.incumbent == f64::INFINITY {
                    climber.try_ray(self.cutoff, std::slice::from_mut(self.workspace));
                }
                if iteration > window && climber.value - earlier < MIN_GAIN * (self.cutoff - climber.value) {
                    break;
                }
                earlier = climber.value;
            }
            if climber.value > self.cutoff
                || climber.relaxation.lanes.is_empty()
                || self.problem.stop.is_due()
            {
                break;
            }
            climber.step(length, BLEND, std::slice::from_mut(self.workspace));
            length *= decay;
        }
        self.keep_design(&climber.relaxation, scope);
        self.outcome.ticks += std::mem::take(&mut climber.relaxation.ticks);
        Some(climber)
    }

    fn first_length(&self, bound: f64) -> f64 {
        let typical = self.problem.typical_cost;
        let lacking = ((self.cutoff - bound) / typical).max(0.0);
        typical * (FIRST_LENGTH * lacking.powf(LENGTH_EXPONENT)).clamp(LENGTH_RANGE.0, LENGTH_RANGE.1)
    }

    fn keep_design(&mut self, relaxation: &Relaxation, scope: &Scope) {
        if relaxation.design_cost < self.incumbent {
            let routing = relaxation.routing(scope);
            let (cost, violation) = self.problem.evaluate(&routing);
            if violation == 0.0 && cost < self.incumbent {
                self.incumbent = cost;
                self.cutoff = self.cutoff.min(self.problem.cutoff_below(cost));
                self.outcome.design = Some((cost, routing));
            } else if cost == f64::INFINITY {
                let least = relaxation.design_cost * (1.0 - self.problem.rounding_error);
                self.outcome.abandoned = Some(least.min(self.outcome.abandoned.unwrap_or(least)));
            }
        }
    }
}
