import io
import os
import shutil
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pytest

# The Rust binary if one is named, and else the package's own command.
COMMAND = [os.environ["ROUNDEL"]] if "ROUNDEL" in os.environ else [sys.executable, "-m", "roundel"]


def run_command(*arguments, **options):
    flags = [f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}") for name, value in options.items()]
    return subprocess.run([*COMMAND, *arguments, *flags], capture_output=True, text=True, check=False)


@pytest.fixture
def command():
    return run_command


@pytest.fixture
def assert_as_command():
    """Compares a map's symbols, to the last bit, with those that the command finds in a file."""

    def compare(made, path, **options):
        done, ours = run_command("symbols", path, **options), pa.table(made.symbols())
        assert done.returncode == 0, done.stderr
        reading = pyarrow.csv.ConvertOptions(column_types=ours.schema, null_values=[""], strings_can_be_null=True)
        theirs = pyarrow.csv.read_csv(io.BytesIO(done.stdout.encode()), convert_options=reading)
        assert ours.num_rows > 1
        assert ours.to_pydict() == theirs.to_pydict()

    return compare


@pytest.fixture
def many_points():
    rng = np.random.default_rng(1)
    return {"lon": rng.normal(10, 20, 2_000_000), "lat": rng.uniform(-60, 60, 2_000_000)}


@pytest.fixture(scope="module")
def browser():
    from pages import OFFLINE
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)


@pytest.fixture
def open_page(browser, tmp_path, monkeypatch):
    """Opens a file, or renders one from arguments. No page may make a request or meet a fault."""
    from pages import Tab, roundel

    monkeypatch.chdir(tmp_path)
    tabs = []

    def opened(arguments, width=900, script="", **options):
        if not arguments.endswith(".html"):
            roundel("render", arguments, "-o", "map.html")
        context = browser.new_context(viewport={"width": width, "height": 900}, **options)
        context.add_init_script(script)
        tabs.append(Tab(context, arguments if arguments.endswith(".html") else "map.html"))
        return tabs[-1]

    yield opened
    for tab in tabs:
        tab.page.context.close()
        assert (tab.requests, tab.faults) == ([], [])
