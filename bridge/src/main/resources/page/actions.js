/** What happens around every click and form: a busy mark, the outcome in words, and fresh data afterwards. */
import { messageOf } from "./api.js";
import { icon } from "./icons.js";
import { html, render } from "./lib/lit-html.js";
import { reload } from "./resources.js";
import { element } from "./screen.js";

/** @typedef {Record<string, string>} Fields */

/**
 * @param {string} message
 * @param {"danger" | ""} [tone]
 */
export function toast(message, tone = "") {
  const line = Object.assign(document.createElement("p"), { textContent: message, className: tone });
  // Nothing outside a modal dialog is seen or spoken.
  (document.querySelector("dialog[open] .toast") ?? element("body > .toast")).replaceChildren(line);
  setTimeout(() => line.remove(), 3000 + 60 * message.length);
}

/**
 * The control is marked busy rather than disabled, because disabling it would drop the keyboard's focus.
 *
 * @param {Element} control
 * @param {() => unknown} work may give a string, which is announced
 * @param {(message: string) => void} onFailure
 */
async function run(control, work, onFailure) {
  if (control.ariaBusy === "true") return;
  control.ariaBusy = "true";
  try {
    const outcome = await work();
    if (typeof outcome === "string") toast(outcome);
  } catch (error) {
    onFailure(messageOf(error));
  }
  await reload();
  control.ariaBusy = null;
}

/**
 * @param {() => unknown} work may give a string, which is announced
 * @returns {(event: Event) => Promise<void>} a listener for a button
 */
export function action(work) {
  return (event) => run(/** @type {Element} */ (event.currentTarget), work, (message) => toast(message, "danger"));
}

/**
 * @param {(fields: Fields, form: HTMLFormElement) => unknown} work may give a string, which is announced
 * @param {unknown} content includes {@link formProblem} and one submit button
 */
export function form(work, content) {
  /** @param {SubmitEvent} event */
  const submit = (event) => {
    event.preventDefault();
    const target = /** @type {HTMLFormElement} */ (event.currentTarget);
    const fields = Object.fromEntries([...new FormData(target)].map(([name, value]) => [name, String(value)]));
    const problem = element(".form-problem", target);
    problem.textContent = "";
    void run(
      event.submitter ?? target,
      () => work(fields, target),
      (message) => (problem.textContent = message),
    );
  };
  return html`<form class="stack" @submit=${submit}>${content}</form>`;
}

/** Where a {@link form} says why it was refused. */
export const formProblem = html`<p class="notice danger form-problem" role="alert"></p>`;

/**
 * Opens a modal dialog, which leaves the document when it closes.
 *
 * @param {string} title
 * @param {(dialog: Dialog) => unknown} content
 * @typedef {{close: () => void, redraw: () => void, isOpen: () => boolean}} Dialog
 */
export function openDialog(title, content) {
  const box = Object.assign(document.createElement("dialog"), { className: "card", ariaLabel: title });
  /** @type {Dialog} */
  const dialog = {
    close: () => box.close(),
    isOpen: () => box.open,
    redraw: () =>
      render(
        html`<div class="row spread">
            <h2 class="grow">${title}</h2>
            <button class="glyph" aria-label="Close" @click=${dialog.close}>${icon("close")}</button>
          </div>
          ${content(dialog)}
          <div class="toast" role="status"></div>`,
        box,
      ),
  };
  dialog.redraw();
  box.addEventListener("close", () => box.remove());
  document.body.append(box);
  box.showModal();
  /** @type {HTMLElement | null} */ (box.querySelector("input, select, textarea"))?.focus();
  return dialog;
}

/**
 * A dialog that holds one form and closes when its work succeeds.
 *
 * @param {{title: string, verb: string, dangerous?: boolean}} wording
 * @param {unknown} content
 * @param {(fields: Fields, form: HTMLFormElement) => unknown} work may give a function, which runs after it has closed
 */
export function ask({ title, verb, dangerous = false }, content, work) {
  openDialog(title, (dialog) =>
    form(
      async (fields, target) => {
        const outcome = await work(fields, target);
        dialog.close();
        return typeof outcome === "function" ? outcome() : outcome;
      },
      html`${content} ${formProblem}
        <div class="row">
          <button class=${dangerous ? "primary danger" : "primary"}>${verb}</button>
          <button type="button" @click=${dialog.close}>Cancel</button>
        </div>`,
    ),
  );
}

/**
 * Asks before something that cannot be undone.
 *
 * @param {string} title
 * @param {string} consequence
 * @param {string} verb
 * @param {() => unknown} work
 */
export function confirmThen(title, consequence, verb, work) {
  ask({ title, verb, dangerous: true }, html`<p>${consequence}</p>`, work);
}

/** @param {string} text */
export async function copyText(text) {
  if (window.isSecureContext) return navigator.clipboard.writeText(text);
  // The clipboard API is withheld from plain HTTP, which is how most households reach this page.
  const focused = document.activeElement;
  const holder = Object.assign(document.createElement("textarea"), { value: text, className: "spoken-only" });
  (focused?.parentElement ?? document.body).append(holder);
  holder.select();
  const copied = document.execCommand("copy");
  holder.remove();
  if (focused instanceof HTMLElement) focused.focus();
  if (!copied) throw new Error(`The browser would not copy it. Here it is: ${text}`);
}
