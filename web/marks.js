// Draws symbols with WebGL 2, as instanced quads with the shader of shaders/marks.wgsl.

/** `Mark` in crates/core/src/scene/mark.rs. */
const MARK_BYTES = 44;
const VIEW_BYTES = 64;
const SHAPE_LOCATION = 6;
const SHAPE_OFFSET = 40;
/** By location: the count of its numbers, its offset, and whether those are bytes. */
const MARK_ATTRIBUTES = [
  { count: 4, offset: 0, isBytes: false },
  { count: 4, offset: 16, isBytes: true },
  { count: 1, offset: 20, isBytes: false },
  { count: 4, offset: 24, isBytes: true },
  { count: 1, offset: 28, isBytes: false },
  { count: 2, offset: 32, isBytes: false },
];

export class MarkPainter {
  /** @type {Frame | null} */
  uploaded = null;
  targetSize = "";

  /**
   * Throws if there is no WebGL 2.
   * @param {string[]} shaders
   */
  constructor(shaders) {
    this.canvas = document.createElement("canvas");
    const gl = this.canvas.getContext("webgl2", { antialias: false, depth: false });
    if (!gl) throw new Error("This browser has no WebGL 2.");
    this.gl = gl;
    const program = gl.createProgram();
    for (const [index, kind] of [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].entries()) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, shaders[index]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error("The map's shader does not compile here.");
    gl.useProgram(program);
    this.height = gl.getUniformLocation(program, "height");
    gl.bindBufferBase(gl.UNIFORM_BUFFER, 0, gl.createBuffer());
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    for (let location = 0; location <= SHAPE_LOCATION; location++) {
      gl.enableVertexAttribArray(location);
      gl.vertexAttribDivisor(location, 1);
    }
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    const hasFloats = gl.getExtension("EXT_color_buffer_float") ?? gl.getExtension("EXT_color_buffer_half_float");
    this.format = hasFloats ? gl.RGBA16F : gl.RGBA8;
    // Metal and Direct3D are slow to take a flat value from the last vertex.
    const provoking = gl.getExtension("WEBGL_provoking_vertex");
    provoking?.provokingVertexWEBGL(provoking.FIRST_VERTEX_CONVENTION_WEBGL);
    this.target = gl.createFramebuffer();
    gl.bindRenderbuffer(gl.RENDERBUFFER, gl.createRenderbuffer());
    // Drivers finish a shader at its first use, which need not wait for the first view.
    gl.bufferData(gl.UNIFORM_BUFFER, VIEW_BYTES, gl.DYNAMIC_DRAW);
    gl.bufferData(gl.ARRAY_BUFFER, MARK_BYTES, gl.STATIC_DRAW);
    this.drawMarks(0, 1);
    gl.flush();
  }

  /**
   * @param {number} start In bytes.
   * @param {number} length
   */
  drawMarks(start, length) {
    const { gl } = this;
    for (const [location, { count, offset, isBytes }] of MARK_ATTRIBUTES.entries()) {
      gl.vertexAttribPointer(
        location,
        count,
        isBytes ? gl.UNSIGNED_BYTE : gl.FLOAT,
        isBytes,
        MARK_BYTES,
        start + offset,
      );
    }
    gl.vertexAttribIPointer(SHAPE_LOCATION, 1, gl.UNSIGNED_INT, MARK_BYTES, start + SHAPE_OFFSET);
    gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, length);
  }

  /**
   * Faint symbols add up to nothing in a canvas's eight bits, so blended ones are drawn to a finer target first.
   * @param {number} width
   * @param {number} height
   * @param {boolean} isBlended
   */
  bindTarget(width, height, isBlended) {
    const { gl, canvas } = this;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.uniform1f(this.height, height);
    gl.bindFramebuffer(gl.FRAMEBUFFER, isBlended ? this.target : null);
    if (!isBlended || this.targetSize === `${width} ${height}`) return;
    this.targetSize = `${width} ${height}`;
    gl.renderbufferStorage(gl.RENDERBUFFER, this.format, width, height);
    const storage = gl.getParameter(gl.RENDERBUFFER_BINDING);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, storage);
  }

  /**
   * @param {Frame} frame
   * @param {Move} move
   */
  draw(frame, move) {
    const [{ gl }, { ratio }] = [this, frame];
    const [width, height] = frame.size.map((px) => Math.round(px * ratio));
    this.bindTarget(width, height, frame.isBlended);
    if (this.uploaded !== frame) gl.bufferData(gl.ARRAY_BUFFER, frame.marks, gl.STATIC_DRAW);
    this.uploaded = frame;
    gl.clear(gl.COLOR_BUFFER_BIT);
    let start = 0;
    for (const [index, panel] of frame.panels.entries()) {
      const middle = [0, 1].map((axis) => panel[axis] + panel[axis + 2] / 2);
      const offset = middle.map((px, axis) => (px - (px + move.center[axis]) * move.factor) * ratio);
      const clip = [panel[0], panel[1], panel[0] + panel[2], panel[1] + panel[3]].map((px) => Math.round(px * ratio));
      // `View` in shaders/view.wgsl.
      const view = [...offset, move.factor * ratio, ratio, width, height, ...clip, 0, 1, 0, 0, 0, 0];
      gl.bufferData(gl.UNIFORM_BUFFER, new Float32Array(view), gl.DYNAMIC_DRAW);
      this.drawMarks(start, frame.counts[index]);
      start += frame.counts[index] * MARK_BYTES;
    }
    if (!frame.isBlended) return;
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, null);
    gl.blitFramebuffer(0, 0, width, height, 0, 0, width, height, gl.COLOR_BUFFER_BIT, gl.NEAREST);
  }
}
