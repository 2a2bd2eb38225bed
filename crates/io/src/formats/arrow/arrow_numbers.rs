//! Arrow's numbers as doubles, and its times as counts. Its own `cast` would link in every conversion that it knows.

use crate::source::{damaged, guarded};
use arrow_array::cast::AsArray;
use arrow_array::types::{
    ArrowTimestampType, Decimal32Type, Decimal64Type, Decimal128Type, Decimal256Type, DecimalType, Float16Type,
    Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type, TimestampMicrosecondType,
    TimestampMillisecondType, TimestampNanosecondType, TimestampSecondType, UInt8Type, UInt16Type, UInt32Type,
    UInt64Type,
};
use arrow_array::{Array, Float64Array, Int64Array};
use arrow_cast::single_decimal_to_float_lossy;
use arrow_schema::{DataType, TimeUnit};
use roundel_core::error::Result;

pub fn doubles(array: &dyn Array) -> Result<Float64Array> {
    Ok(match *array.data_type() {
        DataType::Float64 => array.as_primitive::<Float64Type>().clone(),
        DataType::Float32 => array.as_primitive::<Float32Type>().unary(f64::from),
        DataType::Float16 => array.as_primitive::<Float16Type>().unary(f64::from),
        DataType::Int8 => array.as_primitive::<Int8Type>().unary(f64::from),
        DataType::Int16 => array.as_primitive::<Int16Type>().unary(f64::from),
        DataType::Int32 => array.as_primitive::<Int32Type>().unary(f64::from),
        DataType::Int64 => array.as_primitive::<Int64Type>().unary(|whole| whole as f64),
        DataType::UInt8 => array.as_primitive::<UInt8Type>().unary(f64::from),
        DataType::UInt16 => array.as_primitive::<UInt16Type>().unary(f64::from),
        DataType::UInt32 => array.as_primitive::<UInt32Type>().unary(f64::from),
        DataType::UInt64 => array.as_primitive::<UInt64Type>().unary(|whole| whole as f64),
        DataType::Decimal32(_, scale) => decimals::<Decimal32Type>(array, scale, f64::from)?,
        DataType::Decimal64(_, scale) => decimals::<Decimal64Type>(array, scale, |digits| digits as f64)?,
        DataType::Decimal128(_, scale) => decimals::<Decimal128Type>(array, scale, |digits| digits as f64)?,
        // Arrow reads a decimal from its text once its digits are too many for a double.
        DataType::Decimal256(_, scale) => decimals::<Decimal256Type>(array, scale, |digits| {
            digits.to_i128().map_or(f64::INFINITY, |digits| digits as f64)
        })?,
        ref other => return Err(damaged(format!("{other} stands where numbers should"))),
    })
}

fn decimals<T: DecimalType>(array: &dyn Array, scale: i8, unscaled: impl Fn(T::Native) -> f64) -> Result<Float64Array> {
    let double = |digits| single_decimal_to_float_lossy::<T, _>(&unscaled, digits, scale.into());
    guarded(|| Ok::<_, &str>(array.as_primitive::<T>().unary(double)))
}

/// Of timestamps in that unit.
pub fn ticks(array: &dyn Array, unit: TimeUnit) -> Int64Array {
    fn of<T: ArrowTimestampType>(array: &dyn Array) -> Int64Array {
        array.as_primitive::<T>().reinterpret_cast()
    }
    match unit {
        TimeUnit::Second => of::<TimestampSecondType>(array),
        TimeUnit::Millisecond => of::<TimestampMillisecondType>(array),
        TimeUnit::Microsecond => of::<TimestampMicrosecondType>(array),
        TimeUnit::Nanosecond => of::<TimestampNanosecondType>(array),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use arrow_cast::cast;

    #[test]
    fn every_type_of_number_reads_as_arrow_casts_it() {
        use DataType::*;
        let numbers =
            Float64Array::from(vec![Some(9.0), Some(0.0), None, Some(-3.0), Some(100.37), Some(1.1e18), Some(7e45)]);
        let wholes = [Int8, Int16, Int32, Int64, UInt8, UInt16, UInt32, UInt64];
        let decimals = [Decimal32(9, 2), Decimal64(18, 5), Decimal128(38, 15), Decimal128(20, -1), Decimal256(76, 20)];
        for kind in [Float16, Float32, Float64].into_iter().chain(wholes).chain(decimals) {
            let array = cast(&numbers, &kind).unwrap().slice(1, 6);
            assert_eq!(&doubles(&array).unwrap(), cast(&array, &Float64).unwrap().as_primitive(), "{kind}");
        }
    }
}
