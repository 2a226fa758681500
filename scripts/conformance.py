"""Compares imported MaterialX graphs with images that MaterialX's own shaders draw.

Start it with `scripts/conformance`. It prints each output that differs and then the count, and
fails unless all match.
"""

import argparse
import base64
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import OpenEXR

from materialx_reference import CORNERS, TIME, Reference, Renderer, stream

# A pattern matches if few of its pixels are off, since one on a hard edge may fall either way.
TOLERANCE = 0.002
MOST_WRONG_PIXELS = 0.01
# A graph with an image is judged by its mean, since Weft decodes sRGB before it filters.
MOST_MEAN_ERROR = 0.01


def square_gltf() -> str:
    """The unit square with the streams that the references are drawn with. glTF's V runs down."""
    names = ["POSITION", "NORMAL", "TANGENT", "TEXCOORD_0", "TEXCOORD_1", "COLOR_0"]
    corners = [CORNERS[corner] for corner in (0, 1, 2, 2, 1, 3)]
    rows = [
        [(u, v, 0), (0, 0, 1), (1, 0, 0, 1), (u, 1 - v), (u, 1 - v), stream("i_color_0", u, v)]
        for u, v in corners
    ]
    data = b""
    views, accessors = [], []
    for index, column in enumerate(zip(*rows, strict=True)):
        values = np.array(column, "<f4")
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": values.nbytes})
        layout = {"componentType": 5126, "count": len(values), "type": f"VEC{values.shape[1]}"}
        accessors.append({"bufferView": index, **layout})
        data += values.tobytes()
    primitive = {"attributes": {name: index for index, name in enumerate(names)}}
    uri = "data:application/octet-stream;base64," + base64.b64encode(data).decode()
    return json.dumps(
        {
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [primitive]}],
            "accessors": accessors,
            "bufferViews": views,
            "buffers": [{"byteLength": len(data), "uri": uri}],
        }
    )


def difference(weft: Path, file: Path, reference: Reference) -> str | None:
    """What is wrong with Weft's picture of one output, if anything is."""
    with tempfile.TemporaryDirectory() as scratch:
        material, baked, mesh = (Path(scratch, name) for name in ("m.json", "m.exr", "m.gltf"))
        bake = ["bake", material, "--from", "result", "--no-mipmaps", "--time", TIME, "-o", baked]
        bake += ["--size", len(reference.pixels)]
        if reference.reads_streams:
            mesh.write_text(square_gltf())
            bake += ["--mesh", mesh]
        for command in (["import", file, "--element", reference.element, "-o", material], bake):
            done = subprocess.run(
                [weft, *map(str, command)], capture_output=True, text=True, check=False
            )
            if done.returncode:
                return f"{command[0]} failed: {' '.join(done.stderr.split())}"
        with OpenEXR.File(str(baked)) as exr:
            pixels = exr.channels()["RGBA"].pixels[..., : reference.pixels.shape[2]]
    error = abs(pixels - reference.pixels) / np.maximum(1, abs(reference.pixels))
    if not np.isfinite(error).all():
        return "not finite"
    if reference.reads_images:
        return f"mean error {error.mean():.4f}" if error.mean() > MOST_MEAN_ERROR else None
    wrong = (error.max(axis=2) > TOLERANCE).mean()
    if wrong > MOST_WRONG_PIXELS:
        return f"{wrong:.0%} of pixels differ, by up to {error.max():.3g}"
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="folders to search, or .mtlx files")
    parser.add_argument("--weft", type=Path, required=True, help="the binary")
    parser.add_argument("--size", type=int, default=64, help="the side of each picture")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    paths: list[Path] = arguments.paths
    for path in paths:
        if not path.exists():
            parser.error(f"there is no {path}")
    files = [
        file for path in paths for file in ([path] if path.is_file() else path.rglob("*.mtlx"))
    ]

    renderer = Renderer(arguments.size)
    cases: list[tuple[str, Future[str | None]]] = []
    left_out = 0
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for file in sorted(files):
            for reference in renderer.references(file):
                if isinstance(reference, str):
                    left_out += 1
                    print(f"{file}: left out: {reference}", file=sys.stderr)
                else:
                    result = pool.submit(difference, arguments.weft, file, reference)
                    cases.append((f"{file}: {reference.element}", result))
    faults = [f"{name}: {fault}" for name, result in cases if (fault := result.result())]
    count = f"{len(cases) - len(faults)} of {len(cases)} match"
    print(*faults, f"{count}; {left_out} have no reference image", sep="\n")
    return int(bool(faults) or not cases)


if __name__ == "__main__":
    sys.exit(main())
