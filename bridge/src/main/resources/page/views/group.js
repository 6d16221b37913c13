/** Joining or starting a group, and each member's link and share. */
import { ask, confirmThen, form, formProblem } from "../actions.js";
import { call, item } from "../api.js";
import { bytes, count, details, duration, percentage } from "../format.js";
import { html, nothing } from "../lib/lit-html.js";
import { repeat } from "../lib/directives/repeat.js";
import { Resource } from "../resources.js";
import { badge, field, figure, notice, sectionHead, summary, waiting } from "../widgets.js";
import { invitationsCard } from "./invitations.js";
import { settings, settingValue } from "./settings.js";

/**
 * @typedef {object} Household
 * @property {string} id
 * @property {string} name
 * @property {boolean} owner
 * @property {boolean} mayInvite
 * @property {boolean} hub
 * @property {string[]} outsideAddresses
 * @property {boolean} reachable
 * @property {boolean} portMapped
 *
 * @typedef {object} Member
 * @property {string} id
 * @property {string} name
 * @property {boolean} owner
 * @property {boolean} hub
 * @property {"direct" | "relayed" | "none"} link
 * @property {string} address
 * @property {number | null} roundTripMillis
 * @property {number | null} silentSeconds
 * @property {number} bytesIn
 * @property {number} bytesOut
 * @property {number} packetsGiven
 * @property {number} packetsTaken
 * @property {number} lossShare
 * @property {boolean} distrusted
 * @property {string} diagnosis
 *
 * @typedef {object} Group
 * @property {"none" | "joining" | "refused" | "member" | "removed"} state
 * @property {string} name
 * @property {string} summary
 * @property {Household} household
 * @property {Member[]} members
 * @property {import("./invitations.js").Invitation[]} invitations
 */

/** @type {Resource<Group>} */
export const group = new Resource("group", { live: true });

/** A hub has up to a thousand links. */
const MOST_MEMBERS_SHOWN = 100;

const NAME_KEY = "household-name";

const LINKS = { direct: badge("Direct", "good"), relayed: badge("Relayed", "warning"), none: badge("No link") };

/** @param {string} fieldName differs between the two forms that ask */
function householdNameField(fieldName) {
  const options = { value: settingValue(NAME_KEY), optional: true, hint: "What the other members see." };
  return field("Your household's name", fieldName, options);
}

/** @param {string} name */
async function saveHouseholdName(name) {
  if (name !== settingValue(NAME_KEY)) await call("PATCH", "settings", { [NAME_KEY]: name });
}

function outsideCards() {
  const join = form(
    ({ code, guest }) => saveHouseholdName(guest).then(() => call("POST", "group/join", { code })),
    html`${field("Invitation code", "code", { hint: "Paste the code that you were sent." })}
      ${householdNameField("guest")} ${formProblem}
      <div><button class="primary">Join</button></div>`,
  );
  const create = form(
    ({ group: name, founder }) => saveHouseholdName(founder).then(() => call("POST", "group", { name })),
    html`${field("Name of the group", "group", { placeholder: "Hill Road", hint: "You will be its owner." })}
      ${householdNameField("founder")} ${formProblem}
      <div><button>Start the group</button></div>`,
  );
  return html`<div class="columns">
      <section class="card">${sectionHead("Join a group", "")}${join}</section>
      ${
        group.value.state === "none"
          ? html`<section class="card">${sectionHead("Start a group", "")}${create}</section>`
          : nothing
      }
    </div>
    <p class="muted">
      Members learn your Internet address and which channels you watch. Check that your local law lets you share
      broadcasts.
    </p>`;
}

function leave() {
  const { name, household, state } = group.value;
  const consequence = household.owner
    ? "You own this group. It goes on without an owner, and nobody can remove members any more. This cannot be undone."
    : "You stop giving and getting help. To come back you need an invitation.";
  confirmThen(state === "member" ? `Leave ${name}?` : "Leave?", consequence, "Leave", () => call("DELETE", "group"));
}

const DISTRUST = "Its packets keep differing from everyone else's, so it is no longer asked.";
const REMOVAL =
  "It gets nothing more, nor does anyone whom it invited, and the invitation that it came with is revoked.";

/** @param {Member} member */
function memberRow(member) {
  const { id, name, link, roundTripMillis, silentSeconds, lossShare } = member;
  const remove = () =>
    confirmThen(`Remove ${name}?`, REMOVAL, "Remove", () => call("DELETE", item("group/members", id)));
  const marks = [LINKS[link], member.owner && badge("Owner"), member.hub && badge("Hub")];
  const about = details(
    member.address,
    link !== "none" && roundTripMillis !== null && `${Math.max(1, Math.round(roundTripMillis))} ms round trip`,
    link !== "none" && lossShare >= 0.01 && `${percentage(Math.round(100 * lossShare), 100)} of requests lost`,
    link === "none" && silentSeconds !== null && `last heard ${duration(silentSeconds)} ago`,
  );
  return html`<li class="member">
    ${summary(
      name,
      about,
      marks.map((mark) => (mark ? html`${mark} ` : nothing)),
    )}
    <dl class="figures">
      ${figure("Gave you", count(member.packetsGiven, "packet"), `${bytes(member.bytesIn)} in all`)}
      ${figure("Took", count(member.packetsTaken, "packet"), `${bytes(member.bytesOut)} in all`)}
    </dl>
    ${
      group.value.household.owner
        ? html`<button class="danger" aria-label="Remove ${name}" @click=${remove}>Remove</button>`
        : nothing
    }
    ${notice(member.diagnosis)} ${notice(member.distrusted ? DISTRUST : "", "danger")}
  </li>`;
}

function removeById() {
  ask(
    { title: "Remove a member", verb: "Remove", dangerous: true },
    html`<p>${REMOVAL}</p>
      ${field("Member's id", "member", { hint: "16 characters, from the top of its own Group page." })}`,
    ({ member }) => call("DELETE", item("group/members", member.trim())).then(() => "The member is removed."),
  );
}

function membersCard() {
  const { members, household } = group.value;
  const explanation =
    members.length === 0
      ? "Nobody else is here yet."
      : "In a large group these are the members that matter to your channels, not all of them.";
  const byId =
    household.owner && members.length > 0 ? html`<button @click=${removeById}>Remove by id</button>` : nothing;
  const more = members.length - MOST_MEMBERS_SHOWN;
  return html`<section class="card">
    ${sectionHead("Members", explanation, byId)}
    <ul class="list" ?hidden=${members.length === 0}>
      ${repeat(members.slice(0, MOST_MEMBERS_SHOWN), ({ id }) => id, memberRow)}
    </ul>
    ${more > 0 ? html`<p class="muted">And ${more} more, which api/group lists.</p>` : nothing}
  </section>`;
}

function householdCard() {
  const { name, summary: reachability, household } = group.value;
  const role = household.owner ? "the owner" : "a member";
  const change = html`<a href="#settings">Change</a>`;
  const leaveButton = html`<button class="danger" @click=${leave}>Leave</button>`;
  return html`<section class="card">
    ${sectionHead(name, `You are ${role}, as ${household.name} (${household.id}).`, leaveButton)}
    <p>${reachability}</p>
    <dl class="figures">
      ${figure("Seen from outside as", household.outsideAddresses.join(", ") || "Not known yet")}
      ${figure("Lending tuners", settingValue("lending") === "on" ? "On" : "Off", change)}
      ${figure("Upload cap", settingValue("max-upload"), change)}
      ${figure("Serving as a hub", household.hub ? "Yes" : "No", change)}
    </dl>
  </section>`;
}

function draw() {
  const { state, summary: sentence } = group.value;
  if (state === "member") return html`${householdCard()}${membersCard()}${invitationsCard(group.value)}`;
  if (state === "joining") {
    return html`<section class="card">
      ${sectionHead("Joining the group", "", html`<button @click=${leave}>Give up</button>`)} ${waiting(sentence)}
    </section>`;
  }
  const turnedAway = html`<section class="card">
    ${sectionHead("You are not in the group", sentence, html`<button @click=${leave}>Forget it</button>`)}
  </section>`;
  return html`${state === "none" ? nothing : turnedAway}${outsideCards()}`;
}

/** @type {import("../state.js").View} */
export const groupView = {
  path: "group",
  title: "Group",
  purpose: "Households that fill in the packets that each other's aerials miss, privately and by invitation.",
  icon: "group",
  resources: [group, settings],
  shows: (text) => text === group.value.summary,
  draw,
};
