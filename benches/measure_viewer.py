"""Fly 1,000 pans and zooms over 10M points in a real window, and watch memory, idle CPU and the UI thread."""

import os
import random
import subprocess
import time
from pathlib import Path

from workloads import ROUNDEL, points


def cpu_seconds(process: int) -> float:
    user, system = Path(f"/proc/{process}/stat").read_text().split()[13:15]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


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


def main() -> None:
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        os.environ["DISPLAY"] = ":" + server.stdout.readline().strip()
        viewer = subprocess.Popen([ROUNDEL, "view", str(points(10**7)), "--value", "value"])
        try:
            xdotool("sleep 10 search --sync --name roundel windowfocus --sync")
            xdotool("key t")
            fly(viewer.pid)
            time.sleep(3)
            before = cpu_seconds(viewer.pid)
            time.sleep(10)
            print(f"idle for 10 s: {cpu_seconds(viewer.pid) - before:.2f} s of CPU", flush=True)
            xdotool("key q")
            viewer.wait(30)
        finally:
            viewer.kill()
            server.terminate()


if __name__ == "__main__":
    main()
