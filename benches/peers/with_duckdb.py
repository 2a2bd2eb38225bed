"""Sum the values in each pixel of a world picture with DuckDB, and save them as grey tones. Time the whole process.

Usage: with_duckdb.py INPUT PNG
"""

import sys

import duckdb
import numpy as np
from PIL import Image

COLUMNS, LINES = 1920, 1080


def pixel_sums(path: str) -> np.ndarray:
    table = duckdb.read_parquet(path) if path.endswith(".parquet") else duckdb.read_csv(path)
    column = f"least(floor((lon + 180) / 360 * {COLUMNS}), {COLUMNS - 1})::int"
    line = f"least(floor((90 - lat) / 180 * {LINES}), {LINES - 1})::int"
    query = f"select {line} * {COLUMNS} + {column} as place, sum(value)::double as amount from points group by place"
    found = table.query("points", query).fetchnumpy()
    sums = np.zeros(LINES * COLUMNS, np.float32)
    sums[found["place"]] = np.log1p(found["amount"])
    return sums.reshape(LINES, COLUMNS)


if __name__ == "__main__":
    sums = pixel_sums(sys.argv[1])
    Image.fromarray((sums * (255 / sums.max())).astype(np.uint8)).save(sys.argv[2], compress_level=1)
