//! `roundel._native`: thin classes over the library. The Python files beside it are the package's face.

mod columns;
mod jobs;
mod tables;
mod view;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use jobs::{exception, run};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyCapsule};
use roundel::bindings;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use view::View;

/// Options by their command-line names, with their command-line texts.
type Options = Vec<(String, String)>;

fn settings(options: Options) -> PyResult<bindings::Given> {
    bindings::given(options).map_err(exception)
}

/// Its table, kind, name, the name of the layer whose scale it shares, and its options.
type Layer<'py> = (PyRef<'py, Input>, String, Option<String>, Option<String>, Options);
/// Its text, its position or else a label, and its offset.
type Annotation = (String, Option<[f64; 2]>, String, Option<[f64; 2]>);

fn layer((input, kind, name, same_scale_as, options): Layer) -> PyResult<roundel::Layer> {
    let layer = bindings::layer(input.0.clone(), &kind, settings(options)?).map_err(exception)?;
    let layer = name.iter().fold(layer, |layer, name| layer.named(name));
    Ok(same_scale_as.iter().fold(layer, |layer, name| layer.same_scale_as(name)))
}

fn annotation((text, at, label, offset): Annotation) -> roundel::Annotation {
    let annotation =
        at.map_or_else(|| roundel::Annotation::at_label(&label, &text), |at| roundel::Annotation::at(at, &text));
    offset.into_iter().fold(annotation, roundel::Annotation::with_offset)
}

#[pyclass(frozen)]
struct Input(roundel::Input);

#[pymethods]
impl Input {
    #[staticmethod]
    fn files(paths: Vec<PathBuf>) -> Self {
        Self(roundel::Input::files(paths))
    }

    #[staticmethod]
    fn world_cities() -> Self {
        Self(roundel::Input::world_cities())
    }

    #[staticmethod]
    fn layers(layers: Vec<Layer>, annotations: Vec<Annotation>) -> PyResult<Self> {
        let layers = layers.into_iter().map(layer).collect::<PyResult<Vec<_>>>()?;
        Ok(Self(roundel::Input::layers(layers, annotations.into_iter().map(annotation))))
    }

    #[staticmethod]
    fn stream(frame: &Bound<PyAny>) -> PyResult<Self> {
        tables::from_stream(frame).map(Self)
    }

    #[staticmethod]
    fn columns(columns: Vec<(String, Bound<PyAny>)>, geo: Option<String>) -> PyResult<Self> {
        tables::from_columns(columns, geo).map(Self)
    }

    fn map(&self, py: Python, options: Options) -> PyResult<Map> {
        let (input, settings) = (self.0.clone(), settings(options)?);
        run(py, move |job| job.map(&input, &settings)).map(Map::new)
    }

    fn load(&self, py: Python, options: Options) -> PyResult<Dataset> {
        let (input, settings) = (self.0.clone(), settings(options)?);
        run(py, move |job| job.dataset(&input, &settings)).map(Dataset)
    }
}

#[pyclass(frozen)]
struct Dataset(roundel::Dataset);

#[pymethods]
impl Dataset {
    fn columns(&self) -> Vec<String> {
        self.0.columns().to_vec()
    }

    fn map(&self, py: Python, options: Options) -> PyResult<Map> {
        let (dataset, settings) = (self.0.clone(), settings(options)?);
        run(py, move |job| job.map_of(&dataset, &settings)).map(Map::new)
    }
}

#[pyclass(frozen)]
struct Map(Arc<roundel::Map>);

impl Map {
    fn new(map: roundel::Map) -> Self {
        Self(Arc::new(map))
    }
}

#[pymethods]
impl Map {
    fn save(&self, py: Python, path: PathBuf) -> PyResult<[Vec<String>; 2]> {
        let map = self.0.clone();
        run(py, move |job| job.save(&map, &path))
    }

    /// With its width and height.
    fn image<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyByteArray>, u32, u32)> {
        let map = self.0.clone();
        let image = run(py, move |job| job.image(&map))?;
        Ok((PyByteArray::new(py, &image.rgba), image.width, image.height))
    }

    fn png(&self, py: Python) -> PyResult<Vec<u8>> {
        let map = self.0.clone();
        run(py, move |job| job.png(&map))
    }

    fn symbols(&self, py: Python) -> PyResult<Symbols> {
        let map = self.0.clone();
        run(py, move |job| job.symbols(&map)).map(Symbols)
    }

    fn notes(&self, py: Python) -> PyResult<Vec<String>> {
        let map = self.0.clone();
        run(py, move |_| Ok(bindings::notes(&map)))
    }

    fn skipped(&self, py: Python) -> PyResult<Vec<String>> {
        let map = self.0.clone();
        run(py, move |_| Ok(bindings::skipped(&map)))
    }

    fn warnings(&self, py: Python) -> PyResult<Vec<String>> {
        let map = self.0.clone();
        run(py, move |_| Ok(bindings::warnings(&map)))
    }

    fn frame(&self, py: Python, index: usize) -> PyResult<Option<Self>> {
        let map = self.0.clone();
        run(py, move |_| Ok(map.frame(index).map(Self::new)))
    }

    fn view(&self, py: Python) -> PyResult<View> {
        let map = self.0.clone();
        run(py, move |job| job.view(map)).map(|view| View(Arc::new(view)))
    }

    #[staticmethod]
    fn of_view(view: PyRef<View>) -> Self {
        Self(view.0.map.clone())
    }

    fn frame_count(&self) -> usize {
        self.0.frame_count()
    }

    fn max_value(&self) -> f64 {
        self.0.max_value()
    }

    fn max_radius(&self) -> f64 {
        self.0.max_radius()
    }

    fn size_px(&self) -> [f64; 2] {
        bindings::size_px(&self.0)
    }
}

#[pyclass(frozen)]
struct Symbols(RecordBatch);

#[pymethods]
impl Symbols {
    fn stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let reader = RecordBatchIterator::new([Ok(self.0.clone())], self.0.schema());
        PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(reader)), columns::STREAM)
    }

    fn columns(&self) -> Vec<String> {
        self.0.schema().fields().iter().map(|field| field.name().clone()).collect()
    }

    fn count(&self) -> usize {
        self.0.num_rows()
    }
}

#[pyfunction]
fn widget_script() -> String {
    bindings::widget_script()
}

#[pyfunction]
fn options() -> Vec<(&'static str, Option<&'static str>, String, &'static [&'static str])> {
    bindings::options()
}

/// Refuses bad options before a large frame is taken in.
#[pyfunction]
fn check(options: Options) -> PyResult<()> {
    settings(options).map(drop)
}

#[pyfunction]
fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| bindings::run_command(arguments))
}

/// For the test that a panic is an exception.
#[pyfunction]
fn panic(py: Python) -> PyResult<()> {
    run(py, |_| panic!("on purpose"))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Dataset, Input, Map, Symbols, View, check, options, panic, run_command, widget_script};
    use pyo3::prelude::*;

    #[pymodule_init]
    fn start(module: &Bound<'_, PyModule>) -> PyResult<()> {
        roundel::bindings::silence_panics();
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
