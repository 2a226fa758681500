// Fits the sun's shadow cascades to the view, as the editor's renderer does.

import { CONSTANTS } from './constants.js';
import { addScaled, dot, localFromWorld, product, scaleAndShift } from './matrix.js';

/**
 * @param {import('./camera.js').Camera} camera
 * @param {number} aspect
 * @param {number[]} toSun
 * @param {{ center: number[], radius: number }} casters
 */
export function fitCascades(camera, aspect, toSun, casters) {
  const { side, ends, blend, margin, sizes_per_octave: sizes } = CONSTANTS.cascades;
  const scale = 2 ** (Math.ceil(Math.log2(camera.distance) * sizes) / sizes);
  const slope2 = Math.hypot(...camera.halfExtent(aspect)) ** 2;
  const axes = orthonormalBasis(toSun);
  const casterDepth = dot(addScaled(camera.eye, casters.center, -1), camera.axes[2]);

  return ends.map((share, index) => {
    const start = (ends[index - 1] ?? 0) * scale * (1 - blend);
    const end = share * scale;
    // The point on the axis that is as far from the slice's near corners as from its far ones.
    const middle = Math.min(((start + end) * (1 + slope2)) / 2, end);
    const radius = Math.sqrt((end - middle) ** 2 + end * end * slope2);
    const texel = (2 * radius) / (side - 2 * margin);
    const half = (texel * side) / 2;
    const center = addScaled(camera.eye, camera.axes[2], -middle);
    const [x, y, z] = axes.map((axis) => Math.round(dot(axis, center) / texel) * texel);
    const near = Math.max(dot(toSun, casters.center) + casters.radius, z + half);
    const far = z - half;
    const clipFromSun = scaleAndShift(
      [1 / half, 1 / half, 2 / (far - near)],
      [-x / half, -y / half, (near + far) / (near - far)],
    );
    const clipFromWorld = product(clipFromSun, localFromWorld(axes));
    const cell = [index % 2, index >> 1];
    const intoCell = scaleAndShift([0.25, 0.25, 0.5], [...cell.map((at) => at / 2 + 0.25), 0.5]);
    return {
      end,
      texel,
      cell,
      clipFromWorld,
      atlasFromWorld: product(intoCell, clipFromWorld),
      isUsed: casterDepth + casters.radius >= start && casterDepth - casters.radius <= end,
    };
  });
}

/**
 * Perpendicular unit axes that end with the given one, by the formula of Duff and others.
 * @param {number[]} axis
 */
function orthonormalBasis([x, y, z]) {
  const sign = z < 0 ? -1 : 1;
  const a = -1 / (sign + z);
  return [
    [1 + sign * x * x * a, sign * x * y * a, -sign * x],
    [x * y * a, sign + y * y * a, -y],
    [x, y, z],
  ];
}
