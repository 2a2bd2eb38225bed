"""Fly over 100M rows on the null back end, plain, coloured and blended, and compare the slowest zooms."""

import json
import statistics
import subprocess
from pathlib import Path

from workloads import ROUNDEL, kinds, run

TURNS = 5
LOOKS = {
    "plain": [],
    "coloured": ["--color", "kind"],
    "pies": ["--color", "kind", "--pies"],
    "blended": ["--overlap", "blend"],
}
Figures = dict[str, float]


def flight(table: Path, options: list[str]) -> Figures:
    done = run(ROUNDEL, "bench", table, "--value", "value", "--backend", "null", "--json", *options)
    report = json.loads(done.stdout)
    return {
        "load, s": report["load_ms"] / 1000,
        "peak memory, MB": done.megabytes,
        "median zoom, ms": report["zoom_ms"]["median"],
        "slowest zooms, ms": report["slowest_zooms_ms"],
        "slowest zoom, ms": report["slowest_zoom_ms"],
        "pan p99, ms": report["pan_ms"]["p99"],
    }


def turn(large: Path, small: Path) -> dict[str, Figures]:
    figures = {f"100M, {look}": flight(large, options) for look, options in LOOKS.items()}
    figures["10M, plain"] = flight(small, [])
    streamed = run(ROUNDEL, "symbols", large, "--value", "value", "--size", "1920x1080")
    figures["100M, streamed"] = {"load, s": streamed.seconds, "peak memory, MB": streamed.megabytes}
    return figures


def main() -> None:
    large, small = kinds(10), kinds(1)
    turns = [turn(large, small) for _ in range(TURNS)]

    def median(work: str, key: str) -> float:
        return statistics.median(figures[work][key] for figures in turns)

    for work, figures in turns[0].items():
        print(f"{work}: " + "; ".join(f"{key} {median(work, key):,.1f}" for key in figures))
    print("\n| Work | Figure | Against | Its figure | Cost |\n|---|--:|---|--:|--:|")
    pairs = [(f"100M, {look}", "100M, plain", "slowest zooms, ms") for look in list(LOOKS)[1:]]
    pairs += [("100M, plain", "10M, plain", "slowest zooms, ms"), ("100M, plain", "100M, streamed", "load, s")]
    for work, against, key in pairs:
        ours, theirs = median(work, key), median(against, key)
        print(f"| {work}: {key} | {ours:,.1f} | {against} | {theirs:,.1f} | {ours / theirs:.2f}× |", flush=True)
    project = Path(__file__).parent.parent
    subprocess.run(["cargo", "bench", "--quiet", "--bench", "dataset", "--", small], cwd=project, check=True)


if __name__ == "__main__":
    main()
