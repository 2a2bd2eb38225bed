"""Draw a lon,lat,value CSV of the world as translucent circles with pygfx, which keeps its points on a wgpu device.

Usage: with_pygfx.py INPUT LON LAT
Prints the summed milliseconds of finished 1920x1080 frames: the full view, and eight doublings towards that place.
"""

import sys
import time

import numpy as np
import polars as pl
import pygfx as gfx
from rendercanvas.offscreen import RenderCanvas

GREATEST_DIAMETER_PX = 44
# A longer buffer is past the software adapter's limit.
BUFFER_ROWS = 2_000_000


def scene_of(table: pl.DataFrame) -> gfx.Scene:
    places = table.select("lon", "lat", z=0.0).to_numpy(order="c").astype(np.float32)
    values = table["value"].to_numpy()
    diameters = (GREATEST_DIAMETER_PX * np.sqrt(values / values.max())).astype(np.float32)
    paint = gfx.PointsMaterial(size_mode="vertex", color=(0.8, 0.3, 0.2, 0.5), alpha_mode="blend", aa=True)
    scene = gfx.Scene()
    for start in range(0, len(table), BUFFER_ROWS):
        some = slice(start, start + BUFFER_ROWS)
        scene.add(gfx.Points(gfx.Geometry(positions=places[some], sizes=diameters[some]), paint))
    return scene


def main(path: str, lon: float, lat: float) -> None:
    scene, camera = scene_of(pl.read_csv(path)), gfx.OrthographicCamera()
    canvas = RenderCanvas(size=(1920, 1080), pixel_ratio=1)
    renderer = gfx.WgpuRenderer(canvas, pixel_ratio=1, ppaa="none")
    canvas.request_draw(lambda: renderer.render(scene, camera))

    def frame_ms(x: float, y: float, reach: float) -> float:
        camera.show_rect(x - reach, x + reach, y - reach / 2, y + reach / 2)
        start = time.perf_counter()
        canvas.draw()
        return (time.perf_counter() - start) * 1000

    # The first frame uploads and compiles, and is not counted.
    frame_ms(0, 0, 180)
    print(frame_ms(0, 0, 180) + sum(frame_ms(lon, lat, 180 / 2**level) for level in range(1, 9)))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), float(sys.argv[3]))
