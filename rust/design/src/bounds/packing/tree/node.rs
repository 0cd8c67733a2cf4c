//! The work at one node: a short ascent, fixing, and the choice of a split.

use super::restriction::Restriction;
use super::{branching, fixing};
use crate::bounds::packing::settings::SETTINGS;
use crate::bounds::packing::{
    Domains, Multipliers, PathSubproblem, Relaxation, RouteDomain, SubgradientMethod,
};
use crate::bounds::pseudo_costs::{Probe, PseudoCosts};
use crate::model::workspace::Workspace;
use crate::{Problem, Routing, Shared};

/// What siblings have in common.
pub(super) struct Parent {
    pub domains: Domains,
    pub multipliers: Multipliers,
}

pub(super) struct Node {
    pub parent: Shared<Parent>,
    pub restriction: Restriction,
    pub probe: Option<Probe>,
    pub bound: f64,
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
    pub pseudo_costs: &'a PseudoCosts,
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
        self.outcome.ticks = self.workspace.take_ticks();
        self.problem.count_work(self.outcome.ticks);
        self.outcome
    }

    fn explore(&mut self, node: &Node) {
        let domains = node.restriction.apply(&node.parent.domains);
        let method = self.ascend(&domains, node);
        let value = method.as_ref().map_or(f64::INFINITY, |method| method.value);
        if let Some(probe) = node.probe {
            let cap = SETTINGS.pruned_rise * (self.cutoff - node.bound);
            self.outcome.rise =
                Some((probe, (if value > self.cutoff { cap } else { value - node.bound }).max(0.0)));
        }
        let Some(mut method) =
            method.filter(|method| method.value <= self.cutoff && !method.relaxation.paths.is_empty())
        else {
            return;
        };
        let bound = value.max(node.bound);
        let at_best = method.return_to_best(std::slice::from_mut(self.workspace));
        let slack = (self.cutoff - at_best).max(0.0);
        let narrowed = fixing::narrow(&method.relaxation, &domains, &method.best, slack, self.workspace);
        let split = branching::choose(self.problem, &method.relaxation, &narrowed, self.pseudo_costs);
        let unchanged = |path: &PathSubproblem| matches!(&narrowed.routes[path.transport], RouteDomain::Open(corridor) if Shared::ptr_eq(corridor, &path.corridor));
        let children = match split {
            Some(children) => children,
            None if method.relaxation.paths.iter().all(unchanged) => {
                self.outcome.abandoned = Some(bound.min(self.outcome.abandoned.unwrap_or(bound)));
                return;
            }
            None => vec![(Restriction::None, None)],
        };
        let parent = Shared::new(Parent { domains: narrowed, multipliers: method.export() });
        let child = |(restriction, probe)| Node { parent: parent.clone(), restriction, probe, bound };
        self.outcome.children.extend(children.into_iter().map(child));
    }

    /// Iterates while the bound promises to pass the cutoff soon. Returns `None` if the domains are empty.
    fn ascend(&mut self, domains: &Domains, node: &Node) -> Option<SubgradientMethod> {
        let (relaxation, point) = Relaxation::new(self.problem, domains, &node.parent.multipliers)?;
        let mut method =
            SubgradientMethod::new(relaxation, &point, 0.0, std::slice::from_mut(self.workspace));
        let window = SETTINGS.node_window;
        let mut length = self.first_length(node.bound);
        let mut earlier = method.value;
        for iteration in 1..=window * SETTINGS.node_windows {
            self.keep_design(&method.relaxation, domains);
            if iteration % window == 0 && method.value <= self.cutoff {
                method.try_mean(std::slice::from_mut(self.workspace));
                if self.incumbent == f64::INFINITY {
                    method.try_ray(self.cutoff, std::slice::from_mut(self.workspace));
                }
                if iteration > window
                    && method.value - earlier < SETTINGS.node_least_gain * (self.cutoff - method.value)
                {
                    break;
                }
                earlier = method.value;
            }
            if method.value > self.cutoff || method.relaxation.paths.is_empty() || self.problem.stop.is_due()
            {
                break;
            }
            method.iterate(length, SETTINGS.node_blend, std::slice::from_mut(self.workspace));
            length *= SETTINGS.node_step_decay;
        }
        self.keep_design(&method.relaxation, domains);
        Some(method)
    }

    fn first_length(&self, bound: f64) -> f64 {
        let typical = self.problem.typical_cost;
        let lacking = ((self.cutoff - bound) / typical).max(0.0);
        typical
            * (SETTINGS.node_step_length * lacking.powf(SETTINGS.node_step_power))
                .clamp(SETTINGS.least_node_step, SETTINGS.most_node_step)
    }

    fn keep_design(&mut self, relaxation: &Relaxation, domains: &Domains) {
        if relaxation.design_cost < self.incumbent {
            let routing = relaxation.routing(domains);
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
