//! A climb at the root, then best-first branching. The least bound of the open nodes holds for the whole problem.

use std::collections::BinaryHeap;

use fastrand::Rng;
use rayon::prelude::*;

use super::branching::Experience;
use super::climb::Climb;
use super::leaves::Leaves;
use super::model::Model;
use super::node::{Fate, Node, Visit};
use super::rows::Pace;
use crate::{Ascent, Problem, Routing, Shared};

/// Once the nodes' snapshots take this much, new nodes start from an ancestor's.
const MAX_BYTES: usize = 150 << 20;
/// Branching ends with this many open nodes, so that a run of hours keeps its memory.
const MAX_OPEN: usize = 1_000_000;
/// Below this many cells, waking other threads costs more than it saves.
const PARALLEL_CELLS: usize = 800;
/// Each thread that branches has its own cells, of about half a kilobyte. All together have no more than this.
const MAX_CELLS: usize = 600_000;
const PIECES_PER_THREAD: usize = 3;
/// The weight of the latest choices in their averages.
const MAX_MEMORY: f64 = 0.02;
const SEPARATION_ROUNDS: usize = 3;

pub struct TransitBound {
    /// The first is the root's until branching begins.
    climbs: Vec<Climb>,
    rng: Rng,
    root_bound: f64,
    /// `None` until branching begins.
    open: Option<BinaryHeap<Node>>,
    /// The least bound of all that is no longer open.
    closed: f64,
    leaves: Leaves,
    experience: Experience,
    bytes: usize,
}

impl TransitBound {
    /// Returns `None` if the problem is too large, its figures too far apart, or it has nothing to route.
    pub fn new(problem: &Shared<Problem>, seed: u64) -> Option<Self> {
        let model = Shared::new(Model::new(problem)?);
        Some(Self {
            experience: Experience::new(&model),
            climbs: vec![Climb::new(model)],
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
        self.open.as_ref().map(|open| open.peek().map_or(f64::INFINITY, |node| node.bound))
    }

    /// What a unit of each link's capacity and of the total delay is worth, until branching begins.
    pub fn prices(&self) -> (Vec<f64>, f64) {
        let (climb, problem) = (&self.climbs[0], &self.climbs[0].model.problem);
        (
            climb.capacity_prices(),
            f64::from(climb.total_delay.value) * problem.typical_cost / problem.typical_delay,
        )
    }

    /// Whether more branching cannot raise the bound, or has no room to.
    pub fn is_done(&self) -> bool {
        self.open.as_ref().is_some_and(|open| open.len() >= MAX_OPEN || self.bound() >= self.closed)
    }

    /// Whether the bound is that of a node in which every link is settled.
    pub fn waits_for_routes(&self) -> bool {
        self.least_node().is_some_and(|node| self.leaves.least_open() < node.min(self.closed))
    }

    /// Searches the routes of such a node for about `work`, but not beyond `patience` in all. Returns a
    /// design if it finds one that beats `incumbent`.
    pub fn search_routes(
        &mut self,
        ascent: &Ascent,
        incumbent: f64,
        threads: usize,
        (work, patience): (f64, f64),
    ) -> Option<Routing> {
        let design = self.leaves.search(ascent, incumbent, threads, (work, patience));
        self.closed = self.closed.min(self.leaves.least_closed());
        design
    }

    /// Makes one iteration at the root for each step length, then looks for cut-sets. Does nothing once
    /// branching has begun.
    pub fn iterate(&mut self, lengths: &[f64], blend: f64, threads: usize) {
        let (climb, None) = (&mut self.climbs[0], &self.open) else { return };
        let model = climb.model.clone();
        let parallel = threads > 1 && model.blocks.len() * climb.seats.len() >= PARALLEL_CELLS;
        model.problem.pool.install(|| {
            for &length in lengths.iter().take_while(|_| !model.problem.stop.is_due()) {
                let pace = Pace::new(&model, length, blend, blend.min(MAX_MEMORY));
                self.root_bound = self
                    .root_bound
                    .max(climb.step(pace, if parallel { PIECES_PER_THREAD * threads } else { 1 }));
            }
        });
        climb.renew_cut_sets(&mut self.rng, SEPARATION_ROUNDS);
        climb.charge();
    }

    /// Visits the `threads` nodes of least bound, in search of designs that beat `incumbent`.
    pub fn branch(&mut self, incumbent: f64, threads: usize) {
        let model = self.climbs[0].model.clone();
        let cutoff =
            if incumbent < f64::INFINITY { model.problem.cutoff_below(incumbent) } else { incumbent };
        self.closed = self.closed.min(cutoff);
        let open = self.open.get_or_insert_with(|| {
            let children =
                Node::children(&self.climbs[0], &self.experience, (self.root_bound, self.root_bound), None);
            self.closed = self.closed.min(if children.is_none() { self.root_bound } else { cutoff });
            children.into_iter().flatten().collect()
        });
        let threads =
            threads.min(MAX_CELLS / (model.blocks.len() * model.problem.channel_count()).max(1)).max(1);
        while self.climbs.len() < threads {
            self.climbs.push(Climb::new(model.clone()));
        }
        let nodes: Vec<(Node, u64)> =
            (0..threads).map_while(|_| Some((open.pop()?, self.rng.u64(..)))).collect();
        let visit = |((node, seed), climb): (&(Node, u64), &mut Climb)| {
            let outcome = Visit {
                experience: &self.experience,
                cutoff,
                seed: *seed,
                may_store: self.bytes < MAX_BYTES,
            }
            .run(node, climb);
            climb.charge();
            outcome
        };
        let outcomes: Vec<_> =
            model.problem.pool.install(|| nodes.par_iter().zip(&mut self.climbs).map(visit).collect());
        for ((node, _), (value, fate)) in nodes.into_iter().zip(outcomes) {
            self.experience.record(
                &model,
                node.branch,
                node.rise_to(value.min(cutoff)) / model.problem.typical_cost,
            );
            match fate {
                Fate::Split(children) => {
                    self.bytes += children[0].own_bytes();
                    open.extend(children);
                }
                Fate::Settled(leaf) => self.leaves.push(leaf),
                Fate::Closed => self.closed = self.closed.min(value.max(node.bound)),
            }
            self.bytes = self.bytes.saturating_sub(node.bytes_freed());
        }
    }
}
