//! What many numbers have in common.

use super::settings::SETTINGS;

/// Floats count exactly below this.
pub(crate) const LARGEST_WHOLE: f64 = (1u64 << 52) as f64;

/// The mean of the values above zero, without those that stand for "never" by being huge.
pub(crate) fn typical(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.filter(|&value| value > 0.0).collect();
    let middle = values.len().checked_sub(1)? / 2;
    let median = *values.select_nth_unstable_by(middle, f64::total_cmp).1;
    values.retain(|&value| value <= SETTINGS.outlier_factor * median);
    Some(values.iter().sum::<f64>() / values.len() as f64)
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
