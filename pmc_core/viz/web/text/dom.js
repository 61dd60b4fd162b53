// Elements and buttons. All text goes in as text, never as markup.

const ICONS = {
  start: "M5 5h2v14H5zM19 5v14L8 12z",
  back: "M15.5 5 8 12l7.5 7 1.5-1.6L11.2 12 17 6.6z",
  play: "M7 4v16l13-8z",
  pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  forward: "M8.5 5 16 12l-7.5 7L7 17.4 12.8 12 7 6.6z",
  enlarge: "M4 4h7v2H6v5H4zM20 20h-7v-2h5v-5h2z",
  save: "M11 4h2v8l3-3 1.4 1.4L12 15.8l-5.4-5.4L8 9l3 3zM5 18h14v2H5z",
  unzoom: "M12 4 3 12h3v8h5v-5h2v5h5v-8h3z",
  inspect: "M10 3a7 7 0 1 0 4.2 12.6l5.4 5.4 1.4-1.4-5.4-5.4A7 7 0 0 0 10 3zm0 2a5 5 0 1 1 0 10 5 5 0 0 1 0-10z",
};

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {...(Node | string)} children
 */
export function element(tag, className = "", ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** @param {HTMLElement} node @param {keyof ICONS} icon @param {string} label */
export function setIcon(node, icon, label) {
  node.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[icon]}"/></svg>`;
  node.title = node.ariaLabel = label;
}

/** @param {string} text @param {() => void} action */
export function button(text, action) {
  return Object.assign(element("button", "", text), { type: "button", onclick: action });
}

/** @param {keyof ICONS} icon @param {string} label @param {() => void} action */
export function iconButton(icon, label, action) {
  const node = button("", action);
  setIcon(node, icon, label);
  return node;
}

/** Return a mark's colour, mixed with enough of the text colour to be legible. @param {string} colour */
export function readable(colour) {
  return `color-mix(in srgb, ${colour} 62%, var(--pmc-ink))`;
}

/** @param {string} colour @param {...(Node | string)} children */
export function tinted(colour, ...children) {
  const node = element("span", "", ...children);
  if (colour) node.style.color = readable(colour);
  return node;
}

/** @param {string} text */
function withSubscripts(text) {
  return text.split(/_\{(.*?)\}/).map((piece, i) => (i % 2 ? element("sub", "", piece) : piece));
}

/** Return the nodes of a chart's note, with q_{K} as a subscript and [[this]] highlighted. @param {string} note */
export function noteParts(note) {
  return note
    .split(/\[\[(.*?)\]\]/)
    .flatMap((piece, i) => (i % 2 ? [element("mark", "", ...withSubscripts(piece))] : withSubscripts(piece)));
}

/**
 * Set a node's text only if it differs, since a screen reader announces every write to a live region.
 * @param {Node} node @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function isPrinting() {
  return matchMedia("print").matches;
}
