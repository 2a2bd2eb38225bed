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
    Dictionary { texts: Texts, indices: Vec<u16> },
}

impl PackedColumn {
    pub fn new(cells: ColumnData) -> Self {
        let values = match cells.read_as {
            ReadAs::Text => dictionary(&cells.texts).unwrap_or(Values::Texts(cells.texts)),
            ReadAs::Position { .. } => Values::Positions {
                x: PackedNumbers::new(cells.positions.iter().map(|position| position.x)),
                y: PackedNumbers::new(cells.positions.iter().map(|position| position.y)),
            },
            _ => Values::Numbers(PackedNumbers::new(cells.numbers.iter().copied())),
        };
        Self { values, evidence: cells.evidence, miscoded: cells.miscoded, is_plain: cells.is_plain }
    }

    pub fn bytes(&self) -> usize {
        match &self.values {
            Values::Numbers(numbers) => numbers.bytes(),
            Values::Positions { x, y } => x.bytes() + y.bytes(),
            Values::Texts(texts) => texts.bytes(),
            Values::Dictionary { texts, indices } => texts.bytes() + size_of_val(&indices[..]),
        }
    }

    /// Fills an empty column. Text is read as whatever that column is wanted as.
    pub fn unpack(&self, rows: usize, cells: &mut ColumnData) {
        cells.evidence = self.evidence;
        cells.miscoded.clone_from(&self.miscoded);
        match &self.values {
            Values::Numbers(numbers) => {
                cells.numbers.resize(rows, 0.0);
                numbers.unpack(&mut cells.numbers, |cell, number| *cell = number);
            }
            Values::Positions { x, y } => {
                cells.positions.resize(rows, DVec2::ZERO);
                x.unpack(&mut cells.positions, |position, x| position.x = x);
                y.unpack(&mut cells.positions, |position, y| position.y = y);
            }
            Values::Texts(texts) => texts.iter().for_each(|text| cells.push(Cell::Text(text.into()))),
            Values::Dictionary { texts, indices } if cells.read_as.can_repeat() => {
                // The dictionary is in the order of first use.
                for index in indices.iter().map(|index| usize::from(*index)) {
                    match index < cells.texts.entry_count() {
                        true => cells.texts.repeat(index as u32),
                        false => cells.push(Cell::Text(texts.get(index).into())),
                    }
                }
            }
            Values::Dictionary { texts, indices } => {
                indices.iter().for_each(|index| cells.push(Cell::Text(texts.get(usize::from(*index)).into())));
            }
        }
    }
}

fn dictionary(all: &Texts) -> Option<Values> {
    let mut known: FxHashMap<&str, u16> = FxHashMap::default();
    let (mut texts, mut indices) = (Texts::default(), Vec::new());
    for text in all.iter() {
        let next = known.len();
        if next > MAX_DICTIONARY {
            return None;
        }
        indices.push(*known.entry(text).or_insert_with(|| {
            texts.push(text);
            next as u16
        }));
    }
    indices.shrink_to_fit();
    Some(Values::Dictionary { texts, indices })
}
