/** The lineup as media servers get it, and the household's changes to it. */
import { action, ask } from "../actions.js";
import { call, item } from "../api.js";
import { count, details, timeOfDay } from "../format.js";
import { icon } from "../icons.js";
import { html, nothing } from "../lib/lit-html.js";
import { repeat } from "../lib/directives/repeat.js";
import { Resource } from "../resources.js";
import { redraw } from "../screen.js";
import { badge, copyButton, emptyState, field, segments, summary } from "../widgets.js";

/**
 * @typedef {object} Channel
 * @property {string} id
 * @property {string} number
 * @property {string} name
 * @property {string} tunerNumber
 * @property {string} tunerName
 * @property {boolean} hidden
 * @property {boolean} favourite
 * @property {boolean} radio
 * @property {boolean} highDefinition
 * @property {boolean} copyProtected
 * @property {string} url
 * @property {import("./now.js").Programme | null} onNow
 */

/** @type {Resource<{channels: Channel[]}>} */
const lineup = new Resource("channels");

/** A satellite dish gives thousands of channels, more than a phone can lay out without a stall. */
const ROWS_AT_A_TIME = 100;

/** @type {Record<string, (channel: Channel) => boolean>} */
const FILTERS = { All: () => true, Favourites: ({ favourite }) => favourite, Hidden: ({ hidden }) => hidden };

let filter = "All";
let search = "";
let rowLimit = ROWS_AT_A_TIME;

/**
 * @param {Channel} channel
 * @param {Partial<Channel>} changes
 */
async function change({ id }, changes) {
  await call("PATCH", item("channels", id), changes);
}

/** @param {Channel} channel */
function edit(channel) {
  const numberHint =
    `Empty for the tuner's own, ${channel.tunerNumber}. ` +
    "A media server takes a new number for a new channel, so check your scheduled recordings.";
  const nameHint = `Empty for the tuner's own, “${channel.tunerName}”.`;
  ask(
    { title: `Edit ${channel.name}`, verb: "Save" },
    [
      field("Name", "name", { value: channel.name, optional: true, hint: nameHint }),
      field("Number", "number", { value: channel.number, optional: true, hint: numberHint }),
    ],
    ({ name, number }) =>
      change(channel, { ...(name !== channel.name && { name }), ...(number !== channel.number && { number }) }),
  );
}

/** @param {Channel} channel */
function row(channel) {
  const { name, hidden, favourite, onNow } = channel;
  const marks = [
    channel.highDefinition && "HD",
    channel.radio && "Radio",
    channel.copyProtected && "Copy-protected",
    hidden && "Hidden",
  ];
  return html`<li class=${hidden ? "is-hidden" : ""}>
    <span class="channel-number">${channel.number}</span>
    ${summary(
      name,
      onNow ? details(onNow.title, `until ${timeOfDay(onNow.stop)}`) : "No guide for now",
      marks.map((mark) => (mark ? html`${badge(mark)} ` : nothing)),
    )}
    <div class="row">
      <button
        class="glyph favourite"
        title="Favourite"
        aria-label="Favourite ${name}"
        aria-pressed=${favourite}
        @click=${action(() => change(channel, { favourite: !favourite }))}
      >
        ${icon("star")}
      </button>
      <button
        class="glyph"
        title=${hidden ? "Show again" : "Hide"}
        aria-label="Hide ${name}"
        aria-pressed=${hidden}
        @click=${action(() => change(channel, { hidden: !hidden }))}
      >
        ${icon(hidden ? "hidden" : "shown")}
      </button>
      <button class="glyph" title="Rename or renumber" aria-label="Edit ${name}" @click=${() => edit(channel)}>
        ${icon("edit")}
      </button>
      ${copyButton(channel.url, `the link to ${name}`)}
    </div>
  </li>`;
}

/** @param {() => void} narrow */
function refilter(narrow) {
  narrow();
  rowLimit = ROWS_AT_A_TIME;
  redraw();
}

function showMore() {
  rowLimit += ROWS_AT_A_TIME;
  redraw();
}

function draw() {
  const { channels } = lineup.value;
  if (channels.length === 0) {
    const toTuners = html`<a class="button primary" href="#tuners">Go to tuners</a>`;
    return emptyState("channels", "No channels yet", "Add a tuner, or scan with the one that you have.", toTuners);
  }
  const wanted = search.trim().toLowerCase();
  const matching = channels
    .filter(FILTERS[filter])
    .filter(({ number, name }) => `${number} ${name}`.toLowerCase().includes(wanted));
  return html`<div class="row">
      <input
        class="grow"
        type="search"
        placeholder="Search by name or number"
        aria-label="Search channels"
        .value=${search}
        @input=${(/** @type {Event} */ event) =>
          refilter(() => (search = /** @type {HTMLInputElement} */ (event.target).value))}
      />
      ${segments(
        "Show",
        Object.keys(FILTERS).map((name) => [name, name]),
        filter,
        (name) => refilter(() => (filter = name)),
      )}
    </div>
    <section class="card">
      <p class="muted" role="status">
        ${matching.length === 0 ? "No channel matches." : count(matching.length, "channel")}
      </p>
      <ul class="list lineup" ?hidden=${matching.length === 0}>
        ${repeat(matching.slice(0, rowLimit), ({ id }) => id, row)}
      </ul>
      ${matching.length > rowLimit ? html`<button @click=${showMore}>Show more</button>` : nothing}
    </section>`;
}

/** @type {import("../state.js").View} */
export const channelsView = {
  path: "channels",
  title: "Channels",
  purpose: "The lineup that your media server gets. Hide, rename and renumber as you like.",
  icon: "channels",
  resources: [lineup],
  draw,
};
