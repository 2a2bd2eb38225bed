"""Run roundel beside its peers and print the ratios. Further lon,lat CSV files may be given."""

import json
import shutil
import statistics
import sys
from pathlib import Path
from typing import Any

import polars as pl
from workloads import BLEND, FOLDER, PICTURE, ROUNDEL, awkward, export, kept, medians, points, run

PEERS = Path(__file__).parent / "peers"
# Of the levels of `roundel bench`, the one at which a large city fills the picture.
CITY_LEVEL = 10


def row(work: str, ours: float, theirs: float, unit: str, against: str) -> None:
    print(f"| {work} | {ours:,.2f} {unit} | {against} | {theirs:,.2f} {unit} | {theirs / ours:.2f}× |", flush=True)


def render(table: Path, *options: str) -> list[str | Path]:
    return [ROUNDEL, "render", table, "--value", "value", "--backend", "gpu", *options, *PICTURE]


def bench(table: Path, *options: str) -> dict[str, Any]:
    report: dict[str, Any] = json.loads(run(ROUNDEL, "bench", table, "--value", "value", "--json", *options).stdout)
    return report


def printed(peer: str, *arguments: str | Path) -> float:
    return float(run("python", PEERS / f"with_{peer}.py", *arguments).stdout)


def floors() -> None:
    plain, exported = points(10**7), export(5 * 10**6)
    for name, table in [("10M CSV", plain), ("5M export CSV", exported), ("10M Parquet", points(10**7, "parquet"))]:
        turns = [(run(*render(table)).seconds, printed("polars", table)) for _ in range(9)]
        ours, theirs = map(statistics.median, zip(*turns, strict=True))
        row(f"{name} to merged PNG", ours, theirs, "s", "polars reading three columns")
        duckdb: list[str | Path] = ["python", PEERS / "with_duckdb.py", table, FOLDER / "peer.png"]
        drawn, summed = medians(render(table), duckdb, repeats=9)
        row(f"{name} to merged PNG", drawn.seconds, summed.seconds, "s", "DuckDB")
    for table, option in [(exported, ["--color", "kind"]), (plain, ["--projection", "EPSG:3035"])]:
        given, usual = medians(render(table, *option), render(table), repeats=9)
        row(f"{table.name} with `{' '.join(option)}`", given.seconds, usual.seconds, "s", "itself without")


def blended_frames(name: str, table: Path) -> None:
    """Up to three turns; pygfx takes a minute over a large table, and then has one."""
    turns: list[tuple[float, float]] = []
    while len(turns) < 3 and sum(theirs for _, theirs in turns) < 30_000:
        flight = bench(table, *BLEND)
        ours = sum(level["ms"] for level in flight["levels"][:9])
        turns.append((ours, printed("pygfx", table, *map(str, flight["target"]))))
    ours, theirs = map(statistics.median, zip(*turns, strict=True))
    row(f"{name}: nine blended frames", ours, theirs, "ms", "pygfx")


def whole_processes(name: str, table: Path) -> None:
    ours, theirs = medians(render(table), ["python", PEERS / "with_datashader.py", table, FOLDER / "peer.png"])
    row(f"{name}: CSV to merged PNG", ours.seconds, theirs.seconds, "s", "datashader")
    row(f"{name}: its peak memory", ours.megabytes, theirs.megabytes, "MB", "datashader")
    matplotlib: list[str | Path] = ["python", PEERS / "with_matplotlib.py", table, FOLDER / "peer.png"]
    ours, theirs = medians(render(table, *BLEND), matplotlib, repeats=3)
    row(f"{name}: CSV to blended PNG", ours.seconds, theirs.seconds, "s", "matplotlib")


def frames(name: str, table: Path) -> None:
    flights, redraws = [], []
    for _ in range(3):
        flights.append(bench(table))
        redraws.append(printed("datashader", table, FOLDER / "peer.png", *map(str, flights[-1]["target"])))
    for move in ["pan", "glide", "zoom"]:
        ours = statistics.median(flight[f"{move}_ms"]["median"] for flight in flights)
        row(f"{name}: {move} frame", ours, statistics.median(redraws), "ms", "datashader's warm redraw")
    merges = [statistics.median(flight["levels"][level]["merge_ms"] for flight in flights) for level in range(17)]
    row(f"{name}: slowest merge of any zoom", max(merges), merges[0], "ms", "the world view's")


def clustering(name: str, table: Path) -> None:
    """Up to five turns each; supercluster takes minutes over a large table, and then has one."""
    turns: list[tuple[float, float, float]] = []
    while len(turns) < 5 and sum(turn[0] for turn in turns) < 60:
        indexing_ms = float(run("node", "--max-old-space-size=16000", FOLDER / "with_supercluster.mjs", table).stdout)
        (listing,) = medians([ROUNDEL, "symbols", table, "--value", "value", "--size", "1920x1080"])
        flight = bench(table)
        dive_ms = flight["load_ms"] + sum(level["ms"] for level in flight["levels"])
        turns.append((indexing_ms / 1000, listing.seconds, dive_ms / 1000))
    indexing, symbols, dive = map(statistics.median, zip(*turns, strict=True))
    row(f"{name}: `symbols`", symbols, indexing, "s", "supercluster's indexing")
    row(f"{name}: load and dive 17 levels", dive, indexing, "s", "supercluster's indexing")


def against_itself(small: Path, large: Path) -> None:
    zooms = [[bench(table)["zoom_ms"]["median"] for table in (large, small)] for _ in range(5)]
    large_ms, small_ms = map(statistics.median, zip(*zooms, strict=True))
    row("10M: zoom frame", large_ms, small_ms, "ms", "1M")
    dives = [bench(large, "--overlap", "blend")["levels"] for _ in range(3)]
    city_ms, full_ms = (statistics.median(dive[level]["ms"] for dive in dives) for level in (CITY_LEVEL, 0))
    row("10M: blended frame of one city", city_ms, full_ms, "ms", "the full view")
    usual, tenth, parquet = medians(render(large), render(small), render(points(10**7, "parquet")))
    row("10M: CSV to merged PNG", usual.seconds, tenth.seconds, "s", "1M")
    row("10M: its peak memory", usual.megabytes, tenth.megabytes, "MB", "1M")
    row("10M: Parquet to merged PNG", parquet.seconds, usual.seconds, "s", "CSV")
    for name, count, table in [("1M", 10**6, small), ("10M", 10**7, large)]:
        tables = awkward(count)
        usual, *others = medians(render(table), *map(render, tables.values()), repeats=3)
        for kind, other in zip(tables, others, strict=True):
            row(f"{name}, {kind}: CSV to merged PNG", other.seconds, usual.seconds, "s", "the usual points")


def main(own: list[Path]) -> None:
    run("npm", "install", "--prefix", FOLDER, "supercluster@9")
    shutil.copy(PEERS / "with_supercluster.mjs", FOLDER)
    tables = {"1M": points(10**6), "10M": points(10**7)}
    for path in own:
        # The peers' scripts want plain CSV with exactly these columns.
        positions = pl.read_csv(path, columns=["lon", "lat"]).select("lon", "lat", value=pl.lit(1))
        tables[path.name] = kept(f"own-{path.stem}.csv", positions.clone)
    print(
        f"On {bench(tables['1M'])['adapter']}\n\n| Work | roundel | Against | Theirs | Ratio |\n|---|--:|---|--:|--:|"
    )
    floors()
    for name in ["1M", "10M"]:
        blended_frames(name, tables[name])
    for name, table in tables.items():
        whole_processes(name, table)
        frames(name, table)
        clustering(name, table)
    for path in own:
        given, plain = medians([ROUNDEL, "render", path, "--backend", "gpu", *PICTURE], render(tables[path.name]))
        row(f"{path.name}, as given: CSV to merged PNG", given.seconds, plain.seconds, "s", "the plain copy")
    against_itself(tables["1M"], tables["10M"])


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
