// Draws a frame: shadows, the background, the material, and tone mapping. It shades nothing itself.

import { fitCascades } from './cascades.js';
import { CONSTANTS } from './constants.js';
import { Environment } from './environment.js';
import { Gpu, Program } from './gpu.js';
import { IDENTITY, directionFromAngles, localFromWorld, product, scaleAndShift, scaled, upper3x3, worldFromLocal } from './matrix.js';
import { Geometry, poseAt } from './meshes.js';
import { LightTarget, shadowAtlas } from './targets.js';
import { Textures } from './textures.js';

/** @typedef {import('./scene.js').Scene} Scene */
/** @typedef {import('./gpu.js').Uniforms} Uniforms */

/** The linear color of the page's plain background. */
const PLAIN_BACKGROUND = [0.03, 0.031, 0.035];
/** @type {import('shared/images.js').Sampling} */
const PANORAMA = {
  parameter: null,
  image: null,
  wrap: ['repeat', 'clamp'],
  filter: 'linear',
  srgb: true,
  fallback: [],
};

/** All that is lost with the WebGL context. */
export class Renderer {
  /** @type {LightTarget | undefined} */
  #target;
  /** @type {Map<string, Environment>} */
  #environments = new Map();
  /** @type {Map<import('./meshes.js').Mesh, Geometry>} */
  #geometries = new Map();
  /** @type {import('./gpu.js').Texture | undefined} */
  #albedoTable;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {import('./scene.js').Page} page
   */
  constructor(canvas, page) {
    this.page = page;
    const gpu = (this.gpu = new Gpu(canvas, page.stage.effects));
    this.forward = new Program(gpu.gl, page.forward);
    this.shadow = page.shadow && new Program(gpu.gl, page.shadow);
    this.atlas = this.forward.reads('shadow_atlas') ? shadowAtlas(gpu) : null;
    this.textures = new Textures(gpu);
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { gpu, page } = this;
    const { gl } = gpu;
    const size = [gl.drawingBufferWidth, gl.drawingBufferHeight];
    const aspect = size[0] / size[1];
    const { view, camera, mesh } = scene;
    if (!this.#target || String(this.#target.size) !== String(size)) {
      this.#target?.dispose();
      this.#target = new LightTarget(gpu, size);
    }
    const environment = this.#environment(scene);
    const backdrop = view.background === 'blurred' ? environment.blurred : environment.sharp;
    const geometry = this.#geometry(mesh);

    // The sun rotates with the environment.
    const turn = [directionFromAngles(view.turn + 90, 0), [0, 1, 0], directionFromAngles(view.turn, 0)];
    const { sun } = scene.sky;
    const toSun = directionFromAngles(sun.azimuth + view.turn, sun.elevation);
    const { shadows } = CONSTANTS;
    const reach = mesh.radius * (page.displaced ? shadows.displaced_reach : shadows.reach);
    const casters = { center: mesh.framing.target, radius: reach };
    const cascades = fitCascades(camera, aspect, toSun, casters);
    const matrices = camera.matrices(aspect);
    /** @type {Uniforms} */
    const uniforms = {
      ...matrices,
      clip_from_world: product(matrices.clip_from_view, matrices.view_from_world),
      world_from_clip: product(matrices.world_from_view, matrices.view_from_clip),
      camera_position: camera.eye,
      depth_range: camera.depthRange,
      viewport_size: size,
      time: view.time,
      world_from_object: IDENTITY,
      object_from_world: IDENTITY,
      normal_from_object: upper3x3(IDENTITY),
      joint_matrices: poseAt(mesh, view.time),
      environment_from_world: upper3x3(localFromWorld(turn)),
      harmonics: this.forward.reads('harmonics') ? environment.harmonics : [],
      sun_direction: toSun,
      sun_color: scaled(sun.color, Number(view.sun)),
      penumbra: shadows.penumbra * mesh.radius,
      cascade_ends: cascades.map((cascade) => cascade.end),
      cascade_texels: cascades.map((cascade) => cascade.texel),
      atlas_from_world: cascades.flatMap((cascade) => cascade.atlasFromWorld),
    };
    // Making a map draws into it, so all are fetched before a pass begins.
    const textures = this.#texturesOf(this.forward, scene, environment);
    if (this.atlas) this.#castShadows(scene, environment, uniforms, cascades);

    this.#target.begin();
    const viewFromClip = scaleAndShift([...camera.halfExtent(aspect), -1]);
    const plain = view.background === 'plain';
    const background = {
      environment_from_clip: product(localFromWorld(turn), worldFromLocal(camera.axes), viewFromClip),
      color: scaled(PLAIN_BACKGROUND, Number(plain)),
      environment_weight: Number(!plain),
    };
    gl.disable(gl.DEPTH_TEST);
    gpu.drawFullscreen('background', background, [backdrop]);
    this.forward.use(uniforms, textures, scene.values.numbers);
    this.#shade(geometry);

    const light = this.#target.resolve();
    const toneMap = page.stage.tone_maps.find(({ name }) => name === view.tone_map)?.number ?? 0;
    const display = { scale: 1, exposure: 2 ** view.exposure, tone_map: toneMap, divider: -1 };
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gpu.drawFullscreen('present', display, [light]);
  }

  /** @param {Geometry} geometry */
  #shade(geometry) {
    const { gl } = this.gpu;
    const { blend, double_sided: doubleSided } = this.page;
    const blended = blend === 'blend' || blend === 'add';
    gl.enable(gl.DEPTH_TEST);
    gl.depthMask(!blended);
    if (blended) {
      gl.enable(gl.BLEND);
      gl.blendFunc(gl.SRC_ALPHA, blend === 'add' ? gl.ONE : gl.ONE_MINUS_SRC_ALPHA);
    }
    if (blended || !doubleSided) gl.enable(gl.CULL_FACE);
    for (const hidden of blended && doubleSided ? [gl.FRONT, gl.BACK] : [gl.BACK]) {
      gl.cullFace(hidden);
      geometry.draw();
    }
    gl.disable(gl.DEPTH_TEST);
  }

  /**
   * @param {Scene} scene
   * @param {Environment} environment
   * @param {Uniforms} uniforms
   * @param {ReturnType<typeof fitCascades>} cascades
   */
  #castShadows(scene, environment, uniforms, cascades) {
    const { gl } = this.gpu;
    const textures = this.shadow ? this.#texturesOf(this.shadow, scene, environment) : [];
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.atlas?.framebuffer ?? null);
    gl.depthMask(true);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    if (!this.shadow || !scene.view.sun) return;
    gl.enable(gl.DEPTH_TEST);
    gl.disable(gl.CULL_FACE);
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.polygonOffset(CONSTANTS.shadows.slope_bias, 0);
    const { side } = CONSTANTS.cascades;
    for (const { cell, clipFromWorld } of cascades.filter(({ isUsed }) => isUsed)) {
      gl.viewport(cell[0] * side, cell[1] * side, side, side);
      const fromSun = { ...uniforms, clip_from_world: clipFromWorld };
      this.shadow.use(fromSun, textures, scene.values.numbers);
      this.#geometry(scene.mesh).draw();
    }
    gl.disable(gl.POLYGON_OFFSET_FILL);
  }

  /**
   * @param {Program} program
   * @param {Scene} scene
   * @param {Environment} environment
   */
  #texturesOf(program, scene, environment) {
    return program.shaders.textures.map(({ engine, sampling }) => {
      if (sampling) return this.textures.get(sampling, scene.pixelsOf(sampling));
      if (engine === 'shadow_atlas' && this.atlas) return this.atlas.texture;
      return engine === 'environment' ? environment.specular : this.#albedos();
    });
  }

  #albedos() {
    const { gpu } = this;
    if (!this.#albedoTable) {
      const side = CONSTANTS.albedo_table_side;
      this.#albedoTable = gpu.texture(gpu.gl.TEXTURE_2D, gpu.gl.RGBA16F, [side, side]);
      gpu.setTarget(this.#albedoTable);
      gpu.drawFullscreen('albedo_table');
    }
    return this.#albedoTable;
  }

  /** @param {Scene} scene */
  #environment({ sky, panorama }) {
    let made = this.#environments.get(sky.name);
    if (!made) {
      const pixels = sky.panorama && panorama;
      made = new Environment(this.gpu, sky, pixels && this.textures.get(PANORAMA, pixels));
      if (pixels) this.textures.forget(pixels);
      this.#environments.set(sky.name, made);
    }
    return made;
  }

  /** @param {import('./meshes.js').Mesh} mesh */
  #geometry(mesh) {
    const { forward, shadow } = this.page;
    const attributes = [...forward.attributes, ...(shadow?.attributes ?? [])];
    const made = this.#geometries.get(mesh) ?? new Geometry(this.gpu.gl, mesh, attributes);
    this.#geometries.set(mesh, made);
    return made;
  }
}
