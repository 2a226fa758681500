// Decodes the images of an export, to the numbers that their files held.

/**
 * An image in a form that a browser can read.
 * @typedef {object} Encoded
 * @property {'file' | 'uint16' | 'float32'} encoding A file that browsers decode, or packed RGBA.
 * @property {[number, number] | null} size Of packed RGBA.
 * @property {string} data In base64.
 * @property {Encoded[]} [mipmaps] The smaller levels, if plain means would not do. They may stop early.
 */

/**
 * How one sampler of a shader reads an image.
 * @typedef {object} Sampling
 * @property {string | null} parameter The parameter that holds the image, if one does.
 * @property {number | null} image Its place among the export's images.
 * @property {['repeat' | 'clamp' | 'mirror', 'repeat' | 'clamp' | 'mirror']} wrap
 * @property {'linear' | 'nearest'} filter
 * @property {boolean} srgb
 * @property {number[]} fallback
 */

/**
 * RGBA, top row first, not premultiplied.
 * @typedef {ImageBitmap | { width: number, height: number, values: Uint16Array | Float32Array }} Level
 */

/** @typedef {Level & { mipmaps?: Level[] }} Pixels */

/** @param {string} base64 */
function blobOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Blob([bytes]);
}

/**
 * Undoes the packing of records of `stride` bytes: a zlib stream of their first bytes, then their
 * second bytes and so on, each as the difference from the one before.
 * @param {string} packed In base64.
 * @param {number} stride
 */
export async function unpack(packed, stride) {
  const stream = blobOf(packed).stream().pipeThrough(new DecompressionStream('deflate'));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const bytes = new Uint8Array(planes.length);
  for (let lane = 0, next = 0; lane < stride; lane++) {
    for (let at = lane, sum = 0; at < bytes.length; at += stride) {
      bytes[at] = sum = (sum + planes[next++]) & 255;
    }
  }
  return bytes.buffer;
}

/**
 * Color profiles are ignored, as Weft ignores them.
 * @param {Blob} file
 */
export function decodeFile(file) {
  return createImageBitmap(file, { premultiplyAlpha: 'none', colorSpaceConversion: 'none' });
}

/**
 * @param {Encoded} image
 * @returns {Promise<Pixels>}
 */
export async function decodeImage(image) {
  const [full, ...mipmaps] = await Promise.all([image, ...(image.mipmaps ?? [])].map(decodeLevel));
  return image.mipmaps ? Object.assign(full, { mipmaps }) : full;
}

/**
 * @param {Encoded} image
 * @returns {Promise<Level>}
 */
async function decodeLevel({ encoding, size, data }) {
  if (encoding === 'file' || !size) return decodeFile(blobOf(data));
  const [width, height] = size;
  const Numbers = encoding === 'uint16' ? Uint16Array : Float32Array;
  return { width, height, values: new Numbers(await unpack(data, 4 * Numbers.BYTES_PER_ELEMENT)) };
}

/** @param {number} value */
export function linearFromSrgb(value) {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

/**
 * Floats are linear whatever `srgb` says.
 * @param {Uint16Array | Float32Array} values
 * @param {boolean} srgb
 */
export function linearFloats(values, srgb) {
  if (values instanceof Float32Array) return values;
  const plain = Float32Array.from({ length: 65536 }, (_, level) => level / 65535);
  const color = srgb ? plain.map(linearFromSrgb) : plain;
  const floats = new Float32Array(values.length);
  for (let at = 0; at < values.length; at++) floats[at] = (at % 4 < 3 ? color : plain)[values[at]];
  return floats;
}
