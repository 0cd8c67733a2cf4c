//! A priority queue for keys that are not negative.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// Floats that are not negative sort like their bits, and integers compare faster.
struct Entry {
    bits: u64,
    item: u32,
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.bits == other.bits
    }
}

impl Eq for Entry {}

impl PartialOrd for Entry {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Entry {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.bits.cmp(&self.bits)
    }
}

#[derive(Default)]
pub(crate) struct Heap(BinaryHeap<Entry>);

impl Heap {
    pub fn restart(&mut self, key: f64, item: u32) {
        self.0.clear();
        self.push(key, item);
    }

    #[inline]
    pub fn push(&mut self, key: f64, item: u32) {
        self.0.push(Entry { bits: key.to_bits(), item });
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(f64, u32)> {
        self.0.pop().map(|entry| (f64::from_bits(entry.bits), entry.item))
    }
}
