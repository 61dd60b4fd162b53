// A board's panels on their screens, with the first screen fitted to the window.

/** @import {Board, Chart, PlayerContext, Table} from "../data/types.js" */
import { ChartPanel } from "../charts/chart.js";
import { element, isPrinting } from "../text/dom.js";
import { TablePanel } from "../charts/table.js";

/** Return a node's distance from the top of the page, however far that is scrolled. @param {HTMLElement} node */
function offsetFromTop(node) {
  let depth = node.getBoundingClientRect().top;
  for (let parent = node.parentElement; parent; parent = parent.parentElement) depth += parent.scrollTop;
  return depth;
}

/**
 * Return a board of only the panels with these names, side by side. "alpha" also names "alpha-d-kernel".
 * @param {Board} board @param {string[]} names
 * @returns {Board}
 */
export function selectedBoard(board, names) {
  const named = (/** @type {string} */ name) =>
    board.screens.flat().filter((panel) => `${panel.name}-`.startsWith(`${name}-`));
  const panels = [...new Set(names.flatMap(named))];
  const width = [12, 12, 6, 4, 6][panels.length] ?? 4;
  const entries = panels.flatMap((panel) => ("legend" in panel ? panel.legend : []));
  return {
    ...board,
    topShare: 0,
    legend: board.legend.filter((key) =>
      entries.some(({ name, colour }) => name === key.name && colour === key.colour),
    ),
    screens: [panels.map((panel) => ({ ...panel, width, rows: "layers" in panel ? 1 : 0, startsRow: false }))],
  };
}

export class Screens {
  /** @param {PlayerContext} context @param {HTMLElement} player */
  constructor(context, player) {
    this.context = context;
    this.player = player;
    this.node = element("div", "pmc-screens");
    /** @type {(ChartPanel | TablePanel)[][]} */
    this.rows = [];
    this.current = 0;
    /** @type {HTMLElement | null} */
    this.enlarged = null;
  }

  get panels() {
    return this.rows.flat();
  }

  get charts() {
    return this.panels.filter((panel) => panel instanceof ChartPanel);
  }

  /** @param {Chart | Table} content @param {ChartPanel | TablePanel | undefined} old @param {boolean} dragged */
  panelFor(content, old, dragged) {
    if ("layers" in content) {
      const chart = old instanceof ChartPanel ? old : new ChartPanel(this.context, content);
      chart.load(content, dragged);
      return chart;
    }
    const table = old instanceof TablePanel ? old : new TablePanel(this.context, content);
    table.load(content);
    return table;
  }

  /** Panels are reused where they can be, so a new run does not blank the charts. @param {Board} board @param {boolean} dragged */
  load({ screens, topShare }, dragged) {
    const [before, oldRows] = [this.panels, this.rows];
    this.rows = screens.map((contents, row) => {
      const screen = this.node.children[row] ?? this.node.appendChild(element("div", "pmc-screen"));
      const fits = contents.every((content) => content.rows && !("startsRow" in content && content.startsRow));
      // A selection of charts has no `topShare`. It stands in a text, and does not fill the window.
      screen.classList.toggle("pmc-fitted", fits && topShare > 0);
      screen.classList.toggle("pmc-selection", !topShare);
      return contents.map((content, i) => {
        const old = oldRows[row]?.[i];
        const panel = this.panelFor(content, old, dragged);
        if (panel !== old) screen.insertBefore(panel.node, old?.node ?? null);
        return panel;
      });
    });
    before.filter((panel) => !this.panels.includes(panel)).forEach((panel) => panel.remove());
    [...this.node.children].slice(screens.length).forEach((screen) => screen.remove());
    this.node.style.setProperty("--top-rows", `minmax(0, ${10 * topShare}fr) minmax(0, ${10 - 10 * topShare}fr)`);
    if (!this.enlarged?.isConnected) this.enlarge(null);
    this.goTo(this.current < screens.length ? this.current : 0);
  }

  /** Select the current screen. Only presenter mode hides the others. @param {number} index */
  goTo(index) {
    this.current = (index + this.rows.length) % this.rows.length;
    [...this.node.children].forEach((screen, i) => screen.classList.toggle("pmc-current", i === this.current));
  }

  /** @param {HTMLElement | null} node */
  enlarge(node) {
    this.enlarged = node;
    this.node.classList.toggle("pmc-enlarging", Boolean(node));
    for (const panel of this.panels) {
      panel.node.classList.toggle("pmc-enlarged", panel.node === node);
      panel.enlargeButton.ariaPressed = String(panel.node === node);
    }
  }

  /** Measure every chart. All sizes are read before any is written, to avoid layout thrashing. */
  measure() {
    const sizes = this.charts.map((chart) => chart.readSize());
    this.charts.forEach((chart, i) => chart.measure(sizes[i]));
  }

  /** Fit the first screen to the window. */
  fit() {
    const { player } = this;
    if (isPrinting() || !player.clientWidth || player.classList.contains("pmc-presenting")) return;
    const room = innerHeight - offsetFromTop(this.node) - 6;
    player.style.setProperty("--available-height", `${Math.floor(room > 0 ? room : 0.7 * innerHeight)}px`);
  }
}
