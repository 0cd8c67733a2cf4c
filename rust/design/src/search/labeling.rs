//! Labeling that weighs an arc only when it is reached, and gives up at a cost.

use super::settings::SETTINGS;

use linkwright_paths::{Arc, Heap, NONE};

#[derive(Clone, Copy)]
struct Label {
    delay: f64,
    node: u32,
    hop: u32,
    parent: u32,
}

pub(super) struct Request<'a> {
    pub source: u32,
    pub target: u32,
    /// With lower bounds on the delay from each node to the target.
    pub delay_limit: Option<(f64, &'a [f32])>,
    /// Only routes that weigh less are sought.
    pub cutoff: f64,
}

#[derive(Default)]
pub(super) struct Labeling {
    pub route: Vec<u32>,
    pub ticks: u64,
    labels: Vec<Label>,
    /// For each node: the weight and delay of its lightest label, and the least delay of those extended.
    seen: Vec<[f64; 3]>,
    heap: Heap,
}

impl Labeling {
    /// The weight of the lightest route, which is left in `route`. An infinite weight bars an arc.
    #[inline]
    pub fn search<'a>(
        &mut self,
        request: &Request,
        node_count: usize,
        exits: impl Fn(u32) -> &'a [Arc],
        weight: impl Fn(&Arc) -> f64,
    ) -> Option<f64> {
        self.seen.clear();
        self.seen.resize(node_count, [f64::INFINITY; 3]);
        self.seen[request.source as usize] = [0.0, 0.0, f64::INFINITY];
        self.labels.clear();
        self.labels.push(Label { delay: 0.0, node: request.source, hop: NONE, parent: NONE });
        self.heap.restart(0.0, 0);
        self.ticks += 6 + node_count as u64 / 8;
        let mut cutoff = request.cutoff;
        while let Some((reached, parent)) = self.heap.pop() {
            let label = self.labels[parent as usize];
            if label.node == request.target {
                self.trace(label);
                return Some(reached);
            }
            let extended = &mut self.seen[label.node as usize][2];
            if label.delay >= *extended {
                continue;
            }
            if self.labels.len() > SETTINGS.max_labels_per_node * node_count {
                break;
            }
            *extended = label.delay;
            let arcs = exits(label.node);
            self.ticks += SETTINGS.label_ticks + arcs.len() as u64;
            for arc in arcs {
                let seen = &mut self.seen[arc.head as usize];
                let delay = if request.delay_limit.is_some() { label.delay + arc.delay } else { 0.0 };
                let too_slow =
                    |(limit, onward): (f64, &[f32])| delay + f64::from(onward[arc.head as usize]) > limit;
                if delay >= seen[2] || request.delay_limit.is_some_and(too_slow) {
                    continue;
                }
                let through = reached + weight(arc);
                if through >= cutoff || (through >= seen[0] && delay >= seen[1]) {
                    continue;
                }
                if through < seen[0] {
                    (seen[0], seen[1]) = (through, delay);
                }
                if arc.head == request.target {
                    cutoff = through;
                }
                self.heap.push(through, self.labels.len() as u32);
                self.labels.push(Label { delay, node: arc.head, hop: arc.id, parent });
            }
        }
        None
    }

    fn trace(&mut self, mut label: Label) {
        self.route.clear();
        while label.parent != NONE {
            self.route.push(label.hop);
            label = self.labels[label.parent as usize];
        }
        self.route.reverse();
    }
}
