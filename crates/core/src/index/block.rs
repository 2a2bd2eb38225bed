//! Rows in packed blocks, and the way back to them.

use super::packed::{BLOCK_ROWS, PLACES, Packed, Packer, Words};
use crate::rows::Row;

const X: usize = 0;
const Y: usize = 1;
const VALUE: usize = 2;
const ID: usize = 3;

/// The positions, values and ids of up to [`BLOCK_ROWS`] rows.
#[derive(Debug)]
pub struct Block(Packed<4>);

/// A whole number for each of a block's rows: its combination, or its step of time. It stands apart, so that it can be
/// added or replaced.
#[derive(Debug)]
pub struct ColumnBlock(Packed<1>);

impl Block {
    /// Those of all its rows.
    #[inline]
    pub fn places(&self) -> &'static [u8] {
        &PLACES[..self.0.len()]
    }

    #[inline]
    pub fn prefetch_positions_and_values(&self) {
        self.0.prefetch(X..=VALUE);
    }

    #[inline]
    pub fn prefetch_ids(&self) {
        self.0.prefetch(ID..=ID);
    }

    #[inline]
    pub fn read_positions(&self, places: &[u8], rows: &mut [Row]) {
        self.0.read_numbers(X, places, rows, |row, x| row.position.x = x);
        self.0.read_numbers(Y, places, rows, |row, y| row.position.y = y);
    }

    #[inline]
    pub fn read_values(&self, places: &[u8], rows: &mut [Row]) {
        self.0.read_numbers(VALUE, places, rows, |row, value| row.value = value);
    }

    #[inline]
    pub fn read_ids(&self, places: &[u8], rows: &mut [Row]) {
        self.0.read_wholes(ID, places, rows, |row, id| row.id = id);
    }

    /// Those at some places, in the front of `room`.
    #[inline]
    pub fn ids<'a>(&self, places: &[u8], room: &'a mut [u32; BLOCK_ROWS]) -> &'a [u32] {
        let ids = &mut room[..places.len()];
        self.0.read_wholes(ID, places, ids, |id, whole| *id = whole);
        ids
    }
}

impl ColumnBlock {
    /// One for each block, with the number that each id is given.
    pub fn of_ids(blocks: &[Block], number_of: impl Fn(u32) -> u32) -> Vec<Self> {
        let (mut packer, mut columns, mut room) = (Packer::default(), [Words::default()], [0; BLOCK_ROWS]);
        for block in blocks {
            columns[0].set_wholes(block.ids(block.places(), &mut room), |id| number_of(*id));
            packer.push(&columns);
        }
        packer.take().map(Self).collect()
    }

    #[inline]
    pub fn read_combinations(&self, places: &[u8], rows: &mut [Row]) {
        self.0.read_wholes(0, places, rows, |row, combination| row.combination = combination);
    }

    /// Those at some places, in the front of `room`.
    #[inline]
    pub fn numbers<'a>(&self, places: &[u8], room: &'a mut [u32; BLOCK_ROWS]) -> &'a [u32] {
        let numbers = &mut room[..places.len()];
        self.0.read_wholes(0, places, numbers, |number, whole| *number = whole);
        numbers
    }

    /// The least, and a number that none exceeds.
    pub fn span(&self) -> [u64; 2] {
        self.0.span(0)
    }
}

/// Some rows that are not yet sorted. They may be read more than once, from any thread.
pub trait Unsorted: Send + Sync {
    /// It may turn out to have fewer.
    fn len(&self) -> usize;
    /// Adds them to the end of the list.
    fn read(&self, rows: &mut Vec<Row>);
}

impl Unsorted for &[Row] {
    fn len(&self) -> usize {
        <[Row]>::len(self)
    }

    fn read(&self, rows: &mut Vec<Row>) {
        rows.extend_from_slice(self);
    }
}

/// A block with its combinations.
pub struct FullBlock(pub Block, pub ColumnBlock);

/// Makes full blocks.
#[derive(Clone, Default)]
pub struct BlockPacker {
    rows: Packer<4>,
    combinations: Packer<1>,
}

/// Room for one block's columns on their way.
#[derive(Default)]
pub struct Columns([Words; 4], [Words; 1]);

impl BlockPacker {
    pub fn push(&mut self, rows: &[Row], Columns(columns, combinations): &mut Columns) {
        columns[X].set_numbers(rows, |row| row.position.x);
        columns[Y].set_numbers(rows, |row| row.position.y);
        columns[VALUE].set_numbers(rows, |row| row.value);
        columns[ID].set_wholes(rows, |row| row.id);
        combinations[0].set_wholes(rows, |row| row.combination);
        self.rows.push(columns);
        self.combinations.push(combinations);
    }

    /// Empties it for more.
    pub fn take(&mut self) -> impl Iterator<Item = FullBlock> {
        let blocks = self.rows.take().zip(self.combinations.take());
        blocks.map(|(rows, combinations)| FullBlock(Block(rows), ColumnBlock(combinations)))
    }
}

impl Unsorted for FullBlock {
    fn len(&self) -> usize {
        self.0.places().len()
    }

    fn read(&self, rows: &mut Vec<Row>) {
        let (Self(block, combinations), start) = (self, rows.len());
        block.0.prefetch(X..=ID);
        rows.resize(start + self.len(), Row::default());
        let (places, rows) = (block.places(), &mut rows[start..]);
        block.read_positions(places, rows);
        block.read_values(places, rows);
        block.read_ids(places, rows);
        combinations.read_combinations(places, rows);
    }
}
