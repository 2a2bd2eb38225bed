//! Which numbers a row may have.

use super::report::Cause;
use glam::{DVec2, dvec2};
use roundel_core::rows::{Extras, Row};

/// Magnitudes within these limits can be multiplied and summed without overflow.
pub const USABLE: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

const MAX_LON: f64 = 360.0;

const MAX_LAT: f64 = 90.0;

/// Adds the leading rows that call for no remark, which are usually all, in loops with little to decide.
pub fn add_ordinary(rows: &mut Vec<Row>, xs: &[f64], ys: &[f64], values: &[f64]) {
    const GROUP: usize = 64;
    // Without a branch, so that the tests run in vectors.
    let all_within = |numbers: &[f64], least: f64, greatest: f64| {
        numbers.iter().fold(true, |all, number| all & (number.abs() >= least) & (number.abs() <= greatest))
    };
    let is_ordinary = |start: &usize| {
        let group = *start..xs.len().min(start + GROUP);
        let is_off_origin = |(x, y): (&f64, &f64)| *x != 0.0 || *y != 0.0;
        let (xs, ys) = (&xs[group.clone()], &ys[group.clone()]);
        (all_within(xs, f64::MIN_POSITIVE, MAX_LON)
            || all_within(xs, 0.0, MAX_LON) && xs.iter().zip(ys).all(is_off_origin))
            && all_within(ys, 0.0, MAX_LAT)
            && values.get(group).is_none_or(|values| all_within(values, *USABLE.start(), *USABLE.end()))
    };
    let count = (0..xs.len()).step_by(GROUP).find(|start| !is_ordinary(start)).unwrap_or(xs.len());
    let row = |id: u32, x: f64, y: f64, value: f64| Row { position: dvec2(x, y), value, id, combination: 0 };
    let positions = (0..count as u32).zip(xs).zip(ys);
    match values.is_empty() {
        true => rows.extend(positions.map(|((id, x), y)| row(id, *x, *y, 1.0))),
        false => rows.extend(positions.zip(values).map(|(((id, x), y), value)| row(id, *x, *y, *value))),
    }
}

#[inline]
pub fn is_on_globe(DVec2 { x: lon, y: lat }: DVec2) -> bool {
    lon.abs() <= MAX_LON && lat.abs() <= MAX_LAT
}

#[inline]
pub fn check_numbers(value: f64, extras: &Extras, index: usize) -> Result<(), Cause> {
    if extras.count.get(index).is_some_and(|count| !((1.0..1e15).contains(count) && count.fract() == 0.0)) {
        Err(Cause::BadCount)
    } else if value != 0.0 && !USABLE.contains(&value.abs()) {
        Err(if value.is_nan() { Cause::NoValue } else { Cause::BadValue })
    } else if extras.per.get(index).is_some_and(|per| !USABLE.contains(per)) {
        Err(Cause::BadPer)
    } else {
        Ok(())
    }
}
