import { html } from "./lib/lit-html.js";

/** Outlines on a grid of 24 by 24. */
const PATHS = {
  now: "M3 12h4l2.5-7 5 14 2.5-7h4",
  history: "M4 4v16h16M9 16v-4M13.5 16V7M18 16v-6",
  channels: "M9 6h11M9 12h11M9 18h11M4 6h1M4 12h1M4 18h1",
  tuners: "M12 21V4M4 7h16M6 11.5h12M8 16h8",
  servers: "M3 5h18v12H3zM8 21h8M10.5 8.5v5l4-2.5z",
  group: "M2 20v-9l6-5 6 5v9zM14 20h8v-8l-4.5-4-3 2.6M8 20v-4",
  settings: "M4 7h9m4 0h3M4 17h3m4 0h9M15 4.5v5M9 14.5v5",
  star: "m12 3.5 2.6 5.5 6 .8-4.4 4.2 1.1 6-5.3-2.9L6.7 20l1.1-6L3.4 9.8l6-.8z",
  shown: "M2.5 12c5-8.5 14-8.5 19 0-5 8.5-14 8.5-19 0zM9.5 12a2.5 2.5 0 1 0 5 0 2.5 2.5 0 1 0-5 0",
  hidden: "M2.5 12c5-8.5 14-8.5 19 0-5 8.5-14 8.5-19 0zM4 20 20 4",
  edit: "m4 20 1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",
  copy: "M9 9h11v11H9zM15 5V4H4v11h1",
  add: "M12 5v14M5 12h14",
  search: "M4 10.5a6.5 6.5 0 1 0 13 0 6.5 6.5 0 1 0-13 0M15.5 15.5 20 20",
  done: "m5 12.5 4.5 4.5L19 7.5",
  alert: "M12 4 2.5 20h19zM12 10v4.5M12 17.2v.1",
  close: "m6 6 12 12M18 6 6 18",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  return html`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${PATHS[name]} /></svg>`;
}
