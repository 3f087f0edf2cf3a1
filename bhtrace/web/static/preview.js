// Plays the opening scene while the viewer loads. bhtrace/web/preview/ has recorded its draws, with tables of how their
// numbers change with the camera's place and the time. This file only looks those numbers up.

import { BLEND_NUMBERS, CLEAR, DELETE, DRAW, UNIFORM } from "./webgl.js";

const LONGEST_STEP = 0.25; // seconds. After Python has held the thread for longer, the camera does not leap.
const SOFTWARE_REST = 4; // Without a GPU, Python gets this many times as long as each frame has taken.
const ARRAYS = { 8: Uint8Array, "16f": Uint16Array, "32f": Float32Array }; // by the end of a format's name
const WHOLE_TARGET = [0, 0, -1, -1];

export class Preview {
  moved = { phi: 0, theta: 0, time: 0 }; // since the opening scene
  glide = { phi: 0, theta: 0 }; // how far a drag still has to take the camera
  pointer = null;
  dragging = false;
  answering = true; // There is input to show, so no rest is taken.
  targets = [];
  playing = false;

  // With `calm`, the camera stays still. Unless the link is to the `opening` scene, the disk is left out.
  static async open(webgl, bytes, calm, opening) {
    let at = bytes.indexOf("\n".charCodeAt(0)) + 1;
    const recording = JSON.parse(new TextDecoder().decode(bytes.subarray(0, at)));
    if (!opening) recording.views = recording.skyViews;
    for (const [name, stages] of Object.entries(recording.sources)) {
      webgl.addProgram(name, ...stages.map((places) => places.map((place) => recording.chunks[place]).join("")));
    }
    const preview = Object.assign(new Preview(), { webgl, recording, lensing: recording.lensing });
    preview.software = new RegExp(recording.softwareRenderers, "i").test(webgl.name);
    preview.speeds = { ...recording.speeds, ...(calm && { phi: 0 }) };
    preview.stretch = recording.stretch[preview.software ? "small" : "large"];
    preview.isCompiled(preview.lensing); // This starts its programs, which compile while the sky is decoded.
    preview.textures = await Promise.all(recording.textures.map((texture) => upload(webgl, texture, bytes.slice(at, (at += texture.length)))));
    preview.block = webgl.uniformBlock(0);
    return preview;
  }

  // `fit` gives the canvas its size before each picture, and `onDrawn` is told after it whether deflection is on.
  // With `full`, the full picture's programs are compiled too.
  play(fit, onDrawn, full) {
    const { recording, webgl } = this, gl = webgl.gl;
    let before = performance.now(), due = 0, fence = null;
    // Only a browser that compiles in the background is asked for more than is needed now.
    let upcoming = webgl.parallel ? [...this.programsOf(!this.lensing), ...recording.basic, ...(full ? recording.full : [])] : [];
    const frame = (now) => {
      if (!this.playing || webgl.isLost()) return;
      requestAnimationFrame(frame);
      if (this.shown) upcoming = upcoming.filter((name) => !webgl.compile(name, false));
      if (fence) { // A slow GPU is not given a frame until it has finished the one before.
        if (gl.getSyncParameter(fence, gl.SYNC_STATUS) !== gl.SIGNALED) return;
        gl.deleteSync(fence);
        [fence, due] = [null, this.software ? now + Math.min(SOFTWARE_REST * (now - before), 2000) : 0];
      }
      if ((now < due && !this.answering) || !this.isCompiled(this.lensing)) return;
      this.advance(Math.min(Math.max(now - before, 0) / 1000, LONGEST_STEP));
      fit();
      if (!(this.playing = this.draw())) return;
      onDrawn(this.lensing);
      [before, fence] = [now, gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)];
    };
    this.playing = true;
    requestAnimationFrame(frame);
  }

  // The viewer keeps the placeholders, and everything else is freed.
  stop() {
    const kept = this.recording.placeholders.map(({ texture }) => this.textures[texture]);
    this.playing = false;
    this.free([...this.targets.flat(), this.block, ...this.textures.filter((handle) => !kept.includes(handle))]);
  }

  // For bhtrace/web/handover.py.
  placeholders() {
    const { placeholders, textures } = this.recording;
    return JSON.stringify(placeholders.map((each) => ({ ...each, ...textures[each.texture], handle: this.textures[each.texture] })));
  }

  pose() { return JSON.stringify({ ...this.moved, lensing: this.lensing }); }

  // One of the events of input.js.
  take(kind, first, second) {
    kind = kind === "press" ? "down" : kind;
    if (kind === "down" && first === "KeyL" && !second) this.lensing = !this.lensing;
    else if (kind === "button" && first === 0) this.dragging = second;
    else if (kind === "blur") this.dragging = false;
    else if (kind === "pointer") {
      const scale = this.dragging && this.pointer ? this.recording.dragDegrees / this.webgl.gl.canvas.width : 0;
      if (scale) this.glide = { phi: this.glide.phi - scale * (first - this.pointer[0]), theta: this.glide.theta - scale * (second - this.pointer[1]) };
      this.pointer = [first, second];
    }
    this.answering ||= kind === "down" || this.dragging;
  }

  advance(seconds) {
    const { moved, glide } = this, share = 1 - Math.exp(-seconds / this.recording.easeSeconds);
    for (const [axis, speed] of Object.entries(this.speeds)) moved[axis] += speed * seconds;
    for (const axis of Object.keys(glide)) {
      moved[axis] += share * glide[axis];
      glide[axis] *= 1 - share;
    }
    const { step, start, length } = this.recording.views[this.lensing].tables.theta;
    moved.theta = Math.min(Math.max(moved.theta, -start * step), (length - 1 - start) * step);
    moved.phi = ((moved.phi % 360) + 360) % 360;
    this.answering = Math.hypot(glide.phi, glide.theta) > 0.1;
  }

  programsOf(lensing) {
    return [...new Set(this.recording.views[lensing].steps.flatMap((step) => step.program ?? [])), this.stretch];
  }

  isCompiled(lensing) {
    return this.programsOf(lensing).map((name) => this.webgl.compile(name, true)).every(Boolean);
  }

  // Draws the picture again, if there has been one. The viewer clears the canvas until it has its own.
  repeat() {
    if (this.playing && this.shown) this.show();
  }

  // Returns false if the driver refuses a program or a target.
  draw() {
    const { webgl, recording } = this, view = recording.views[this.lensing], shape = this.shapeFor(view);
    if (this.programsOf(this.lensing).some((name) => !webgl.program(name).handle)) return false;
    if (shape !== this.shape) {
      this.free(this.targets.flat());
      this.targets = view.targets.map(([format, wrap, smooth], index) => {
        const texture = webgl.texture(shape.sizes[index], format, wrap, smooth);
        return [webgl.framebuffer([texture], -1), texture];
      });
      if (!this.shape && !this.targets.every(([framebuffer]) => webgl.isComplete(framebuffer))) return false;
      this.shape = shape;
    }
    const numbers = [...shape.numbers], next = (count) => numbers.splice(0, count);
    for (const [axis, table] of Object.entries(view.tables)) addRow(numbers, table, this.moved[axis]);
    const inputs = {
      numbers: next,
      texture: (place) => [this.textures[place]],
      target: (place) => [this.targets[place][1]],
      block: (count) => (webgl.writeBlock(this.block, new Float32Array(next(count))), [this.block]),
    };
    for (const { program, target, blend, uniforms } of view.steps) {
      const values = Object.entries(uniforms ?? {}).map(([name, [kind, detail]]) => [name, inputs[kind](detail)]);
      if (program) this.run(program, this.targets[target][0], values, blend, next(8));
      else webgl.run(Float64Array.of(CLEAR, this.targets[target][0], ...next(8)));
    }
    const last = view.steps.at(-1).target;
    this.shown = { texture: this.targets[last][1], size: shape.sizes[last] };
    this.show();
    return true;
  }

  // The field of view is across the width, so the picture is as wide as the canvas, and may lose some of its height.
  show() {
    const { width, height } = this.webgl.gl.canvas, { texture, size } = this.shown;
    const scale = Math.min(width / size[0], this.recording.fillsScreen ? Infinity : height / size[1]);
    const [left, bottom] = [width - scale * size[0], height - scale * size[1]].map((spare) => Math.round(spare / 2));
    const viewport = [left, bottom, width - 2 * left, height - 2 * bottom]; // Equal margins keep the hole exactly in the middle.
    this.run(this.stretch, 0, [["picture", [texture]], ["opacity", [1]]], null, [...viewport, ...WHOLE_TARGET]);
  }

  // The widest that is not wider than the canvas.
  shapeFor(view) {
    const { width, height } = this.webgl.gl.canvas, last = view.steps.at(-1).target;
    const shapes = view.shapes.filter(({ kind }) => kind === (this.software ? "small" : "large"));
    return shapes.findLast(({ sizes }) => sizes[last][0] / sizes[last][1] <= width / height) ?? shapes[0];
  }

  run(name, framebuffer, values, blend, rectangles) {
    const { handle, uniforms } = this.webgl.program(name);
    const settings = values.flatMap(([uniform, numbers]) => (uniform in uniforms ? [UNIFORM, uniforms[uniform][0], ...numbers] : []));
    this.webgl.run(Float64Array.of(...settings, DRAW, handle, framebuffer, 0, BLEND_NUMBERS[blend] ?? 0, 0, 0, 3, ...rectangles));
  }

  free(handles) { this.webgl.run(Float64Array.from(handles.flatMap((handle) => [DELETE, handle]))); }
}

// Adds what the table has at `distance` from its start, on a line through the two nearest rows.
function addRow(numbers, { step, start, length, places, columns }, distance) {
  const position = start + distance / step, row = Math.min(Math.max(Math.floor(position), 0), length - 2);
  places.forEach((place, index) => {
    const [from, to] = columns[index].slice(row, row + 2);
    numbers[place] += from + (position - row) * (to - from);
  });
}

async function upload(webgl, { size, format, wrap, smooth, cube, mipmaps, jpeg }, bytes) {
  const blob = new Blob([bytes]), plain = { colorSpaceConversion: "none" };
  const sheet = jpeg && (await createImageBitmap(blob, plain));
  const faces = jpeg ? await Promise.all([0, 1, 2, 3, 4, 5].map((face) => createImageBitmap(sheet, 0, face * size[1], ...size, plain))) : [];
  const handle = webgl.texture(cube ? [size[0]] : size, format, wrap, smooth);
  faces.forEach((face, index) => webgl.writeTexture(handle, [0, 0, index], size, face));
  if (bytes.length && !jpeg) webgl.writeTexture(handle, [0, 0], size, new ARRAYS[format.match(/\d.*/)[0]](bytes.buffer));
  if (mipmaps) webgl.buildMipmaps(handle);
  return handle;
}
