/** What is being watched, and how well it is being mended. */
import { confirmThen, toast } from "../actions.js";
import { call, item, messageOf } from "../api.js";
import { repairChart } from "../chart.js";
import { bytes, details, duration, glitchSentence, listOfNames, signalInWords, timeOfDay } from "../format.js";
import { html, nothing } from "../lib/lit-html.js";
import { repeat } from "../lib/directives/repeat.js";
import { Resource } from "../resources.js";
import { redraw } from "../screen.js";
import { status } from "../state.js";
import { badge, emptyState, figure, sectionHead, summary } from "../widgets.js";

/**
 * @typedef {object} Tally
 * @property {number} packets
 * @property {number} lostPackets
 * @property {number} repairedPackets
 * @property {number} unrepairedPackets
 * @property {number} mendedGlitches
 * @property {number} visibleGlitches
 *
 * @typedef {{title: string, start: string, stop: string}} Programme
 * @typedef {{locked: boolean, strengthPercent: number | null, qualityPercent: number | null}} Signal
 * @typedef {{tuner: string, multiplex: string, delivering: boolean, signal: Signal | null}} Aerial
 * @typedef {{id: string, address: string, player: string, ageSeconds: number, bytes: number}} Viewer
 *
 * @typedef {object} OpenChannel
 * @property {string} number
 * @property {string} name
 * @property {boolean} lent it is tuned only to help other households
 * @property {Programme | null} onNow
 * @property {number} delayMillis
 * @property {number} concealedPictureMillis
 * @property {number} concealedSoundMillis
 * @property {Tally} lastHour
 * @property {{lost: number[], repaired: number[], unrepaired: number[]}} bySecond
 * @property {Aerial[]} aerials
 * @property {{name: string, packets: number}[]} helpers
 * @property {Viewer[]} viewers
 */

/** @type {Resource<{channels: OpenChannel[], weatherPercent: number | null}>} */
const now = new Resource("now", { live: true });

/** @type {number | undefined} the slider's place while it is held, which updates must not move */
let weatherInHand;

/** @param {number} percent */
function weatherControl(percent) {
  const words = percent === 0 ? "Clear" : ["Drizzle", "Rain", "Downpour", "Storm"][Math.ceil(percent / 25) - 1];
  /** @param {Event} event */
  const move = (event) => {
    weatherInHand = /** @type {HTMLInputElement} */ (event.target).valueAsNumber;
    redraw();
  };
  const release = async () => {
    const chosen = weatherInHand;
    await call("PUT", "weather", { percent: chosen }).catch((error) => toast(messageOf(error), "danger"));
    await now.load();
    if (weatherInHand === chosen) weatherInHand = undefined;
  };
  return html`<section class="card weather">
    <label for="weather">Demo weather</label>
    <input
      id="weather"
      class="grow"
      type="range"
      step="5"
      aria-valuetext="${words}, ${percent}%"
      .valueAsNumber=${percent}
      @input=${move}
      @change=${release}
    />
    <output for="weather" aria-hidden="true">${words}</output>
  </section>`;
}

/** @param {OpenChannel} channel */
function helpersFigure({ helpers, aerials, lastHour }) {
  const all = aerials.length > 1 ? [{ name: "Your second aerial", packets: Infinity }, ...helpers] : helpers;
  const helped = all.filter(({ packets }) => packets > 0 && lastHour.repairedPackets > 0);
  const names = (/** @type {typeof all} */ some) => listOfNames(some.map(({ name }) => name));
  const standingBy = names(all.filter((helper) => !helped.includes(helper)));
  const advice = html`Add a <a href="#tuners">second aerial</a> or a <a href="#group">group</a>`;
  const note = all.length === 0 ? advice : standingBy && `Standing by: ${standingBy}`;
  return figure("Helped by", names(helped) || "Nobody yet", note);
}

/** @param {OpenChannel} channel */
function concealedFigure({ concealedPictureMillis: picture, concealedSoundMillis: sound }) {
  const time = (/** @type {number} */ millis) =>
    millis < 10_000 ? `${(Math.ceil(millis / 100) / 10).toFixed(1)} s` : duration(millis / 1000);
  const parts = details(picture > 0 && `${time(picture)} of picture`, sound > 0 && `${time(sound)} of sound`);
  return figure("Concealed", parts || "Nothing", "Held or silent since tuning in");
}

/** @param {OpenChannel} channel */
function condition({ aerials, bySecond }) {
  const lately = (/** @type {number[]} */ packets) => packets.slice(-10).some((value) => value > 0);
  if (aerials.length === 0) return badge("Waiting for a tuner", "danger");
  if (lately(bySecond.unrepaired)) return badge("Breaking up", "danger");
  if (lately(bySecond.repaired)) return badge("Mending", "good");
  return aerials.some(({ delivering }) => delivering) ? badge("Clean", "good") : badge("No signal", "danger");
}

/** @param {Viewer} viewer */
function viewerRow({ id, address, player, ageSeconds, bytes: sent }) {
  const stop = () =>
    confirmThen(
      `Stop the stream to ${address}?`,
      "Whoever is watching loses the picture, and a recording of it ends.",
      "Stop stream",
      () => call("DELETE", item("viewers", id)).then(() => "The stream is stopped."),
    );
  return html`<li>
    ${summary(player || address, details(player && address, `watching for ${duration(ageSeconds)}`, bytes(sent)))}
    <button class="danger" aria-label="Stop the stream to ${address}" @click=${stop}>Stop</button>
  </li>`;
}

/** @param {OpenChannel} channel */
function watchedCard(channel) {
  const { lastHour, bySecond, onNow } = channel;
  return html`<section class="card">
    <div class="row">
      <span class="channel-number">${channel.number}</span>
      <div class="grow title">
        <h2><bdi>${channel.name}</bdi></h2>
        ${onNow ? html`<p class="muted"><bdi>${onNow.title}</bdi> · until ${timeOfDay(onNow.stop)}</p>` : nothing}
      </div>
      ${condition(channel)}
    </div>
    <p class="verdict">${glitchSentence(lastHour.mendedGlitches, lastHour.visibleGlitches, "in the last hour")}</p>
    ${repairChart("Packets in the last 2 minutes", [...bySecond.lost.keys()], bySecond)}
    <dl class="figures">
      ${channel.aerials.map(({ signal, tuner }) => figure("Signal", signalInWords(signal), tuner))}
      ${figure("Delay", `${channel.delayMillis} ms`, "Added for repair")} ${concealedFigure(channel)}
      ${helpersFigure(channel)}
    </dl>
    <ul class="list" aria-label="Viewers" ?hidden=${channel.viewers.length === 0}>
      ${repeat(channel.viewers, ({ id }) => id, viewerRow)}
    </ul>
  </section>`;
}

/** @param {OpenChannel[]} channels */
function lentCard(channels) {
  return html`<section class="card">
    ${sectionHead("Helping other households", "You get a lent tuner back the moment that you need it.")}
    <ul class="list">
      ${channels.map(
        ({ number, name, aerials }) =>
          html`<li>
            <span class="channel-number">${number}</span>${summary(name, aerials.map(({ tuner }) => tuner).join(", "))}
          </li>`,
      )}
    </ul>
  </section>`;
}

function nothingPlaying() {
  return status.value.tuners === 0
    ? emptyState(
        "tuners",
        "Mendcast needs a tuner",
        "Add one, connect your media server, and you are watching in a few minutes.",
        html`<a class="button primary" href="#welcome/tuners">Set up</a>`,
      )
    : emptyState(
        "now",
        "Nothing is playing",
        "Play a channel in your media server, or open its link in a player such as VLC. It shows up here at once.",
        html`<a class="button" href="#channels">See the channels</a>`,
      );
}

function draw() {
  const { channels, weatherPercent } = now.value;
  const watched = channels.filter(({ lent }) => !lent);
  const lent = channels.filter((channel) => channel.lent);
  return html`${weatherPercent === null ? nothing : weatherControl(weatherInHand ?? weatherPercent)}
  ${watched.length === 0 ? nothingPlaying() : repeat(watched, ({ number }) => number, watchedCard)}
  ${lent.length === 0 ? nothing : lentCard(lent)}`;
}

/** @type {import("../state.js").View} */
export const nowView = {
  path: "now",
  title: "Now",
  purpose: "What is being watched, and what Mendcast is doing for it.",
  icon: "now",
  resources: [now],
  draw,
};
