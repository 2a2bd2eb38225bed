"""roundel as a guest in Python's process: threads, signals, panics and forks."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import polars as pl
import pytest

import roundel

YEARS = {"lon": [1.0, 20.0], "lat": [1.0, 20.0], "year": [1000, 2999]}


@pytest.fixture(autouse=True)
def heed_ctrl_c():
    """A shell starts a background job with the signal ignored, which children inherit."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_python_runs_while_roundel_works(tmp_path):
    """roundel reads a pipe that only another Python thread can fill, so holding the GIL would never end."""
    os.mkfifo(tmp_path / "pipe")
    script = """
import pathlib, threading, time, roundel
def fill():
    with open("pipe", "w") as pipe:
        time.sleep(0.1)
        pipe.write("lon,lat\\n1,2\\n30,40\\n")
threading.Thread(target=fill).start()
print(len(roundel.Map("pipe").symbols()))
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, timeout=120) == b"2\n"


def test_ctrl_c_stops_the_work_and_leaves_the_map_usable(tmp_path):
    made = roundel.Map(YEARS, time="year", step="year", size="300x200")

    def interrupt():
        wait_until(lambda: any(tmp_path.glob("*.svg")))
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        made.save(tmp_path / "%04d.svg")
    # The frame that was being published may still arrive, but no later one.
    written = len(list(tmp_path.glob("*.svg")))
    made.frame(0).save(tmp_path / "first.pdf")
    time.sleep(1)
    assert len(list(tmp_path.glob("*.svg"))) <= written + 1 < made.frame_count


def test_ctrl_c_ends_the_packages_command(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    command = [sys.executable, "-m", "roundel", "symbols", tmp_path / "pipe"]
    with subprocess.Popen(command) as process, open(tmp_path / "pipe", "w"):
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT


def test_a_panic_is_an_exception():
    with pytest.raises(roundel.DeviceError, match="a fault in roundel itself.*on purpose"):
        roundel._native.panic()
    assert len(roundel.Map(YEARS).symbols()) == 2


def test_threads_can_share_a_dataset():
    dataset = roundel.Dataset(size="200x150")

    def draw(least):
        made = dataset.map(filter=f"population>={least}")
        return pl.DataFrame(made.symbols())["count"].sum(), made.image().tobytes()

    limits = [10**5, 10**6, 10**7] * 2
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(draw, limits)) == list(map(draw, limits))


def test_a_forked_process_is_told_why_it_cannot_work():
    script = """
import os, roundel
roundel.Map({"lon": [1], "lat": [2]})
if os.fork() == 0:
    roundel.Map({"lon": [1], "lat": [2]})
os.wait()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120, check=False)
    assert 'get_context("spawn")' in done.stderr
