"""The kernel's side of the widget, given the messages that a browser sends."""

import io

import numpy as np
import polars as pl
import pytest
from PIL import Image

import roundel

PLACES = {"lon": [2.35, 2.36, 13.4], "lat": [48.85, 48.85, 52.5], "n": [1, 10, 5], "name": ["<b>a</b>", "b\x1b", "c"]}
SIZE = np.array([400, 300])


@pytest.fixture
def widget():
    return roundel.Dataset(PLACES, value="n", label="name").widget(size=tuple(SIZE), pixel_ratio=1)


def ask(widget, **request):
    answers = []
    widget.send = answers.append
    widget._handle_custom_msg(request | {"ticket": "t"}, [])
    return answers


def symbols(widget):
    return pl.DataFrame(widget.map.symbols())


def from_center(widget, px):
    left, top, width, height = widget._shown["panels"][0]
    return [px[0] - left - width / 2, px[1] - top - height / 2]


def test_a_zoom_takes_its_place_where_it_is_told_and_splits_its_symbol(widget):
    first = symbols(widget)
    about = from_center(widget, first.select("px", "py").row(0))
    ask(widget, kind="move", factor=200, to=[7, -9], **{"from": about})
    after = symbols(widget)
    assert first["value"].to_list() == [11, 5] and after["value"].to_list() == [10, 1]
    middle = np.average(after.select("px", "py"), 0, after["value"])
    assert from_center(widget, middle) == pytest.approx([7, -9], abs=0.01)
    assert widget._shown["ticket"] == "t"
    ask(widget, kind="reset")
    assert symbols(widget).equals(first)


def test_a_pan_moves_the_symbols_and_keeps_their_sizes(widget):
    first = symbols(widget).select("px", "py", "radius").to_numpy()
    ask(widget, kind="move", factor=1, to=[8, 1], **{"from": [3, 4]})
    assert np.allclose(symbols(widget).select("px", "py", "radius") - pl.DataFrame(first, orient="row"), [5, -3, 0])


def test_a_matrix_stays_where_it_is():
    widget = roundel.Dataset(PLACES, matrix=["lon", "lat", "n"]).widget(size=tuple(SIZE), pixel_ratio=1)
    first = symbols(widget)
    ask(widget, kind="move", factor=2, to=[8, 1], **{"from": [3, 4]})
    assert len(first) > 3 and symbols(widget).equals(first)


def test_a_tooltip_has_the_value_and_the_largest_rows(widget):
    (answer,) = ask(widget, kind="hover", at=symbols(widget).select("px", "py").row(0))
    assert answer["tooltip"] == ("11", ["sum of n · 2 rows"], [("b\\u{1b}", "10"), ("<b>a</b>", "1")])
    assert ask(widget, kind="hover", at=[1, 1]) == [{"ticket": "t", "tooltip": None}]


def test_a_bad_request_is_answered_too(widget):
    (answer,) = ask(widget, kind="move", factor=None, to=[0, 0], **{"from": [0, 0]})
    assert answer["ticket"] == "t" and answer["error"]


def test_its_two_pictures_together_are_the_map(widget):
    picture, overlay = (Image.open(io.BytesIO(widget._shown[name])).convert("RGBA") for name in ["picture", "overlay"])
    whole = widget.map.image().astype(int)
    assert np.abs(np.asarray(picture) - whole).max() > 100
    assert np.abs(np.asarray(Image.alpha_composite(picture, overlay)) - whole).max() <= 2


def test_what_is_sent_follows_the_picture_and_not_the_rows(many_points):
    shown = roundel.Dataset(many_points).widget(size=tuple(SIZE), pixel_ratio=1).get_state()["_shown"]
    assert set(shown) == {"ticket", "size", "panels", "picture", "overlay"}
    assert len(shown["picture"]) + len(shown["overlay"]) < 3 * SIZE.prod()


def test_with_a_time_its_map_is_the_step_that_is_shown(tmp_path):
    widget = roundel.Dataset(PLACES | {"year": [2001, 2002, 2003]}, value="n", time="year").widget(pixel_ratio=1)
    assert widget._facts["time"]["captions"] == ["2001", "2002", "2003"]
    ask(widget, kind="step", step=1)
    assert (widget.window, symbols(widget)["value"].to_list()) == ("2002-01-01", [10])
    widget.map.save(tmp_path / "step.png")
    widget.window = (2001, 2002)
    ask(widget, kind="step", step=2)
    assert symbols(widget)["value"].to_list() == [10, 5]
    with pytest.raises(roundel.DataError, match="no step lies in it"):
        widget.window = 1999


def test_its_camera_can_be_read_and_set(widget):
    x, y, zoom, meridian = widget.camera
    widget.camera = (x, y, zoom / 2, meridian)
    view = {"camera": widget.camera, "projection": widget.projection, "size": tuple(SIZE)}
    expected = roundel.Map(PLACES, value="n", label="name", **view)
    assert widget.camera[2] == zoom / 2 and symbols(widget).equals(pl.DataFrame(expected.symbols()))


def test_it_keeps_its_ground_at_another_width(widget):
    ask(widget, kind="move", factor=200, to=[0, 0], **{"from": from_center(widget, symbols(widget).row(0)[:2])})
    ask(widget, kind="resize", width=300)
    assert widget._shown["size"][0] == 300 and symbols(widget)["value"].to_list() == [10, 1]
