// Builds elements. Strings become text nodes, never markup, since file names and documents cannot be trusted.

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name, value);
    else if (value !== false && value != null) made.setAttribute(name, value);
  }
  made.append(...children.flat().filter(Boolean));
  return made;
}

// Replaces an element's children. The keyboard's focus stays on the control that has the same id.
export function fill(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement.id;
  parent.replaceChildren(...children.flat().filter(Boolean));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

// A button with the attribute `disabled` would drop the keyboard's focus.
export function setEnabled(id, enabled) {
  byId(id).setAttribute("aria-disabled", !enabled);
}

export function onPress(id, action) {
  byId(id).addEventListener("click", () => byId(id).getAttribute("aria-disabled") !== "true" && action());
}

export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

// Places an element over a picture. `box` is in the picture's pixels.
export function place(outline, [x0, y0, x1, y1], [width, height]) {
  const [left, top, right, bottom] = [x0 / width, y0 / height, x1 / width, y1 / height].map((share) => 100 * Math.min(1, Math.max(0, share)));
  Object.assign(outline.style, { left: `${left}%`, top: `${top}%`, width: `${right - left}%`, height: `${bottom - top}%` });
  return outline;
}
