// Keeps the site for offline use, and adds the headers that threads need. It answers only for Lockstep's own files.
//
// Each build's files are in a folder named for their contents, so an old page and a new one never share an address.
// The front page and the lessons come from the network while there is one.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

// xtask/stage.js fills these in.
const BUILD = "BUILD_FOLDER";
const FILES = ["BUILD_FILES"];

const ROOT = new URL(".", worker.location.href).href;
const PREFIX = `lockstep ${ROOT}`;
const CACHE = `${PREFIX}${BUILD}/`;
const PATIENCE_MS = 4000;

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(sweep().then(() => worker.clients.claim())));
worker.addEventListener("fetch", (event) => {
  const url = event.request.url.split(/[?#]/)[0];
  if (event.request.method !== "GET" || !url.startsWith(ROOT)) return;
  const path = url.slice(ROOT.length);
  if (path === "" || path === "index.html") {
    event.respondWith(fresh(event.request.url, ROOT, false).then(isolated));
    event.waitUntil(sweep());
  } else if (/^build-[0-9a-f]{12}\//.test(path)) {
    event.respondWith(caches.match(url).then((kept) => kept ?? fetch(event.request)).then(isolated));
  } else if (/^lessons\/[^/]+\.(md|txt)$/.test(path) && event.request.mode !== "navigate") {
    event.respondWith(fresh(url, url, true));
  }
});

/** Fails as a whole unless the server has all of this build. */
async function install() {
  const front = await fetch(ROOT, { cache: "reload" }).then((response) => (response.ok ? response : fetch(`${ROOT}index.html`, { cache: "reload" })));
  if (!(await front.clone().text()).includes(BUILD)) throw new Error("the server has another build");
  const cache = await caches.open(CACHE);
  await cache.addAll(FILES.map((file) => `${ROOT}${BUILD}/${file}`));
  await cache.put(ROOT, front);
  /** @param {string} name */
  const keep = (name) => fresh(`${ROOT}lessons/${name}`, `${ROOT}lessons/${name}`, true);
  const index = await keep("index.txt").then((response) => (response.ok ? response.text() : ""));
  const names = index.replace(/[\0\ufffd]/g, "").split(/[\r\n]+/).map((line) => line.trim().replace(/\.md$/i, ""));
  await Promise.allSettled(names.filter((name) => /^[^#]/.test(name)).map((name) => keep(`${encodeURIComponent(name)}.md`)));
  await worker.skipWaiting();
}

/** Deletes the other builds' caches, except those that an open page still runs on, or that are being filled. */
async function sweep() {
  const { held = [] } = (await worker.navigator.locks?.query()) ?? {};
  if (worker.registration.installing || worker.registration.waiting) return;
  for (const name of await caches.keys()) {
    const inUse = held.some((lock) => name === `lockstep ${lock.name}`);
    if (name.startsWith(`${PREFIX}build-`) && name !== CACHE && !inUse) await caches.delete(name);
  }
}

/**
 * From the network, or else from this build's cache.
 * @param {string} url
 * @param {string} key
 * @param {boolean} keeps whether the answer replaces the cached one
 * @returns {Promise<Response>}
 */
async function fresh(url, key, keeps) {
  const kept = await caches.match(key, { cacheName: CACHE });
  try {
    const response = await fetch(url, { cache: "no-cache", signal: kept && AbortSignal.timeout(PATIENCE_MS) });
    if (response.status >= 500 && kept) return kept;
    if (response.ok && keeps) await (await caches.open(CACHE)).put(key, response.clone());
    return response;
  } catch {
    return kept ?? Response.error();
  }
}

/**
 * @param {Response} response
 * @returns {Response}
 */
function isolated(response) {
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  headers.set("Cross-Origin-Opener-Policy", "same-origin");
  headers.set("Cross-Origin-Embedder-Policy", "require-corp");
  headers.set("Cross-Origin-Resource-Policy", "cross-origin");
  headers.set("Document-Isolation-Policy", "isolate-and-require-corp");
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}
