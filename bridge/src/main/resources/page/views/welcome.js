/** The first run: the tuner, server and group pages in order, with a way forward and back. */
import { html, nothing } from "../lib/lit-html.js";
import { status } from "../state.js";
import { brand } from "../widgets.js";
import { group, groupView } from "./group.js";
import { servers, serversView } from "./servers.js";
import { tunersView } from "./tuners.js";

/** @type {(import("../state.js").View & {isDone: () => boolean})[]} */
const STEPS = [
  {
    ...tunersView,
    path: "welcome/tuners",
    heading: "Add your tuner",
    purpose: "Mendcast takes TV from an HDHomeRun on your network, or from a DVB card or stick in this machine.",
    isDone: () => status.loaded && status.value.channels > 0,
  },
  {
    ...serversView,
    path: "welcome/servers",
    title: "Media server",
    heading: "Connect your media server",
    purpose: "Mendcast adds itself to Jellyfin or Emby as a tuner, with a programme guide.",
    isDone: () => servers.loaded && servers.value.servers.length > 0,
  },
  {
    ...groupView,
    path: "welcome/group",
    heading: "Get help from other households",
    purpose: "This is optional. Households in a group fill in the packets that each other's aerials miss.",
    isDone: () => group.loaded && group.value.state === "member",
  },
];

/** @type {import("../state.js").View[]} */
export const welcomeViews = STEPS;

/**
 * @param {import("../state.js").View} view
 * @param {unknown} content
 */
export function welcomeFrame(view, content) {
  const index = welcomeViews.indexOf(view);
  const [previous, next] = [STEPS[index - 1], STEPS[index + 1]];
  const done = STEPS[index].isDone();
  const onward = next ? (done ? "Continue" : "Skip for now") : "Finish";
  return html`<main class="solo wide stack">
    ${brand}
    <ol class="steps" aria-label="Steps">
      <li class="reached">Password</li>
      ${STEPS.map(
        ({ title }, at) =>
          html`<li class=${at <= index ? "reached" : ""} aria-current=${at === index ? "step" : nothing}>${title}</li>`,
      )}
    </ol>
    <div>
      <h1 tabindex="-1">${view.heading}</h1>
      <p class="muted">${view.purpose}</p>
    </div>
    ${content}
    <div class="row spread">
      ${previous ? html`<a class="button" href="#${previous.path}">Back</a>` : html`<span></span>`}
      <a class="button ${done || !next ? "primary" : ""}" href="#${next?.path ?? "now"}">${onward}</a>
    </div>
  </main>`;
}
