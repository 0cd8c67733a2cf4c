//! Finds narrow cuts below the edges of a spanning tree of wide links, all in one pass over the traffic.

use fastrand::Rng;

use super::cut_pool::Tally;
use super::master::Master;
use super::separation::Case;
use super::settings::SETTINGS;
use crate::model::partition::Partition;
use crate::search::settings::SETTINGS as SHARED;
use crate::search::state::State;

/// What crosses the cut below an edge of a spanning tree, in one direction.
#[derive(Clone, Copy, Default)]
struct Crossing {
    links: Tally,
    usual: f64,
    surviving: f64,
    largest_surviving: f64,
}

/// A spanning tree. Parents come before their children in `order`.
struct Tree {
    order: Vec<usize>,
    parents: Vec<usize>,
    depths: Vec<u32>,
}

impl Tree {
    /// Calls `visit` with the lower end of each edge from one node to another, and 1 if the way leads down there.
    #[inline]
    fn walk(&self, mut ends: [usize; 2], mut visit: impl FnMut(usize, usize)) {
        while ends[0] != ends[1] {
            let side = usize::from(self.depths[ends[0]] < self.depths[ends[1]]);
            visit(ends[side], side);
            ends[side] = self.parents[ends[side]];
        }
    }

    fn below(&self, top: usize) -> Vec<bool> {
        let mut inside = vec![false; self.order.len()];
        self.order.iter().for_each(|&node| inside[node] = node == top || inside[self.parents[node]]);
        inside
    }
}

impl State<Master> {
    /// A cut that fails without its widest link mostly has just one edge of a tree of wide links.
    pub(super) fn separate_by_tree(&mut self, rng: &mut Rng) -> bool {
        let (problem, tree) = (self.problem.clone(), self.draw_tree(rng));
        let (directions, mut steps) = (problem.directions(), 0);
        let mut crossings = vec![Crossing::default(); directions * tree.order.len()];
        for &link in &self.open.links.members {
            tree.walk(problem.ends(link), |node, down| {
                let both = &mut crossings[directions * node..][..directions];
                let reached = if problem.network.directed { &mut both[down..=down] } else { both };
                reached.iter_mut().for_each(|cut| cut.links = cut.links.with(self.capacity_of(link)));
            });
        }
        for wanted in &problem.network.transports {
            let [usual, surviving] =
                [Case::In(None), Case::WithoutWidest].map(|case| problem.carried(wanted, case));
            let [usual, surviving] = [usual, surviving].map(|(size, routes)| size * routes);
            tree.walk([wanted.source as usize, wanted.target as usize], |node, down| {
                let cut = &mut crossings[directions * node + (down & (directions - 1))];
                (cut.usual, cut.surviving) = (cut.usual + usual, cut.surviving + surviving);
                cut.largest_surviving =
                    if surviving > cut.largest_surviving { surviving } else { cut.largest_surviving };
                steps += 1;
            });
        }
        self.ticks += SHARED.lookup_ticks * (steps / 2 + 10 * self.open.links.members.len() as u64);
        let fill = if rng.f64() < SETTINGS.close_look { SETTINGS.close_fill } else { 1.0 };
        let is_tight = |cut: &Crossing| {
            let held = cut.links.sum - self.policy.pool.margin * cut.links.lesser();
            cut.usual > fill * held
                || cut.surviving > fill * (held - cut.links.widest)
                || cut.largest_surviving > cut.links.second
        };
        // Only a cut that a move has narrowed can speak against it.
        let mut is_narrowed = vec![self.option_journal.is_empty(); tree.order.len()];
        for link in self.narrowed() {
            tree.walk(problem.ends(link), |node, _| is_narrowed[node] = true);
        }
        let mut tight: Vec<usize> = (0..tree.order.len())
            .filter(|&node| is_narrowed[node])
            .filter(|node| crossings[directions * node..][..directions].iter().any(is_tight))
            .collect();
        rng.shuffle(&mut tight);
        tight.into_iter().any(|node| self.separate(&tree.below(node), None, rng))
    }

    /// Of the open links, the wide ones likelier. Parts that no link joins hang from the first node.
    fn draw_tree(&self, rng: &mut Rng) -> Tree {
        let (nodes, noise) = (self.problem.network.node_count, SETTINGS.tree_noise * rng.f64());
        let mut width = |link: usize| self.capacity_of(link) * (1.0 + noise * rng.f64()).powi(4);
        let mut links: Vec<_> =
            self.open.links.members.iter().map(|&link| (!width(link).to_bits(), link)).collect();
        links.sort_unstable();
        let (mut partition, mut is_edge) = (Partition::new(nodes), Vec::with_capacity(nodes));
        for (_, link) in links {
            let [one, other] = self.problem.ends(link);
            is_edge.extend(partition.join(one as u32, other as u32).then_some(link as u32));
        }
        is_edge.sort_unstable();
        let mut tree = Tree {
            order: Vec::with_capacity(nodes),
            parents: vec![usize::MAX; nodes],
            depths: vec![0; nodes],
        };
        for root in 0..nodes {
            let mut next = tree.order.len();
            if tree.parents[root] == usize::MAX {
                (tree.parents[root], tree.depths[root]) = (0, u32::from(root > 0));
                tree.order.push(root);
            }
            while let Some(&node) = tree.order.get(next) {
                for &link in &self.open.links_at[node] {
                    let child = self.problem.other_end(link as usize, node);
                    if tree.parents[child] == usize::MAX && is_edge.binary_search(&link).is_ok() {
                        (tree.parents[child], tree.depths[child]) = (node, tree.depths[node] + 1);
                        tree.order.push(child);
                    }
                }
                next += 1;
            }
        }
        tree
    }
}
