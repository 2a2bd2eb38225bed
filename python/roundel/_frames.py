"""Whatever holds a table, as the native input. No library is imported unless the table is one of its own."""

import json
import os
import sys
from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypeAlias

from . import _native
from ._errors import DataError


class ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


Path: TypeAlias = str | os.PathLike[str]
Frame: TypeAlias = ArrowStream | Mapping[Any, Any] | Path | Sequence[Path]


class WorldCities:
    """Stands for a frame that was left out. None would not do, since pandas returns that by mistake."""

    def __repr__(self) -> str:
        return "<the built-in cities>"


WORLD_CITIES: Any = WorldCities()


def is_instance(value: object, library: str, name: str) -> bool:
    return library in sys.modules and isinstance(value, getattr(sys.modules[library], name))


def native_input(frame: Any) -> _native.Input:
    if frame is WORLD_CITIES:
        return _native.Input.world_cities()
    paths = frame if isinstance(frame, list | tuple) else [frame]
    if all(isinstance(path, str | os.PathLike) for path in paths):
        return _native.Input.files([os.path.expanduser(path) for path in paths])
    if is_instance(frame, "pandas", "DataFrame"):
        return from_pandas(frame)
    if is_instance(frame, "pandas", "Series") or is_instance(frame, "polars", "Series"):
        return native_input(frame.to_frame())
    if is_instance(frame, "polars", "LazyFrame"):
        return native_input(frame.collect())
    if is_instance(frame, "polars", "DataFrame"):
        return _native.Input.stream(sys.modules["polars"].DataFrame([polars_column(column) for column in frame]))
    if hasattr(frame, "__arrow_c_stream__"):
        return _native.Input.stream(frame)
    if is_instance(frame, "numpy", "ndarray") and frame.dtype.names:
        return native_input({name: frame[name] for name in frame.dtype.names})
    if isinstance(frame, Mapping):
        return from_columns([(str(name), column) for name, column in frame.items()])
    raise TypeError(
        f"a {type(frame).__name__} is no table; give a path, a dict of arrays, or a frame with the Arrow stream "
        "interface, as those of pandas, Polars, PyArrow and DuckDB have"
    )


def from_pandas(frame: Any) -> _native.Input:
    """Column by column, since pandas' own stream needs PyArrow, loses geometry, and fails on a mixed column."""
    named = [(heading(label), column) for label, column in frame.items()]
    for level, label in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        name = "index" if label is None else heading(label)
        is_row_number = label is None and values.dtype.kind in "iu"
        if not is_row_number and all(name != other for other, _ in named):
            named.append((name, values.to_series()))
    active = frame.active_geometry_name if is_instance(frame, "geopandas", "GeoDataFrame") else None
    return from_columns(named, None if active is None else heading(active))


def heading(label: object) -> str:
    return " ".join(str(part) for part in label if part != "") if isinstance(label, tuple) else str(label)


def from_columns(named: list[tuple[str, Any]], geometry: str | None = None) -> _native.Input:
    shapes = {name: sys.modules["geopandas"].GeoSeries(column) for name, column in named if is_geometry(column)}
    geo = None
    if shapes:
        primary = geometry if geometry in shapes else next(iter(shapes))
        crs = shapes[primary].crs
        # The file formats too name one system, so the other geometries are brought into it.
        others = {name: own.to_crs(crs) for name, own in shapes.items() if crs and own.crs and own.crs != crs}
        shapes |= others
        described = {"encoding": "WKB", "crs": crs and crs.to_json_dict()}
        geo = json.dumps({"primary_column": primary, "columns": dict.fromkeys(shapes, described)})
    encoded = {name: sys.modules["shapely"].to_wkb(own.to_numpy()).tolist() for name, own in shapes.items()}
    columns = [(name, encoded[name] if name in encoded else native_column(name, own)) for name, own in named]
    return _native.Input.columns(columns, geo)


def is_geometry(column: object) -> bool:
    return is_instance(column, "pandas", "Series") and str(getattr(column, "dtype", "")) == "geometry"


def native_column(name: str, column: Any) -> object:
    if is_instance(column, "pandas", "Series"):
        column = pandas_column(column)
    if is_instance(column, "polars", "Series"):
        return polars_column(column)
    if isinstance(column, list) or hasattr(column, "__arrow_c_stream__") or hasattr(column, "__arrow_c_array__"):
        return column
    if isinstance(column, tuple | range):
        return list(column)
    if is_instance(column, "pandas", "Index") or is_instance(column, "pandas", "Categorical"):
        return native_column(name, sys.modules["pandas"].Series(column))
    return numpy_column(name, column)


def pandas_column(column: Any) -> object:
    pandas = sys.modules["pandas"]
    inner = column.dtype.categories.dtype if isinstance(column.dtype, pandas.CategoricalDtype) else column.dtype
    # Arrow would hold these as bare counts and ends.
    if isinstance(inner, pandas.PeriodDtype | pandas.IntervalDtype):
        column = column.astype(str).where(column.notna())
    try:
        import pyarrow
    except ImportError:
        pass
    else:
        try:
            return pyarrow.array(column, from_pandas=True)
        except (pyarrow.ArrowException, OverflowError, TypeError, UnicodeError):
            pass
    if is_instance(column.dtype, "numpy", "dtype") and column.dtype.kind != "O":
        return column.to_numpy()
    return column.astype(object).where(column.notna(), None).tolist()


def polars_column(column: Any) -> object:
    polars = sys.modules["polars"]
    if column.dtype == polars.Object:
        texts = polars.Series(column.name, column.to_numpy().astype(str), polars.String)
        return texts.set(column.is_null(), None)
    return column.cast(arrow_type(column.dtype, polars))


def arrow_type(dtype: Any, polars: Any) -> object:
    """Text stands in for the types that Polars hands over in a form that Arrow does not have."""
    if str(dtype) in {"Null", "Int128", "UInt128"}:
        return polars.String
    if isinstance(dtype, polars.Struct):
        return polars.Struct({field.name: arrow_type(field.dtype, polars) for field in dtype.fields})
    if isinstance(dtype, polars.List):
        return polars.List(arrow_type(dtype.inner, polars))
    if isinstance(dtype, polars.Array):
        return polars.Array(arrow_type(dtype.inner, polars), dtype.size)
    return dtype


def numpy_column(name: str, column: Any) -> object:
    """The name of a type and a buffer of it, or else a list."""
    import numpy as np

    array = np.asanyarray(column)
    if array.ndim != 1:
        found = f"has {array.ndim} dimensions" if array.ndim else f"is a {type(column).__name__}"
        raise DataError(f"data frame: column {name!r} {found}; give a list or an array with one entry for each row")
    if array.dtype.kind == "M":
        unit = np.datetime_data(array.dtype)[0]
        nearest = {"Y": "D", "M": "D", "W": "D", "h": "s", "m": "s", "generic": "s"}.get(unit, unit)
        times = np.ma.filled(array.astype(f"datetime64[{nearest}]"), np.datetime64("NaT"))
        return str(times.dtype), np.ascontiguousarray(times).view(np.int64)
    if array.dtype.kind == "m":
        # As bare counts, durations would have lost their unit.
        return array.astype(str).tolist()
    if np.ma.is_masked(array) or array.dtype.kind not in "fiu":
        return array.tolist()
    kind = "float32" if array.dtype == np.float32 else {"f": "float64", "i": "int64", "u": "uint64"}[array.dtype.kind]
    return kind, np.require(array, kind, ["C", "A", "E"])
