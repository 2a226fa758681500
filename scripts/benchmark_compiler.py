"""Measures Weft's compiler against MaterialX's GLSL generator, in one run.

Start it with `scripts/benchmark`. It prints the tables of docs/performance.md.
"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import MaterialX as mx
import MaterialX.PyMaterialXGenGlsl as glsl
import MaterialX.PyMaterialXGenShader as generation

ROOT = Path(__file__).resolve().parent.parent
SIZES = (100, 1_000, 10_000)
ROUNDS = 5

# Each operation's node and ports, in Weft and then in MaterialX.
OPERATIONS = {
    "add": (("math.add", "a", "b"), ("add", "in1", "in2")),
    "subtract": (("math.subtract", "a", "b"), ("subtract", "in1", "in2")),
    "multiply": (("math.multiply", "a", "b"), ("multiply", "in1", "in2")),
    "max": (("math.max", "a", "b"), ("max", "in1", "in2")),
    "mix": (("math.blend", "a", "b"), ("mix", "bg", "fg")),
    "sin": (("math.sin", "x"), ("sin", "in")),
}


@dataclass
class Node:
    operation: str
    # The id of a node, or a constant.
    operands: list[str | list[float]]


def shape(size: int, seed: int) -> dict[str, Node]:
    """Strands of ten nodes that start at the position or at an earlier node, joined by a tree.

    Every node feeds the last, every node varies, and no two constants are equal.
    """
    generator = random.Random(seed)
    nodes: dict[str, Node] = {}
    ends: list[str] = []

    def add(operation: str, operands: list[str | list[float]]) -> str:
        nodes[f"n{len(nodes)}"] = Node(operation, operands)
        return f"n{len(nodes) - 1}"

    def constant() -> list[float]:
        return [round(generator.uniform(-0.9, 0.9), 4) for _ in range(3)]

    while len(nodes) + len(ends) + 10 <= size:
        last = add("multiply", ["position", constant()])
        for _ in range(8):
            operation = generator.choice(list(OPERATIONS))
            other = f"n{generator.randrange(len(nodes))}" if generator.random() < 0.3 else None
            last = add(operation, [last] if operation == "sin" else [last, other or constant()])
        ends.append(last)
    while len(ends) > 1:
        ends.append(add("add", [ends.pop(0), ends.pop(0)]))
    return nodes


def weft_material(nodes: dict[str, Node], lit: bool) -> str:
    entries: dict[str, object] = {"position": {"type": "input.object_position"}}
    for name, node in nodes.items():
        kind, *ports = OPERATIONS[node.operation][0]
        inputs = [{"from": given} if isinstance(given, str) else given for given in node.operands]
        entries[name] = {"type": kind, "inputs": dict(zip(ports, inputs, strict=True))}
    material = {
        "format": "weft-material",
        "version": 1,
        "settings": {"shading": "lit" if lit else "unlit"},
        "nodes": entries,
        "outputs": {"base_color": {"from": list(nodes)[-1]}},
    }
    return json.dumps(material, indent=2)


def materialx_document(nodes: dict[str, Node], lit: bool) -> Any:
    lines = ['<position name="position" type="vector3"/>']
    for name, node in nodes.items():
        kind, *ports = OPERATIONS[node.operation][1]
        lines.append(f'<{kind} name="{name}" type="vector3">')
        for port, given in zip(ports, node.operands, strict=True):
            source = (
                f'nodename="{given}"' if isinstance(given, str) else f'value="{str(given)[1:-1]}"'
            )
            lines.append(f'<input name="{port}" type="vector3" {source}/>')
        if kind == "mix":
            lines.append('<input name="mix" type="float" value="0.5"/>')
        lines.append(f"</{kind}>")
    surface, port = ("gltf_pbr", "base_color") if lit else ("surface_unlit", "emission_color")
    text = f"""<materialx version="1.39">{"".join(lines)}
        <convert name="color" type="color3">
            <input name="in" type="vector3" nodename="{list(nodes)[-1]}"/></convert>
        <{surface} name="surface" type="surfaceshader">
            <input name="{port}" type="color3" nodename="color"/></{surface}></materialx>"""
    document = mx.createDocument()
    mx.readFromXmlString(document, text)
    return document


def median_ms(work: Callable[[], object], rounds: int = ROUNDS) -> float:
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        work()
        times.append((time.perf_counter() - start) * 1e3)
    return statistics.median(times)


def materialx_library() -> Any:
    library = mx.createDocument()
    mx.loadLibraries(mx.getDefaultDataLibraryFolders(), mx.getDefaultDataSearchPath(), library)
    return library


def time_materialx(document: Any, library: Any) -> float:
    """The time of `generate` alone, with a warm context and values written as literals."""
    document.setDataLibrary(library)
    generator = glsl.GlslShaderGenerator.create()
    context = generation.GenContext(generator)
    context.registerSourceCodeSearchPath(mx.getDefaultDataSearchPath())
    reduced = generation.ShaderInterfaceType.SHADER_INTERFACE_REDUCED
    context.getOptions().shaderInterfaceType = reduced
    surface = document.getNode("surface")
    generator.generate("shader", surface, context)
    return median_ms(lambda: generator.generate("shader", surface, context))


def output(*command: str | Path) -> Any:
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def peak_megabytes(*command: str | Path) -> float:
    # A forked child starts with this process's peak, so a small one is put in between.
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"
    )
    return float(output(sys.executable, "-c", script, *command))


def compare_generation(build: Path, folder: Path, library: Any) -> None:
    print(
        "| Nodes | Shading | MaterialX | Weft | Ratio | First compile | With validation | Ratio |"
    )
    print("|---|---|---|---|---|---|---|---|")
    for lit in (False, True):
        for size in SIZES:
            nodes, path = shape(size, seed=size), folder / f"{size}.material.json"
            path.write_text(weft_material(nodes, lit))
            theirs = time_materialx(materialx_document(nodes, lit), library)
            ours = output(build / "examples" / "time_compile", path)
            runs = [output(build / "weft", "explain", "--json", path) for _ in range(ROUNDS)]
            first = statistics.median(run["timings_ms"]["compile"] for run in runs)
            warm, checked = ours["compile"], ours["compile"] + ours["validate"]
            print(
                f"| {size:,} | {'lit' if lit else 'unlit'} | {theirs:.1f} ms | {warm:.2f} ms"
                f" | {theirs / warm:.1f}× | {first:.2f} ms | {checked:.1f} ms"
                f" | {theirs / checked:.1f}× |"
            )
    peak = peak_megabytes(build / "weft", "check", folder / f"{SIZES[-1]}.material.json")
    print(f"\nPeak memory of `weft check` on {SIZES[-1]:,} nodes: {peak:.0f} MB")


def compare_start(build: Path) -> None:
    def check(sample: Path) -> float:
        return median_ms(lambda: subprocess.run([build / "weft", "check", sample], check=True), 11)

    theirs = median_ms(materialx_library, 11)
    times = [check(sample) for sample in (ROOT / "assets" / "samples").glob("*.material.json")]
    count = len(output(build / "weft", "nodes", "--json"))
    print(
        f"MaterialX loads its library in {theirs:.1f} ms. With {count} nodes, `weft check` takes"
        f" {statistics.median(times):.1f} ms on the median of {len(times)} samples,"
        f" and {max(times):.1f} ms on the slowest ({max(times) / theirs:.2f}×)."
    )


def main() -> None:
    build = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"
    print(f"MaterialX {mx.getVersionString()}\n")
    with tempfile.TemporaryDirectory() as folder:
        compare_generation(build, Path(folder), materialx_library())
    compare_start(build)


if __name__ == "__main__":
    main()
