// Keeps the site for offline use, and adds the headers that threads need. It answers only for Lockstep's own files.
//
// Each build's files are in a folder named for their contents, so an old page and a new one never share an address.
// The front page, the lessons and their images come from the network while there is one. The server has the last word:
// its redirects and refusals reach the browser as they are, and once it has no Lockstep here, this worker removes itself.

import { flawIn, mediaType } from "./diagnosis.js";
import { INDEX, addressOf, entriesOf, textOf } from "./lesson-files.js";
import { imageFilesIn } from "./lesson-images.js";

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

const ROOT = new URL(".", worker.location.href).href;
const FRONT_PAGES = [ROOT, `${ROOT}index.html`];
const PREFIX = `lockstep ${ROOT}`;
const CACHE = `${PREFIX}${BUILD_FOLDER}/`;
const PATIENCE_MS = 4000;
const PROBE_MS = 1000;
const GONE = [404, 410];
const UNAUTHORIZED = 401;

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => {
  // Firefox ends a claim only when every worker has heard of it, which an idle thread of the pool never does. Waiting for
  // that would hold up all of the page's requests.
  worker.clients.claim().catch(() => {});
  event.waitUntil(sweep());
});
worker.addEventListener("fetch", (event) => {
  const url = event.request.url.split(/[?#]/)[0];
  if (event.request.method !== "GET" || !url.startsWith(ROOT)) return;
  const path = url.slice(ROOT.length);
  const isVisit = event.request.mode === "navigate";
  if (isVisit && FRONT_PAGES.includes(url)) {
    const fetched = fetchFrontPage(event.request);
    event.respondWith(orKept(fetched, ROOT));
    // A slow answer may yet show that the site has gone.
    event.waitUntil(Promise.allSettled([fetched.then(completeBuild), sweep()]));
  } else if (/^build-[0-9a-f]{12}\//.test(path)) {
    event.respondWith(caches.match(url).then((kept) => kept ?? fetch(event.request)).then(isolated));
  } else if (!isVisit && /^lessons\/[^/]+\.(md|txt)$/i.test(path)) {
    const fetched = fetchLessonFile(url);
    // A changed lesson may name new images. This copy is taken before the page reads the answer.
    event.waitUntil(fetched.then((response) => keepImagesOf(response.clone())).catch(() => {}));
    event.respondWith(orKept(fetched, url));
  } else if (event.request.destination === "image" && path.startsWith("lessons/")) {
    event.respondWith(orKept(fetchLessonFile(url), url));
  }
});

async function install() {
  const front = await ownFrontPage();
  const cache = await caches.open(CACHE);
  const isWhole = await keepBuild(cache);
  // Half an upgrade must not replace a whole copy. A first worker is worth having anyway, for its headers.
  if (!isWhole && worker.registration.active) throw new Error("the server has only part of this build");
  await cache.put(ROOT, isolated(front));
  // The page can do without these.
  await keepLessons().catch(() => {});
  await worker.skipWaiting();
}

/** @returns {Promise<Response>} */
async function ownFrontPage() {
  for (const url of FRONT_PAGES) {
    const response = await fetch(url, { cache: "reload", redirect: "manual" });
    if ((await buildNamedBy(response)) === BUILD_FOLDER) return response;
  }
  throw new Error("the server has another build");
}

/**
 * Fetches the files of this build that the cache lacks.
 * @param {Cache} cache
 * @returns {Promise<boolean>} whether it now has them all
 */
async function keepBuild(cache) {
  const files = Object.entries(BUILD_FILES).map(([name, bytes]) => keepBuildFile(cache, `${ROOT}${BUILD_FOLDER}/${name}`, bytes));
  const outcomes = await Promise.allSettled(files);
  return outcomes.every((outcome) => outcome.status === "fulfilled");
}

/**
 * A kept file is never fetched again, so one that is cut short, as during an upload, must not be kept.
 * @param {Cache} cache
 * @param {string} url
 * @param {number} bytes
 */
async function keepBuildFile(cache, url, bytes) {
  if (await cache.match(url)) return;
  // The browser's own cache saves a download, but may hold a damaged copy.
  for (const mode of /** @type {const} */ (["default", "no-cache"])) {
    const response = await fetch(url, { cache: mode });
    if (isOurs(response, url) && (await response.clone().blob()).size >= bytes) return cache.put(url, response);
  }
  throw new Error(`the server does not have all of ${url}`);
}

/** Takes in any file that the server lacked before. */
async function completeBuild() {
  if (await caches.has(CACHE)) await keepBuild(await caches.open(CACHE));
}

async function keepLessons() {
  const index = await keepFirst([INDEX]);
  const entries = entriesOf(index ? await textOf(index) : "");
  await Promise.allSettled(entries.map((entry) => keepFirst(entry.files).then(keepImagesOf)));
}

/** @param {Response | undefined} lesson */
async function keepImagesOf(lesson) {
  if (!lesson?.ok) return;
  const files = imageFilesIn(await textOf(lesson));
  await Promise.allSettled(files.map((file) => fetchLessonFile(addressOf(file, ROOT))));
}

/**
 * @param {string[]} files in `lessons/`
 * @returns {Promise<Response | undefined>} the first that the server has
 */
async function keepFirst(files) {
  for (const file of files) {
    const url = addressOf(file, ROOT);
    const response = await fetchLessonFile(url);
    if (isOurs(response, url)) return response;
  }
}

/**
 * @param {Request} visit whose redirects come back unfollowed, for the browser to follow
 * @returns {Promise<Response>}
 */
async function fetchFrontPage(visit) {
  // Asking only whether the page has changed would miss another site's page with an older date.
  const response = await fetch(visit, { cache: "reload" });
  if (await buildNamedBy(response)) return isolated(response);
  if (response.status === UNAUTHORIZED) {
    // Some logins redirect only a visit that the browser itself makes, and refuse a worker's. So have it make one.
    await letGo();
    return Response.redirect(visit.url);
  }
  if (response.ok || GONE.includes(response.status) || (await isScriptGone())) await letGo();
  return response;
}

/**
 * Tells another site's redirect or error from that of a login or a fault in front of Lockstep.
 * @returns {Promise<boolean>} whether the server says that it does not have this worker's script
 */
async function isScriptGone() {
  const signal = AbortSignal.timeout(PROBE_MS);
  const response = await fetch(worker.location.href, { cache: "no-store", redirect: "manual", signal }).catch(() => null);
  return response !== null && GONE.includes(response.status);
}

/**
 * Also brings the kept copy up to date.
 * @param {string} url
 * @returns {Promise<Response>}
 */
async function fetchLessonFile(url) {
  const response = await fetch(url, { cache: "no-cache" });
  // Opening the cache would make it again after `letGo`.
  if (!(await caches.has(CACHE))) return response;
  const cache = await caches.open(CACHE);
  if (isOurs(response, url)) await cache.put(url, response.clone());
  else if (GONE.includes(response.status)) await cache.delete(url);
  return response;
}

/**
 * The server's answer, unless the server is out of reach, failing or slow, and there is a kept copy.
 * @param {Promise<Response>} fetched
 * @param {string} key
 * @returns {Promise<Response>}
 */
async function orKept(fetched, key) {
  const answered = fetched.catch(() => Response.error());
  /** @type {Promise<null>} */
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, null));
  const response = await Promise.race([answered, late]);
  if (response && response.type !== "error" && response.status < 500) return response;
  return (await caches.match(key, { cacheName: CACHE })) ?? answered;
}

/**
 * @param {Response} response
 * @returns {Promise<string | undefined>} the build's folder, if this is the front page of any Lockstep
 */
async function buildNamedBy(response) {
  const mayBeHtml = ["text/html", ""].includes(mediaType(response));
  if (!response.ok || !mayBeHtml) return undefined;
  const html = await response.clone().text();
  return html.match(/(build-[0-9a-f]{12})\/page\.js/)?.[1];
}

/**
 * @param {Response} response
 * @param {string} url
 * @returns {boolean}
 */
function isOurs(response, url) {
  return !response.redirected && flawIn(response, url) === null;
}

/** Leaves nothing of Lockstep at this address but the user's drafts and progress. */
async function letGo() {
  await worker.registration.unregister();
  for (const name of await buildCaches()) await caches.delete(name);
}

/** Deletes the other builds' caches, except those that an open page still runs on, or that are being filled. */
async function sweep() {
  const { held = [] } = (await worker.navigator.locks?.query()) ?? {};
  if (worker.registration.installing || worker.registration.waiting) return;
  for (const name of await buildCaches()) {
    const inUse = held.some((lock) => name === `lockstep ${lock.name}`);
    if (name !== CACHE && !inUse) await caches.delete(name);
  }
}

/** @returns {Promise<string[]>} */
async function buildCaches() {
  const names = await caches.keys();
  return names.filter((name) => name.startsWith(`${PREFIX}build-`));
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
