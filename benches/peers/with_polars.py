"""Print the seconds that polars needs merely to read lon, lat and value, with Python started and the file cached.

Usage: with_polars.py INPUT
"""

import sys
import time

import polars as pl


def seconds(path: str) -> float:
    read = pl.read_parquet if path.endswith(".parquet") else pl.read_csv
    start = time.perf_counter()
    read(path, columns=["lon", "lat", "value"])
    return time.perf_counter() - start


if __name__ == "__main__":
    seconds(sys.argv[1])
    print(seconds(sys.argv[1]))
