"""Draws the pattern outputs of MaterialX files over the unit square, with MaterialX's own GLSL.

The conventions are those of `weft bake`: the position is (u, v, 0), lengths are in meters, colors
are linear Rec.709, and images are read at their full size.
"""

import ctypes
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import MaterialX as mx
import MaterialX.PyMaterialXGenGlsl as glsl
import MaterialX.PyMaterialXGenShader as gen
import moderngl
import numpy as np
from PIL import Image

TIME = 1.25
CORNERS = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)]
CHANNELS = {"float": 1, "vector2": 2, "vector3": 3, "color3": 3, "vector4": 4, "color4": 4}
# MaterialX's other matrices are the identity by default.
UNIFORMS = {
    "u_viewProjectionMatrix": (2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1, 0, -1, -1, 0, 1),
    "u_viewPosition": (0.5, 0.5, 1.0),
    "u_time": TIME,
    "u_frame": 24 * TIME,
}
GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR = 0x0DE1, 0x1004
GL_WRAP_AXES = {"uaddressmode": 0x2802, "vaddressmode": 0x2803}
# For MaterialX's constant, clamp, periodic and mirror.
GL_WRAP_MODES = [0x812D, 0x812F, 0x2901, 0x8370]


@dataclass
class Reference:
    element: str
    # By row from the top, column and channel.
    pixels: Any
    reads_images: bool
    # Whether it reads a vertex color or a second UV set.
    reads_streams: bool


class NoReferenceError(Exception):
    """MaterialX gives no image of an output that another program could be held to."""


def stream(name: str, u: float, v: float) -> tuple[float, ...]:
    """A vertex attribute at a corner of the square."""
    streams = {
        "i_position": (u, v, 0, 1),
        "i_normal": (0, 0, 1, 0),
        "i_tangent": (1, 0, 0, 0),
        "i_bitangent": (0, 1, 0, 0),
        "i_texcoord": (u, v, 0, 0),
        "i_color": (u, v, 0.25, 1),
    }
    return next(value for start, value in streams.items() if name.startswith(start))


def pattern_outputs(document: Any) -> dict[str, Any]:
    """By element: the outputs of the document and of its graphs, but for graphs that define a node,
    and a new output for each node that feeds a shader directly."""
    children = document.getChildren()
    definitions = {it.getNodeGraph() for it in children if it.isA(mx.Implementation)}
    graphs = [it for it in children if it.isA(mx.NodeGraph) and not it.hasNodeDefString()]
    parents = [document, *(graph for graph in graphs if graph.getName() not in definitions)]
    outputs = {it.getNamePath(): it for parent in parents for it in parent.getOutputs()}
    shaders = [node for node in document.getNodes() if node.getType().endswith(("shader", "DF"))]
    for port in (port for shader in shaders for port in shader.getInputs() if port.getNodeName()):
        output = document.addOutput("", port.getType())
        output.setNodeName(port.getNodeName())
        if port.getOutputString():
            output.setOutputString(port.getOutputString())
        outputs[f"{port.getNodeName()}/{port.getOutputString()}".rstrip("/")] = output
    return {element: it for element, it in outputs.items() if it.getType() in CHANNELS}


def read_image(path: Path) -> Any:
    image = Image.open(path)
    if image.mode.startswith("I"):
        gray = np.asarray(image, "f4") / 65535
        return np.dstack([gray, gray, gray, np.ones_like(gray)])
    return np.asarray(image.convert("RGBA"), "f4") / 255


class Renderer:
    def __init__(self, size: int) -> None:
        self.library = mx.createDocument()
        search = mx.getDefaultDataSearchPath()
        mx.loadLibraries(mx.getDefaultDataLibraryFolders(), search, self.library)
        self.gl = moderngl.create_context(400, standalone=True, backend="egl")
        self.gl.gc_mode = "auto"
        # moderngl can neither mirror a texture nor give it a border.
        self.raw_gl = ctypes.CDLL("libGL.so.1")
        self.target = self.gl.framebuffer(self.gl.renderbuffer((size, size), 4, dtype="f4"))

    def references(self, file: Path) -> Iterator[Reference | str]:
        """For each pattern output its image, or else why it has none."""
        document = mx.createDocument()
        try:
            mx.readFromXmlFile(document, str(file), mx.getDefaultDataSearchPath())
        except (mx.ExceptionParseError, mx.ExceptionFileMissing) as error:
            yield f"MaterialX cannot read it: {error}"
            return
        document.setDataLibrary(self.library)
        for element, output in pattern_outputs(document).items():
            try:
                shader = self.generate(document, output, file.parent)
                yield self.draw(shader, element, CHANNELS[output.getType()], file.parent)
            except (NoReferenceError, moderngl.Error, OSError) as error:
                yield f"{element}: {' '.join(str(error).split())[:200]}"

    def generate(self, document: Any, output: Any, folder: Path) -> Any:
        generator = glsl.GlslShaderGenerator.create()
        generator.registerTypeDefs(document)
        colors = gen.DefaultColorManagementSystem.create(generator.getTarget())
        colors.loadLibrary(self.library)
        generator.setColorManagementSystem(colors)
        converters = mx.UnitConverterRegistry.create()
        for kind in map(self.library.getUnitTypeDef, ("distance", "angle")):
            converters.addUnitConverter(kind, mx.LinearUnitConverter.create(kind))
        units = gen.UnitSystem.create(generator.getTarget())
        units.loadLibrary(self.library)
        units.setUnitConverterRegistry(converters)
        generator.setUnitSystem(units)
        context = gen.GenContext(generator)
        context.registerSourceCodeSearchPath(mx.getDefaultDataSearchPath())
        context.registerSourceCodeSearchPath(mx.FilePath(str(folder)))
        options = context.getOptions()
        options.targetColorSpaceOverride = "lin_rec709"
        options.targetDistanceUnit = "meter"
        options.fileTextureVerticalFlip = True
        try:
            return generator.generate("reference", output, context)
        # Its bindings raise several kinds, with no common base.
        except Exception as error:
            raise NoReferenceError(f"MaterialX makes no shader: {error}") from error

    def draw(self, shader: Any, element: str, channels: int, folder: Path) -> Reference:
        program = self.gl.program(*map(shader.getSourceCode, (gen.VERTEX_STAGE, gen.PIXEL_STAGE)))
        for name in UNIFORMS.keys() & set(program):
            program[name].value = UNIFORMS[name]
        block = shader.getStage(gen.PIXEL_STAGE).getUniformBlock("PublicUniforms")
        ports = [block[index] for index in range(block.size())]
        values = {port.getVariable(): port.getValueString() for port in ports}
        samplers = [port.getVariable() for port in ports if port.getType().getName() == "filename"]
        # They are kept until the draw is done.
        textures: list[Any] = []
        for name in (name for name in samplers if name in set(program)):
            program[name].value = len(textures)
            textures.append(self.bind(len(textures), name, values, folder))
        attributes = [name for name in program if isinstance(program[name], moderngl.Attribute)]
        if any(name.startswith("i_geomprop") for name in attributes):
            raise NoReferenceError("it reads a property of the mesh, which the square lacks")
        buffers = []
        for name in attributes:
            count, kind = program[name].dimension, program[name].shape
            corners = np.array([stream(name, u, v)[:count] for u, v in CORNERS], f"{kind}4")
            buffers.append((self.gl.buffer(corners.tobytes()), f"{count}{kind}", name))
        self.target.use()
        self.target.clear(*[float("nan")] * 4)
        self.gl.vertex_array(program, buffers).render(moderngl.TRIANGLE_STRIP, 4)
        pixels = np.frombuffer(self.target.read(components=4, dtype="f4"), "f4")
        pixels = pixels.reshape(*self.target.size, 4)[::-1, :, :channels]
        if not np.isfinite(pixels).all():
            raise NoReferenceError("MaterialX's image is not finite")
        streams = any(name.startswith(("i_color", "i_texcoord_1")) for name in attributes)
        return Reference(element, pixels, bool(textures), streams)

    def bind(self, unit: int, sampler: str, values: dict[str, str], folder: Path) -> Any:
        """Binds an image with its node's settings. A missing one reads as the node's default."""

        def setting(name: str) -> str:
            return values.get(f"{sampler.rsplit('_', 1)[0]}_{name}", "")

        given = [
            float(x) for x in (setting("default") or setting("default_cm_in") or "0").split(",")
        ]
        default = given + [0.0, 0.0, 0.0, 1.0][len(given) :]
        # MaterialX's own files name images from the root of its repository.
        places = (parent / values[sampler] for parent in (folder, *folder.resolve().parents))
        path = next((place for place in places if place.is_file()), None)
        texels = read_image(path) if path else np.array([[default]], "f4")
        texture = self.gl.texture(texels.shape[1::-1], 4, texels.tobytes(), dtype="f4")
        texture.filter = (
            moderngl.NEAREST if setting("filtertype") == "0" else moderngl.LINEAR,
        ) * 2
        texture.use(unit)
        for name, axis in GL_WRAP_AXES.items():
            self.raw_gl.glTexParameteri(GL_TEXTURE_2D, axis, GL_WRAP_MODES[int(setting(name) or 2)])
        border = (ctypes.c_float * 4)(*default)
        self.raw_gl.glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, border)
        return texture
