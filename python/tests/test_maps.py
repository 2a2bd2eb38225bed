"""Options, outputs and errors."""

import inspect
import io
import re
import subprocess
import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest
from PIL import Image

import roundel

PROJECT = Path(__file__).parents[2]
HEALTH = PROJECT / "docs/data/health.csv"
THREE = {"lon": [2.35, 2.3501, 13.4], "lat": [48.85, 48.8501, 52.5], "n": [1, 10, 5], "year": [2001, 2002, 2002]}


def as_keywords(message):
    """The command's message as Python should give it, for the few values of options that these tests meet."""
    message = re.sub(r"(--[a-z-]+) (?=\d)", r"\1=", message).replace(" outside gives", '="outside" gives')
    return re.sub(r"--([a-z-]+)", lambda found: found[1].replace("-", "_"), message)


def test_the_keywords_are_the_commands_options(command):
    flags = set(re.findall(r"^ +--([a-z-]+)", command("view", "--help").stdout, re.MULTILINE))
    assert len(flags) > 70
    for function in [roundel.Map, roundel.Dataset, roundel.Dataset.map, roundel.Dataset.widget]:
        keywords = set(inspect.signature(function).parameters) - {"self", "frame"}
        assert keywords == {flag.replace("-", "_") for flag in flags}
    assert "max_radius: The radius of" in roundel.Map.__init__.__doc__


def test_the_keywords_types_are_current():
    printed = subprocess.check_output([sys.executable, PROJECT / "scripts/make_python_options.py"], encoding="utf-8")
    assert printed == (PROJECT / "python/roundel/_options.py").read_text("utf-8")


def test_python_values_mean_what_their_command_line_texts_do(tmp_path, command):
    made = roundel.Map(
        size=(400, "auto"),
        bbox=np.array([-10.5, 35, 30, 60]),
        filter=["population>=100000", "country!=FR"],
        color="country",
        palette={"DE": "red", "PL": "rgb(0, 0, 255)"},
        legend_values=[1e6, 5e6],
        pies=np.True_,
        bare=False,
        title=None,
    )
    made.save(tmp_path / "ours.svg")
    flags = "--size=400xauto --bbox=-10.5,35,30,60 --filter=population>=100000 --filter=country!=FR --color=country"
    flags += " --palette=DE=red,PL=blue --legend-values=1000000,5000000 --pies"
    assert command("render", *flags.split(), output=tmp_path / "theirs.svg").returncode == 0
    assert (tmp_path / "ours.svg").read_text("utf-8") == (tmp_path / "theirs.svg").read_text("utf-8")


def test_the_image_the_file_and_the_notebooks_picture_are_the_commands_png(tmp_path, command):
    options = {"size": "320x200", "pixel_ratio": 2, "backend": "gpu", "label": "name"}
    made, done = roundel.Map(**options), command("render", output=tmp_path / "theirs.png", **options)
    theirs = np.asarray(Image.open(tmp_path / "theirs.png").convert("RGBA"))
    assert theirs.shape == (400, 640, 4) and theirs.std() > 10
    made.save(tmp_path / "ours.png")
    png, metadata = made._repr_png_()
    for ours in [made.image(), Image.open(tmp_path / "ours.png").convert("RGBA"), Image.open(io.BytesIO(png))]:
        assert np.array_equal(np.asarray(ours)[..., :3], theirs[..., :3])
    assert metadata == {"width": 320}
    assert len(made.notes) >= 2
    assert [f"roundel: {note}" for note in made.notes] == as_keywords(done.stderr).splitlines()[1:]


def test_every_library_takes_the_symbols_any_number_of_times():
    symbols = roundel.Map(THREE, value="n", color="lat").symbols()
    assert len(symbols) == 2
    assert pl.DataFrame(symbols).select("value", "count").rows() == [(11, 2), (5, 1)]
    assert pd.DataFrame.from_arrow(symbols)["color"].tolist() == pytest.approx([48.85 + 0.001 / 11, 52.5])
    assert duckdb.sql("select sum(value) from symbols").fetchall() == [(16,)]


def test_a_map_with_a_time_has_frames_and_shows_itself_animated():
    made = roundel.Map(THREE, value="n", time="year", size="200x150")
    assert pl.DataFrame(made.frame(-1).symbols())["value"].to_list() == [10, 5]
    assert Image.open(io.BytesIO(made._repr_png_()[0])).n_frames == made.frame_count == 2
    assert len(roundel.Map(THREE, time="year", window=(2002, None)).symbols()) == 2
    with pytest.raises(IndexError, match="from 0 to 1"):
        made.frame(2)


def test_a_dataset_makes_the_maps_that_map_would():
    dataset = roundel.Dataset(pl.DataFrame(THREE).to_arrow().to_reader(), value="n", filter="year=2002")
    assert dataset.columns == list(THREE)
    for given, whole in [
        ({}, {"value": "n", "filter": "year=2002"}),
        ({"filter": None, "overlap": "blend"}, {"value": "n", "overlap": "blend"}),
        ({"value": "year"}, {"value": "year", "filter": "year=2002"}),
    ]:
        assert pl.DataFrame(dataset.map(**given).symbols()).equals(pl.DataFrame(roundel.Map(THREE, **whole).symbols()))


def test_a_dataset_may_leave_the_position_to_its_maps():
    dataset = roundel.Dataset({"a": [1, 2], "b": [3, 4]})
    assert sorted(pl.DataFrame(dataset.map(x="b", y="a", projection="plane").symbols())["x"]) == [3, 4]
    with pytest.raises(roundel.DataError, match="cannot tell which columns hold the position"):
        dataset.map()
    with pytest.raises(roundel.DataError, match='no column "c"'):
        roundel.Dataset({"a": [1, 2], "b": [3, 4]}, x="a", y="c")


@pytest.mark.parametrize(
    ("path", "options", "output", "error"),
    [
        (HEALTH, {"max_radius": -1}, "map.png", roundel.UsageError),
        (HEALTH, {"theme": "drak"}, "map.png", roundel.UsageError),
        (HEALTH, {"value": "people_"}, "map.png", roundel.DataError),
        ("nowhere.csv", {}, "map.png", roundel.DataError),
        (HEALTH, {"projection": "plane"}, "nowhere/map.svg", roundel.WriteError),
    ],
)
def test_errors_have_the_commands_messages(path, options, output, error, tmp_path, command):
    with pytest.raises(error) as caught:
        roundel.Map(path, **options).save(tmp_path / output)
    done = command("render", path, output=tmp_path / output, **options)
    assert f"roundel: error: {caught.value}\n" == as_keywords(done.stderr)


def test_messages_spell_options_as_keywords_and_leave_users_text_alone():
    with pytest.raises(roundel.UsageError, match='^gap is for merged symbols; drop it or overlap="blend"$'):
        roundel.Map(THREE, gap=3, overlap="blend")
    with pytest.raises(roundel.DataError, match='no column "--max-radius" for shape_by'):
        roundel.Map(THREE, shape_by="--max-radius")
    with pytest.raises(roundel.DataError, match="no row passes filter") as caught:
        roundel.Map(THREE, filter="year=1900")
    with pytest.raises(roundel.UsageError, match='^backend="null" draws nothing; drop it$'):
        roundel.Map(THREE, backend="null").image()
    assert "roundel" not in str(caught.value) and "--" not in roundel.Map.__init__.__doc__


def test_a_wrong_keyword_or_kind_of_value_is_refused():
    with pytest.raises(TypeError, match="Did you mean 'max_radius'"):
        roundel.Map(THREE, max_radus=3)
    with pytest.raises(roundel.UsageError, match="value takes the name of a column, not a Series"):
        roundel.Map(THREE, value=pd.Series([1, 2, 3]))


def test_skipped_rows_are_a_warning_at_the_callers_line_and_filtered_ones_are_not():
    with pytest.warns(roundel.SkippedRowsWarning) as caught:
        roundel.Map(THREE | {"n": [1, None, 5]}, value="n", filter="year=2002")
    assert [str(warning.message) for warning in caught] == ["skipped 1 row without a value (row 2)"]
    assert caught[0].filename == __file__


def test_the_packages_command_has_the_commands_exit_statuses(tmp_path):
    def status(*arguments):
        return subprocess.run([sys.executable, "-m", "roundel", *arguments], cwd=tmp_path, check=False).returncode

    assert [status("render", "-o", "map.svg"), status("symbols", "nowhere.csv"), status("--nonsense")] == [0, 1, 2]
    assert (tmp_path / "map.svg").stat().st_size > 10_000


def test_no_frame_library_is_imported():
    script = "import sys, roundel; roundel.Map({'lon': [1], 'lat': [2]}).symbols(); print(*sys.modules)"
    imported = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "roundel" in imported
    assert not imported & {"pandas", "polars", "pyarrow", "duckdb", "geopandas", "numpy", "anywidget"}


def test_a_summed_rate_is_a_warning_and_an_error_when_strict():
    rates = {"lon": THREE["lon"], "lat": THREE["lat"], "rate": THREE["n"]}
    with pytest.warns(roundel.MapWarning, match='aggregate="mean"') as caught:
        roundel.Map(rates, value="rate")
    assert [warning.filename for warning in caught] == [__file__]
    dataset = roundel.Dataset(rates)
    with pytest.warns(roundel.MapWarning):
        dataset.map(value="rate")
    with pytest.raises(roundel.DataError, match="strict makes this an error"):
        roundel.Map(rates, value="rate", strict=True)
    assert len(roundel.Map(rates, value="rate", aggregate="mean", strict=True).symbols()) == 2
