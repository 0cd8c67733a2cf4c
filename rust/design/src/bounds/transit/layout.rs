//! The problem in single precision. Costs and sizes are in typical ones.

use std::cmp::Reverse;
use std::ops::Range;

use super::blocks::{Block, WayTable, form_blocks};
use super::commodities::{Group, group};
use super::lanes::{Lanes, WIDTH};
use super::settings::SETTINGS;
use crate::{Problem, Shared};

pub(crate) const MAX_LEVELS: usize = 4;
/// Layer 0 has all links. Layer 1 has those of the first carrier, and layer 2 the others.
pub(crate) const LAYERS: usize = 3;
/// The most units of the grid that a capacity has.
const MAX_UNITS: u8 = 8 * WIDTH as u8 - 1;
/// Single precision holds the sums of figures up to this many typical ones.
pub(crate) const MAX_FIGURE: f64 = 1e9;

/// An open option of a link. Here they count from 0.
#[derive(Clone, Copy)]
pub(crate) struct ScaledOption {
    /// No more than `MAX_FIGURE`. A bound stays valid if a price is lowered.
    pub cost: f64,
    /// In the problem's own unit.
    pub capacity: f64,
    /// The capacity in typical sizes, rounded up.
    pub room: f32,
    /// How many of the layout's thresholds its capacity is above.
    pub level: usize,
    /// Only if it holds so few transports that whole ones earn noticeably less.
    pub grid: Option<Grid>,
}

/// A size counts as so many units as it is, times `scale`, rounded down. Sizes that fit an option have no more than its `units`.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub scale: f32,
    pub units: u8,
}

/// A hop on a link costs `flat`, plus `secure` if its transport is, plus `rate` for each typical size.
#[derive(Clone, Copy)]
pub(crate) struct HopCost {
    pub flat: f32,
    pub secure: f32,
    pub rate: f32,
    /// The least, in typical delays.
    pub delay: f32,
}

pub(crate) struct Layout {
    pub problem: Shared<Problem>,
    pub options: Vec<ScaledOption>,
    option_start: Vec<usize>,
    pub thresholds: Vec<f64>,
    /// For each link, a number that it shares with the link before if their options have the same capacities.
    pub menus: Vec<u32>,
    pub hop_costs: Vec<HopCost>,
    pub blocks: Vec<Block>,
    pub ways: WayTable,
    /// For each block.
    pub zeros: Vec<Lanes>,
    pub weights: Vec<Lanes>,
    pub sizes: Vec<Lanes>,
    /// Whether there are rules on nodes or carriers, which may keep whole blocks off a link. If not, sizes are in order.
    pub is_sparse: bool,
    /// See `Problem::main_carriers`.
    pub carriers: Vec<u32>,
    /// What a step of length 1 is, in typical costs. The more transports share a link, the less each pays.
    pub step_unit: f64,
}

impl Layout {
    /// Returns `None` if the problem is too large, its figures too far apart, or it has nothing to route.
    pub fn new(problem: &Shared<Problem>) -> Option<Self> {
        let (network, links) = (&problem.network, problem.link_count());
        let total_delay: f64 = problem.graph(false).arcs().iter().map(|arc| arc.delay).sum();
        let hop_costs = list_hop_costs(problem);
        let dearest_hop = hop_costs.iter().map(|hop| hop.flat + hop.secure + hop.rate).fold(0.0, f32::max);
        let is_moderate = f64::from(dearest_hop) < MAX_FIGURE
            && problem.total_size < MAX_FIGURE * problem.typical_size
            && total_delay < MAX_FIGURE * problem.typical_delay;
        let has_more_options = (0..links).any(|link| problem.options(link).top() > SETTINGS.max_options);
        let carriers = problem.main_carriers();
        let groups = group(problem, &carriers);
        let commodities = |group: &Group| group.transports.len() * group.kinds.len();
        let pairs = |count: usize| groups.iter().map(commodities).sum::<usize>() * count;
        let most =
            if has_more_options { SETTINGS.max_pairs_with_more_options } else { SETTINGS.max_link_pairs };
        // Blocks would be nearly empty on each link if transports kept to graphs of their own.
        if !is_moderate
            || problem.fans_out()
            || pairs(problem.channel_count()) > most
            || pairs(network.node_count) > SETTINGS.max_node_pairs
        {
            return None;
        }
        problem.tighten_delay_limits();
        let thresholds = common_capacities(problem);
        let (mut options, mut option_start, mut menus) = (Vec::new(), vec![0], Vec::new());
        for link in 0..links {
            options.extend(scaled_options(problem, link, &thresholds));
            option_start.push(options.len());
            let capacities = |link: usize| {
                options[option_start[link]..option_start[link + 1]].iter().map(|option| option.capacity)
            };
            menus.push(if link > 0 && capacities(link).eq(capacities(link - 1)) {
                menus[link - 1]
            } else {
                link as u32
            });
        }
        // Potentials spread by a hop an iteration, so long routes need a start. Those of dense networks are short.
        let best_rate = |link: usize| {
            let rate = |option: &ScaledOption| {
                option.cost * problem.typical_cost
                    / option.capacity.min(problem.total_size).max(problem.typical_size)
            };
            options[option_start[link]..option_start[link + 1]].iter().map(rate).fold(f64::INFINITY, f64::min)
                / problem.channels_of(link).len() as f64
        };
        let rates: Vec<f64> =
            (0..links).filter(|_| dearest_hop > 0.0 || !problem.is_dense()).map(best_rate).collect();
        let (blocks, ways) = form_blocks(problem, &groups, &rates)?;
        (!blocks.is_empty()).then(|| Self {
            problem: problem.clone(),
            options,
            option_start,
            thresholds,
            menus,
            hop_costs,
            zeros: vec![Lanes::ZERO; blocks.len()],
            sizes: blocks.iter().map(|block| block.sizes).collect(),
            weights: blocks.iter().map(|block| block.weights).collect(),
            is_sparse: !carriers.is_empty() || problem.has_terminals() || problem.has_ports,
            carriers,
            blocks,
            ways,
            step_unit: (SETTINGS.usual_transports * network.node_count as f64
                / problem.transport_count() as f64)
                .sqrt(),
        })
    }

    #[inline(always)]
    pub fn options_of(&self, link: usize) -> Range<usize> {
        self.option_start[link]..self.option_start[link + 1]
    }

    pub fn node_count(&self) -> usize {
        self.problem.network.node_count
    }

    /// The one that a link is in beside layer 0.
    #[inline(always)]
    pub fn layer_of(&self, link: usize) -> usize {
        self.carriers.first().map_or(0, |&first| 1 + usize::from(self.problem.is_left(link, Some(first))))
    }

    /// Whether a link is open to both routes of a transport that has one without each of the first two carriers.
    #[inline(always)]
    pub fn takes_twins(&self, link: usize) -> bool {
        self.carriers
            .get(..2)
            .is_some_and(|two| two.iter().all(|&carrier| self.problem.is_left(link, Some(carrier))))
    }

    /// How many of `link_choice::HOMES` a link chooses from.
    #[inline(always)]
    pub fn home_choices(&self) -> usize {
        if self.carriers.is_empty() { 4 } else { 9 }
    }

    pub fn layer_count(&self) -> usize {
        if self.carriers.is_empty() { 1 } else { LAYERS }
    }

    pub fn level_count(&self) -> usize {
        self.thresholds.len() + 1
    }
}

fn scaled_options(problem: &Problem, link: usize, thresholds: &[f64]) -> impl Iterator<Item = ScaledOption> {
    let (offered, grain) = (problem.options(link), problem.size_grain);
    let last = offered.top().min(SETTINGS.max_options);
    (1..=last).map(move |option| {
        let capacity = offered.get(if option == last { offered.top() } else { option }).capacity;
        let room = ((capacity / problem.typical_size) as f32).next_up();
        let grid = if grain > 0.0 && capacity <= grain * f64::from(MAX_UNITS) {
            // Whole numbers of grains must not be rounded down to one less.
            let scale = (problem.typical_size / grain * (1.0 + 1e-4)) as f32;
            (room < SETTINGS.max_whole_sizes).then_some(Grid { scale, units: (capacity / grain) as u8 })
        } else {
            let scale = f32::from(MAX_UNITS) / room.max(1e-20);
            (room < SETTINGS.max_rough_sizes).then_some(Grid { scale, units: MAX_UNITS })
        };
        ScaledOption {
            cost: (offered.get(option).cost / problem.typical_cost).min(MAX_FIGURE),
            capacity,
            room,
            level: thresholds.partition_point(|&threshold| threshold < capacity),
            grid,
        }
    })
}

/// The capacities that most links can have short of their widest, in rising order.
fn common_capacities(problem: &Problem) -> Vec<f64> {
    let options = (0..problem.link_count()).map(|link| problem.options(link));
    let narrow = options.flat_map(|offered| {
        (1..offered.top().min(MAX_LEVELS + 1)).map(|option| offered.get(option).capacity)
    });
    let mut capacities: Vec<f64> = narrow.filter(|&capacity| capacity > 0.0).collect();
    capacities.sort_by(f64::total_cmp);
    let mut counted: Vec<&[f64]> = capacities.chunk_by(|one, other| one == other).collect();
    counted.sort_by_key(|alike| Reverse(alike.len()));
    let mut common: Vec<f64> = counted.iter().take(MAX_LEVELS - 1).map(|alike| alike[0]).collect();
    common.sort_by(f64::total_cmp);
    common
}

/// `Network::hop_cost_at` at the cheapest protocol, in the form that vector instructions take.
fn list_hop_costs(problem: &Problem) -> Vec<HopCost> {
    // For each link: the least for any transport, that for a secure one, and the least delay.
    let mut least = vec![[f64::INFINITY; 3]; problem.link_count()];
    for secure in [false, true] {
        for arc in problem.graph(secure).arcs() {
            let figures = &mut least[arc.link as usize];
            figures[usize::from(secure)] = figures[usize::from(secure)].min(problem.hop_cost(arc.id, 0.0));
            figures[2] = figures[2].min(arc.delay);
        }
    }
    let scaled = |value: f64, typical: f64| if value.is_finite() { (value / typical) as f32 } else { 0.0 };
    let hop_cost = |(link, [any, secure, delay]): (usize, [f64; 3])| HopCost {
        flat: scaled(any, problem.typical_cost),
        secure: scaled(secure - any, problem.typical_cost),
        rate: scaled(problem.unit_cost(link) * problem.typical_size, problem.typical_cost),
        delay: scaled(delay, problem.typical_delay),
    };
    least.into_iter().enumerate().map(hop_cost).collect()
}
