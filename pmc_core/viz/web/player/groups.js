// Further groups of a run's charts, anywhere on the page. They share the player's frame, highlights and drags.

/** @import {Board, PlayerContext} from "../data/types.js" */
import { element } from "../text/dom.js";
import { legendItem } from "../charts/panel.js";
import { Screens, selectedBoard } from "./screens.js";

class Group {
  /** @param {HTMLElement} node its `data-charts` lists names @param {PlayerContext} context */
  constructor(node, context) {
    this.node = node;
    this.context = context;
    this.legend = element("div", "pmc-legend");
    // It repeats the player's notice, which may be out of sight. A screen reader hears that one.
    this.notice = Object.assign(element("div", "pmc-notice"), { ariaHidden: "true" });
    this.screens = new Screens(context, node);
    this.isVisible = false;
    /** @type {{board: Board, dragged: boolean} | null} A run that came while the group was off screen. */
    this.waiting = null;
    node.replaceChildren(element("div", "pmc-status", this.notice), this.legend, this.screens.node);
    context.highlighter.watch(node);
  }

  /** @param {Board} board @param {boolean} dragged */
  load(board, dragged) {
    this.waiting = { board, dragged };
    // The first run is laid out at once, so that the page has its length. Its charts are not painted.
    if (this.isVisible || !this.screens.panels.length) this.catchUp();
  }

  catchUp() {
    if (!this.waiting) return;
    const board = selectedBoard(this.waiting.board, this.node.dataset.charts?.split(",") ?? []);
    this.node.style.setProperty("--pmc-ink", this.context.text.colour);
    this.legend.replaceChildren(...board.legend.map((key) => legendItem(key, board.neutral)));
    this.screens.load(board, this.waiting.dragged);
    this.screens.measure();
    this.waiting = null;
  }
}

export class Groups {
  /** @param {PlayerContext} context @param {HTMLElement} bar the player's top bar @param {HTMLElement} controls in it */
  constructor(context, bar, controls) {
    this.context = context;
    this.bar = bar;
    this.controls = controls;
    /** @type {Group[]} */
    this.all = [];
    this.dock = element("div", "pmc-top");
    this.dockFrame = element("div", "pmc-dock", this.dock);
    this.isBarVisible = true;
    /** @type {IntersectionObserver | null} */
    this.observer = null;
  }

  get visible() {
    return this.all.filter((group) => group.isVisible);
  }

  /** Return every group's charts, brought up to the current run, as printing needs them. */
  everyChart() {
    this.all.forEach((group) => group.catchUp());
    return this.all.flatMap((group) => group.screens.charts);
  }

  /** Make these elements the groups. @param {HTMLElement[]} nodes */
  adopt(nodes) {
    const [gone, fresh] = [
      this.all.filter((group) => !nodes.includes(group.node)),
      nodes.filter((node) => !this.all.some((group) => group.node === node)),
    ];
    for (const group of gone) {
      group.screens.panels.forEach((panel) => panel.remove());
      this.observer?.unobserve(group.node);
      this.context.highlighter.roots.delete(group.node);
    }
    const added = fresh.map((node) => new Group(node, this.context));
    this.all = [...this.all.filter((group) => !gone.includes(group)), ...added];
    if (added.length && !this.observer) {
      // Whatever lies above the bar's sticky position is under the page's own header.
      const rootMargin = `-${parseFloat(getComputedStyle(this.bar).top) || 0}px 0px 0px`;
      this.observer = new IntersectionObserver((entries) => this.onScroll(entries), { rootMargin });
      this.observer.observe(this.bar);
    }
    for (const group of added) {
      group.load(this.context.board, false);
      this.observer?.observe(group.node);
    }
    if (gone.length) this.placeControls();
  }

  /** @param {IntersectionObserverEntry[]} entries */
  onScroll(entries) {
    for (const { target, isIntersecting } of entries) {
      const group = this.all.find(({ node }) => node === target);
      if (target === this.bar) this.isBarVisible = isIntersecting;
      else if (group) group.isVisible = isIntersecting;
    }
    this.visible.forEach((group) => group.catchUp());
    this.placeControls();
    this.context.showSoon();
  }

  /** Move the controls to the top of the window while a group is in view and the player's bar is not. */
  placeControls() {
    const { bar, controls, dock, dockFrame } = this;
    const group = this.isBarVisible || controls.hidden ? undefined : this.visible[0];
    const focused = controls.contains(document.activeElement) && document.activeElement;
    if (group) {
      const { left, width } = group.node.getBoundingClientRect();
      Object.assign(dockFrame.style, { left: `${left}px`, width: `${width}px` });
    }
    if (Boolean(group) === dock.contains(controls)) return;
    // The bar keeps its height, so that the page does not move.
    bar.style.height = group ? getComputedStyle(bar).height : "";
    (group ? dock : bar).prepend(controls);
    if (group) bar.parentElement?.after(dockFrame);
    else dockFrame.remove();
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  }

  destroy() {
    this.adopt([]);
    this.observer?.disconnect();
    this.dockFrame.remove();
  }
}
