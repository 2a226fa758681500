// Image-based light. The skies and their filters are the editor's own shaders, translated.

import { CONSTANTS } from './constants.js';
import { addScaled, scaled } from './matrix.js';

/**
 * @typedef {object} Lobe
 * @property {number} roughness
 * @property {number} samples
 */

/**
 * The sizes and lobes that the editor makes its maps with.
 * @typedef {object} Recipe
 * @property {number[][][]} faces The forward, right and down directions of each.
 * @property {number} sharp_side
 * @property {number} specular_side
 * @property {Lobe[]} specular For each level after the mirror.
 * @property {Lobe} blurred
 * @property {number} blurred_side
 * @property {number} diffuse_side
 * @property {number[]} weights For each of the harmonics.
 */

/**
 * @typedef {object} Sky
 * @property {string} name Without a panorama, also that of its effect.
 * @property {{ azimuth: number, elevation: number, color: number[] }} sun
 * @property {Recipe} recipe
 * @property {import('shared/images.js').Encoded} [panorama]
 */

/** @typedef {import('./gpu.js').Texture} Texture */

/** The maps of one sky. Each is made when it is first read. */
export class Environment {
  /** @type {Texture | undefined} */
  #blurred;
  /** @type {Texture | undefined} */
  #specular;
  /** @type {number[] | undefined} */
  #harmonics;

  /**
   * @param {import('./gpu.js').Gpu} gpu
   * @param {Sky} sky
   * @param {Texture} [panorama]
   */
  constructor(gpu, { name, recipe }, panorama) {
    this.gpu = gpu;
    this.recipe = recipe;
    // A photographed sun is often brighter than a 16-bit float can hold.
    const format = panorama && gpu.floatFormat;
    const side = recipe.sharp_side;
    const sharp = (this.sharp = this.#cube(side, Math.log2(side) - 1, format));
    this.#draw(sharp, 0, panorama ? 'unwrap_panorama' : name, panorama ? [panorama] : []);
    gpu.renderMipmaps(sharp, (level) => this.#draw(sharp, level, 'shrink_cube', [sharp]));
  }

  get blurred() {
    if (!this.#blurred) {
      this.#blurred = this.#cube(this.recipe.blurred_side, 1);
      this.#draw(this.#blurred, 0, 'prefilter', [this.sharp], this.recipe.blurred);
    }
    return this.#blurred;
  }

  get specular() {
    if (!this.#specular) {
      const { specular_side: side, specular } = this.recipe;
      const cube = (this.#specular = this.#cube(side, specular.length + 1));
      this.#draw(cube, 0, 'resample_cube', [this.sharp]);
      specular.forEach((lobe, at) => this.#draw(cube, at + 1, 'prefilter', [this.sharp], lobe));
    }
    return this.#specular;
  }

  /** Nine vectors of four, as the pipeline's `harmonics`. */
  get harmonics() {
    return (this.#harmonics ??= this.#project());
  }

  #project() {
    const { gl } = this.gpu;
    const { faces, weights, diffuse_side: side } = this.recipe;
    const texels = new Float32Array(4 * side * side);
    const sums = Array(4 * weights.length).fill(0);
    let sphere = 0;
    faces.forEach(([forward, right, down], face) => {
      this.gpu.setTarget(this.sharp, Math.log2(this.recipe.sharp_side / side), face);
      gl.readPixels(0, 0, side, side, gl.RGBA, gl.FLOAT, texels);
      for (let at = 0; at < side * side; at++) {
        const [u, v] = [at % side, Math.floor(at / side)].map((i) => (2 * i + 1) / side - 1);
        const through = addScaled(addScaled(forward, right, u), down, v);
        const nearness = 1 / Math.hypot(...through);
        const [x, y, z] = scaled(through, nearness);
        const solidAngle = nearness ** 3;
        [1, y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y].forEach((term, i) => {
          for (let c = 0; c < 3; c++) sums[4 * i + c] += texels[4 * at + c] * term * solidAngle;
        });
        sphere += solidAngle;
      }
    });
    return sums.map((sum, at) => (sum * weights[at >> 2]) / sphere);
  }

  /**
   * @param {number} side
   * @param {number} levels
   * @param {number} format
   */
  #cube(side, levels, format = this.gpu.gl.RGBA16F) {
    return this.gpu.texture(this.gpu.gl.TEXTURE_CUBE_MAP, format, [side, side], levels);
  }

  /**
   * @param {Texture} cube
   * @param {number} level
   * @param {string} effect
   * @param {Texture[]} inputs
   * @param {Lobe} [lobe]
   */
  #draw(cube, level, effect, inputs, lobe) {
    const brightest = CONSTANTS.brightest[cube.format === this.gpu.gl.RGBA32F ? 'float32' : 'float16'];
    this.recipe.faces.forEach(([forward, right, down], face) => {
      this.gpu.setTarget(cube, level, face);
      const size = cube.size[0] >> level;
      this.gpu.drawFullscreen(effect, { forward, right, down, size, brightest, ...lobe }, inputs);
    });
  }
}
