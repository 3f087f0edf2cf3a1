// Starts Python with bhtrace in it, from the bundles that site.json lists. bundles.py makes them.

import { download, forgetOtherAssets, readManifest } from "./assets.js";

const DOWNLOAD_SHARE = 0.8; // of the progress bar; starting Python is the rest
const TOO_OLD = "This browser is too old to run bhtrace. Please update it, or try another.";

/** Calls onProgress(fraction, words) as it goes, and throws an Error with a plain message if it cannot finish. */
export async function boot(onProgress = () => {}) {
  if (!globalThis.WebAssembly || !globalThis.DecompressionStream) throw new Error(TOO_OLD);
  onProgress(0, "Downloading");
  const site = await readManifest();

  // The opening scene's sky and stars are wanted at once, unless the address asks for something else.
  const early = location.hash.length > 1 ? [] : site.opening.files;
  const { fetchAsset, stop } = withProgress([...Object.values(site.bundles), ...early.map((path) => site.files[path])], onProgress);
  const bundles = Object.fromEntries(Object.entries(site.bundles).map(([name, asset]) => [name, fetchAsset(asset).then(gunzip)]));
  const prefetched = new Map(early.map((path) => [path, fetchAsset(site.files[path])]));
  const downloaded = Promise.all([...Object.values(bundles), Promise.allSettled(prefetched.values())]);

  // Python starts while the packages are still arriving.
  const [pyodide] = await Promise.all([startPython(bundles), downloaded]).finally(stop);
  await announce(onProgress, 0.85, "Starting");
  for (const name of ["packages", "bhtrace"]) await install(pyodide, await bundles[name]);
  pyodide.registerJsModule("bhtrace_site", { manifest: JSON.stringify(site), fetchFile: lazyFiles(pyodide, site, prefetched) });
  for (const [fraction, module] of [[0.88, "numpy"], [0.92, "bhtrace.scene"], [0.96, "bhtrace.web.downloads"]]) {
    await announce(onProgress, fraction, "Starting");
    pyodide.runPython(`import ${module}`);
  }
  keepForOffline(site);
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
    const words = received < total ? `Downloading: ${megabytes(received)} of ${megabytes(total)} MB` : "Starting";
    if (!stopped) onProgress((DOWNLOAD_SHARE * received) / total, words);
  };
  return { fetchAsset: (asset) => download(asset, count), stop: () => (stopped = true) };
}

/** Lets the browser show the progress before Python takes the thread again. */
function announce(onProgress, fraction, words) {
  onProgress(fraction, words);
  return new Promise((resolve) => setTimeout(resolve));
}

function gunzip(bytes) {
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

async function startPython(bundles) {
  const urls = [];
  const urlOf = async (name, type) => {
    const url = URL.createObjectURL(new Blob([await bundles[name]], { type }));
    urls.push(url);
    return url;
  };
  // Pyodide would wait for ever on WebAssembly that the browser cannot compile.
  if (!WebAssembly.validate(await bundles.wasm)) throw new Error(TOO_OLD);
  const { loadPyodide } = await import(await urlOf("loader", "text/javascript"));
  const module = await import(await urlOf("module", "text/javascript"));
  const pyodide = await loadPyodide({
    // Pyodide appends the name of its WebAssembly file to this. After the #, that leaves the address as it is.
    indexURL: `${await urlOf("wasm", "application/wasm")}#/`,
    stdLibURL: await urlOf("stdlib", "application/zip"),
    createPyodideModule: module.default,
    // With no packages to choose from, Pyodide has no reason to ask any other server for one.
    lockFileContents: { info: { abi_version: "2026_0", arch: "wasm32", python: "3.14.0" }, packages: {} },
    packageBaseUrl: new URL(".", import.meta.url).href,
  });
  urls.forEach((url) => URL.revokeObjectURL(url));
  return pyodide;
}

/** Unpacks a tar file into Python's file system. */
async function install(pyodide, tar) {
  const decoder = new TextDecoder();
  const large = [];
  for (let at = 0; ; ) {
    const field = (start, length) => decoder.decode(new Uint8Array(tar, at + start, length)).split("\0")[0];
    if (!field(0, 100)) break;
    const path = `/${[field(345, 155), field(0, 100)].filter(Boolean).join("/")}`;
    const size = parseInt(field(124, 12), 8);
    writeFile(pyodide, path, new Uint8Array(tar, at + 512, size));
    if (path.endsWith(".so") && size > 4e6) large.push(path);
    at += 512 * (1 + Math.ceil(size / 512));
  }
  // Browsers refuse to compile a large library in the middle of an import, so these are compiled beforehand.
  for (const path of large) await pyodide._api.loadDynlib(path);
}

function writeFile(pyodide, path, bytes) {
  pyodide.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
  pyodide.FS.writeFile(path, bytes, { canOwn: true });
}

/** The function with which downloads.py asks for a file. It gives {finished, error}, which Python looks at each frame. */
function lazyFiles(pyodide, site, prefetched) {
  // A lesson opens only if the files that it names exist, so each is empty until it is wanted.
  for (const path of Object.keys(site.files)) if (path.startsWith("/site/")) writeFile(pyodide, path, new Uint8Array());
  const states = new Map();
  return (path) => {
    if (!states.has(path) || states.get(path).error) {
      const state = { finished: false, error: "" };
      const afresh = () => download(site.files[path]);
      states.set(path, state);
      (prefetched.get(path)?.catch(afresh) ?? afresh())
        .then((bytes) => writeFile(pyodide, path, bytes))
        .catch((error) => (state.error = `${path.split("/").pop()} did not arrive. ${error.message}`))
        .finally(() => (state.finished = true));
      prefetched.delete(path);
    }
    return states.get(path);
  };
}

/** Browsers allow this only on https and on this same machine. Elsewhere the page works, but only online. */
function keepForOffline(site) {
  forgetOtherAssets([...Object.values(site.bundles), ...Object.values(site.files)]).catch(() => {});
  try {
    navigator.serviceWorker?.register(new URL("service-worker.js", import.meta.url)).catch(() => {});
  } catch {
    // A sandboxed frame may not even look at navigator.serviceWorker.
  }
}
