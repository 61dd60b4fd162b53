// What charts and tables share: a heading, keys, buttons, and a place on a screen.

/** @import {Heading, Key, Stage} from "./types.js" */
import { element, iconButton, noteParts, readable } from "./dom.js";
import { paintSwatch, sizedPen } from "./pen.js";

/** @param {Key} key @param {string[]} neutral */
export function keyItem(key, neutral) {
  const swatch = element("canvas");
  paintSwatch(sizedPen(swatch, 22, 12, 4), key);
  const lightsUp = !neutral.includes(key.colour);
  const item = element(lightsUp ? "button" : "span", "pmc-key", swatch, key.name);
  if (lightsUp) {
    item.dataset.colour = key.colour;
    item.style.setProperty("--colour", key.colour);
  }
  return item;
}

export class Panel {
  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.title = element("strong");
    this.note = element("span", "pmc-note");
    this.keys = element("span", "pmc-own-keys");
    this.enlarger = iconButton("enlarge", "Enlarge", () => stage.enlarge(this.node));
    this.enlarger.ariaPressed = "false";
    this.tools = element("span", "pmc-tools", this.enlarger);
    this.body = element("div", "pmc-body");
    this.node = element(
      "figure",
      "pmc-panel",
      element("figcaption", "", this.title, this.note, this.keys, this.tools),
      this.body,
    );
    this.described = "";
  }

  /** @param {Heading & {keys?: Key[], owner?: string, startsRow?: boolean}} content */
  describe({ title, note, width, rows, keys = [], owner = "", startsRow = false }) {
    const wanted = JSON.stringify([title, note, width, rows, keys, owner, startsRow]);
    if (wanted === this.described) return;
    this.described = wanted;
    this.title.textContent = title;
    this.title.style.color = owner && readable(owner);
    this.note.replaceChildren(...noteParts(note));
    for (const part of [this.title, ...this.note.querySelectorAll("mark")]) {
      if (owner) part.dataset.colour = owner;
      else delete part.dataset.colour;
    }
    this.keys.replaceChildren(
      ...keys.filter((key) => !key.shared).map((key) => keyItem(key, this.stage.board.neutral)),
    );
    this.enlarger.ariaLabel = `Enlarge: ${title}`;
    this.node.style.cssText = `--width: ${width}; --rows: ${rows || 1}; --colour: ${owner || "currentColor"}`;
    this.node.classList.toggle("pmc-fixed", rows > 0);
    this.node.classList.toggle("pmc-first", startsRow);
    this.node.classList.toggle("pmc-wide", width > 6);
  }

  remove() {
    this.node.remove();
  }
}
