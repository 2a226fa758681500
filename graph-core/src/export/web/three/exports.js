// What the module offers.

import { materialClass } from './material.js';

/** @type {import('./material.js').Exported} */
const EXPORTED = JSON.parse('DATA');

export const WeftMaterial = materialClass(EXPORTED);

/** Each parameter's `name`, `type`, `range`, `group`, and the numbers of its first `value`. */
export const parameters = EXPORTED.parameters.map(({ name, type, value, range, group }) => (
  { name, type, value: [...value], range, group }
));

/**
 * A new material, with parameters of its own.
 * @param {import('./material.js').MaterialOptions} [options]
 */
export function createMaterial(options) {
  return new WeftMaterial(options);
}

export default createMaterial;
