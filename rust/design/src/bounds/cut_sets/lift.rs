//! Mixed-integer rounding of the row "these capacities add up to a need".
//!
//! The rounding is subadditive and never falls, so the row stays valid for any number of each capacity.

#[derive(Clone, Copy)]
struct Rounding {
    divisor: f64,
    remainder: f64,
    need: f64,
}

impl Rounding {
    fn new(need: f64, divisor: f64) -> Self {
        let remainder = need - ((need / divisor).ceil() - 1.0) * divisor;
        // A need that is a hair above a multiple may be that multiple, with a rounding error.
        Self {
            divisor,
            remainder: if remainder > 1e-6 * need { remainder.min(divisor) } else { divisor },
            need,
        }
    }

    #[inline]
    fn of(&self, capacity: f64) -> f64 {
        let capacity = capacity.min(self.need);
        let whole = (capacity / self.divisor) as i64 as f64;
        whole * self.remainder + (capacity - whole * self.divisor).clamp(0.0, self.remainder)
    }
}

/// Two roundings in a row, scaled to a need of 1.
#[derive(Clone, Copy)]
pub(super) struct Lift {
    first: Rounding,
    second: Rounding,
    scale: f64,
}

impl Lift {
    /// All three figures are above zero.
    pub fn new(need: f64, divisors: [f64; 2]) -> Self {
        let first = Rounding::new(need, divisors[0].min(need));
        let second = Rounding::new(first.of(need), first.of(divisors[1]));
        // The margin keeps the coefficients of a solution that just meets the need from adding up to less than 1.
        Self { first, second, scale: (1.0 + 1e-9) / second.of(second.need) }
    }

    #[inline]
    pub fn of(&self, capacity: f64) -> f64 {
        self.second.of(self.first.of(capacity)) * self.scale
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_solution_that_meets_the_need_fills_the_row() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let unit = [1.0, 0.1, 1e-7, 3e8][rng.usize(..4)];
            let kinds = [(); 3].map(|_| f64::from(rng.u16(1..700)) * unit);
            let bought: Vec<f64> = (0..rng.usize(1..9)).map(|_| kinds[rng.usize(..3)]).collect();
            let need = bought.iter().sum::<f64>() * if rng.bool() { 1.0 } else { 0.5 + 0.5 * rng.f64() };
            let lift = Lift::new(need, [kinds[0], kinds[1]]);
            assert!(
                bought.iter().map(|&capacity| lift.of(capacity)).sum::<f64>() >= 1.0,
                "{bought:?} {need}"
            );
        }
    }

    #[test]
    fn a_need_of_two_and_a_bit_takes_three() {
        assert!((Lift::new(2100.0, [1000.0, 1000.0]).of(1000.0) - 1.0 / 3.0).abs() < 1e-8);
    }
}
