/** Chooses what the page shows: sign-in, the first run, or one of the views in its frame. */
import { action } from "./actions.js";
import { apiEvents } from "./api.js";
import { icon } from "./icons.js";
import { html, nothing } from "./lib/lit-html.js";
import { repeat } from "./lib/directives/repeat.js";
import { follow, isConnectionLost, reload } from "./resources.js";
import { element, setPage } from "./screen.js";
import { session, status } from "./state.js";
import { channelsView } from "./views/channels.js";
import { groupView } from "./views/group.js";
import { historyView } from "./views/history.js";
import { nowView } from "./views/now.js";
import { serversView } from "./views/servers.js";
import { settingsView } from "./views/settings.js";
import { choosePasswordPage, signInPage } from "./views/sign-in.js";
import { tunersView } from "./views/tuners.js";
import { welcomeFrame, welcomeViews } from "./views/welcome.js";
import { brand, emptyState, notice, waiting } from "./widgets.js";

/** @typedef {import("./state.js").View} View */

const MENU = [nowView, historyView, channelsView, tunersView, serversView, groupView, settingsView];

function currentView() {
  return [...MENU, ...welcomeViews].find((view) => `#${view.path}` === location.hash) ?? nowView;
}

/**
 * Draws something once its resources are there, and until then says why they are not.
 *
 * @param {import("./resources.js").Resource<any>[]} resources
 * @param {() => unknown} draw
 * @param {() => unknown} retry
 */
function whenLoaded(resources, draw, retry) {
  const missing = resources.filter((resource) => !resource.loaded);
  const error = missing.find((resource) => resource.error)?.error;
  if (error) {
    const again = html`<button @click=${action(retry)}>Try again</button>`;
    return html`<div role="alert">${emptyState("alert", "This could not be loaded", error, again)}</div>`;
  }
  return missing.length > 0 ? waiting("Loading…") : draw();
}

/** @param {View} view */
function content(view) {
  const drawn = view.resources.every((resource) => resource.loaded);
  const problems = (status.loaded ? status.value.problems : []).filter((text) => !(drawn && view.shows?.(text)));
  const lost = isConnectionLost() && "The connection to Mendcast is lost, so this may be out of date. Trying again…";
  const notices = [lost, ...problems].map((text) => notice(text || ""));
  return html`<div class="stack" role="status" ?hidden=${!lost && problems.length === 0}>${notices}</div>
    ${repeat(
      [view],
      ({ path }) => path,
      ({ resources, draw }) => whenLoaded([status, ...resources], draw, reload),
    )}`;
}

/** @param {View} shown */
function frame(shown) {
  return html`<div class="shell">
    <button class="skip" @click=${() => element("h1").focus()}>Skip to the content</button>
    <header class="bar">
      ${brand}
      <nav aria-label="Pages">
        ${MENU.map(
          (view) =>
            html`<a href="#${view.path}" aria-current=${view === shown ? "page" : nothing}>
              ${icon(view.icon)}${view.title}
            </a>`,
        )}
      </nav>
      <p class="about muted">${session.value.demo ? "Demo" : status.loaded ? `Version ${status.value.version}` : ""}</p>
    </header>
    <main class="stack">
      <div>
        <h1 tabindex="-1">${shown.heading ?? shown.title}</h1>
        <p class="muted">${shown.purpose}</p>
      </div>
      ${content(shown)}
    </main>
  </div>`;
}

function page() {
  if (!session.loaded) {
    return html`<main class="solo stack">${brand}${whenLoaded([session], () => nothing, start)}</main>`;
  }
  if (!session.value.signedIn) return session.value.hasPassword ? signInPage(start) : choosePasswordPage(start);
  const view = currentView();
  return MENU.includes(view) ? frame(view) : welcomeFrame(view, content(view));
}

function navigate() {
  const view = session.loaded && session.value.signedIn ? currentView() : undefined;
  document.title = view ? `${view.heading ?? view.title} · Mendcast` : "Mendcast";
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
  follow(view ? [status, ...view.resources] : []);
  setPage(page);
}

async function start() {
  await session.load();
  navigate();
  queueMicrotask(() => /** @type {HTMLElement | null} */ (document.querySelector(".solo input"))?.focus());
}

addEventListener("hashchange", () => {
  navigate();
  scrollTo(0, 0);
  // A screen reader hears of the new page by its heading taking the focus.
  queueMicrotask(() => document.querySelector("h1")?.focus({ preventScroll: true }));
});
apiEvents.addEventListener("signed-out", () => {
  // Several calls fail together, and only the first needs to find out why.
  if (!session.loaded || !session.value.signedIn) return;
  session.accept(undefined);
  follow([]);
  void start();
});

setPage(page);
void start();
