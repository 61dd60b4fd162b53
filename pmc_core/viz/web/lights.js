// Point at a kernel or an algorithm anywhere, and it lights up everywhere. Its colour is what names it.

/** @import {Board} from "./types.js" */
import { Prose } from "./prose.js";

export class Lights {
  /** @param {HTMLElement} player @param {() => void} onChange @param {(scope: Element) => void} onFind */
  constructor(player, onChange, onFind) {
    this.player = player;
    this.onChange = onChange;
    this.colour = "";
    /** @type {string[]} */
    this.neutral = [];
    /** @type {Map<object, string>} What each way of pointing is at. The latest wins. */
    this.pointers = new Map();
    this.prose = new Prose(player, (colour) => this.point(this.prose, colour), onFind);
    const colourOf = (/** @type {Event} */ { target }) =>
      /** @type {HTMLElement | null} */ (/** @type {Element} */ (target).closest("[data-colour]"))?.dataset.colour ??
      "";
    player.addEventListener("pointerover", (event) => this.point(player, colourOf(event)));
    player.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.point(player, ""));
    player.addEventListener("focusin", (event) => {
      if (/** @type {Element} */ (event.target).matches(".pmc-key:focus-visible")) this.point(this, colourOf(event));
    });
    player.addEventListener("focusout", () => [this, player].forEach((source) => this.point(source, "")));
  }

  /** @param {Board} board @param {string} ink */
  load(board, ink) {
    this.neutral = board.neutral;
    this.pointers.clear();
    this.prose.load(board.names, ink);
    this.light("");
  }

  /** @param {object} source @param {string} colour */
  point(source, colour) {
    this.pointers.delete(source);
    if (colour && !this.neutral.includes(colour)) this.pointers.set(source, colour);
    const latest = [...this.pointers.values()].pop() ?? "";
    if (latest === this.colour) return;
    this.light(latest);
    this.onChange();
  }

  /** @param {string} colour */
  light(colour) {
    this.colour = this.player.dataset.lit = colour;
    for (const node of this.player.querySelectorAll("[data-colour]")) {
      node.classList.toggle("pmc-lit", node.getAttribute("data-colour") === colour);
    }
    this.prose.light(colour);
  }
}
