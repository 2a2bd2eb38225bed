"""Rebuild systems.tsv.zst and datums.tsv.zst from the EPSG and ESRI data that PROJ carries.

Usage:
    pip install pyproj==3.7.2 numpy zstandard
    python make_systems.py PATH_TO/crates/io/assets

A system is its code, a name of its datum, the degrees in its unit if it is geographic, and a PROJ string.
A datum is its names, its semi-major axis, and its shifts to WGS 84 in the order that PROJ prefers them.
A shift is west, south, east, north, its accuracy in metres, and Helmert parameters or "grid". PROJ's shifts are of
several kinds and may be chained, so the parameters are fitted to what each one does.
"""

import math
import re
import sqlite3
import sys
import warnings
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyproj
import zstandard
from pyproj.transformer import TransformerGroup

WGS84 = pyproj.CRS(4326)
# A datum that is nowhere farther than this from WGS 84 is taken for it.
NEGLIGIBLE_M = 5.0
UNKNOWN_ACCURACY_M = 999.0
DROPPED = {"ellps", "datum", "f", "towgs84", "nadgrids", "pm", "units", "to_meter", "no_defs", "type", "wktext"}


@dataclass
class Shift:
    bounds: tuple[float, float, float, float]
    accuracy: float
    is_offshore: bool
    parameters: str = "grid"
    farthest_m: float = 0.0
    misfit_m: float = 0.0

    def rank(self) -> tuple[bool, float, bool, float]:
        west, south, east, north = self.bounds
        area = ((east - west) % 360 or 360) * (math.sin(math.radians(north)) - math.sin(math.radians(south)))
        return self.is_offshore, self.accuracy, self.parameters == "grid", area

    def text(self) -> str:
        return " ".join([*(f"{number:g}" for number in [*self.bounds, self.accuracy + self.misfit_m]), self.parameters])


def degrees_per_unit(crs: pyproj.CRS) -> float:
    return round(math.degrees(crs.axis_info[0].unit_conversion_factor), 12)


def meridian(crs: pyproj.CRS) -> float:
    assert crs.prime_meridian
    return math.degrees(crs.prime_meridian.longitude * float(crs.prime_meridian.unit_conversion_factor))


def ellipsoid(crs: pyproj.CRS) -> pyproj.crs.Ellipsoid:
    assert crs.ellipsoid
    return crs.ellipsoid


def datum_name(crs: pyproj.CRS) -> str:
    assert crs.datum
    return crs.datum.name


def is_on_earth(crs: pyproj.CRS) -> bool:
    return crs.ellipsoid is not None and 6.3e6 < crs.ellipsoid.semi_major_metre < 6.4e6


def geocentric(crs: pyproj.CRS, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    major, minor = ellipsoid(crs).semi_major_metre, ellipsoid(crs).semi_minor_metre
    normal = major**2 / np.hypot(major * np.cos(lat), minor * np.sin(lat))
    level = normal * np.cos(lat)
    return np.stack([level * np.cos(lon), level * np.sin(lon), normal * (minor / major) ** 2 * np.sin(lat)], axis=1)


def fit(crs: pyproj.CRS, transformer: pyproj.Transformer, shift: Shift) -> None:
    west, south, east, north = shift.bounds
    lons = np.linspace(west, east if east > west else east + 360, 7)
    lon, lat = (axis.ravel() for axis in np.meshgrid(lons, np.linspace(south, north, 7).clip(-89, 89)))
    unit = degrees_per_unit(crs)
    moved = np.radians(transformer.transform(((lon - meridian(crs) + 180) % 360 - 180) / unit, lat / unit))
    lon, lat = np.radians([lon, lat])
    start, end = geocentric(crs, lon, lat), geocentric(WGS84, *moved)
    shift.farthest_m = float(np.linalg.norm(end - geocentric(WGS84, lon, lat), axis=1).max())
    # Heights are not known, so only the level part of each move is fitted.
    lon, lat = moved
    eastward = np.stack([-np.sin(lon), np.cos(lon), 0 * lon], axis=1)
    northward = np.stack([-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)], axis=1)
    ways, start, end = np.vstack([eastward, northward]), np.vstack([start, start]), np.vstack([end, end])
    terms = np.hstack([ways, np.cross(start, ways) * math.radians(1 / 3600)])
    observed = ((end - start) * ways).sum(axis=1)
    for count in [3, 6]:
        parameters = np.linalg.lstsq(terms[:, :count], observed, rcond=1e-4)[0].round(3)
        error = np.abs(terms[:, :count] @ parameters - observed).max()
        if error < 0.2:
            break
    shift.misfit_m = round(error)
    if error > 1.5:
        print(f"{transformer.description} fits only to {error:.0f} m")
    shift.parameters = ",".join([f"{number:.10g}" for number in parameters] + ["0"] * (count == 6))


def shifts(crs: pyproj.CRS) -> list[Shift]:
    try:
        group = TransformerGroup(crs, WGS84, always_xy=True, allow_ballpark=False)
    except IndexError:
        # pyproj fails where PROJ cannot run its best shift for another reason than a grid.
        print(f"{crs.name} is left without shifts")
        return []
    found = []
    operations: list[pyproj.Transformer | pyproj.crs.CoordinateOperation]
    operations = [*group.transformers, *group.unavailable_operations]
    for operation in operations:
        area = operation.area_of_use
        if area is not None:
            accuracy = operation.accuracy if operation.accuracy >= 0 else UNKNOWN_ACCURACY_M
            found.append(Shift(area.bounds, accuracy, "- offshore" in area.name and "onshore" not in area.name))
            if isinstance(operation, pyproj.Transformer):
                fit(crs, operation, found[-1])
    return sorted(found, key=Shift.rank)


def definition(crs: pyproj.CRS) -> str:
    try:
        terms = crs.to_proj4().split()
    except pyproj.exceptions.CRSError:
        return ""
    keys = [term[1:].split("=")[0] for term in terms]
    kept = [term for key, term in zip(keys, terms, strict=True) if key not in DROPPED]
    if "ellps" in keys or "datum" in keys:
        major, flattening = ellipsoid(crs).semi_major_metre, 0 if "+f=0" in terms else ellipsoid(crs).inverse_flattening
        kept.append(f"+a={major:.12g} +rf={flattening:.12g}" if flattening else f"+R={major:.12g}")
    axes = "".join(axis.direction[0] for axis in crs.axis_info)
    # PROJ's string leaves these out for some projections.
    if axes in ["sw", "ws", "wn", "nw"] and crs.is_projected and "axis" not in keys:
        kept.append(f"+axis={axes}u")
    if meridian(crs):
        kept.append(f"+pm={meridian(crs):.12g}")
    if crs.is_projected and crs.axis_info[0].unit_conversion_factor != 1:
        kept.append(f"+to_meter={crs.axis_info[0].unit_conversion_factor:.15g}")
    return " ".join(kept)


def key(name: str) -> str:
    """As `key` in src/geo/crs/registry.rs."""
    return re.sub("[^a-z0-9]", "", re.sub("^(d|gcs)_", "", name.lower()))


def main(assets: Path) -> None:
    warnings.simplefilter("ignore")
    database = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
    aliases = defaultdict(list)
    for table, authority, code, name in database.execute(
        "SELECT table_name, auth_name, code, alt_name FROM alias_name"
    ):
        aliases[table, authority, code].append(name)
    geographic = """SELECT crs.auth_name, crs.code, crs.name, datum.auth_name, datum.code, datum.name
        FROM geodetic_crs AS crs JOIN geodetic_datum AS datum
        ON datum_auth_name = datum.auth_name AND datum_code = datum.code
        WHERE type = 'geographic 2D' AND crs.auth_name IN ('EPSG', 'ESRI')
        ORDER BY datum.deprecated, crs.deprecated, crs.auth_name, crs.code"""
    found: dict[tuple[str, int], tuple[pyproj.CRS, list[Shift]]] = {}
    names: dict[tuple[str, int], list[str]] = defaultdict(list)
    for authority, code, name, datum_authority, datum_code, own_name in database.execute(geographic).fetchall():
        crs, datum = pyproj.CRS(f"{authority}:{code}"), (datum_authority, datum_code)
        if is_on_earth(crs):
            names[datum] += [own_name, *aliases["geodetic_datum", *datum], name]
            names[datum] += aliases["geodetic_crs", authority, code]
            own = shifts(crs)
            if datum not in found or len(own) > len(found[datum][1]):
                found[datum] = crs, own
    datums = []
    datum_keys: dict[str, str] = {}
    for datum, (crs, own) in found.items():
        if any(shift.farthest_m > NEGLIGIBLE_M for shift in own):
            # The code comes first, since no other datum has it.
            keys = list(dict.fromkeys(key(name) for name in [f"{datum[0]}{datum[1]}", *names[datum]]))
            datum_keys[datum_name(crs)] = datum_keys.get(datum_name(crs), keys[0])
            fields = [" ".join(filter(None, keys)), f"{ellipsoid(crs).semi_major_metre:.10g}"]
            datums.append("\t".join(fields + [shift.text() for shift in own]))

    systems = {}
    everything = "SELECT auth_name, code FROM crs_view WHERE auth_name IN ('EPSG', 'ESRI') ORDER BY auth_name DESC"
    for authority, code in database.execute(everything).fetchall():
        crs = pyproj.CRS(f"{authority}:{code}")
        crs = next(iter(crs.sub_crs_list), crs)
        if crs.is_vertical or not is_on_earth(crs):
            continue
        unit = degrees_per_unit(crs) if crs.is_geographic else 1
        systems[int(code)] = f"{code}\t{datum_keys.get(datum_name(crs), '')}\t{unit:g}\t{definition(crs.to_2d())}"
    compress = zstandard.ZstdCompressor(level=19, write_checksum=True).compress
    (assets / "systems.tsv.zst").write_bytes(
        compress("".join(f"\n{systems[code]}" for code in sorted(systems)).encode())
    )
    (assets / "datums.tsv.zst").write_bytes(compress("\n".join(datums).encode()))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
