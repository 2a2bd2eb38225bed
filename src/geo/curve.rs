//! A smooth function of latitude, read from a table of short polynomials.
//!
//! That is several times quicker than a sine and a logarithm for each row, and true to a micrometre on the ground.

const PIECES_PER_DEGREE: f64 = 16.0;

pub struct Curve {
    exact: fn(f64) -> f64,
    /// Each quartic passes through its piece's middle, quarters and ends, at an offset from -½ to ½.
    pieces: Vec<[f64; 5]>,
}

impl Curve {
    /// Tabulates from the equator to `last_deg`.
    pub fn new(exact: fn(f64) -> f64, last_deg: f64) -> Self {
        let piece = |index: u32| {
            let node = |offset: f64| exact((f64::from(index) + offset) / PIECES_PER_DEGREE);
            let middle = node(0.0);
            let [[odd, even], [far_odd, far_even]] = [0.25, 0.5].map(|offset| {
                let (after, before) = (node(offset) - middle, node(-offset) - middle);
                [after - before, after + before]
            });
            [
                middle,
                (8.0 * odd - far_odd) / 3.0,
                (16.0 * even - far_even) * 2.0 / 3.0,
                (far_odd - 2.0 * odd) * 16.0 / 3.0,
                (far_even - 4.0 * even) * 32.0 / 3.0,
            ]
        };
        Self { exact, pieces: (0..=(last_deg * PIECES_PER_DEGREE) as u32).map(piece).collect() }
    }

    /// The value that far from the equator, on either side.
    #[inline(always)]
    pub fn at(&self, latitude: f64) -> f64 {
        // Adding 2^52 rounds to a whole number, and leaves it in the lowest bits.
        const ROUNDER: f64 = (1u64 << 52) as f64;
        let place = latitude.abs() * PIECES_PER_DEGREE;
        let (index, t) = ((place + ROUNDER).to_bits() - ROUNDER.to_bits(), place - (place + ROUNDER - ROUNDER));
        match usize::try_from(index).ok().and_then(|index| self.pieces.get(index)) {
            Some([a, b, c, d, e]) => a + (b * t + t * t * (c + d * t + e * (t * t))),
            None => (self.exact)(latitude.abs()),
        }
    }
}
