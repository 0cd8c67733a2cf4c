//! The *link core*: the links that moves may open. In a dense network it is drawn anew all the time, around the current design.

use fastrand::Rng;

use super::settings::SETTINGS;
use crate::Problem;
use crate::search::exits::Exits;
use crate::search::state::{Policy, State};

pub(super) struct LinkCore {
    pub links: Vec<usize>,
    is_member: Vec<bool>,
    pub exits: Exits,
    /// For each node of a dense network, its (other end, link) by that end.
    by_end: Vec<Vec<(u32, u32)>>,
    /// The ticks of moves until it is drawn anew.
    pub ticks_left: u64,
}

impl LinkCore {
    pub fn new(problem: &Problem) -> Self {
        let sorted = |(node, links): (usize, &Vec<u32>)| {
            let mut links: Vec<_> =
                links.iter().map(|&link| (problem.other_end(link as usize, node) as u32, link)).collect();
            links.sort_unstable();
            links
        };
        let mut core = Self {
            links: Vec::new(),
            is_member: vec![false; problem.link_count()],
            exits: Exits::new(problem),
            by_end: problem.nearness.by_cost.iter().enumerate().map(sorted).collect(),
            ticks_left: 0,
        };
        problem.nearness.links.iter().for_each(|&link| core.add(problem, link));
        core
    }

    /// Draws it anew if that is due.
    pub fn renew(&mut self, state: &mut State<impl Policy>, rng: &mut Rng) {
        if self.ticks_left == 0 && state.problem.nearness.is_dense() {
            self.redraw(state, rng);
            state.ticks += SETTINGS.move_ticks / 2 * self.links.len() as u64;
            self.ticks_left = SETTINGS.core_life * self.links.len() as u64;
        }
    }

    pub fn spend(&mut self, ticks: u64) {
        self.ticks_left = self.ticks_left.saturating_sub(ticks);
    }

    pub fn add_open_links(&mut self, state: &State<impl Policy>) {
        state.open.links.members.iter().for_each(|&link| self.add(&state.problem, link));
    }

    fn redraw(&mut self, state: &State<impl Policy>, rng: &mut Rng) {
        let problem = &*state.problem;
        self.links.drain(..).for_each(|link| self.is_member[link] = false);
        self.exits.clear();
        self.add_open_links(state);
        for links in problem.nearness.by_cost.iter().filter(|links| !links.is_empty()) {
            links.iter().take(SETTINGS.cheapest_links).for_each(|&link| self.add(problem, link as usize));
            // Low ranks are the likeliest, but any link has a chance.
            let (first, end) = (SETTINGS.cheapest_links.min(links.len()) as f64, links.len() as f64);
            for _ in 0..SETTINGS.drawn_links {
                let rank = (first * (end / first).powf(rng.f64().powi(2))) as usize;
                self.add(problem, links[rank.min(links.len() - 1)] as usize);
                self.join(problem, shortcut(state, rng), rng);
            }
            (0..SETTINGS.slides).for_each(|_| self.join(problem, slide(state, rng), rng));
        }
    }

    /// Adds one of the links between two nodes, if there is any.
    fn join(&mut self, problem: &Problem, ends: Option<[usize; 2]>, rng: &mut Rng) {
        let Some([one, other]) = ends else { return };
        let links = &self.by_end[one];
        let [first, end] =
            [other, other + 1].map(|end| links.partition_point(|entry| (entry.0 as usize) < end));
        if let Some(&(_, link)) = rng.choice(&links[first..end]) {
            self.add(problem, link as usize);
        }
    }

    fn add(&mut self, problem: &Problem, link: usize) {
        if std::mem::replace(&mut self.is_member[link], true) {
            return;
        }
        self.links.push(link);
        self.exits.add(problem, link);
    }
}

/// Two nodes of one route. The more traffic passes both, the likelier they are.
fn shortcut(state: &State<impl Policy>, rng: &mut Rng) -> Option<[usize; 2]> {
    let [first, second] = rng.choice(&state.paths)?.routes.both();
    let (route, network) =
        (if second.is_empty() || rng.bool() { first } else { second }, &state.problem.network);
    let places = [rng.choice(0..route.len())?, rng.choice(0..route.len())?];
    Some(
        [network.ends(route[places[0].min(places[1])]).0, network.ends(route[places[0].max(places[1])]).1]
            .map(|end| end as usize),
    )
}

/// The ends of an open link, one of them moved on by a few open or cheap links.
fn slide(state: &State<impl Policy>, rng: &mut Rng) -> Option<[usize; 2]> {
    let (problem, link) = (&*state.problem, *rng.choice(&state.open.links.members)?);
    let mut ends = problem.ends(link);
    loop {
        let end = &mut ends[rng.usize(..2)];
        let cheap = &problem.nearness.by_cost[*end];
        let onward = if rng.bool() {
            &state.open.links_at[*end][..]
        } else {
            &cheap[..cheap.len().min(SETTINGS.cheapest_links)]
        };
        *end = problem.other_end(*rng.choice(onward)? as usize, *end);
        if rng.f64() < SETTINGS.walk_end {
            return Some(ends);
        }
    }
}
