//! One `max_value` for all frames and whatever the brushes: the greatest that any window of the same length is fitted
//! to.
//!
//! One pass over the rows in view ranks the windows, and only the heaviest are merged. A lighter one is passed over
//! if it cannot hold a symbol above `max_value`, and so are all the rest once enough rows have been tried.

use super::placer::Placer;
use super::request::PlaceRequest;
use crate::index::Fields;
use crate::rect::Rect;
use crate::select::{Selection, Window};
use glam::{DVec2, dvec2};
use rayon::prelude::*;

const MAX_TRIED_WINDOWS: usize = 64;
const MAX_TRIED_ROWS: u64 = 200_000;
/// Bounds the pass where `max_radius` is small beside the view.
const CELLS_PER_SIDE: f64 = 40.0;

/// What one window has in view, in magnitudes.
#[derive(Clone, Copy, Default)]
struct Load {
    total: f64,
    /// In one cell of about a symbol's size.
    heaviest_spot: f64,
    /// Of the rows that no earlier window has.
    peak: f64,
}

impl Load {
    fn beside(self, other: Self) -> Self {
        Self {
            total: self.total + other.total,
            heaviest_spot: self.heaviest_spot.max(other.heaviest_spot),
            peak: self.peak.max(other.peak),
        }
    }
}

pub fn max_value(request: PlaceRequest, window: Option<Window>) -> f64 {
    let fitted = |window: Option<Window>| {
        let index = &request.index.selected(&Selection::of_window(window));
        Placer::default().place(PlaceRequest { index, margin_px: 0.0, ..request }).rules.scale.max_value
    };
    let Some((timeline, windows)) = request.index.timeline().zip(request.windows_like(window)) else {
        return fitted(None);
    };
    let rules = request.rules(None);
    let loads = loads(request, timeline.len(), &windows);
    let adds_up = rules.is_additive && !request.plan.is_blended();
    let rank = |index: &usize| if adds_up { loads[*index].heaviest_spot } else { loads[*index].peak };
    let bound = |index: usize| rules.times * if adds_up { loads[index].total } else { loads[index].peak };
    let mut ranked: Vec<usize> = (0..windows.len()).filter(|index| loads[*index].total > 0.0).collect();
    let most = |measure: fn(&Load) -> f64| {
        ranked.iter().copied().min_by(|a, b| measure(&loads[*b]).total_cmp(&measure(&loads[*a])))
    };
    let [Some(fullest), Some(with_peak)] = [most(|load| load.total), most(|load| load.peak)] else {
        return rules.scale.max_value;
    };
    ranked.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
    let (mut max_value, mut tried_rows) = (fitted(Some(windows[fullest])), 0);
    for (place, index) in ranked.into_iter().enumerate().filter(|(_, index)| *index != fullest) {
        let [first, last] = windows[index];
        tried_rows += timeline.counts[first..=last].iter().sum::<u64>();
        let is_due = place == 0 || index == with_peak || place < MAX_TRIED_WINDOWS && tried_rows < MAX_TRIED_ROWS;
        if is_due && bound(index) > max_value && !(request.is_stale)() {
            max_value = max_value.max(fitted(Some(windows[index])));
        }
    }
    max_value
}

fn loads(request: PlaceRequest, steps: usize, windows: &[Window]) -> Vec<Load> {
    let radius = request.rules(None).scale.max_radius;
    let view = request.area(radius);
    let side = (2.0 * radius / request.camera.zoom).max(view.size().max_element() / CELLS_PER_SIDE);
    let [columns, rows] = (view.size() / side).ceil().as_uvec2().to_array();
    let (index, none) = (request.index, || vec![Load::default(); windows.len()]);
    let of_cell = |cell: u32| {
        let corner = view.min + dvec2((cell % columns).into(), (cell / columns).into()) * side;
        let area = Rect::sized(corner, DVec2::splat(side)).intersection(view);
        // The weight before each step, and the peak of each.
        let (mut before, mut peaks) = (vec![0.0; steps + 1], vec![0.0; steps]);
        for set in &index.sets {
            let extras = &set.tree.store.extras;
            let mut reader = set.tree.reader(Fields { value: true, id: !extras.is_plain(), ..Fields::NONE });
            set.tree.nodes(area, f64::INFINITY, |node| {
                reader.read_with_steps(&node.span(), |row, step| {
                    let magnitude = extras.magnitude(row);
                    before[step + 1] += magnitude;
                    peaks[step] = magnitude.max(peaks[step]);
                });
            });
        }
        (1..=steps).for_each(|step| before[step] += before[step - 1]);
        let load = |(index, [first, last]): (usize, &Window)| {
            let total = before[last + 1] - before[*first];
            let peak = if index == 0 { peaks[..=*last].iter().copied().fold(0.0, f64::max) } else { peaks[*last] };
            Load { total, heaviest_spot: total, peak }
        };
        windows.iter().enumerate().map(load).collect::<Vec<_>>()
    };
    let beside = |a: Vec<Load>, b: Vec<Load>| a.into_iter().zip(b).map(|(a, b)| a.beside(b)).collect();
    (0..columns * rows).into_par_iter().map(of_cell).reduce(none, beside)
}
