// Linked highlighting: hovering over a kernel or an algorithm highlights everything of its colour.

/** @import {Board} from "../data/types.js" */
import { TextHighlighter } from "../text/text-highlighter.js";

export class Highlighter {
  /** @param {HTMLElement} player @param {() => void} onChange @param {(scope: Element) => void} onFind */
  constructor(player, onChange, onFind) {
    this.player = player;
    this.onChange = onChange;
    this.colour = "";
    /** @type {string[]} */
    this.neutral = [];
    /** @type {Map<object, string>} The colour under each source of hover or focus. The latest wins. */
    this.pointers = new Map();
    this.textHighlighter = new TextHighlighter(player, (colour) => this.point(this.textHighlighter, colour), onFind);
    /** @type {Set<HTMLElement>} The player and its groups. */
    this.roots = new Set();
    this.watch(player);
  }

  /** Link the coloured parts of an element to all the others. @param {HTMLElement} root */
  watch(root) {
    const colourOf = (/** @type {Event} */ { target }) =>
      /** @type {HTMLElement | null} */ (/** @type {Element} */ (target).closest("[data-colour]"))?.dataset.colour ??
      "";
    this.roots.add(root);
    root.addEventListener("pointerover", (event) => this.point(root, colourOf(event)));
    root.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.point(root, ""));
    root.addEventListener("focusin", (event) => {
      if (/** @type {Element} */ (event.target).matches(".pmc-legend-item:focus-visible"))
        this.point(this, colourOf(event));
    });
    root.addEventListener("focusout", () => [this, root].forEach((source) => this.point(source, "")));
  }

  /** @param {Board} board @param {string} ink */
  load(board, ink) {
    this.neutral = board.neutral;
    this.pointers.clear();
    this.textHighlighter.load(board.names, ink);
    this.highlight("");
  }

  /** @param {object} source @param {string} colour */
  point(source, colour) {
    this.pointers.delete(source);
    if (colour && !this.neutral.includes(colour)) this.pointers.set(source, colour);
    const latest = [...this.pointers.values()].pop() ?? "";
    if (latest === this.colour) return;
    this.highlight(latest);
    this.onChange();
  }

  /** @param {string} colour */
  highlight(colour) {
    this.colour = this.player.dataset.highlighted = colour;
    for (const node of [...this.roots].flatMap((root) => [...root.querySelectorAll("[data-colour]")])) {
      node.classList.toggle("pmc-highlighted", node.getAttribute("data-colour") === colour);
    }
    this.textHighlighter.highlight(colour);
  }
}
