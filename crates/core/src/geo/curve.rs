//! Smooth functions of latitude, read from a table of short polynomials.
//!
//! That is several times quicker than a sine and a logarithm for each row, and true to a micrometre on the ground.

use crate::rounding::ROUNDER;
use wide::f64x2;

const PIECES_PER_DEGREE: f64 = 16.0;
/// A piece's ends, quarters and middle.
pub const NODES: [f64; 5] = [-0.5, -0.25, 0.0, 0.25, 0.5];

/// The coefficients, from the constant up, of the polynomial that has these values at the nodes.
pub fn quartic(values: [f64; 5]) -> [f64; 5] {
    let middle = values[2];
    let [[odd, even], [far_odd, far_even]] = [1, 2].map(|steps| {
        let (after, before) = (values[2 + steps] - middle, values[2 - steps] - middle);
        [after - before, after + before]
    });
    [
        middle,
        (8.0 * odd - far_odd) / 3.0,
        (16.0 * even - far_even) * 2.0 / 3.0,
        (far_odd - 2.0 * odd) * 16.0 / 3.0,
        (far_even - 4.0 * even) * 32.0 / 3.0,
    ]
}

/// Two functions, which are worked out side by side.
pub struct Curve {
    exact: fn(f64) -> [f64; 2],
    /// Quartics in an offset from -½ to ½.
    pieces: Vec<[f64x2; 5]>,
}

impl Curve {
    /// Tabulates from the equator to `last_deg`.
    pub fn new(exact: fn(f64) -> [f64; 2], last_deg: f64) -> Self {
        let piece = |index: u32| {
            let values = NODES.map(|offset| exact((f64::from(index) + offset) / PIECES_PER_DEGREE));
            let [first, second] = [0, 1].map(|which| quartic(values.map(|value| value[which])));
            std::array::from_fn(|power| f64x2::from([first[power], second[power]]))
        };
        Self { exact, pieces: (0..=(last_deg * PIECES_PER_DEGREE) as u32).map(piece).collect() }
    }

    /// The values that far from the equator, on either side.
    #[inline(always)]
    pub fn at(&self, latitude: f64) -> [f64; 2] {
        let place = latitude.abs() * PIECES_PER_DEGREE;
        let (index, t) = ((place + ROUNDER).to_bits() - ROUNDER.to_bits(), place - (place + ROUNDER - ROUNDER));
        match usize::try_from(index).ok().and_then(|index| self.pieces.get(index)) {
            Some(coefficients) => evaluated(coefficients, t).to_array(),
            None => self.beyond_table(latitude).into(),
        }
    }

    /// Apart, and a pair, so that the usual way keeps its numbers in registers.
    #[cold]
    #[inline(never)]
    fn beyond_table(&self, latitude: f64) -> (f64, f64) {
        (self.exact)(latitude.abs()).into()
    }
}

#[inline(always)]
pub fn evaluated(&[a, b, c, d, e]: &[f64x2; 5], t: f64) -> f64x2 {
    let (t, squared) = (f64x2::splat(t), f64x2::splat(t * t));
    a + (b * t + squared * (c + d * t + e * squared))
}
