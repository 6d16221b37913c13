/** Making, listing and revoking invitations, as a part of the group page. */
import { ask, confirmThen, openDialog } from "../actions.js";
import { call, item } from "../api.js";
import { count, dateAndTime, details } from "../format.js";
import { icon } from "../icons.js";
import { html, nothing } from "../lib/lit-html.js";
import { repeat } from "../lib/directives/repeat.js";
import { badge, choice, copyable, field, sectionHead, summary } from "../widgets.js";

/**
 * @typedef {object} Invitation
 * @property {string} id
 * @property {string} address
 * @property {string} expires
 * @property {number} maxUses 0 for no limit
 * @property {number} uses
 * @property {boolean} guestsMayInvite
 * @property {boolean} revoked
 * @property {boolean} usable
 */

/** @param {{code: string, qr: {size: number, path: string}}} invitation */
function show({ code, qr }) {
  openDialog(
    "Your invitation",
    () =>
      html`<p>Whoever has this code can join, so send it privately. It is not shown again.</p>
        <svg class="qr" viewBox="0 0 ${qr.size} ${qr.size}" role="img" aria-label="The invitation as a QR code">
          <path d=${qr.path} shape-rendering="crispEdges" />
        </svg>
        ${copyable("Invitation code", code)}`,
  );
}

/** @param {import("./group.js").Household} household */
function invite({ outsideAddresses }) {
  const hint = "Your home's Internet address or host name, and the UDP port that your router forwards to Mendcast.";
  const content = [
    field("Address that guests call", "address", {
      optional: true,
      placeholder: outsideAddresses[0] ?? "tv.example.org:5005",
      hint,
    }),
    choice(
      "Valid for",
      "validHours",
      [
        [1, "1 hour"],
        [24, "1 day"],
        [168, "1 week"],
        [720, "30 days"],
        [8760, "1 year"],
      ],
      168,
    ),
    choice(
      "Households that may use it",
      "maxUses",
      [
        [1, "1"],
        [5, "5"],
        [25, "25"],
        [0, "Any number"],
      ],
      1,
    ),
    choice(
      "May they invite others?",
      "guestsMayInvite",
      [
        ["no", "No"],
        ["yes", "Yes"],
      ],
      "no",
    ),
  ];
  ask({ title: "Invite a household", verb: "Make invitation" }, content, async (fields) => {
    const invitation = await call("POST", "group/invitations", {
      address: fields.address,
      validHours: Number(fields.validHours),
      maxUses: Number(fields.maxUses),
      guestsMayInvite: fields.guestsMayInvite === "yes",
    });
    return () => show(invitation);
  });
}

/** @param {Invitation} invitation */
function standing({ usable, revoked, uses, maxUses }) {
  if (usable) return badge("Open", "good");
  if (revoked) return badge("Revoked");
  return badge(maxUses > 0 && uses >= maxUses ? "Used up" : "Expired");
}

/** @param {Invitation} invitation */
function row(invitation) {
  const { id, address, expires, maxUses, uses, guestsMayInvite, usable } = invitation;
  const revoke = () =>
    confirmThen("Revoke this invitation?", "Nobody else can join with it. Those who have joined stay.", "Revoke", () =>
      call("DELETE", item("group/invitations", id)),
    );
  const used = maxUses === 0 ? `Used by ${count(uses, "household")}` : `Used by ${uses} of ${maxUses}`;
  const terms = details(`Until ${dateAndTime(expires)}`, address, guestsMayInvite && "guests may invite");
  return html`<li>
    ${summary(used, terms, standing(invitation))}
    ${usable ? html`<button class="danger" @click=${revoke}>Revoke</button>` : nothing}
  </li>`;
}

/** @param {import("./group.js").Group} group */
export function invitationsCard({ household, invitations }) {
  const button = html`<button class="primary" @click=${() => invite(household)}>${icon("add")}Invite</button>`;
  return html`<section class="card">
    ${
      household.mayInvite
        ? sectionHead("Invitations", "Invite households that receive the same transmitter.", button)
        : sectionHead("Invitations", "Your invitation does not let you invite others. Ask the group's owner.")
    }
    <ul class="list" ?hidden=${invitations.length === 0}>
      ${repeat(invitations, ({ id }) => id, row)}
    </ul>
  </section>`;
}
