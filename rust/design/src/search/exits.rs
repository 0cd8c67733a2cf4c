//! The arcs of some links, in a form that is cheap to change and to search.

use linkwright_paths::{Arc, Graph};

use crate::Problem;

/// For each security class that has transports, the arcs out of each node.
pub(super) struct Exits([Vec<Vec<Arc>>; 2]);

impl Exits {
    pub fn new(problem: &Problem) -> Self {
        let nodes = |secure| if problem.has_class(secure) { problem.network.node_count } else { 0 };
        Self([false, true].map(|secure| vec![Vec::new(); nodes(secure)]))
    }

    #[inline]
    pub fn of(&self, secure: bool, node: u32) -> &[Arc] {
        &self.0[usize::from(secure)][node as usize]
    }

    /// Those that `keeps` as a graph, for a search that is not lazy.
    pub fn graph(&self, secure: bool, keeps: impl Fn(&Arc) -> bool) -> Graph {
        let exits = &self.0[usize::from(secure)];
        Graph::new(exits.len(), exits.iter().flatten().copied().filter(keeps).collect())
    }

    pub fn add(&mut self, problem: &Problem, link: usize) {
        for (exits, secure) in self.0.iter_mut().zip([false, true]).filter(|(exits, _)| !exits.is_empty()) {
            for end in problem.ends(link) {
                exits[end].extend(problem.arcs_of(secure, link, end));
            }
        }
    }

    pub fn remove(&mut self, problem: &Problem, link: usize) {
        for exits in self.0.iter_mut().filter(|exits| !exits.is_empty()) {
            for end in problem.ends(link) {
                exits[end].retain(|arc| arc.link as usize != link);
            }
        }
    }

    pub fn clear(&mut self) {
        self.0.iter_mut().flatten().for_each(Vec::clear);
    }
}
