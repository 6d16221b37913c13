/** Every setting that the bridge lists, with export and import. */
import { ask, form, formProblem } from "../actions.js";
import { call, messageOf } from "../api.js";
import { html, nothing } from "../lib/lit-html.js";
import { Resource } from "../resources.js";
import { redraw } from "../screen.js";
import { badge, field, sectionHead } from "../widgets.js";
import { accessCards, tokens } from "./access.js";

/**
 * @typedef {object} Setting
 * @property {string} key
 * @property {string} help
 * @property {string} type
 * @property {boolean} list
 * @property {boolean} secret
 * @property {string} value
 * @property {boolean} hasValue tells whether a secret is set
 * @property {string} defaultValue
 * @property {string | null} fixedBy the flag or variable that overrules the page
 * @property {boolean} live
 * @property {boolean} awaitsRestart
 */

/** @type {Resource<{settings: Setting[]}>} */
export const settings = new Resource("settings");

/** @param {string} key */
export function settingValue(key) {
  return settings.value.settings.find((setting) => setting.key === key)?.value ?? "";
}

/**
 * Titles by key, under their headings. A setting that is not named here appears under "Advanced".
 *
 * @type {Record<string, Record<string, string>>}
 */
const SECTIONS = {
  Picture: {
    "max-delay": "Longest delay",
    conceal: "Conceal damage",
    standby: "Tune a second source",
    "max-viewing-time": "Cap on viewing time",
  },
  Group: {
    "household-name": "Household's name",
    "max-upload": "Upload cap",
    lending: "Lend tuners",
    "lending-standby": "Tune for members",
    "outage-limit": "Outage limit",
    hub: "Serve as a hub",
    "public-address": "Public address",
  },
  Guide: {
    "guide-gathering": "Gather from the broadcast",
    "guide-xmltv": "XMLTV sources",
    "guide-placeholders": "Placeholders where there is no guide",
  },
  Network: { "allowed-networks": "Allowed networks", "host-names": "Host names", discovery: "Discovery" },
  Advanced: {
    bind: "Listening address",
    "http-port": "HTTP port",
    "peer-port": "Peer port",
    "advertised-address": "Advertised address",
    "trusted-proxies": "Trusted proxies",
    "port-80": "Also serve port 80",
    "guide-channels": "XMLTV channel ids",
    "guide-shift": "XMLTV time shifts",
    "guide-charset": "Guide's character table",
    "data-pids": "Pass data streams on",
  },
};

const EXPORT_NOTE =
  "The file has only these settings and the list of tuners, without secrets. To move to another machine with your " +
  "channel edits, group, servers and password, stop Mendcast and copy its whole data folder instead.";

/** These have pages of their own. */
const ELSEWHERE = ["tuner", "join"];

/** @type {Map<string, string>} what has been typed and not yet saved, by key */
const edits = new Map();

/** @param {string} key */
function titleOf(key) {
  const named = Object.values(SECTIONS).find((titles) => key in titles);
  return named?.[key] ?? key[0].toUpperCase() + key.slice(1).replaceAll("-", " ");
}

/** @param {Setting} setting */
function shownValue({ value, list }) {
  return list ? value.replaceAll("\n", ", ") : value;
}

/** @param {Setting} setting */
function control(setting) {
  const isSwitch = setting.type === "on|off";
  const value = edits.get(setting.key) ?? shownValue(setting);
  /** @param {Event} event */
  const edit = (event) => {
    const input = /** @type {HTMLInputElement} */ (event.target);
    const text = isSwitch ? (input.checked ? "on" : "off") : input.value;
    if (text === shownValue(setting)) edits.delete(setting.key);
    else edits.set(setting.key, text);
    redraw();
  };
  if (!isSwitch && /^[a-z]+\|/.test(setting.type)) {
    return html`<select
      id="setting-${setting.key}"
      aria-describedby="help-${setting.key}"
      ?disabled=${setting.fixedBy !== null}
      @input=${edit}
    >
      ${setting.type.split("|").map((option) => html`<option .selected=${option === value}>${option}</option>`)}
    </select>`;
  }
  const withheld = setting.secret && setting.hasValue && !edits.has(setting.key);
  return html`<input
    id="setting-${setting.key}"
    type=${isSwitch ? "checkbox" : "text"}
    role=${isSwitch ? "switch" : nothing}
    aria-describedby="help-${setting.key}"
    placeholder=${withheld ? "Set, and not shown" : setting.defaultValue || "None"}
    autocomplete="off"
    autocapitalize="off"
    spellcheck="false"
    .value=${value}
    .checked=${value === "on"}
    ?disabled=${setting.fixedBy !== null}
    @input=${edit}
  />`;
}

/** @param {Setting} setting */
function marks({ fixedBy, awaitsRestart, live }) {
  if (fixedBy) return badge(`Fixed by ${fixedBy}`);
  if (awaitsRestart) return badge("Saved: restart Mendcast to apply", "warning");
  return live ? nothing : badge("Needs a restart");
}

/**
 * @param {Setting} setting
 * @param {string} title
 */
function row(setting, title) {
  const clear = () => {
    edits.set(setting.key, "");
    redraw();
  };
  return html`<li>
    <div class="grow">
      <label for="setting-${setting.key}">${title}</label>
      <p class="muted" id="help-${setting.key}">${setting.help} ${marks(setting)}</p>
    </div>
    ${
      setting.secret && setting.hasValue && !setting.fixedBy
        ? html`<button type="button" aria-label="Clear ${title}" @click=${clear}>Clear</button>`
        : nothing
    }
    <div class="setting-value">${control(setting)}</div>
  </li>`;
}

/** @param {string} heading */
function section(heading) {
  const all = settings.value.settings.filter(({ key }) => !ELSEWHERE.includes(key));
  const rows = Object.entries(SECTIONS[heading]).flatMap(([key, title]) =>
    all.filter((setting) => setting.key === key).map((setting) => row(setting, title)),
  );
  if (heading !== "Advanced") {
    return html`<section class="card">
      <h2>${heading}</h2>
      <ul class="list">
        ${rows}
      </ul>
    </section>`;
  }
  const unnamed = all.filter(({ key }) => !Object.values(SECTIONS).some((titles) => key in titles));

  return html`<section class="card">
    <details>
      <summary>${heading}</summary>
      <ul class="list">
        ${rows}${unnamed.map((setting) => row(setting, titleOf(setting.key)))}
      </ul>
    </details>
  </section>`;
}

/**
 * The bridge names a wrong value by its key, which this page does not show.
 *
 * @param {unknown} error
 */
function refuseByTitle(error) {
  const message = messageOf(error).replace(/^[a-z0-9-]+/, (word) => (edits.has(word) ? titleOf(word) : word));
  throw new Error(message, { cause: error });
}

async function save() {
  // An emptied field shows the default as its placeholder, so that is what it means.
  const changes = settings.value.settings
    .filter(({ key }) => edits.has(key))
    .map(({ key, defaultValue }) => [key, edits.get(key)?.trim() || defaultValue]);
  settings.accept(await call("PATCH", "settings", Object.fromEntries(changes)).catch(refuseByTitle));
  const waits = settings.value.settings.some(({ key, awaitsRestart }) => awaitsRestart && edits.has(key));
  edits.clear();
  return waits ? "Saved. Restart Mendcast for all of it to apply." : "Saved and applied.";
}

function discard() {
  edits.clear();
  redraw();
}

function importFile() {
  ask(
    { title: "Import settings", verb: "Import" },
    field("Exported file", "export", {
      type: "file",
      hint: "Its settings, tuners included, replace the present ones.",
    }),
    async (_fields, target) => {
      await call("POST", "settings/import", new FormData(target).get("export"));
      edits.clear();
      return "The settings are imported.";
    },
  );
}

function draw() {
  const saveBar = html`<div class="card save-bar" ?hidden=${edits.size === 0}>
    ${formProblem}
    <div class="row">
      <span class="grow">You have changes that are not saved.</span>
      <button class="primary">Save</button>
      <button type="button" @click=${discard}>Discard</button>
    </div>
  </div>`;
  const transfer = html`<div class="row">
    <a class="button" href="api/settings/export" download>Export</a><button @click=${importFile}>Import</button>
  </div>`;
  return html`${form(save, [Object.keys(SECTIONS).map(section), saveBar])}
    <section class="card">
      ${sectionHead("Export and import", EXPORT_NOTE, transfer)}
    </section>
    ${accessCards()}`;
}

/** @type {import("../state.js").View} */
export const settingsView = {
  path: "settings",
  title: "Settings",
  purpose: "Changes apply at once and cut no stream, unless they are marked otherwise.",
  icon: "settings",
  resources: [settings, tokens],
  draw,
};
