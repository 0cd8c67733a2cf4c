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
    /// The bounds of what could be neither closed nor split.
    pub abandoned: Vec<f64>,
    pub ticks: u64,
}

/// A node, with what was known when it was handed out.
pub(super) struct Visit {
    pub problem: Shared<Problem>,
    pub node: Node,
    pub pseudo_costs: Shared<PseudoCosts>,
    /// Only designs that cost no more than this are sought.
    pub cutoff: f64,
    /// Any design cheaper than this is worth keeping.
    pub incumbent: f64,
    pub outcome: Outcome,
}

impl Visit {
    pub fn run(mut self, workspace: &mut Workspace) -> Outcome {
        self.explore(workspace);
        self.outcome.ticks = workspace.take_ticks();
        self.problem.count_work(self.outcome.ticks);
        self.outcome
    }

    fn explore(&mut self, workspace: &mut Workspace) {
        let domains = self.node.restriction.apply(&self.node.parent.domains);
        // The relaxation knows nothing of routers, so their cost comes on top of its value.
        let used = (0..domains.options.len()).filter(|&link| domains.options[link].lowest > 0);
        let routers = self.problem.least_router_cost(used);
        let method = self.ascend(&domains, routers, workspace);
        let value = method.as_ref().map_or(f64::INFINITY, |method| method.value + routers);
        if let Some(probe) = self.node.probe {
            let cap = SETTINGS.pruned_rise * (self.cutoff - self.node.bound);
            self.outcome.rise =
                Some((probe, (if value > self.cutoff { cap } else { value - self.node.bound }).max(0.0)));
        }
        let Some(mut method) =
            method.filter(|method| value <= self.cutoff && !method.relaxation.paths.is_empty())
        else {
            return;
        };
        let bound = value.max(self.node.bound);
        let at_best = method.return_to_best(std::slice::from_mut(workspace));
        let slack = (self.cutoff - routers - at_best).max(0.0);
        let narrowed = fixing::narrow(&method.relaxation, &domains, &method.best, slack, workspace);
        let split = branching::choose(&self.problem, &method.relaxation, &narrowed, &self.pseudo_costs);
        let unchanged = |path: &PathSubproblem| matches!(&narrowed.routes[path.transport], RouteDomain::Open(corridor) if Shared::ptr_eq(corridor, &path.corridor));
        let children = match split {
            Some(children) => children,
            None if method.relaxation.paths.iter().all(unchanged) => {
                self.outcome.abandoned.push(bound);
                return;
            }
            None => vec![(Restriction::None, None)],
        };
        let parent = Shared::new(Parent { domains: narrowed, multipliers: method.export() });
        let child = |(restriction, probe)| Node { parent: parent.clone(), restriction, probe, bound };
        self.outcome.children.extend(children.into_iter().map(child));
    }

    /// Iterates while the bound promises to pass the cutoff soon. Returns `None` if the domains are empty.
    fn ascend(
        &mut self,
        domains: &Domains,
        routers: f64,
        workspace: &mut Workspace,
    ) -> Option<SubgradientMethod> {
        let (relaxation, point) = Relaxation::new(&self.problem, domains, &self.node.parent.multipliers)?;
        let workspaces = std::slice::from_mut(workspace);
        let mut method = SubgradientMethod::new(relaxation, &point, 0.0, workspaces);
        let (window, mut length) = (SETTINGS.node_window, self.first_length());
        let mut earlier = method.value;
        for iteration in 1.. {
            self.keep_design(&method.relaxation, domains);
            let cutoff = self.cutoff - routers;
            if iteration % window == 0 {
                if self.incumbent == f64::INFINITY {
                    method.try_ray(cutoff, workspaces);
                }
                let is_gaining = method.value - earlier > SETTINGS.node_least_gain * (cutoff - method.value);
                if iteration > window && !is_gaining {
                    break;
                }
                earlier = method.value;
            }
            if method.value > cutoff || method.relaxation.paths.is_empty() || self.problem.stop.is_due() {
                break;
            }
            method.iterate(length, SETTINGS.node_blend, workspaces);
            length *= SETTINGS.node_step_decay;
        }
        Some(method)
    }

    /// Close to the cutoff, a long step would lose more of the parent's bound than there is to gain.
    fn first_length(&self) -> f64 {
        let lacking = (self.cutoff - self.node.bound).max(0.0) / self.problem.typical_cost;
        let length = SETTINGS.node_step_length * lacking.sqrt();
        length.clamp(SETTINGS.least_node_step, SETTINGS.most_node_step) * self.problem.typical_cost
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
                self.outcome.abandoned.push(relaxation.design_cost * (1.0 - self.problem.rounding_error));
            }
        }
    }
}
