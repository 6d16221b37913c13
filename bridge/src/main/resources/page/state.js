/** What every view may need to know, and what a view is. */
import { Resource } from "./resources.js";

/**
 * @typedef {object} View
 * @property {string} path what follows the # in its address
 * @property {string} title short enough for a phone's tab bar
 * @property {string} [heading] if it differs from the title
 * @property {string} purpose one sentence under the heading
 * @property {import("./icons.js").IconName} icon
 * @property {Resource<any>[]} resources are loaded before it is drawn, and kept current while it is open
 * @property {() => unknown} draw
 * @property {(problem: string) => boolean} [shows] whether it draws this standing problem itself
 */

/** @type {Resource<{signedIn: boolean, hasPassword: boolean, demo: boolean}>} */
export const session = new Resource("session");

/** @type {Resource<{version: string, tuners: number, channels: number, problems: string[]}>} */
export const status = new Resource("status", { live: true });
