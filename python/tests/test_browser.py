"""The widget in JupyterLab in Chromium, and the example notebook."""

import io
import os
import secrets
import socket
import subprocess
import sys
import time
from pathlib import Path

import nbclient
import nbconvert
import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

LABEL = "<img src=x onerror=alert(1)>"
CELL = f"""import roundel
places = {{"lon": [2.35, 2.45, 13.4, -9], "lat": [48.85, 48.85, 52.5, 45], "n": [30, 70, 20, 20]}}
places["name"], places["year"] = [{LABEL!r}, "b", "c", "d"], [2001, 2001, 2002, 2003]
widget = roundel.Dataset(places, value="n", label="name").widget(fill="#f00", opacity=1, size="800x400", OPTIONS)
widget"""
ALONE = [
    "--ip=127.0.0.1",
    "--no-browser",
    "--allow-root",
    "--ServerApp.port_retries=0",
    "--LabApp.expose_app_in_browser=True",
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]


def notebook_of(*sources):
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    return nbformat.v4.new_notebook(
        cells=cells, metadata={"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    )


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """Its folder, and the address of a notebook with a place for the name."""
    tmp_path = tmp_path_factory.mktemp("lab")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    token = secrets.token_hex()
    own = dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"], str(tmp_path / "settings"))
    command = [sys.executable, "-m", "jupyterlab", f"--port={port}", *ALONE]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | own | {"JUPYTER_TOKEN": token}) as server:
        while server.poll() is None and not is_listening(port):
            time.sleep(0.2)
        yield tmp_path, f"http://127.0.0.1:{port}/lab/workspaces/NAME/tree/NAME.ipynb?token={token}"
        server.terminate()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def red_discs(canvas):
    """The centre of each on the page, from left to right. They must not stand above one another."""
    pixels = np.asarray(Image.open(io.BytesIO(canvas.screenshot())).convert("RGB")).astype(int)
    ys, xs = np.nonzero((pixels[..., 0] > 240) & (pixels[..., 1:] < 20).all(axis=2))
    columns, box = np.unique(xs), canvas.bounding_box()
    runs = np.split(columns, np.nonzero(np.diff(columns) > 1)[0] + 1)
    return [(box["x"] + run.mean(), box["y"] + ys[np.isin(xs, run)].mean()) for run in runs]


class Notebook:
    def __init__(self, page):
        self.page = page
        self.root, self.canvas, self.tooltip = (
            page.locator(it) for it in [".roundel", ".roundel-map", ".roundel-tooltip"]
        )

    def wait_for_kernel(self):
        is_idle = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
        self.page.wait_for_function(is_idle, timeout=120_000)

    def settled_discs(self):
        expect(self.root).to_have_attribute("aria-busy", "false")
        self.page.mouse.move(0, 0)
        return red_discs(self.canvas)


@pytest.fixture
def run_notebook(browser, lab):
    (folder, address), page, requested, faults = lab, browser.new_page(viewport={"width": 1400, "height": 900}), [], []
    page.on("request", lambda request: requested.append(request.url))
    page.on("dialog", lambda dialog: faults.append(dialog.message))

    def run(options):
        name, notebook = secrets.token_hex(4), Notebook(page)
        nbformat.write(notebook_of(CELL.replace("OPTIONS", options)), folder / f"{name}.ipynb")
        page.goto(address.replace("NAME", name))
        notebook.wait_for_kernel()
        page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        return notebook

    yield run
    page.close()
    origin = address.split("/lab")[0]
    assert [url for url in requested if not url.startswith((origin, f"blob:{origin}", "data:"))] == []
    assert faults == []


def test_symbols_split_as_the_widget_zooms_and_tooltips_stay_text(run_notebook):
    notebook = run_notebook("legend='none'")
    page, tooltip, settled_discs = notebook.page, notebook.tooltip, notebook.settled_discs
    first = settled_discs()
    _, paris, _ = first
    page.mouse.move(*paris)
    expect(tooltip).to_have_text(f"100sum of n · 2 rowsb70{LABEL}30")
    expect(tooltip).to_be_visible()
    assert tooltip.locator("img").count() == 0

    page.mouse.wheel(0, -200)
    expect(page.locator(".roundel-hint")).to_be_visible()
    expect(page.locator(".roundel-hint")).to_be_hidden()
    assert np.allclose(settled_discs(), first, atol=0.5)
    page.mouse.click(*paris)
    for _ in range(5):
        page.mouse.wheel(0, -200)
    west, east = settled_discs()
    # The cursor was within a pixel of the centre, and the zoom is 32-fold.
    assert 0.3 * west[0] + 0.7 * east[0] == pytest.approx(paris[0], abs=40)
    page.mouse.move(*east)
    expect(tooltip).to_have_text("70n · 1 rowb70")

    page.mouse.down()
    page.mouse.move(east[0] + 60, east[1] - 30, steps=6)
    page.mouse.up()
    assert np.allclose(np.subtract(settled_discs(), [west, east]), [60, -30], atol=1.5)

    page.get_by_title("First view").click()
    assert np.allclose(settled_discs(), first, atol=0.5)
    page.keyboard.press("+")
    assert len(settled_discs()) < len(first)


def test_after_a_restart_it_says_why_it_stays_and_after_a_reload_it_is_a_still(run_notebook):
    notebook = run_notebook("legend='none'")
    page, first = notebook.page, notebook.settled_discs()
    still = page.locator(".jp-OutputArea img")
    expect(still).to_be_hidden()
    page.evaluate("window.jupyterapp.shell.currentWidget.context.save()")
    page.evaluate("window.jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    notebook.wait_for_kernel()
    notebook.canvas.press("+")
    expect(page.locator(".roundel-error")).to_contain_text("restarted")
    page.mouse.move(0, 0)
    assert np.allclose(red_discs(notebook.canvas), first, atol=0.5)

    page.reload()
    notebook.wait_for_kernel()
    expect(still).to_be_visible()
    assert len(red_discs(still)) == 3
    expect(page.get_by_text("Error displaying widget")).to_be_hidden()


def test_it_has_a_slider_and_is_laid_out_for_a_narrow_window(run_notebook):
    notebook = run_notebook("time='year'")
    page, [(paris, _)] = notebook.page, notebook.settled_discs()
    page.get_by_role("slider").press("ArrowRight")
    [(berlin, _)] = notebook.settled_discs()
    assert berlin > paris + 50

    page.evaluate("window.jupyterapp.shell.collapseLeft()")
    page.set_viewport_size({"width": 400, "height": 900})
    is_sharp = "canvas => canvas.width === 2 * canvas.clientWidth && canvas.width < 800"
    page.wait_for_function(is_sharp, arg=notebook.canvas.locator("canvas").element_handle())
    page.mouse.move(*notebook.settled_discs()[0])
    expect(notebook.tooltip).to_contain_text("c20")
    box, frame = notebook.tooltip.bounding_box(), notebook.canvas.bounding_box()
    assert frame["x"] <= box["x"] <= box["x"] + box["width"] <= frame["x"] + frame["width"]


def test_an_exported_notebook_shows_its_map_with_no_network(browser, tmp_path):
    notebook = nbclient.execute(notebook_of(CELL.replace("OPTIONS", "legend='none'")), cwd=tmp_path)
    (tmp_path / "map.html").write_text(nbconvert.HTMLExporter().from_notebook_node(notebook)[0], "utf-8")
    page = browser.new_page()
    page.route("http*://**", lambda route: route.abort())
    page.goto((tmp_path / "map.html").as_uri())
    assert len(red_discs(page.get_by_role("img"))) == 3
    page.close()


def test_a_cell_that_is_run_again_lets_go_of_its_table(tmp_path):
    start = "import gc, numpy, roundel, weakref; tables = []"
    cell = "x = numpy.arange(9.0); tables.append(weakref.ref(x)); roundel.Dataset({'lon': x, 'lat': x}).widget(size='300x200')"
    count = "gc.collect(); sum(table() is not None for table in tables)"
    notebook = nbclient.execute(notebook_of(start, *[cell] * 16, count), cwd=tmp_path)
    # IPython keeps its last three results.
    assert 1 <= int(notebook.cells[-1].outputs[0].data["text/plain"]) <= 3


def test_the_example_notebook_runs(tmp_path):
    notebook = nbformat.read(Path(__file__).parents[2] / "examples/tour.ipynb", 4)
    nbclient.execute(notebook, cwd=tmp_path)
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", [])}
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} <= shown
