"""Show that time grows with the rows and memory does not, and that the totals stay exact."""

import io
import sys
from functools import partial
from pathlib import Path

import polars as pl
from workloads import FOLDER, PICTURE, ROUNDEL, kept, points, run, scatter

PART_ROWS = 10**7


def linked(parts: list[Path], count: int) -> Path:
    folder = FOLDER / f"linked-{count}"
    folder.mkdir(exist_ok=True)
    for index in range(count):
        link = folder / f"part-{index}.parquet"
        if not link.exists():
            link.symlink_to(parts[index % len(parts)].resolve())
    return folder


def measure(name: str, table: Path, rows: int, total: int) -> None:
    drawn = run(ROUNDEL, "render", table, "--value", "value", *PICTURE)
    listed = run(ROUNDEL, "symbols", table, "--value", "value").stdout
    symbols = pl.read_csv(io.StringIO(listed), infer_schema_length=None)
    if (symbols["count"].sum(), symbols["value"].sum()) != (rows, total):
        raise SystemExit(f"{name}: the symbols do not add up")
    print(f"| {name} | {drawn.seconds:.1f} s | {drawn.seconds / rows * 1e9:.0f} ns | {drawn.megabytes:,.0f} MB |")


def geojson(table: pl.DataFrame) -> Path:
    path = FOLDER / "large.geojson"
    feature = (
        '{"type":"Feature","properties":{"value":%d,"note":"%s"},"geometry":{"type":"Point","coordinates":[%s,%s]}}'
    )
    with path.open("w") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for index, (lon, lat, value) in enumerate(table.iter_rows()):
            file.write("," * (index > 0) + feature % (value, "x" * 900, lon, lat))
        file.write("]}")
    return path


def main(with_billion: bool) -> None:
    parts = [kept(f"parts/{seed}.parquet", partial(scatter, PART_ROWS, seed)) for seed in range(10)]
    totals = [int(pl.read_parquet(part)["value"].sum()) for part in parts]
    print("| Input | Time | Per row | Peak memory |\n|---|--:|--:|--:|")
    for count in [2, 5, 10] + [100] * with_billion:
        total = sum(totals[index % 10] for index in range(count))
        measure(f"{count * 10:,}M rows in {count} Parquet files", linked(parts, count), count * PART_ROWS, total)
    table = pl.read_csv(points(10**6))
    large = geojson(table)
    measure(f"1M points in {large.stat().st_size / 1e9:.1f} GB of GeoJSON", large, 10**6, int(table["value"].sum()))
    large.unlink()


if __name__ == "__main__":
    main("--billion" in sys.argv)
