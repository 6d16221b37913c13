/** Small pieces that several pages share. Values go through lit-html, so they are always text and never markup. */
import { action, copyText } from "./actions.js";
import { icon } from "./icons.js";
import { html, nothing } from "./lib/lit-html.js";

/** @typedef {"good" | "warning" | "danger" | ""} Tone */

/**
 * @param {string} text
 * @param {Tone} [tone]
 */
export function badge(text, tone = "") {
  return html`<span class="badge ${tone}">${text}</span>`;
}

/**
 * @param {string | null | undefined} text nothing is drawn without it
 * @param {Tone} [tone]
 */
export function notice(text, tone = "") {
  return text ? html`<p class="notice ${tone}">${text}</p>` : nothing;
}

/** @param {string} text */
export function waiting(text) {
  return html`<p class="waiting" role="status">${text}</p>`;
}

/**
 * @param {import("./icons.js").IconName} picture
 * @param {string} title
 * @param {string} advice
 * @param {unknown} [nextStep]
 */
export function emptyState(picture, title, advice, nextStep = nothing) {
  return html`<section class="card empty">
    ${icon(picture)}
    <h2>${title}</h2>
    <p>${advice}</p>
    ${nextStep}
  </section>`;
}

/**
 * @param {string} title
 * @param {string} explanation
 * @param {unknown} [controls]
 */
export function sectionHead(title, explanation, controls = nothing) {
  return html`<div class="row spread">
    <div class="grow">
      <h2>${title}</h2>
      ${explanation ? html`<p class="muted">${explanation}</p>` : nothing}
    </div>
    ${controls}
  </div>`;
}

/**
 * A list row's two lines.
 *
 * @param {string} name
 * @param {unknown} detail
 * @param {unknown} [badges]
 */
export function summary(name, detail, badges = nothing) {
  return html`<div class="grow">
    <strong><bdi>${name}</bdi></strong> ${badges}
    <p class="muted">${detail}</p>
  </div>`;
}

/**
 * @param {string} label
 * @param {unknown} value
 * @param {unknown} [note]
 */
export function figure(label, value, note) {
  return html`<div>
    <dt>${label}</dt>
    <dd>${value} ${note ? html`<span class="muted">${note}</span>` : nothing}</dd>
  </div>`;
}

/**
 * @param {string} label
 * @param {string} name unique among the fields on the page
 * @param {object} [options]
 * @param {string} [options.type]
 * @param {string} [options.value]
 * @param {string} [options.hint]
 * @param {string} [options.placeholder]
 * @param {string} [options.autocomplete]
 * @param {boolean} [options.optional]
 */
export function field(label, name, { type = "text", value = "", hint, placeholder, autocomplete, optional } = {}) {
  return html`<div class="field">
    <label for="field-${name}">${label}</label>
    <input
      id="field-${name}"
      name=${name}
      type=${type}
      value=${value}
      placeholder=${placeholder ?? nothing}
      autocomplete=${autocomplete ?? "off"}
      autocapitalize="off"
      spellcheck="false"
      aria-describedby=${hint ? `hint-${name}` : nothing}
      ?required=${!optional}
    />
    ${hint ? html`<p class="muted" id="hint-${name}">${hint}</p>` : nothing}
  </div>`;
}

/**
 * @param {string} label
 * @param {string} name
 * @param {[value: string | number, label: string][]} options
 * @param {string | number} chosen
 */
export function choice(label, name, options, chosen) {
  return html`<div class="field">
    <label for="field-${name}">${label}</label>
    <select id="field-${name}" name=${name}>
      ${options.map(([value, text]) => html`<option value=${value} ?selected=${value === chosen}>${text}</option>`)}
    </select>
  </div>`;
}

/**
 * @template T
 * @param {string} label
 * @param {[value: T, label: string][]} options
 * @param {T} chosen
 * @param {(value: T) => void} choose
 */
export function segments(label, options, chosen, choose) {
  return html`<div class="segments" role="group" aria-label=${label}>
    ${options.map(
      ([value, text]) =>
        html`<button type="button" aria-pressed=${value === chosen} @click=${() => choose(value)}>${text}</button>`,
    )}
  </div>`;
}

/**
 * @param {string} text
 * @param {string} what is copied, for those who cannot see what the button stands beside
 */
export function copyButton(text, what) {
  const copy = action(() => copyText(text).then(() => "Copied."));
  return html`<button type="button" class="glyph" title="Copy ${what}" aria-label="Copy ${what}" @click=${copy}>
    ${icon("copy")}
  </button>`;
}

/**
 * @param {string} label
 * @param {string} text
 */
export function copyable(label, text) {
  return html`<div class="row">
    <input class="code grow" readonly aria-label=${label} .value=${text} />${copyButton(text, label.toLowerCase())}
  </div>`;
}

export const brand = html`<div class="brand"><img src="page/logo.svg" alt="" width="30" height="30" />Mendcast</div>`;
