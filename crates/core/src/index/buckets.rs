//! Deals rows into packed buckets, on every core. Each bucket keeps the rows' order.

use super::block::{BlockPacker, Columns, FullBlock, Unsorted};
use super::packed::BLOCK_ROWS;
use crate::rows::Row;
use prefetch_index::prefetch_index;
use rayon::prelude::*;
use std::sync::Mutex;

/// A task leaves a block of every bucket part-filled, so tasks are few. Their number does not follow the cores, so
/// that every machine sorts alike.
const MAX_TASKS: usize = 64;
const LEAST_TASK_ROWS: usize = 1 << 17;
/// A row's place in its tray is asked of the memory this many rows before it is written, and the tray twice as many.
const ROWS_AHEAD: usize = 16;

/// The rows that one task has dealt to one bucket.
#[derive(Clone, Default)]
#[repr(C, align(64))]
struct Tray {
    /// Those that do not yet fill a block.
    rows: Vec<Row>,
    packer: BlockPacker,
}

/// `number` gives the bucket of each of some rows, in a list that it finds empty.
pub fn dealt<U: Unsorted>(
    mut pieces: Vec<U>,
    count: usize,
    number: impl Fn(&[Row], &mut Vec<u32>) + Sync,
) -> Vec<Vec<FullBlock>> {
    let rows: usize = pieces.iter().map(U::len).sum();
    let per_task = pieces.len().div_ceil((rows / LEAST_TASK_ROWS).clamp(1, MAX_TASKS));
    let mut tasks = Vec::new();
    while !pieces.is_empty() {
        tasks.push(pieces.split_off(pieces.len().saturating_sub(per_task)));
    }
    let spare_trays = Mutex::new(Vec::new());
    let deal = |pieces: Vec<U>| {
        let spare = spare_trays.lock().expect("no holder panics").pop();
        let mut trays = spare.unwrap_or_else(|| vec![Tray::default(); count]);
        let (mut rows, mut numbers, mut columns) = (Vec::new(), Vec::new(), Columns::default());
        for piece in pieces {
            rows.clear();
            numbers.clear();
            piece.read(&mut rows);
            number(&rows, &mut numbers);
            for (at, (row, bucket)) in rows.iter().zip(&numbers).enumerate() {
                if let Some(&[coming, .., later]) = numbers.get(at + ROWS_AHEAD..at + 2 * ROWS_AHEAD) {
                    let waiting = &trays[coming as usize].rows;
                    prefetch_index(waiting, waiting.len() + 1);
                    prefetch_index(&trays, later as usize);
                }
                let tray = &mut trays[*bucket as usize];
                tray.rows.push(*row);
                if tray.rows.len() == BLOCK_ROWS {
                    tray.packer.push(&tray.rows, &mut columns);
                    tray.rows.clear();
                }
            }
        }
        // Allocated in the order in which they will be freed, the blocks leave gaps that can be used again.
        let mut blocks = Vec::new();
        for (bucket, tray) in (0u32..).zip(&mut trays) {
            if !tray.rows.is_empty() {
                tray.packer.push(&tray.rows, &mut columns);
                tray.rows.clear();
            }
            blocks.extend(tray.packer.take().map(|block| (bucket, block)));
        }
        spare_trays.lock().expect("no holder panics").push(trays);
        blocks
    };
    let of_tasks: Vec<_> = tasks.into_par_iter().rev().with_max_len(1).map(deal).collect();
    drop(spare_trays);
    let mut sizes = vec![0; count];
    of_tasks.iter().flatten().for_each(|(bucket, _)| sizes[*bucket as usize] += 1);
    let mut buckets: Vec<Vec<FullBlock>> = sizes.into_iter().map(Vec::with_capacity).collect();
    of_tasks.into_iter().flatten().for_each(|(bucket, block)| buckets[bucket as usize].push(block));
    buckets
}
