"""Use the viewer on 100M rows in a real window, and print the longest wait after each kind of move.

A wait ends when the viewer falls idle, so it includes the margin and the neighbouring zooms that are prepared ahead.
"""

from pathlib import Path

from measure_viewer import seconds_until_idle, viewer, xdotool
from workloads import kinds

# Places in a window of 1280×800: two in the full view, and the options' list of colour columns.
SHANGHAI, NINGXIA, COLOR_LIST = "1017 289", "965 262", "1183 195"
COLOR_CHOICES = {"kind": "1150 318", "score": "1150 342"}
LASSO = "mousemove 700 200 keydown ctrl mousedown 1 mousemove 1050 180 mousemove 1020 450 mousemove 760 420"


def wait(process: int, commands: str) -> float:
    xdotool(commands)
    return seconds_until_idle(process)


def report(process: int, work: str, *moves: str) -> None:
    longest = max(wait(process, commands) for commands in moves)
    peak = next(line for line in Path(f"/proc/{process}/status").read_text().splitlines() if "VmHWM" in line)
    print(f"| {work} | {longest:.2f} s | {int(peak.split()[1]) / 1024:,.0f} MB |", flush=True)


def drag(start: str, end: str) -> str:
    return f"mousemove {start} mousedown 1 mousemove {end} sleep 0.2 mouseup 1"


def explore(process: int) -> None:
    wait(process, "key t")
    report(process, "Hover", *(f"mousemove {x} {y}" for x in range(840, 1000, 30) for y in (262, 320)))
    report(process, "Lasso around Asia", f"{LASSO} mouseup 1 keyup ctrl")
    wait(process, "key Escape")
    report(process, "Zoom", *[f"mousemove {SHANGHAI} click 4"] * 8, *["click 5"] * 3)
    report(process, "Pan", *[drag("900 600", "300 200"), drag("300 200", "900 600")] * 3)
    wait(process, "key f key o")
    for column, place in COLOR_CHOICES.items():
        report(process, f"Colour by {column}", f"mousemove {COLOR_LIST} click 1 sleep 0.5 mousemove {place} click 1")


def select(process: int) -> None:
    wait(process, "key t")
    report(process, "A step of time", *["key period"] * 10)
    report(process, "Pause after playing", "key space sleep 5 key space")
    report(process, "Brush", *(drag(f"{left} 690", f"{left + 60} 690") for left in (40, 130, 200)))


def main() -> None:
    table = [str(kinds(10)), "--value", "value"]
    print("| Move | Longest wait | Peak memory so far |\n|---|--:|--:|")
    with viewer(*table) as process:
        explore(process)
    with viewer(*table) as process:
        report(process, "Zoom into empty country", *[f"mousemove {NINGXIA} click 4"] * 12)
    with viewer(*table, "--time", "day", "--brush", "score") as process:
        select(process)


if __name__ == "__main__":
    main()
