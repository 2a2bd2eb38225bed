"""`by_region` against shapely, and the columns that regions and bands give."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import shapely

import roundel

pytestmark = pytest.mark.filterwarnings("ignore::roundel.SkippedRowsWarning")


def districts(rng, west, south, side):
    """Cells that share their edges, some with holes and some joined into several parts."""
    frame = shapely.box(west, south, west + side, south + side)
    seeds = shapely.multipoints(rng.uniform(0, side, (60, 2)) + [west, south])
    cells = shapely.intersection(shapely.get_parts(shapely.voronoi_polygons(seeds)), frame)
    holed = [cell.difference(cell.centroid.buffer(side / 50)) for cell in cells[:20]]
    joined = [shapely.union_all(cells[first : first + 4]) for first in range(20, 56, 4)]
    return holed + joined


def on_and_between(rng, shapes):
    """Points anywhere, at the corners, and as near to the edges as doubles go."""
    corners = shapely.get_coordinates(shapes)
    least, greatest = corners.min(axis=0), corners.max(axis=0)
    anywhere = rng.uniform(least - (greatest - least) / 9, greatest + (greatest - least) / 9, (20_000, 2))
    return np.concatenate([anywhere, corners, (corners[1:] + corners[:-1]) / 2])


@pytest.mark.parametrize(
    ("west", "south", "side", "crs"), [(-3, 40, 9, 4326), (172, -20, 16, 4326), (400_000, 5_000_000, 200_000, 32632)]
)
def test_rows_fall_where_shapely_puts_them(tmp_path, west, south, side, crs):
    rng = np.random.default_rng(25)
    shapes = districts(rng, west, south, side)
    gpd.GeoDataFrame({"code": [f"d{at}" for at in range(len(shapes))]}, geometry=shapes, crs=crs).to_file(
        tmp_path / "d.gpkg"
    )
    points = on_and_between(rng, shapes)
    values = rng.integers(1, 1000, len(points))
    is_covered = np.array([shapely.intersects_xy(shape, points) for shape in shapes])
    first = pd.Series(values).groupby(np.where(is_covered.any(axis=0), is_covered.argmax(axis=0), -1)).sum()

    # Subtracting 360 from these is exact.
    x = np.where((crs == 4326) & (points[:, 0] > 180), points[:, 0] - 360, points[:, 0])
    rows, options = {"x": x, "y": points[:, 1], "v": values}, {"crs": f"EPSG:{crs}", "region_key": "code"}
    found = roundel.Map(rows, x="x", y="y", value="v", by_region=tmp_path / "d.gpkg", **options).symbols()
    found = pa.table(found).to_pydict()
    assert dict(zip(found["region"], found["value"], strict=True)) == {
        f"d{at}": total for at, total in first.items() if at >= 0
    }


def test_edges_are_straight_in_the_files_own_system(tmp_path):
    strip = shapely.box(-2e6, 1e6, 2e6, 2e6)
    gpd.GeoDataFrame({"code": ["a"]}, geometry=[strip], crs=5070).to_file(tmp_path / "d.gpkg")
    rng = np.random.default_rng(1)
    lon, lat = rng.uniform(-125, -70, 5000), rng.uniform(25, 45, 5000)
    inside = gpd.GeoSeries.from_xy(lon, lat, crs=4326).to_crs(5070).within(strip).sum()
    made = roundel.Map({"lon": lon, "lat": lat}, by_region=tmp_path / "d.gpkg")
    assert pa.table(made.symbols())["count"].to_pylist() == [inside]


def test_regions_and_bands_have_the_commands_columns(tmp_path, assert_as_command):
    rows = pd.DataFrame({"lon": [2.35, 13.4, 11.6], "lat": [48.85, 52.5, 48.1], "kind": ["b", "a", "b"]})
    rows.to_csv(tmp_path / "a.csv", index=False)
    for options in [{"by_region": "countries"}, {"x": "lon", "y": "kind", "projection": "plane", "overlap": "apart"}]:
        assert_as_command(roundel.Map(rows, **options), tmp_path / "a.csv", **options)
