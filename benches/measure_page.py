"""A web page's size, and its speed in Chromium beside the native build on one core and beside deck.gl."""

import csv
import io
import json
import math
import shutil
import statistics
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import polars as pl
from playwright.sync_api import Browser, Page, sync_playwright
from workloads import FOLDER, PICTURE, ROUNDEL, kinds, points, run

HERE = Path(__file__).resolve().parent
TURNS = 9
WIDTH, HEIGHT = 1920, 1080
SIZE = f"--size={WIDTH}x{HEIGHT}"
ONE_CORE = ["taskset", "--cpu-list", "0", ROUNDEL]
OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1", "--disable-background-networking"]

# Each time ends once the symbols can be read back.
HELPERS = """
window.map = document.querySelector("roundel-map");
window.drawn = async () => {
  await map.ready;
  const gl = map.shadowRoot.querySelectorAll("canvas")[1].getContext("webgl2");
  gl.bindFramebuffer(gl.READ_FRAMEBUFFER, null);
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
  return performance.now();
};
drawn()"""
ZOOM = "async (camera) => { const start = performance.now(); map.camera = camera; return (await drawn()) - start }"
# Zooms, and drags until that is merged. Gives the wait from each move to its drawing, and that for the merge.
DRAG = """async () => {
  const surface = map.shadowRoot.querySelector(".roundel-map");
  const point = (kind, clientX) => surface.dispatchEvent(new PointerEvent(kind, { clientX, clientY: 500 }));
  const [{ prototype }, waits] = [WebGL2RenderingContext, []];
  const draw = prototype.drawArraysInstanced;
  let [onDraw, isMerged] = [null, false];
  prototype.drawArraysInstanced = function (...given) { draw.apply(this, given); onDraw() };
  const upload = prototype.bufferData;
  prototype.bufferData = function (...given) { upload.apply(this, given); isMerged ||= given[0] === this.ARRAY_BUFFER };
  const start = performance.now();
  surface.dispatchEvent(new KeyboardEvent("keydown", { key: "+", bubbles: true }));
  point("pointerdown", 900);
  while (!isMerged) {
    const moved = performance.now();
    point("pointermove", 901 + waits.length);
    await new Promise((resolve) => { onDraw = resolve });
    waits.push(performance.now() - moved);
  }
  return [waits, performance.now() - start];
}"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


@contextmanager
def served() -> Iterator[str]:
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=str(FOLDER))) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def opened(browser: Browser, address: str) -> Page:
    page = browser.new_page(viewport={"width": WIDTH, "height": HEIGHT})
    page.goto(address, wait_until="domcontentloaded")
    return page


def print_sizes(browser: Browser) -> None:
    print("| Table | MB | Written in, s | Total |\n|---|--:|--:|---|")
    tables: list[tuple[str, Path, list[str]]] = [
        ("The states", HERE.parent / "docs/data/us-states.csv", ["population", "--region", "code"]),
        ("1M rows", points(10**6, "parquet"), ["value"]),
        ("100M rows", kinds(10), ["value"]),
        ("100M rows, with `--color kind`", kinds(10), ["value", "--color", "kind"]),
    ]
    for name, table, options in tables:
        path = FOLDER / "size.html"
        seconds = run(ROUNDEL, "render", table, "--value", *options, "-o", path).seconds
        rows = pl.scan_csv(table) if table.suffix == ".csv" else pl.scan_parquet(table)
        expected = rows.select(pl.col(options[0]).sum()).collect().item()
        page = opened(browser, path.as_uri())
        found = sum(symbol["value"] for symbol in page.evaluate("document.querySelector('roundel-map').symbols()"))
        page.close()
        total = "Exact" if found == expected else f"{found}, not {expected}"
        print(f"| {name} | {path.stat().st_size / 1e6:.1f} | {seconds:.1f} | {total} |")


def dive(page: Page, target: list[float]) -> list[list[float]]:
    """The cameras of `roundel bench`, which tells its target in degrees."""
    first = page.evaluate("map.ready")
    (x, y, zoom, meridian), path = first["camera"], FOLDER / "target.csv"
    path.write_text("lon,lat\n{},{}\n".format(*target))
    view = [SIZE, f"--camera={x},{y},{zoom},{meridian}", f"--projection={first['projection']}"]
    [symbol] = csv.DictReader(io.StringIO(run(ROUNDEL, "symbols", path, *view).stdout))
    center = [x + (float(symbol["px"]) - WIDTH / 2) / zoom, y - (float(symbol["py"]) - HEIGHT / 2) / zoom]
    return [[*center, math.ldexp(zoom, level), meridian] for level in range(1, 17)]


def turn(browser: Browser, origin: str, table: Path) -> dict[str, float]:
    """Milliseconds, but for the count of moves."""
    picture = run(*ONE_CORE, "render", table, "--value", "value", *PICTURE)
    drawn, native = (
        json.loads(run(*ONE_CORE, "bench", table, "--value", "value", "--backend", backend, "--json").stdout)
        for backend in ("gpu", "null")
    )
    page = opened(browser, f"{origin}/million.html")
    first = page.evaluate(HELPERS)
    cameras = dive(page, native["target"])
    zooms = [page.evaluate(ZOOM, camera) for camera in cameras]
    page.evaluate(ZOOM, cameras[max(zooms.index(max(zooms)) - 1, 0)])
    waits, merge = page.evaluate(DRAG)
    page.close()
    page = opened(browser, f"{origin}/with_deck_gl.html")
    deck = page.evaluate("firstPicture")
    page.close()
    return {
        "first view": first,
        "first view, native": 1000 * picture.seconds,
        "first view, native and not drawn": native["load_ms"] + native["first_frame_ms"],
        "first view, deck.gl": deck,
        "slowest zoom": max(zooms),
        "slowest zoom, native": drawn["slowest_zoom_ms"],
        "slowest zoom, native and not drawn": native["slowest_zoom_ms"],
        "median zoom": statistics.median(zooms),
        "median zoom, native": drawn["zoom_ms"]["median"],
        "median zoom, native and not drawn": native["zoom_ms"]["median"],
        "zoom under a drag": merge,
        "moves drawn meanwhile": len(waits),
        "longest wait of a move": max(waits),
    }


def print_speed(browser: Browser) -> None:
    table = points(10**6, "parquet")
    run(ROUNDEL, "render", table, "--value", "value", SIZE, "-o", FOLDER / "million.html")
    run("npm", "install", "--prefix", FOLDER, "deck.gl@9")
    shutil.copy(HERE / "peers/with_deck_gl.html", FOLDER)
    rows = pl.read_parquet(table).to_numpy()
    radii = 22 * np.sqrt(rows[:, 2] / rows[:, 2].max())
    np.concatenate([rows[:, :2].ravel(), radii]).astype(np.float32).tofile(FOLDER / "rows.bin")
    with served() as origin:
        turns = [turn(browser, origin, table) for _ in range(TURNS)]
    for name in turns[0]:
        print(f"{name}: {statistics.median(one[name] for one in turns):.0f}")


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
        print_speed(chromium)
        print_sizes(chromium)
