"""What a reader can do with a web page."""

from pathlib import Path

import pytest
from pages import PROJECT, assert_same_symbols, pixels_of, symbols_of, write_table
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

TOWNS = "a.csv --value v --label name --color kind --size 800x500 --place-names 0"
YEARS = f"{TOWNS} --time year --fps 50"


@pytest.fixture(autouse=True)
def towns(open_page):
    names = ["Paris", "Créteil", "Berlin", "A town with a name so long that it must wrap", "Roma"]
    places = {"lon": [2.35, 2.45, 13.4, -9, 12.5], "lat": [48.85, 48.8, 52.5, 39, 41.9], "name": names}
    write_table("a.csv", **places, v=[70, 30, 50, 20, 40], kind="aabba", year=[2001, 2001, 2002, 2003, 2003])


def values(tab):
    return [symbol["value"] for symbol in tab.symbols()]


def center_of(tab, index=0):
    symbol = tab.symbols()[index]
    return tab.point(symbol["px"], symbol["py"])


def touch(tab, *moments):
    """Each moment is where the fingers are."""
    session = tab.page.context.new_cdp_session(tab.page)
    for kind, fingers in zip(
        ["touchStart", *["touchMove"] * len(moments[1:]), "touchEnd"], [*moments, []], strict=True
    ):
        points = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(fingers)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


def test_hover_drag_and_wheel(open_page):
    tab = open_page(TOWNS)
    mouse, first, (x, y) = tab.page.mouse, tab.camera, center_of(tab)
    mouse.move(x, y)
    expect(tab.tooltip).to_have_text("100sum of v · 2 rowskind: aParis70Créteil30")
    mouse.wheel(0, -200)
    expect(tab.page.locator(".roundel-hint")).to_be_visible()
    assert tab.camera == first

    tab.page.keyboard.down("Control")
    mouse.wheel(0, -200)
    tab.page.keyboard.up("Control")
    tab.page.wait_for_function("zoom => document.querySelector('roundel-map').camera[2] > zoom", arg=first[2])
    assert tab.camera[2] == pytest.approx(2 * first[2]) and center_of(tab) == pytest.approx((x, y), abs=1.5)

    radius, (x, y) = tab.symbols()[0]["radius"], center_of(tab)
    mouse.down()
    mouse.move(x + 60, y + 30, steps=5)
    mouse.up()
    assert center_of(tab) == pytest.approx((x + 60, y + 30), abs=1.5) and tab.symbols()[0]["radius"] == radius

    for _ in range(6):
        mouse.wheel(0, -200)
    tab.page.wait_for_function("zoom => document.querySelector('roundel-map').camera[2] > zoom", arg=127 * first[2])
    assert values(tab) == [70, 30]
    assert_same_symbols(tab.symbols(), symbols_of(TOWNS, *tab.view()))
    tab.page.get_by_title("First view").click()
    tab.page.keyboard.press("+")
    assert tab.camera == pytest.approx([*first[:2], 2 * first[2], first[3]])


def test_a_drag_is_drawn_while_the_engine_is_silent(open_page):
    hold = "const post = Worker.prototype.postMessage; Worker.prototype.postMessage = function (request) {"
    tab = open_page(TOWNS, script=hold + "if (!window.isHeld) post.call(this, request) }")
    before, (x, y) = tab.pixels(), center_of(tab)
    left, top = tab.point(0, 0)
    tab.page.evaluate("window.isHeld = true")
    tab.page.mouse.move(x, y)
    tab.page.mouse.down()
    tab.page.mouse.move(x - 90, y + 70, steps=3)
    after = pixels_of(tab.surface.screenshot())
    at = round(y - top), round(x - left)
    assert (after[at[0] + 70, at[1] - 90] == before[at]).all() and (after[at] != before[at]).any()


def test_the_keyboard_alone_reaches_everything(open_page):
    tab = open_page(YEARS)
    keys, (x, y, zoom, _) = tab.page.keyboard, tab.camera
    for key in ["Tab", "+", "ArrowRight", "ArrowUp"]:
        keys.press(key)
    assert tab.camera[:3] == pytest.approx([x + 40 / zoom, y + 40 / zoom, 2 * zoom])
    for key in ["0", "n"]:
        keys.press(key)
    expect(tab.tooltip).to_contain_text("Paris")
    keys.press("Escape")
    expect(tab.tooltip).to_be_hidden()
    reached = []
    for _ in range(8):
        keys.press("Tab")
        reached.append(tab.map.evaluate("map => map.shadowRoot.activeElement.ariaLabel"))
    assert reached == ["Zoom in", "Zoom out", "First view", "a", "b", "Play", "Time", "Search"]


def test_fingers_pan_pinch_and_tap_at_360_px(open_page):
    tab = open_page(TOWNS, width=360, has_touch=True, is_mobile=True, device_scale_factor=2)
    assert tab.ready()["size"][0] == 360
    frame = tab.surface.bounding_box()
    for index, symbol in enumerate(tab.symbols()):
        touch(tab, [center_of(tab, index)])
        expect(tab.tooltip.locator(".roundel-value")).to_have_text(str(round(symbol["value"])))
        box = tab.tooltip.bounding_box()
        for start, length in [("x", "width"), ("y", "height")]:
            assert frame[start] <= box[start] <= box[start] + box[length] <= frame[start] + frame[length]
    assert all(switch.bounding_box()["height"] >= 12 for switch in tab.page.get_by_role("switch").all())

    zoom, (x, y) = tab.camera[2], center_of(tab)
    touch(tab, *[[(x + 10 * step, y + 8 * step)] for step in range(5)])
    assert center_of(tab) == pytest.approx((x + 40, y + 32), abs=1.5)
    x, y = center_of(tab)
    touch(tab, *[[(x - reach, y), (x + reach, y)] for reach in (30, 45, 60, 90)])
    assert tab.camera[2] == pytest.approx(3 * zoom, rel=0.01) and center_of(tab) == pytest.approx((x, y), abs=2)


def test_the_legend_switches_categories_and_layers(open_page):
    tab = open_page(TOWNS)
    switch = tab.page.get_by_role("switch", name="a", exact=True)
    switch.click()
    assert values(tab) == [50, 20] and not switch.is_checked()
    tab.page.get_by_role("switch", name="b").click()
    assert values(tab) == []
    switch.click()
    assert values(tab) == [100, 40]

    layers = [f"[[layers]]\nname = '{kind}'\ninput = 'a.csv'\nvalue = 'v'\nfilter = 'kind={kind}'\n" for kind in "ab"]
    Path("map.toml").write_text(f"version = 1\n{''.join(layers)}hidden = true")
    tab = open_page("map.toml")
    assert values(tab) == [100, 40]
    for name, shown in [("b", [100, 40, 50, 20]), ("a", [50, 20])]:
        tab.page.get_by_role("switch", name=name).click()
        assert values(tab) == shown


def test_a_search_goes_close_enough_for_the_name_to_lead_its_symbol(open_page):
    tab = open_page(TOWNS)
    field = tab.page.get_by_role("combobox")
    field.fill("R")
    expect(tab.page.get_by_role("option")).to_have_text(
        ["Roma", "Paris", "Berlin", "Créteil", "A town with a name so long that it must wrap"]
    )
    field.fill("nowhere")
    expect(tab.page.get_by_role("option")).to_have_text(["Nothing has that name"])
    field.fill("crete")
    expect(tab.page.get_by_role("option")).to_have_text(["Créteil"])
    field.press("Enter")
    expect(tab.tooltip).to_have_text("30v · 1 rowkind: aCréteil30")
    assert center_of(tab, 1) == pytest.approx(tab.point(400, 250), abs=0.5)


def test_the_slider_and_the_play_button(open_page):
    tab = open_page(YEARS)
    slider = tab.page.get_by_role("slider")
    slider.press("ArrowRight")
    expect(slider).to_have_attribute("aria-valuetext", "2002")
    assert_same_symbols(tab.symbols(), symbols_of(YEARS, "--window=2002"))
    tab.page.get_by_title("Play").click()
    expect(slider).to_have_value("2")
    assert values(tab) == [40, 20]
    expect(tab.page.get_by_title("Play")).to_be_visible()


@pytest.mark.parametrize(("motion", "glides"), [("no-preference", True), ("reduce", False)])
def test_a_zoom_glides_unless_motion_is_to_be_reduced(open_page, motion, glides):
    spy = "const scale = CanvasRenderingContext2D.prototype.scale; CanvasRenderingContext2D.prototype.scale ="
    tab = open_page(
        TOWNS, reduced_motion=motion, script=spy + "function (x, y) { window.scales?.push(x); scale.call(this, x, y) }"
    )
    tab.ready()
    # A slow machine would else be past the glide at its first redraw.
    tab.page.evaluate("window.scales = []; let now = performance.now(); performance.now = () => (now += 10)")
    tab.surface.press("+")
    tab.ready()
    assert any(scale not in (1, 2) for scale in tab.page.evaluate("window.scales")) == glides


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(open_page, theme):
    tab = open_page(f"{YEARS} --theme {theme} --title Towns")
    tab.page.mouse.move(*center_of(tab))
    tab.tooltip.wait_for()
    tab.page.get_by_role("combobox").fill("r")
    tab.page.get_by_role("listbox").wait_for()
    tab.page.evaluate((PROJECT / "web/node_modules/axe-core/axe.min.js").read_text("utf-8"))
    report = tab.page.evaluate("axe.run()")
    assert len(report["passes"]) > 15
    assert [it["id"] for it in report["violations"] if it["impact"] in ("serious", "critical")] == []
