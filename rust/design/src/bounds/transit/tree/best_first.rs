//! An ascent at the root, then best-first branching. The least bound of the open nodes holds for the whole problem.

use std::collections::BTreeMap;

use fastrand::Rng;
use rayon::prelude::*;

use super::leaves::Leaves;
use super::node::{Node, Outcome, Visit};
use crate::bounds::pseudo_costs::PseudoCosts;
use crate::bounds::settings::SETTINGS as SHARED;
use crate::bounds::transit::layout::{Layout, MAX_LEVELS};
use crate::bounds::transit::relaxation::Relaxation;
use crate::bounds::transit::settings::SETTINGS;
use crate::bounds::transit::step::Step;
use crate::{Ascent, Problem, Routing, Shared};

pub struct TransitBound {
    /// The first is the root's until branching begins.
    relaxations: Vec<Relaxation>,
    rng: Rng,
    root_bound: f64,
    /// By the bits of their bound, and a random number. `None` until branching begins.
    open: Option<BTreeMap<(u64, u64), Node>>,
    /// The least bound of all that is no longer open.
    closed: f64,
    leaves: Leaves,
    pseudo_costs: PseudoCosts,
    bytes: usize,
}

fn keyed(node: Node, rng: &mut Rng) -> ((u64, u64), Node) {
    ((node.bound.to_bits(), rng.u64(..)), node)
}

impl TransitBound {
    /// Returns `None` if the problem is too large, its figures too far apart, or it has nothing to route.
    pub fn new(problem: &Shared<Problem>, seed: u64) -> Option<Self> {
        let layout = Shared::new(Layout::new(problem)?);
        Some(Self {
            pseudo_costs: PseudoCosts::new(layout.options.len(), &[SHARED.first_link_rise; MAX_LEVELS]),
            relaxations: vec![Relaxation::new(layout)],
            rng: Rng::with_seed(seed),
            root_bound: 0.0,
            open: None,
            closed: f64::INFINITY,
            leaves: Leaves::new(problem),
            bytes: 0,
        })
    }

    /// Valid for the whole problem.
    pub fn bound(&self) -> f64 {
        self.least_node().map_or(self.root_bound, |node| node.min(self.leaves.least_open()).min(self.closed))
    }

    /// `None` until branching begins.
    fn least_node(&self) -> Option<f64> {
        self.open.as_ref().map(|open| open.values().next().map_or(f64::INFINITY, |node| node.bound))
    }

    /// What a unit of each link's capacity and of the total delay is worth, until branching begins.
    pub fn prices(&self) -> (Vec<f64>, f64) {
        let (relaxation, problem) = (&self.relaxations[0], &self.relaxations[0].layout.problem);
        let delay = f64::from(relaxation.total_delay.value) * problem.typical_cost / problem.typical_delay;
        (relaxation.capacity_prices(), delay)
    }

    /// Whether more branching cannot raise the bound, or has no room to.
    pub fn is_done(&self) -> bool {
        let most =
            SETTINGS.max_open_nodes.min(SETTINGS.max_open_links / self.relaxations[0].domains.len().max(1));
        self.open.as_ref().is_some_and(|open| open.len() >= most || self.bound() >= self.closed)
    }

    /// Whether the bound is that of a node in which every link is settled.
    pub fn waits_for_routes(&self) -> bool {
        self.least_node().is_some_and(|node| self.leaves.least_open() < node.min(self.closed))
    }

    /// Searches the routes of such a node for a design that beats `incumbent`: see [`Leaves::search`].
    pub fn search_routes(
        &mut self,
        ascent: &Ascent,
        incumbent: f64,
        threads: usize,
        limits: (f64, f64),
    ) -> Option<Routing> {
        self.leaves.search(ascent, incumbent, threads, limits, &mut self.closed)
    }

    /// Makes one iteration at the root for each step length, then looks for cut-sets. Does nothing once
    /// branching has begun.
    pub fn iterate(&mut self, lengths: &[f64], blend: f64) {
        let (relaxation, None) = (&mut self.relaxations[0], &self.open) else { return };
        let layout = relaxation.layout.clone();
        for &length in lengths.iter().take_while(|_| !layout.problem.stop.is_due()) {
            let step = Step::new(&layout, length, blend, blend.min(SETTINGS.memory));
            self.root_bound = self.root_bound.max(relaxation.iterate(step, false).unwrap_or(0.0));
        }
        relaxation.renew_cut_sets(&mut self.rng);
    }

    /// Visits the `threads` nodes of least bound, in search of designs that beat `incumbent`.
    pub fn branch(&mut self, incumbent: f64, threads: usize) {
        let layout = self.relaxations[0].layout.clone();
        let cutoff =
            if incumbent < f64::INFINITY { layout.problem.cutoff_below(incumbent) } else { incumbent };
        self.closed = self.closed.min(cutoff);
        let open = self.open.get_or_insert_with(|| {
            let (root, bounds) = (&mut self.relaxations[0], (self.root_bound, self.root_bound));
            let children = Node::children(root, &self.pseudo_costs, bounds, None);
            self.closed = self.closed.min(if children.is_none() { self.root_bound } else { cutoff });
            children.into_iter().flatten().map(|node| keyed(node, &mut self.rng)).collect()
        });
        let threads =
            threads.min(SETTINGS.max_cells / (layout.blocks.len() * layout.node_count()).max(1)).max(1);
        while self.relaxations.len() < threads {
            self.relaxations.push(Relaxation::new(layout.clone()));
        }
        let nodes: Vec<(Node, u64)> =
            (0..threads).map_while(|_| open.pop_first().map(|((_, seed), node)| (node, seed))).collect();
        let visit = |((node, seed), relaxation): (&(Node, u64), &mut Relaxation)| {
            let may_store = self.bytes < SETTINGS.max_snapshot_bytes;
            Visit { pseudo_costs: &self.pseudo_costs, cutoff, seed: *seed, may_store }.run(node, relaxation)
        };
        let outcomes: Vec<_> =
            layout.problem.pool.install(|| nodes.par_iter().zip(&mut self.relaxations).map(visit).collect());
        for ((node, _), (value, outcome)) in nodes.into_iter().zip(outcomes) {
            self.pseudo_costs
                .record(node.branch.probe, node.rise_to(value.min(cutoff)) / layout.problem.typical_cost);
            match outcome {
                Outcome::Split(children) => {
                    self.bytes += children[0].snapshot_bytes();
                    open.extend(children.map(|node| keyed(node, &mut self.rng)));
                }
                // The packing relaxation's tree knows nothing of detours.
                Outcome::Settled(_) if layout.problem.has_restoration() => {
                    self.closed = self.closed.min(value.max(node.bound))
                }
                Outcome::Settled(leaf) => self.leaves.push(leaf),
                Outcome::Closed => self.closed = self.closed.min(value.max(node.bound)),
            }
            self.bytes = self.bytes.saturating_sub(node.bytes_freed());
        }
    }
}
