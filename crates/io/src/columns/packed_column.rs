//! One batch of one column, as it is kept in memory.

use super::packed_numbers::PackedNumbers;
use crate::parse::{Cell, Evidence};
use crate::table::{ColumnData, ReadAs};
use glam::DVec2;
use roundel_core::rows::Texts;
use rustc_hash::FxHashMap;

/// Text with more different values than this is kept as it is.
const MAX_DICTIONARY: usize = 4096;

pub struct PackedColumn {
    values: Values,
    evidence: Evidence,
    miscoded: Vec<u64>,
    pub is_plain: bool,
}

enum Values {
    Numbers(PackedNumbers),
    Positions { x: PackedNumbers, y: PackedNumbers },
    Texts(Texts),
    Dictionary { texts: Texts, indices: Indices },
}

/// The entry of each row.
enum Indices {
    Narrow(Vec<u8>),
    Wide(Vec<u16>),
}

impl Indices {
    fn bytes(&self) -> usize {
        match self {
            Self::Narrow(indices) => indices.len(),
            Self::Wide(indices) => size_of_val(&indices[..]),
        }
    }

    fn widened(&self) -> Vec<u32> {
        match self {
            Self::Narrow(indices) => indices.iter().map(|index| u32::from(*index)).collect(),
            Self::Wide(indices) => indices.iter().map(|index| u32::from(*index)).collect(),
        }
    }
}

impl PackedColumn {
    pub fn new(cells: ColumnData) -> Self {
        let values = match cells.read_as {
            ReadAs::Text => dictionary(&cells.texts).unwrap_or(Values::Texts(cells.texts)),
            ReadAs::Position { .. } => Values::Positions {
                x: PackedNumbers::new(cells.positions.iter().map(|position| position.x).collect()),
                y: PackedNumbers::new(cells.positions.iter().map(|position| position.y).collect()),
            },
            _ => Values::Numbers(PackedNumbers::new(cells.numbers)),
        };
        Self { values, evidence: cells.evidence, miscoded: cells.miscoded, is_plain: cells.is_plain }
    }

    pub fn bytes(&self) -> usize {
        match &self.values {
            Values::Numbers(numbers) => numbers.bytes(),
            Values::Positions { x, y } => x.bytes() + y.bytes(),
            Values::Texts(texts) => texts.bytes(),
            Values::Dictionary { texts, indices } => texts.bytes() + indices.bytes(),
        }
    }

    /// Fills an empty column. Text is read as whatever that column is wanted as.
    pub fn unpack(&self, rows: usize, cells: &mut ColumnData) {
        cells.evidence = self.evidence;
        cells.miscoded.clone_from(&self.miscoded);
        match &self.values {
            Values::Numbers(numbers) => cells.numbers = numbers.unpacked(rows),
            Values::Positions { x, y } => {
                cells.positions.resize(rows, DVec2::ZERO);
                x.unpack(0, &mut cells.positions, |position, x| position.x = x);
                y.unpack(0, &mut cells.positions, |position, y| position.y = y);
            }
            Values::Texts(texts) => texts.iter().for_each(|text| cells.push(Cell::Text(text.into()))),
            Values::Dictionary { texts, indices } if cells.read_as.can_repeat() => {
                texts.iter().for_each(|text| cells.push(Cell::Text(text.into())));
                cells.texts.set_entries(indices.widened());
            }
            Values::Dictionary { texts, indices } => {
                indices
                    .widened()
                    .into_iter()
                    .for_each(|index| cells.push(Cell::Text(texts.get(index as usize).into())));
            }
        }
    }
}

fn dictionary(all: &Texts) -> Option<Values> {
    let mut known: FxHashMap<&str, u16> = FxHashMap::default();
    let (mut texts, mut of_entry) = (Texts::default(), Vec::new());
    for text in (0..all.entry_count()).map(|entry| all.entry_text(entry)) {
        let next = known.len();
        if next > MAX_DICTIONARY {
            return None;
        }
        of_entry.push(*known.entry(text).or_insert_with(|| {
            texts.push(text);
            next as u16
        }));
    }
    let of_rows = (0..all.len()).map(|row| of_entry[all.entry(row)]);
    let indices = match known.len() <= 256 {
        true => Indices::Narrow(of_rows.map(|index| index as u8).collect()),
        false => Indices::Wide(of_rows.collect()),
    };
    Some(Values::Dictionary { texts, indices })
}
