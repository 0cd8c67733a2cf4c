//! Finds rounded cut-sets that a fractional solution breaks: random contraction, then moves of single nodes.

use fastrand::Rng;

use super::lift::Lift;
use super::row::{CutSet, Spared};
use super::settings::SETTINGS;
use crate::Problem;
use crate::model::cut::Cut;
use crate::model::partition::Partition;
use crate::model::traffic::Traffic;

/// The capacities that a row is rounded by.
const MAX_DIVISORS: usize = 5;
/// Stands for the links that a row does not single out.
const ANY_LINK: usize = usize::MAX;

/// What a relaxation buys on one link.
#[derive(Clone, Default)]
pub struct Supply {
    /// The capacity that it is sure to have.
    pub floor: f64,
    /// Capacities beyond that, each with the amount bought.
    pub extras: Vec<(f64, f64)>,
    /// What its room is worth. Cuts that are too narrow run through links where that is much.
    pub price: f64,
}

impl Supply {
    /// The same as capacities in full, of which those up to `least` are left out.
    pub(super) fn without_floor(&self, exclusive: bool, least: f64) -> Self {
        let (added, rest) = if exclusive {
            (self.floor, 1.0 - self.extras.iter().map(|extra| extra.1).sum::<f64>())
        } else {
            (0.0, 1.0)
        };
        let extras = self
            .extras
            .iter()
            .map(|&(capacity, amount)| (added + capacity, amount))
            .chain([(self.floor, rest)]);
        Self { floor: 0.0, extras: extras.filter(|extra| extra.0 > least).collect(), price: self.price }
    }
}

/// Asks for rows that hold when a link has failed.
pub(super) struct Survival {
    /// All the traffic is larger than this.
    pub least: f64,
    /// For each link, a capacity among its extras that has no column.
    pub constants: Vec<f64>,
}

/// A row of the current cut.
#[derive(Clone, Copy)]
struct Draft {
    filled: f64,
    direction: usize,
    divisors: [f64; 2],
    spared: Spared,
}

pub(super) struct Separator<'a> {
    problem: &'a Problem,
    traffic: &'a Traffic,
    survival: Option<Survival>,
    /// The carrier that the rows do without.
    without: Option<u32>,
    /// Its links are those of the support.
    cut: Cut,
    floors: Vec<f64>,
    prices: Vec<f64>,
    /// For each link, (index into `capacities`, amount).
    extras: Vec<Vec<(usize, f64)>>,
    /// The links that have any capacity: all of them, and those at each node.
    support: Vec<usize>,
    incident: Vec<Vec<usize>>,
    /// The distinct capacities of `extras`, and their weights across the current cut, in each direction.
    capacities: Vec<f64>,
    across: [Vec<f64>; 2],
    /// The capacity across it that is sure, in each direction.
    sure: [f64; 2],
    pub ticks: u64,
}

impl<'a> Separator<'a> {
    pub fn new(
        problem: &'a Problem,
        traffic: &'a Traffic,
        supplies: impl Iterator<Item = Supply>,
        survival: Option<Survival>,
        without: Option<u32>,
    ) -> Self {
        let mut separator = Self {
            problem,
            traffic,
            survival,
            without,
            cut: Cut::new(problem),
            floors: Vec::new(),
            prices: Vec::new(),
            extras: Vec::new(),
            support: Vec::new(),
            incident: vec![Vec::new(); problem.network.node_count],
            capacities: Vec::new(),
            across: Default::default(),
            sure: [0.0; 2],
            ticks: 0,
        };
        for (link, supply) in supplies.enumerate() {
            let Supply { floor, extras, price } =
                if problem.is_left(link, without) { supply } else { Supply::default() };
            let bought = extras
                .into_iter()
                .filter(|&(capacity, amount)| capacity > 0.0 && amount > SETTINGS.least_amount);
            let extras: Vec<_> =
                bought.map(|(capacity, amount)| (separator.kind_of(capacity), amount)).collect();
            if (floor > 0.0 || !extras.is_empty()) && problem.ends(link)[0] != problem.ends(link)[1] {
                separator.support.push(link);
                problem.ends(link).into_iter().for_each(|end| separator.incident[end].push(link));
            }
            separator.floors.push(floor);
            separator.prices.push(price);
            separator.extras.push(extras);
        }
        separator.across = [0, 1].map(|_| vec![0.0; separator.capacities.len()]);
        separator
    }

    /// The index of a capacity or, once there are too many, of the one most like it. Only the search is misled.
    fn kind_of(&mut self, capacity: f64) -> usize {
        let unlikeness = |kind: &usize| {
            (self.capacities[*kind] / capacity).max(capacity / self.capacities[*kind]).to_bits()
        };
        match (0..self.capacities.len()).min_by_key(unlikeness) {
            Some(kind)
                if self.capacities[kind] == capacity || self.capacities.len() == SETTINGS.max_capacities =>
            {
                kind
            }
            _ => {
                self.capacities.push(capacity);
                self.capacities.len() - 1
            }
        }
    }

    /// Rows that the solution breaks, each after how much it lacks.
    pub fn separate(&mut self, rng: &mut Rng, rounds: usize) -> Vec<(f64, CutSet)> {
        let (problem, nodes) = (self.problem, self.cut.inside.len());
        let mut found: Vec<(f64, CutSet)> = Vec::new();
        for node in 0..nodes {
            self.consider(&[node], rng.usize(..nodes) < rounds, rng, &mut found);
        }
        let budget = self.ticks + rounds as u64 * SETTINGS.round_ticks;
        for _ in 0..rounds {
            let (mut partition, mut clusters) =
                (Partition::new(nodes), (0..nodes).map(|node| vec![node]).collect::<Vec<_>>());
            for ends in self.contraction_order(rng).into_iter().map(|link| problem.ends(link)) {
                let [one, other] = ends.map(|end| partition.find(end as u32));
                if partition.join(one, other) && self.ticks < budget && !problem.stop.is_due() {
                    let joined = std::mem::take(&mut clusters[one as usize]);
                    clusters[other as usize].extend(joined);
                    if clusters[other as usize].len() < nodes {
                        self.consider(&clusters[other as usize], true, rng, &mut found);
                    }
                }
            }
        }
        found
    }

    /// Contracting wide or cheap links first leaves the narrow cuts between the clusters.
    fn contraction_order(&self, rng: &mut Rng) -> Vec<usize> {
        let (power, mean_price) = (
            rng.f64(),
            self.support.iter().map(|&link| self.prices[link]).sum::<f64>() / self.support.len() as f64,
        );
        let by_price = mean_price > 0.0 && rng.f64() < SETTINGS.by_price_share;
        let mut weight = |link: usize| {
            let extras = self.extras[link].iter();
            let extra: f64 = extras.map(|&(kind, amount)| amount * self.capacities[kind].powf(power)).sum();
            let width = extra + if self.floors[link] > 0.0 { self.floors[link].powf(power) } else { 0.0 };
            let cheapness = 1.0 / (self.prices[link] / mean_price + SETTINGS.least_price);
            (SETTINGS.least_noise + rng.f64()) * if by_price { cheapness } else { width }
        };
        let mut order: Vec<(u64, usize)> =
            self.support.iter().map(|&link| (!weight(link).to_bits(), link)).collect();
        order.sort_unstable();
        order.into_iter().map(|(_, link)| link).collect()
    }

    /// Keeps a set's row if that is broken. If it `improves` the set, single nodes move across its edge first.
    fn consider(&mut self, members: &[usize], improves: bool, rng: &mut Rng, found: &mut Vec<(f64, CutSet)>) {
        self.cut.clear();
        self.across.iter_mut().for_each(|across| across.fill(0.0));
        self.sure = [0.0; 2];
        members.iter().for_each(|&node| self.flip(node));
        let mut best = self.best_row(false).map_or(f64::INFINITY, |row| row.filled);
        if best > SETTINGS.max_filled {
            return;
        }
        let mut edge: Vec<usize> = Vec::new();
        let mut before = f64::INFINITY;
        while improves && best < before {
            edge.clear();
            edge.extend(self.cut.links.members.iter().flat_map(|&link| self.problem.ends(link)));
            edge.sort_unstable();
            edge.dedup();
            rng.shuffle(&mut edge);
            before = best;
            for &node in &edge {
                self.flip(node);
                match self.best_row(false).filter(|row| row.filled < best - 1e-9) {
                    Some(row) => best = row.filled,
                    None => self.flip(node),
                }
            }
        }
        if let Some(draft) = self.best_row(true).filter(|row| row.filled < 1.0 - SETTINGS.least_violation) {
            let row = self.row(draft).filter(|row| found.iter().all(|(_, known)| known.key != row.key));
            found.extend(row.map(|row| (1.0 - draft.filled, row)));
        }
    }

    /// The row that a link across the cut counts in: 0 for the way out, 1 for the way in.
    fn direction_of(&self, link: usize) -> usize {
        usize::from(self.problem.network.directed && !self.cut.inside[self.problem.ends(link)[0]])
    }

    fn flip(&mut self, node: usize) {
        let (links, partners) = (&self.incident[node], &self.traffic.partners[node]);
        self.ticks +=
            (4 * links.len() + (partners[0].len() + partners[1].len()) / 2) as u64 + SETTINGS.ticks_per_flip;
        self.cut.flip(self.problem, self.traffic, node, links.iter().copied());
        for &link in links {
            let [source, target] = self.problem.ends(link);
            let crosses = self.cut.inside[source] != self.cut.inside[target];
            // A link that has stopped crossing counted in the direction that it had before the flip.
            let led_in = self.cut.inside[source] == (!crosses && source == node);
            let direction = usize::from(self.problem.network.directed && led_in);
            let sign = if crosses { 1.0 } else { -1.0 };
            self.sure[direction] += sign * self.floors[link];
            self.extras[link]
                .iter()
                .for_each(|&(kind, amount)| self.across[direction][kind] += sign * amount);
        }
    }

    /// The traffic that the links of one direction must hold.
    fn need(&self, traffic: [f64; 2], direction: usize, any_paired: bool) -> f64 {
        match (self.problem.network.directed, any_paired) {
            (true, _) => traffic[direction],
            (false, true) => traffic[0].max(traffic[1]),
            (false, false) => traffic[0] + traffic[1],
        }
    }

    /// The row that the solution fills least.
    fn best_row(&self, thorough: bool) -> Option<Draft> {
        let (problem, mut best) = (self.problem, None::<Draft>);
        for direction in 0..1 + usize::from(problem.network.directed) {
            let need =
                self.need(self.cut.traffic, direction, problem.has_paired_channels()) - self.sure[direction];
            if need <= 1e-6 * problem.typical_size {
                // No row, but the nearer the sure capacity is to full, the nearer one may be.
                let filled = 1.0 - SETTINGS.sure_slack_weight * need / self.sure[direction];
                if self.sure[direction] > 1e-6 * problem.typical_size
                    && best.is_none_or(|best| filled < best.filled)
                {
                    best = Some(Draft { filled, direction, divisors: [0.0; 2], spared: Spared::None });
                }
                continue;
            }
            let bought = || self.capacities.iter().copied().zip(self.across[direction].iter().copied());
            let present = || bought().filter(|(_, share)| *share > 1e-6);
            let mut divisors = [need; MAX_DIVISORS + 1];
            for (divisor, (capacity, _)) in
                divisors[1..].iter_mut().zip(present().filter(|(capacity, _)| *capacity < need))
            {
                *divisor = capacity;
            }
            divisors.sort_unstable_by(f64::total_cmp);
            let divisors = &divisors[..=divisors.partition_point(|&divisor| divisor < need)];
            for (place, &first) in divisors.iter().enumerate() {
                for &second in &divisors[place..if thorough { divisors.len() } else { place + 1 }] {
                    let lift = Lift::new(need, [first, second]);
                    let filled_by = |spared: Spared| -> f64 {
                        present()
                            .map(|(capacity, share)| share * spared.of(ANY_LINK, lift.of(capacity)))
                            .sum()
                    };
                    let mut spared = if self.survival.is_some() { Spared::Widest } else { Spared::None };
                    let mut filled = filled_by(spared);
                    let mosts = present().map(|(capacity, _)| lift.of(capacity)).filter(|&most| most < 1.0);
                    for most in mosts.chain([0.0]).filter(|_| thorough && self.survival.is_some()) {
                        if let Some((loss, link)) = self.fullest_link(direction, &lift, most) {
                            let rest = filled_by(Spared::Link(link, most)) - loss;
                            if rest < filled - 1e-9 {
                                (filled, spared) = (rest, Spared::Link(link, most));
                            }
                        }
                    }
                    if best.is_none_or(|best| filled < best.filled) {
                        best = Some(Draft { filled, direction, divisors: [first, second], spared });
                    }
                }
            }
        }
        best
    }

    /// The link that loses most if it counts for no more than `most`, after what it loses.
    fn fullest_link(&self, direction: usize, lift: &Lift, most: f64) -> Option<(f64, usize)> {
        let lost = |link: usize| {
            let excess =
                |&(kind, amount): &(usize, f64)| amount * (lift.of(self.capacities[kind]) - most).max(0.0);
            self.extras[link].iter().map(excess).sum::<f64>() / (1.0 + most)
        };
        let links = self.cut.links.members.iter().filter(|&&link| self.direction_of(link) == direction);
        links.map(|&link| (lost(link), link)).max_by(|one, other| one.0.total_cmp(&other.0))
    }

    /// Sums the cut anew, so that no error of the running sums gets into a row.
    fn row(&self, Draft { direction, divisors, spared, .. }: Draft) -> Option<CutSet> {
        let mut traffic = [0.0; 2];
        for node in (0..self.cut.inside.len()).filter(|&node| self.cut.inside[node]) {
            for (sum, partners) in traffic.iter_mut().zip(&self.traffic.partners[node]) {
                let outside = partners.iter().filter(|partner| !self.cut.inside[partner.0 as usize]);
                *sum += outside.map(|partner| partner.1).sum::<f64>();
            }
        }
        let sure = self
            .cut
            .links
            .members
            .iter()
            .copied()
            .filter(|&link| self.floors[link] > 0.0 && self.direction_of(link) == direction);
        let mut floors: Vec<_> = sure.map(|link| (link, self.floors[link])).collect();
        floors.sort_unstable_by_key(|floor| floor.0);
        let is_flipped = if self.problem.network.directed { direction == 1 } else { self.cut.inside[0] };
        let inside: Vec<bool> = self.cut.inside.iter().map(|&is_inside| is_inside != is_flipped).collect();
        let any_paired = self.problem.has_paired_channels()
            && self.problem.links_out_of(&inside).any(|link| self.problem.channels_of(link).len() == 2);
        let whole_need = self.need(traffic, direction, any_paired);
        let need =
            whole_need * (1.0 - self.problem.rounding_error) - floors.iter().map(|link| link.1).sum::<f64>();
        if need <= 1e-6 * whole_need {
            return None;
        }
        let lift = Lift::new(need, divisors);
        let (least, constants) =
            self.survival.as_ref().map_or((0.0, &[][..]), |survival| (survival.least, &survival.constants));
        let given = self.problem.links_out_of(&inside).take(constants.len());
        let lacking = 1.0 - given.map(|link| spared.of(link, lift.of(constants[link]))).sum::<f64>();
        if lacking < SETTINGS.least_violation {
            return None;
        }
        let kind = match spared {
            Spared::None => self.without.map_or(0.0, |carrier| -1.0 - f64::from(carrier)),
            Spared::Widest => 1.0,
            Spared::Link(link, most) => 2.0 + link as f64 + most,
        };
        let figures = [need, divisors[0].min(need), divisors[1].min(need), least, kind];
        let words = (0..)
            .zip(&inside)
            .filter_map(|(node, is_inside)| is_inside.then_some(node + 1))
            .chain(figures.map(|figure| figure.to_bits() >> 24));
        let bought = self.capacities.iter().zip(&self.across[direction]);
        let spread: f64 =
            bought.map(|(&capacity, amount)| amount * spared.of(ANY_LINK, lift.of(capacity)).powi(2)).sum();
        Some(CutSet {
            key: words
                .fold(0, |key: u64, word| (key.rotate_left(5) ^ word).wrapping_mul(0x517C_C1B7_2722_0A95)),
            step_scale: spread.clamp(SETTINGS.least_spread, 1.0).powf(-SETTINGS.step_power),
            inside,
            without: self.without,
            floors,
            lift,
            spared,
            least,
            scale: 1.0 / lacking,
        })
    }
}
