/** The card with which tuners and media servers are added: what a search of the network found, and a typed address. */
import { action } from "./actions.js";
import { call, messageOf } from "./api.js";
import { icon } from "./icons.js";
import { html, nothing } from "./lib/lit-html.js";
import { redraw } from "./screen.js";
import { notice, sectionHead, waiting } from "./widgets.js";

const ADVICE = "It sees only this network, and only while discovery is on. You can type the address instead.";

/** @template {{url: string}} Found */
export class Finder {
  /** @type {Found[] | undefined} */
  #found;
  #error = "";
  #started = false;
  #asked = false;
  #collection;

  /** @param {"tuners" | "servers"} collection */
  constructor(collection) {
    this.#collection = collection;
  }

  async #search() {
    this.#started = true;
    this.#error = "";
    try {
      this.#found = (await call("POST", `${this.#collection}/search`))[this.#collection];
    } catch (error) {
      this.#found = [];
      this.#error = messageOf(error);
    }
    redraw();
  }

  /**
   * The first drawing starts a search, but only for a household that has none yet.
   *
   * @param {object} card
   * @param {string} card.title
   * @param {boolean} card.hasNone
   * @param {(found: Found) => boolean} card.isNew
   * @param {(found: Found) => unknown} card.row
   * @param {unknown} card.byHand
   */
  draw({ title, hasNone, isNew, row, byHand }) {
    if (hasNone && !this.#started) void this.#search();
    const fresh = this.#found?.filter(isNew);
    const searchAgain = () => {
      this.#asked = true;
      return this.#search();
    };
    const button = html`<button @click=${action(searchAgain)}>${icon("search")}Search the network</button>`;
    const nothingFound = fresh?.length === 0 && !this.#error && (hasNone || this.#asked);
    return html`<section class="card">
      ${sectionHead(title, "", button)} ${this.#started && !fresh ? waiting("Searching…") : nothing}
      ${notice(this.#error, "danger")}
      <p class="muted" role="status" ?hidden=${!nothingFound}>
        ${nothingFound ? `The search found nothing${hasNone ? "" : " new"}. ${ADVICE}` : nothing}
      </p>
      <ul class="list" aria-label="Found" ?hidden=${!fresh?.length}>
        ${fresh?.map(row)}
      </ul>
      ${byHand}
    </section>`;
  }
}
