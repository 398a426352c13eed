// The repair's progress, what may be sent, what still needs a person, and each changed page before and after.

import { byId, counted, element, fill, onPress, place, setEnabled } from "./dom.js";
import { skippedFiles } from "./files.js";
import { asSentence, get } from "./requests.js";

const MOST_UNFOLDED_FILES = 5;

let changes = []; // each changed page, as { file, page }

const section = (tone, heading, ...body) => element("section", { class: tone }, element("h2", { tabindex: -1 }, heading), ...body);
const path = (text) => element("code", {}, text);

export function showRepairing({ repair, files }) {
  byId("changes").hidden = true;
  const bar = element("progress", { max: files.length, value: repair.files, "aria-label": "Repair" });
  fill(byId("outcome"), section("decided", "Repairing…", bar, element("p", {}, `${Math.floor(repair.files)} of ${counted(files.length, "file")} done.`)));
}

// `openPage` is given a file's id and a page number.
export function showResults(results, { skipped, notices }, openPage) {
  const [sent, held] = [true, false].map((wanted) => results.files.filter((file) => file.sent === wanted));
  const warnings = (file) => file.warnings.map((text) => element("li", { class: "soft" }, text));
  const problem = (file) => ({ page, text }) => element("li", {}, text, element("button", { click: () => openPage(file.id, page) }, page ? "Go to the page" : "Go to the file"));
  const listed = (files, details) => element("ul", {}, files.map((file) => element("li", {}, element("b", {}, file.name), element("ul", {}, details(file)))));
  const uncoded = results.uncoded > 0 && ` For ${results.uncoded} of them it gives no exemption, since none was chosen or could be read. To add one, go back and confirm them with a code.`;
  const withWarnings = sent.filter((file) => file.warnings.length > 0).length;
  const filesSummary = withWarnings ? `The files; ${withWarnings} with milder findings to know of` : "The files";

  fill(
    byId("outcome"),
    notices.map((text) => element("p", { class: "problem" }, text)),
    results.error && section("critical", "The repair stopped", element("p", {}, `${results.error}. Send nothing until it has run to its end.`)),
    held.length > 0 && section("critical", `Needs a person: ${counted(held.length, "file")}`, element("p", {}, "These are not in the outgoing folder."), listed(held, (file) => file.problems.map(problem(file)))),
    results.others.length > 0 && section("high", "Also in the outgoing folder, and not checked", element("p", {}, `This repair did not write ${results.others.join(", ")}.`)),
    !results.error && section(
      sent.length ? "sound" : "low",
      `May be sent: ${sent.length} of ${counted(results.files.length, "file")}`,
      element("p", {}, "They are in ", path(results.outgoing), ". Look through the changed pages below first."),
      element("p", {}, "The log for the requester, ", path(results.log), `, is there too, and lists ${counted(results.logged, "redaction")}.`, uncoded),
      element("p", {}, "Keep the receipt, ", path(results.receipt), ", in the case file, and do not send it."),
      sent.length > 0 && element("details", { open: sent.length <= MOST_UNFOLDED_FILES && "" }, element("summary", {}, filesSummary), listed(sent, warnings)),
      skippedFiles(skipped),
    ),
  );
  byId("outcome").querySelector("h2").focus();

  changes = results.files.flatMap((file) => file.changed.map((page) => ({ file, page })));
  byId("changes").hidden = changes.length === 0;
  fill(byId("change"), changes.map(({ file, page }, index) => element("option", { value: index }, `${index + 1} of ${changes.length}: ${file.name}, page ${page}`)));
  if (changes.length) showChange(0);
}

export function stepChange(step) {
  const index = byId("change").selectedIndex + step;
  if (!changes[index] || byId("changes").hidden) return;
  byId("changes").scrollIntoView();
  showChange(index);
}

async function showChange(index) {
  const { file, page } = changes[index];
  byId("change").selectedIndex = index;
  setEnabled("previous-change", index > 0);
  setEnabled("next-change", index + 1 < changes.length);
  byId("change-note").textContent = "Loading…";
  try {
    const { before, after, changed } = await get(`files/${file.id}/pages/${page}/comparison`);
    if (byId("change").selectedIndex !== index) return;
    const side = (caption, picture) => {
      const outlines = changed.map((box) => place(element("div", { class: "outline change" }), box, picture.size));
      const image = element("img", { src: picture.source, alt: `${caption}: ${file.name}, page ${page}` });
      return element("figure", {}, element("figcaption", {}, caption), element("div", { class: "sheet" }, image, outlines));
    };
    fill(byId("comparison"), side("Before", before), side(file.sent ? "After" : "After (held back)", after));
    byId("change-note").textContent = changed.length ? "What looks different is outlined." : "It looks the same. Only what could not be seen has changed.";
  } catch (error) {
    fill(byId("comparison"));
    byId("change-note").textContent = asSentence(error);
  }
}

onPress("previous-change", () => stepChange(-1));
onPress("next-change", () => stepChange(1));
byId("change").addEventListener("change", () => showChange(byId("change").selectedIndex));
