"""Time the CPU's share of a frame on the null back end. Given another roundel binary, also take turns with it."""

import json
import statistics
import sys
from pathlib import Path
from typing import Any

from workloads import BLEND, PICTURE, ROUNDEL, medians, points, run

TURNS = 5
Report = dict[str, Any]


def bench(table: Path, *options: str, binary: str = ROUNDEL) -> list[str | Path]:
    return [binary, "bench", table, "--value", "value", "--json", *options]


def flights(*commands: list[str | Path]) -> list[list[Report]]:
    """The reports of each command, with the peak memory of each run. The commands take turns."""
    rounds = [[run(*command) for command in commands] for _ in range(TURNS)]
    return [
        [json.loads(one.stdout) | {"peak_mb": {"median": one.megabytes}} for one in runs]
        for runs in zip(*rounds, strict=True)
    ]


def median(reports: list[Report], key: str) -> float:
    return float(statistics.median(report[key]["median"] for report in reports))


def row(work: str, ours: float, against: str, theirs: float) -> None:
    print(f"| {work} | {ours:,.4g} | {against} | {theirs:,.4g} | {ours / theirs:.3g}× |", flush=True)


def ceiling(small: Path, large: Path) -> None:
    heavy = ["--overlap", "blend", "--size", "3840x2160"]
    null = ["--backend", "null"]
    light_null, heavy_null, light, heavy_software = flights(
        bench(small, *null), bench(large, *null, *heavy), bench(small), bench(large, *heavy)
    )
    print(f"On {light[0]['adapter']}\n\n| Work | Figure | Against | Its figure | Cost |\n|---|--:|---|--:|--:|")
    for key in ["pan_ms", "glide_ms", "upload_bytes"]:
        row(f"null, 10M blended at 4K: {key}", median(heavy_null, key), "1M merged", median(light_null, key))
    for name, on_null, on_adapter in [
        ("1M merged", light_null, light),
        ("10M blended at 4K", heavy_null, heavy_software),
    ]:
        row(f"null, {name}: glide_ms", median(on_null, "glide_ms"), "the adapter", median(on_adapter, "glide_ms"))


def against(other: str, name: str, table: Path) -> None:
    for look, options in [("merged", []), ("blended", ["--overlap", "blend"]), ("translucent", BLEND)]:
        render: list[str | Path] = ["render", table, "--value", "value", *options, *PICTURE]
        ours, theirs = medians([ROUNDEL, *render], [other, *render], repeats=2 * TURNS - 1)
        row(f"{name}, {look} PNG: s", ours.seconds, "the other", theirs.seconds)
        row(f"{name}, {look} PNG: MB", ours.megabytes, "the other", theirs.megabytes)
    for look, options in [("merged", []), ("blended", ["--overlap", "blend"])]:
        own, others = flights(bench(table, *options), bench(table, *options, binary=other))
        for key in ["zoom_ms", "pan_ms", "peak_mb"]:
            row(f"{name}, {look} flight: {key}", median(own, key), "the other", median(others, key))


def main(others: list[str]) -> None:
    small, large = points(10**6), points(10**7)
    ceiling(small, large)
    for other in others:
        against(other, "1M", small)
        against(other, "10M", large)


if __name__ == "__main__":
    main(sys.argv[1:])
