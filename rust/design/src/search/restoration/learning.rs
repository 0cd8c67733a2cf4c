//! Finds rows that the current options break: cuts that are too narrow, and transports without a route in time.

use fastrand::Rng;
use linkwright_paths::{Direction, Heap, Protection};

use super::pool::{Row, Tally, in_units};
use super::settings::SETTINGS;
use super::sizing::Sizing;
use crate::Problem;
use crate::model::partition::Partition;

/// When a cut must hold its traffic.
#[derive(Clone, Copy, PartialEq)]
enum Case {
    Usual,
    WithoutWidest,
    During(usize),
}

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

impl Problem {
    /// The directions in which a cut has a capacity of its own.
    pub(super) fn directions(&self) -> usize {
        1 + usize::from(self.network.directed || self.has_paired_channels())
    }

    /// The size and the number of a transport's routes that are sure to be there.
    #[inline]
    fn carried(&self, transport: usize, case: Case) -> (f64, f64) {
        let wanted = &self.network.transports[transport];
        let way = if wanted.restoration == Protection::None { wanted.protection } else { wanted.restoration };
        match case {
            Case::Usual => (wanted.size, wanted.route_count() as f64),
            Case::WithoutWidest => (wanted.size * self.failure_share, f64::from(way != Protection::None)),
            Case::During(failure) => {
                (wanted.size * self.failure_share, f64::from(self.survives(transport, way, failure)))
            }
        }
    }
}

impl Sizing {
    /// Tests a few cuts and transports at random. Returns whether that found a row.
    pub fn learn_at_random(&mut self, rng: &mut Rng) -> bool {
        (0..SETTINGS.growths_per_test).any(|_| self.learn_by_growing(rng))
            || (0..SETTINGS.trees_per_test).any(|_| self.learn_from_tree(rng))
            || (0..SETTINGS.transports_per_test)
                .any(|_| self.learn_from_limits(rng.usize(..self.problem.transport_count())))
    }

    /// A cut that fails without its widest link mostly has just one edge of a tree of wide links.
    fn learn_from_tree(&mut self, rng: &mut Rng) -> bool {
        let (problem, tree) = (self.problem.clone(), self.draw_tree(rng));
        let (directions, mut steps) = (problem.directions(), 0);
        let mut crossings = vec![Crossing::default(); directions * tree.order.len()];
        for &link in &self.open.links.members {
            tree.walk(problem.ends(link), |node, down| {
                let own = &mut crossings[directions * node..][..directions];
                let reached = if problem.network.directed { &mut own[down..=down] } else { own };
                reached.iter_mut().for_each(|own| own.links = own.links.with(self.capacity(link)));
            });
        }
        for (transport, wanted) in problem.network.transports.iter().enumerate() {
            let [usual, surviving] =
                [Case::Usual, Case::WithoutWidest].map(|case| problem.carried(transport, case));
            let [usual, surviving] = [usual, surviving].map(|(size, routes)| size * routes);
            tree.walk([wanted.source as usize, wanted.target as usize], |node, down| {
                let own = &mut crossings[directions * node + (down & (directions - 1))];
                (own.usual, own.surviving) = (own.usual + usual, own.surviving + surviving);
                own.largest_surviving =
                    if surviving > own.largest_surviving { surviving } else { own.largest_surviving };
                steps += 1;
            });
        }
        self.pool.ticks += SETTINGS.row_ticks * (steps / 2 + 10 * self.open.links.members.len() as u64);
        let fill = if rng.f64() < SETTINGS.close_look { SETTINGS.close_fill } else { 1.0 };
        let is_tight = |own: &Crossing| {
            let held = own.links.sum - self.pool.margin * own.links.lesser();
            own.usual > fill * held
                || own.surviving > fill * (held - own.links.widest)
                || own.largest_surviving > own.links.second
        };
        // Only a cut that a move has narrowed can speak against it.
        let mut is_narrowed = vec![self.journal.is_empty(); tree.order.len()];
        for link in self.narrowed() {
            tree.walk(problem.ends(link), |node, _| is_narrowed[node] = true);
        }
        let mut tight: Vec<usize> = (0..tree.order.len())
            .filter(|&node| is_narrowed[node])
            .filter(|node| crossings[directions * node..][..directions].iter().any(is_tight))
            .collect();
        rng.shuffle(&mut tight);
        tight.into_iter().any(|node| self.learn_from_cut(&tree.below(node), None, rng))
    }

    /// Of the open links, the wide ones likelier. Parts that no link joins hang from the first node.
    fn draw_tree(&self, rng: &mut Rng) -> Tree {
        let (nodes, noise) = (self.problem.network.node_count, SETTINGS.tree_noise * rng.f64());
        let mut width = |link: usize| self.capacity(link) * (1.0 + noise * rng.f64()).powi(4);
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

    /// Adds a row of a cut, if any is broken: without a failure, without its widest link, or during this `failure`.
    pub fn learn_from_cut(&mut self, inside: &[bool], failure: Option<usize>, rng: &mut Rng) -> bool {
        let (problem, open) = (self.problem.clone(), self.open.links.members.clone());
        let (transports, is_one_way) = (&problem.network.transports, problem.directions() == 2);
        self.pool.ticks += SETTINGS.row_ticks * (problem.transport_count() + open.len()) as u64;
        let during = failure.filter(|&failure| failure >= problem.link_count()).map(Case::During);
        for side in [true, false].into_iter().take(problem.directions()) {
            let crosses = |ends: [usize; 2], one_way: bool| {
                inside[ends[0]] != inside[ends[1]] && (!one_way || inside[ends[0]] == side)
            };
            let ends = |own: usize| [transports[own].source as usize, transports[own].target as usize];
            let crossing: Vec<usize> =
                (0..transports.len()).filter(|&own| crosses(ends(own), is_one_way)).collect();
            let is_across = |link: usize| crosses(problem.ends(link), problem.network.directed);
            let across: Vec<usize> = open.iter().copied().filter(|&link| is_across(link)).collect();
            let has_insecure_link = across.iter().any(|&link| !problem.network.links[link].protocols[1]);
            let cases = [Case::WithoutWidest, Case::Usual].into_iter().chain(during);
            for (case, secure) in
                cases.flat_map(|case| [(case, false), (case, true)]).filter(|own| !own.1 || has_insecure_link)
            {
                let is_up = |link: usize| {
                    (!secure || problem.network.links[link].protocols[1])
                        && !matches!(case, Case::During(failure) if problem.takes_down(failure, link))
                };
                let bound = crossing.iter().filter(|&&own| !secure || transports[own].secure);
                let carried: Vec<_> =
                    bound.map(|&own| problem.carried(own, case)).filter(|own| own.1 > 0.0).collect();
                let capacities: Vec<f64> =
                    across.iter().filter(|&&link| is_up(link)).map(|&link| self.capacity(link)).collect();
                self.pool.ticks += SETTINGS.row_ticks * (SETTINGS.tried_units * carried.len()) as u64;
                if let Some(row) =
                    broken_row(&carried, &capacities, case == Case::WithoutWidest, self.pool.margin, rng)
                {
                    let links = (0..problem.link_count()).filter(|&link| is_across(link) && is_up(link));
                    self.pool.add(&problem, row, links.map(|link| link as u32).collect());
                    return true;
                }
            }
        }
        false
    }

    /// Tests a transport's fastest route, and its detours, against their delay limits.
    pub fn learn_from_limits(&mut self, transport: usize) -> bool {
        let problem = self.problem.clone();
        let wanted = &problem.network.transports[transport];
        if wanted.max_delay.min(wanted.max_detour_delay) == f64::INFINITY
            && problem.risks.is_empty()
            && wanted.restoration != Protection::Node
        {
            return false;
        }
        match self.fastest_or_row(transport, None) {
            Ok(route) => problem
                .exposures(transport, &route)
                .into_iter()
                .any(|failure| self.learn_from_route(transport, Some(failure))),
            Err(is_learnt) => is_learnt,
        }
    }

    /// Adds a row if the open links have no route in time, or no detour for a `failure`.
    pub fn learn_from_route(&mut self, transport: usize, failure: Option<usize>) -> bool {
        self.fastest_or_row(transport, failure) == Err(true)
    }

    /// Any route in time has a first link that is not wide enough now, and the row holds all that could be that one.
    fn fastest_or_row(&mut self, transport: usize, failure: Option<usize>) -> Result<Vec<u32>, bool> {
        let (problem, wanted) = (&*self.problem, self.problem.network.transports[transport]);
        let usual = problem.query(transport).max_delay;
        // A usual route that the failure leaves alone would do as well as a detour.
        let (size, limit) = match failure {
            Some(_) => {
                (wanted.size * problem.failure_share, problem.detour_query(transport).max_delay.max(usual))
            }
            None => (wanted.size, usual),
        };
        let is_up = |link: u32| failure.is_none_or(|failure| !problem.takes_down(failure, link as usize));
        let onward = problem.least_delays(wanted.target, wanted.secure, Direction::To);
        let is_in_time = |delay: f64, node: u32| delay + f64::from(onward[node as usize]) <= limit;
        let (mut reached, mut heap) =
            (vec![(f64::INFINITY, u32::MAX); problem.network.node_count], Heap::default());
        reached[wanted.source as usize].0 = 0.0;
        heap.restart(0.0, wanted.source);
        while let Some((delay, node)) = heap.pop() {
            if node == wanted.target {
                let before = |&hop: &u32| {
                    Some(reached[problem.network.ends(hop).0 as usize].1).filter(|&hop| hop != u32::MAX)
                };
                return Ok(std::iter::successors(
                    Some(reached[node as usize].1).filter(|&hop| hop != u32::MAX),
                    before,
                )
                .collect());
            }
            self.pool.ticks += SETTINGS.search_ticks * 4;
            for arc in self
                .open
                .exits
                .of(wanted.secure, node)
                .iter()
                .filter(|_| delay <= reached[node as usize].0)
                .collect::<Vec<_>>()
            {
                let further = delay + arc.delay;
                if further < reached[arc.head as usize].0
                    && is_in_time(further, arc.head)
                    && is_up(arc.link)
                    && size <= self.pool.capacities[arc.link as usize]
                {
                    reached[arc.head as usize] = (further, arc.id);
                    heap.push(further, arc.head);
                }
            }
        }
        let first_narrow = problem.graph(wanted.secure).arcs().iter().filter(|arc| {
            let delay = reached[arc.tail as usize].0 + arc.delay;
            delay < reached[arc.head as usize].0
                && is_in_time(delay, arc.head)
                && is_up(arc.link)
                && size > self.capacity(arc.link as usize)
        });
        let mut links: Vec<u32> = first_narrow
            .map(|arc| arc.link)
            .filter(|&link| size <= problem.capacity(link as usize))
            .collect();
        links.sort_unstable();
        links.dedup();
        let is_row = size > 0.0 && !links.is_empty();
        if is_row {
            self.pool.add(problem, Row { need: 1.0, unit: size, spares_widest: false, margin: 0.0 }, links);
        }
        Err(is_row)
    }
}

/// Counts the `carried` sizes and their routes as they are, and then in units of some of them, which knows that they are whole.
fn broken_row(
    carried: &[(f64, f64)],
    capacities: &[f64],
    spares_widest: bool,
    margin: f64,
    rng: &mut Rng,
) -> Option<Row> {
    let largest = carried.iter().map(|own| own.0).reduce(f64::max)?;
    let drawn = (1..SETTINGS.tried_units.min(carried.len())).map(|_| carried[rng.usize(..carried.len())].0);
    let row = |unit: f64| Row {
        need: carried.iter().map(|&(size, routes)| in_units(size, unit) * routes).sum(),
        unit,
        spares_widest,
        margin: if unit == 0.0 { margin } else { 0.0 },
    };
    let units = [0.0, largest].into_iter().chain(drawn.filter(|&unit| unit * 1e6 > largest));
    units.map(row).find(|row| row.lack(row.tally(capacities.iter().copied())) > 0.0)
}
