// Starts Python, and steps the viewer once for each animation frame. bhtrace/web/session.py is the other half.

import { readManifest } from "./assets.js";
import { boot, fetchPreview } from "./boot.js";
import { connectButtons, connectKeyButtons, copyText, setFullscreen } from "./buttons.js";
import { connectDeviceCheck } from "./device-check.js";
import { hasFailedBefore, keepDriver, recallDriver } from "./driver-record.js";
import { element } from "./elements.js";
import { writeFile } from "./files.js";
import { bestMatch, fetchFont, findPageWords, languageIn, loadFirstLanguage, loadLanguage, unknownLanguage, withLanguage, withoutLanguage } from "./language.js";
import { copyIn, download } from "./user-files.js";
import { listenToChooser, listenToDrops, listenToKeys, listenToPointers } from "./input.js";
import { Preview } from "./preview.js";
import { show, showFailure, showProgress, showState, showTitles, view, watchScrolling } from "./view.js";
import { Webcam } from "./webcam.js";
import { WebGl } from "./webgl.js";
import { language, tr } from "./words.js";

const MAX_PIXEL_RATIO = 2; // A phone's third pixel cannot be seen, and would more than double the work.
const MAX_PIXELS = 2560 * 1440;
const RESTORE_SECONDS = 5; // how long a lost context is waited for before the page offers to reload
const PREVIEW_SECONDS = 4; // how long Python's start waits for the preview's first picture
const CONTEXT = { alpha: false, antialias: false, depth: false, stencil: false, powerPreference: "high-performance" };

const canvas = element("canvas");
const reload = () => location.reload();
const isCalm = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
const withoutMouse = matchMedia("(hover: none)");
const memo = () => JSON.stringify(history.state ?? null); // what bhtrace/web/navigation.py keeps with the address
const address = () => withoutLanguage(location.hash); // Python's part of it
const nextFrame = () => new Promise(requestAnimationFrame);

class Page {
  events = [];
  running = false;
  measured = false; // whether Python knows the canvas's size and the room that the text takes
  failedBefore = false;
  frame = 0;
  timer = 0;

  constructor(webgl) {
    Object.assign(this, { webgl, gl: webgl.gl });
    listenToKeys(canvas, this.send, () => view);
    listenToPointers(canvas, this.send);
    connectKeyButtons(this.send);
    canvas.addEventListener("webglcontextlost", (event) => {
      event.preventDefault(); // or it would never be restored
      this.endPreview();
      show({ picture: null });
    });
  }

  // It ends with the first picture. If anything goes wrong, the poster stays until the viewer is ready.
  async playPreview(site, bytes) {
    const link = new URLSearchParams(location.hash.slice(1)), named = link.get("scene") ?? link.get("lesson") ?? site.opening.name;
    const preview = await Preview.open(this.webgl, bytes, isCalm(), named === site.opening.name);
    if (this.session || this.webgl.isLost()) return;
    const opening = ["", "#", `#${site.opening.kind}=${site.opening.name}`].includes(address());
    this.preview = preview;
    await new Promise((resolve) => {
      const onDrawn = (deflection) => resolve(show({ picture: "preview", deflection }));
      preview.play(() => this.session || fitCanvas(), onDrawn, opening && !hasFailedBefore());
    });
  }

  endPreview() {
    const preview = this.preview;
    this.preview = null;
    preview?.stop();
    if (!preview?.dragging) return;
    this.send("pointer", ...preview.pointer);
    this.send("button", 0, true);
  }

  start(pyodide, site, displayRate) {
    const isFullscreen = () => Boolean(document.fullscreenElement), webcam = new Webcam(this);
    const host = { download, setFullscreen, isFullscreen, recallDriver, keepDriver, stopWebcam: webcam.stop, browser: navigator.userAgent };
    host.copyText = (text) => void copyText(text, tr("Copy this table"), tr("Paste it into a spreadsheet."));
    Object.assign(this, { pyodide, site, followed: location.hash });
    this.session = pyodide.pyimport("bhtrace.web.session").Session(host, address(), memo(), displayRate, withoutMouse.matches, isCalm(), language.text);
    const open = (kind) => (files) => files.length && copyIn(pyodide, files).then((paths) => this.send(kind, ...paths), (error) => this.say(error.message));
    listenToDrops(open("files"));
    listenToChooser(element("files"), open("files"));
    listenToChooser(element("picture"), open("sky"));
    connectButtons(this);
    watchScrolling();
    this.watchWindow();
    this.watchContext();
    navigator.keyboard?.getLayoutMap?.().then((map) => this.session.set_layout(JSON.stringify(Object.fromEntries(map))), () => {});
    this.attach(this.preview);
  }

  watchWindow() {
    const observer = new ResizeObserver(this.remeasure);
    for (const id of ["canvas", "view", "free", "diagram", "first-card", "more-cards"]) observer.observe(element(id));
    const watchRatio = () => {
      matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", watchRatio, { once: true });
      this.remeasure();
    };
    watchRatio();
    // A hidden tab gets no frames. A step with nothing to see keeps that time from counting as one slow frame.
    document.addEventListener("visibilitychange", () => {
      if (!this.running) return;
      this.events.push(["blur"]);
      this.session.resize(0, 0, 1);
      this.step();
      this.remeasure();
    });
    withoutMouse.addEventListener("change", () => {
      this.session.set_touch(withoutMouse.matches);
      this.remeasure();
    });
    addEventListener("hashchange", () => this.followEdit());
    addEventListener("beforeunload", (event) => view.unsaved && event.preventDefault());
  }

  watchContext() {
    canvas.addEventListener("webglcontextlost", () => {
      if (!document.hidden) this.session.blame_for_lost_context(); // A phone takes it from any tab that is out of sight.
      this.awaitContext();
    });
    canvas.addEventListener("webglcontextrestored", () => this.attach());
  }

  awaitContext() {
    this.stop();
    this.session.detach(); // Now, while deleting the old objects does nothing. A restored context would refuse it.
    if (this.session.has_drawn) this.recordView(false);
    showState("loading");
    showProgress(null, tr("The browser has taken the graphics away. Waiting to get them back…"));
    this.timer = setTimeout(() => showFailure(tr("The browser has not given the graphics back. Trying again returns to the same view."), reload), 1000 * RESTORE_SECONDS);
  }

  // Makes everything that lives on the GPU, at the start and after a failure. The view stays as it was.
  attach(preview) {
    this.stop();
    if (!preview) this.endPreview();
    if (this.gl.isContextLost()) return this.awaitContext();
    showState("loading");
    showProgress(null, tr("Preparing the picture…"));
    try {
      if (this.webgl.gone) this.webgl = new WebGl(this.gl);
      this.session.attach(this.webgl, preview);
    } catch (error) {
      return this.fail(error);
    }
    this.running = true;
    this.remeasure();
  }

  stop() {
    this.running = false;
    clearTimeout(this.timer);
  }

  fail(error) {
    if (this.session && this.gl.isContextLost()) return this.awaitContext();
    this.stop();
    console.error(error);
    // The view itself may be what causes the fault, so it is tried again only once.
    const resumes = this.session && !this.failedBefore;
    this.failedBefore = true;
    const outcome = resumes ? tr("Trying again returns to the same view.") : tr("Trying again starts afresh, at the opening scene.");
    const retry = resumes ? () => this.attach() : () => location.replace(location.pathname + location.search);
    showFailure(`${tr("The viewer has stopped because of a fault in bhtrace.")} ${outcome}`, retry, String(error));
  }

  send = (...event) => {
    if (this.preview) return this.preview.take(...event);
    if (!this.running) return;
    if (event[0] === "pointer" && this.events.at(-1)?.[0] === "pointer") this.events.pop();
    this.events.push(event);
    this.wake();
  };

  stepNow = () => this.running && this.measured && this.step();

  remeasure = () => {
    this.measured = false;
    this.wake();
  };

  wake = () => {
    if (!this.running || this.frame) return;
    clearTimeout(this.timer);
    this.frame = requestAnimationFrame(() => {
      this.frame = 0;
      if (!this.running || document.hidden) return;
      if (!this.measured) this.measure();
      this.step();
    });
  };

  measure() {
    const origin = canvas.getBoundingClientRect(), scale = fitCanvas();
    const box = (node) => {
      const { left, top, right, bottom, width } = node.getBoundingClientRect();
      return [left - origin.left, top - origin.top, right - origin.left, bottom - origin.top].map((side) => (width ? Math.round(side * scale) : 0));
    };
    const [picture, free, diagram] = ["view", "free", "diagram"].map((id) => box(element(id)));
    const layout = { picture, free, diagram, cards: [...document.querySelectorAll(".card")].map(box) }; // as in bhtrace/viewer/ui/page_layout.py
    this.session.resize(canvas.width, canvas.height, scale, JSON.stringify(layout));
    this.measured = true;
  }

  step() {
    let report;
    try {
      report = JSON.parse(this.session.step(this.events.length ? JSON.stringify(this.events.splice(0)) : ""));
    } catch (error) {
      return this.fail(error);
    }
    if (this.gl.isContextLost()) return this.awaitContext();
    if (report.failure) {
      this.stop();
      return showFailure(report.failure, () => this.attach());
    }
    if (report.drawn) this.endPreview();
    this.preview?.repeat();
    if (report.drawn && document.body.dataset.state !== "ready") this.ready();
    if (report.progress) showProgress(...report.progress);
    show(report.view);
    this.record(report.entry);
    clearTimeout(this.timer);
    if (report.rest) this.timer = setTimeout(this.wake, 1000 * report.rest);
    else this.wake();
  }

  ready() {
    window.bhtrace = { pyodide: this.pyodide, webgl: this.webgl, session: this.session };
    showState("ready");
    canvas.focus({ preventScroll: true });
  }

  say(words) {
    this.session.say(words);
    this.remeasure();
  }

  // Choosing a scene or a lesson is a step in the browser's history. Changing the view is not.
  go = (target) => {
    this.recordView(false);
    if (target !== address()) history.pushState(null, "", withLanguage(target));
    this.follow("null");
  };

  // The language stays when the user goes back in the history, or follows a link that names none.
  async followEdit() {
    const named = history.state ? null : languageIn(location.hash), code = named && bestMatch([named], Object.keys(this.site.languages));
    const onlyLanguage = named !== null && address() === withoutLanguage(this.followed), remembered = memo();
    if (onlyLanguage) this.followed = location.hash;
    // The language comes first, so that a mistake in the address is told in it.
    const problem = code ? code !== language.asked && (await this.changeLanguage(code)) : named !== null && unknownLanguage();
    if (!onlyLanguage) this.follow(remembered);
    if (problem) this.say(problem);
  }

  // The view stays as it is. Gives the words for a failure, which it has also shown.
  async changeLanguage(code) {
    const problem = (await loadLanguage(this.site, code)) || (await installFont(this.pyodide));
    this.session.set_language(language.text);
    for (const id of ["lessons", "scenes"]) element(id).replaceChildren(); // The menu fills them again when it opens.
    if (problem) this.session.say(problem);
    this.recordView(false);
    this.remeasure();
    return problem;
  }

  follow(remembered) {
    this.followed = location.hash;
    try {
      this.session.follow(address(), remembered);
    } catch (error) {
      return this.fail(error);
    }
    this.remeasure();
  }

  recordView(exact) {
    this.record(JSON.parse(this.session.entry(exact)));
  }

  record(entry) {
    if (!entry || location.hash !== this.followed) return; // The user may have just changed it, with the event on its way.
    history.replaceState(entry.memo, "", withLanguage(entry.address));
    this.followed = location.hash;
  }
}

// Gives the canvas the letters of the language in use, if it needs more. Gives the words for a failure.
async function installFont(pyodide, bytes = fetchFont()) {
  const { font } = language, arrived = await bytes;
  if (arrived) writeFile(pyodide.FS, font.path, arrived);
  return font && !arrived ? tr("That language could not be downloaded. Check the connection.") : "";
}

// Gives the canvas's pixels to one of the page's. Resizing clears the canvas, so it is done just before a frame is drawn.
function fitCanvas() {
  const box = canvas.getBoundingClientRect();
  const scale = Math.min(devicePixelRatio, MAX_PIXEL_RATIO, Math.sqrt(MAX_PIXELS / (box.width * box.height)));
  const width = Math.round(box.width * scale), height = Math.round(box.height * scale);
  if (width !== canvas.width || height !== canvas.height) Object.assign(canvas, { width, height });
  return scale;
}

// Frames a second while the page is idle. Saving power lowers it, which the viewer must not take for a slow GPU.
function watchDisplayRate() {
  const intervals = [];
  (async () => {
    for (let before = await nextFrame(); intervals.length < 60; ) {
      const now = await nextFrame();
      intervals.push(now - before);
      before = now;
    }
  })();
  return () => (intervals.length > 8 && intervals.sort((a, b) => a - b)[intervals.length >> 3] > 30 ? 30 : 60);
}

async function main() {
  window.pageStarted = true;
  const gl = canvas.getContext("webgl2", CONTEXT), page = gl && new Page(new WebGl(gl));
  connectDeviceCheck(() => page?.webgl, () => (page?.running && !page.preview ? page.session.check_device() : null));
  findPageWords();
  const manifest = readManifest(), languageProblem = manifest.then(loadFirstLanguage, () => "").finally(showTitles);
  if (!page?.webgl.floatTargets) await languageProblem;
  if (!page) {
    return showFailure(tr("This browser has no WebGL2, which bhtrace draws with. Turn on graphics acceleration in its settings, or try a current Chrome, Edge, Firefox or Safari."), reload);
  }
  if (!page.webgl.floatTargets) {
    return showFailure(tr("This device's graphics cannot draw into floating-point textures (EXT_color_buffer_float), which bhtrace needs. Try another browser or device."));
  }
  const displayRate = watchDisplayRate();
  let pyodide, site, problem;
  try {
    site = await manifest;
    const recording = await fetchPreview(site);
    const previewed = recording && page.playPreview(site, recording).catch(console.error);
    const turn = Promise.race([previewed, new Promise((resolve) => setTimeout(resolve, 1000 * PREVIEW_SECONDS))]);
    problem = await languageProblem;
    if (typeof WebAssembly !== "object") {
      return showFailure(tr("This browser has no WebAssembly, or has it turned off, and bhtrace needs it. Try a current Chrome, Edge, Firefox or Safari."));
    }
    const font = fetchFont();
    ({ pyodide } = await boot(showProgress, site, turn));
    problem = (await installFont(pyodide, font)) || problem;
  } catch (error) {
    return showFailure(tr(error.message), reload);
  }
  try {
    page.start(pyodide, site, displayRate());
    if (problem && page.running) page.say(problem);
  } catch (error) {
    page.fail(error);
  }
}

main();
