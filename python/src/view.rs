//! One view of the widget's map.

use crate::jobs::run;
use pyo3::prelude::*;
use roundel::bindings::{self, Change};
use std::sync::Arc;

/// The value, further lines, and the labels and values of rows.
type Tooltip = (String, Vec<String>, Vec<(String, String)>);

#[pyclass(frozen)]
pub struct View(pub Arc<bindings::View>);

#[pymethods]
impl View {
    fn picture(&self) -> &[u8] {
        &self.0.picture
    }

    fn overlay(&self) -> &[u8] {
        &self.0.overlay
    }

    fn panels(&self) -> Vec<[f64; 4]> {
        self.0.panels()
    }

    fn camera(&self) -> [f64; 4] {
        self.0.camera()
    }

    fn projection(&self) -> String {
        self.0.projection()
    }

    fn window(&self) -> Option<String> {
        self.0.window()
    }

    fn facts(&self, py: Python) -> PyResult<String> {
        let view = self.0.clone();
        run(py, move |_| Ok(view.facts()))
    }

    fn moved(&self, py: Python, factor: f64, start: [f64; 2], end: [f64; 2]) -> PyResult<Self> {
        self.changed(py, Change::Gesture { factor, from: start, to: end })
    }

    fn at_step(&self, py: Python, step: usize) -> PyResult<Self> {
        self.changed(py, Change::Step(step))
    }

    fn at_window(&self, py: Python, window: String) -> PyResult<Self> {
        self.changed(py, Change::Window(window))
    }

    fn following(&self, py: Python, other: PyRef<Self>, takes_ground: bool) -> PyResult<Self> {
        self.changed(py, Change::Follow { other: other.0.clone(), takes_ground })
    }

    fn tooltip(&self, py: Python, px: [f64; 2]) -> PyResult<Option<Tooltip>> {
        let view = self.0.clone();
        run(py, move |_| Ok(view.tooltip(px).map(in_parts)))
    }

    fn ranked(&self, py: Python, rank: i32) -> PyResult<Option<(Tooltip, [f64; 2])>> {
        let view = self.0.clone();
        run(py, move |_| Ok(view.ranked(rank).map(|(tooltip, at)| (in_parts(tooltip), at))))
    }
}

impl View {
    fn changed(&self, py: Python, change: Change) -> PyResult<Self> {
        let view = self.0.clone();
        run(py, move |job| job.changed(&view, change)).map(|view| Self(Arc::new(view)))
    }
}

fn in_parts(tooltip: bindings::Tooltip) -> Tooltip {
    (tooltip.value, tooltip.lines, tooltip.rows)
}
