/** Redraws the page from its state, once however many things changed in one turn of the event loop. */
import { render } from "./lib/lit-html.js";

/** @type {() => unknown} */
let drawPage = () => "";
let scheduled = false;

/** @param {() => unknown} draw */
export function setPage(draw) {
  drawPage = draw;
  redraw();
}

export function redraw() {
  if (scheduled) return;
  scheduled = true;
  queueMicrotask(() => {
    scheduled = false;
    render(drawPage(), element("#app"));
  });
}

/**
 * @param {string} selector of an element that must exist
 * @param {ParentNode} [parent]
 * @returns {HTMLElement}
 */
export function element(selector, parent = document) {
  const found = parent.querySelector(selector);
  if (!(found instanceof HTMLElement)) throw new Error(`The page has no ${selector}`);
  return found;
}
