//! The deadline and the stop flag that every long loop polls.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The default never stops by itself.
#[derive(Debug, Default)]
pub struct Stop {
    requested: AtomicBool,
    deadline: Option<Instant>,
}

impl Stop {
    /// A span too long for the clock, infinity included, means no deadline.
    pub fn after(seconds: f64) -> Self {
        let span = Duration::try_from_secs_f64(seconds.max(0.0)).ok();
        Self {
            requested: AtomicBool::new(false),
            deadline: span.and_then(|span| Instant::now().checked_add(span)),
        }
    }

    pub fn request(&self) {
        self.requested.store(true, Ordering::Relaxed);
    }

    pub fn is_due(&self) -> bool {
        self.requested.load(Ordering::Relaxed) || self.deadline.is_some_and(|end| Instant::now() >= end)
    }
}
