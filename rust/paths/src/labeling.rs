//! Exact labeling for the shortest path within limits on delay, hops and downtime.

use crate::downtime::Downtimes;
use crate::fronts::{DelayFronts, Fronts, FullFronts};
use crate::graph::{Arc, NONE};
use crate::heap::Heap;
use crate::settings::SETTINGS;
use crate::stop::Stop;
use crate::task::{Found, Query, Task};

/// Keeps its buffers between searches, so that a search in a warm workspace allocates nothing.
#[derive(Default)]
pub struct Labeling {
    /// The last route that a lazy search found, as arc ids.
    pub route: Vec<u32>,
    pub work: u64,
    by_delay: Labels<DelayFronts>,
    by_all: Labels<FullFronts>,
}

impl Labeling {
    pub fn new(downtimes: std::sync::Arc<Downtimes>) -> Self {
        let mut labeling = Self::default();
        labeling.by_all.fronts.downtimes = downtimes;
        labeling
    }

    pub(crate) fn downtimes(&self) -> &Downtimes {
        &self.by_all.fronts.downtimes
    }

    /// Seeks the cheapest route below `cutoff` on the arcs that `exits` lists, and weighs only those it reaches.
    ///
    /// It first minds the delay alone, which is much quicker, and all resources only if that route breaks a limit.
    #[inline]
    pub fn search_lazily<'a>(
        &mut self,
        task: Task,
        cutoff: f64,
        exits: impl Fn(u32) -> &'a [Arc],
        weight: impl Fn(&Arc) -> f64,
    ) -> bool {
        let mut search = Search {
            task,
            cutoff,
            exits: |node| exits(node).iter().map(|arc| (arc.id, arc)),
            cost_to_target: |_| 0.0,
            gives_up: |labels| labels > SETTINGS.lazy_labels_per_node * task.graph.node_count(),
        };
        if !search.run(&mut self.by_delay, |_, arc| weight(arc), &mut self.work).has_routes() {
            return false;
        }
        let arcs =
            self.by_delay.backwards().map(|label| Arc { id: label.arc, head: label.node, ..Arc::default() });
        if task.query.limits_only_delay() || task.query.keeps_hops_and_downtime(self.downtimes(), arcs) {
            self.by_delay.trace(&mut self.route);
        } else if search.run(&mut self.by_all, |_, arc| weight(arc), &mut self.work).has_routes() {
            self.by_all.trace(&mut self.route);
        } else {
            return false;
        }
        true
    }

    /// `route` is written, as indices of arcs, only if one is found.
    pub(crate) fn search(
        &mut self,
        task: Task,
        weights: &[f64],
        cost_to_target: impl Fn(u32) -> f64,
        max_labels: usize,
        stop: &Stop,
        route: &mut Vec<u32>,
    ) -> Found {
        let mut polls = (1..).map(|count| count % SETTINGS.labels_between_polls == 0 && stop.is_due());
        let mut search = Search {
            task,
            cutoff: f64::INFINITY,
            exits: |node| task.graph.leaving(node).map(|index| index as u32).zip(task.graph.exits(node)),
            cost_to_target,
            gives_up: |labels| labels > max_labels || polls.next() == Some(true),
        };
        if task.query.limits_only_delay() {
            let found = search.run(&mut self.by_delay, |index, _| weights[index as usize], &mut self.work);
            found.has_routes().then(|| self.by_delay.trace(route));
            found
        } else {
            let found = search.run(&mut self.by_all, |index, _| weights[index as usize], &mut self.work);
            found.has_routes().then(|| self.by_all.trace(route));
            found
        }
    }
}

#[derive(Clone, Copy)]
struct Label<R> {
    cost: f64,
    used: R,
    node: u32,
    arc: u32,
    parent: u32,
}

#[derive(Default)]
struct Labels<F: Fronts> {
    all: Vec<Label<F::Resources>>,
    fronts: F,
    heap: Heap,
    /// The one that has reached the target.
    arrived: u32,
}

impl<F: Fronts> Labels<F> {
    /// One for each arc of the route that was found.
    fn backwards(&self) -> impl Iterator<Item = &Label<F::Resources>> + Clone {
        let label = |place: u32| Some(&self.all[place as usize]).filter(|label| label.parent != NONE);
        std::iter::successors(label(self.arrived), move |last| label(last.parent))
    }

    fn trace(&self, route: &mut Vec<u32>) {
        route.clear();
        route.extend(self.backwards().map(|label| label.arc));
        route.reverse();
    }
}

struct Search<'a, E, C, G> {
    task: Task<'a>,
    cutoff: f64,
    /// Gives each arc out of a node with its name in the route.
    exits: E,
    /// A consistent lower bound.
    cost_to_target: C,
    /// Is told the number of labels.
    gives_up: G,
}

impl<'a, Exits, E, C, G> Search<'_, E, C, G>
where
    Exits: ExactSizeIterator<Item = (u32, &'a Arc)>,
    E: Fn(u32) -> Exits,
    C: Fn(u32) -> f64,
    G: FnMut(usize) -> bool,
{
    /// Extends labels in A* order.
    #[inline(always)]
    fn run<F: Fronts>(
        &mut self,
        labels: &mut Labels<F>,
        weight: impl Fn(u32, &Arc) -> f64,
        work: &mut u64,
    ) -> Found {
        let (Labels { all, fronts, heap, arrived }, task, mut cutoff) = (labels, self.task, self.cutoff);
        let Query { source, target, .. } = task.query;
        fronts.restart(task.graph.node_count());
        all.clear();
        all.push(Label { cost: 0.0, used: Default::default(), node: source, arc: NONE, parent: NONE });
        heap.restart((self.cost_to_target)(source), 0);
        *work += SETTINGS.heap_ticks / 2 + task.graph.node_count() as u64 / 8;
        while let Some((key, parent)) = heap.pop() {
            let label = all[parent as usize];
            if label.node == target {
                *arrived = parent;
                return Found::exactly(label.cost);
            }
            if !fronts.extend(label.node, label.used) {
                continue;
            }
            if (self.gives_up)(all.len()) {
                return Found { bound: key, cost: f64::INFINITY };
            }
            let arcs = (self.exits)(label.node);
            *work += SETTINGS.label_ticks + arcs.len() as u64;
            for (name, arc) in arcs {
                let Some(used) = fronts.after(&task, label.used, arc) else { continue };
                let cost = label.cost + weight(name, arc);
                let key = cost + (self.cost_to_target)(arc.head);
                if key >= cutoff || !fronts.admit(arc.head, cost, used) {
                    continue;
                }
                if arc.head == target {
                    cutoff = key;
                }
                heap.push(key, all.len() as u32);
                all.push(Label { cost, used, node: arc.head, arc: name, parent });
            }
        }
        Found::IMPOSSIBLE
    }
}
