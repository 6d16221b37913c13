/** The last week of reception, for each tuner and multiplex. */
import { repairChart, timeChart } from "../chart.js";
import { count, details, duration, glitchSentence, listOfNames, megahertz, percentage } from "../format.js";
import { html, nothing } from "../lib/lit-html.js";
import { repeat } from "../lib/directives/repeat.js";
import { Resource } from "../resources.js";
import { redraw } from "../screen.js";
import { emptyState, figure, sectionHead, segments } from "../widgets.js";

/**
 * @typedef {object} Series every array has a value for each time, null where the multiplex was not tuned
 * @property {string} tunerUrl
 * @property {string} tuner
 * @property {string} multiplex
 * @property {number | null} frequencyHz
 * @property {string[]} channels
 * @property {number} tunedSeconds
 * @property {number} goodPackets
 * @property {number} damagedPackets
 * @property {import("./now.js").Tally} repair of the channels that were watched through this tuner
 * @property {(number | null)[]} strength
 * @property {(number | null)[]} quality
 * @property {(number | null)[]} damaged
 * @property {(number | null)[]} lost
 * @property {(number | null)[]} repaired
 * @property {(number | null)[]} unrepaired
 */

/** @type {[hours: number, label: string][]} */
const PERIODS = [
  [6, "6 hours"],
  [24, "24 hours"],
  [168, "7 days"],
];

/** @type {Resource<{hours: number, times: number[], series: Series[]}>} */
const past = new Resource("history?hours=24");

/** A satellite dish has a hundred multiplexes. Those that were tuned longest come first. */
const CARDS_AT_A_TIME = 10;

let cardLimit = CARDS_AT_A_TIME;

function showMore() {
  cardLimit += CARDS_AT_A_TIME;
  redraw();
}

/** @param {number} hours */
function choosePeriod(hours) {
  past.path = `history?hours=${hours}`;
  void past.load();
}

/**
 * @param {Series} series
 * @param {string} period
 */
function card(series, period) {
  const { repair, strength, quality, goodPackets, damagedPackets } = series;
  const name = megahertz(series.frequencyHz);
  const signalChart = [...strength, ...quality].some((value) => value !== null)
    ? timeChart({
        caption: "Signal",
        unit: "percent",
        times: past.value.times,
        series: [
          { label: "Strength", colour: "strength", values: strength },
          { label: "Quality", colour: "quality", values: quality },
        ],
      })
    : nothing;
  const watched = repair.packets > 0;
  const packetChart = watched
    ? repairChart("Packets", past.value.times, series)
    : timeChart({
        caption: "Packets",
        unit: "packets",
        times: past.value.times,
        series: [{ label: "Damaged", colour: "damaged", values: series.damaged }],
      });
  const repairFigures = [
    figure("Repaired", percentage(repair.repairedPackets, repair.lostPackets), "of the lost packets"),
    figure("Unrepaired", count(repair.unrepairedPackets, "packet")),
  ];
  return html`<section class="card">
    ${sectionHead(listOfNames(series.channels) || series.multiplex, details(series.tuner, name, series.tunerUrl))}
    ${watched ? html`<p>${glitchSentence(repair.mendedGlitches, repair.visibleGlitches, period)}</p>` : nothing}
    <dl class="figures">
      ${figure("Tuned for", duration(series.tunedSeconds))}
      ${figure("Damaged at the aerial", percentage(damagedPackets, goodPackets + damagedPackets))}
      ${watched ? repairFigures : nothing}
    </dl>
    <div class="columns">${signalChart}${packetChart}</div>
  </section>`;
}

function draw() {
  const { hours, series } = past.value;
  const period = `in the last ${PERIODS.find(([length]) => length === hours)?.[1]}`;
  const advice = "Reception is recorded whenever a tuner is in use. Play a channel, and look again.";
  return html`<div>${segments("Period", PERIODS, hours, choosePeriod)}</div>
    ${series.length === 0 ? emptyState("history", `Nothing was tuned ${period}`, advice) : nothing}
    ${repeat(
      series.slice(0, cardLimit),
      ({ tunerUrl, multiplex }) => `${tunerUrl} ${multiplex}`,
      (one) => card(one, period),
    )}
    ${series.length > cardLimit ? html`<button @click=${showMore}>Show more</button>` : nothing}`;
}

/** @type {import("../state.js").View} */
export const historyView = {
  path: "history",
  title: "History",
  purpose:
    "Reception for each tuner and multiplex. Aim the aerial for the highest quality and the fewest lost packets.",
  icon: "history",
  resources: [past],
  draw,
};
