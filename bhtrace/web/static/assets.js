// Downloads the site's large files, and keeps them and the page in the browser for the next visit.
// An asset is {url, size}. Its name changes with its content, so a copy that is kept is never out of date.

import { language, message } from "./words.js";

const ROOT = new URL(".", import.meta.url);
const PATIENCE = 60_000; // milliseconds without a byte, after which a download has failed
// These are translated when they are shown.
const NO_CONNECTION = message("A download failed. Check the connection.");
const NOT_THERE = message("The site has changed, or a part of it is missing. Reload the page.");

class DownloadError extends Error {}

// Several sites may share one host, so each has a cache of its own. There is none on plain http.
const opened = (async () => caches.open(`bhtrace ${ROOT}`))().catch(() => null);

export async function readManifest() {
  const response = await fetch(new URL("site.json", ROOT), { cache: "no-cache" }).catch(() => null);
  const site = await response?.json().catch(() => null);
  if (!site?.bundles) throw new Error(response ? NOT_THERE : NO_CONNECTION);
  return site;
}

/** The asset's bytes. onBytes is told how many more have arrived. */
export async function download(asset, onBytes = () => {}) {
  const kept = await recall(asset.url);
  if (kept?.length === asset.size) {
    onBytes(asset.size);
    return kept;
  }
  const bytes = await receive(new URL(asset.url, ROOT), asset.size, onBytes).catch((error) => {
    throw error instanceof DownloadError ? error : new DownloadError(NO_CONNECTION);
  });
  keep(asset.url, bytes);
  return bytes;
}

export async function gunzip(bytes) {
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/** The bytes that were kept under this name, or null. */
export async function recall(name) {
  try {
    const response = await (await opened)?.match(new URL(name, ROOT));
    return response ? new Uint8Array(await response.arrayBuffer()) : null;
  } catch {
    return null;
  }
}

/** If this fails, as on a full disk, the next visit only has to do without. */
export async function keep(name, content) {
  await (await opened)?.put(new URL(name, ROOT), new Response(content)).catch(() => {});
}

/** Keeps the page's own files for the service worker, all or none, and then frees the room that an earlier build took. */
export async function keepPage(site) {
  const cache = await opened;
  if (!cache) return;
  const address = (name) => new URL(name, ROOT).href;
  const page = [...Object.keys(site.page), site.languages[language.code].worksheet];
  await cache.addAll(page.map((name) => new Request(address(name), { cache: "no-cache" })));
  await cache.put(address("site.json"), new Response(JSON.stringify(site)));
  const assets = [...Object.values(site.bundles), ...Object.values(site.files)].map((asset) => asset.url);
  const languages = Object.values(site.languages).flatMap((each) => [each.worksheet, each.catalog?.url, each.font?.url].filter(Boolean));
  const current = new Set(["site.json", site.bytecode, ...page, ...assets, ...languages].map(address));
  for (const request of await cache.keys()) if (!current.has(request.url)) await cache.delete(request);
}

let lastByte = 0; // when any download last received something; they may have to take turns

async function receive(url, size, onBytes) {
  const controller = new AbortController();
  lastByte = Date.now();
  const watchdog = setInterval(() => Date.now() - lastByte > PATIENCE && controller.abort(), 5000);
  try {
    const response = await fetch(url, { signal: controller.signal });
    if (!response.ok) throw new DownloadError(response.status === 404 ? NOT_THERE : NO_CONNECTION);
    const bytes = new Uint8Array(size);
    const reader = response.body.getReader();
    let filled = 0;
    for (let chunk; (chunk = (await reader.read()).value); filled += chunk.length) {
      bytes.set(chunk, filled);
      lastByte = Date.now();
      onBytes(chunk.length);
    }
    if (filled !== size) throw new DownloadError(NO_CONNECTION); // such as a network's sign-in page
    return bytes;
  } finally {
    clearInterval(watchdog);
  }
}
