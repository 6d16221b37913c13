/** The household's devices: finding, adding, testing, scanning and removing them. */
import { action, ask, confirmThen, form, formProblem } from "../actions.js";
import { call } from "../api.js";
import { Finder } from "../finder.js";
import { count, details, listOfNames, megahertz, signalInWords } from "../format.js";
import { html, nothing } from "../lib/lit-html.js";
import { repeat } from "../lib/directives/repeat.js";
import { Resource } from "../resources.js";
import { badge, field, notice, summary } from "../widgets.js";

/**
 * @typedef {{id: string, name: string, model: string, tunerCount: number}} Device
 * @typedef {{url: string, device: Device}} Found
 *
 * @typedef {object} Tuning
 * @property {string} multiplex
 * @property {number | null} frequencyHz
 * @property {string[]} channels
 * @property {keyof typeof USES} use
 * @property {import("./now.js").Signal | null} signal
 *
 * @typedef {object} Tuner
 * @property {string} url
 * @property {Device | null} device null until it has answered once
 * @property {string} problem
 * @property {number} channels
 * @property {{percent: number, channelsFound: number} | null} scan
 * @property {Tuning[]} tunings
 */

const USES = {
  viewer: "Watching",
  "second-aerial": "Second aerial",
  lent: "Lent to the group",
  standby: "Standing by",
  "lent-standby": "Standing by for the group",
  background: "Reading the guide",
  lingering: "Just released",
};

/** @type {Resource<{tuners: Tuner[], fixedBy: string | null}>} */
const tuners = new Resource("tuners", { live: true });

/** @type {Finder<Found>} */
const finder = new Finder("tuners");

/** @param {string} url */
async function add(url) {
  const { device, channels } = await call("POST", "tuners", { url });
  return `${device.name} is added${channels === 0 ? ". Now scan for channels" : `, with ${count(channels, "channel")}`}.`;
}

/** @param {string} url */
async function test(url) {
  const { device, channels } = await call("POST", "tuners/test", { url });
  return `${device.name} answers, and lists ${count(channels, "channel")}.`;
}

/** @param {Tuner} tuner */
function scan({ url, channels }) {
  const start = () => call("POST", "tuners/scan", { url });
  if (channels === 0) return start();
  const text = "A scan takes a few minutes, and nobody can watch through this device meanwhile.";
  return ask({ title: "Scan for channels?", verb: "Start the scan" }, html`<p>${text}</p>`, start);
}

/** @param {Tuner} tuner */
function uploadChannelList({ url }) {
  const hint = "A dvbv5, zap or VDR list, such as channels.conf. It takes the place of a scan.";
  ask(
    { title: "Use a channel list", verb: "Upload" },
    field("Channel list", "list", { type: "file", hint }),
    async (_fields, target) => {
      const path = `tuners/channel-list?url=${encodeURIComponent(url)}`;
      const { channels } = await call("POST", path, new FormData(target).get("list"));
      return `The list has ${count(channels, "channel")}.`;
    },
  );
}

/** @param {Tuner} tuner */
function condition({ problem, scan: running, device, channels }) {
  if (running) return badge("Scanning", "warning");
  if (device && channels === 0) return badge("No channels yet", "warning");
  if (problem) return badge("Problem", "danger");
  return device ? badge("Ready", "good") : badge("Calling…");
}

/** @param {Tuning} tuning */
function tuningRow({ multiplex, frequencyHz, channels, use, signal }) {
  const detail = details(megahertz(frequencyHz), signal && signalInWords(signal));
  return html`<li>${summary(listOfNames(channels) || multiplex, detail)}${badge(USES[use] ?? use)}</li>`;
}

/** @param {Tuner} tuner */
function tunerCard(tuner) {
  const { url, device, problem, channels, tunings, scan: running } = tuner;
  const name = device?.name ?? url;
  const remove = () =>
    confirmThen(
      `Remove ${name}?`,
      "Channels that no other tuner has leave the lineup, and your media server may drop recordings scheduled on them.",
      "Remove",
      () => call("DELETE", `tuners?url=${encodeURIComponent(url)}`),
    );
  const inUse = device && `${tunings.length} of ${count(device.tunerCount, "tuner")} in use`;
  const takesList = /^dvb:/i.test(url) && !tuners.value.fixedBy;
  const needsScan = device && channels === 0 && !running;
  return html`<section class="card" aria-label=${name}>
    <div class="row">
      ${summary(name, details(count(channels, "channel"), inUse, device && url), condition(tuner))}
      <div class="row">
        <button @click=${action(() => test(url))}>Test</button>
        <button class=${needsScan ? "primary" : ""} ?disabled=${running !== null} @click=${action(() => scan(tuner))}>
          Scan
        </button>
        ${takesList ? html`<button @click=${() => uploadChannelList(tuner)}>Upload list</button>` : nothing}
        ${tuners.value.fixedBy ? nothing : html`<button class="danger" @click=${remove}>Remove</button>`}
      </div>
    </div>
    ${running ? nothing : notice(problem, needsScan ? "" : "danger")}
    ${
      running
        ? html`<div>
            <progress max="100" value=${running.percent} aria-label="Scan"></progress>
            <p class="muted">${running.percent}% scanned, ${count(running.channelsFound, "channel")} found</p>
          </div>`
        : nothing
    }
    <ul class="list" aria-label="Tuned now" ?hidden=${tunings.length === 0}>
      ${tunings.map(tuningRow)}
    </ul>
  </section>`;
}

function addCard() {
  const listed = tuners.value.tuners;
  const hint = "An HDHomeRun's IP address, dvb://0 for a DVB adapter, or file:/path/capture.ts.";
  return finder.draw({
    title: listed.length === 0 ? "Add a tuner" : "Add another tuner",
    hasNone: listed.length === 0,
    isNew: (found) => !listed.some(({ url, device }) => url === found.url || device?.id === found.device.id),
    row: ({ url, device: { name, model } }) =>
      html`<li>
        ${summary(name, details(model, url))}
        <button class="primary" aria-label="Add ${name}" @click=${action(() => add(url))}>Add</button>
      </li>`,
    byHand: form(
      async ({ url }, target) => {
        const outcome = await add(url);
        target.reset();
        return outcome;
      },
      html`${field("Tuner address", "url", { placeholder: "192.168.1.30", hint })} ${formProblem}
        <div class="row"><button>Add tuner</button></div>`,
    ),
  });
}

function draw() {
  const { fixedBy } = tuners.value;
  const fixed = `The tuners are fixed by ${fixedBy}. Start Mendcast without it to add and remove them here.`;
  return html`${repeat(tuners.value.tuners, ({ url }) => url, tunerCard)}
  ${fixedBy ? html`<p class="muted">${fixed}</p>` : addCard()}`;
}

/** @type {import("../state.js").View} */
export const tunersView = {
  path: "tuners",
  title: "Tuners",
  purpose: "Where your TV comes from. Two tuners on different aerials mend each other's picture.",
  icon: "tuners",
  resources: [tuners],
  shows: (text) => tuners.value.tuners.some(({ problem }) => problem !== "" && text.endsWith(problem)),
  draw,
};
