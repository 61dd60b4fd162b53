// The base class of charts and tables: a heading, a legend, buttons, and a place in a screen's grid.

/** @import {Heading, LegendEntry, PlayerContext} from "../data/types.js" */
import { element, iconButton, noteParts, readable } from "../text/dom.js";
import { paintSwatch } from "../marks/marks.js";
import { SvgContext } from "../saving/svg-context.js";

/** @param {LegendEntry} key @param {string[]} neutral */
export function legendItem(key, neutral) {
  const ctx = new SvgContext(22, 12);
  // The first neutral colour is the text's, which differs on paper.
  paintSwatch(ctx, key.colour === neutral[0] ? { ...key, colour: "currentColor" } : key);
  ctx.svg.ariaHidden = "true";
  const isHighlightable = !neutral.includes(key.colour);
  const item = element(isHighlightable ? "button" : "span", "pmc-legend-item", ctx.svg, key.name);
  if (isHighlightable) {
    item.dataset.colour = key.colour;
    item.style.setProperty("--colour", key.colour);
  }
  return item;
}

export class Panel {
  /** @param {PlayerContext} context */
  constructor(context) {
    this.context = context;
    this.title = element("strong");
    this.note = element("span", "pmc-note");
    this.legend = element("span", "pmc-own-legend");
    this.enlargeButton = iconButton("enlarge", "Enlarge", () => context.enlarge(this.node));
    this.enlargeButton.ariaPressed = "false";
    this.tools = element("span", "pmc-tools", this.enlargeButton);
    this.body = element("div", "pmc-body");
    this.node = element(
      "figure",
      "pmc-panel",
      element("figcaption", "", this.title, this.tools, this.note, this.legend),
      this.body,
    );
    this.described = "";
  }

  /** @param {Heading & {legend?: LegendEntry[], accent?: string, startsRow?: boolean}} content */
  describe({ title, note, width, rows, legend = [], accent = "", startsRow = false }) {
    const wanted = JSON.stringify([title, note, width, rows, legend, accent, startsRow]);
    if (wanted === this.described) return;
    this.described = wanted;
    this.title.textContent = title;
    this.title.style.color = accent && readable(accent);
    this.note.replaceChildren(...noteParts(note));
    for (const part of [this.title, ...this.note.querySelectorAll("mark")]) {
      if (accent) part.dataset.colour = accent;
      else delete part.dataset.colour;
    }
    this.legend.replaceChildren(
      ...legend.filter((key) => !key.shared).map((key) => legendItem(key, this.context.board.neutral)),
    );
    this.enlargeButton.ariaLabel = `Enlarge: ${title}`;
    this.node.style.cssText = `--width: ${width}; --rows: ${rows || 1}; --colour: ${accent || "currentColor"}`;
    this.node.classList.toggle("pmc-fixed", rows > 0);
    this.node.classList.toggle("pmc-first", startsRow);
    this.node.classList.toggle("pmc-wide", width > 6);
  }

  remove() {
    this.node.remove();
  }
}
