"""Layers and map files, and the schema against a validator that is not ours."""

import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import jsonschema
import numpy as np
import polars as pl
import pytest

import roundel

ROOT = Path(__file__).parents[2]
STATES = {"state": ["Texas", "Ohio"], "share": [1.0, 3.0]}
TOWNS = {"lon": [-100.0, -84.0], "lat": [31.0, 40.0], "people": [4.0, 1.0], "name": ["A", "B"]}


def test_a_list_of_layers_draws_what_its_map_file_does(tmp_path):
    pl.DataFrame(STATES).write_csv(tmp_path / "states.csv")
    pl.DataFrame(TOWNS).write_csv(tmp_path / "towns.csv")
    (tmp_path / "map.toml").write_text(
        'version = 1\ntitle = "Old"\n[[layers]]\nkind = "areas"\ninput = "states.csv"\ncolor = "share"\n'
        '[[layers]]\ninput = "towns.csv"\nname = "Towns"\nvalue = "people"\nlabel = "name"\n'
        '[[annotations]]\nlabel = "B"\ntext = "Here"'
    )
    layers = [
        roundel.Layer(STATES, kind="areas", color="share"),
        roundel.Layer(TOWNS, name="Towns", value="people", label="name"),
        roundel.Annotation("Here", label="B"),
    ]
    listed, stored = (roundel.Map(source, title="New", size=(500, 300)) for source in (layers, tmp_path / "map.toml"))
    assert np.array_equal(listed.image(), stored.image())
    assert pl.DataFrame(listed.symbols()).select("label", "layer").rows() == [("A", "Towns"), ("B", "Towns")]
    with pytest.raises(roundel.UsageError, match="title is for the whole map"):
        roundel.Map([roundel.Layer(TOWNS, title="No")])


def test_the_widget_tells_of_the_topmost_symbol_or_else_of_the_area():
    layers = [roundel.Layer(STATES, kind="areas", color="share"), roundel.Layer(TOWNS, tooltip="<{name}>\n{people}")]
    native = roundel.Dataset(layers).map(size=(900, 600))._native
    px, py = pl.DataFrame(roundel.Map._of(native).symbols()).sort("x").select("px", "py").row(0)
    assert native.view().tooltip([px, py]) == ("<A>", ["4"], [])
    assert native.view().tooltip([px + 20, py]) == ("Texas", ["share: 1"], [])


def test_the_schema_accepts_every_map_file_of_the_manual_and_no_misspelt_one():
    schema = json.loads(subprocess.check_output([sys.executable, "-m", "roundel", "schema"]))
    texts = [
        text for page in ROOT.glob("docs/*.md") for text in re.findall("```toml\n(.*?)```", page.read_text(), re.DOTALL)
    ]
    texts += [path.read_text() for path in [*ROOT.glob("examples/*.toml"), *ROOT.glob("tests/suite/map_files/*.toml")]]
    assert len(texts) > 15
    for text in texts:
        jsonschema.validate(tomllib.loads(text), schema)
    for wrong in [{"valeu": "a"}, {"opacity": "half"}, {"layers": [{"title": "a"}]}, {"version": 2}]:
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate({"version": 1} | wrong, schema)
