"""Fly 1,000 pans and zooms over 10M points in a real window, and watch memory, idle CPU and the UI thread."""

import os
import random
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from workloads import ROUNDEL, points

POLL_SECONDS = 0.02
IDLE_SECONDS = 0.4


def cpu_seconds(process: int) -> float:
    user, system = Path(f"/proc/{process}/stat").read_text().split()[13:15]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def seconds_until_idle(process: int) -> float:
    """Until its last use of the CPU."""
    start = busy = time.perf_counter()
    used = cpu_seconds(process)
    while time.perf_counter() - busy < IDLE_SECONDS:
        time.sleep(POLL_SECONDS)
        if (now := cpu_seconds(process)) > used:
            used, busy = now, time.perf_counter()
    return busy - start


def resident_megabytes(process: int) -> float:
    return int(Path(f"/proc/{process}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def xdotool(commands: str) -> None:
    subprocess.run(["xdotool", *commands.split()], check=True)


def fly(viewer: int) -> None:
    rng = random.Random(1)
    for move in range(1000):
        x, y, step = rng.randrange(600, 680), rng.randrange(370, 430), move % 50
        if step == 0:
            # Drags the full view to put Asia in the middle.
            xdotool("key f sleep 0.4 mousemove 1000 270 mousedown 1 mousemove 800 330 mousemove 640 400 mouseup 1")
        elif step % 2:
            xdotool(f"mousemove 640 400 mousedown 1 mousemove {x} {y} mouseup 1 sleep 0.05")
        else:
            xdotool(f"mousemove {x} {y} click {4 if step < 30 else 5} sleep 0.2")
        if move % 100 == 99:
            print(f"after {move + 1:4} moves: {resident_megabytes(viewer):,.0f} MB", flush=True)


@contextmanager
def viewer(*arguments: str) -> Iterator[int]:
    """The process of a viewer that has loaded and has the focus, on a display of its own."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        os.environ["DISPLAY"] = ":" + server.stdout.readline().strip()
        process = subprocess.Popen([ROUNDEL, "view", *arguments])
        try:
            print(f"{' '.join(arguments[1:])}: loaded in {seconds_until_idle(process.pid):.1f} s", flush=True)
            xdotool("search --sync --name roundel windowfocus --sync")
            yield process.pid
            xdotool("key q")
            process.wait(30)
        finally:
            process.kill()
            server.terminate()


def main() -> None:
    with viewer(str(points(10**7)), "--value", "value") as process:
        xdotool("key t")
        fly(process)
        time.sleep(3)
        before = cpu_seconds(process)
        time.sleep(10)
        print(f"idle for 10 s: {cpu_seconds(process) - before:.2f} s of CPU", flush=True)


if __name__ == "__main__":
    main()
