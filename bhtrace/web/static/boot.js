// Starts Python with bhtrace in it, from the bundles that site.json lists. bundles.py makes them.

import { download, gunzip, keep, keepPage, readManifest, recall } from "./assets.js";
import { filesIn, pack, unpack, untar, writeFile } from "./files.js";
import { decodePicture } from "./pictures.js";
import { message, tr } from "./words.js";

const NEEDED = ["loader", "module", "wasm", "stdlib", "packages", "bhtrace"]; // the bundles that the viewer waits for
// The viewer is imported in steps, between which the preview moves.
const MODULES = [
  "typing, dataclasses, json, logging, pathlib", "numpy", "pydantic_core, tomllib", "pydantic.main", "bhtrace.scene", "bhtrace.lessons.files",
  "bhtrace.gpu.passes.sky_maps", "bhtrace.gpu.renderer", "bhtrace.overlays.drawing", "bhtrace.viewer.app", "bhtrace.web.session",
];
const DOWNLOAD_SHARE = 0.8; // of the progress bar; starting Python is the rest
const LARGE_LIBRARY = 4e6; // bytes
const BYTECODE = "/bytecode"; // the folder in which Python keeps the modules that it has compiled
const SETTLED = 5000; // milliseconds after the last bundle, by when the viewer has imported what it needs
const TOO_OLD = message("This browser is too old to run bhtrace. Please update it, or try another.");

/** The preview's recording, which is fetched before all else. It is null if that fails. */
export function fetchPreview(site) {
  return download(site.bundles.preview).then(gunzip).then((buffer) => new Uint8Array(buffer), () => null);
}

/**
 * Calls onProgress(fraction, words) as it goes, and throws an Error with a plain message if it cannot finish.
 * Python holds the thread for seconds as it starts, so it waits for the promise `turn`, although its download does not.
 */
export async function boot(onProgress = () => {}, site = null, turn = null) {
  if (!globalThis.WebAssembly || !globalThis.DecompressionStream) throw new Error(TOO_OLD);
  onProgress(0, tr("Downloading"));
  site ??= await readManifest();
  const { fetchAsset, stop } = withProgress(NEEDED.map((name) => site.bundles[name]), onProgress);
  const bundles = Object.fromEntries(NEEDED.map((name) => [name, fetchAsset(site.bundles[name]).then(gunzip)]));

  // Python starts while the packages are still arriving.
  const bytecode = await recall(site.bytecode);
  const [pyodide] = await Promise.all([startPython(bundles, bytecode, turn), Promise.all(Object.values(bundles))]).finally(stop);
  await announce(onProgress, 0.85, tr("Starting"));
  for (const name of ["packages", "bhtrace"]) await install(pyodide, await bundles[name]);
  pyodide.registerJsModule("bhtrace_site", siteModule(pyodide, site, !bytecode));
  for (const [index, module] of MODULES.entries()) {
    await announce(onProgress, 0.86 + (0.14 * index) / MODULES.length, tr("Starting"));
    pyodide.runPython(`import ${module}`);
  }
  pyodide.runPython("import gc; gc.freeze(); gc.enable()");
  keepForOffline(site).catch(() => {});
  return { pyodide, site };
}

/** A download function that reports how much of all these assets has arrived, and a way to end the reports. */
function withProgress(assets, onProgress) {
  const total = assets.reduce((sum, asset) => sum + asset.size, 0);
  const megabytes = (bytes) => (bytes / 1e6).toFixed(0);
  let received = 0;
  let stopped = false;
  const count = (bytes) => {
    received += bytes;
    const words = received < total ? tr("Downloading: {done} of {total} MB", { done: megabytes(received), total: megabytes(total) }) : tr("Starting");
    if (!stopped) onProgress((DOWNLOAD_SHARE * received) / total, words);
  };
  return { fetchAsset: (asset) => download(asset, count), stop: () => (stopped = true) };
}

/** Lets the browser show the progress before Python takes the thread again. */
function announce(onProgress, fraction, words) {
  onProgress(fraction, words);
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, 20); // A hidden tab gets no frames.
  });
}

/** `bytecode` is what Python compiled on an earlier visit, if anything. */
async function startPython(bundles, bytecode, turn) {
  const urls = [];
  const urlOf = (content, type) => urls[urls.push(URL.createObjectURL(new Blob([content], { type }))) - 1];
  const [loader, module, wasm, stdlib] = await Promise.all([bundles.loader, bundles.module, bundles.wasm, bundles.stdlib]);
  // Pyodide would wait for ever on WebAssembly that the browser cannot compile.
  if (!WebAssembly.validate(wasm)) throw new Error(TOO_OLD);
  const { loadPyodide } = await import(urlOf(loader, "text/javascript"));
  const pyodide = await loadPyodide({
    // Pyodide appends the name of its WebAssembly file to this. After the #, that leaves the address as it is.
    indexURL: `${urlOf(wasm, "application/wasm")}#/`,
    createPyodideModule: (await import(urlOf(module, "text/javascript"))).default,
    // Python compiles a module twice if it is in a zip file, so its library is unpacked, and the zip file is empty.
    stdLibURL: urlOf(`PK\x05\x06${"\0".repeat(18)}`, "application/zip"),
    async fsInit(FS) {
      await turn;
      untar(FS, stdlib);
      FS.mkdirTree(BYTECODE);
      if (bytecode) unpack(FS, bytecode);
    },
    env: { PYTHONPYCACHEPREFIX: BYTECODE, PYTHONOPTIMIZE: "2" },
    // With no packages to choose from, Pyodide has no reason to ask any other server for one.
    lockFileContents: { info: { abi_version: "2026_0", arch: "wasm32", python: "3.14.0" }, packages: {} },
    packageBaseUrl: new URL(".", import.meta.url).href,
  });
  urls.forEach((url) => URL.revokeObjectURL(url));
  return pyodide;
}

async function install(pyodide, tar) {
  for (const [path, size] of untar(pyodide.FS, tar)) {
    // Browsers refuse to compile a large library in the middle of an import, so it is compiled beforehand.
    if (path.endsWith(".so") && size > LARGE_LIBRARY) await pyodide._api.loadDynlib(path);
  }
}

/** What downloads.py asks of the page. A download gives {finished, error}, which Python looks at in each frame. */
function siteModule(pyodide, site, keepsBytecode) {
  const FS = pyodide.FS;
  // A lesson opens only if the files that it names exist, so each is empty until it is wanted.
  for (const path of Object.keys(site.files)) if (path.startsWith("/site/")) writeFile(FS, path, new Uint8Array());
  const watched = (name, work) => {
    const state = { finished: false, error: "" };
    work.catch((error) => (state.error = `${tr("{file} did not arrive.", { file: name })} ${tr(error.message)}`)).finally(() => (state.finished = true));
    return state;
  };
  const installLater = async (name) => {
    await install(pyodide, await gunzip(await download(site.bundles[name])));
    // Compiling is most of the time that a start takes, so the next visit is spared it.
    if (keepsBytecode) setTimeout(() => keep(site.bytecode, pack(FS, filesIn(FS, BYTECODE))), SETTLED);
  };
  return {
    manifest: JSON.stringify(site),
    fetchFile: (path) => watched(path.split("/").pop(), download(site.files[path]).then((bytes) => writeFile(FS, path, bytes))),
    fetchBundle: (name) => watched(name, installLater(name)),
    decodePicture: (path, mostPixels) => decodePicture(FS, path, mostPixels),
  };
}

/** Browsers allow this only on https and on this same machine. Elsewhere the page works, but only online. */
async function keepForOffline(site) {
  await keepPage(site);
  await navigator.serviceWorker.register(new URL("service-worker.js", import.meta.url));
}
