/** The password and API tokens, as a part of the settings page. */
import { action, ask, confirmThen, openDialog } from "../actions.js";
import { call, item } from "../api.js";
import { dateAndTime } from "../format.js";
import { html, nothing } from "../lib/lit-html.js";
import { Resource } from "../resources.js";
import { session } from "../state.js";
import { copyable, field, sectionHead, summary } from "../widgets.js";
import { newPassword, newPasswordFields } from "./sign-in.js";

/** @typedef {{id: string, name: string, created: string}} Token */

/** @type {Resource<{tokens: Token[]}>} */
export const tokens = new Resource("tokens");

function changePassword() {
  ask(
    { title: "Change the password", verb: "Change password" },
    [field("Current password", "current", { type: "password", autocomplete: "current-password" }), newPasswordFields()],
    async (fields) => {
      await call("PUT", "password", { current: fields.current, password: newPassword(fields) });
      return "The password is changed, and other browsers are signed out.";
    },
  );
}

function makeToken() {
  ask(
    { title: "New API token", verb: "Make token" },
    field("What is it for?", "name", { placeholder: "Home Assistant" }),
    async ({ name }) => {
      const { token } = await call("POST", "tokens", { name });
      return () =>
        openDialog(
          "Your new token",
          () =>
            html`<p>Copy it now: it is not shown again. Send it as <code>Authorization: Bearer TOKEN</code>.</p>
              ${copyable("Token", token)}`,
        );
    },
  );
}

/** @param {Token} token */
function tokenRow({ id, name, created }) {
  const revoke = () =>
    confirmThen(`Revoke ${name}?`, "Scripts that use this token stop working at once.", "Revoke", () =>
      call("DELETE", item("tokens", id)),
    );
  return html`<li>
    ${summary(name, `Made ${dateAndTime(created)}`)}
    <button class="danger" aria-label="Revoke ${name}" @click=${revoke}>Revoke</button>
  </li>`;
}

export function accessCards() {
  const signOut = action(() => call("DELETE", "session"));
  const passwordControls = html`<div class="row">
    <button @click=${changePassword}>Change password</button><button @click=${signOut}>Sign out</button>
  </div>`;
  return html`${
      session.value.hasPassword
        ? html`<section class="card">
            ${sectionHead("Password", "One password protects this page for the whole household.", passwordControls)}
          </section>`
        : nothing
    }
    <section class="card">
      ${sectionHead(
        "API tokens",
        "A token lets a script do what this page does. The routes are described at api/openapi.json.",
        html`<button @click=${makeToken}>New token</button>`,
      )}
      <ul class="list" ?hidden=${tokens.value.tokens.length === 0}>
        ${tokens.value.tokens.map(tokenRow)}
      </ul>
    </section>`;
}
