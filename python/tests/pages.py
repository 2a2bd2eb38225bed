"""A page in Chromium, opened from disk with every request blocked."""

import csv
import io
import shlex
from pathlib import Path

import numpy as np
from conftest import run_command
from PIL import Image

PROJECT = Path(__file__).parents[2]
OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1", "--disable-background-networking"]


def roundel(verb, arguments, *more):
    done = run_command(verb, *shlex.split(arguments), *map(str, more))
    assert done.returncode == 0, done.stderr
    return done


def symbols_of(arguments, *more):
    return list(csv.DictReader(io.StringIO(roundel("symbols", arguments, *more).stdout)))


def pixels_of(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def write_table(path, **columns):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])


class Tab:
    def __init__(self, context, path):
        self.page, self.requests, self.faults = context.new_page(), [], []
        address = Path(path).resolve().as_uri()
        context.route("**/*", lambda route: route.continue_() if route.request.url == address else route.abort())
        is_own = (address, "data:", "blob:")
        context.on("request", lambda request: request.url.startswith(is_own) or self.requests.append(request.url))
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.on("dialog", lambda dialog: self.faults.append(dialog.message))
        self.page.goto(address)
        self.map, self.tooltip = self.page.locator("roundel-map").first, self.page.locator(".roundel-tooltip").first
        self.surface = self.page.locator(".roundel-map").first

    def ready(self):
        return self.map.evaluate("map => map.ready")

    @property
    def camera(self):
        return self.ready()["camera"]

    @camera.setter
    def camera(self, camera):
        self.map.evaluate("(map, camera) => { map.camera = camera }", camera)

    def symbols(self):
        return self.map.evaluate("map => map.symbols()")

    def view(self):
        """The options that give the command the same."""
        view = self.ready()
        size, camera = "{}x{}".format(*view["size"]), ",".join(map(repr, view["camera"]))
        return [f"--size={size}", f"--camera={camera}", f"--projection={view['projection']}"]

    def point(self, px, py):
        box = self.surface.bounding_box()
        return box["x"] + px, box["y"] + py

    def pixels(self):
        self.ready()
        return pixels_of(self.surface.screenshot())


def assert_same_symbols(found, expected, tolerance=1e-6):
    assert len(found) == len(expected) > 0
    for ours, theirs in zip(found, expected, strict=True):
        assert set(ours) == set(theirs)
        for column, value in ours.items():
            if isinstance(value, int | float):
                assert abs(value - float(theirs[column])) <= tolerance * max(1, abs(value)), (ours, theirs)
            else:
                assert (value or "") == theirs[column], (ours, theirs)


def share_differing(a, b):
    """Of squares of two pixels, since two painters do not smooth an edge alike."""
    assert a.shape == b.shape
    halved = [it[: len(it) // 2 * 2, : it.shape[1] // 2 * 2] for it in (a, b)]
    a, b = (it.reshape(len(it) // 2, 2, -1, 2, 3).mean(axis=(1, 3)) for it in halved)
    return (np.abs(a - b).max(axis=2) > 24).mean()
