// The page's picture with its numbered outlines, and drawing a new box on it by mouse or keyboard.

import { byId, element, fill, place } from "./dom.js";

const GRID_POINTS = 6;
const WORD_MARGIN_POINTS = 2.5; // The box of a match may fall short of its letters.
const LARGE_STEP_CELLS = 8;
const LEAST_DRAG_PIXELS = 5;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function transformed([a, b, c, d, e, f], [x0, y0, x1, y1]) {
  const xs = [a * x0 + c * y0 + e, a * x1 + c * y1 + e];
  const ys = [b * x0 + d * y0 + f, b * x1 + d * y1 + f];
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}

function inverted(matrix) {
  const { a, b, c, d, e, f } = new DOMMatrix(matrix).inverse();
  return [a, b, c, d, e, f];
}

export const toneOf = (item) => (item.decision ? "decided" : item.subject === "doubtful" ? "medium" : (item.severity ?? "sound"));

export class Sheet {
  // `onSelect` is given an item's id, and `onDrawn` a box in the page's coordinates.
  constructor({ onSelect, onDrawn }) {
    Object.assign(this, { onSelect, onDrawn, picture: null, draft: null, typing: false });
    this.draftOutline = element("div", { class: "outline draft", hidden: "" });
    byId("sheet").append(this.draftOutline);
    byId("sheet").addEventListener("pointerdown", (event) => this.#drag(event));
    byId("sheet").addEventListener("keydown", (event) => this.#steer(event));
  }

  show(picture, description) {
    this.picture = picture;
    Object.assign(byId("picture"), { src: picture.source, alt: description, width: picture.size[0] });
    byId("picture").style.aspectRatio = picture.size.join("/");
    byId("sheet").style.setProperty("--aspect", picture.size[0] / picture.size[1]);
  }

  // Larger outlines lie beneath smaller ones, so that each can be clicked.
  outline(items, selected) {
    const boxes = items.flatMap((item, index) => item.boxes.map((box) => ({ item, box, number: index + 1 })));
    const area = ({ box }) => (box[2] - box[0]) * (box[3] - box[1]);
    const outlines = boxes.sort((one, other) => area(other) - area(one)).map(({ item, box, number }) => {
      const classes = ["outline", toneOf(item), item.subject, item.decision?.action, item.id === selected && "selected"];
      const attributes = { class: classes.filter(Boolean).join(" "), "data-item": item.id };
      const margin = ["term", "identifier"].includes(item.subject) ? WORD_MARGIN_POINTS : 0;
      const grown = box.map((edge, index) => edge + (index < 2 ? -margin : margin));
      return this.#placed(element("div", attributes, element("span", {}, String(number))), grown);
    });
    fill(byId("outlines"), outlines);
  }

  revealSelected() {
    byId("outlines").querySelector(".selected")?.scrollIntoView({ block: "nearest" });
  }

  // Puts a small box in the middle of what is in view, for the arrow keys to move.
  startBox() {
    if (!this.picture) return;
    const [view, sheet] = ["scroller", "sheet"].map((id) => byId(id).getBoundingClientRect());
    const middle = (Math.max(view.top, sheet.top) + Math.min(view.bottom, sheet.bottom)) / 2;
    const [x, y] = this.#pixelAt({ clientX: (sheet.left + sheet.right) / 2, clientY: middle });
    this.#setDraft([x, y, x + 8 * this.#cell, y + 2 * this.#cell]);
    this.#setTyping(true);
    byId("sheet").focus({ preventScroll: true });
  }

  clearBox() {
    this.draft = null;
    this.draftOutline.hidden = true;
    this.#setTyping(false);
  }

  get #cell() {
    return GRID_POINTS * Math.hypot(this.picture.matrix[0], this.picture.matrix[1]);
  }

  #setTyping(typing) {
    this.typing = typing;
    byId("box-help").hidden = !typing;
  }

  #placed(outline, box) {
    return place(outline, transformed(this.picture.matrix, box), this.picture.size);
  }

  // The box snaps to the grid as it is drawn, so that what is shown is what is stored.
  #setDraft(pixels) {
    const edges = transformed(inverted(this.picture.matrix), pixels);
    const [x0, y0, x1, y1] = edges.map((edge) => GRID_POINTS * Math.round(edge / GRID_POINTS));
    this.draft = [x0, y0, Math.max(x1, x0 + GRID_POINTS), Math.max(y1, y0 + GRID_POINTS)];
    this.#placed(this.draftOutline, this.draft).hidden = false;
  }

  #pixelAt({ clientX, clientY }) {
    const { left, top, width, height } = byId("sheet").getBoundingClientRect();
    const shares = [(clientX - left) / width, (clientY - top) / height];
    return shares.map((share, axis) => Math.min(1, Math.max(0, share)) * this.picture.size[axis]);
  }

  #drag(down) {
    if (down.button !== 0 || !this.picture) return;
    const [start, clicked, ended] = [this.#pixelAt(down), down.target.closest("[data-item]"), new AbortController()];
    let dragged = false;
    const move = (event) => {
      dragged ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > LEAST_DRAG_PIXELS;
      if (dragged) this.#setDraft([...start, ...this.#pixelAt(event)]);
    };
    const end = () => {
      ended.abort();
      if (dragged) this.#keep();
      else if (clicked) this.onSelect(clicked.dataset.item);
    };
    addEventListener("pointermove", move, { signal: ended.signal });
    addEventListener("pointerup", end, { signal: ended.signal });
    addEventListener("pointercancel", () => ended.abort(), { signal: ended.signal });
  }

  #steer(event) {
    if (!this.typing || !(event.key in ARROWS || event.key === "Enter")) return;
    event.preventDefault();
    if (event.key === "Enter") return this.#keep();
    const [dx, dy] = ARROWS[event.key].map((step) => step * this.#cell * (event.ctrlKey || event.metaKey ? LARGE_STEP_CELLS : 1));
    const [x0, y0, x1, y1] = transformed(this.picture.matrix, this.draft);
    const moved = event.shiftKey ? [x0, y0, x1 + dx, y1 + dy] : [x0 + dx, y0 + dy, x1 + dx, y1 + dy];
    const [width, height] = this.picture.size;
    const onPage = moved[2] > 0 && moved[3] > 0 && moved[0] < width && moved[1] < height;
    if (onPage && Math.min(moved[2] - moved[0], moved[3] - moved[1]) > this.#cell / 2) this.#setDraft(moved);
    this.draftOutline.scrollIntoView({ block: "nearest" });
  }

  #keep() {
    this.#setTyping(false);
    this.onDrawn(this.draft);
  }
}
