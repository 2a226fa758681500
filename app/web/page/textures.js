// The material's images on the GPU.

import { linearFloats } from 'shared/images.js';
import { CONSTANTS } from './constants.js';

/** @typedef {import('shared/images.js').Pixels} Pixels */
/** @typedef {import('shared/images.js').Sampling} Sampling */

export class Textures {
  /** @param {import('./gpu.js').Gpu} gpu */
  constructor(gpu) {
    this.gpu = gpu;
    /** @type {Map<Pixels | Sampling, import('./gpu.js').Texture[]>} Linear, then sRGB. */
    this.uploaded = new Map();
    /** @type {Map<Sampling, WebGLSampler>} */
    this.samplers = new Map();
  }

  /**
   * @param {Sampling} sampling
   * @param {Pixels | undefined} pixels Without any, it reads as its fallback.
   * @returns {import('./gpu.js').Sampled}
   */
  get(sampling, pixels) {
    const forms = this.uploaded.get(pixels ?? sampling) ?? [];
    this.uploaded.set(pixels ?? sampling, forms);
    const fallback = () => ({ width: 1, height: 1, values: new Float32Array(sampling.fallback) });
    forms[Number(sampling.srgb)] ??= this.#upload(pixels ?? fallback(), sampling.srgb);
    const sampler = this.samplers.get(sampling) ?? this.#sampler(sampling);
    this.samplers.set(sampling, sampler);
    return { ...forms[Number(sampling.srgb)], sampler };
  }

  /** @param {Pixels} pixels */
  forget(pixels) {
    this.uploaded.get(pixels)?.forEach(({ handle }) => this.gpu.gl.deleteTexture(handle));
    this.uploaded.delete(pixels);
  }

  /**
   * @param {Pixels} pixels
   * @param {boolean} srgb
   */
  #upload(pixels, srgb) {
    const { gpu } = this;
    const { gl } = gpu;
    const { width, height } = pixels;
    const longest = Math.max(width, height);
    const limit = gl.getParameter(gl.MAX_TEXTURE_SIZE);
    if (longest > limit) {
      throw new Error(`an image of ${width} by ${height} is over this browser's limit of ${limit}`);
    }
    const floats = width * height <= CONSTANTS.most_precise_texels ? gpu.floatFormat : gl.RGBA16F;
    const format = 'values' in pixels ? floats : srgb ? gl.SRGB8_ALPHA8 : gl.RGBA8;
    const given = [pixels, ...(pixels.mipmaps ?? [])];
    const count = pixels.mipmaps ? given.length : 32 - Math.clz32(longest);
    const texture = gpu.texture(gl.TEXTURE_2D, format, [width, height], count);
    given.forEach((level, index) => {
      if ('values' in level) {
        const values = linearFloats(level.values, srgb);
        gl.texSubImage2D(gl.TEXTURE_2D, index, 0, 0, level.width, level.height, gl.RGBA, gl.FLOAT, values);
      } else {
        gl.texSubImage2D(gl.TEXTURE_2D, index, 0, 0, gl.RGBA, gl.UNSIGNED_BYTE, level);
      }
    });
    if (pixels.mipmaps) return texture;
    gpu.renderMipmaps(texture, (level) => {
      gpu.setTarget(texture, level);
      gpu.drawFullscreen('halve', {}, [texture]);
    });
    return texture;
  }

  /** @param {Sampling} sampling */
  #sampler({ wrap, filter }) {
    const { gl } = this.gpu;
    const modes = { repeat: gl.REPEAT, clamp: gl.CLAMP_TO_EDGE, mirror: gl.MIRRORED_REPEAT };
    const smooth = filter === 'linear';
    const sampler = gl.createSampler();
    gl.samplerParameteri(sampler, gl.TEXTURE_WRAP_S, modes[wrap[0]]);
    gl.samplerParameteri(sampler, gl.TEXTURE_WRAP_T, modes[wrap[1]]);
    gl.samplerParameteri(sampler, gl.TEXTURE_MAG_FILTER, smooth ? gl.LINEAR : gl.NEAREST);
    const shrinking = smooth ? gl.LINEAR_MIPMAP_LINEAR : gl.NEAREST_MIPMAP_NEAREST;
    gl.samplerParameteri(sampler, gl.TEXTURE_MIN_FILTER, shrinking);

    // Like the editor, it spares a software renderer the cost of anisotropic filtering.
    const anisotropy = gl.getExtension('EXT_texture_filter_anisotropic');
    const about = gl.getExtension('WEBGL_debug_renderer_info');
    const adapter = gl.getParameter(about?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
    if (smooth && anisotropy && !/swiftshader|llvmpipe|basic render/i.test(adapter)) {
      const most = Math.min(gl.getParameter(anisotropy.MAX_TEXTURE_MAX_ANISOTROPY_EXT), 16);
      gl.samplerParameterf(sampler, anisotropy.TEXTURE_MAX_ANISOTROPY_EXT, most);
    }
    return sampler;
  }
}
