//! The links that are open, as a graph that is cheap to change and to search.

use linkwright_paths::NONE;

use crate::Problem;
use crate::model::index_set::IndexSet;
use crate::search::exits::Exits;

pub(in crate::search) struct OpenGraph {
    pub links: IndexSet,
    /// Whether the fields below are kept up to date.
    is_searched: bool,
    /// For each node.
    pub links_at: Vec<Vec<u32>>,
    pub exits: Exits,
    /// Of each node's open links: how many there are, and the exclusive or of their other ends.
    neighbours: Vec<(u32, u32)>,
    /// The way out of each node of a tree that dangles from the rest, or `NONE`. Valid unless `stale`.
    stems: Vec<u32>,
    stale: bool,
    peeling: Vec<(u32, u32)>,
}

impl OpenGraph {
    pub(super) fn new(problem: &Problem, is_searched: bool) -> Self {
        let nodes = problem.network.node_count;
        Self {
            is_searched,
            exits: Exits::new(problem),
            links: IndexSet::new(problem.link_count()),
            links_at: vec![Vec::new(); nodes],
            neighbours: vec![(0, 0); nodes],
            stems: vec![NONE; nodes],
            stale: false,
            peeling: Vec::new(),
        }
    }

    /// The link must be in the other state.
    pub(super) fn toggle(&mut self, problem: &Problem, link: usize, open: bool) {
        let crate::Link { source, target, .. } = problem.network.links[link];
        self.links.set(link, open);
        if !self.is_searched || source == target {
            return;
        }
        for (end, other) in [(source, target), (target, source)] {
            let (count, ends) = &mut self.neighbours[end as usize];
            (*count, *ends) = (if open { *count + 1 } else { *count - 1 }, *ends ^ other);
            let links = &mut self.links_at[end as usize];
            if open { links.push(link as u32) } else { links.retain(|&other| other as usize != link) }
        }
        if open {
            self.exits.add(problem, link)
        } else {
            self.exits.remove(problem, link)
        }
        self.stale = true;
    }

    /// A simple route enters a dangling tree only to reach one of its own ends.
    #[inline]
    pub fn stems(&self) -> &[u32] {
        debug_assert!(!self.stale);
        &self.stems
    }

    /// Brings the stems up to date.
    #[inline]
    pub fn refresh(&mut self) {
        if !std::mem::take(&mut self.stale) {
            return;
        }
        self.stems.fill(NONE);
        self.peeling.clone_from(&self.neighbours);
        for mut leaf in 0..self.peeling.len() {
            while let (1, stem) = self.peeling[leaf] {
                (self.peeling[leaf].0, self.stems[leaf]) = (0, stem);
                let (count, ends) = &mut self.peeling[stem as usize];
                (*count, *ends) = (*count - 1, *ends ^ leaf as u32);
                leaf = stem as usize;
            }
        }
    }
}
