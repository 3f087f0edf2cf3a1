// The JavaScript half of the WebGL2 device: see bhtrace/web/device.py.
//
// A call from Python to JavaScript costs more than most WebGL calls do. So Python writes a frame's draws as a list of
// numbers, and `run` carries them out. Objects are known to Python by their places in one array, called handles.

export const UNIFORM = 0, DRAW = 1, CLEAR = 2, DELETE = 3, FLUSH = 4; // as in bhtrace/web/commands.py
const GL = globalThis.WebGL2RenderingContext ?? {};

// The internal format, the format and the type of each of the device's formats.
const FORMATS = {
  rgba8: [GL.RGBA8, GL.RGBA, GL.UNSIGNED_BYTE],
  srgb8: [GL.SRGB8_ALPHA8, GL.RGBA, GL.UNSIGNED_BYTE],
  r16f: [GL.R16F, GL.RED, GL.HALF_FLOAT],
  rg16f: [GL.RG16F, GL.RG, GL.HALF_FLOAT],
  rgba16f: [GL.RGBA16F, GL.RGBA, GL.HALF_FLOAT],
  rg32f: [GL.RG32F, GL.RG, GL.FLOAT],
  rgba32f: [GL.RGBA32F, GL.RGBA, GL.FLOAT],
};
export const BLEND_NUMBERS = { add: 1, over: 2, paint: 3, fill: 4 }; // places in the list below, as in bhtrace/web/device.py
const BLENDS = [
  null,
  [GL.ONE, GL.ONE, GL.ONE, GL.ONE],
  [GL.ONE, GL.ONE_MINUS_SRC_ALPHA, GL.ONE, GL.ONE_MINUS_SRC_ALPHA],
  [GL.SRC_ALPHA, GL.ONE_MINUS_SRC_ALPHA, GL.ZERO, GL.ONE],
  [GL.DST_ALPHA, GL.ONE, GL.ZERO, GL.ONE_MINUS_SRC_ALPHA],
];
// For each type of uniform, how many numbers it has and the call that sets it.
const SETTERS = {
  [GL.FLOAT]: [1, "uniform1fv"], [GL.FLOAT_VEC2]: [2, "uniform2fv"], [GL.FLOAT_VEC3]: [3, "uniform3fv"], [GL.FLOAT_VEC4]: [4, "uniform4fv"],
  [GL.INT]: [1, "uniform1iv"], [GL.INT_VEC2]: [2, "uniform2iv"], [GL.INT_VEC3]: [3, "uniform3iv"], [GL.INT_VEC4]: [4, "uniform4iv"],
  [GL.BOOL]: [1, "uniform1iv"], [GL.UNSIGNED_INT]: [1, "uniform1uiv"],
  [GL.FLOAT_MAT2]: [4, "uniformMatrix2fv"], [GL.FLOAT_MAT3]: [9, "uniformMatrix3fv"], [GL.FLOAT_MAT4]: [16, "uniformMatrix4fv"],
};
const SAMPLERS = { [GL.SAMPLER_2D]: GL.TEXTURE_2D, [GL.SAMPLER_3D]: GL.TEXTURE_3D, [GL.SAMPLER_CUBE]: GL.TEXTURE_CUBE_MAP };
const EMPTY_BLOCK_BYTES = 1024;
// A processor is left free, so that a program which a frame needs does not wait behind long ones.
const COMPILER_THREADS = Math.max((navigator.hardwareConcurrency ?? 4) - 1, 2);
const OUTPUT = /^(?:layout\(.*\) )?out \w+ (\w+);/gm;

export class WebGl {
  // After a lost context has been restored, make a new one: every object and extension is gone.
  constructor(gl) {
    this.gl = gl;
    this.gone = false;
    gl.canvas.addEventListener("webglcontextlost", () => (this.gone = true), { once: true });
    this.objects = [null]; // The handle 0 means none, or the canvas.
    this.floatTargets = Boolean(gl.getExtension("EXT_color_buffer_float"));
    this.floatBlending = Boolean(gl.getExtension("EXT_float_blend"));
    this.floatFiltering = Boolean(gl.getExtension("OES_texture_float_linear"));
    this.timerExtension = gl.getExtension("EXT_disjoint_timer_query_webgl2");
    this.hasTimer = Boolean(this.timerExtension);
    this.queries = [];
    this.programs = new Map(); // by name
    this.compiling = [];
    this.parallel = gl.getExtension("KHR_parallel_shader_compile");
    // A flat varying is the same at all of a triangle's corners here. Metal and Direct3D take it from the first, and
    // need an extra pass in each draw to give the last, which is WebGL's default.
    const provoking = gl.getExtension("WEBGL_provoking_vertex");
    provoking?.provokingVertexWEBGL(provoking.FIRST_VERTEX_CONVENTION_WEBGL);
    const debug = gl.getExtension("WEBGL_debug_renderer_info");
    this.name = gl.getParameter(debug?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER) ?? "";
    this.vendor = gl.getParameter(debug?.UNMASKED_VENDOR_WEBGL ?? gl.VENDOR) ?? "";
    this.version = gl.getParameter(gl.VERSION) ?? "";
    this.maxCubeSize = gl.getParameter(gl.MAX_CUBE_MAP_TEXTURE_SIZE) ?? 0;
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    gl.pixelStorei(gl.PACK_ALIGNMENT, 1);
    gl.disable(gl.DITHER);
    // WebGL wants a buffer for every uniform block that a shader declares, even one that it never reads.
    this.emptyBlock = this.objects[this.uniformBlock(EMPTY_BLOCK_BYTES)];
    this.onePixel = this.framebuffer([this.texture([1, 1], "rgba8", "", false)], -1);
  }

  isLost() { return this.gone || this.gl.isContextLost(); }

  add(object) {
    return this.objects.push(object) - 1;
  }

  // `size` has two or three sides, or one for a cube map.
  texture(size, format, wrap, smooth) {
    const gl = this.gl, [internal, ...layout] = FORMATS[format], id = gl.createTexture();
    const kind = [gl.TEXTURE_CUBE_MAP, gl.TEXTURE_2D, gl.TEXTURE_3D][size.length - 1];
    gl.bindTexture(kind, id);
    if (kind === gl.TEXTURE_CUBE_MAP) {
      for (let face = 0; face < 6; face++) gl.texImage2D(gl.TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, internal, size[0], size[0], 0, ...layout, null);
    } else {
      gl[`texImage${size.length}D`](kind, 0, internal, ...size, 0, ...layout, null);
    }
    for (const [axis, name] of [["x", gl.TEXTURE_WRAP_S], ["y", gl.TEXTURE_WRAP_T], ["z", gl.TEXTURE_WRAP_R]]) {
      gl.texParameteri(kind, name, wrap.includes(axis) ? gl.REPEAT : gl.CLAMP_TO_EDGE);
    }
    for (const name of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(kind, name, smooth ? gl.LINEAR : gl.NEAREST);
    return this.add({ id, kind, layout, release: () => gl.deleteTexture(id) });
  }

  // For a cube map, the third number of `origin` is the face.
  writeTexture(handle, origin, size, texels) {
    const gl = this.gl, { id, kind, layout } = this.objects[handle];
    gl.bindTexture(kind, id);
    if (kind === gl.TEXTURE_CUBE_MAP) gl.texSubImage2D(gl.TEXTURE_CUBE_MAP_POSITIVE_X + origin[2], 0, origin[0], origin[1], ...size, ...layout, texels);
    else gl[`texSubImage${size.length}D`](kind, 0, ...origin, ...size, ...layout, texels);
  }

  buildMipmaps(handle) {
    const gl = this.gl, { id, kind } = this.objects[handle];
    gl.bindTexture(kind, id);
    gl.generateMipmap(kind);
    gl.texParameteri(kind, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
  }

  // `face` is that of a cube map, or -1 for flat textures.
  framebuffer(textures, face) {
    const gl = this.gl, id = gl.createFramebuffer(), kind = face < 0 ? gl.TEXTURE_2D : gl.TEXTURE_CUBE_MAP_POSITIVE_X + face;
    gl.bindFramebuffer(gl.FRAMEBUFFER, id);
    textures.forEach((handle, layer) => gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0 + layer, kind, this.objects[handle].id, 0));
    return this.add({ id, layers: textures.length, written: 1, release: () => gl.deleteFramebuffer(id) });
  }

  isComplete(handle) {
    this.gl.bindFramebuffer(GL.FRAMEBUFFER, this.objects[handle].id);
    return this.gl.checkFramebufferStatus(GL.FRAMEBUFFER) === GL.FRAMEBUFFER_COMPLETE;
  }

  uniformBlock(length) {
    const gl = this.gl, id = gl.createBuffer();
    gl.bindBuffer(gl.UNIFORM_BUFFER, id);
    gl.bufferData(gl.UNIFORM_BUFFER, length, gl.DYNAMIC_DRAW);
    return this.add({ id, release: () => gl.deleteBuffer(id) });
  }

  writeBlock(handle, bytes) {
    this.gl.bindBuffer(GL.UNIFORM_BUFFER, this.objects[handle].id);
    this.gl.bufferData(GL.UNIFORM_BUFFER, bytes, GL.DYNAMIC_DRAW);
  }

  // Vertices as Dear ImGui makes them: two floats of position, two of the atlas, and four bytes of color.
  mesh(programHandle, indexSize) {
    const gl = this.gl, id = gl.createVertexArray(), vertices = gl.createBuffer(), indices = gl.createBuffer();
    gl.bindVertexArray(id);
    gl.bindBuffer(gl.ARRAY_BUFFER, vertices);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, indices);
    for (const [name, count, type, offset] of [["position", 2, gl.FLOAT, 0], ["atlas_position", 2, gl.FLOAT, 8], ["tint", 4, gl.UNSIGNED_BYTE, 16]]) {
      const place = gl.getAttribLocation(this.objects[programHandle].id, name);
      gl.enableVertexAttribArray(place);
      gl.vertexAttribPointer(place, count, type, type !== gl.FLOAT, 20, offset);
    }
    const release = () => { gl.deleteVertexArray(id); gl.deleteBuffer(vertices); gl.deleteBuffer(indices); };
    return this.add({ id, vertices, indexSize, release });
  }

  writeMesh(handle, vertices, indices) {
    const gl = this.gl, mesh = this.objects[handle];
    gl.bindVertexArray(mesh.id);
    gl.bindBuffer(gl.ARRAY_BUFFER, mesh.vertices);
    gl.bufferData(gl.ARRAY_BUFFER, vertices, gl.STREAM_DRAW);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices, gl.STREAM_DRAW);
  }

  hasProgram(name) { return this.programs.has(name); }

  addProgram(name, vertexText, fragmentText) { this.programs.set(name, { texts: [vertexText, fragmentText] }); }

  // Starts to compile the program if it is `urgent` or a thread is free, and says whether `program` would not wait.
  // Without the `parallel` extension nobody can tell, and the wait has to be taken.
  compile(name, urgent) {
    const gl = this.gl, program = this.programs.get(name);
    if (this.isLost()) return true;
    const busy = (other) => this.parallel && !gl.getProgramParameter(other.id, this.parallel.COMPLETION_STATUS_KHR);
    if (!program.id) {
      this.compiling = this.compiling.filter(busy);
      if (!urgent && this.compiling.length >= COMPILER_THREADS) return false;
      program.id = gl.createProgram();
      program.shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((kind, stage) => {
        const shader = gl.createShader(kind);
        if (shader) { gl.shaderSource(shader, program.texts[stage]); gl.compileShader(shader); gl.attachShader(program.id, shader); }
        return shader;
      });
      if (this.isLost()) return true;
      gl.linkProgram(program.id);
      this.compiling.push(program);
    }
    return !busy(program);
  }

  // Gives a started program's handle and, by name, each uniform's handle and how many numbers it has, which is 0 for a
  // texture or a block. If it does not compile, it gives the `log`, and the `stage` that is to blame.
  program(name) {
    const gl = this.gl, started = this.programs.get(name), { id, shaders, texts } = started;
    if (this.isLost()) return { stage: 0, log: "the graphics context was lost" };
    if (started.linked) return started.linked;
    if (!gl.getProgramParameter(id, gl.LINK_STATUS)) {
      const stage = shaders.findIndex((shader) => !gl.getShaderParameter(shader, gl.COMPILE_STATUS));
      return { stage, log: (stage < 0 ? gl.getProgramInfoLog(id) : gl.getShaderInfoLog(shaders[stage])) ?? "" };
    }
    shaders.forEach((shader) => gl.deleteShader(shader));
    const places = Array.from(texts[1].matchAll(OUTPUT), (found) => gl.getFragDataLocation(id, found[1])).filter((place) => place >= 0);
    const program = { id, samplers: [], blocks: [], written: places.reduce((bits, place) => bits | (1 << place), 0) };
    return (started.linked = { handle: this.add(program), uniforms: this.uniformsOf(program) });
  }

  uniformsOf(program) {
    const gl = this.gl, found = {};
    // A program remembers its own textures and blocks, so Python sends only those that change.
    const input = (list, kind) => {
      const slot = { kind, object: null, count: 1, set: (numbers, at) => { slot.object = this.objects[numbers[at]]; } };
      list.push(slot);
      return [this.add(slot), 0];
    };
    gl.useProgram(program.id);
    for (let index = 0; index < gl.getProgramParameter(program.id, gl.ACTIVE_UNIFORMS); index++) {
      const { name, type, size } = gl.getActiveUniform(program.id, index) ?? {}, place = name && gl.getUniformLocation(program.id, name);
      if (!place) continue; // a member of a block
      if (type in SAMPLERS) {
        gl.uniform1i(place, program.samplers.length);
        found[name] = input(program.samplers, SAMPLERS[type]);
        continue;
      }
      const [length, setter] = SETTERS[type], count = length * size, transposed = setter.includes("Matrix") ? [false] : [];
      const set = (numbers, at) => {
        gl.useProgram(program.id);
        gl[setter](place, ...transposed, Array.from(numbers.subarray(at, at + count)));
      };
      found[name.replace("[0]", "")] = [this.add({ count, set }), count];
    }
    for (let index = 0; index < gl.getProgramParameter(program.id, gl.ACTIVE_UNIFORM_BLOCKS); index++) {
      gl.uniformBlockBinding(program.id, index, index);
      found[gl.getActiveUniformBlockName(program.id, index)] = input(program.blocks, gl.UNIFORM_BUFFER);
    }
    return found;
  }

  run(numbers) {
    if (this.gone) return; // A restored context would complain of every object from before, even on deleting it.
    for (let at = 0; at < numbers.length; ) {
      const command = numbers[at], object = this.objects[numbers[at + 1]];
      at += 2;
      if (command === UNIFORM) {
        object.set(numbers, at);
        at += object.count;
      } else if (command === DRAW) {
        this.draw(object, ...numbers.subarray(at, (at += 14)));
      } else if (command === CLEAR) {
        this.clear(object, numbers.subarray(at, (at += 4)), Array.from(numbers.subarray(at, (at += 4))));
      } else if (command === DELETE) {
        object.release();
        object.id = this.objects[numbers[at - 1]] = null;
      } else if (command === FLUSH) {
        this.gl.flush();
      }
    }
  }

  // WebGL refuses to draw into a layer that the shader does not write. `written` has a bit for each that it does.
  bind(framebuffer, written, scissor) {
    const gl = this.gl;
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer?.id ?? null);
    if (framebuffer && framebuffer.written !== written) {
      gl.drawBuffers(Array.from({ length: framebuffer.layers }, (_, layer) => (written >> layer & 1 ? gl.COLOR_ATTACHMENT0 + layer : gl.NONE)));
      framebuffer.written = written;
    }
    if (scissor[2] < 0) return gl.disable(gl.SCISSOR_TEST);
    gl.enable(gl.SCISSOR_TEST);
    gl.scissor(...scissor);
  }

  draw(program, framebuffer, meshHandle, blend, points, first, count, x, y, width, height, ...scissor) {
    const gl = this.gl, mesh = this.objects[meshHandle];
    this.bind(this.objects[framebuffer], program.written, scissor);
    gl.viewport(x, y, width, height);
    gl[blend ? "enable" : "disable"](gl.BLEND);
    if (blend) gl.blendFuncSeparate(...BLENDS[blend]);
    gl.useProgram(program.id);
    program.samplers.forEach(({ kind, object }, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(kind, object?.id ?? null);
    });
    program.blocks.forEach(({ object }, index) => gl.bindBufferBase(gl.UNIFORM_BUFFER, index, object?.id ?? this.emptyBlock.id));
    gl.bindVertexArray(mesh?.id ?? null);
    if (mesh) gl.drawElements(gl.TRIANGLES, count, mesh.indexSize === 2 ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT, first * mesh.indexSize);
    else gl.drawArrays(points ? gl.POINTS : gl.TRIANGLES, first, count);
  }

  clear(framebuffer, scissor, color) {
    const layers = framebuffer?.layers ?? 1;
    this.bind(framebuffer, (1 << layers) - 1, scissor);
    for (let layer = 0; layer < layers; layer++) this.gl.clearBufferfv(GL.COLOR, layer, color);
  }

  // Only RGBA bytes and RGBA floats are certain to be readable.
  read(handle, layer, width, height, floats) {
    const gl = this.gl, framebuffer = this.objects[handle], pixels = new (floats ? Float32Array : Uint8Array)(4 * width * height);
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer?.id ?? null);
    gl.readBuffer(framebuffer ? gl.COLOR_ATTACHMENT0 + layer : gl.BACK);
    gl.readPixels(0, 0, width, height, gl.RGBA, floats ? gl.FLOAT : gl.UNSIGNED_BYTE, pixels);
    return pixels;
  }

  // Chromium's own finish() does not wait, but reading a pixel does.
  finish() {
    this.gl.finish();
    this.read(this.onePixel, 0, 1, 1, false);
  }

  outOfMemory() { return Array.from({ length: 8 }, () => this.gl.getError()).includes(GL.OUT_OF_MEMORY); }

  beginTiming() {
    this.queries.push(this.gl.createQuery());
    if (!this.isLost()) this.gl.beginQuery(this.timerExtension.TIME_ELAPSED_EXT, this.queries.at(-1));
  }

  endTiming() { this.gl.endQuery(this.timerExtension.TIME_ELAPSED_EXT); }

  // The seconds of each span that has ended, oldest first. A span that the GPU could not time gives 0.
  pollTimings() {
    const gl = this.gl, seconds = [];
    while (this.queries.length && !this.isLost() && gl.getQueryParameter(this.queries[0], gl.QUERY_RESULT_AVAILABLE)) {
      const query = this.queries.shift();
      seconds.push(gl.getParameter(this.timerExtension.GPU_DISJOINT_EXT) ? 0 : 1e-9 * gl.getQueryParameter(query, gl.QUERY_RESULT));
      gl.deleteQuery(query);
    }
    return seconds;
  }
}
