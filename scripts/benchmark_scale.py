"""Measures how time and memory grow with ten times the input.

Start it with `scripts/benchmark`. It prints a table of docs/performance.md.
"""

import json
import os
import struct
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path

from benchmark_compiler import ROOT, shape, weft_material

# Writes an input of some size into a folder, and gives the arguments that read it.
Case = Callable[[Path, int], list[str]]

# A forked child starts with its parent's peak, so a small process is put in between.
METER = (
    "import resource, subprocess, sys, time; start = time.perf_counter();"
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
    "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def material(folder: Path, body: dict[str, object]) -> None:
    (folder / "m.json").write_text(json.dumps({"format": "weft-material", "version": 1, **body}))


def nodes(*command: str) -> Case:
    def write(folder: Path, count: int) -> list[str]:
        (folder / "m.json").write_text(weft_material(shape(count, seed=1), lit=True))
        return [*command, "m.json"]

    return write


def groups(folder: Path, count: int) -> list[str]:
    def blend(at: int) -> dict[str, object]:
        inputs = {"a": {"from": f"n{at - 1}"}} if at else {}
        return {"type": "surface.blend", "inputs": inputs}

    blends = {f"n{at}": blend(at) for at in range(count)}
    material(folder, {"nodes": blends, "outputs": {"surface": {"from": f"n{count - 1}"}}})
    return ["check", "m.json"]


def image(folder: Path, megapixels: int) -> list[str]:
    def chunk(kind: bytes, data: bytes) -> bytes:
        checksum = struct.pack(">I", zlib.crc32(kind + data))
        return struct.pack(">I", len(data)) + kind + data + checksum

    side = int((megapixels << 20) ** 0.5)
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0))
    rows = chunk(b"IDAT", zlib.compress((b"\0" + os.urandom(3 * side)) * side, 1))
    (folder / "i.png").write_bytes(b"\x89PNG\r\n\x1a\n" + header + rows + chunk(b"IEND", b""))
    read = {"type": "texture.sample", "inputs": {"texture": {"texture": "i.png"}}}
    material(folder, {"nodes": {"read": read}})
    return ["bake", "m.json", "--from", "read", "--size", "16", "-o", "out.exr"]


def mesh(folder: Path, triangles: int) -> list[str]:
    side = int((triangles / 2) ** 0.5) + 1
    with (folder / "m.obj").open("w") as file:
        for at in range(side * side):
            u, v = at % side / side, at // side / side
            file.write(f"v {u} {v} {u * v}\nvt {u} {v}\n")
        for at in (at for at in range(1, side * side - side) if at % side):
            corners = (at, at + 1, at + side + 1, at + side)
            file.write(f"f {' '.join(f'{corner}/{corner}' for corner in corners)}\n")
    material(folder, {})
    return ["check", "m.json", "--mesh", "m.obj"]


def measure(weft: Path, case: Case, size: int) -> tuple[float, float]:
    """The seconds and the peak megabytes of the quickest of three runs."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", METER, str(weft), *case(Path(folder), size)]
        runs = [subprocess.check_output(command, cwd=folder).split() for _ in range(3)]
    return min((float(seconds), int(peak) / 1024) for seconds, peak in runs)


def main() -> None:
    weft = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "release" / "weft"
    cases: list[tuple[str, Case, int]] = [
        ("Nodes, `check`", nodes("check"), 10_000),
        ("Nodes, `fmt`", nodes("fmt"), 10_000),
        ("Nodes, `export` to SPIR-V", nodes("export", "--target", "spirv", "-o", "out"), 10_000),
        ("Surface blends, `check`", groups, 500),
        ("Megapixels of a PNG, `bake`", image, 4),
        ("Triangles of an OBJ file, `check --mesh`", mesh, 100_000),
    ]
    print("\n| Input | Sizes | Time | Ratio | Peak memory | Ratio |\n|---|---|---|---|---|---|")
    for name, case, size in cases:
        (time, peak), (long, high) = measure(weft, case, size), measure(weft, case, 10 * size)
        print(
            f"| {name} | {size:,}, {10 * size:,} | {time:.2f} s, {long:.2f} s | {long / time:.1f}× "
            f"| {peak:.0f} MB, {high:.0f} MB | {high / peak:.1f}× |",
            flush=True,
        )


if __name__ == "__main__":
    main()
