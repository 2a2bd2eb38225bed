"""A layer of ten million rows beside the same map without layers, and a glide over shaded counties."""

import json
from pathlib import Path

from workloads import FOLDER, PICTURE, ROUNDEL, medians, points, run

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
COUNTIES = f"""kind = "areas"
input = {json.dumps(str(EXAMPLES / "data" / "election-2024.csv"))}
region = "fips"
value = "lead"
"""


def map_file(name: str, *layers: str) -> Path:
    path = FOLDER / f"{name}.toml"
    path.write_text("version = 1\n" + "".join(f"[[layers]]\n{layer}\n" for layer in layers))
    return path


def rendering() -> None:
    print("| From | Alone, s | As one layer | Under a second layer |\n|---|--:|--:|--:|")
    for ending in ("csv", "parquet"):
        table = points(10**7, ending)
        layer = f'input = {json.dumps(str(table))}\nvalue = "value"'
        files = [map_file("one", layer), map_file("two", layer, 'filter = "population>5000000"')]
        commands: list[list[str | Path]] = [[ROUNDEL, "render", path, *PICTURE] for path in files]
        alone, *layered = medians([ROUNDEL, "render", table, "--value", "value", *PICTURE], *commands, repeats=9)
        ratios = " | ".join(f"{one.seconds / alone.seconds:.2f}×" for one in layered)
        print(f"| {ending} | {alone.seconds:.2f} | {ratios} |")


def gliding() -> None:
    plants = f'input = {json.dumps(str(EXAMPLES / "data" / "power-plants.csv"))}\nvalue = "megawatts"'
    for name, layers in [("plain", [plants]), ("shaded", [COUNTIES, plants])]:
        options = ["--projection", "albers-usa", "--backend", "null", "--json"]
        report = json.loads(run(ROUNDEL, "bench", map_file(name, *layers), *options).stdout)
        print(f"{name}: glide {report['glide_ms']}, zoom {report['zoom_ms']}")


if __name__ == "__main__":
    rendering()
    gliding()
