// Answers for the server with the copy of the page that assets.js has kept, so that a second visit works offline.
// The server is always asked first, so a site that has been built again replaces the old one at once.

const ROOT = self.registration.scope;
const CACHE = `bhtrace ${ROOT}`;
const PATIENCE = 5000; // milliseconds to wait for the server, when there is a copy to use instead

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  const url = event.request.url.split(/[?#]/)[0];
  if (event.request.method !== "GET" || !url.startsWith(ROOT) || url.startsWith(`${ROOT}assets/`)) return;
  event.respondWith(respond(event.request, url === ROOT ? `${ROOT}index.html` : url));
});

let slowUntil = 0; // Once the server has kept one file waiting, the page's other files do not wait for it.

async function respond(request, url) {
  const kept = await caches.match(url, { cacheName: CACHE, ignoreVary: true }).catch(() => null);
  if (!kept) return fetch(request); // It is not one of the page's files.
  if (Date.now() > slowUntil) {
    const fresh = fetch(request.url, { cache: "no-cache", redirect: request.redirect }).catch(() => null);
    const response = await Promise.race([fresh, new Promise((resolve) => setTimeout(resolve, PATIENCE, "late"))]);
    if (response === "late") slowUntil = Date.now() + PATIENCE;
    else if (response && response.status < 500) return response;
  }
  return new Response(kept.body, kept); // A copy, since a page may not be opened from a response that was redirected.
}
