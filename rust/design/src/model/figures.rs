//! What many numbers have in common.

use super::settings::SETTINGS;
use crate::Network;

/// Floats count exactly below this.
pub(crate) const LARGEST_WHOLE: f64 = (1u64 << 52) as f64;

/// The mean of the values above zero, without those that stand for "never" by being huge.
pub(crate) fn typical(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.filter(|&value| value > 0.0).collect();
    let median = median(&mut values)?;
    values.retain(|&value| value <= SETTINGS.outlier_factor * median);
    Some(values.iter().sum::<f64>() / values.len() as f64)
}

/// The typical one of `first_uses`, which are what each link costs one transport, preferably among the `near` links.
///
/// Where most offers stand for "never", so does their median. The cheapest offer at most nodes is still a real one.
pub(crate) fn typical_cost(network: &Network, first_uses: &[f64], near: &[usize]) -> Option<f64> {
    let mut cheapest = vec![f64::INFINITY; network.node_count];
    for (link, &cost) in network.links.iter().zip(first_uses).filter(|(_, cost)| **cost > 0.0) {
        for end in [link.source as usize, link.target as usize] {
            cheapest[end] = cheapest[end].min(cost);
        }
    }
    cheapest.retain(|cost| cost.is_finite());
    // Real prices may lie far above a node's cheapest, so only an outlier among those is left out.
    let most = SETTINGS.outlier_factor.powi(2) * median(&mut cheapest)?;
    let is_real = |cost: &f64| *cost <= most;
    typical(near.iter().map(|&link| first_uses[link]).filter(is_real))
        .or_else(|| typical(first_uses.iter().copied().filter(is_real)))
}

fn median(values: &mut [f64]) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// The greatest common divisor of whole numbers, or zero if any is not whole.
pub(crate) fn grain(values: impl Iterator<Item = f64>) -> f64 {
    let mut divisor = 0;
    for value in values {
        if value.fract() != 0.0 || value >= LARGEST_WHOLE {
            return 0.0;
        }
        let mut rest = value as u64;
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
    }
    divisor.max(1) as f64
}
