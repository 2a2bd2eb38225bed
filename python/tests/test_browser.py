"""The widget in JupyterLab in Chromium, and the example notebook."""

import io
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

pytestmark = pytest.mark.browser

LABEL = "<img src=x onerror=alert(1)>"
CELL = f"""import roundel
places = {{"lon": [2.35, 2.45, 13.4, -9], "lat": [48.85, 48.85, 52.5, 45], "n": [30, 70, 20, 20]}}
places["name"] = [{LABEL!r}, "b", "c", "d"]
roundel.Dataset(places, value="n", label="name").widget(fill="#f00", opacity=1, legend="none", size="800x400")"""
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
OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1", "--disable-background-networking"]


@pytest.fixture
def notebook_url(tmp_path):
    cell = {"cell_type": "code", "id": "a", "source": CELL, "metadata": {}, "outputs": [], "execution_count": None}
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = {"cells": [cell], "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    (tmp_path / "map.ipynb").write_text(json.dumps(notebook))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    token = secrets.token_hex()
    own = dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"], str(tmp_path / "settings"))
    command = [sys.executable, "-m", "jupyterlab", f"--port={port}", *ALONE]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | own | {"JUPYTER_TOKEN": token}) as server:
        while server.poll() is None and not is_listening(port):
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}/lab/tree/map.ipynb?token={token}"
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


def test_symbols_split_as_the_widget_zooms_and_tooltips_stay_text(notebook_url):
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
        page, requested, faults = browser.new_page(viewport={"width": 1400, "height": 900}), [], []
        page.on("request", lambda request: requested.append(request.url))
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.goto(notebook_url)
        is_idle = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
        page.wait_for_function(is_idle, timeout=120_000)
        page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        root, canvas, tooltip = (page.locator(name) for name in [".roundel", ".roundel-map", ".roundel-tooltip"])

        def settled_discs():
            expect(root).to_have_attribute("aria-busy", "false")
            page.mouse.move(0, 0)
            return red_discs(canvas)

        first = settled_discs()
        _, paris, _ = first
        page.mouse.move(*paris)
        expect(tooltip).to_have_text(f"100sum of n · 2 rowsb70{LABEL}30")
        expect(tooltip).to_be_visible()
        assert tooltip.locator("img").count() == 0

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
        origin = notebook_url.split("/lab")[0]
        assert [url for url in requested if not url.startswith((origin, f"blob:{origin}", "data:"))] == []
        assert faults == []


def test_the_example_notebook_runs(tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(Path(__file__).parents[2] / "examples/tour.ipynb", 4)
    nbclient.execute(notebook, cwd=tmp_path)
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", [])}
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} <= shown
