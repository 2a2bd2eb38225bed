"""Put roundel's reading of common coordinate systems beside pyproj's, in files that GDAL writes.

Usage:
    pip install pyproj==3.7.2
    python check_systems.py PATH_TO_ROUNDEL     (needs ogr2ogr with its Parquet driver)
    python check_systems.py --fixture > ../tests/suite/systems.jsonl

Each system gets five points across its area of use. It is counted by the worst of its three files.
"""

import csv
import io
import json
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pyproj

TOLERANCE_M = 10.0
# fmt: off
NATIONAL = [
    2039, 2056, 2100, 2154, 2157, 2169, 2176, 2180, 2193, 2326, 2393, 2443, 2451, 2462, 2932, 2953, 3003, 3004, 3005,
    3006, 3021, 3031, 3034, 3035, 3057, 3059, 3067, 3083, 3112, 3116, 3121, 3168, 3301, 3310, 3338, 3346, 3347, 3375,
    3395, 3413, 3414, 3416, 3460, 3577, 3763, 3765, 3794, 3812, 3826, 3828, 3844, 3857, 3908, 3912, 3978, 4087, 4547,
    5070, 5174, 5179, 5186, 5234, 5254, 5367, 5513, 5514, 5880, 6372, 6677, 6870, 6933, 7755, 7801, 7855, 8857, 2046,
    2053, 2065, 20499, 20790, 21037, 21781, 21897, 22175, 22185, 22275, 22391, 22523, 22992, 23700, 24378, 24877,
    25000, 25832, 26191, 26391, 27200, 27291, 27561, 27572, 27700, 28191, 28355, 28406, 28992, 29101, 29193, 29701,
    29873, 29902, 29903, 30169, 30200, 30791, 31256, 31287, 31300, 31370, 31467, 31468, 31983, 32198, 32633, 32755,
]
GEOGRAPHIC = [4121, 4149, 4202, 4230, 4258, 4267, 4269, 4272, 4277, 4283, 4284, 4301, 4314, 4326, 4618, 4674, 4807]
STATE_PLANES = [*range(2222, 2290, 2), *range(26929, 26999, 4), *range(6405, 6626, 12), *range(26729, 26799, 6)]
OLD_UTM = [
    *range(23028, 23039), *range(26710, 26720), 20135, 20137, 20255, 20355, 20437, 20439, 20538, 20935, 21096, 21148,
    22033, 22234, 22332, 23240, 23847, 23947, 24047, 24048, 24313, 24547, 24718, 24819, 25231, 26331, 26632, 27039,
    28232, 28600, 29170, 29738, 29849, 30339, 30731, 31028, 31121, 32233, 32433,
]
ESRI = [54008, 54009, 54030, 102001, 102003, 102004, 102008, 102013, 102022, 102025, 102033, 102067, 102100, 102718]
FIXTURE = [2046, 2056, 2263, 3031, 3375, 4230, 4807, 5513, 5514, 23032, 27572, 27700, 28992, 29873, 30169, 30200, 102003]
# fmt: on
FORMATS = {"shp": "ESRI Shapefile", "gpkg": "GPKG", "parquet": "Parquet"}
OUTCOMES = ["within 10 m", "reported with its accuracy", "refused", "WRONG IN SILENCE"]
Point = tuple[float, float]


def name(code: int) -> str:
    return f"{'ESRI' if code > 32767 else 'EPSG'}:{code}"


def points(crs: pyproj.CRS) -> list[tuple[Point, Point]]:
    """Each in the system's own units, and as pyproj converts that."""
    assert crs.area_of_use is not None
    west, south, east, north = crs.area_of_use.bounds
    width = (east - west) % 360 or 360
    there, back = (pyproj.Transformer.from_crs(*ends, always_xy=True) for ends in [(4326, crs), (crs, 4326)])
    shares = [(0.5, 0.5), (0.3, 0.3), (0.7, 0.3), (0.3, 0.7), (0.7, 0.7)]
    own = [there.transform((west + x * width + 180) % 360 - 180, south + y * (north - south)) for x, y in shares]
    return [(point, back.transform(*point)) for point in own]


def outcome(roundel: str, path: Path, expected: list[Point]) -> tuple[int, str]:
    options = ["--overlap", "blend", "--label", "n", "--projection", "equal-earth"]
    ran = subprocess.run([roundel, "symbols", path, *options], capture_output=True, text=True, check=False)
    if ran.returncode != 0:
        return 2, ran.stderr.strip()
    rows = list(csv.DictReader(io.StringIO(ran.stdout)))
    geod = pyproj.Geod(ellps="WGS84")
    off_m = max(geod.inv(float(row["x"]), float(row["y"]), *expected[int(row["label"])])[2] for row in rows)
    if off_m <= TOLERANCE_M and len(rows) == len(expected):
        return 0, ""
    return 1 if "accuracy" in ran.stderr else 3, f"{off_m:.0f} m in {path.suffix}; {ran.stderr.strip()}"


def check(roundel: str, code: int) -> int:
    pairs = points(pyproj.CRS(name(code)))
    with tempfile.TemporaryDirectory() as scratch:
        table = Path(scratch) / "points.csv"
        table.write_text("n,wkt\n" + "".join(f"{n},POINT({x!r} {y!r})\n" for n, ((x, y), _) in enumerate(pairs)))
        outcomes = []
        for ending, driver in FORMATS.items():
            path = table.with_suffix(f".{ending}")
            command = ["ogr2ogr", "-f", driver, "-a_srs", name(code), "-select", "n", str(path), str(table)]
            # Else GDAL writes a deprecated system's successor.
            command += ["--config", "OSR_USE_NON_DEPRECATED", "NO"]
            subprocess.run(command, check=True, capture_output=True)
            outcomes.append(outcome(roundel, path, [degrees for _, degrees in pairs]))
    worst, why = max(outcomes)
    if worst:
        print(f"{name(code)} is {OUTCOMES[worst]}: {why}")
    return worst


def fixture() -> None:
    for code in FIXTURE:
        crs = pyproj.CRS(name(code))
        anonymous = {key: value for key, value in crs.to_json_dict().items() if key not in ["id", "usages", "area"]}
        texts = [name(code), json.dumps(anonymous), crs.to_wkt("WKT1_ESRI"), crs.to_wkt("WKT1_GDAL")]
        texts.append(pyproj.CRS.from_json_dict(anonymous).to_wkt())
        print(json.dumps({"points": points(crs)[:2], "texts": texts}))


def main(roundel: str) -> None:
    known = {f"{owner}:{code}" for owner in ["EPSG", "ESRI"] for code in pyproj.get_codes(owner, "CRS", True)}
    codes = sorted(code for code in {*NATIONAL, *GEOGRAPHIC, *STATE_PLANES, *OLD_UTM, *ESRI} if name(code) in known)
    codes = [code for code in codes if (crs := pyproj.CRS(name(code))).is_projected or crs.is_geographic]
    with ThreadPoolExecutor(2) as pool:
        counts = Counter(pool.map(lambda code: check(roundel, code), codes))
    print(f"{len(codes)} systems: " + ", ".join(f"{counts[rank]} {words}" for rank, words in enumerate(OUTCOMES)))
    sys.exit(counts[3] > 0 or counts[0] < 0.9 * len(codes))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1] == "--fixture":
        fixture()
    else:
        main(sys.argv[1])
