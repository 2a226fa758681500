// All that a material's passes read. Each uniform is a getter, so none can be out of date.

import * as THREE from 'three';
import { Values } from '../shared/values.js';
import { Textures } from './textures.js';

/** @typedef {import('./shaders.js').Pass} Pass */

const KNOWN_ATTRIBUTES = ['normal', 'tangent', 'uv', 'uv1', 'color'];

export class Inputs {
  time = 0;
  /** @type {import('./shaders.js').Signature} */
  signature = { attributes: KNOWN_ATTRIBUTES, flatShading: false, flipY: true };
  /** The signature as text. */
  key = '';
  /** @type {THREE.WebGLRenderer | undefined} */
  renderer;
  /** @type {THREE.Camera & { near?: number, far?: number }} In a shadow pass too, the viewer's. */
  camera = new THREE.PerspectiveCamera();
  /** @type {THREE.Object3D | undefined} The mesh that is being drawn. */
  object;
  /** @type {{ frame: number, light: THREE.DirectionalLight | undefined }} */
  #sun = { frame: -1, light: undefined };

  /** @param {import('./material.js').Exported} exported */
  constructor({ parameters, surface, shadow, images }) {
    this.values = new Values(parameters);
    const bindings = [...surface.textures, ...(shadow?.textures ?? [])];
    this.textures = new Textures(bindings.map(({ sampling }) => sampling), images);
  }

  /**
   * Updates the signature, and returns whether the shaders must change.
   * @param {THREE.BufferGeometry} geometry
   * @param {boolean} flatShading
   * @param {boolean} flipY
   */
  updateSignature(geometry, flatShading, flipY) {
    const attributes = KNOWN_ATTRIBUTES.filter((name) => geometry.hasAttribute(name));
    const key = `${attributes} ${flatShading} ${flipY}`;
    if (key === this.key) return false;
    Object.assign(this, { key, signature: { attributes, flatShading, flipY } });
    return true;
  }

  /**
   * @param {Pass} pass
   * @returns {Record<string, THREE.IUniform>}
   */
  uniformsOf(pass) {
    /** @type {(entries: [string, () => unknown][]) => any} */
    const getters = (entries) =>
      Object.defineProperties({}, Object.fromEntries(entries.map(([key, get]) => [key, { get }])));
    /** @param {import('./shaders.js').Member} member */
    const read = ({ name, source, value }) => {
      const found = (source === 'engine' ? this.#engine(name) : this.values.numbers.get(name)) ?? value;
      return Array.isArray(found) && found.length === 1 ? found[0] : found;
    };
    const blocks = pass.blocks.map(({ instance, members }) => [
      instance,
      { value: getters(members.map((member) => [member.identifier, () => read(member)])) },
    ]);
    const textures = pass.textures.map(({ identifier, sampling }) => [
      identifier,
      getters([['value', () => this.textures.get(sampling, this.renderer)]]),
    ]);
    const viewport = getters([['value', () => this.#viewport()]]);
    return { ...Object.fromEntries([...blocks, ...textures]), weftViewport: viewport };
  }

  #viewport() {
    return this.renderer?.getCurrentViewport(new THREE.Vector4()) ?? new THREE.Vector4(0, 0, 1, 1);
  }

  /** @param {string} name A uniform of the standard pipeline. */
  #engine(name) {
    const { camera } = this;
    const clipFromWorld = () => camera.projectionMatrix.clone().multiply(camera.matrixWorldInverse);
    /** @param {THREE.Object3D} object */
    const placeOf = (object) => new THREE.Vector3().setFromMatrixPosition(object.matrixWorld);
    switch (name) {
      case 'time': return this.time;
      case 'camera_position': return placeOf(camera);
      case 'view_from_world': return camera.matrixWorldInverse;
      case 'world_from_view': return camera.matrixWorld;
      case 'clip_from_view': return camera.projectionMatrix;
      case 'clip_from_world': return clipFromWorld();
      case 'world_from_clip': return clipFromWorld().invert();
      case 'depth_range': return [camera.near ?? 0, camera.far ?? 1];
      case 'viewport_size': return this.#viewport().toArray().slice(2);
      case 'sun_direction': {
        const sun = this.#findSun();
        return sun ? placeOf(sun).sub(placeOf(sun.target)).normalize() : [0, 1, 0];
      }
      case 'sun_color': {
        const sun = this.#findSun();
        return sun ? sun.color.toArray().map((channel) => channel * sun.intensity) : [0, 0, 0];
      }
      default: return undefined;
    }
  }

  /** The first directional light of the mesh's scene. */
  #findSun() {
    const frame = this.renderer?.info.render.frame ?? 0;
    if (frame !== this.#sun.frame) {
      this.#sun = { frame, light: undefined };
      let root = this.object;
      while (root?.parent) root = root.parent;
      root?.traverseVisible((/** @type {any} */ object) => {
        if (object.isDirectionalLight) this.#sun.light ??= object;
      });
    }
    return this.#sun.light;
  }
}
