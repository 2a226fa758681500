// The numbers that this renderer shares with Weft's own. The export fills them in from the Rust,
// where `web_support::constants` lists them and each is explained.

/**
 * @typedef {object} Constants
 * @property {{ side: number, ends: number[], blend: number, margin: number, sizes_per_octave: number }} cascades
 * @property {{ penumbra: number, slope_bias: number, reach: number, displaced_reach: number }} shadows
 * @property {number[]} depth_range
 * @property {number} msaa_samples
 * @property {number} most_precise_texels
 * @property {number} albedo_table_side
 * @property {{ float32: number, float16: number }} brightest
 */

/** @type {Constants} */
export const CONSTANTS = JSON.parse('DATA');
