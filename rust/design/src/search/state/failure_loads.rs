//! How each failure changes the load of each used channel, and how often that load has been too high.
//!
//! Changes are whole numbers of a tiny unit, so that no error piles up. A channel has a column only while it is
//! used, and a failure has a slot in all columns only once it changes a load. Slot 0 is that of no failure.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64};

use linkwright_paths::NONE;

use crate::Problem;
use crate::model::index_set::IndexSet;
use crate::search::settings::SETTINGS;

/// A failure, or `None` for the usual state of the network.
pub(in crate::search) type Scenario = Option<usize>;

/// Slots are added up this many at a time.
const LANES: usize = 8;

/// A history below this would change no choice, and is forgotten.
const LEAST_HISTORY: f32 = 0.02;

#[derive(Default)]
struct Column {
    /// Routes and detours.
    users: u32,
    /// No change is higher. A search that only reads the loads may still lower it.
    ceiling: AtomicI64,
    /// Whether all changes may be lower.
    is_stale: AtomicBool,
}

pub(in crate::search) struct FailureLoads {
    /// For each failure, the transports that have a detour for it.
    pub detoured: Vec<Vec<u32>>,
    /// The failures that have any. In the others, no load rises.
    pub active: IndexSet,
    unit: f64,
    /// The unit in typical sizes.
    rough_unit: f32,
    column_of: Vec<u32>,
    columns: Vec<Column>,
    free_columns: Vec<u32>,
    slot_of: Vec<u32>,
    /// The scenario of each slot that is taken.
    slotted: Vec<Scenario>,
    /// For each slot, 1 if its failure is active.
    is_active: Vec<f32>,
    /// For each column and slot, the change from the usual load.
    changes: Vec<i64>,
    /// The same in typical sizes, for sums over many failures at once.
    rough_changes: Vec<f32>,
    /// The history of congestion: it grows while rerouting fails to end an overload, and makes the channel dearer.
    histories: Vec<f32>,
    /// The scenarios and columns that have a history.
    congested: Vec<(Scenario, usize)>,
    cutting: Vec<usize>,
}

impl FailureLoads {
    pub(super) fn new(problem: &Problem) -> Self {
        let failures = if problem.has_restoration() { problem.failures.count } else { 0 };
        let unit = (problem.total_size.max(1e-200).log2().ceil() - 58.0).exp2();
        Self {
            detoured: vec![Vec::new(); failures],
            active: IndexSet::new(failures),
            unit,
            rough_unit: (unit / problem.typical_size) as f32,
            column_of: vec![NONE; if failures > 0 { problem.channel_count() } else { 0 }],
            columns: Vec::new(),
            free_columns: Vec::new(),
            slot_of: vec![NONE; failures],
            slotted: vec![None],
            is_active: vec![0.0; LANES],
            changes: Vec::new(),
            rough_changes: Vec::new(),
            histories: Vec::new(),
            congested: Vec::new(),
            cutting: Vec::new(),
        }
    }

    #[inline]
    pub fn is_used(&self, channel: usize) -> bool {
        self.column_of.get(channel).is_some_and(|&column| column != NONE)
    }

    #[inline]
    pub(super) fn change(&self, failure: usize, channel: usize) -> f64 {
        self.known_cell(Some(failure), self.column_of[channel])
            .map_or(0.0, |cell| self.changes[cell] as f64 * self.unit)
    }

    #[inline]
    pub fn history(&self, scenario: Scenario, channel: usize) -> f32 {
        self.known_cell(scenario, self.column_of[channel]).map_or(0.0, |cell| self.histories[cell])
    }

    /// Replaces `counted` by a 1 for the slot of each active failure but these.
    pub fn count_all_but(&self, failures: &[usize], counted: &mut Vec<f32>) {
        counted.clone_from(&self.is_active);
        let slots = failures.iter().map(|&failure| self.slot_of[failure]).filter(|&slot| slot != NONE);
        slots.for_each(|slot| counted[slot as usize] = 0.0);
    }

    /// Over the `counted` failures: the overload that a `size` would add to a channel, weighted by its history,
    /// and that history. `excess` is the overload of a failure that changes nothing. All are in typical sizes.
    #[inline]
    pub fn congestion(&self, channel: usize, size: f32, excess: f32, counted: &[f32]) -> (f32, f32) {
        if !self.is_used(channel) {
            return (0.0, 0.0);
        }
        let (first, base) = (self.column_of[channel] as usize * counted.len(), SETTINGS.base_overload as f32);
        let [changes, histories, counted] = [&self.rough_changes[first..], &self.histories[first..], counted]
            .map(|cells| cells[..counted.len()].as_chunks::<LANES>().0);
        let (mut overloads, mut sums) = ([0.0; LANES], [0.0; LANES]);
        for ((changes, histories), counted) in changes.iter().zip(histories).zip(counted) {
            for lane in 0..LANES {
                let excess = excess + changes[lane];
                let added = if excess < size { excess } else { size } + base;
                let history = histories[lane] * counted[lane];
                overloads[lane] += if excess > 0.0 { added * (counted[lane] + history) } else { 0.0 };
                sums[lane] += history;
            }
        }
        (overloads.iter().sum(), sums.iter().sum())
    }

    /// The highest change in any failure, or any figure from there up to `enough`.
    #[inline]
    pub(super) fn worst_change(&self, channel: usize, enough: f64) -> f64 {
        let place = self.column_of[channel] as usize;
        let Some(column) = self.columns.get(place) else { return 0.0 };
        if column.is_stale.load(Relaxed) && column.ceiling.load(Relaxed) as f64 * self.unit >= enough {
            column.is_stale.store(false, Relaxed);
            let changes = &self.changes[place * self.is_active.len()..][..self.slotted.len()];
            column.ceiling.store(changes.iter().fold(0, |most, &change| most.max(change)), Relaxed);
        }
        column.ceiling.load(Relaxed) as f64 * self.unit
    }

    /// A route carries nothing in the failures that cut it. Returns the ticks.
    pub(super) fn shift_route(&mut self, problem: &Problem, hops: &[u32], size: f64, is_laid: bool) -> u64 {
        let mut cutting = std::mem::take(&mut self.cutting);
        problem.failures.list_cutting(hops, &mut cutting);
        self.shift(problem, hops, -size, &cutting, is_laid);
        self.cutting = cutting;
        SETTINGS.lookup_ticks * (hops.len() * self.cutting.len()) as u64
    }

    pub(super) fn shift_detour(
        &mut self,
        problem: &Problem,
        hops: &[u32],
        size: f64,
        failure: usize,
        is_laid: bool,
    ) {
        self.shift(problem, hops, size, &[failure], is_laid);
    }

    /// Notes that a transport has a detour for a failure, or no longer has.
    pub(super) fn list(&mut self, failure: usize, transport: usize, is_listed: bool) {
        let detoured = &mut self.detoured[failure];
        if is_listed {
            detoured.push(transport as u32);
        } else if let Some(place) = detoured.iter().rposition(|&other| other as usize == transport) {
            detoured.swap_remove(place);
        }
        if detoured.len() == usize::from(is_listed) {
            self.active.set(failure, is_listed);
            let slot = self.cell(Some(failure), 0);
            self.is_active[slot] = f32::from(is_listed);
        }
    }

    /// Returns the history before and after.
    pub fn raise_history(&mut self, scenario: Scenario, channel: usize, rise: f32) -> [f32; 2] {
        if !self.is_used(channel) {
            return [0.0; 2];
        }
        let column = self.column_of[channel] as usize;
        let cell = self.cell(scenario, column);
        let before = self.histories[cell];
        if before == 0.0 {
            self.congested.push((scenario, column));
        }
        self.histories[cell] += rise;
        [before, before + rise]
    }

    /// Keeps a part of each history.
    pub fn fade_histories(&mut self, kept: f32) {
        let Self { congested, histories, slot_of, is_active, .. } = self;
        congested.retain(|&(scenario, column)| {
            let slot = scenario.map_or(0, |failure| slot_of[failure]);
            let history = &mut histories[column * is_active.len() + slot as usize];
            *history = if *history * kept > LEAST_HISTORY { *history * kept } else { 0.0 };
            *history > 0.0
        });
    }

    /// Lays or lifts a path that changes the load of its channels by `change` in some failures.
    #[inline]
    fn shift(&mut self, problem: &Problem, hops: &[u32], change: f64, failures: &[usize], is_laid: bool) {
        let amount = (change / self.unit) as i64 * if is_laid { 1 } else { -1 };
        for channel in hops.iter().map(|&hop| problem.channel_of(hop)) {
            if self.column_of[channel] == NONE {
                self.column_of[channel] = self.free_columns.pop().unwrap_or_else(|| self.add_column());
            }
            let place = self.column_of[channel] as usize;
            for &failure in failures {
                let cell = self.cell(Some(failure), place);
                let (column, before) = (&mut self.columns[place], self.changes[cell]);
                self.changes[cell] += amount;
                self.rough_changes[cell] = self.changes[cell] as f32 * self.rough_unit;
                let ceiling = column.ceiling.get_mut();
                *column.is_stale.get_mut() |= before == *ceiling && amount < 0;
                *ceiling = self.changes[cell].max(*ceiling);
            }
            let users = &mut self.columns[place].users;
            *users = if is_laid { *users + 1 } else { *users - 1 };
            if *users == 0 {
                self.free_columns.push(std::mem::replace(&mut self.column_of[channel], NONE));
            }
        }
    }

    fn add_column(&mut self) -> u32 {
        self.columns.push(Column::default());
        let cells = self.columns.len() * self.is_active.len();
        self.changes.resize(cells, 0);
        self.rough_changes.resize(cells, 0.0);
        self.histories.resize(cells, 0.0);
        self.columns.len() as u32 - 1
    }

    #[inline]
    fn known_cell(&self, scenario: Scenario, column: u32) -> Option<usize> {
        let slot = scenario.map_or(0, |failure| self.slot_of[failure]);
        (column != NONE && slot != NONE).then(|| column as usize * self.is_active.len() + slot as usize)
    }

    /// Gives the scenario a slot if it has none.
    #[inline]
    fn cell(&mut self, scenario: Scenario, column: usize) -> usize {
        if let Some(failure) = scenario.filter(|&failure| self.slot_of[failure] == NONE) {
            if self.slotted.len() == self.is_active.len() {
                self.lay_out();
            }
            self.slot_of[failure] = self.slotted.len() as u32;
            self.slotted.push(scenario);
        }
        column * self.is_active.len() + scenario.map_or(0, |failure| self.slot_of[failure] as usize)
    }

    /// Drops the slots that hold nothing, and makes room for more.
    #[cold]
    fn lay_out(&mut self) {
        fn moved<T: Copy + Default>(cells: &[T], kept: &[usize], [before, after]: [usize; 2]) -> Vec<T> {
            let cell = |column: &[T], slot: usize| kept.get(slot).map_or_else(T::default, |&old| column[old]);
            cells.chunks(before).flat_map(|column| (0..after).map(move |slot| cell(column, slot))).collect()
        }
        let before = self.is_active.len();
        let holds = |&slot: &usize| {
            let mut cells = (slot..self.changes.len()).step_by(before);
            slot == 0
                || self.is_active[slot] > 0.0
                || cells.any(|cell| self.changes[cell] != 0 || self.histories[cell] > 0.0)
        };
        let kept: Vec<usize> = (0..before).filter(holds).collect();
        let widths = [before, (kept.len() + kept.len() / 16 + 2).next_multiple_of(LANES)];
        self.slotted.iter().flatten().for_each(|&failure| self.slot_of[failure] = NONE);
        self.slotted = kept.iter().map(|&slot| self.slotted[slot]).collect();
        (1..).zip(self.slotted.iter().flatten()).for_each(|(slot, &failure)| self.slot_of[failure] = slot);
        self.changes = moved(&self.changes, &kept, widths);
        self.rough_changes = moved(&self.rough_changes, &kept, widths);
        self.histories = moved(&self.histories, &kept, widths);
        self.is_active = moved(&self.is_active, &kept, widths);
    }
}
