"""Draw 10M rows from a Polars frame, and with the command from Parquet, and zoom the widget over them."""

import statistics
import sys
import time

import polars as pl
from workloads import FOLDER, PICTURE, ROUNDEL, points, run

import roundel
from roundel import _native

TURNS = 9


def frame_seconds() -> float:
    """In a new process, so that the device must start and no memory is warm, as for the command."""
    frame = pl.read_parquet(points(10**7, "parquet"))
    start = time.perf_counter()
    roundel.Map(frame, value="value", backend="gpu", size="1920x1080").save(FOLDER / "frame.png")
    return time.perf_counter() - start


def zoom_widget() -> None:
    view = roundel.Dataset(pl.read_parquet(points(10**7, "parquet")), value="value").widget()._view
    milliseconds, kilobytes = [], []
    for _ in range(12):
        largest = pl.DataFrame(roundel.Map._of(_native.Map.of_view(view)).symbols()).row(0, named=True)
        left, top, width, height = view.panels()[0]
        about = [largest["px"] / 2 - left - width / 2, largest["py"] / 2 - top - height / 2]
        start = time.perf_counter()
        view = view.moved(2, about, [0, 0])
        milliseconds.append(1000 * (time.perf_counter() - start))
        kilobytes.append((len(view.picture()) + len(view.overlay())) / 1000)
    print(f"A widget's zoom: median {statistics.median(milliseconds):.0f} ms; at most {max(kilobytes):.0f} kB sent")


def main() -> None:
    command = [ROUNDEL, "render", str(points(10**7, "parquet")), "--value", "value", "--backend", "gpu", *PICTURE]
    turns = [(float(run(sys.executable, __file__, "once").stdout), run(*command).seconds) for _ in range(TURNS)]
    ours, theirs = map(statistics.median, zip(*turns, strict=True))
    if (FOLDER / "frame.png").read_bytes() != (FOLDER / "out.png").read_bytes():
        raise SystemExit("the two pictures differ")
    print(f"Polars frame to PNG: {ours:.2f} s; the command from Parquet: {theirs:.2f} s; {ours / theirs:.2f}×")
    zoom_widget()


if __name__ == "__main__":
    if sys.argv[1:]:
        print(frame_seconds())
    else:
        main()
