//! Rounding that runs in vectors. `f64::round` is a library call on baseline x86-64.

/// Adding it to a number within ±2^51 rounds that to the nearest whole one, which is left in the sum's lowest bits.
pub const ROUNDER: f64 = (3u64 << 51) as f64;
