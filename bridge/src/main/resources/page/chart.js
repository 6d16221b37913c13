/** Charts over time, with a legend that doubles as their description for screen readers. */
import { dateAndTime, number } from "./format.js";
import { html, render } from "./lib/lit-html.js";
import uPlot from "./lib/uplot.js";

/**
 * @typedef {object} Series
 * @property {string} label
 * @property {"lost" | "damaged" | "repaired" | "unrepaired" | "strength" | "quality"} colour names a variable of the style sheet
 * @property {(number | null)[]} values
 * @property {(number | null)[]} [heights] where the bars end, if they stand on those of another series
 *
 * @typedef {object} Chart
 * @property {string} caption
 * @property {"packets" | "percent"} unit
 * @property {number[]} times seconds since 1970, evenly spaced
 * @property {Series[]} series
 */

const darkScheme = matchMedia("(prefers-color-scheme: dark)");
const compact = new Intl.NumberFormat(undefined, { notation: "compact" });

/** @param {string} name */
function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/** @param {(number | null)[]} values */
export function sum(values) {
  return values.reduce((/** @type {number} */ total, value) => total + (value ?? 0), 0);
}

/**
 * @param {Chart} chart
 * @param {number[]} ticks
 */
function timeLabels({ times }, ticks) {
  const end = times[times.length - 1];
  const span = end - times[0];
  if (span < 600) return ticks.map((tick) => (tick === end ? "now" : `−${end - tick} s`));
  /** @type {Intl.DateTimeFormatOptions} */
  const style = span > 2 * 86400 ? { weekday: "short" } : { hour: "numeric" };
  return ticks.map((tick) => new Date(tick * 1000).toLocaleString(undefined, style));
}

/** @param {Chart} chart */
function timeAxis({ times }) {
  const span = times[times.length - 1] - times[0];
  /** @type {uPlot.Axis.Splits} */
  const countingBack = (_plot, _axis, _from, to) => [90, 60, 30, 0].map((ago) => to - ago);
  if (span < 600) return { splits: countingBack };
  return span > 2 * 86400
    ? { incrs: [86400, 2 * 86400], space: 32 }
    : { incrs: [1, 2, 3, 6, 12].map((hours) => hours * 3600), space: 55 };
}

class TimeChart extends HTMLElement {
  /** @type {Chart | undefined} */
  #chart;
  /** @type {uPlot | undefined} */
  #plot;
  #resizing = new ResizeObserver(() => this.#draw());
  #repaint = () => this.#plot?.redraw();

  /** @param {Chart} chart */
  set chart(chart) {
    const span = (/** @type {Chart | undefined} */ { times } = chart) => times[times.length - 1] - times[0];
    if (span(this.#chart) !== span(chart)) this.#discard();
    this.#chart = chart;
    this.#draw();
  }

  connectedCallback() {
    this.#resizing.observe(this);
    darkScheme.addEventListener("change", this.#repaint);
  }

  disconnectedCallback() {
    this.#resizing.disconnect();
    darkScheme.removeEventListener("change", this.#repaint);
    this.#discard();
  }

  #discard() {
    this.#plot?.destroy();
    this.#plot = undefined;
  }

  #draw() {
    const chart = this.#chart;
    if (!chart || this.clientWidth === 0) return;
    const size = { width: this.clientWidth, height: this.clientHeight };
    /** @type {uPlot.AlignedData} */
    const data = [chart.times, ...chart.series.map((series) => series.heights ?? series.values)];
    this.#plot ??= new uPlot({ ...size, ...this.#options(chart) }, data, this);
    this.#plot.setSize(size);
    this.#plot.setData(data);
    this.#drawLegend();
  }

  /**
   * @param {Chart} chart
   * @returns {Omit<uPlot.Options, "width" | "height">}
   */
  #options(chart) {
    const percent = chart.unit === "percent";
    const axis = {
      stroke: () => colour("muted"),
      font: `12px ${getComputedStyle(this).fontFamily}`,
      ticks: { show: false },
    };
    return {
      padding: [10, 18, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false } },
      hooks: { setCursor: [() => this.#drawLegend()] },
      scales: { y: { range: (_plot, _least, most) => [0, percent ? 100 : Math.max(10, (most ?? 0) * 1.1)] } },
      axes: [
        {
          ...axis,
          ...timeAxis(chart),
          size: 28,
          gap: 9,
          grid: { show: false },
          values: (_plot, ticks) => timeLabels(this.#chart ?? chart, ticks),
        },
        {
          ...axis,
          size: 44,
          grid: { stroke: () => colour("line"), width: 1 },
          values: (_plot, ticks) => ticks.map((tick) => (percent ? `${tick}%` : compact.format(tick))),
        },
      ],
      series: [{}, ...chart.series.map((series) => (percent ? line(series) : bars(series)))],
    };
  }

  /** Shows the figures under the pointer, or else those of the whole period. */
  #drawLegend() {
    const chart = this.#chart;
    const legend = this.previousElementSibling;
    if (!chart || !(legend instanceof HTMLElement)) return;
    const index = this.#plot?.cursor.idx ?? undefined;
    const period = index === undefined ? chart.caption : moment(chart, index);
    const keys = chart.series.map(({ label, colour: key, values }) => {
      const shown = (index === undefined ? values : [values[index]]).filter((value) => value !== null);
      const value = chart.unit === "percent" ? `${Math.round(sum(shown) / shown.length)}%` : number(sum(shown));
      return html`<span class="key ${key}">${label} <strong>${shown.length > 0 ? value : "–"}</strong></span>`;
    });
    render(html`<span class="period">${period}</span>${keys}`, legend);
  }
}

customElements.define("time-chart", TimeChart);

/**
 * @param {Chart} chart
 * @param {number} index
 */
function moment({ times }, index) {
  return times[1] - times[0] < 60
    ? `${times[times.length - 1] - times[index]} s ago`
    : dateAndTime(times[index] * 1000);
}

/**
 * @param {Series} series
 * @returns {uPlot.Series}
 */
function line(series) {
  const paint = () => colour(series.colour);
  // A reading between two gaps has no line to be seen by.
  /** @type {uPlot.Series.Points.Filter} */
  const loneReadings = ({ data }, seriesIndex) => {
    const values = [...data[seriesIndex]];
    const isLone = (/** @type {number} */ at) => (values[at - 1] ?? values[at + 1] ?? null) === null;
    return [...values.keys()].filter((at) => values[at] !== null && isLone(at));
  };
  return { stroke: paint, width: 2, points: { show: false, size: 5, fill: paint, filter: loneReadings } };
}

/**
 * @param {Series} series
 * @returns {uPlot.Series}
 */
function bars(series) {
  const paths = uPlot.paths.bars?.({ size: [0.8, 24, 1] });
  return { fill: () => colour(series.colour), width: 0, points: { show: false }, paths };
}

/** @param {Chart} chart */
export function timeChart(chart) {
  return html`<figure>
    <figcaption class="legend"></figcaption>
    <time-chart aria-hidden="true" .chart=${chart}></time-chart>
  </figure>`;
}

/**
 * Each bar is as high as what was lost. What was not repaired is at its foot, and what was repaired stands on that.
 *
 * @param {string} caption
 * @param {number[]} times
 * @param {{lost: (number | null)[], repaired: (number | null)[], unrepaired: (number | null)[]}} packets
 */
export function repairChart(caption, times, { lost, repaired, unrepaired }) {
  const stacked = repaired.map((value, index) => (value === null ? null : value + (unrepaired[index] ?? 0)));
  return timeChart({
    caption,
    unit: "packets",
    times,
    series: [
      { label: "Lost", colour: "lost", values: lost },
      { label: "Repaired", colour: "repaired", values: repaired, heights: stacked },
      { label: "Unrepaired", colour: "unrepaired", values: unrepaired },
    ],
  });
}
