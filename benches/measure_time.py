"""At 10M rows: 100 frames beside one still, a brush beside a zoom, and the viewer's memory with and without a time."""

from pathlib import Path

from measure_frames import bench, flights, median, row
from measure_viewer import resident_megabytes, viewer, xdotool
from workloads import FOLDER, PICTURE, ROUNDEL, events, medians

BY_DAY = ["--time", "time", "--step", "day"]
OUTPUTS = ["frames/%04d.png", "out.gif", "out.apng", "out.mp4"]


def frames(table: Path) -> None:
    render: list[str | Path] = [ROUNDEL, "render", table, "--value", "value"]
    animations = [[*render, *BY_DAY, "--size", "1920x1080", "-o", FOLDER / name] for name in OUTPUTS]
    still, *runs = medians([*render, *PICTURE], *animations, repeats=3)
    for name, one in zip(OUTPUTS, runs, strict=True):
        row(f"100 frames as {name}, s", one.seconds, "one still of all rows", still.seconds)


def brush(table: Path) -> None:
    for name, ends in [("a tenth", "20..30"), ("half", "20..70")]:
        brushed, plain = flights(bench(table, "--brush", f"depth={ends}"), bench(table))
        row(f"Moving a brush that keeps {name}, ms", median(brushed, "brush_ms"), "a zoom", median(plain, "zoom_ms"))


def memory(table: Path, *options: str) -> float:
    """The most that it holds while it plays, zooms in and zooms out."""
    with viewer(str(table), "--value", "value", *options) as process:
        xdotool("key space mousemove 940 300")
        sizes = []
        for move in range(60):
            xdotool(f"click {4 if move % 20 < 10 else 5} sleep 0.5")
            sizes.append(resident_megabytes(process))
        return max(sizes)


def main() -> None:
    table = events(10**7)
    print("| Work | Figure | Against | Figure | Ratio |\n|---|--:|---|--:|--:|")
    frames(table)
    brush(table)
    without = memory(table)
    row("The viewer with a time, MB", memory(table, *BY_DAY), "without", without)
    row("The viewer with a cumulative time, MB", memory(table, *BY_DAY, "--cumulative"), "without", without)


if __name__ == "__main__":
    main()
