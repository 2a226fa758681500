// Vectors and 4 by 4 matrices as plain arrays. A matrix lists its columns.

/** @typedef {number[]} Vector */
/** @typedef {number[]} Matrix */

export const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = ([x, y, z], [u, v, w]) => [y * w - z * v, z * u - x * w, x * v - y * u];

/** @type {(a: Vector, factor: number) => Vector} */
export const scaled = (a, factor) => a.map((value) => value * factor);

/** @type {(start: Vector, way: Vector, distance: number) => Vector} */
export const addScaled = (start, way, distance) => start.map((value, i) => value + way[i] * distance);

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/**
 * The unit vector at `azimuth` from +Z towards +X and `elevation` above the horizon, in degrees.
 * @param {number} azimuth
 * @param {number} elevation
 */
export function directionFromAngles(azimuth, elevation) {
  const [round, up] = scaled([azimuth, elevation], Math.PI / 180);
  return [Math.sin(round) * Math.cos(up), Math.sin(up), Math.cos(round) * Math.cos(up)];
}

/** @type {(axes: Vector[], origin?: Vector) => Matrix} */
export const worldFromLocal = (axes, origin = [0, 0, 0]) => [
  ...axes.flatMap((axis) => [...axis, 0]),
  ...origin,
  1,
];

/** @type {(scale: Vector, shift?: Vector) => Matrix} */
export const scaleAndShift = ([x, y, z], shift) =>
  worldFromLocal([[x, 0, 0], [0, y, 0], [0, 0, z]], shift);

/**
 * Into the space with these perpendicular unit axes and this origin.
 * @type {(axes: Vector[], origin?: Vector) => Matrix}
 */
export const localFromWorld = (axes, origin = [0, 0, 0]) =>
  worldFromLocal(
    [0, 1, 2].map((i) => axes.map((axis) => axis[i])),
    axes.map((axis) => -dot(axis, origin)),
  );

/** @type {(...matrices: Matrix[]) => Matrix} */
export const product = (...matrices) =>
  matrices.reduce((a, b) =>
    a.map((_, at) => {
      const [row, column] = [at % 4, at - (at % 4)];
      return dot([a[row], a[row + 4], a[row + 8], a[row + 12]], b.slice(column, column + 4));
    }),
  );

/**
 * The upper 3 by 3 part.
 * @type {(matrix: Matrix) => number[]}
 */
export const upper3x3 = (matrix) => matrix.filter((_, at) => at < 12 && at % 4 < 3);
