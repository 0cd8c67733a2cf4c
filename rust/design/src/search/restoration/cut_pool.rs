//! Rows that the capacities of a design must meet, kept up to date as capacities change.

use super::settings::SETTINGS;
use crate::Problem;
use crate::model::index_set::IndexSet;
use crate::search::settings::SETTINGS as SHARED;

/// The most words for all links' bits, which is 32 MB.
const MAX_WORDS: usize = 4_000_000;

/// A cut inequality: some links must be worth a need together.
#[derive(Clone, Copy, Default)]
pub(super) struct Row {
    pub need: f64,
    /// If it is above zero, a link is worth as many whole units as it holds. Otherwise it is worth its capacity.
    pub unit: f64,
    /// Whether the need must be met without the widest link.
    pub spares_widest: bool,
    /// The part of all but its two widest links that counts as lost. Whole transports, and routes that stay in
    /// place, keep a cut of many links from being filled to the brim.
    pub margin: f64,
    /// Whether only experience backs it, so that a design may break it.
    pub is_guess: bool,
}

/// What the links of a row are worth.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub sum: f64,
    pub widest: f64,
    pub second: f64,
    third: f64,
}

/// Sums in another order must not break a row.
const SLACK: f64 = 1.0 - 1e-11;

/// How many whole units an amount is, or the amount itself for a unit of zero.
#[inline]
pub(super) fn in_units(amount: f64, unit: f64) -> f64 {
    if unit > 0.0 { f64::from((amount / unit / SLACK) as u32) } else { amount.max(0.0) }
}

impl Tally {
    #[inline]
    pub fn with(self, worth: f64) -> Self {
        let sorted = |one: f64, other: f64| if one > other { (one, other) } else { (other, one) };
        let (widest, lesser) = sorted(worth, self.widest);
        let (second, least) = sorted(lesser, self.second);
        Self { sum: self.sum + worth, widest, second, third: sorted(least, self.third).0 }
    }

    /// All but the two widest links, which is what a margin is taken from.
    #[inline]
    pub fn lesser(self) -> f64 {
        self.sum - self.widest - self.second
    }

    /// Without a link that it has counted. The third widest is then unknown.
    #[inline]
    fn without(self, worth: f64) -> Self {
        Self {
            sum: self.sum - worth,
            widest: if worth >= self.widest { self.second } else { self.widest },
            second: if worth >= self.second { self.third } else { self.second },
            third: 0.0,
        }
    }
}

impl Row {
    #[inline]
    fn worth(&self, capacity: f64) -> f64 {
        in_units(capacity, self.unit).min(self.need)
    }

    pub fn tally(&self, capacities: impl Iterator<Item = f64>) -> Tally {
        capacities.fold(Tally::default(), |tally, capacity| tally.with(self.worth(capacity)))
    }

    /// How much of the need is not met. It is below zero if there is room to spare.
    #[inline]
    pub fn lack(&self, tally: Tally) -> f64 {
        let lost = self.margin * tally.lesser();
        self.need * SLACK + lost - tally.sum + if self.spares_widest { tally.widest } else { 0.0 }
    }
}

struct Entry {
    row: Row,
    tally: Tally,
    open: Vec<u32>,
    cheapest: Vec<u32>,
    /// The move in which it last decided something, or `None` once it has been removed.
    used: Option<u64>,
}

pub(super) struct CutPool {
    /// Of each link: the most load that it holds, which is below zero if it is closed.
    pub capacities: Vec<f64>,
    pub broken: IndexSet,
    pub ticks: u64,
    /// That of new rows.
    pub margin: f64,
    entries: Vec<Entry>,
    free: Vec<usize>,
    /// For each link, `words` words with a bit for each row.
    bits: Vec<u64>,
    words: usize,
    moves: u64,
}

/// The numbers of the bits that are set.
#[inline]
fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(place, &word)| {
        let rest = std::iter::successors(Some(word), |bits| Some(bits & bits.wrapping_sub(1)));
        rest.take_while(|&bits| bits != 0).map(move |bits| 64 * place + bits.trailing_zeros() as usize)
    })
}

impl CutPool {
    pub fn new(problem: &Problem) -> Self {
        let rows = SETTINGS.rows_per_node * problem.network.node_count.max(64);
        let words = (rows / 64).min(MAX_WORDS / problem.link_count().max(1)).max(2);
        Self {
            capacities: vec![-1.0; problem.link_count()],
            broken: IndexSet::new(64 * words),
            ticks: 0,
            margin: 0.0,
            entries: Vec::new(),
            free: Vec::new(),
            bits: vec![0; words * problem.link_count()],
            words,
            moves: 0,
        }
    }

    pub fn forget_guesses(&mut self) {
        self.remove_if(|entry| entry.row.is_guess);
    }

    pub fn add(&mut self, problem: &Problem, row: Row, links: &[usize]) -> usize {
        if self.free.is_empty() && self.entries.len() == 64 * self.words {
            let mut by_age: Vec<usize> = (0..self.entries.len()).collect();
            by_age.sort_by_key(|&index| self.entries[index].used);
            self.remove(&by_age[..by_age.len() / 4]);
        }
        let index = self.free.pop().unwrap_or(self.entries.len());
        links.iter().for_each(|&link| self.bits[link * self.words + index / 64] |= 1 << (index % 64));
        self.ticks += SHARED.lookup_ticks * (problem.link_count() + 4 * links.len()) as u64;
        let mut links: Vec<u32> = links.iter().map(|&link| link as u32).collect();
        let open: Vec<u32> =
            links.iter().copied().filter(|&link| self.capacities[link as usize] >= 0.0).collect();
        if links.len() > SETTINGS.remembered_links {
            let cost = |&link: &u32| (problem.opening_cost(link as usize).to_bits(), link);
            links.select_nth_unstable_by_key(SETTINGS.remembered_links, cost);
            links = links[..SETTINGS.remembered_links].to_vec();
        }
        let tally = row.tally(open.iter().map(|&link| self.capacities[link as usize]));
        let entry = Entry { row, tally, open, cheapest: links, used: Some(self.moves) };
        match self.entries.get_mut(index) {
            Some(old) => *old = entry,
            None => self.entries.push(entry),
        }
        self.broken.set(index, row.lack(tally) > 0.0);
        index
    }

    pub fn set_margin(&mut self, margin: f64) {
        self.margin = margin;
        (0..self.entries.len()).for_each(|index| self.set_margin_of(index, margin));
        self.ticks += SHARED.lookup_ticks * self.entries.len() as u64;
    }

    /// Makes the broken rows hold for the current capacities, which are known to do.
    pub fn yield_to_design(&mut self) {
        for index in self.broken.members.clone() {
            let Entry { row, tally, .. } = self.entries[index];
            let (spare, others) = (-Row { margin: 0.0, ..row }.lack(tally), tally.lesser());
            self.set_margin_of(index, (0.99 * spare / others).max(0.0).min(row.margin));
        }
        if !self.broken.members.is_empty() {
            self.remove(&self.broken.members.clone());
        }
    }

    fn set_margin_of(&mut self, index: usize, margin: f64) {
        let Entry { row, tally, used, .. } = &mut self.entries[index];
        if used.is_some() && !row.is_guess && row.unit == 0.0 {
            row.margin = margin;
            self.broken.set(index, row.lack(*tally) > 0.0);
        }
    }

    fn remove_if(&mut self, is_removed: impl Fn(&Entry) -> bool) {
        let is_due = |&index: &usize| self.entries[index].used.is_some() && is_removed(&self.entries[index]);
        self.remove(&(0..self.entries.len()).filter(is_due).collect::<Vec<_>>());
    }

    pub fn remove(&mut self, indices: &[usize]) {
        let mut kept = vec![u64::MAX; self.words];
        for &index in indices {
            self.broken.set(index, false);
            self.entries[index].used = None;
            kept[index / 64] &= !(1 << (index % 64));
            self.free.push(index);
        }
        self.free.sort_unstable_by(|one, other| other.cmp(one));
        for words in self.bits.chunks_mut(self.words) {
            words.iter_mut().zip(&kept).for_each(|(word, kept)| *word &= kept);
        }
        self.ticks += self.bits.len() as u64 / 8;
    }

    /// Counts a move. Rows that have long decided nothing would only slow the others down.
    pub fn age(&mut self) {
        self.moves += 1;
        if self.moves.is_multiple_of(SETTINGS.row_life / 4) {
            let oldest = self.moves.saturating_sub(SETTINGS.row_life);
            self.remove_if(|entry| entry.used < Some(oldest));
        }
    }

    pub fn set_capacity(&mut self, link: usize, capacity: f64) {
        let before = std::mem::replace(&mut self.capacities[link], capacity);
        for index in ones(&self.bits[link * self.words..][..self.words]) {
            let Entry { row, tally, open, .. } = &mut self.entries[index];
            if before < 0.0 && capacity >= 0.0 {
                open.push(link as u32);
            } else if capacity < 0.0 {
                open.retain(|&other| other as usize != link);
            }
            *tally = if before < 0.0 {
                tally.with(row.worth(capacity))
            } else {
                row.tally(open.iter().map(|&other| self.capacities[other as usize]))
            };
            self.broken.set(index, row.lack(*tally) > 0.0);
            self.ticks += SHARED.lookup_ticks * (2 + open.len() as u64 / 2);
        }
    }

    #[inline]
    pub fn has(&self, index: usize, link: usize) -> bool {
        self.bits[link * self.words + index / 64] >> (index % 64) & 1 == 1
    }

    /// A row's open links, and its cheapest. It counts as used.
    pub fn links_of(&mut self, index: usize) -> [&[u32]; 2] {
        let entry = &mut self.entries[index];
        entry.used = Some(self.moves);
        [&entry.open, &entry.cheapest]
    }

    #[inline]
    fn others(&self, index: usize, link: usize) -> (&Row, Tally) {
        let Entry { row, tally, .. } = &self.entries[index];
        (row, tally.without(row.worth(self.capacities[link])))
    }

    /// Whether a link could have this capacity without breaking a row.
    pub fn allows(&mut self, link: usize, capacity: f64) -> bool {
        let mut seen = 0;
        let blocking = ones(&self.bits[link * self.words..][..self.words]).find(|&index| {
            let (row, others) = self.others(index, link);
            seen += 1;
            row.lack(others.with(row.worth(capacity))) > 0.0
        });
        self.ticks += SHARED.lookup_ticks * seen;
        blocking.inspect(|&index| self.entries[index].used = Some(self.moves)).is_none()
    }

    /// The capacity beyond which a link is of no more use to a row.
    pub fn wanted(&self, index: usize, link: usize) -> f64 {
        let (row, others) = self.others(index, link);
        (row.lack(others) / (1.0 - row.margin)).min(row.need) * if row.unit > 0.0 { row.unit } else { 1.0 }
    }

    /// The part of a row's need that a wider link would meet. The first of two wide links counts too.
    pub fn gain(&self, index: usize, link: usize, capacity: f64) -> f64 {
        let (row, others) = self.others(index, link);
        let missing = |tally: Tally| row.lack(tally).max(0.0) + (row.need - tally.sum).max(0.0);
        let before = missing(self.entries[index].tally);
        (before - missing(others.with(row.worth(capacity)))) / before
    }
}
