//! All transports at once: parallel pricing, the Lagrangean bound, local search and branching.

macro_rules! knob {
    ($name:literal, $default:expr) => {{
        use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
        static VALUE: AtomicU64 = AtomicU64::new(0);
        static SEEN: AtomicU64 = AtomicU64::new(0);
        if SEEN.load(Relaxed) != crate::GENERATION.load(Relaxed) {
            crate::load_knob($name, $default as f64, &VALUE, &SEEN);
        }
        f64::from_bits(VALUE.load(Relaxed))
    }};
}

mod bound;
mod connectivity;
mod exact;
mod fastest;
mod limit_prices;
mod network;
mod pricer;
mod problem;
mod routing;
mod search;
mod workspace;

pub use bound::Ascent;
pub use exact::Prover;
pub use linkwright_paths::Protection;
pub use network::{Link, Network, Step, Transport};
pub use pricer::{Priced, Pricer};
pub use problem::Problem;
pub use routing::Routing;
pub use search::{Annealer, Guide};

/// `Arc` is taken by the graph.
pub type Shared<T> = std::sync::Arc<T>;

pub static GENERATION: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(1);
#[cold]
#[inline(never)]
fn load_knob(name: &str, default: f64, value: &std::sync::atomic::AtomicU64, seen: &std::sync::atomic::AtomicU64) {
    use std::sync::atomic::Ordering::SeqCst;
    value.store(std::env::var(name).map_or(default, |text| text.parse().unwrap()).to_bits(), SeqCst);
    seen.store(GENERATION.load(SeqCst), SeqCst);
}
