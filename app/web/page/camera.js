// The orbit camera. It frames a mesh as `weft render` does.

import { CONSTANTS } from './constants.js';
import { addScaled, clamp, cross, directionFromAngles, localFromWorld, worldFromLocal } from './matrix.js';

/**
 * @typedef {object} Framing
 * @property {number[]} target
 * @property {number} distance
 * @property {number} yaw In degrees, from +Z towards +X.
 * @property {number} pitch In degrees above the target.
 * @property {number} slope The tangent of half the angle that the picture's shorter side spans.
 */

export class Camera {
  /** @param {Framing} framing */
  constructor(framing) {
    this.framing = framing;
    this.target = framing.target;
    this.distance = framing.distance;
    this.yaw = framing.yaw;
    this.pitch = framing.pitch;
  }

  /** Right, up and backwards, in the world. */
  get axes() {
    const [right, back] = [directionFromAngles(this.yaw + 90, 0), directionFromAngles(this.yaw, this.pitch)];
    return [right, cross(back, right), back];
  }

  get eye() {
    return addScaled(this.target, this.axes[2], this.distance);
  }

  get depthRange() {
    return CONSTANTS.depth_range.map((share) => share * this.distance);
  }

  /**
   * @param {number} yaw
   * @param {number} pitch
   */
  orbit(yaw, pitch) {
    this.yaw += yaw;
    this.pitch = clamp(this.pitch + pitch, -90, 90);
  }

  /**
   * Drags the scene, by shares of the picture's shorter side.
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    const side = 2 * this.distance * this.framing.slope;
    this.target = addScaled(addScaled(this.target, this.axes[0], -right * side), this.axes[1], down * side);
  }

  /** @param {number} factor */
  zoom(factor) {
    const { distance } = this.framing;
    this.distance = clamp(this.distance / factor, distance / 50, distance * 20);
  }

  /**
   * Half the width and height of the picture, one unit in front of the eye.
   * @param {number} aspect
   */
  halfExtent(aspect) {
    return [aspect, 1 / aspect].map((ratio) => Math.max(ratio, 1) * this.framing.slope);
  }

  /**
   * The view, and a perspective with depth from -1 to 1, each with its inverse.
   * @param {number} aspect
   */
  matrices(aspect) {
    const [x, y] = this.halfExtent(aspect);
    const [near, far] = this.depthRange;
    const [a, b] = [(far + near) / (near - far), (2 * far * near) / (near - far)];
    return {
      view_from_world: localFromWorld(this.axes, this.eye),
      world_from_view: worldFromLocal(this.axes, this.eye),
      clip_from_view: [1 / x, 0, 0, 0, 0, 1 / y, 0, 0, 0, 0, a, -1, 0, 0, b, 0],
      view_from_clip: [x, 0, 0, 0, 0, y, 0, 0, 0, 0, 0, 1 / b, 0, 0, -1, a / b],
    };
  }
}
