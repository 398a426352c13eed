// Ties the parts together: which file and page are open, and what each button and key does.

import { byId, element, fill, onPress, setEnabled } from "./dom.js";
import { showFiles, showProgress, undecidedIn } from "./files.js";
import { showItems, showNotes } from "./items.js";
import { asSentence, get, post } from "./requests.js";
import { showRepairing, showResults, stepChange } from "./results.js";
import { openSettings, setUpSettings } from "./settings.js";
import { Sheet } from "./sheet.js";

const POLL_MILLISECONDS = 500;
const KEPT_PICTURES = 8;
const DRAFT = { id: "draft", subject: "draft", boxes: [], actions: ["redact", "mark", "leave"], problem: "Redacting takes each whole word that the box touches.", plan: "" };

const state = {
  overview: null,
  file: null,
  page: 1,
  pageCount: 0,
  marked: {}, // for each page with findings, how many are undecided
  items: null, // null while they are awaited
  selected: null,
  touched: false, // until the reviewer acts, the worst file so far is kept open
  leaving: new AbortController(), // a browser has few connections, so a page that is left gives its own up
  turn: 0, // counts page turns, so that a late answer about an earlier page is dropped
};
const pictures = new Map();
const sheet = new Sheet({ onSelect: select, onDrawn: () => select(DRAFT.id) });

const pageAddress = (page = state.page) => `files/${state.file}/pages/${page}`;
const currentFile = () => state.overview.files.find((file) => file.id === state.file);
const inResults = () => !byId("results").hidden;

function reporting(action) {
  return async (...given) => {
    try {
      return await action(...given);
    } catch (error) {
      Object.assign(byId("error"), { hidden: false, textContent: asSentence(error) });
    }
  };
}

function pictureOf(page) {
  const address = `${pageAddress(page)}/picture`;
  if (!pictures.has(address)) {
    pictures.set(address, get(address));
    pictures.get(address).catch(() => pictures.delete(address));
    if (pictures.size > KEPT_PICTURES) pictures.delete(pictures.keys().next().value);
  }
  return pictures.get(address);
}

function draw() {
  const items = state.items ?? [];
  if (sheet.picture) sheet.outline(items, state.selected);
  showItems(state.selected === DRAFT.id ? [...items, DRAFT] : items, state.selected, {
    select,
    decide: reporting(decide),
    reveal: reporting(async (item) => (await post(`${pageAddress()}/items/${item.id}/hidden`)).text),
    cancel: cancelBox,
    checking: state.overview.checking,
    whenEmpty: currentFile().error ? "" : state.items ? "Nothing was found on this page. To redact something, drag a box over it." : "Checking this page…",
  });
  setEnabled("previous-page", state.page > 1);
  setEnabled("next-page", state.page < state.pageCount);
  setEnabled("next-marked", Boolean(nextMarked()));
}

function select(id, { focus = true } = {}) {
  if (id !== DRAFT.id) sheet.clearBox();
  state.selected = id;
  draw();
  sheet.revealSelected();
  byId("items").querySelector(".selected")?.scrollIntoView({ block: "nearest" });
  if (focus) byId(id === DRAFT.id ? "accept" : `item-${id}`)?.focus();
}

function cancelBox() {
  select(null);
  byId("add-box").focus();
}

async function loadItems() {
  const turn = state.turn;
  const ifStillWanted = (error) => (turn === state.turn ? Promise.reject(error) : {});
  const { items } = await get(pageAddress(), state.leaving.signal).catch(ifStillWanted);
  if (turn !== state.turn) return false;
  const { pages, notes } = await get(`files/${state.file}`);
  if (turn !== state.turn) return false;
  Object.assign(state, { items, marked: pages });
  showNotes(notes);
  draw();
  return true;
}

async function openPage(page, { focus = false } = {}) {
  const turn = ++state.turn;
  state.leaving.abort();
  Object.assign(state, { page, items: null, selected: null, leaving: new AbortController() });
  byId("page-number").value = page;
  byId("sheet").classList.add("loading");
  sheet.clearBox();
  sheet.picture = null;
  fill(byId("outlines"));
  draw();
  let picture;
  try {
    picture = await pictureOf(page);
  } catch (error) {
    if (turn !== state.turn) return;
    byId("sheet").hidden = true;
    if (currentFile().error) return;
    throw error;
  }
  if (turn !== state.turn) return;
  state.pageCount = picture.pages;
  byId("page-count").textContent = `of ${picture.pages}`;
  sheet.show(picture, `Page ${page} of ${currentFile().name}`);
  byId("sheet").hidden = false;
  byId("sheet").classList.remove("loading");
  byId("scroller").scrollTop = 0;
  draw();
  if (page < picture.pages) pictureOf(page + 1);
  if (!(await loadItems()) || sheet.draft) return;
  const first = state.items.find((item) => item.undecided) ?? state.items.find((item) => ["critical", "high"].includes(item.severity));
  if (first) select(first.id, { focus });
}

// With no page given, it opens at the first that has something to decide, or else at the first with findings.
async function openFile(id, page, options) {
  const turn = ++state.turn;
  Object.assign(state, { file: id, marked: {}, pageCount: 0 });
  showOverview();
  const { pages, notes } = await get(`files/${id}`);
  if (turn !== state.turn) return;
  state.marked = pages;
  showNotes(notes);
  const numbers = Object.keys(pages).map(Number);
  await openPage(page ?? numbers.find((each) => pages[each] > 0) ?? numbers[0] ?? 1, options);
}

function showOverview() {
  const [overview, file] = [state.overview, currentFile()];
  showProgress(overview);
  showFiles(overview, state.file, reporting((id) => openFile(id)));
  const repairing = Boolean(overview.repair?.running);
  setEnabled("undo", overview.canUndo && !inResults());
  setEnabled("next-undecided", undecidedIn(overview) > 0 && !repairing);
  setEnabled("open-settings", !repairing);
  setEnabled("repair", !repairing);
  byId("repair").textContent = inResults() ? "Back to the review" : "Repair the files";
  if (!file) return;
  byId("file-name").textContent = file.name;
  const afresh = reporting(async () => update(await post(`files/${file.id}/afresh`)));
  fill(
    byId("file-problem"),
    file.error && element("p", { class: "problem" }, `It could not be read, so it will not be sent: ${file.error}.`),
    file.stale && element("p", { class: "problem" }, "This file has changed since decisions were made about it. ", element("button", { id: "afresh", click: afresh }, "Discard those decisions")),
    !file.checked && element("p", { class: "soft" }, "The whole file is still being checked, so more may be found."),
  );
}

// Takes in a new overview, and fetches again whatever it has outdated.
async function update(overview) {
  const [before, fileBefore] = [state.overview, state.overview && currentFile()];
  state.overview = overview;
  showOverview();
  if (overview.checking || overview.repair?.running) pollSoon();
  if (overview.repair?.running) {
    showScreen("results");
    showRepairing(overview);
  } else if (before?.repair?.running) {
    showResults(await get("results"), overview, reporting(goBackTo));
  }
  const worst = overview.files[0].id;
  if (before?.checks !== overview.checks) {
    pictures.clear();
    await openFile(state.file ?? worst, state.touched ? state.page : null);
  } else if (!state.touched && (worst !== state.file || currentFile().checked !== fileBefore.checked)) {
    await openFile(worst);
  } else if (currentFile().checked !== fileBefore.checked || overview.checking !== before.checking) {
    if (!currentFile().error && sheet.picture) await loadItems();
  }
}

let pollTimer;
function pollSoon() {
  clearTimeout(pollTimer);
  pollTimer = setTimeout(reporting(async () => update(await get("overview"))), POLL_MILLISECONDS);
}

function showScreen(name) {
  byId("review").hidden = name !== "review";
  byId("results").hidden = name !== "results";
  showOverview();
}

async function goBackTo(id, page) {
  showScreen("review");
  await openFile(id, page, { focus: true });
}

async function decide(item, choice) {
  const [isNew, known] = [item.id === DRAFT.id, new Set(state.items?.map((each) => each.id))];
  const overview = await (isNew ? post(pageAddress(), { ...choice, bbox: sheet.draft }) : post(`${pageAddress()}/items/${item.id}`, choice));
  await update(overview);
  if (!(await loadItems())) return;
  const own = state.items.find((each) => (isNew ? !known.has(each.id) : each.id === item.id));
  const next = !isNew && choice.action && state.items.find((each) => each.undecided);
  select((next || own)?.id ?? null);
  if (!(next || own)) byId("add-box").focus();
}

const nextMarked = () => Object.keys(state.marked).map(Number).find((page) => page > state.page);

// Goes on from the selected item, through this file and then the others, and round to the start.
async function nextUndecided() {
  showScreen("review");
  const items = state.items ?? [];
  const here = items.slice(items.findIndex((item) => item.id === state.selected) + 1).find((item) => item.undecided);
  if (here) return select(here.id);
  const page = Object.keys(state.marked).map(Number).find((each) => each > state.page && state.marked[each] > 0);
  if (page) return openPage(page, { focus: true });
  const files = state.overview.files;
  const after = files.indexOf(currentFile()) + 1;
  const file = [...files.slice(after), ...files.slice(0, after)].find((each) => each.undecided > 0);
  if (file) await openFile(file.id, null, { focus: true });
}

const actions = {
  "previous-page": () => openPage(state.page - 1),
  "next-page": () => openPage(state.page + 1),
  "next-marked": () => openPage(nextMarked()),
  "next-undecided": nextUndecided,
  "add-box": () => sheet.startBox(),
  "whole-page": () => byId("whole-page").setAttribute("aria-pressed", byId("scroller").classList.toggle("whole")),
  "open-settings": openSettings,
  undo: async () => {
    await update(await post("undo"));
    await loadItems();
  },
  repair: async () => {
    if (inResults()) return showScreen("review");
    const overview = await post("repair");
    await update({ ...overview, repair: { ...overview.repair, running: true } });
  },
};
for (const [id, action] of Object.entries(actions)) onPress(id, reporting(action));

setUpSettings(reporting(async (overview) => {
  showScreen("review");
  await update(overview);
}));

byId("page-number").addEventListener("change", reporting(({ target }) => openPage(Math.min(Math.max(1, Math.round(target.value) || 1), state.pageCount || 1))));

const KEYS = { "[": "previous-page", "]": "next-page", f: "next-marked", n: "next-undecided", w: "whole-page", a: "add-box", u: "undo" };
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && sheet.draft) return cancelBox();
  const isTyping = event.target.matches("textarea, select, input:not([type=checkbox])") || byId("settings").open;
  const id = KEYS[event.key.toLowerCase()];
  if (isTyping || !id || event.metaKey || (event.ctrlKey && !event.altKey)) return; // AltGr gives brackets on some keyboards.
  event.preventDefault();
  if (!inResults() || id === "next-undecided") byId(id).click();
  else if (id === "previous-page" || id === "next-page") stepChange(id === "next-page" ? 1 : -1);
});

for (const kind of ["keydown", "pointerdown"]) {
  addEventListener(kind, () => {
    state.touched = true;
    byId("error").hidden = true;
  }, { capture: true });
}

reporting(async () => update(await get("overview")))();
