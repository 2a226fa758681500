// WebGL 2: programs that describe their own inputs, textures, and passes that cover a target.

/**
 * @typedef {object} Member
 * @property {string} name
 * @property {'engine' | 'parameter'} source
 * @property {number} offset In bytes.
 * @property {number} rows How many numbers each 16 bytes hold.
 * @property {boolean} integer
 * @property {number[] | null} value What it is unless it is supplied.
 */

/**
 * @typedef {object} Binding
 * @property {string} identifier
 * @property {string | null} engine Its name, if it is not one of the material's images.
 * @property {import('shared/images.js').Sampling | null} sampling
 */

/**
 * @typedef {object} Shaders
 * @property {string} vertex
 * @property {string} fragment
 * @property {{ name: string, location: number }[]} attributes
 * @property {{ identifier: string, size: number, members: Member[] }[]} blocks
 * @property {Binding[]} textures
 */

/** @typedef {{ handle: WebGLTexture, kind: number, format: number, size: number[], levels: number }} Texture */
/** @typedef {Texture & { sampler?: WebGLSampler }} Sampled */
/** @typedef {Record<string, number | ArrayLike<number>>} Uniforms */

export class Program {
  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Shaders} shaders
   */
  constructor(gl, shaders) {
    this.gl = gl;
    this.shaders = shaders;
    const handle = (this.handle = gl.createProgram());
    const stages = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((kind) => {
      const stage = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(stage, kind === gl.VERTEX_SHADER ? shaders.vertex : shaders.fragment);
      gl.compileShader(stage);
      gl.attachShader(handle, stage);
      return stage;
    });
    gl.linkProgram(handle);
    if (!gl.getProgramParameter(handle, gl.LINK_STATUS)) {
      const logs = stages.map((stage) => gl.getShaderInfoLog(stage)).join('');
      throw new Error(`the shaders do not compile here: ${logs}${gl.getProgramInfoLog(handle)}`);
    }
    stages.forEach((stage) => gl.deleteShader(stage));

    gl.useProgram(handle);
    shaders.textures.forEach(({ identifier }, unit) => {
      gl.uniform1i(gl.getUniformLocation(handle, identifier), unit);
    });
    this.buffers = shaders.blocks.map(({ identifier }, binding) => {
      const index = gl.getUniformBlockIndex(handle, identifier);
      if (index !== gl.INVALID_INDEX) gl.uniformBlockBinding(handle, index, binding);
      return gl.createBuffer();
    });
  }

  /** @param {string} name One of the engine's uniforms or textures. */
  reads(name) {
    const members = this.shaders.blocks.flatMap((block) => block.members);
    return (
      members.some((member) => member.source === 'engine' && member.name === name) ||
      this.shaders.textures.some((binding) => binding.engine === name)
    );
  }

  /**
   * @param {Uniforms} uniforms The engine's.
   * @param {Sampled[]} textures In the order of the shaders' own list.
   * @param {Map<string, number[]>} [parameters]
   */
  use(uniforms, textures, parameters) {
    const { gl } = this;
    gl.useProgram(this.handle);
    this.shaders.blocks.forEach(({ size, members }, binding) => {
      const floats = new Float32Array(size / 4);
      const integers = new Int32Array(floats.buffer);
      for (const { name, source, offset, rows, integer, value } of members) {
        const given = (source === 'engine' ? uniforms[name] : parameters?.get(name)) ?? value ?? [];
        const numbers = typeof given === 'number' ? [given] : given;
        for (let i = 0; i < numbers.length; i++) {
          const word = offset / 4 + Math.floor(i / rows) * 4 + (i % rows);
          (integer ? integers : floats)[word] = numbers[i];
        }
      }
      gl.bindBufferBase(gl.UNIFORM_BUFFER, binding, this.buffers[binding]);
      gl.bufferData(gl.UNIFORM_BUFFER, floats, gl.DYNAMIC_DRAW);
    });
    textures.forEach(({ handle, kind, sampler }, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(kind, handle);
      gl.bindSampler(unit, sampler ?? null);
    });
  }
}

export class Gpu {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Record<string, Shaders>} effects The renderer's own shaders, by name.
   */
  constructor(canvas, effects) {
    const wishes = { alpha: false, antialias: false, depth: false, preserveDrawingBuffer: true };
    const gl = /** @type {WebGL2RenderingContext | null} */ (canvas.getContext('webgl2', wishes));
    if (!gl) throw new Error('this browser has no WebGL 2');
    const drawsFloats = gl.getExtension('EXT_color_buffer_float');
    if (!drawsFloats && !gl.getExtension('EXT_color_buffer_half_float')) {
      throw new Error('this browser cannot draw into floating-point textures');
    }
    // Fine derivatives, one for each pixel, give sharper bumps than one for each quad.
    gl.hint(gl.FRAGMENT_SHADER_DERIVATIVE_HINT, gl.NICEST);
    this.gl = gl;
    /** The most precise format that can be both drawn into and filtered. */
    this.floatFormat =
      drawsFloats && gl.getExtension('OES_texture_float_linear') ? gl.RGBA32F : gl.RGBA16F;
    this.effectShaders = effects;
    /** @type {Map<string, Program>} */
    this.effects = new Map();
    this.framebuffer = gl.createFramebuffer();
  }

  /** @param {string} name */
  effect(name) {
    const effect = this.effects.get(name) ?? new Program(this.gl, this.effectShaders[name]);
    this.effects.set(name, effect);
    return effect;
  }

  /**
   * A new texture, which is left bound. It is filtered and clamped, unless a sampler says otherwise.
   * @param {number} kind
   * @param {number} format
   * @param {number[]} size
   * @returns {Texture}
   */
  texture(kind, format, size, levels = 1) {
    const { gl } = this;
    const handle = gl.createTexture();
    gl.bindTexture(kind, handle);
    gl.texStorage2D(kind, levels, format, size[0], size[1]);
    gl.texParameteri(kind, gl.TEXTURE_MIN_FILTER, levels > 1 ? gl.LINEAR_MIPMAP_LINEAR : gl.LINEAR);
    gl.texParameteri(kind, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
    gl.texParameteri(kind, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
    return { handle, kind, format, size, levels };
  }

  /**
   * Makes one level of a texture, or of one face of a cube map, the target.
   * @param {Texture} texture
   */
  setTarget({ handle, kind, size }, level = 0, face = 0) {
    const { gl } = this;
    const part = kind === gl.TEXTURE_2D ? kind : gl.TEXTURE_CUBE_MAP_POSITIVE_X + face;
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, part, handle, level);
    gl.viewport(0, 0, Math.max(size[0] >> level, 1), Math.max(size[1] >> level, 1));
  }

  /**
   * Runs an effect over the whole target.
   * @param {string} name
   * @param {Uniforms} uniforms
   * @param {Texture[]} textures
   */
  drawFullscreen(name, uniforms = {}, textures = []) {
    const { gl } = this;
    this.effect(name).use(uniforms, textures);
    [gl.BLEND, gl.CULL_FACE].forEach((feature) => gl.disable(feature));
    gl.bindVertexArray(null);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  /**
   * Calls `fill` for each level but the first. Meanwhile the texture shows only the level above,
   * since none may be read while it is drawn into.
   * @param {Texture} texture
   * @param {(level: number) => void} fill
   */
  renderMipmaps({ handle, kind, levels }, fill) {
    const { gl } = this;
    /** @type {(first: number, last: number) => void} */
    const show = (first, last) => {
      gl.bindTexture(kind, handle);
      gl.texParameteri(kind, gl.TEXTURE_BASE_LEVEL, first);
      gl.texParameteri(kind, gl.TEXTURE_MAX_LEVEL, last);
    };
    for (let level = 1; level < levels; level++) {
      show(level - 1, level - 1);
      fill(level);
    }
    show(0, levels - 1);
  }
}
