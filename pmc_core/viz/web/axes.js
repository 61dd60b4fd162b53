// plotly's part of a chart: its axes and zoom, or a whole scene in 3-d.

/** @import {Axis, Chart, Scene, Stage} from "./types.js" */
/** @import {Ranges, View} from "./view.js" */
import { element } from "./dom.js";

const PLOT_CONFIG = { displayModeBar: false, showTips: false, doubleClick: false, showAxisDragHandles: false };
const CLEAR = "rgba(0,0,0,0)";

/** @type {boolean | undefined} */
let webGlWorks;
export function hasWebGl() {
  return (webGlWorks ??= Boolean(document.createElement("canvas").getContext("webgl")));
}

/** @param {Chart} chart @param {View} view @param {Stage["text"]} text */
export function axesFigure(chart, view, text) {
  const font = { family: text.family, color: text.colour, size: view.textSize };
  /** @param {Axis} axis @param {number[]} range @param {number} room how many ticks fit */
  const placed = (axis, range, room) => ({
    ...axis,
    range: [...range],
    nticks: Math.max(3, Math.min(9, Math.round(room))),
    title: { ...axis.title, font, standoff: 2 },
    ticks: "",
  });
  const layout = {
    xaxis: { ...placed(chart.layout.xaxis, view.x, view.width / view.textSize / 4), ticktext: view.ticktext },
    yaxis: {
      ...placed(chart.layout.yaxis, view.y, view.height / view.textSize / 2),
      ...(chart.equal && { scaleanchor: "x" }),
    },
    width: view.fullWidth,
    height: view.fullHeight,
    margin: {
      l: view.left,
      t: view.top,
      r: view.fullWidth - view.left - view.width,
      b: view.fullHeight - view.top - view.height,
      autoexpand: false,
    },
    font,
    paper_bgcolor: CLEAR,
    plot_bgcolor: CLEAR,
    hovermode: false,
    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
  return { data: [{ type: "scatter", x: [], y: [] }], layout };
}

/** @param {Scene} scene @param {View} view @param {Stage["text"]} text @param {number} frame */
export function sceneFigure({ data, layout, paths, reveal }, view, text, frame) {
  const upTo = (/** @type {any} */ path) =>
    Object.fromEntries([..."xyz"].map((axis) => [axis, path[axis].slice(0, reveal[frame])]));
  return {
    data: data.map((trace, i) => (paths.includes(i) ? { ...trace, ...upTo(trace) } : trace)),
    layout: {
      ...layout,
      width: view.fullWidth,
      height: view.fullHeight,
      font: { family: text.family, color: text.colour, size: view.textSize },
      paper_bgcolor: CLEAR,
    },
  };
}

export class Plot {
  /** @param {(zoom: Ranges | null) => void} onZoom */
  constructor(onZoom) {
    /** @type {any} plotly adds its own members. */
    this.node = element("div", "pmc-plot");
    this.node.ariaHidden = "true";
    this.onZoom = onZoom;
    this.drawn = "";
    /** @type {any} */
    this.plotly = null;
  }

  /** A figure that has not changed costs nothing. @param {any} plotly @param {{data: any[], layout: any}} figure */
  async draw(plotly, figure) {
    const wanted = JSON.stringify(figure);
    if (wanted === this.drawn || !this.node.isConnected) return;
    const isFirst = !this.plotly;
    Object.assign(this, { plotly, drawn: wanted });
    // plotly writes in what it is given.
    const { data, layout } = JSON.parse(wanted);
    const drawing = plotly.react(this.node, data, layout, PLOT_CONFIG);
    if (isFirst) this.listen();
    await drawing;
  }

  listen() {
    for (const event of ["plotly_relayout", "plotly_relayouting"]) {
      this.node.on(event, (/** @type {object} */ changes) => {
        if (!Object.keys(changes).some((name) => /^[xy]axis\.range/.test(name))) return;
        const { xaxis, yaxis } = this.node._fullLayout;
        this.drawn = "";
        this.onZoom({ x: [...xaxis.range], y: [...yaxis.range] });
      });
    }
    this.node.on("plotly_doubleclick", () => this.onZoom(null));
  }

  remove() {
    this.plotly?.purge(this.node);
  }
}
