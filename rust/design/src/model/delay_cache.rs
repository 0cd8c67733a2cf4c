//! Room for least delays and tightened delay limits, filled when they are first needed.

use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;

pub(crate) struct DelayCache {
    /// By node, security class and direction.
    pub trees: Vec<[[OnceLock<Vec<f32>>; 2]; 2]>,
    pub stored: AtomicUsize,
    pub delay_limits: OnceLock<Vec<f64>>,
}

impl DelayCache {
    pub fn new(node_count: usize) -> Self {
        let trees = std::iter::repeat_with(Default::default).take(node_count).collect();
        Self { trees, stored: AtomicUsize::new(0), delay_limits: OnceLock::new() }
    }
}
