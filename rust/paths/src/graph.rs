//! Compressed storage of a directed multigraph.

use std::ops::Range;

/// Marks a missing node, arc or label.
pub const NONE: u32 = u32::MAX;

/// One way to make a hop: a link, a direction and a protocol.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Arc {
    pub tail: u32,
    pub head: u32,
    /// Two link-disjoint routes never use arcs of the same link.
    pub link: u32,
    /// The caller's name for the arc, which it keeps in subgraphs.
    pub id: u32,
    pub delay: f64,
}

/// Whether paths lead away from a root or to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    From,
    To,
}

/// Arcs sorted by tail, with an index by head.
#[derive(Clone, Debug)]
pub struct Graph {
    arcs: Vec<Arc>,
    out_start: Vec<u32>,
    in_start: Vec<u32>,
    /// The tail and the index of each arc, by head, so that a backward search reads memory in order.
    entering: Vec<(u32, u32)>,
    /// Where nodes are numbered by their distance to the target: the arcs that lead away from it.
    ascending: Option<Vec<u32>>,
}

impl Graph {
    /// Arcs with the same tail keep their order.
    ///
    /// # Panics
    /// If an arc has an end that is not below `node_count`.
    pub fn new(node_count: usize, unsorted: Vec<Arc>) -> Self {
        let mut out_start = bucket_ends(node_count, unsorted.iter().map(|arc| arc.tail));
        let mut arcs = vec![Arc::default(); unsorted.len()];
        for arc in unsorted.iter().rev() {
            out_start[arc.tail as usize] -= 1;
            arcs[out_start[arc.tail as usize] as usize] = *arc;
        }
        let mut in_start = bucket_ends(node_count, arcs.iter().map(|arc| arc.head));
        let mut entering = vec![(0, 0); arcs.len()];
        for (index, arc) in arcs.iter().enumerate().rev() {
            in_start[arc.head as usize] -= 1;
            entering[in_start[arc.head as usize] as usize] = (arc.tail, index as u32);
        }
        Self { arcs, out_start, in_start, entering, ascending: None }
    }

    /// Declares that cheap paths mostly run from higher to lower node numbers. Only speed depends on it.
    pub(crate) fn descending(mut self) -> Self {
        let ascends = |&index: &u32| self.arc(index).head > self.arc(index).tail;
        self.ascending = Some((0..self.arcs.len() as u32).filter(ascends).collect());
        self
    }

    pub fn node_count(&self) -> usize {
        self.out_start.len() - 1
    }

    pub fn arcs(&self) -> &[Arc] {
        &self.arcs
    }

    #[inline]
    pub fn arc(&self, index: u32) -> &Arc {
        &self.arcs[index as usize]
    }

    /// The indices of the arcs out of a node.
    #[inline]
    pub fn leaving(&self, node: u32) -> Range<usize> {
        self.out_start[node as usize] as usize..self.out_start[node as usize + 1] as usize
    }

    #[inline]
    pub fn exits(&self, node: u32) -> &[Arc] {
        &self.arcs[self.leaving(node)]
    }

    /// The tail and the index of each arc into a node.
    #[inline]
    pub fn entering(&self, node: u32) -> &[(u32, u32)] {
        &self.entering[self.in_start[node as usize] as usize..self.in_start[node as usize + 1] as usize]
    }

    pub fn delay(&self, route: &[u32]) -> f64 {
        route.iter().fold(0.0, |sum, &index| sum + self.arc(index).delay)
    }

    pub(crate) fn ascending(&self) -> Option<&[u32]> {
        self.ascending.as_deref()
    }
}

fn bucket_ends(count: usize, keys: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut ends = vec![0; count + 1];
    keys.for_each(|key| ends[..count][key as usize] += 1);
    for index in 1..=count {
        ends[index] += ends[index - 1];
    }
    ends
}
