"""Run the Spark job and the DuckDB query of examples/ on 10M rows, and compare each with the direct run."""

import io
import os
import shutil
import time
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
from PIL import Image
from workloads import FOLDER, ROUNDEL, kept, points, run

EXAMPLES = Path(__file__).parent.parent / "examples"
# The side of a cell in duckdb_cells.sql.
CELL_DEG = 0.01
VIEW = ["--value", "value", "--size", "1920x1080", "--bbox", "-180,-90,180,90", "--max-value", "6e7"]


def totals(table: Path, *options: str) -> tuple[float, float]:
    symbols = pl.read_csv(io.StringIO(run(ROUNDEL, "symbols", table, *VIEW, *options).stdout), infer_schema_length=None)
    return float(symbols["count"].sum()), float(symbols["value"].sum())


def picture(table: Path, *options: str) -> np.ndarray:
    run(ROUNDEL, "render", table, *VIEW, *options, "-o", FOLDER / "out.png")
    return np.asarray(Image.open(FOLDER / "out.png"), float)


def main() -> None:
    table = points(10**7, "parquet")
    shutil.rmtree(FOLDER / "cells", ignore_errors=True)
    job = [EXAMPLES / "spark_cells.py", table, FOLDER / "cells"]
    spark = run("spark-submit", "--master", "local[2]", *job, "--cell", str(CELL_DEG), "--value", "value")
    query = (EXAMPLES / "duckdb_cells.sql").read_text().replace("points.parquet", table.name)
    start = time.perf_counter()
    os.chdir(FOLDER)
    duckdb.sql(query)
    routes = [
        ("Spark", FOLDER / "cells", spark.seconds),
        ("DuckDB", FOLDER / "cells.parquet", time.perf_counter() - start),
    ]
    direct, expected = picture(table), totals(table)
    shifted = kept("shifted.parquet", lambda: pl.read_parquet(table).with_columns(pl.col("lon", "lat") + CELL_DEG))
    allowed = np.abs(picture(shifted) - direct).mean()
    print(f"Moving every row by one cell changes the picture by {allowed:.3f} of 255, on average.")
    for name, cells, seconds in routes:
        change = np.abs(picture(cells, "--count", "count") - direct).mean()
        print(f"{name}: {seconds:.1f} s; the picture changes by {change:.3f}")
        if totals(cells, "--count", "count") != expected or change > allowed:
            raise SystemExit(f"{name}'s cells do not match the direct run")
    print(f"Each has the direct run's {expected[0]:,.0f} rows and total of {expected[1]:,.0f}.")


if __name__ == "__main__":
    main()
