/** Registration in Jellyfin and Emby, and the addresses that other players need. */
import { action, ask, confirmThen, form, formProblem, openDialog, toast } from "../actions.js";
import { call, item, messageOf } from "../api.js";
import { Finder } from "../finder.js";
import { details } from "../format.js";
import { html, nothing } from "../lib/lit-html.js";
import { repeat } from "../lib/directives/repeat.js";
import { reload, Resource } from "../resources.js";
import { badge, copyable, field, notice, sectionHead, segments, summary, waiting } from "../widgets.js";

/**
 * @typedef {object} Server
 * @property {string} id
 * @property {"Jellyfin" | "Emby"} kind
 * @property {string} name
 * @property {string} url
 * @property {string} version
 * @property {string} bridgeUrl
 * @property {string[]} warnings
 * @property {string} lastError
 *
 * @typedef {"password" | "apiKey" | "quickConnect"} Method
 */

/** @type {Resource<{servers: Server[], baseUrl: string}>} */
export const servers = new Resource("servers");

/** @type {Finder<Server>} */
const finder = new Finder("servers");

const POLL_MILLIS = 2000;

/** @param {Server} server */
function connected({ name }) {
  return `Mendcast is now a tuner in ${name}.`;
}

/** @param {{id: string, code: string}} request */
function awaitQuickConnect({ id, code }) {
  let failure = "";
  const dialog = openDialog(
    "Quick Connect",
    () =>
      html`<p>In Jellyfin, as an administrator, open your profile, choose Quick Connect and enter this code.</p>
        <p class="pairing-code">${code}</p>
        <div role="alert">${notice(failure, "danger")}</div>
        ${failure ? nothing : waiting("Waiting for Jellyfin…")}`,
  );
  const poll = async () => {
    if (!dialog.isOpen()) return;
    try {
      const server = await call("POST", item("quick-connect", id));
      if (!server) return void setTimeout(poll, POLL_MILLIS);
      dialog.close();
      toast(connected(server));
      await reload();
    } catch (error) {
      failure = messageOf(error);
      dialog.redraw();
    }
  };
  setTimeout(poll, POLL_MILLIS);
}

/** @param {Method} method */
function signInFields(method) {
  if (method === "apiKey") {
    return field("API key", "apiKey", {
      type: "password",
      hint: "Make one in the server's dashboard, under API Keys.",
    });
  }
  if (method === "quickConnect") return html`<p>You get a code to approve in Jellyfin, and type no password here.</p>`;
  return html`${field("Administrator's name", "user")}
  ${field("Password", "password", { type: "password", optional: true, hint: "It is used once and not stored." })}`;
}

/**
 * @param {string} url
 * @param {Server} [known] if a search or an earlier registration has told what is there
 */
function connect(url, known) {
  /** @type {[Method, string][]} */
  const methods = [
    ["password", "Password"],
    ["apiKey", "API key"],
  ];
  if (known?.kind !== "Emby") methods.push(["quickConnect", "Quick Connect"]);
  /** @type {Method} */
  let method = "password";
  const bridgeHint = "Leave it empty unless the server cannot reach Mendcast, as can happen in containers.";
  openDialog(`Connect to ${known?.name ?? url}`, (dialog) =>
    form(
      async (fields) => {
        const reply = await call("POST", method === "quickConnect" ? "quick-connect" : "servers", { url, ...fields });
        dialog.close();
        return method === "quickConnect" ? awaitQuickConnect(reply) : connected(reply);
      },
      html`${segments("How to sign in", methods, method, (chosen) => {
          method = chosen;
          dialog.redraw();
        })}
        ${signInFields(method)}
        ${field("Mendcast's address, as the server sees it", "bridgeUrl", {
          optional: true,
          placeholder: "Automatic",
          hint: bridgeHint,
        })}
        ${formProblem} <button class="primary">Connect</button>`,
    ),
  );
}

/** @param {Server} server */
function remove({ id, name, lastError }) {
  const consequence =
    `Mendcast's tuner and guide are taken out of ${name}. ` +
    "Recordings that are scheduled on its channels may be dropped.";
  const path = item("servers", id);
  if (!lastError) return confirmThen(`Remove ${name}?`, consequence, "Remove", () => call("DELETE", path));
  ask(
    { title: `Forget ${name}?`, verb: "Forget", dangerous: true },
    html`<p>The last call to this server failed. Mendcast can forget it, but its tuner then stays in that server.</p>`,
    () => call("DELETE", path).catch(() => call("DELETE", `${path}?forget=true`)),
  );
}

/** @param {Server} server */
function serverCard(server) {
  const { id, kind, name, url, version, bridgeUrl, warnings, lastError } = server;
  const test = action(() =>
    call("POST", `${item("servers", id)}/test`).then(() => `${name} has the tuner and the guide.`),
  );
  const refresh = action(() =>
    call("POST", `${item("servers", id)}/refresh`).then(() => `${name} is refreshing its guide.`),
  );
  return html`<section class="card" aria-label=${name}>
    <div class="row">
      ${summary(
        name,
        details(`${kind} ${version}`, url, `finds Mendcast at ${bridgeUrl}`),
        lastError ? badge("Problem", "danger") : badge("Registered", "good"),
      )}
      <div class="row">
        <button @click=${test}>Test</button>
        ${
          lastError
            ? html`<button @click=${() => connect(url, server)}>Connect again</button>`
            : html`<button @click=${refresh}>Refresh guide</button>`
        }
        <button class="danger" @click=${() => remove(server)}>Remove</button>
      </div>
    </div>
    ${notice(lastError, "danger")} ${warnings.map((warning) => notice(warning))}
  </section>`;
}

function otherPlayersCard() {
  const { baseUrl } = servers.value;
  /** @type {[string, string][]} */
  const addresses = [
    ["HDHomeRun tuner", baseUrl],
    ["M3U playlist", `${baseUrl}/playlist.m3u`],
    ["XMLTV guide", `${baseUrl}/xmltv.xml`],
  ];
  return html`<section class="card">
    ${sectionHead("Plex, Channels, Kodi and VLC", "Give these addresses to the program by hand.")}
    ${addresses.map(
      ([label, address]) =>
        html`<div class="field"><span class="muted">${label}</span>${copyable(label, address)}</div>`,
    )}
  </section>`;
}

function draw() {
  const registered = servers.value.servers;
  const adding = finder.draw({
    title: "Connect Jellyfin or Emby",
    hasNone: registered.length === 0,
    isNew: (found) => !registered.some(({ id }) => id === found.id),
    row: (found) =>
      html`<li>
        ${summary(found.name, details(found.kind, found.url))}
        <button class="primary" aria-label="Connect ${found.name}" @click=${() => connect(found.url, found)}>
          Connect
        </button>
      </li>`,
    byHand: form(
      ({ url }) => connect(url.trim()),
      html`${field("Server address", "url", { placeholder: "http://192.168.1.20:8096" })} ${formProblem}
        <div><button>Sign in to the server</button></div>`,
    ),
  });
  return html`${repeat(registered, ({ id }) => id, serverCard)} ${adding} ${otherPlayersCard()}`;
}

/** @type {import("../state.js").View} */
export const serversView = {
  path: "servers",
  title: "Servers",
  heading: "Media servers",
  purpose: "Where your household watches and records. Each one sees Mendcast as a tuner.",
  icon: "servers",
  resources: [servers],
  draw,
};
