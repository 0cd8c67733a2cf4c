//! A number for each transport of a block. The loops here compile to vector instructions.

use std::ops::{Add, Mul, Sub};

pub(crate) const WIDTH: usize = 16;

/// The most that a result in single precision is off after so many roundings, relative to its terms.
pub(crate) fn rounding_error(roundings: usize) -> f64 {
    let first_order = roundings as f64 * f64::from(f32::EPSILON) / 2.0;
    first_order / (1.0 - first_order)
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [f32; WIDTH]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; WIDTH]);

    /// The number of each lane.
    pub const PLACES: Self = Self([0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.]);

    #[inline(always)]
    pub fn load(values: &[f32]) -> Self {
        Self(*values.first_chunk().expect("there is a value for each lane"))
    }

    #[inline(always)]
    pub fn splat(value: f32) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> f32) -> Self {
        let mut lanes = Self::ZERO;
        for lane in 0..WIDTH {
            lanes.0[lane] = value(lane);
        }
        lanes
    }

    /// One in the lanes whose bit is set, and zero in the others.
    #[inline(always)]
    pub fn from_bits(bits: u16) -> Self {
        Self::from_fn(|lane| if u32::from(bits) & (1 << lane) != 0 { 1.0 } else { 0.0 })
    }

    /// `yes` in the lanes where this is below `other`, and `no` in the rest.
    #[inline(always)]
    pub fn if_below(self, other: Self, yes: Self, no: Self) -> Self {
        Self::from_fn(|lane| {
            let (yes, no) = (yes.0[lane], no.0[lane]);
            if self.0[lane] < other.0[lane] { yes } else { no }
        })
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.if_below(other, self, other)
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        other.if_below(self, self, other)
    }

    #[inline(always)]
    pub fn positive(self) -> Self {
        self.max(Self::ZERO)
    }

    #[inline(always)]
    pub fn any_below(self, other: Self) -> bool {
        let mut any = 0;
        for lane in 0..WIDTH {
            any |= u32::from(self.0[lane] < other.0[lane]);
        }
        any != 0
    }

    /// A bit for each lane where this is below `other`.
    #[inline(always)]
    pub fn bits_below(self, other: Self) -> u32 {
        let mut bits = 0;
        for lane in 0..WIDTH {
            bits |= if self.0[lane] < other.0[lane] { 1 << lane } else { 0 };
        }
        bits
    }

    #[inline(always)]
    pub fn sum(self) -> f32 {
        // Seeing through to the halves, the compiler would split every loop that leads here into pairs of lanes.
        let lanes = std::hint::black_box(self).0;
        let half: [f32; 8] = std::array::from_fn(|lane| lanes[lane] + lanes[lane + 8]);
        let quad: [f32; 4] = std::array::from_fn(|lane| half[lane] + half[lane + 4]);
        (quad[0] + quad[2]) + (quad[1] + quad[3])
    }
}

macro_rules! lane_by_lane {
    ($name:ident, $method:ident) => {
        impl $name for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_fn(|lane| self.0[lane].$method(other.0[lane]))
            }
        }

        impl $name<f32> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                self.$method(Self::splat(other))
            }
        }
    };
}

lane_by_lane!(Add, add);
lane_by_lane!(Sub, sub);
lane_by_lane!(Mul, mul);
