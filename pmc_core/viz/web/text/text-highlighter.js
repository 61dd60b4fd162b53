// Colours the names of kernels and algorithms in the page's text, and finds the coloured parts of formulas. It uses CSS
// highlights, since the elements belong to Streamlit and must not be changed.

import { findWords, matchUnder, unfolded } from "./text-search.js";

const BLOCKS = "p, li, .pmc-line";
const FORMULA_PARTS = ".katex-html [style*=color], math [mathcolor]";
let highlighterCount = 0;

/** Convert a computed colour to #rrggbb. @param {string} colour as the browser reports it */
export function toHex(colour) {
  const parts = (colour.match(/[\d.]+/g) ?? []).slice(0, 3);
  return `#${parts.map((part) => Math.round(Number(part)).toString(16).padStart(2, "0")).join("")}`;
}

export class TextHighlighter {
  /** @param {HTMLElement} player @param {(colour: string) => void} onPoint @param {(scope: Element) => void} onFind */
  constructor(player, onPoint, onFind) {
    this.onFind = onFind;
    this.player = player;
    this.prefix = `pmc-${(highlighterCount += 1)}-`;
    /** @type {string[][]} */
    this.names = [];
    /** @type {{range: Range, colour: string}[]} */
    this.matches = [];
    /** @type {Set<string>} */
    this.colours = new Set();
    this.highlighted = "";
    this.ink = "";
    this.timer = 0;
    this.sheet = document.createElement("style");
    this.listeners = new AbortController();
    this.observer = new MutationObserver((changes) => {
      if (
        changes.every(
          ({ target }) => player.contains(target) && !target.parentElement?.closest(".pmc-status, .pmc-quiz"),
        )
      )
        return;
      this.findSoon();
    });
    document.addEventListener("toggle", () => this.findSoon(), { signal: this.listeners.signal, capture: true });
    document.addEventListener("pointermove", (event) => onPoint(this.colourAt(event)), {
      signal: this.listeners.signal,
    });
  }

  /** @param {string[][]} names each with its colour @param {string} ink */
  load(names, ink) {
    this.names = names.filter(([name]) => name.length > 1);
    this.ink = ink;
    // Adding a style sheet, even again, makes the browser restyle the whole page.
    if (!this.sheet.isConnected) this.player.append(this.sheet);
    this.observer.observe(this.scope(), { subtree: true, childList: true, characterData: true });
    this.findSoon();
  }

  /** Schedule a search of the text, so that it does not delay the painting of the charts. */
  findSoon() {
    this.timer ||= setTimeout(() => this.find(), 60);
  }

  scope() {
    return this.player.closest("section, main") ?? this.player;
  }

  find() {
    clearTimeout(this.timer);
    this.timer = 0;
    this.matches = [];
    const names = this.names.map(([name]) => name);
    for (const { range, index } of findWords(unfolded(this.scope(), BLOCKS), names)) {
      this.matches.push({ range, colour: this.names[index][1] });
    }
    this.onFind(this.scope());
    for (const part of unfolded(this.scope(), FORMULA_PARTS)) {
      const [range, colour] = [new Range(), toHex(getComputedStyle(part).color)];
      range.selectNodeContents(part);
      if (colour !== this.ink) this.matches.push({ range, colour });
    }
    this.highlight(this.highlighted);
  }

  /** @param {PointerEvent} event */
  colourAt(event) {
    return matchUnder(event, this.matches)?.colour ?? "";
  }

  /** @param {string} highlighted */
  highlight(highlighted) {
    this.highlighted = highlighted;
    this.clear();
    const rules = [];
    for (const colour of CSS.highlights ? new Set(this.matches.map((match) => match.colour)) : []) {
      const name = this.prefix + colour.slice(1);
      const ranges = this.matches.filter((match) => match.colour === colour).map((match) => match.range);
      CSS.highlights.set(name, new Highlight(...ranges));
      this.colours.add(name);
      const glow = colour === highlighted ? `background-color: ${colour}44;` : "";
      rules.push(
        `::highlight(${name}) { color: color-mix(in srgb, ${colour} 72%, var(--pmc-paper-ink, ${this.ink})); ${glow} }`,
      );
    }
    if (this.sheet.textContent !== rules.join("\n")) this.sheet.textContent = rules.join("\n");
  }

  clear() {
    this.colours.forEach((name) => CSS.highlights.delete(name));
    this.colours.clear();
  }

  destroy() {
    clearTimeout(this.timer);
    this.listeners.abort();
    this.observer.disconnect();
    this.clear();
  }
}
