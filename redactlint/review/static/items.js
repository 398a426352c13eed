// The list of a page's items, and the controls for deciding about the one that is selected.

import { byId, counted, element, fill } from "./dom.js";
import { toneOf } from "./sheet.js";

const TITLES = {
  mark: "Redaction",
  doubtful: "Possible redaction",
  hidden: "Hidden content",
  term: "Listed term",
  identifier: "Personal identifier",
  note: "Note",
  added: "Your box",
  draft: "New box",
};
const DECIDED = { redact: "to redact", mark: "confirmed", leave: "left" };
const CODES = ["(b)(1)", "(b)(2)", "(b)(3)", "(b)(4)", "(b)(5)", "(b)(6)", ..."ABCDEF".split("").map((letter) => `(b)(7)(${letter})`), "(b)(8)", "(b)(9)"];
const NOT_A_REDACTION = "This is not a redaction."; // The server keeps such a mark out of the redaction log.
const REASONS = {
  mark: ["The risk is acceptable.", "What it hides is public.", NOT_A_REDACTION],
  doubtful: [NOT_A_REDACTION, "The risk is acceptable."],
  term: ["It is public.", "It is someone or something else."],
  identifier: ["It is public.", "It is not a personal identifier."],
  other: ["I have looked at it."],
};
const OTHER = " another"; // No code or reason starts with a space.

const ownCodes = new Set();
let lastCode = "";

// A list to choose from, whose last entry opens a field to type in. `value()` gives the choice.
function picker(id, name, options, chosen, blank) {
  const known = [...new Set([...options, chosen])].filter(Boolean);
  const entries = [...(blank ? [["", blank]] : []), ...known.map((each) => [each, each]), [OTHER, "Another…"]];
  const field = element("input", { id: `${id}-text`, "aria-label": `${name}, in your own words`, autocomplete: "off", spellcheck: "false", hidden: "" });
  const list = element("select", { id, "aria-label": name, change: () => (field.hidden = list.value !== OTHER) }, entries.map(([value, text]) => element("option", { value }, text)));
  list.value = chosen;
  return { controls: [list, field], value: () => (list.value === OTHER ? field.value.trim() : list.value) };
}

function controlsFor(item, { decide, reveal, cancel, checking }) {
  const forAll = item.alike > 1 && element("input", { id: "for-all", type: "checkbox", disabled: checking });
  const send = (choice) => decide(item, { ...choice, all: Boolean(forAll?.checked) });
  const button = (id, text, click, primary) => element("button", { id, click, class: primary && "primary" }, text);
  const rows = [];

  const isNew = item.actions.includes("redact");
  if (isNew || item.actions.includes("mark")) {
    const chosen = item.decision?.label ?? (isNew ? lastCode : "");
    const code = !item.exemption && picker("code", "Exemption code", [...ownCodes, ...CODES], chosen, "No exemption code");
    const accept = (action) => () => {
      const label = code ? code.value() : "";
      if (label && !CODES.includes(label)) ownCodes.add(label);
      lastCode = label || (isNew ? "" : lastCode);
      send({ action, label });
    };
    const shown = code ? code.controls : element("span", { class: "soft" }, `It bears the code ${item.exemption}`);
    rows.push(element("div", { class: "choice" }, isNew ? button("accept", "Redact", accept("redact"), true) : button("accept", "Confirm", accept("mark"), item.undecided), shown));
    if (isNew && item.actions.includes("mark")) rows.push(button("confirm", "It is a redaction already", accept("mark")));
  }
  if (item.actions.includes("leave")) {
    const reasons = REASONS[item.subject] ?? REASONS.other;
    const reason = picker("reason", "Reason for leaving it", reasons, item.decision?.reason || reasons[0]);
    rows.push(element("div", { class: "choice" }, button("leave", "Leave", () => send({ action: "leave", reason: reason.value() })), reason.controls));
  }
  if (forAll) {
    const all = { mark: "redactions in this file with no known code", term: "matches of this term, in every file" }[item.subject] ?? "of this kind, in every file";
    rows.unshift(element("label", {}, forAll, ` All ${item.alike} ${all}`, checking && " (once all are checked)"));
  }
  if (item.detail) rows.unshift(element("p", { class: "soft" }, item.detail));
  if (item.decision) rows.push(button("take-back", item.subject === "added" ? "Remove the box" : "Take the decision back", () => send({})));
  if (item.subject === "draft") rows.push(button("cancel-box", "Cancel", cancel));
  if (item.hasHidden) {
    const text = element("q", { hidden: "" });
    const toggle = async () => {
      text.textContent = text.hidden ? await reveal(item) : "";
      text.hidden = !text.textContent;
      byId("reveal").textContent = text.hidden ? "Show the hidden text" : "Hide it again";
    };
    rows.push(button("reveal", "Show the hidden text", toggle), text);
  }
  return element("div", { class: "controls" }, rows);
}

export function showItems(items, selected, handlers) {
  const rows = items.map((item, index) => {
    const isSelected = item.id === selected;
    const status = item.decision ? DECIDED[item.decision.action] : item.subject !== "doubtful" && item.severity;
    const summary = element(
      "button",
      { id: `item-${item.id}`, class: "summary", "aria-expanded": String(isSelected), click: () => handlers.select(item.id) },
      element("b", {}, item.subject === "draft" ? TITLES.draft : `${index + 1}. ${TITLES[item.subject]}`),
      status && element("span", { class: "badge" }, status),
      item.undecided && [" ", element("span", { class: "todo" }, "to decide")],
      element("span", { class: "sentence" }, `${item.problem} ${item.plan}`),
    );
    return element("li", { class: `${toneOf(item)}${isSelected ? " selected" : ""}` }, summary, isSelected && controlsFor(item, handlers));
  });
  fill(byId("items"), rows.length ? rows : element("li", { class: "summary soft" }, handlers.whenEmpty));
}

export function showNotes(notes) {
  const texts = new Map(notes.map((note) => [note.text, note]));
  const rows = [...texts.values()].map(({ severity, text }) => {
    const times = notes.filter((note) => note.text === text).length;
    return element("li", {}, severity && element("span", { class: `badge ${severity}` }, severity), ` ${text}`, times > 1 && ` (${counted(times, "time")})`);
  });
  fill(byId("notes"), rows.length > 0 && [element("h3", {}, "The whole file"), element("ul", {}, rows)]);
}
