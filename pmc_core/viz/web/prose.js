// Colours the names of kernels and algorithms in the page's text, and finds the coloured parts of formulas.
// Highlights leave the elements alone, which belong to the page.

import { findWords, spotUnder, unfolded } from "./words.js";

const BLOCKS = "p, li, .pmc-line";
const FORMULA_PARTS = ".katex-html [style*=color], math [mathcolor]";
let prosePlayers = 0;

/** As #rrggbb. @param {string} colour as the browser reports it */
export function hexOf(colour) {
  const parts = (colour.match(/[\d.]+/g) ?? []).slice(0, 3);
  return `#${parts.map((part) => Math.round(Number(part)).toString(16).padStart(2, "0")).join("")}`;
}

export class Prose {
  /** @param {HTMLElement} player @param {(colour: string) => void} onPoint @param {(scope: Element) => void} onFind */
  constructor(player, onPoint, onFind) {
    this.onFind = onFind;
    this.player = player;
    this.prefix = `pmc-${(prosePlayers += 1)}-`;
    /** @type {string[][]} */
    this.names = [];
    /** @type {{range: Range, colour: string}[]} */
    this.spots = [];
    /** @type {Set<string>} */
    this.colours = new Set();
    this.lit = "";
    this.ink = "";
    this.timer = 0;
    this.sheet = document.createElement("style");
    this.ending = new AbortController();
    this.watcher = new MutationObserver((changes) => {
      if (
        changes.every(({ target }) => player.contains(target) && !target.parentElement?.closest(".pmc-said, .pmc-quiz"))
      )
        return;
      this.findSoon();
    });
    document.addEventListener("toggle", () => this.findSoon(), { signal: this.ending.signal, capture: true });
    document.addEventListener("pointermove", (event) => onPoint(this.colourAt(event)), { signal: this.ending.signal });
  }

  /** @param {string[][]} names each with its colour @param {string} ink */
  load(names, ink) {
    this.names = names.filter(([name]) => name.length > 1);
    this.ink = ink;
    this.player.append(this.sheet);
    this.watcher.observe(this.scope(), { subtree: true, childList: true, characterData: true });
    this.findSoon();
  }

  /** Later than the picture, which must not wait for it. */
  findSoon() {
    this.timer ||= setTimeout(() => this.find(), 60);
  }

  scope() {
    return this.player.closest("section, main") ?? this.player;
  }

  find() {
    clearTimeout(this.timer);
    this.timer = 0;
    this.spots = [];
    const names = this.names.map(([name]) => name);
    for (const { range, index } of findWords(unfolded(this.scope(), BLOCKS), names)) {
      this.spots.push({ range, colour: this.names[index][1] });
    }
    this.onFind(this.scope());
    for (const part of unfolded(this.scope(), FORMULA_PARTS)) {
      const [range, colour] = [new Range(), hexOf(getComputedStyle(part).color)];
      range.selectNodeContents(part);
      if (colour !== this.ink) this.spots.push({ range, colour });
    }
    this.light(this.lit);
  }

  /** @param {PointerEvent} event */
  colourAt(event) {
    return spotUnder(event, this.spots)?.colour ?? "";
  }

  /** @param {string} lit */
  light(lit) {
    this.lit = lit;
    this.clear();
    const rules = [];
    for (const colour of CSS.highlights ? new Set(this.spots.map((spot) => spot.colour)) : []) {
      const name = this.prefix + colour.slice(1);
      const ranges = this.spots.filter((spot) => spot.colour === colour).map((spot) => spot.range);
      CSS.highlights.set(name, new Highlight(...ranges));
      this.colours.add(name);
      const glow = colour === lit ? `background-color: ${colour}44;` : "";
      rules.push(`::highlight(${name}) { color: color-mix(in srgb, ${colour} 72%, ${this.ink}); ${glow} }`);
    }
    if (this.sheet.textContent !== rules.join("\n")) this.sheet.textContent = rules.join("\n");
  }

  clear() {
    this.colours.forEach((name) => CSS.highlights.delete(name));
    this.colours.clear();
  }

  destroy() {
    clearTimeout(this.timer);
    this.ending.abort();
    this.watcher.disconnect();
    this.clear();
  }
}
