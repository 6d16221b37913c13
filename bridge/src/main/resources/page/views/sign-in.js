/** The two pages for someone who is not signed in. */
import { form, formProblem } from "../actions.js";
import { call } from "../api.js";
import { html } from "../lib/lit-html.js";
import { brand, field } from "../widgets.js";

/**
 * @param {string} heading
 * @param {string} introduction
 * @param {unknown} content
 */
function soloPage(heading, introduction, content) {
  return html`<main class="solo stack">
    ${brand}
    <section class="card">
      <div>
        <h1 tabindex="-1">${heading}</h1>
        <p class="muted">${introduction}</p>
      </div>
      ${content}
    </section>
  </main>`;
}

export function newPasswordFields() {
  const options = { type: "password", autocomplete: "new-password" };
  return [
    field("New password", "password", { ...options, hint: "At least 8 characters." }),
    field("The same again", "repeated", options),
  ];
}

/** @param {import("../actions.js").Fields} fields of {@link newPasswordFields} */
export function newPassword({ password, repeated }) {
  if (password !== repeated) throw new Error("The two passwords differ. Type them again.");
  return password;
}

/** @param {() => Promise<void>} onSignedIn */
export function signInPage(onSignedIn) {
  return soloPage(
    "Sign in",
    "Your TV keeps playing whether or not anyone is signed in.",
    form(
      ({ password }) => call("POST", "session", { password }).then(onSignedIn),
      html`${field("Password", "password", { type: "password", autocomplete: "current-password" })} ${formProblem}
        <button class="primary">Sign in</button>
        <p class="muted">Forgotten it? Run <code>mendcast reset-password</code> where Mendcast is installed.</p>`,
    ),
  );
}

/** @param {() => Promise<void>} onSignedIn */
export function choosePasswordPage(onSignedIn) {
  /** @param {import("../actions.js").Fields} fields */
  const choose = async (fields) => {
    await call("POST", "password", { code: fields.code, password: newPassword(fields) });
    const { tuners } = await call("GET", "status");
    const { servers } = await call("GET", "servers");
    if (tuners === 0 || servers.length === 0) history.replaceState(null, "", "#welcome/tuners");
    await onSignedIn();
  };
  const hint = "Mendcast printed it when it started. For a new one, run “mendcast reset-password”.";
  return soloPage(
    "Welcome",
    "Choose a password for this page. The one-time code shows that this Mendcast is yours.",
    form(
      choose,
      html`${field("One-time code", "code", { placeholder: "XXXX-XXXX-XXXX", autocomplete: "one-time-code", hint })}
        ${newPasswordFields()} ${formProblem} <button class="primary">Set password</button>`,
    ),
  );
}
