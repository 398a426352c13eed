// The list of files, worst first, and the line that says how far the review has got.

import { byId, counted, element, fill } from "./dom.js";

let shown = "";

export function showFiles(overview, current, open) {
  const { files, notices, skipped } = overview;
  const wanted = JSON.stringify([files, notices, current]);
  if (wanted === shown) return;
  shown = wanted;
  const rows = files.map((file) => {
    // The arrow keys move within the list, so that Tab passes it in one step however long it is.
    const isCurrent = file.id === current;
    const attributes = { id: `file-${file.id}`, class: file.severity ?? (file.checked && "sound"), "aria-current": String(isCurrent), tabindex: isCurrent ? 0 : -1 };
    const details = [file.state, file.redactions].filter(Boolean).join("; ");
    const todo = file.stale ? "changed" : file.undecided > 0 && `${file.undecided} to decide`;
    const step = (event) => {
      const next = files[files.indexOf(file) + ({ ArrowUp: -1, ArrowDown: 1 }[event.key] ?? files.length)];
      if (!next) return;
      event.preventDefault();
      byId(`file-${next.id}`).focus();
      open(next.id);
    };
    const parts = [element("b", {}, file.name), element("span", { class: "soft" }, details, " "), todo && element("span", { class: "todo" }, todo)];
    return element("li", {}, element("button", { ...attributes, click: () => open(file.id), keydown: step }, parts));
  });
  fill(byId("files"), rows);
  fill(byId("notices"), notices.map((text) => element("p", { class: "problem" }, text)), skippedFiles(skipped));
}

export function skippedFiles(skipped) {
  const list = element("ul", { class: "soft" }, skipped.map((text) => element("li", {}, text)));
  return skipped.length > 0 && element("details", {}, element("summary", {}, `Not checked, and not copied: ${counted(skipped.length, "file")}`), list);
}

export const undecidedIn = (overview) => overview.files.reduce((sum, file) => sum + file.undecided, 0);

export function showProgress(overview) {
  const { files, checking, pagesChecked, policy, terms, outdated } = overview;
  const [checked, undecided] = [files.filter((file) => file.checked).length, undecidedIn(overview)];
  const state = checking ? `Checking: ${checked} of ${counted(files.length, "file")}, ${counted(pagesChecked, "page")}` : `Checked ${counted(files.length, "file")}`;
  const text = `${state}. ${undecided || (checking ? "None so far" : "Nothing")} to decide. Policy ${policy}; ${terms ? counted(terms, "term") : "no terms"} sought.${outdated ? " Repair again, to bring the outgoing folder up to date." : ""}`;
  if (byId("progress").textContent !== text) byId("progress").textContent = text;
}
