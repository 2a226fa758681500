// A small WebGL 2 engine that knows only docs/export.md, for `passes.rs`. It takes its matrices from three.js.

import { Matrix4, OrthographicCamera, PerspectiveCamera } from 'three';

const SIDE = 64;
const ATLAS_SIDE = 2048;
const canvas = Object.assign(document.createElement('canvas'), { width: SIDE, height: SIDE });
const gl = canvas.getContext('webgl2', { antialias: false, alpha: false, preserveDrawingBuffer: true });

const SQUARE = {
  position: [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0],
  normal: [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1],
  uv: [0, 1, 1, 1, 0, 0, 1, 0],
};
const IDENTITY_3 = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];
const HALF_WIDTHS = { floor: 1, card: 0.25 };

function texture(format, side, kind = gl.TEXTURE_2D) {
  const made = gl.createTexture();
  gl.bindTexture(kind, made);
  gl.texStorage2D(kind, 1, format, side, side);
  return made;
}

function drawInto(colors, depth) {
  const places = colors.map((_, at) => gl.COLOR_ATTACHMENT0 + at);
  const attach = (place, image) => gl.framebufferTexture2D(gl.FRAMEBUFFER, place, gl.TEXTURE_2D, image, 0);
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  colors.forEach((color, at) => attach(places[at], color));
  attach(gl.DEPTH_ATTACHMENT, depth);
  gl.drawBuffers(places);
  gl.depthMask(true);
  gl.clear(gl.DEPTH_BUFFER_BIT);
}

function buffer(kind, data) {
  const made = gl.createBuffer();
  gl.bindBuffer(kind, made);
  gl.bufferData(kind, data, gl.STATIC_DRAW);
  return made;
}

async function draw(material, pass, uniforms, textures) {
  const folder = `/project/out/essl300/${material}.material/${pass}/`;
  const manifest = await (await fetch(`${folder}manifest.json`)).json();
  const program = gl.createProgram();
  for (const [stage, { file }] of Object.entries(manifest.stages)) {
    const shader = gl.createShader(gl[`${stage.toUpperCase()}_SHADER`]);
    gl.shaderSource(shader, await (await fetch(folder + file)).text());
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);

  const half = HALF_WIDTHS[material];
  const placed = new Matrix4().makeScale(2 * half, 2 * half, 1).setPosition(-half, -half, 0);
  const given = { ...uniforms, world_from_object: placed.elements, normal_from_object: IDENTITY_3 };
  for (const { identifier, binding, size, members } of manifest.uniform_blocks) {
    const bytes = new ArrayBuffer(size);
    for (const { name, type, offset, value } of members) {
      const Numbers = ['bool', 'i32', 'u32'].includes(type) ? Int32Array : Float32Array;
      new Numbers(bytes, offset).set([given[name] ?? value ?? 0].flat(2));
    }
    gl.bindBufferBase(gl.UNIFORM_BUFFER, binding, buffer(gl.UNIFORM_BUFFER, bytes));
    gl.uniformBlockBinding(program, gl.getUniformBlockIndex(program, identifier), binding);
  }
  for (const { identifier, name, type, binding, file, sampler } of manifest.textures) {
    const kind = type.startsWith('texture_cube') ? gl.TEXTURE_CUBE_MAP : gl.TEXTURE_2D;
    gl.activeTexture(gl.TEXTURE0 + binding);
    gl.bindTexture(kind, textures[name] ?? texture(gl.RGBA16F, file ? 32 : 1, kind));
    if (file) {
      // A KTX2 file of one level ends in its texels.
      const texels = (await (await fetch(folder + file)).arrayBuffer()).slice(-32 * 32 * 8);
      gl.texSubImage2D(kind, 0, 0, 0, 32, 32, gl.RGBA, gl.HALF_FLOAT, new Uint16Array(texels));
    }
    const set = (key, value) => gl.texParameteri(kind, key, value);
    for (const key of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) set(key, sampler ? gl.LINEAR : gl.NEAREST);
    for (const key of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) set(key, gl.CLAMP_TO_EDGE);
    if (sampler?.compare) set(gl.TEXTURE_COMPARE_MODE, gl.COMPARE_REF_TO_TEXTURE);
    gl.uniform1i(gl.getUniformLocation(program, identifier), binding);
  }
  gl.bindVertexArray(gl.createVertexArray());
  for (const { name, location, format } of manifest.attributes) {
    buffer(gl.ARRAY_BUFFER, new Float32Array(SQUARE[name]));
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, Number(format.at(-1)), gl.FLOAT, false, 0, 0);
  }
  const { depth_compare, depth_write, cull } = manifest.state;
  gl[manifest.geometry === 'screen' ? 'disable' : 'enable'](gl.DEPTH_TEST);
  gl[cull === 'none' ? 'disable' : 'enable'](gl.CULL_FACE);
  gl.depthFunc({ less: gl.LESS, greater: gl.GREATER }[depth_compare]);
  gl.depthMask(depth_write);
  gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
}

function clipFromWorld(camera, x, y, z) {
  camera.position.set(x, y, z);
  camera.lookAt(0, 0, 0);
  camera.updateMatrixWorld();
  return camera.projectionMatrix.clone().multiply(camera.matrixWorldInverse);
}

/** The scene as a data address, by the way `forward`, `deferred` or `behind_depth`. */
export async function picture(way) {
  const camera = new PerspectiveCamera((360 / Math.PI) * Math.atan(1 / 3), 1, 1, 10);
  const clip = clipFromWorld(camera, 0, 0, 3);
  const light = clipFromWorld(new OrthographicCamera(-2, 2, 2, -2, 0, 8), 0, 3, 3);
  // The whole scene lies in the second cascade.
  const tile = new Matrix4().makeScale(0.25, 0.25, 0.5).setPosition(0.75, 0.25, 0.5);
  const uniforms = {
    clip_from_world: clip.elements,
    world_from_clip: clip.clone().invert().elements,
    view_from_world: camera.matrixWorldInverse.elements,
    camera_position: [0, 0, 3],
    environment_from_world: IDENTITY_3,
    sun_direction: [0, Math.SQRT1_2, Math.SQRT1_2],
    sun_color: [Math.PI, Math.PI, Math.PI],
    shadows: 1,
    cascade_ends: [1, 10, 20, 30],
    cascade_texels: Array(4).fill(4 / 1024),
    atlas_from_world: [Array(16).fill(0), tile.multiply(light).elements],
  };
  const textures = { shadow_atlas: texture(gl.DEPTH_COMPONENT32F, ATLAS_SIDE) };
  const both = async (pass, values) => {
    for (const material of ['card', 'floor']) await draw(material, pass, values, textures);
  };
  drawInto([], textures.shadow_atlas);
  gl.viewport(1024, 0, 1024, 1024);
  await both('shadow', { clip_from_world: light.elements });
  gl.viewport(0, 0, SIDE, SIDE);

  if (way === 'deferred') {
    textures.gbuffer_first = texture(gl.RGBA32UI, SIDE);
    textures.gbuffer_second = texture(gl.RGBA32UI, SIDE);
    textures.gbuffer_depth = texture(gl.DEPTH_COMPONENT32F, SIDE);
    textures.screen_shadow = texture(gl.R8, SIDE);
    drawInto([textures.gbuffer_first, textures.gbuffer_second], textures.gbuffer_depth);
    await both('gbuffer', uniforms);
    drawInto([textures.screen_shadow], null);
    await draw('floor', 'deferred_shadow', uniforms, textures);
  }
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  gl.depthMask(true);
  gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  if (way === 'forward') {
    await both('forward', uniforms);
  } else if (way === 'deferred') {
    await draw('floor', 'deferred_light', uniforms, textures);
  } else {
    gl.colorMask(false, false, false, false);
    await draw('card', 'depth', uniforms, textures);
    gl.colorMask(true, true, true, true);
    await draw('floor', 'forward', uniforms, textures);
  }
  return canvas.toDataURL();
}
