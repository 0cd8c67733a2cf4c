//! For each level, the links of that level or above hold a spanning forest.
//!
//! Each of its trees has a *top*, its highest-ranked node, whose traffic with higher-ranked nodes must cross a
//! narrower link. So the narrower links have room for that traffic of all tops together. At the lowest level
//! there are none, and the forest is a tree on all nodes that transports tie together.
//!
//! A node that may not relay is a leaf. The links that are left without a carrier have forests of their own, for the
//! diverse traffic.

use super::domain::{Choice, Domain};
use super::layout::{Layout, ScaledOption};
use super::link_core::LinkCore;
use super::ranks::rank;
use super::settings::SETTINGS;
use super::step::{Multiplier, Step};
use crate::model::figures::typical;
use crate::model::partition::Partition;

const EDGE_BITS: u64 = (1 << 31) - 1;

pub(crate) struct ForestRows {
    level: usize,
    without: Option<u32>,
    /// For each node, its traffic with the nodes that rank above it.
    upward_traffic: Vec<f64>,
    /// Of the room row: the widest capacity below this level.
    unit: f64,
    /// The multipliers of dearer links have further to go.
    step_scale: f32,
    /// For each link: it is in the forest only if it is open at this level.
    pub links: Vec<Multiplier>,
    /// The narrower links have room for the traffic of all tops.
    pub room: Multiplier,
    /// The links of the last forest.
    pub taken: Vec<usize>,
    /// The *edges*, which are the core's links and then the tops, in their last order. Each is the bits of its
    /// weight, a tie-breaker and its number.
    order: Vec<u64>,
}

fn edge_of(key: u64) -> usize {
    (key & EDGE_BITS) as usize
}

fn weight_of(key: u64) -> f32 {
    f32::from_bits((key >> 32) as u32)
}

impl ForestRows {
    pub fn all(layout: &Layout) -> Vec<Self> {
        let (problem, mut forests) = (&layout.problem, Vec::new());
        let mut add = |without: Option<u32>, upward_traffic: Vec<f64>| {
            let new = |level| Self::new(layout, level, without, upward_traffic.clone());
            forests.extend((0..layout.level_count()).map(new));
        };
        add(None, rank(problem, problem.traffic()));
        for &carrier in &layout.carriers {
            add(Some(carrier), rank(problem, &problem.diverse_traffic()));
        }
        forests
    }

    fn new(layout: &Layout, level: usize, without: Option<u32>, upward_traffic: Vec<f64>) -> Self {
        let links = vec![Multiplier::default(); layout.problem.link_count()];
        let unit = level.checked_sub(1).map_or(1.0, |below| layout.thresholds[below]);
        let first_wide = |&link: &usize| {
            layout.options[layout.options_of(link)].iter().find(|option| option.level >= level)
        };
        let cost =
            typical(layout.problem.nearness.links.iter().filter_map(first_wide).map(|option| option.cost));
        let step_scale = SETTINGS.forest_step * cost.unwrap_or(1.0) as f32;
        Self {
            level,
            without,
            upward_traffic,
            unit,
            step_scale,
            links,
            room: Multiplier::default(),
            taken: Vec::new(),
            order: Vec::new(),
        }
    }

    fn may_take(&self, layout: &Layout, link: usize, domains: &[Domain]) -> bool {
        layout.problem.is_left(link, self.without) && domains[link].reaches(layout, link, self.level)
    }

    /// Makes these links and the tops the edges.
    pub fn keep_to(&mut self, layout: &Layout, links: impl Iterator<Item = usize>, domains: &[Domain]) {
        let wide = links.filter(|&link| self.may_take(layout, link, domains));
        let tops = domains.len()..domains.len() + layout.node_count();
        self.order = wide.chain(tops).map(|edge| edge as u64).collect();
    }

    /// The room row's coefficient for each unit of a narrower link's capacity.
    #[inline(always)]
    fn rooms(&self, layout: &Layout, link: usize) -> f64 {
        layout.problem.channels_of(link).len() as f64 / self.unit
    }

    /// Takes these rows' terms off the costs of a link's options.
    #[inline(always)]
    pub fn reduce_costs(
        &self,
        layout: &Layout,
        link: usize,
        options: &[ScaledOption],
        net_costs: &mut [f64],
    ) {
        if layout.problem.is_left(link, self.without) {
            let (wide, room) =
                (f64::from(self.links[link].value), f64::from(self.room.value) * self.rooms(layout, link));
            for (option, net_cost) in options.iter().zip(net_costs) {
                *net_cost -= if option.level < self.level { option.capacity * room } else { wide };
            }
        }
    }

    /// A top hangs from a root beyond the nodes. So does a leaf, since nothing else can hang from it.
    #[inline(always)]
    fn ends(&self, layout: &Layout, edge: usize) -> [u32; 2] {
        let problem = &layout.problem;
        let leaf = || problem.ends(edge).into_iter().filter(|&end| !problem.network.sites[end].transit).max();
        let hanging = edge.checked_sub(self.links.len()).or_else(|| problem.has_terminals().then(leaf)?);
        hanging.map_or_else(|| problem.ends(edge), |node| [node, layout.node_count()]).map(|end| end as u32)
    }

    /// At a tie, an edge that `is_open` anyway comes first.
    fn sort(&mut self, is_open: impl Fn(usize) -> bool) {
        for key in &mut self.order {
            let edge = edge_of(*key);
            let (weight, is_first) =
                match edge.checked_sub(self.links.len()).map(|top| self.upward_traffic[top]) {
                    None => (self.links[edge].value, is_open(edge)),
                    Some(upward) if self.level > 0 || upward == 0.0 => {
                        (self.room.value * (upward / self.unit) as f32, true)
                    }
                    _ => (f32::INFINITY, true),
                };
            *key = u64::from(weight.abs().to_bits()) << 32 | u64::from(!is_first) << 31 | edge as u64;
        }
        self.order.sort_unstable();
    }

    /// Gives each link outside the core the least multiplier at which no forest gains by it, and makes it an edge.
    pub fn extend(&mut self, layout: &Layout, core: &LinkCore, domains: &[Domain]) {
        self.keep_to(layout, core.links.iter().copied(), domains);
        self.sort(|_| true);
        let mut joins = Joins::new(layout.node_count() + 1);
        for &key in self.order.iter().take_while(|&&key| weight_of(key).is_finite()) {
            joins.join(self.ends(layout, edge_of(key)), weight_of(key));
        }
        for link in (0..domains.len()).filter(|&link| !core.is_member[link]) {
            let weight = joins.weight_between(self.ends(layout, link));
            self.links[link] = Multiplier::at(weight.unwrap_or(0.0));
            // The others tie with the heaviest edge of their cycle, so the lightest forest needs none of them.
            if weight.is_none() && self.may_take(layout, link, domains) {
                self.order.push(link as u64);
            }
        }
    }

    /// Returns the weight of the lightest forest, by Kruskal's algorithm, and moves the multipliers.
    pub fn advance(&mut self, layout: &Layout, choices: &[Choice], open: &[usize], step: Step) -> f64 {
        let (links, nodes, level) = (self.links.len(), layout.node_count(), self.level);
        let chosen = |link: usize| {
            choices[link].option.map(|option| &layout.options[layout.options_of(link).start + option])
        };
        let is_wide = |link: usize| chosen(link).is_some_and(|option| option.level >= level);
        let room = |&link: &usize| {
            let is_narrow = !is_wide(link) && layout.problem.is_left(link, self.without);
            chosen(link).filter(|_| is_narrow).map(|option| option.capacity * self.rooms(layout, link))
        };
        let mut lack = -open.iter().filter_map(room).sum::<f64>();
        self.sort(is_wide);
        self.taken.clear();
        let (mut partition, mut weight, mut missing) = (Partition::new(nodes + 1), 0.0, nodes);
        for &key in &self.order {
            let (edge, [one, other]) = (edge_of(key), self.ends(layout, edge_of(key)));
            let is_taken = missing > 0 && partition.join(one, other);
            if is_taken {
                (weight, missing) = (weight + f64::from(weight_of(key)), missing - 1);
                match edge.checked_sub(links) {
                    Some(top) => lack += self.upward_traffic[top] / self.unit,
                    None => self.taken.push(edge),
                }
            }
            if let Some(row) = self.links.get_mut(edge) {
                row.advance(f32::from(is_taken) - f32::from(is_wide(edge)), self.step_scale, step);
            }
        }
        let nodes = nodes as f32;
        self.room.advance((lack as f32).clamp(-nodes, nodes), SETTINGS.forest_room_step / nodes, step);
        weight
    }
}

/// A partition that is joined by rising weight, and remembers at which weight any two members came together.
struct Joins {
    /// For each member, its leader and the weight at which it joined that. A root leads itself, at infinity.
    leaders: Vec<(u32, f32)>,
    sizes: Vec<u32>,
}

impl Joins {
    fn new(count: usize) -> Self {
        Self {
            leaders: (0..count as u32).map(|member| (member, f32::INFINITY)).collect(),
            sizes: vec![1; count],
        }
    }

    fn join(&mut self, members: [u32; 2], weight: f32) {
        let mut roots = members.map(|mut member| {
            while self.leaders[member as usize].0 != member {
                member = self.leaders[member as usize].0;
            }
            member as usize
        });
        roots.sort_by_key(|&root| self.sizes[root]);
        if roots[0] != roots[1] {
            self.leaders[roots[0]] = (roots[1] as u32, weight);
            self.sizes[roots[1]] += self.sizes[roots[0]];
        }
    }

    /// `None` if they are still apart.
    fn weight_between(&self, [mut one, mut other]: [u32; 2]) -> Option<f32> {
        let mut weight = 0.0;
        while one != other {
            // A leader is larger than its members, so the smaller of the two is not where they meet.
            if self.sizes[one as usize] > self.sizes[other as usize] {
                (one, other) = (other, one);
            }
            let (leader, joined_at) = self.leaders[one as usize];
            if leader == one {
                return None;
            }
            (one, weight) = (leader, joined_at.max(weight));
        }
        Some(weight)
    }
}
