"""Chooses the other names of the built-in towns that are in common use.

GeoNames gives names in all languages and of all ages, with nothing to tell them apart, so they are judged by their form.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

import shapely
from cities import cities
from place_keys import DOUBTFUL, OTHER, area_of_country, listed_names, plain
from provinces import Country, read_json

# Only a larger town is known abroad by other names, or a middling one by other spellings.
LARGE, MIDDLING = 100_000, 15_000
LEAST_LIKENESS = 0.72
# Villages and districts, by name and latitude, that are given the people of their namesake or of a whole county.
OVERCOUNTED = {("Gorakhpur", 29), ("Puyang", 29), ("Changzhi", 35), ("Changsha", 22)}
# Unicode's names for the letters of CLDR's scripts, where they differ.
LETTERS = {"Hans": "CJK", "Hant": "CJK", "Jpan": "CJK HIRAGANA KATAKANA", "Kore": "HANGUL", "Cyrl": "CYRILLIC"}
LETTERS |= {"Grek": "GREEK", "Armn": "ARMENIAN", "Mymr": "MYANMAR", "Khmr": "KHMER", "Laoo": "LAO", "Taml": "TAMIL"}
LETTERS |= {"Telu": "TELUGU", "Knda": "KANNADA", "Mlym": "MALAYALAM", "Gujr": "GUJARATI", "Guru": "GURMUKHI"}
LETTERS |= {"Orya": "ORIYA", "Sinh": "SINHALA", "Tibt": "TIBETAN"}


def letters_of(country: Country, scripts: dict[str, str]) -> tuple[str, ...]:
    """How the Unicode names of the letters of its languages begin."""
    own = {scripts.get(language.replace("_", "-"), "--").split("-")[1] for language in country.languages} - {""}
    own |= {"Hant"} if "zh_Hant" in country.languages else set()
    return tuple(start for script in own - {"Latn"} for start in LETTERS.get(script, script.upper()).split())


def alphabet(name: str) -> str:
    return next((unicodedata.name(letter, "") for letter in name if unicodedata.category(letter) in "LuLlLo"), "")


def is_like(first: str, second: str) -> bool:
    return SequenceMatcher(None, plain(first), plain(second)).ratio() >= LEAST_LIKENESS


def other_names(city: dict[str, Any], letters: tuple[str, ...], namesakes: dict[str, list[Any]]) -> list[str]:
    """`namesakes` are the towns of each usual name."""
    name, people = city["name"], city["population"]
    names = [other.strip() for other in city["alternatenames"] if other.strip() and "|" not in other]
    # Those in lower case are machine transliterations, and those in capitals are airports.
    latin = [it for it in names if alphabet(it).startswith("LATIN") and it not in (it.lower(), it.upper())]
    keys = {plain(name): ""}
    for other in names:
        is_part = name.startswith(f"{other} ") or other.startswith(f"{name} ")
        if other in latin:
            is_known = people >= MIDDLING and (not other.isascii() or is_like(name, other))
            is_wanted = len(other) > 2 and (people >= LARGE or is_known or is_part)
        else:
            is_wanted = bool(letters) and alphabet(other).startswith(letters)
        if not is_wanted or plain(other) in keys:
            continue
        rivals = namesakes.get(plain(other), [])
        is_taken = any(rival["countrycode"] == city["countrycode"] for rival in rivals)
        # Toronto was York. A name that many languages have in some form is still in use.
        is_sure = not rivals or is_part or is_like(name, other)
        is_sure = is_sure or len({plain(some) for some in latin if is_like(some, other)}) > 4
        if is_sure and not is_taken:
            keys[plain(other)] = OTHER + other
        elif is_part or not is_taken and all(rival["population"] < LARGE for rival in rivals):
            keys[plain(other)] = DOUBTFUL + other
    return [key for key in keys.values() if key]


def town_lines(everywhere: list[Country], packages: Path) -> Iterator[str]:
    """For each row of the table of cities, its area, its people if the table has them wrong, and its other keys."""
    scripts = read_json(packages / "cldr-core" / "supplemental" / "likelySubtags.json")["supplemental"]["likelySubtags"]
    added, by_country, namesakes = listed_names("town_names.tsv"), defaultdict(list), defaultdict(list)
    for city in cities():
        by_country[city["countrycode"]].append(city)
        namesakes[plain(city["name"])].append(city)
    countries = {country.code: country for country in everywhere}
    for code, own in by_country.items():
        country = countries[code]
        tree = shapely.STRtree([town.point for town in country.towns])
        largest = {city["name"]: city for city in sorted(own, key=lambda city: city["population"])}
        for city in own:
            nearest = tree.nearest(shapely.Point(city["longitude"], city["latitude"]))
            area = area_of_country(code) if nearest is None else country.towns[nearest].area
            keys = [OTHER + key for key in added[f"{code} {city['name']}"] if largest[city["name"]] is city]
            keys += other_names(city, letters_of(country, scripts), namesakes)
            people = MIDDLING if (city["name"], round(city["latitude"])) in OVERCOUNTED else ""
            yield f"{area}\t{people}\t{'|'.join(dict.fromkeys(keys))}\n"
