//! Dominance: what a search remembers at each node, to tell which labels are worth extending.
//!
//! The labels of a node are extended in order of cost, so one is dominated exactly when an earlier one has used no
//! more of any resource. That also rules out every cycle.

use crate::downtime::Downtimes;
use crate::graph::{Arc, NONE};
use crate::task::Task;

pub(crate) trait Fronts {
    /// What a label has used.
    type Resources: Copy + Default;

    fn restart(&mut self, node_count: usize);

    /// The resources after an arc, unless they pass a limit or an extended label dominates them.
    fn after(&self, task: &Task, used: Self::Resources, arc: &Arc) -> Option<Self::Resources>;

    /// Notes a new label, unless the cheapest at its node dominates it.
    fn admit(&mut self, node: u32, cost: f64, used: Self::Resources) -> bool;

    /// Notes that a label is extended, unless an earlier one dominates it.
    fn extend(&mut self, node: u32, used: Self::Resources) -> bool;
}

/// The delay after an arc, unless the target is then out of reach. Without a limit it stays zero.
#[inline(always)]
fn delay_after(Task { query, delay_to_target, .. }: &Task, delay: f64, arc: &Arc) -> Option<f64> {
    if query.max_delay == f64::INFINITY {
        return Some(0.0);
    }
    let delay = delay + arc.delay;
    (delay + f64::from(delay_to_target[arc.head as usize]) <= query.max_delay).then_some(delay)
}

/// For delay alone. Each node has the cost and delay of its cheapest label, and the least delay of those extended.
#[derive(Default)]
pub(crate) struct DelayFronts(Vec<[f64; 3]>);

impl Fronts for DelayFronts {
    type Resources = f64;

    #[inline(always)]
    fn restart(&mut self, node_count: usize) {
        self.0.clear();
        self.0.resize(node_count, [f64::INFINITY; 3]);
    }

    #[inline(always)]
    fn after(&self, task: &Task, delay: f64, arc: &Arc) -> Option<f64> {
        delay_after(task, delay, arc).filter(|&delay| delay < self.0[arc.head as usize][2])
    }

    #[inline(always)]
    fn admit(&mut self, node: u32, cost: f64, delay: f64) -> bool {
        let [least_cost, its_delay, _] = &mut self.0[node as usize];
        if cost < *least_cost {
            (*least_cost, *its_delay) = (cost, delay);
            return true;
        }
        delay < *its_delay
    }

    #[inline(always)]
    fn extend(&mut self, node: u32, delay: f64) -> bool {
        let least_delay = &mut self.0[node as usize][2];
        let is_faster = delay < *least_delay;
        if is_faster {
            *least_delay = delay;
        }
        is_faster
    }
}

/// A resource without a limit stays zero.
#[derive(Clone, Copy, Default)]
pub(crate) struct Resources {
    delay: f64,
    downtime: f64,
    hops: u32,
}

impl Resources {
    #[inline(always)]
    fn dominate(&self, other: &Self) -> bool {
        (self.hops <= other.hops) & (self.delay <= other.delay) & (self.downtime <= other.downtime)
    }
}

/// For delay, hops and downtime.
#[derive(Default)]
pub(crate) struct FullFronts {
    pub downtimes: std::sync::Arc<Downtimes>,
    /// For each node: the cost and resources of its cheapest label, and its last entry of `extended`.
    nodes: Vec<(f64, Resources, u32)>,
    /// Each with the entry before it at its node.
    extended: Vec<(Resources, u32)>,
}

impl FullFronts {
    #[inline(always)]
    fn is_dominated(&self, node: u32, used: &Resources) -> bool {
        let entry = |place: u32| self.extended.get(place as usize);
        let mut earlier = std::iter::successors(entry(self.nodes[node as usize].2), |last| entry(last.1));
        earlier.any(|(resources, _)| resources.dominate(used))
    }
}

impl Fronts for FullFronts {
    type Resources = Resources;

    fn restart(&mut self, node_count: usize) {
        self.extended.clear();
        self.nodes.clear();
        self.nodes.resize(node_count, (f64::INFINITY, Resources::default(), NONE));
    }

    #[inline(always)]
    fn after(&self, task: &Task, mut used: Resources, arc: &Arc) -> Option<Resources> {
        let query = &task.query;
        used.delay = delay_after(task, used.delay, arc)?;
        used.hops += u32::from(query.max_hops != NONE);
        if query.max_downtime < f64::INFINITY {
            used.downtime += self.downtimes.of(query.target, arc);
        }
        let is_within = used.hops + u32::from(arc.head != query.target) <= query.max_hops
            && used.downtime <= query.max_downtime;
        (is_within && !self.is_dominated(arc.head, &used)).then_some(used)
    }

    #[inline(always)]
    fn admit(&mut self, node: u32, cost: f64, used: Resources) -> bool {
        let (least_cost, its_resources, _) = &mut self.nodes[node as usize];
        if cost < *least_cost {
            (*least_cost, *its_resources) = (cost, used);
            return true;
        }
        !its_resources.dominate(&used)
    }

    #[inline(always)]
    fn extend(&mut self, node: u32, used: Resources) -> bool {
        if self.is_dominated(node, &used) {
            return false;
        }
        let before = std::mem::replace(&mut self.nodes[node as usize].2, self.extended.len() as u32);
        self.extended.push((used, before));
        true
    }
}
