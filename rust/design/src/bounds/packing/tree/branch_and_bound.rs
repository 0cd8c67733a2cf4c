//! A depth-first search for all designs up to a cutoff.
//!
//! When it ends, no design at or below the cutoff is left, so the bound has passed it. A cutoff well below
//! the incumbent fixes far more, and its tree is far smaller: callers raise it in stages.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::branching::first_pseudo_costs;
use super::fixing::first_domains;
use super::node::{Node, Outcome, Parent, Visit};
use super::restriction::{Restriction, with_options};
use crate::bounds::packing::OptionRange;
use crate::bounds::pseudo_costs::PseudoCosts;
use crate::model::problem::TICKS_PER_WORK;
use crate::model::workspace::Workspace;
use crate::{Ascent, Problem, Routing, Shared};

/// A design within this relative distance of the incumbent is not worth finding: half the gap of `optimal`.
const NEGLIGIBLE: f64 = 5e-7;
const IDLE_PAUSE: Duration = Duration::from_micros(50);

impl Problem {
    /// The dearest cost that would be a real improvement on `cost`.
    pub(crate) fn cutoff_below(&self, cost: f64) -> f64 {
        if cost == 0.0 {
            -self.typical_cost
        } else {
            self.snap_cutoff((cost * (1.0 - NEGLIGIBLE)).min(cost - self.cost_grain))
        }
    }

    /// With a grain, a hair above a cost that designs can have, so that rounding never hides one.
    fn snap_cutoff(&self, cutoff: f64) -> f64 {
        if self.cost_grain == 0.0 {
            cutoff
        } else {
            ((cutoff / self.cost_grain).floor() + 1e-3) * self.cost_grain
        }
    }
}

pub struct BranchAndBound {
    pub problem: Shared<Problem>,
    open: Vec<Node>,
    pseudo_costs: Shared<PseudoCosts>,
    cutoff: f64,
    /// The least bound of the nodes that were given up.
    abandoned: f64,
    incumbent: f64,
    design: Option<Routing>,
    ticks: u64,
}

impl BranchAndBound {
    pub fn new(problem: Shared<Problem>) -> Self {
        Self {
            open: Vec::new(),
            pseudo_costs: Shared::new(first_pseudo_costs(&problem)),
            cutoff: 0.0,
            abandoned: 0.0,
            incumbent: f64::INFINITY,
            design: None,
            ticks: 0,
            problem,
        }
    }

    /// Tells the search of a design found elsewhere.
    pub fn set_incumbent(&mut self, cost: f64) {
        if cost < self.incumbent {
            self.incumbent = cost;
            self.cutoff = self.cutoff.min(self.problem.cutoff_below(cost));
        }
    }

    /// Drops the current tree and starts one for designs up to `cutoff`. Returns false if fixing leaves more
    /// than `max_arcs` arcs, or if the run stops.
    pub fn begin(&mut self, ascent: &Ascent, cutoff: f64, max_arcs: usize) -> bool {
        self.begin_within(ascent, cutoff, &[], max_arcs)
    }

    /// The same for the designs that keep to `options`, which may be empty. The bound is then for them alone.
    pub(crate) fn begin_within(
        &mut self,
        ascent: &Ascent,
        cutoff: f64,
        options: &[OptionRange],
        max_arcs: usize,
    ) -> bool {
        self.open.clear();
        (self.abandoned, self.ticks) = (0.0, 0);
        let Some(best) = &ascent.best else { return false };
        self.cutoff = self.problem.snap_cutoff(cutoff.min(self.problem.max_cost));
        if self.incumbent < f64::INFINITY {
            self.cutoff = self.cutoff.min(self.problem.cutoff_below(self.incumbent));
        }
        if best.bound <= self.cutoff {
            let Some(domains) = first_domains(ascent, self.cutoff, max_arcs) else { return false };
            self.open.extend(with_options(domains, options).map(|domains| Node {
                parent: Shared::new(Parent { domains, multipliers: best.multipliers.clone() }),
                restriction: Restriction::None,
                probe: None,
                bound: best.bound,
            }));
        }
        self.abandoned = f64::INFINITY;
        true
    }

    /// After `begin`, valid for the whole problem. Above the problem's `max_cost` it proves that there is no design.
    pub fn bound(&self) -> f64 {
        let grain = self.problem.cost_grain;
        let beyond = if self.cutoff >= self.problem.snap_cutoff(self.problem.max_cost)
            && self.incumbent == f64::INFINITY
        {
            f64::INFINITY
        } else if grain > 0.0 {
            ((self.cutoff / grain).floor() + 1.0) * grain
        } else {
            self.cutoff
        };
        self.open.iter().map(|node| node.bound).fold(beyond.min(self.abandoned), f64::min).max(0.0)
    }

    pub fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    /// Whether the tree has a node that could be neither closed nor split.
    pub fn gave_up(&self) -> bool {
        self.abandoned <= self.cutoff
    }

    /// The work spent on this tree.
    pub fn work(&self) -> f64 {
        self.ticks as f64 / TICKS_PER_WORK
    }

    pub fn take_design(&mut self) -> Option<Routing> {
        self.design.take()
    }

    /// Goes on with as many nodes at a time as there are `workers`, so that no race decides anything.
    pub fn explore_in_step(&mut self, workers: usize, work: f64) {
        let problem = self.problem.clone();
        let mut workspaces: Vec<Workspace> = (0..workers).map(|_| Workspace::new(&problem)).collect();
        let end = self.work() + work * workers as f64;
        while !self.is_done() && self.work() < end && !problem.stop.is_due() {
            let visits: Vec<_> = (0..workers).map_while(|_| self.next_visit()).collect();
            let run = |(visit, workspace): (Visit, &mut Workspace)| visit.run(workspace);
            let done: Vec<_> =
                problem.pool.install(|| visits.into_par_iter().zip(&mut workspaces).map(run).collect());
            done.into_iter().rev().for_each(|outcome| self.absorb(outcome));
        }
    }

    /// Goes on for some time, with each worker taking the next node as soon as it is free.
    pub fn explore(&mut self, workers: usize, seconds: f64) {
        let (problem, started) = (self.problem.clone(), Instant::now());
        // The search, and the number of nodes that workers hold.
        let shared = Mutex::new((self, 0));
        let lock = || shared.lock().expect("a worker does not panic");
        let work = |_| {
            let mut workspace = Workspace::new(&problem);
            while started.elapsed().as_secs_f64() < seconds && !problem.stop.is_due() {
                let mut state = lock();
                let visit = state.0.next_visit();
                if visit.is_none() && state.1 == 0 {
                    break;
                }
                state.1 += usize::from(visit.is_some());
                drop(state);
                let Some(visit) = visit else {
                    std::thread::sleep(IDLE_PAUSE);
                    continue;
                };
                let outcome = visit.run(&mut workspace);
                let mut state = lock();
                state.0.absorb(outcome);
                state.1 -= 1;
            }
        };
        problem.pool.install(|| (0..workers).into_par_iter().with_max_len(1).for_each(work));
    }

    fn next_visit(&mut self) -> Option<Visit> {
        let Self { cutoff, incumbent, .. } = *self;
        let node = std::iter::from_fn(|| self.open.pop()).find(|node| node.bound <= cutoff)?;
        Some(Visit {
            problem: self.problem.clone(),
            node,
            pseudo_costs: self.pseudo_costs.clone(),
            cutoff,
            incumbent,
            outcome: Outcome::default(),
        })
    }

    fn absorb(&mut self, outcome: Outcome) {
        self.ticks += outcome.ticks;
        if let Some((probe, rise)) = outcome.rise {
            Shared::make_mut(&mut self.pseudo_costs).record(probe, rise);
        }
        if let Some((cost, routing)) = outcome.design.filter(|design| design.0 < self.incumbent) {
            self.set_incumbent(cost);
            self.design = Some(routing);
        }
        self.abandoned = outcome.abandoned.into_iter().fold(self.abandoned, f64::min);
        self.open.extend(outcome.children);
    }
}
