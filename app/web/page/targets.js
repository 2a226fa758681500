// What a frame is drawn into: the sun's shadow atlas, and linear light with several samples a pixel.

import { CONSTANTS } from './constants.js';

/** @param {import('./gpu.js').Gpu} gpu */
export function shadowAtlas(gpu) {
  const { gl } = gpu;
  const side = 2 * CONSTANTS.cascades.side;
  const texture = gpu.texture(gl.TEXTURE_2D, gl.DEPTH_COMPONENT24, [side, side]);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_COMPARE_MODE, gl.COMPARE_REF_TO_TEXTURE);
  const framebuffer = gl.createFramebuffer();
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.TEXTURE_2D, texture.handle, 0);
  gl.drawBuffers([gl.NONE]);
  return { texture, framebuffer };
}

export class LightTarget {
  /**
   * @param {import('./gpu.js').Gpu} gpu
   * @param {number[]} size
   */
  constructor(gpu, size) {
    const { gl } = gpu;
    this.gpu = gpu;
    this.size = size;
    this.resolved = gpu.texture(gl.TEXTURE_2D, gl.RGBA16F, size);
    this.framebuffer = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    const counts = gl.getInternalformatParameter(gl.RENDERBUFFER, gl.RGBA16F, gl.SAMPLES) ?? [];
    const samples = Math.min(Math.max(0, ...counts), CONSTANTS.msaa_samples);
    const parts = [
      [gl.COLOR_ATTACHMENT0, gl.RGBA16F],
      [gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT24],
    ];
    this.buffers = parts.map(([attachment, format]) => {
      const buffer = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorageMultisample(gl.RENDERBUFFER, samples, format, size[0], size[1]);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, buffer);
      return buffer;
    });
  }

  /** Makes it the target, cleared. */
  begin() {
    const { gl } = this.gpu;
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    gl.viewport(0, 0, this.size[0], this.size[1]);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  }

  /** The mean of each pixel's samples. */
  resolve() {
    const { gl } = this.gpu;
    const [width, height] = this.size;
    this.gpu.setTarget(this.resolved);
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, this.framebuffer);
    gl.blitFramebuffer(0, 0, width, height, 0, 0, width, height, gl.COLOR_BUFFER_BIT, gl.NEAREST);
    return this.resolved;
  }

  dispose() {
    const { gl } = this.gpu;
    this.buffers.forEach((buffer) => gl.deleteRenderbuffer(buffer));
    gl.deleteFramebuffer(this.framebuffer);
    gl.deleteTexture(this.resolved.handle);
  }
}
