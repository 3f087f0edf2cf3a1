// Records a page's WebGL2 programs in `window.spy`, and makes the browser act as a weak device if `window.WEAK` is set.
// "limited" has WebGL2's least 15 varying vectors, and an older iPad's 256 bits of color attachments.
// "faulty" has those limits too, and also drops every draw of points, without any error.
(() => {
  const GL = WebGL2RenderingContext, real = {}, spy = (window.spy = { programs: [], frame: 0 });
  const VARYING_VECTORS = 15, ATTACHMENT_BITS = 256;
  const BITS = { [GL.RGBA32F]: 128, [GL.RGBA16F]: 64, [GL.RG32F]: 64 }; // Any other format counts as 32.
  const MAIN = /void\s+main\s*\(\s*\)\s*\{/;
  let texture, target, program; // those that are bound

  // `call` gets the context, a function that makes the real call, and the arguments.
  function wrap(name, call) {
    real[name] = GL.prototype[name];
    GL.prototype[name] = function (...given) {
      return call(this, (...changed) => real[name].apply(this, changed.length ? changed : given), ...given);
    };
  }

  const isTooWide = () => window.WEAK && Object.values(target?.bits ?? {}).reduce((a, b) => a + b, 0) > ATTACHMENT_BITS;

  wrap("getParameter", (gl, go, name) => (window.WEAK && name === GL.MAX_VARYING_VECTORS ? VARYING_VECTORS : go()));
  // The vectors that a weak device lacks are used up, so that the browser's own packing decides what still links.
  wrap("shaderSource", (gl, go, shader, text) => {
    const spare = real.getParameter.call(gl, GL.MAX_VARYING_VECTORS) - VARYING_VECTORS;
    const stage = gl.getShaderParameter(shader, GL.SHADER_TYPE) === GL.VERTEX_SHADER ? "vertex" : "fragment";
    const padded = stage === "vertex"
      ? `flat out highp vec4 pad_[${spare}];\nvoid main() { for (int q_ = 0; q_ < ${spare}; q_++) pad_[q_] = vec4(q_);`
      : `flat in highp vec4 pad_[${spare}];\nvoid main() { if (pad_[0].x < 0.0) discard;`;
    Object.assign(shader, { stage, text });
    go(shader, window.WEAK ? text.replace(MAIN, padded) : text);
  });
  wrap("attachShader", (gl, go, owner, shader) => {
    (owner.record ??= { layers: [], frames: 0 })[shader.stage] = shader.text;
    go();
  });
  wrap("linkProgram", (gl, go, owner) => (spy.programs.push(owner.record), go()));
  wrap("useProgram", (gl, go, owner) => ((program = owner), go()));
  wrap("bindTexture", (gl, go, kind, object) => ((texture = object), go()));
  wrap("texImage2D", (gl, go, kind, level, format) => {
    if (texture) texture.bits = BITS[format] ?? 32;
    go();
  });
  wrap("bindFramebuffer", (gl, go, kind, object) => {
    if (kind !== GL.READ_FRAMEBUFFER) target = object;
    go();
  });
  wrap("framebufferTexture2D", (gl, go, kind, place, face, object) => {
    if (target) (target.bits ??= {})[place] = object?.bits ?? 0;
    go();
  });
  wrap("drawBuffers", (gl, go, places) => {
    if (target) target.layers = [...places].flatMap((place, layer) => (place ? [layer] : []));
    go();
  });
  wrap("checkFramebufferStatus", (gl, go) => (isTooWide() ? GL.FRAMEBUFFER_UNSUPPORTED : go()));
  for (const name of ["drawArrays", "drawElements"]) {
    wrap(name, (gl, go, mode) => {
      const layers = target?.layers ?? [0], record = program.record;
      if (isTooWide() || (window.WEAK === "faulty" && mode === GL.POINTS)) return;
      if (layers.length > record.layers.length) record.layers = layers;
      record.frames += program.frame !== spy.frame;
      record.firstPicture ??= document.body.dataset.picture ?? "none"; // what was on the screen before its first draw
      program.frame = spy.frame;
      go();
    });
  }
  (function count() {
    spy.frame++;
    requestAnimationFrame(count);
  })();
})();
