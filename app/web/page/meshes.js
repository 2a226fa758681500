// The meshes that a page can show.

import { unpack } from 'shared/images.js';

/** @typedef {{ width: number, data: string }} Column Packed records of `width` 32-bit numbers. */

/**
 * @typedef {object} PackedMesh
 * @property {string} name
 * @property {import('./camera.js').Framing} framing
 * @property {number} radius
 * @property {Record<string, Column>} attributes
 * @property {Column} indices
 * @property {{ duration: number, poses: Column } | null} skin Poses at even steps, both ends included.
 */

/** The value of an attribute that a mesh lacks, if it is not zero. */
const ATTRIBUTE_DEFAULTS = new Map([['color', [1, 1, 1, 1]]]);

/** @param {PackedMesh} packed */
export async function unpackMesh({ name, framing, radius, attributes, indices, skin }) {
  /** @param {Column} column */
  const read = async ({ width, data }) => ({ width, bytes: await unpack(data, 4 * width) });
  const columns = new Map();
  for (const [key, column] of Object.entries(attributes)) columns.set(key, await read(column));
  return {
    name,
    framing,
    radius,
    /** @type {Map<string, { width: number, bytes: ArrayBuffer }>} */
    attributes: columns,
    indices: (await read(indices)).bytes,
    skin: skin && { duration: skin.duration, ...(await read(skin.poses)) },
  };
}

/** @typedef {Awaited<ReturnType<typeof unpackMesh>>} Mesh */

/**
 * The joint matrices at `time`.
 * @param {Mesh} mesh
 * @param {number} time
 */
export function poseAt({ skin }, time) {
  if (!skin) return [];
  const { duration, width } = skin;
  const poses = new Float32Array(skin.bytes);
  const turns = duration > 0 ? time / duration : 0;
  const place = (turns - Math.floor(turns)) * (poses.length / width - 1);
  const [first, share] = [Math.floor(place) * width, place % 1];
  const blend = (/** @type {number} */ from, /** @type {number} */ at) =>
    share > 0 ? from + (poses[first + width + at] - from) * share : from;
  return poses.slice(first, first + width).map(blend);
}

/** A mesh on the GPU. */
export class Geometry {
  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Mesh} mesh
   * @param {{ name: string, location: number }[]} attributes All that any program reads.
   */
  constructor(gl, mesh, attributes) {
    this.gl = gl;
    this.count = mesh.indices.byteLength / 4;
    this.arrays = gl.createVertexArray();
    /** @type {{ name: string, location: number }[]} */
    this.lacking = [];
    gl.bindVertexArray(this.arrays);
    for (const { name, location } of new Map(attributes.map((a) => [a.name, a])).values()) {
      const column = mesh.attributes.get(name === 'uv1' && !mesh.attributes.has(name) ? 'uv' : name);
      if (!column) {
        this.lacking.push({ name, location });
        continue;
      }
      gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ARRAY_BUFFER, column.bytes, gl.STATIC_DRAW);
      gl.vertexAttribPointer(location, column.width, gl.FLOAT, false, 0, 0);
      gl.enableVertexAttribArray(location);
    }
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, mesh.indices, gl.STATIC_DRAW);
  }

  draw() {
    const { gl } = this;
    gl.bindVertexArray(this.arrays);
    for (const { name, location } of this.lacking) {
      gl.vertexAttrib4fv(location, ATTRIBUTE_DEFAULTS.get(name) ?? [0, 0, 0, 0]);
    }
    gl.drawElements(gl.TRIANGLES, this.count, gl.UNSIGNED_INT, 0);
  }
}
