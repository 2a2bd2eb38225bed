"""Each kind of frame means what the same table means in a file."""

import csv
import datetime
import sys

import duckdb
import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import roundel

ROWS = 20_000


def chunked(values, length):
    whole = pa.array(values)
    return pa.chunked_array([whole[:0], *(whole[start : start + length] for start in range(0, len(whole), length))])


def as_numpy(columns):
    types = {"people": float, "seen": "datetime64[m]", "kind": object}
    return {name: np.array(values, types.get(name)) for name, values in columns.items()}


def as_pandas(columns):
    return pd.DataFrame(columns).astype({"people": "Int64", "kind": "category"})


def as_polars(columns):
    whole = pl.DataFrame(columns).with_columns(pl.col("kind").cast(pl.Categorical))
    return pl.concat([whole[:7], whole[7:9000], whole[9000:]], rechunk=False)


def as_pyarrow(columns):
    table = pa.table({name: chunked(values, 4999) for name, values in columns.items()})
    return table.set_column(table.column_names.index("kind"), "kind", table["kind"].dictionary_encode())


def as_duckdb(columns):
    return duckdb.from_arrow(pa.table(columns)).select("* replace (kind::enum('a, b', 'ö', 'c') as kind)")


KINDS = {
    "pandas": as_pandas,
    "pandas of objects": lambda columns: pd.DataFrame(columns, dtype=object),
    "pandas with an index": lambda columns: as_pandas(columns).set_index(["name", "seen"]),
    "polars": as_polars,
    "lazy polars": lambda columns: as_polars(columns).lazy(),
    "pyarrow": as_pyarrow,
    "pyarrow reader": lambda columns: as_pyarrow(columns).to_reader(333),
    "duckdb": as_duckdb,
    "lists": lambda columns: columns,
    "numpy": as_numpy,
    "masked numpy": lambda columns: as_numpy(columns) | {"people": np.ma.masked_invalid(as_numpy(columns)["people"])},
    "arrow arrays": lambda columns: {name: pa.array(values) for name, values in columns.items()},
    "unlike chunks": lambda columns: {name: chunked(own, 700 * len(name)) for name, own in columns.items()},
    "pandas series": lambda columns: dict(as_pandas(columns).items()),
    "polars series": lambda columns: as_polars(columns).to_dict(),
}


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    """Columns with nulls, categories and times, and a CSV of them that none of the libraries has written."""
    rng, start = np.random.default_rng(7), datetime.datetime(2021, 1, 1)

    def with_nulls(values):
        return [None if rng.random() < 0.02 else value for value in values]

    columns = {
        "lon": rng.normal(10, 8, ROWS).tolist(),
        "lat": rng.normal(48, 4, ROWS).tolist(),
        "people": with_nulls(rng.integers(1, 1000, ROWS).tolist()),
        "kind": with_nulls(rng.choice(["a, b", "ö", "c"], ROWS).tolist()),
        "seen": with_nulls(start + datetime.timedelta(minutes=int(own)) for own in rng.integers(0, 10**6, ROWS)),
        "name": [f"place {index}" for index in range(ROWS)],
    }
    path = tmp_path_factory.mktemp("table") / "table.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
    return columns, path


@pytest.fixture
def check(table, assert_as_command):
    def compare(make):
        columns, path = table
        options = {"value": "people", "color": "kind", "label": "name", "time": "seen", "step": "year"}
        with pytest.warns(roundel.SkippedRowsWarning) as caught:
            made = roundel.Map(make(columns), size="400x300", **options)
        assert_as_command(made, path, size="400x300", **options)
        skipped = sum(None in pair for pair in zip(columns["people"], columns["seen"], strict=True))
        assert sum(int(str(warning.message).split()[1]) for warning in caught) == skipped

    return compare


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_frame_gives_the_commands_symbols(kind, check):
    check(KINDS[kind])


def test_pandas_needs_no_pyarrow(check, monkeypatch):
    def make(columns):
        frame = as_pandas(columns)
        monkeypatch.setitem(sys.modules, "pyarrow", None)
        return frame

    check(make)


def test_a_path_is_read_as_the_command_reads_it(table, check):
    check(lambda _: table[1])


def test_a_frame_large_enough_to_be_summed_gives_the_commands_symbols(many_points, tmp_path, assert_as_command):
    frame = pl.DataFrame(many_points)
    frame.write_parquet(tmp_path / "many.parquet", compression="uncompressed")
    assert_as_command(roundel.Map(frame, size="300x200"), tmp_path / "many.parquet", size="300x200")


@pytest.mark.parametrize("system", ["EPSG:4326", "EPSG:27700", "EPSG:3857"])
def test_geopandas_keeps_its_coordinate_system(system, tmp_path, assert_as_command):
    lon, lat = [-0.1276, -2.2426, -3.1883], [51.5072, 53.4808, 55.9533]
    points = geopandas.points_from_xy(lon, lat, crs="EPSG:4326")
    frame = geopandas.GeoDataFrame({"decoy": points[::-1], "n": [3, 2, 1], "place": points}, geometry="place")
    frame = frame.to_crs(system)
    made = roundel.Map(frame, value="n")
    symbols = pl.DataFrame(made.symbols())
    assert np.allclose(symbols.select("x", "y"), np.transpose([lon, lat]), rtol=0, atol=1e-4)
    frame.to_parquet(tmp_path / "places.parquet")
    assert_as_command(made, tmp_path / "places.parquet", value="n")


def test_a_missing_geometry_is_skipped_and_a_polygon_is_drawn_at_its_middle():
    shapes = geopandas.GeoSeries.from_wkt([None, "POLYGON ((0 10, 2 10, 2 12, 0 12, 0 10))", "POINT (30 40)"])
    with pytest.warns(roundel.SkippedRowsWarning, match=r"skipped 1 row without a position \(row 1\)"):
        symbols = pl.DataFrame(roundel.Map(shapes).symbols()).sort("x")
    assert np.allclose(symbols.select("x", "y"), [[1, 11], [30, 40]], atol=0.05)


def test_days_begin_in_the_zone_of_a_column():
    times = pd.to_datetime(["2024-03-01 23:30", "2024-03-02 00:30", "2024-03-02 20:00"]).tz_localize("Asia/Tokyo")
    frame = pd.DataFrame({"lon": 1.0, "lat": 2.0, "at": times})
    for own in [frame, pl.from_pandas(frame), {name: frame[name].tolist() for name in frame}]:
        symbols = pl.DataFrame(roundel.Map(own, time="at", step="day").symbols())
        assert symbols.select("time", "count").rows() == [("2024-03-01", 1), ("2024-03-02", 2)]


@pytest.mark.parametrize(
    ("column", "names"),
    [
        (pd.cut([1, 7], [0, 5, 10]), ["(0, 5]", "(5, 10]"]),
        (pd.period_range("2020-01", periods=2, freq="M"), ["2020-01", "2020-02"]),
        (["north", 7], ["north", "7"]),
        (["None", pd.NA], ["None", None]),
        ([2**70, 2**70 + 1], [str(2**70), str(2**70 + 1)]),
        (np.array([0.1, 2.5], np.float32), ["0.1", "2.5"]),
        (np.array(["2020-01-05", "2021-02-06"], "datetime64[D]").astype(object), ["2020-01-05", "2021-02-06"]),
    ],
)
def test_odd_columns_are_named_as_a_csv_would_name_them(column, names):
    columns = {"lon": [1, 50], "lat": [1, 50], "n": [2, 1], "odd": column}
    for frame in [columns, pd.DataFrame(columns)]:
        assert pl.DataFrame(roundel.Map(frame, value="n", label="odd").symbols())["label"].to_list() == names


def test_the_types_that_only_polars_has_are_read_too():
    odd = {
        "nothing": pl.Series([None, None]),
        "nested": pl.Series([{"name": "a", "none": None, "empty": []}, {"name": "b", "none": None, "empty": []}]),
        "long": pl.Series([2**70, 2**69], dtype=pl.Int128),
        "objects": pl.Series([1j, None], dtype=pl.Object),
    }
    columns = {"lon": [1, 50], "lat": [1, 50]} | odd
    for frame in [columns, pl.DataFrame(columns)]:
        symbols = pl.DataFrame(roundel.Map(frame, value="long", label="nested.name", color="objects").symbols())
        assert symbols.select("value", "label", "color").rows() == [(2.0**70, "a", "1j"), (2.0**69, "b", None)]


def test_numpy_arrays_may_have_any_stride_width_and_byte_order():
    grid = np.array([[1, 2, 30], [50, 40, 20]], ">i2")
    frame = {"lon": grid[:, 0], "lat": grid[:, 1].astype(">f8"), "n": grid[:, 2].astype(np.uint8)}
    symbols = pl.DataFrame(roundel.Map(frame, value="n").symbols())
    assert np.allclose(symbols.select("x", "y", "value"), grid)


def test_a_wide_frame_of_regions_needs_no_coordinates():
    frame = pd.DataFrame({2023: [5, 6], 2024: [7, 8]}, pd.Index(["France", "Peru"], name="country"))
    assert pl.DataFrame(roundel.Map(frame, value=2024).symbols())["value"].to_list() == [8, 7]
    assert roundel.Map(frame, unpivot=True, time="time").frame_count == 2


@pytest.mark.parametrize(
    ("frame", "error", "words"),
    [
        (None, TypeError, "a NoneType is no table"),
        ([[1, 2]], TypeError, "a list is no table"),
        ([], roundel.UsageError, "there is no input"),
        ({}, roundel.DataError, "data frame: "),
        ({"lon": [1, 2], "lat": [1]}, roundel.DataError, '"lon" has 2 entries and "lat" has 1'),
        ({"lon": np.ones((2, 2))}, roundel.DataError, "'lon' has 2 dimensions"),
        ({"lon": "ab", "lat": 3}, roundel.DataError, "'lon' is a str"),
        (pl.DataFrame({"lon": [], "lat": []}), roundel.DataError, "no rows"),
    ],
)
def test_what_is_no_table_is_refused(frame, error, words):
    with pytest.raises(error, match=words):
        roundel.Map(frame)


def test_a_stream_that_fails_midway_is_an_error_and_no_shorter_table():
    first = pa.record_batch({"lon": [1.0], "lat": [2.0]})

    def batches():
        yield first
        raise OSError("the disk has gone")

    with pytest.raises(roundel.DataError, match="the disk has gone"):
        roundel.Map(pa.RecordBatchReader.from_batches(first.schema, batches()))
