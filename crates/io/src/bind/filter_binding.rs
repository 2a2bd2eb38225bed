//! Ties a filter to its column: as what type they are compared.

use super::column_types::ColumnTypes;
use super::filtering::{BoundFilter, Operands};
use crate::parse::kind::{Kind, TYPICAL, is_number_or_bound, is_time, number_in};
use crate::parse::{Filter, MAX_EXACT, Offset, TimeScale, number, time};
use crate::table::{ColumnRequest, ReadAs};
use jiff::tz::TimeZone;
use roundel_core::error::{Error, Result};
use roundel_core::option::DATE_FORMAT;
use roundel_core::text::quoted;
use std::sync::Arc;

/// The filter, and the request that it needs in `slot`.
pub fn bind(filter: &Filter, slot: usize, types: &mut ColumnTypes) -> Result<(BoundFilter, ColumnRequest)> {
    let column = types.files.column(&filter.column, filter.option)?;
    let column_kind = types.kind(column);
    // The first rows may mislead, so a column that seems to be text is still tried as its operand's type.
    let tried: &[Kind] = match column_kind {
        Kind::Number => &[Kind::Number, Kind::Truth, Kind::Time],
        Kind::Truth => &[Kind::Truth],
        Kind::Time => &[Kind::Time],
        Kind::Empty => &[Kind::Number, Kind::Truth, Kind::Time],
        _ if filter.is_ordering() => &[Kind::Number, Kind::Time],
        _ if types.files.mostly(column, 0.5, is_time) => &[Kind::Time],
        _ => &[],
    };
    let is_typed = matches!(column_kind, Kind::Number | Kind::Truth | Kind::Time)
        || types.files.mostly(column, TYPICAL, is_number_or_bound);
    let mut binder = Binder { filter, column, types };
    let mut found = None;
    for kind in tried.iter().copied() {
        if binder.types.findings.disproved.contains(&(column, kind)) {
            continue;
        }
        found = match kind {
            Kind::Number => binder.numbers(),
            Kind::Truth => binder.truths(),
            _ => binder.times()?,
        }
        .map(|(read_as, operands)| (read_as, operands, (!is_typed).then_some(kind)));
        if found.is_some() {
            break;
        }
    }
    let (read_as, operands, guessed_kind) = match found {
        Some(found) => found,
        None => (binder.text(column_kind)?, Operands::Texts, None),
    };
    let bound = BoundFilter { slot, column, filter: filter.clone(), operands, guessed_kind };
    Ok((bound, ColumnRequest { column, read_as }))
}

struct Binder<'a, 'b> {
    filter: &'a Filter,
    column: usize,
    types: &'a mut ColumnTypes<'b>,
}

impl Binder<'_, '_> {
    fn misuse(&self, why: &str) -> Error {
        Error::usage(format!("{} {}: {why}", self.filter.option, quoted(&self.filter.expression)))
    }

    /// Each operand as `read` takes it. `=` and `!=` also take a missing one.
    fn operands<T: Clone>(&self, missing: T, read: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
        let takes_missing = !self.filter.is_ordering() && self.types.kind(self.column) != Kind::Empty;
        let one =
            |text: &String| if takes_missing && number::is_missing(text) { Some(missing.clone()) } else { read(text) };
        self.filter.operands.iter().map(one).collect()
    }

    fn numbers(&mut self) -> Option<(ReadAs, Operands)> {
        let is_long = |text: &String| text.len() > 15 && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
        let integers: Option<Vec<i128>> = self.filter.operands.iter().map(|text| number::integer(text)).collect();
        match integers {
            Some(all) if all.iter().any(|whole| whole.unsigned_abs() >= MAX_EXACT) => {
                return Some((ReadAs::Text, Operands::Integers(all)));
            }
            // An identifier too long even for those.
            None if !self.filter.is_ordering() && self.filter.operands.iter().any(is_long) => return None,
            _ => {}
        }
        let plain = |text: &str| number::plain_forms(text).parse().ok().filter(|number: &f64| number.is_finite());
        let numbers = self.operands(f64::NAN, plain)?;
        Some((self.types.number(self.column), Operands::Numbers(numbers)))
    }

    fn truths(&mut self) -> Option<(ReadAs, Operands)> {
        let truths = match self.types.kind(self.column) {
            Kind::Truth => self.operands(f64::NAN, |text| number::loose_truth(text).map(f64::from)),
            // Some formats store truths as ones and zeros.
            Kind::Number
                if !self.types.files.mostly(self.column, 1.0, |cell| matches!(number_in(cell), Some(0.0 | 1.0))) =>
            {
                None
            }
            _ => self.operands(f64::NAN, |text| number::truth(text).map(f64::from)),
        };
        Some((ReadAs::Truth, Operands::Numbers(truths?)))
    }

    fn times(&mut self) -> Result<Option<(ReadAs, Operands)>> {
        let (column, mut reading) = (self.column, self.types.time(self.column, TimeScale::Clock));
        let moments = self.operands(None, |text| reading.operand(text).map(Some));
        let (Some(moments), Some(numbering)) = (moments, reading.numbering) else { return Ok(None) };
        let is_open = |text: &String| time::parse(text).is_some_and(|written| written.is_ambiguous());
        let open_operands = self.filter.operands.iter().filter(|text| is_open(text)).count();
        let has_open_cells = self.types.files.sample[column].iter().any(|cell| is_open(&cell.text().into_owned()));
        // The same spelling is the same day, whichever that is.
        if self.filter.is_ordering() || open_operands < moments.len() || !has_open_cells {
            self.types.require_one_reading(column)?;
            if open_operands > 0 && self.types.shows_no_order(column) {
                return Err(self.misuse("the day could be first or second; write the date as 2026-12-21"));
            }
        }
        if self.types.kind(column) == Kind::Number {
            let name = quoted(&self.types.files.columns[column]);
            self.types.note(format!("the numbers in {name} are read as {}", numbering.name()));
        }
        let stated = moments.iter().flatten().find_map(|moment| match moment.offset {
            Offset::Seconds(seconds) => jiff::tz::Offset::from_seconds(seconds).ok(),
            _ => None,
        });
        if let Some(offset) = stated {
            reading.scale = TimeScale::Utc;
            reading.zone.get_or_insert(TimeZone::fixed(offset));
        }
        let span = |moment: &Option<_>| moment.map_or(Some(f64::NAN..f64::NAN), |moment| reading.span(moment));
        let spans: Option<Vec<_>> = moments.iter().map(span).collect();
        Ok(spans.map(|spans| (ReadAs::Time(Arc::new(reading)), Operands::Times(spans))))
    }

    /// The last resort, which `<` and `>` have only in a column of text.
    fn text(&mut self, column_kind: Kind) -> Result<ReadAs> {
        if !self.filter.is_ordering() {
            return Ok(ReadAs::Text);
        }
        let (files, column) = (self.types.files, self.column);
        let example = files.sample[column].first().map(|cell| quoted(&cell.text())).unwrap_or_default();
        if column_kind == Kind::Time || files.mostly(column, 0.51, is_time) {
            return Err(self.misuse(&format!(
                "the column holds times, such as {example}; compare it with one spelled alike, or as 2026-12-21 15:30"
            )));
        } else if column_kind == Kind::Number || files.mostly(column, 0.51, |cell| number_in(cell).is_some()) {
            return Err(self.misuse("the column holds numbers; compare it with a plain number such as 1500.5"));
        } else if column_kind == Kind::Truth {
            return Err(self.misuse("the column holds true and false; use = or !="));
        }
        if self.types.findings.disproved.iter().any(|(disproved, _)| *disproved == column) {
            let option = self.filter.option;
            let (expression, name) = (quoted(&self.filter.expression), quoted(&files.columns[column]));
            self.types.note(format!(
                "{option} {expression} compares text, letter by letter, since most of {name} is not numbers or times; \
                 {DATE_FORMAT} can name a spelling of times"
            ));
        }
        Ok(ReadAs::Text)
    }
}
