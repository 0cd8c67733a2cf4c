//! A number for each transport of a block, in memory and in vector registers.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};

pub(crate) const WIDTH: usize = 16;

/// The most that a result in single precision is off after so many roundings, relative to its terms.
pub(crate) fn rounding_error(roundings: usize) -> f64 {
    let first_order = roundings as f64 * f64::from(f32::EPSILON) / 2.0;
    first_order / (1.0 - first_order)
}

pub(crate) type Vector<S> = f32x16<S>;

/// `yes` in the lanes whose bit is set, and `no` in the others.
#[inline(always)]
pub(crate) fn by_bits<S: Simd>(simd: S, bits: u16, yes: Vector<S>, no: Vector<S>) -> Vector<S> {
    mask32x16::from_bitmask(simd, bits.into()).select(yes, no)
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [f32; WIDTH]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; WIDTH]);

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Vector<S> {
        Vector::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn of<S: Simd>(vector: Vector<S>) -> Self {
        Self(vector.to_array())
    }
}
