"""Makes the two compiled wasm files small, and writes them to web/. scripts/make-engine runs it, with their folder."""

import gzip
import json
import lzma
import subprocess
import sys
from pathlib import Path

WEB = Path(__file__).resolve().parent.parent / "web"
EXPORTS = ["memory", "input", "load", "answer", "part", "part_length"]
FEATURES = ["simd", "bulk-memory", "sign-ext", "nontrapping-float-to-int", "reference-types", "multivalue"]


def without_custom_sections(module: bytes) -> bytes:
    kept, start = module[:8], 8
    while start < len(module):
        end, length, shift = start + 1, 0, 0
        while shift == 0 or module[end - 1] >= 0x80:
            length |= (module[end] & 0x7F) << shift
            end, shift = end + 1, shift + 7
        if module[start] != 0:
            kept += module[start : end + length]
        start = end + length
    return kept


def trimmed(path: Path) -> bytes:
    """proj4rs exports functions for JavaScript, which the page has no use for."""
    graph, small = path.with_suffix(".json"), path.with_suffix(".small")
    exports = [{"name": name, "export": name, "root": True} for name in EXPORTS]
    graph.write_text(json.dumps(exports))
    flags = [f"--enable-{feature}" for feature in FEATURES]
    subprocess.run(["wasm-metadce", path, *flags, "-f", graph, "-o", small], check=True, stdout=subprocess.DEVNULL)
    subprocess.run(["wasm-opt", small, *flags, "-Os", "-o", small], check=True)
    return without_custom_sections(small.read_bytes())


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    settings = {"id": lzma.FILTER_LZMA1, "preset": 9 | lzma.PRESET_EXTREME, "dict_size": 1 << 22, "lc": 4, "pb": 0}
    engine = lzma.compress(trimmed(folder / "roundel_web.wasm"), lzma.FORMAT_ALONE, filters=[settings])
    (WEB / "engine.wasm.lzma").write_bytes(engine)
    (WEB / "unpack.wasm.gz").write_bytes(gzip.compress(trimmed(folder / "roundel_unpack.wasm"), mtime=0))
