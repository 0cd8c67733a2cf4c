//! The load of each used channel, as usual and in each failure.
//!
//! Loads are whole numbers of a tiny unit, so that no error piles up. A channel has a column only while it is
//! used, and a failure has a *slot* in all columns once it changes a load. Slot 0 is that of no failure.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64};

use linkwright_paths::NONE;

use super::settings::SETTINGS;
use crate::Problem;
use crate::model::index_set::IndexSet;

/// Slots are added up this many at a time.
const LANES: usize = 8;

#[derive(Default)]
struct Column {
    usual: i64,
    /// Routes and detours.
    users: u32,
    /// No change is higher. A search that only reads the loads may still lower it.
    ceiling: AtomicI64,
    /// Whether all changes may be lower.
    is_stale: AtomicBool,
}

pub(super) struct Loads {
    /// The units in a size of 1.
    pub scale: f64,
    /// The number that stands for no failure at all.
    pub no_failure: usize,
    /// For each failure, the transports that have a detour for it.
    pub detoured: Vec<Vec<u32>>,
    /// The failures that have any. In the others, no load rises.
    pub active: IndexSet,
    column_of: Vec<u32>,
    columns: Vec<Column>,
    free: Vec<u32>,
    slot_of: Vec<u32>,
    /// The failure of each slot that is taken.
    slotted: Vec<usize>,
    /// For each slot, 1 if its failure is active.
    is_active: Vec<f32>,
    /// For each column and slot: the change from the usual load, and the same in typical sizes.
    changes: Vec<i64>,
    rough_changes: Vec<f32>,
    per_unit: f32,
    /// How much dearer stalls have made it, in the current move.
    histories: Vec<f32>,
    /// The failures and columns that have a history.
    stalled: Vec<(usize, usize)>,
}

/// A hop's channel in a failure, or in none.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub failure: usize,
    pub hop: u32,
}

impl Loads {
    pub fn new(problem: &Problem) -> Self {
        let failures = problem.failure_count();
        let scale = (58.0 - problem.total_size.max(1e-200).log2().ceil()).exp2();
        Self {
            scale,
            no_failure: failures,
            detoured: vec![Vec::new(); failures],
            active: IndexSet::new(failures),
            column_of: vec![NONE; problem.channel_count()],
            columns: Vec::new(),
            free: Vec::new(),
            slot_of: (0..=failures).map(|failure| if failure == failures { 0 } else { NONE }).collect(),
            slotted: vec![failures],
            is_active: vec![0.0; LANES],
            changes: Vec::new(),
            rough_changes: Vec::new(),
            per_unit: (scale * problem.typical_size).recip() as f32,
            histories: Vec::new(),
            stalled: Vec::new(),
        }
    }

    pub fn is_used(&self, channel: usize) -> bool {
        self.column_of[channel] != NONE
    }

    /// The load in a failure or in none, and its history.
    #[inline]
    pub fn at(&self, failure: usize, channel: usize) -> (i64, f32) {
        let place = self.column_of[channel] as usize;
        let Some(column) = self.columns.get(place) else { return (0, 0.0) };
        let slot = self.slot_of[failure];
        if slot == NONE {
            return (column.usual, 0.0);
        }
        let cell = place * self.is_active.len() + slot as usize;
        (column.usual + self.changes[cell], self.histories[cell])
    }

    /// Replaces `counted` by a 1 for the slot of each active failure but these.
    pub fn count_all_but(&self, failures: &[usize], counted: &mut Vec<f32>) {
        counted.clone_from(&self.is_active);
        let slots = failures.iter().map(|&failure| self.slot_of[failure]).filter(|&slot| slot != NONE);
        slots.for_each(|slot| counted[slot as usize] = 0.0);
    }

    /// Over the `counted` failures: the weighted overload that a size would add to a channel, and its history.
    /// Each overload counts as `base` typical sizes more.
    #[inline]
    pub fn strain(&self, channel: usize, [size, room]: [i64; 2], base: f32, counted: &[f32]) -> (f32, f32) {
        let place = self.column_of[channel] as usize;
        let Some(column) = self.columns.get(place) else { return (0.0, 0.0) };
        // Rounding must not make an exact fit look like an overload.
        let excess = ((column.usual + size).saturating_sub(room) - (room >> 21)) as f32 * self.per_unit;
        let (size, first) = (size as f32 * self.per_unit, place * counted.len());
        let [changes, histories, counted] = [&self.rough_changes[first..], &self.histories[first..], counted]
            .map(|own| own[..counted.len()].as_chunks::<LANES>().0);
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

    /// The highest load in any failure, or any figure from there up to `enough`.
    #[inline]
    pub fn worst(&self, channel: usize, enough: i64) -> i64 {
        let place = self.column_of[channel] as usize;
        let Some(column) = self.columns.get(place) else { return 0 };
        if column.usual + column.ceiling.load(Relaxed) > enough && column.is_stale.load(Relaxed) {
            column.is_stale.store(false, Relaxed);
            let changes = &self.changes[place * self.is_active.len()..][..self.slotted.len()];
            column.ceiling.store(changes.iter().fold(0, |most, &change| most.max(change)), Relaxed);
        }
        column.usual + column.ceiling.load(Relaxed)
    }

    /// Gives a channel one more user, which must come before its load.
    #[inline]
    pub fn enter(&mut self, channel: usize) {
        if self.column_of[channel] == NONE {
            self.column_of[channel] = self.free.pop().unwrap_or_else(|| {
                self.columns.push(Column::default());
                let cells = self.columns.len() * self.is_active.len();
                self.changes.resize(cells, 0);
                self.rough_changes.resize(cells, 0.0);
                self.histories.resize(cells, 0.0);
                self.columns.len() as u32 - 1
            });
        }
        self.columns[self.column_of[channel] as usize].users += 1;
    }

    /// Takes a user away, after its load.
    #[inline]
    pub fn leave(&mut self, channel: usize) {
        let column = &mut self.columns[self.column_of[channel] as usize];
        column.users -= 1;
        if column.users == 0 {
            self.free.push(std::mem::replace(&mut self.column_of[channel], NONE));
        }
    }

    #[inline]
    pub fn shift_usual(&mut self, channel: usize, amount: i64) {
        self.columns[self.column_of[channel] as usize].usual += amount;
    }

    #[inline]
    pub fn shift(&mut self, failure: usize, channel: usize, amount: i64) {
        let place = self.column_of[channel] as usize;
        let cell = self.cell(failure, place);
        self.changes[cell] += amount;
        let change = self.changes[cell];
        self.rough_changes[cell] = change as f32 * self.per_unit;
        let column = &mut self.columns[place];
        let ceiling = column.ceiling.get_mut();
        *column.is_stale.get_mut() |= change - amount == *ceiling && amount < 0;
        *ceiling = change.max(*ceiling);
    }

    /// Notes that a transport has a detour for a failure, or no longer has.
    pub fn list(&mut self, failure: usize, transport: u32, is_listed: bool) {
        let own = &mut self.detoured[failure];
        if is_listed {
            own.push(transport);
        } else if let Some(place) = own.iter().rposition(|&other| other == transport) {
            own.swap_remove(place);
        }
        if own.len() == usize::from(is_listed) {
            self.active.toggle(failure, is_listed);
            let slot = self.cell(failure, 0);
            self.is_active[slot] = f32::from(is_listed);
        }
    }

    /// Makes a spot dearer. Returns its history before and after.
    pub fn stall(&mut self, failure: usize, channel: usize, rise: f32) -> [f32; 2] {
        let place = self.column_of[channel] as usize;
        if !self.is_used(channel) {
            return [0.0; 2];
        }
        let cell = self.cell(failure, place);
        let before = self.histories[cell];
        if before == 0.0 {
            self.stalled.push((failure, place));
        }
        self.histories[cell] += rise;
        [before, before + rise]
    }

    /// Keeps a part of each history.
    pub fn fade_stalls(&mut self, kept: f32) {
        let Self { stalled, histories, slot_of, is_active, .. } = self;
        stalled.retain(|&(failure, place)| {
            let history = &mut histories[place * is_active.len() + slot_of[failure] as usize];
            *history = if *history * kept > SETTINGS.least_history { *history * kept } else { 0.0 };
            *history > 0.0
        });
    }

    #[inline]
    fn cell(&mut self, failure: usize, place: usize) -> usize {
        if self.slot_of[failure] == NONE {
            if self.slotted.len() == self.is_active.len() {
                self.lay_out();
            }
            self.slot_of[failure] = self.slotted.len() as u32;
            self.slotted.push(failure);
        }
        place * self.is_active.len() + self.slot_of[failure] as usize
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
        self.slotted.iter().for_each(|&failure| self.slot_of[failure] = NONE);
        self.slotted = kept.iter().map(|&slot| self.slotted[slot]).collect();
        (0..).zip(&self.slotted).for_each(|(slot, &failure)| self.slot_of[failure] = slot);
        self.changes = moved(&self.changes, &kept, widths);
        self.rough_changes = moved(&self.rough_changes, &kept, widths);
        self.histories = moved(&self.histories, &kept, widths);
        self.is_active = moved(&self.is_active, &kept, widths);
    }
}
