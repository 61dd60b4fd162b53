// Underlines the first use of each glossary term, and shows its definition on hover or tap.

/** @import {Term} from "../data/types.js" */
import { element } from "./dom.js";
import { findWords, matchUnder, unfolded } from "./text-search.js";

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
    this.matches = [];
    this.tip = Object.assign(element("div", "pmc-definition"), { role: "tooltip", hidden: true });
    this.player = player;
    this.listeners = new AbortController();
    const { signal } = this.listeners;
    document.addEventListener("pointermove", (event) => this.point(event), { signal });
    document.addEventListener("pointerdown", (event) => this.point(event), { signal });
    document.addEventListener("scroll", () => (this.tip.hidden = true), { signal, capture: true });
  }

  /** @param {Term[]} terms */
  load(terms) {
    this.names = terms.flatMap((term) => term.spellings.map((name) => ({ name, term })));
  }

  /** Find and underline the terms. Each folded section gets its own first use. @param {Element} scope */
  find(scope) {
    this.matches.forEach(({ range }) => underlined?.delete(range));
    this.matches = [];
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
      if (!terms.has(term)) this.matches.push({ range, term });
      met.set(section, terms.add(term));
    }
    this.matches.forEach(({ range }) => underlined?.add(range));
  }

  /** @param {PointerEvent} event */
  point(event) {
    const { tip } = this;
    const match = matchUnder(event, this.matches);
    tip.hidden = !match;
    if (!match) return;
    // The tooltip goes in the body, since the player's CSS containment would clip a fixed element.
    const { color, backgroundColor } = getComputedStyle(this.player.querySelector(".pmc-top") ?? this.player);
    Object.assign(tip.style, { color, backgroundColor, font: getComputedStyle(this.player).font });
    tip.replaceChildren(element("strong", "", `${match.term.spellings[0]}: `), match.term.meaning);
    document.body.append(tip);
    const { left, top, bottom } = match.range.getBoundingClientRect();
    const y = bottom + tip.offsetHeight + 8 < innerHeight ? bottom + 4 : top - tip.offsetHeight - 4;
    tip.style.translate = `${Math.max(4, Math.min(left, innerWidth - tip.offsetWidth - 4))}px ${y}px`;
  }

  destroy() {
    this.matches.forEach(({ range }) => underlined?.delete(range));
    this.listeners.abort();
    this.tip.remove();
  }
}
