// A glossary term is underlined where it first stands, and explains itself when it is pointed at or tapped.

/** @import {Term} from "./types.js" */
import { element } from "./dom.js";
import { findWords, spotUnder, unfolded } from "./words.js";

const TERM_BLOCKS = "p, li, .pmc-line, figcaption";
// One for all the players of a page. WebKit underlines a coloured term only if this one has priority.
const underlined = CSS.highlights && new Highlight();
if (underlined) CSS.highlights.set("pmc-term", Object.assign(underlined, { priority: 1 }));

export class Glossary {
  /** @param {HTMLElement} player */
  constructor(player) {
    /** @type {{name: string, term: Term}[]} */
    this.names = [];
    /** @type {{range: Range, term: Term}[]} */
    this.spots = [];
    this.tip = Object.assign(element("div", "pmc-meaning"), { role: "tooltip", hidden: true });
    this.player = player;
    this.ending = new AbortController();
    const { signal } = this.ending;
    document.addEventListener("pointermove", (event) => this.point(event), { signal });
    document.addEventListener("pointerdown", (event) => this.point(event), { signal });
    document.addEventListener("scroll", () => (this.tip.hidden = true), { signal, capture: true });
  }

  /** @param {Term[]} terms */
  load(terms) {
    this.names = terms.flatMap((term) => term.spellings.map((name) => ({ name, term })));
  }

  /** A folded section counts as a page of its own. @param {Element} scope */
  find(scope) {
    this.spots.forEach(({ range }) => underlined?.delete(range));
    this.spots = [];
    /** @type {Map<Element | null, Set<Term>>} */
    const met = new Map();
    const blocks = unfolded(scope, TERM_BLOCKS).filter(
      (block) => block.closest("details") || block.getClientRects().length,
    );
    for (const { range, block, index } of findWords(
      blocks,
      this.names.map(({ name }) => name),
    )) {
      const [{ term }, section] = [this.names[index], block.closest("details")];
      const terms = met.get(section) ?? new Set();
      if (!terms.has(term)) this.spots.push({ range, term });
      met.set(section, terms.add(term));
    }
    this.spots.forEach(({ range }) => underlined?.add(range));
  }

  /** @param {PointerEvent} event */
  point(event) {
    const { tip } = this;
    const spot = spotUnder(event, this.spots);
    tip.hidden = !spot;
    if (!spot) return;
    // Outside the player, whose container would hold a fixed box in.
    const { color, backgroundColor } = getComputedStyle(this.player.querySelector(".pmc-top") ?? this.player);
    Object.assign(tip.style, { color, backgroundColor, font: getComputedStyle(this.player).font });
    tip.replaceChildren(element("strong", "", `${spot.term.spellings[0]}: `), spot.term.meaning);
    document.body.append(tip);
    const { left, top, bottom } = spot.range.getBoundingClientRect();
    const down = bottom + tip.offsetHeight + 8 < innerHeight ? bottom + 4 : top - tip.offsetHeight - 4;
    tip.style.translate = `${Math.max(4, Math.min(left, innerWidth - tip.offsetWidth - 4))}px ${down}px`;
  }

  destroy() {
    this.spots.forEach(({ range }) => underlined?.delete(range));
    this.ending.abort();
    this.tip.remove();
  }
}
