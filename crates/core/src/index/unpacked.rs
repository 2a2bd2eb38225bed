//! One bucket's rows, projected, and dealt into parts that each fit in a core's cache.

use super::block::Unsorted;
use super::division::Division;
use crate::geo::Projector;
use crate::rows::Row;
use glam::DVec2;
use prefetch_index::prefetch_index;
use std::ops::Range;

/// A part takes this many slots at a time.
const RUN_SLOTS: u32 = 256;
/// A slot is asked of the memory this many of its part's rows before it is written.
const SLOTS_AHEAD: usize = 4;

#[derive(Clone, Copy, Default)]
pub struct Slot {
    /// As it is packed.
    pub row: Row,
    pub in_world: DVec2,
}

/// The slots that hold one part's rows, in their order.
pub type Runs = Vec<Range<u32>>;

/// Gives each part's runs. The division is of the world, and without one there is one part. `slots` is room that
/// serves one bucket after another.
pub fn dealt<U: Unsorted>(
    pieces: Vec<U>,
    projector: Option<&Projector>,
    division: Option<&Division>,
    slots: &mut Vec<Slot>,
) -> Vec<Runs> {
    let part_count = division.map_or(1, |division| division.first_cells.len());
    let needed = pieces.iter().map(U::len).sum::<usize>() + (part_count - 1) * RUN_SLOTS as usize;
    if slots.len() < needed {
        // The old room goes first.
        *slots = Vec::new();
        slots.resize(needed.next_multiple_of(RUN_SLOTS as usize), Slot::default());
    }
    let mut parts = Parts { next_slots: vec![0; part_count], starts: vec![Vec::new(); part_count], used: 0 };
    let (mut rows, mut positions, mut numbers) = (Vec::new(), Vec::new(), Vec::new());
    for piece in pieces {
        rows.clear();
        piece.read(&mut rows);
        positions.clear();
        positions.extend(rows.iter().map(|row| row.position));
        projector.inspect(|projector| projector.project(positions.iter_mut()));
        numbers.clear();
        match division {
            Some(division) => division.number(positions.iter().copied(), &mut numbers),
            None => numbers.resize(rows.len(), 0),
        }
        parts.give_slots(&mut numbers);
        fill(slots, &numbers, &rows, &positions);
    }
    parts.into_runs()
}

#[inline(never)]
fn fill(slots: &mut [Slot], indices: &[u32], rows: &[Row], positions: &[DVec2]) {
    for ((index, row), in_world) in indices.iter().zip(rows).zip(positions) {
        prefetch_index(&*slots, *index as usize + SLOTS_AHEAD);
        slots[*index as usize] = Slot { row: *row, in_world: *in_world };
    }
}

/// Hands out slots.
struct Parts {
    next_slots: Vec<u32>,
    /// Of each part's runs.
    starts: Vec<Vec<u32>>,
    used: u32,
}

impl Parts {
    /// Turns the number of each row's part into that of its slot.
    #[inline(never)]
    fn give_slots(&mut self, numbers: &mut [u32]) {
        let next_slots = &mut self.next_slots[..];
        for number in numbers {
            let next = &mut next_slots[*number as usize];
            if next.is_multiple_of(RUN_SLOTS) {
                self.starts[*number as usize].push(self.used);
                (*next, self.used) = (self.used, self.used + RUN_SLOTS);
            }
            (*number, *next) = (*next, *next + 1);
        }
    }

    fn into_runs(self) -> Vec<Runs> {
        let runs = |(starts, end): (&Vec<u32>, u32)| starts.iter().map(|at| *at..end.min(at + RUN_SLOTS)).collect();
        self.starts.iter().zip(self.next_slots).map(runs).collect()
    }
}
