//! Symbols as Arrow columns, named as in the CSV.

use crate::map::Map;
use arrow_array::{ArrayRef, Float64Array, Int64Array, LargeStringArray, RecordBatch};
use roundel_core::compose::extras;
use roundel_core::symbol::Symbol;
use std::sync::Arc;

pub fn records(map: &Map, symbols: &[Symbol]) -> RecordBatch {
    let numbers =
        |of: fn(&Symbol) -> Option<f64>| Arc::new(Float64Array::from_iter(symbols.iter().map(of))) as ArrayRef;
    let counts = Int64Array::from_iter_values(symbols.iter().map(|symbol| symbol.count.try_into().unwrap_or(i64::MAX)));
    let texts = |of: fn(&Symbol) -> Option<&str>| {
        Arc::new(LargeStringArray::from_iter(symbols.iter().map(|symbol| of(symbol).filter(|text| !text.is_empty()))))
            as ArrayRef
    };
    let (names, layers) = (&map.symbol_columns(), &map.data().plan.layers);
    let has_categories = layers.iter().any(|layer| !layer.is_areas && layer.paint.has_color_categories());
    let mut columns = vec![
        ("px", numbers(|symbol| Some(symbol.px))),
        ("py", numbers(|symbol| Some(symbol.py))),
        ("radius", numbers(|symbol| Some(symbol.radius))),
        ("value", numbers(|symbol| Some(symbol.value))),
        ("count", Arc::new(counts)),
        ("x", if names.has_bands[0] { texts(|it| it.x_category.as_deref()) } else { numbers(|it| Some(it.x)) }),
        ("y", if names.has_bands[1] { texts(|it| it.y_category.as_deref()) } else { numbers(|it| Some(it.y)) }),
    ];
    for (index, (name, _)) in extras(names, &Symbol::default()).enumerate() {
        let text = |symbol: &Symbol| {
            let (_, extra) = extras(names, symbol).nth(index)?;
            extra.as_str().filter(|text| !text.is_empty()).map(str::to_owned)
        };
        let column = match name {
            "per" => numbers(|symbol| symbol.per),
            "color" if !has_categories => numbers(|symbol| symbol.color.as_ref()?.parse().ok()),
            _ => Arc::new(LargeStringArray::from_iter(symbols.iter().map(text))),
        };
        columns.push((name, column));
    }
    let nullable = columns.into_iter().map(|(name, column)| (name, column, true));
    RecordBatch::try_from_iter_with_nullable(nullable).expect("every column has a cell for each symbol")
}
