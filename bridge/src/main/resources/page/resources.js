/** The documents that the open page shows, kept current by one stream of server-sent events. */
import { call, messageOf } from "./api.js";
import { redraw } from "./screen.js";

const RECONNECT_MILLIS = 3000;

/** For the documents that have no topic, such as the history and what is on now. */
const REFRESH_MILLIS = 60_000;

/** @template T */
export class Resource {
  /** @type {T | undefined} */
  #value;
  #revision = 0;
  error = "";

  /**
   * @param {string} path below `/api/`
   * @param {{live?: boolean}} [options] `live` if the event stream has a topic of this name
   */
  constructor(path, { live = false } = {}) {
    this.path = path;
    this.live = live;
  }

  get loaded() {
    return this.#value !== undefined;
  }

  /** Views are drawn only once their resources have loaded. */
  get value() {
    if (this.#value === undefined) throw new Error(`${this.path} has not loaded`);
    return this.#value;
  }

  /** @param {T | undefined} value */
  accept(value) {
    this.#revision++;
    this.#value = value;
    this.error = "";
    redraw();
  }

  async load() {
    const revision = ++this.#revision;
    try {
      const value = await call("GET", this.path);
      if (revision === this.#revision) this.accept(value);
    } catch (error) {
      this.error = messageOf(error);
      redraw();
    }
  }
}

/** @type {Resource<any>[]} */
let followed = [];
/** @type {EventSource | undefined} */
let stream;
let reconnectTimer = 0;
let connectionLost = false;

export function isConnectionLost() {
  return connectionLost;
}

/** @param {Resource<any>[]} resources */
export function follow(resources) {
  followed.filter((resource) => !resources.includes(resource)).forEach((resource) => resource.accept(undefined));
  followed = resources;
  resume();
}

export async function reload() {
  await Promise.all(followed.map((resource) => resource.load()));
}

function resume() {
  clearTimeout(reconnectTimer);
  stream?.close();
  void reload();
  const live = followed.filter((resource) => resource.live);
  // Browsers allow six connections to a host, so a tab that nobody looks at gives its own back.
  if (document.hidden || live.length === 0) return setConnectionLost(false);
  stream = new EventSource(`api/events?topics=${live.map((resource) => resource.path).join()}`);
  for (const resource of live) {
    stream.addEventListener(resource.path, (event) => resource.accept(JSON.parse(event.data)));
  }
  stream.addEventListener("open", () => setConnectionLost(false));
  stream.addEventListener("error", () => {
    // EventSource hides the status and gives up on a 401; the reload that comes with each new try reveals it.
    stream?.close();
    setConnectionLost(true);
    reconnectTimer = setTimeout(resume, RECONNECT_MILLIS);
  });
}

/** @param {boolean} lost */
function setConnectionLost(lost) {
  connectionLost = lost;
  redraw();
}

document.addEventListener("visibilitychange", resume);
setInterval(() => document.hidden || reload(), REFRESH_MILLIS);
