"""What a web page shows, beside the command. If only these fail, run scripts/make-engine."""

import re
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from pages import PROJECT, assert_same_symbols, pixels_of, roundel, share_differing, symbols_of, write_table

import roundel as package

pytestmark = pytest.mark.browser

DATA = PROJECT / "docs/data"
HEALTH = f"'{DATA}/health.csv' --x income --y life_expectancy --log-x --value population --color continent"
STATES = f"'{DATA}/us-states.csv' --region code --value population"
MAPS = {
    "merged": "a.csv --value v --color kind --pies --label name --labels 6 --title Towns",
    "blended": "a.csv --value signed --overlap blend --shape-by kind --projection EPSG:3035 --theme dark",
    "rates": "a.csv --value v --per per --color signed --facet kind --projection robinson --locale de",
    "apart": f"{STATES} --overlap apart --label code --labels 20 --font 'DejaVu Serif'",
    "gathered": "a.csv --value v --by-region countries --color kind --pies --highlight 'signed>0'",
    "chart": f"{HEALTH} --time year --window 1982 --label country --labels 4",
    "moving": f"{HEALTH} --time year --window 1982 --label country --overlap apart",
    "beeswarm": f"'{DATA}/health.csv' --filter year=2007 --projection plane --x life_expectancy --y continent --overlap apart",
    "means": "a.csv --value signed --aggregate mean --overlap kmeans --groups 30 --merge-within kind",
    "layers": f"'{PROJECT}/examples/power-plants.toml'",
    "streets": f"b.csv --basemap '{DATA}/san-francisco.pmtiles'",
}


def write_tables(count=3000, seed=1):
    rng = np.random.default_rng(seed)
    towns = rng.normal([10, 49], [6, 3], (40, 2))
    lon, lat = (towns[rng.integers(40, size=count)] + rng.normal(0, 0.4, (count, 2))).round(5).T
    numbers = {"v": rng.lognormal(3, 1.2, count).round(2), "per": rng.integers(1, 99, count)}
    texts = {"kind": rng.choice(["red", "green", "blue"], count), "name": [f"Town {row}" for row in range(count)]}
    write_table("a.csv", lon=lon, lat=lat, signed=rng.normal(1, 3, count), **numbers, **texts)
    write_table("b.csv", lon=rng.normal(-122.42, 0.01, 300), lat=rng.normal(37.775, 0.007, 300))


def five_cameras(tab):
    """About the largest symbol, and off it."""
    (x, y, zoom, parameter), (width, height) = tab.camera, tab.ready()["size"]
    largest = max(tab.symbols(), key=lambda symbol: abs(symbol["value"]))
    is_single = "facet" not in largest
    across, down = (largest["px"] - width / 2, largest["py"] - height / 2) if is_single else (0, 0)
    towards = [(0, 1), (0.1, 0.7), (0.6, 1.9), (0.9, 3.3), (1, 4.6)]
    return [[x + share * across / zoom, y - share * down / zoom, zoom * times, parameter] for share, times in towards]


@pytest.mark.parametrize("kind", MAPS)
def test_it_opens_on_the_picture_of_render_and_has_the_commands_symbols_at_five_cameras(open_page, kind):
    write_tables()
    tab = open_page(f"{MAPS[kind]} --size 820x520")
    roundel("render", MAPS[kind], "--size=820x520", "-o", "map.png")
    expected = pixels_of(Path("map.png").read_bytes())
    assert share_differing(tab.pixels(), expected) < 0.002 < share_differing(np.roll(expected, 2, 1), expected)
    assert_same_symbols(tab.symbols(), symbols_of(MAPS[kind], "--size=820x520"))
    for camera in five_cameras(tab):
        tab.camera = camera
        assert tab.camera == pytest.approx(camera)
        assert_same_symbols(tab.symbols(), symbols_of(MAPS[kind], *tab.view()))


@pytest.mark.parametrize(("width", "size"), [(700, "700x394"), (360, "360xauto")])
@pytest.mark.parametrize("kind", ["merged", "chart"])
def test_it_is_laid_out_again_for_its_width(open_page, kind, width, size):
    write_tables()
    tab = open_page(MAPS[kind], width=1000, device_scale_factor=2)
    tab.ready()
    tab.page.set_viewport_size({"width": width, "height": 900})
    roundel("render", MAPS[kind], f"--size={size}", "--pixel-ratio=2", "-o", "map.png")
    assert share_differing(tab.pixels(), pixels_of(Path("map.png").read_bytes())) < 0.002
    assert_same_symbols(tab.symbols(), symbols_of(MAPS[kind], f"--size={size}"))
    assert tab.page.evaluate("document.documentElement.scrollWidth") == width


def test_symbols_are_in_hand_once_it_is_ready_and_a_promise_until_then(open_page):
    counts = open_page(f"{STATES} --overlap blend").map.evaluate("""async (map) => {
        const [x, y, zoom, meridian] = (await map.ready).camera;
        const first = map.symbols();
        map.camera = [x, y, 4 * zoom, meridian];
        return [first.length, (await map.symbols()).length, map.symbols().length];
    }""")
    assert counts[0] == len(pl.read_csv(DATA / "us-states.csv")) and 0 < counts[1] == counts[2] < 30


def test_many_rows_are_rounded_to_about_a_metre(open_page):
    write_tables(40_000)
    tab = open_page("a.csv --value v --size 800x500")
    for camera in five_cameras(tab):
        tab.camera = camera
        found, expected = tab.symbols(), symbols_of("a.csv --value v", *tab.view())
        place = {(float(it["value"]), int(it["count"])): (float(it["x"]), float(it["y"])) for it in expected[:300]}
        twins = [(it, place.get((it["value"], it["count"]))) for it in found[:300]]
        assert np.mean([twin == pytest.approx((it["x"], it["y"]), abs=1e-5) for it, twin in twins]) > 0.97


def test_a_table_that_does_not_fit_is_held_as_cells_with_exact_totals_and_a_last_zoom(open_page, tmp_path):
    rng = np.random.default_rng(2)
    table = {"lon": rng.normal(10, 3, 600_000), "lat": rng.normal(49, 2, 600_000), "v": rng.integers(-9, 99, 600_000)}
    table["kind"] = rng.choice(["a", "b"], 600_000)
    dataset = package.Dataset(table, value="v", color="kind", size="800x500", page_size=2.5)
    with pytest.warns(package.MapWarning, match="600,000 rows do not fit in page_size=2.5"):
        dataset.map().save("cells.html")
    assert Path("cells.html").stat().st_size <= 2.5e6
    tab = open_page("cells.html")
    assert sum(symbol["value"] for symbol in tab.symbols()) == table["v"].sum()
    x, y, zoom, meridian = tab.camera
    tab.camera = [x, y, 1000 * zoom, meridian]
    assert zoom <= tab.camera[2] < 8 * zoom
    expected = pl.DataFrame(dataset.map(camera=tab.camera, projection=tab.ready()["projection"]).symbols())
    largest = [symbol["value"] for symbol in tab.symbols()[:20]]
    assert largest == pytest.approx(expected["value"][:20].to_list(), rel=0.1)


def test_users_text_stays_text(open_page):
    evil = "</script><img src=x onerror=alert(1)><!-- \"'&"
    write_table("a.csv", lon=[2, 9], lat=[48, 50], v=[5, 1], name=[evil, "東京"], kind=[evil, "b"])
    roundel("render", "a.csv --value v --label name --labels 2 --color kind -o a.html", "--title", evil, "--alt", evil)
    tab = open_page("a.html")
    symbol = tab.symbols()[0]
    tab.page.mouse.move(*tab.point(symbol["px"], symbol["py"]))
    tab.tooltip.wait_for()
    assert evil in tab.tooltip.inner_text() and symbol["label"] == evil
    assert tab.page.title() == tab.surface.get_attribute("aria-label") == evil
    assert tab.page.locator("img[src=x]").count() == 0


def test_two_maps_and_the_styles_of_their_host_do_not_disturb_each_other(open_page):
    write_tables()
    alone, parts = [], []
    for kind in ["merged", "apart"]:
        alone.append(open_page(f"{MAPS[kind]} --size 600x400").pixels())
        parts.append(re.search(r"<roundel-map>.*</script>", Path("map.html").read_text("utf-8"), re.DOTALL)[0])
    rough = "div, canvas, button, img, input { padding: 9px; color: red; width: 50px; display: inline }"
    rough += "body { font: italic 40px/80px serif; letter-spacing: 9px; direction: rtl; margin: 0 }"
    Path("host.html").write_text(f"<!doctype html><meta charset=utf-8><style>{rough}</style>{''.join(parts)}<button>")
    tab = open_page("host.html")
    first, second = tab.page.locator("roundel-map").all()
    camera = second.evaluate("map => map.ready")["camera"]
    assert share_differing(tab.pixels(), alone[0]) == 0
    tab.camera = [*tab.camera[:2], 2 * tab.camera[2], 0]
    assert share_differing(tab.pixels(), alone[0]) > 0.01
    assert second.evaluate("map => map.camera") == camera
    assert share_differing(pixels_of(second.locator(".roundel-map").screenshot()), alone[1]) == 0
    assert first.locator("input").evaluate("field => getComputedStyle(field).fontStyle") == "normal"
    assert tab.page.evaluate("getComputedStyle(document.querySelector('body > button')).width") == "50px"


def test_the_manuals_iframe_takes_the_height_of_its_map(browser, tmp_path):
    roundel("render", STATES, "-o", tmp_path / "map.html")
    snippet = re.search("```html(.*?)```", (PROJECT / "docs/web.md").read_text("utf-8"), re.DOTALL)[1]
    (tmp_path / "article.html").write_text(f"<!doctype html>{snippet}")
    page, heights = browser.new_page(), set()
    page.goto((tmp_path / "article.html").as_uri())
    for width in [1000, 360]:
        page.set_viewport_size({"width": width, "height": 900})
        inner = page.frames[1]
        inner.wait_for_function("width => document.querySelector('roundel-map').size?.[0] === width", arg=width - 16)
        inner.wait_for_function("Math.ceil(document.body.getBoundingClientRect().height) === innerHeight")
        heights.add(page.locator("iframe").bounding_box()["height"])
    page.close()
    assert len(heights) == 2


def test_a_lost_context_is_replaced(open_page):
    tab = open_page(f"{STATES} --size 600x400")
    before, canvas = tab.pixels(), tab.surface.locator("canvas").nth(1)
    canvas.evaluate("it => it.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()")
    tab.page.wait_for_function(
        "it => !it.children[1].getContext('webgl2').isContextLost()", arg=tab.surface.element_handle()
    )
    assert share_differing(tab.pixels(), before) == 0


@pytest.mark.parametrize("lack", ["JavaScript", "WebGL", "screen"])
def test_the_still_stands_in(open_page, lack):
    script = "HTMLCanvasElement.prototype.getContext = () => null" if lack == "WebGL" else ""
    tab = open_page(f"{STATES} --size 600x400", script=script, java_script_enabled=lack != "JavaScript")
    if lack == "screen":
        tab.camera = [*tab.camera[:2], 4 * tab.camera[2], 0]
        tab.ready()
        tab.page.emulate_media(media="print")
    roundel("render", STATES, "--size=600x400", "-o", "map.png")
    assert share_differing(pixels_of(tab.map.screenshot()), pixels_of(Path("map.png").read_bytes())) == 0
