// Finds out why a file of the site did not load. A browser tells a page only that a script or a worker has failed.

const REPORT_MS = 50;

/** The directives of the host's Content-Security-Policy that have blocked something, by what they blocked. */
const violations = /** @type {Map<string, string>} */ (new Map());

addEventListener("securitypolicyviolation", (event) => {
  const { blockedURI, effectiveDirective } = /** @type {SecurityPolicyViolationEvent} */ (event);
  violations.set(blockedURI, effectiveDirective);
});

/**
 * Asks for the files again, and says what is wrong with the first that has a flaw.
 * @param {string[]} urls a file that failed, and those that it imports
 * @param {unknown} [error] what the browser said, if anything
 * @returns {Promise<string>} a clause, for the user
 */
export async function whyNotLoaded(urls, error) {
  for (const url of urls) {
    const flaw = await findFlaw(url);
    if (flaw) return flaw;
  }
  const detail = error ? ` (${error})` : "";
  return `${fileName(urls[0])} is damaged, or did not arrive whole${detail}`;
}

/**
 * @param {string} url
 * @returns {Promise<string | null>} a clause for the user, if the host is seen to be at fault
 */
export async function findFlaw(url) {
  const flaw = await fetch(url).then(
    (response) => flawIn(response, url),
    () => `${fileName(url)} could not be fetched; check the connection`,
  );
  // A violation is reported a little after the failure that it causes.
  await new Promise((resolve) => setTimeout(resolve, REPORT_MS));
  const directive = violations.get(url);
  return directive ? `the server's Content-Security-Policy forbids ${fileName(url)}; its ${directive} must allow 'self'` : flaw;
}

/**
 * What shows that a response is not the file that was asked for, or that a browser will not use it.
 * @param {Response} response
 * @param {string} url of a file that is not itself HTML
 * @returns {string | null} a clause, for the user
 */
export function flawIn(response, url) {
  const name = fileName(url);
  const type = mediaType(response);
  if (!response.ok) return `the server answered ${response.status} for ${name}`;
  // A host that answers every unknown address with its front page does this too.
  if (type === "text/html") return `the server sent a web page in place of ${name}; if it has a login, reload to sign in`;
  const sent = `the server sends ${name} ${type ? `as ${type}` : "with no type"}`;
  if (name.endsWith(".js") && !/(java|ecma)script$/.test(type)) return `${sent}, and browsers need text/javascript`;
  if (name.endsWith(".css") && type && type !== "text/css") return `${sent}, and browsers need text/css`;
  return null;
}

/**
 * @param {Response} response
 * @returns {string} without its parameters, and empty if there is none
 */
export function mediaType(response) {
  const header = response.headers.get("Content-Type") ?? "";
  return header.split(";")[0].trim().toLowerCase();
}

/**
 * @param {string} url
 * @returns {string}
 */
function fileName(url) {
  const name = url.slice(url.lastIndexOf("/") + 1);
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
