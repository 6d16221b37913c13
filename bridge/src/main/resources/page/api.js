/** Calls to the bridge. Addresses are relative, so the page also works under a reverse proxy's sub-path. */

/** Fires `signed-out` when the bridge no longer accepts this browser's session. */
export const apiEvents = new EventTarget();

/**
 * @param {"GET" | "POST" | "PUT" | "PATCH" | "DELETE"} method
 * @param {string} path below `/api/`
 * @param {unknown} [body] sent as JSON, or as it is if it is a file
 * @returns {Promise<any>} the reply, or undefined if it has no body
 * @throws {Error} with a message fit to show
 */
export async function call(method, path, body) {
  const response = await fetch(`api/${path}`, {
    method,
    headers: body === undefined ? {} : { "Content-Type": "application/json" },
    body: body === undefined || body instanceof Blob ? body : JSON.stringify(body),
  }).catch((cause) => {
    throw new Error("Mendcast does not answer. Check that it is running and that you are on its network.", { cause });
  });
  const reply = await response.json().catch(() => undefined);
  if (response.ok) return reply;
  if (response.status === 401 && !["session", "password"].includes(path))
    apiEvents.dispatchEvent(new Event("signed-out"));
  throw new Error(reply?.error ?? `Mendcast answered with HTTP status ${response.status}.`);
}

/**
 * @param {string} collection
 * @param {string | number} id any text: it is escaped
 */
export function item(collection, id) {
  return `${collection}/${encodeURIComponent(id)}`;
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
