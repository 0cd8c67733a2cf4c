//! The load of each used channel, as usual and in each failure.
//!
//! Loads are whole numbers of a tiny unit, so that no error piles up. A channel has a column only while it is used.

use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;

use linkwright_paths::NONE;

use crate::Problem;
use crate::model::index_set::IndexSet;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// From the usual load.
    change: i64,
    /// How often its overload could not be moved, in the current move, and how much dearer that has made it.
    stalls: u32,
    history: f32,
}

#[derive(Default)]
struct Column {
    usual: i64,
    /// Routes and detours.
    users: u32,
    /// No change is higher. A search that only reads the loads may still lower it.
    ceiling: AtomicI64,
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
    /// For each failure and then for none, by column.
    rows: Vec<Vec<Entry>>,
    stalled: Vec<(usize, usize)>,
}

impl Loads {
    pub fn new(problem: &Problem) -> Self {
        let total: f64 = problem.network.transports.iter().map(|transport| transport.size).sum();
        let failures = problem.failure_count();
        Self {
            scale: (58.0 - total.max(1e-200).log2().ceil()).exp2(),
            no_failure: failures,
            detoured: vec![Vec::new(); failures],
            active: IndexSet::new(failures),
            column_of: vec![NONE; problem.channel_count()],
            columns: Vec::new(),
            free: Vec::new(),
            rows: vec![Vec::new(); failures + 1],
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
        let entry = self.rows[failure].get(place).copied().unwrap_or_default();
        (self.columns.get(place).map_or(0, |column| column.usual) + entry.change, entry.history)
    }

    /// The highest load in any failure, or any figure from there up to `enough`.
    #[inline]
    pub fn worst(&self, channel: usize, enough: i64) -> i64 {
        let place = self.column_of[channel] as usize;
        let Some(column) = self.columns.get(place) else { return 0 };
        if column.usual + column.ceiling.load(Relaxed) > enough {
            let changes = self.active.members.iter().filter_map(|&failure| self.rows[failure].get(place));
            column.ceiling.store(changes.fold(0, |most, entry| most.max(entry.change)), Relaxed);
        }
        column.usual + column.ceiling.load(Relaxed)
    }

    /// Gives a channel one more user, which must come before its load.
    #[inline]
    pub fn enter(&mut self, channel: usize) {
        if self.column_of[channel] == NONE {
            self.column_of[channel] = self.free.pop().unwrap_or_else(|| {
                self.columns.push(Column::default());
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
        let entry = self.entry(failure, place);
        entry.change += amount;
        let change = entry.change;
        let ceiling = self.columns[place].ceiling.get_mut();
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
        }
    }

    /// Counts a stall, and returns how many there have been.
    pub fn stall(&mut self, failure: usize, channel: usize, rise: f32) -> u32 {
        let place = self.column_of[channel] as usize;
        if !self.is_used(channel) {
            return 0;
        }
        self.stalled.push((failure, place));
        let entry = self.entry(failure, place);
        entry.stalls += 1;
        entry.history += rise;
        entry.stalls
    }

    pub fn forget_stalls(&mut self) {
        for (failure, place) in self.stalled.drain(..) {
            let entry = &mut self.rows[failure][place];
            (entry.stalls, entry.history) = (0, 0.0);
        }
    }

    #[inline]
    fn entry(&mut self, failure: usize, place: usize) -> &mut Entry {
        let row = &mut self.rows[failure];
        if row.len() <= place {
            row.resize(self.columns.len(), Entry::default());
        }
        &mut row[place]
    }
}
