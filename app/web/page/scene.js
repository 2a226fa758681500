// What a page shows at the moment: the parameters, the images, the mesh, the light and the camera.

import { decodeFile, decodeImage } from 'shared/images.js';
import { Values } from 'shared/values.js';
import { Camera } from './camera.js';
import { unpackMesh } from './meshes.js';

/** @typedef {import('shared/images.js').Pixels} Pixels */

/**
 * All that the export wrote into the page.
 * @typedef {object} Page
 * @property {string} title
 * @property {import('shared/values.js').Parameter[]} parameters
 * @property {import('shared/images.js').Encoded[]} images
 * @property {import('./gpu.js').Shaders} forward
 * @property {import('./gpu.js').Shaders | null} shadow
 * @property {'opaque' | 'mask' | 'blend' | 'add'} blend
 * @property {boolean} double_sided
 * @property {boolean} displaced
 * @property {Stage} stage
 */

/**
 * @typedef {object} Stage
 * @property {Record<string, import('./gpu.js').Shaders>} effects
 * @property {import('./environment.js').Sky[]} skies Only the first may be a panorama.
 * @property {string} environment The one that shows first.
 * @property {{ name: string, title: string, number: number }[]} tone_maps
 * @property {import('./meshes.js').PackedMesh[]} meshes
 * @property {string} mesh The one that shows first.
 */

/**
 * @typedef {object} View
 * @property {string} mesh
 * @property {string} environment
 * @property {number} turn Of the sky and its sun about +Y, in degrees.
 * @property {boolean} sun
 * @property {string} background
 * @property {number} exposure In stops.
 * @property {string} tone_map
 * @property {number} time In seconds.
 * @property {boolean} playing
 */

/** It sends `change` whenever the picture is out of date. */
export class Scene extends EventTarget {
  /** @param {Page} page */
  static async load(page) {
    const images = page.images.map(decodeImage);
    const meshes = page.stage.meshes.map(unpackMesh);
    const [{ panorama }] = page.stage.skies;
    const sky = panorama && (await decodeImage(panorama));
    return new Scene(page, await Promise.all(images), await Promise.all(meshes), sky);
  }

  /**
   * @param {Page} page
   * @param {Pixels[]} images
   * @param {import('./meshes.js').Mesh[]} meshes
   * @param {Pixels} [panorama]
   */
  constructor(page, images, meshes, panorama) {
    super();
    const { stage } = page;
    this.page = page;
    this.images = images;
    this.meshes = meshes;
    this.panorama = panorama;
    this.values = new Values(page.parameters);
    /** @type {Map<string, Pixels>} The images that the viewer has given to texture parameters. */
    this.chosen = new Map();
    /** @type {Record<string, string[]>} What each view setting that is a word may be. */
    this.choices = {
      mesh: meshes.map(({ name }) => name),
      environment: stage.skies.map(({ name }) => name),
      background: ['blurred', 'sharp', 'plain'],
      tone_map: stage.tone_maps.map(({ name }) => name),
    };
    /** @type {View} */
    this.view = {
      mesh: stage.mesh,
      environment: stage.environment,
      turn: 0,
      sun: !panorama,
      background: 'blurred',
      exposure: 0,
      tone_map: stage.tone_maps[0].name,
      time: 0,
      playing: !matchMedia('(prefers-reduced-motion: reduce)').matches,
    };
    this.camera = new Camera(this.mesh.framing);
  }

  get mesh() {
    return this.meshes[this.choices.mesh.indexOf(this.view.mesh)];
  }

  get sky() {
    return this.page.stage.skies[this.choices.environment.indexOf(this.view.environment)];
  }

  /** Whether the picture depends on the time. */
  get isAnimated() {
    const members = this.page.forward.blocks.flatMap((block) => block.members);
    const isTimed = members.some(({ source, name }) => source === 'engine' && name === 'time');
    return isTimed || Boolean(this.mesh.skin?.duration);
  }

  /** @param {import('shared/images.js').Sampling} sampling */
  pixelsOf({ parameter, image }) {
    const chosen = parameter === null ? undefined : this.chosen.get(parameter);
    return chosen ?? (image === null ? undefined : this.images[image]);
  }

  changed() {
    this.dispatchEvent(new Event('change'));
  }

  /**
   * @param {string} name
   * @param {import('shared/values.js').Value} value
   */
  set(name, value) {
    this.values.set(name, value);
    this.changed();
  }

  /**
   * @param {string} name A texture parameter.
   * @param {Blob | null} file `null` brings the material's own image back.
   */
  async setImage(name, file) {
    const pixels = file && (await decodeFile(file));
    const old = this.chosen.get(name);
    if (old) this.dispatchEvent(new CustomEvent('dropimage', { detail: old }));
    if (pixels) this.chosen.set(name, pixels);
    else this.chosen.delete(name);
    this.changed();
  }

  /** @param {Partial<View>} settings */
  show(settings) {
    for (const [key, value] of Object.entries(settings)) {
      const isKnown = Object.hasOwn(this.view, key);
      const choices = isKnown ? this.choices[key] : undefined;
      const kind = typeof Reflect.get(this.view, key);
      const fits = kind === 'number' ? Number.isFinite(value) : typeof value === kind;
      if (!isKnown || !fits || choices?.includes(String(value)) === false) {
        const hint = choices ? `; choose from ${choices.join(', ')}` : '';
        throw new RangeError(`the view's ${key} cannot be ${value}${hint}`);
      }
    }
    const { mesh, sky } = this;
    Object.assign(this.view, settings);
    // A photograph holds its own sun, so going to or from one sets the switch, as in the editor.
    if (Boolean(sky.panorama) !== Boolean(this.sky.panorama)) {
      this.view.sun = settings.sun ?? !this.sky.panorama;
    }
    if (mesh !== this.mesh) this.camera = new Camera(this.mesh.framing);
    this.changed();
  }

  frame() {
    this.camera = new Camera(this.mesh.framing);
    this.changed();
  }

  /** Gives every parameter the value that it was exported with. */
  reset() {
    this.values = new Values(this.page.parameters);
    [...this.chosen.keys()].forEach((name) => this.setImage(name, null));
    this.changed();
  }
}
