//! One column as Arrow arrays, from Arrow's own interfaces, a NumPy buffer or a list.

use crate::jobs::DataError;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi};
use arrow_array::ffi_stream::{ArrayStreamReader, FFI_ArrowArrayStream};
use arrow_array::types::{
    Date32Type, Float32Type, Float64Type, Int64Type, TimestampMicrosecondType, TimestampMillisecondType,
    TimestampNanosecondType, TimestampSecondType, UInt64Type,
};
use arrow_array::{
    ArrayReader, ArrayRef, ArrowPrimitiveType, Float64Array, LargeBinaryArray, PrimitiveArray,
    builder::LargeStringBuilder, make_array,
};
use arrow_schema::{ArrowError, Field};
use pyo3::buffer::{Element, PyBuffer};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyCapsule, PyFloat, PyInt, PyList, PyString};
use std::ffi::CStr;
use std::sync::Arc;

pub const STREAM: &CStr = c"arrow_array_stream";
/// From here on, not every whole number is a double.
const MAX_EXACT: f64 = (1u64 << 53) as f64;
/// How the missing values of Python, NumPy and pandas spell themselves.
const MISSING: [&str; 4] = ["None", "nan", "NaT", "<NA>"];
const BETWEEN_SIGNAL_CHECKS: usize = 1 << 16;

pub fn unreadable(cause: ArrowError) -> PyErr {
    let cause = cause.to_string().replace(char::is_control, " ");
    DataError::new_err(format!(
        "data frame: its Arrow stream failed ({cause}); mend its source, or leave out what is named"
    ))
}

pub fn stream(source: &Bound<PyAny>) -> PyResult<FFI_ArrowArrayStream> {
    let capsule = source.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let pointer = capsule.pointer_checked(Some(STREAM))?;
    // SAFETY: a capsule of that name holds a stream, and this leaves a released one in its place.
    Ok(unsafe { FFI_ArrowArrayStream::from_raw(pointer.cast().as_ptr()) })
}

/// A query may run as its stream is read, so the GIL is released meanwhile.
pub fn drained<T: Send>(
    py: Python,
    mut reader: impl Iterator<Item = Result<T, ArrowError>> + Send,
) -> PyResult<Vec<T>> {
    let mut chunks = Vec::new();
    while let Some(chunk) = py.detach(|| reader.next()) {
        py.check_signals()?;
        chunks.push(chunk.map_err(unreadable)?);
    }
    Ok(chunks)
}

/// A tuple is the name of a NumPy type, and a buffer of it.
pub fn read(column: &Bound<PyAny>) -> PyResult<(Field, Vec<ArrayRef>)> {
    let array = if column.hasattr("__arrow_c_stream__")? {
        let reader = ArrayStreamReader::try_new(stream(column)?).map_err(unreadable)?;
        return Ok((Field::clone(reader.field()), drained(column.py(), reader)?));
    } else if column.hasattr("__arrow_c_array__")? {
        return from_arrow_array(column);
    } else if let Ok(list) = column.cast::<PyList>() {
        from_list(list)?
    } else {
        let (kind, buffer): (String, Bound<PyAny>) = column.extract()?;
        from_buffer(&kind, &buffer)?
    };
    Ok((Field::new("", array.data_type().clone(), true), vec![array]))
}

fn from_arrow_array(column: &Bound<PyAny>) -> PyResult<(Field, Vec<ArrayRef>)> {
    let (schema, array): (Bound<PyCapsule>, Bound<PyCapsule>) = column.call_method0("__arrow_c_array__")?.extract()?;
    let schema_pointer = schema.pointer_checked(Some(c"arrow_schema"))?.cast::<FFI_ArrowSchema>();
    let array_pointer = array.pointer_checked(Some(c"arrow_array"))?.cast::<FFI_ArrowArray>();
    // SAFETY: capsules of those names hold a schema and its array. Both capsules outlive this use.
    let (field, data) = unsafe {
        let schema = schema_pointer.as_ref();
        (Field::try_from(schema), from_ffi(FFI_ArrowArray::from_raw(array_pointer.as_ptr()), schema))
    };
    Ok((field.map_err(unreadable)?, vec![make_array(data.map_err(unreadable)?)]))
}

fn from_buffer(kind: &str, buffer: &Bound<PyAny>) -> PyResult<ArrayRef> {
    match kind {
        "float32" => numbers::<Float32Type>(buffer),
        "float64" => numbers::<Float64Type>(buffer),
        "int64" => numbers::<Int64Type>(buffer),
        "uint64" => numbers::<UInt64Type>(buffer),
        "datetime64[D]" => times::<Date32Type>(buffer),
        "datetime64[s]" => times::<TimestampSecondType>(buffer),
        "datetime64[ms]" => times::<TimestampMillisecondType>(buffer),
        "datetime64[us]" => times::<TimestampMicrosecondType>(buffer),
        "datetime64[ns]" => times::<TimestampNanosecondType>(buffer),
        _ => Err(DataError::new_err(format!("data frame: a column of {kind} cannot be read; cast it"))),
    }
}

fn numbers<T: ArrowPrimitiveType<Native: Element>>(buffer: &Bound<PyAny>) -> PyResult<ArrayRef> {
    let values = PyBuffer::<T::Native>::get(buffer)?.to_vec(buffer.py())?;
    Ok(Arc::new(PrimitiveArray::<T>::new(values.into(), None)))
}

/// NumPy's missing time is the least integer.
fn times<T: ArrowPrimitiveType<Native: TryFrom<i64>>>(buffer: &Bound<PyAny>) -> PyResult<ArrayRef> {
    let ticks = PyBuffer::<i64>::get(buffer)?.to_vec(buffer.py())?;
    let known = ticks.into_iter().map(|ticks| T::Native::try_from(ticks).ok().filter(|_| ticks != i64::MIN));
    Ok(Arc::new(PrimitiveArray::<T>::from_iter(known)))
}

/// Numbers or bytes if all are, and else the text that a CSV would have.
fn from_list(list: &Bound<PyList>) -> PyResult<ArrayRef> {
    if let Some(numbers) = list.iter().map(|item| exact_number(&item)).collect::<Option<Float64Array>>() {
        return Ok(Arc::new(numbers));
    }
    if list.iter().all(|item| item.is_none() || item.is_instance_of::<PyBytes>()) {
        let bytes = |item: Bound<PyAny>| item.cast::<PyBytes>().ok().map(|bytes| bytes.as_bytes().to_vec());
        return Ok(Arc::new(LargeBinaryArray::from_iter(list.iter().map(bytes))));
    }
    let mut texts = LargeStringBuilder::new();
    for (index, item) in list.iter().enumerate() {
        if index % BETWEEN_SIGNAL_CHECKS == 0 {
            list.py().check_signals()?;
        }
        let text = item.str()?;
        let text = text.to_string_lossy();
        let is_missing = !item.is_instance_of::<PyString>() && MISSING.contains(&&*text);
        texts.append_option((!is_missing).then_some(text));
    }
    Ok(Arc::new(texts.finish()))
}

/// `None` if the item is no such number, and `Some(None)` if it is missing.
fn exact_number(item: &Bound<PyAny>) -> Option<Option<f64>> {
    if item.is_none() {
        return Some(None);
    } else if let Ok(float) = item.cast::<PyFloat>() {
        return Some(Some(float.value()).filter(|number| !number.is_nan()));
    }
    let is_whole = item.is_instance_of::<PyInt>() && !item.is_instance_of::<PyBool>();
    is_whole.then(|| item.extract::<f64>().ok()).flatten().filter(|number| number.abs() < MAX_EXACT).map(Some)
}
