// A 3-d chart. Nothing else needs plotly.js, so it is loaded on demand.

/** @import {Scene, PlayerContext} from "../data/types.js" */
/** @import {View} from "./view.js" */
import { element } from "../text/dom.js";

const PLOT_CONFIG = { displayModeBar: false, showTips: false, doubleClick: false };
const PICTURE_RATIO = 2;

/** @type {boolean | undefined} */
let webGlWorks;
export function hasWebGl() {
  return (webGlWorks ??= Boolean(document.createElement("canvas").getContext("webgl")));
}

/** @type {Promise<any> | undefined} */
let plotlyPromise;
/** @param {() => string | Promise<string>} address */
function loadPlotly(address) {
  return (plotlyPromise ??= Promise.resolve(address()).then(
    (src) =>
      new Promise((resolve, reject) => {
        const onerror = () => {
          plotlyPromise = undefined;
          reject(new Error("The 3-d chart could not load. Reload the page."));
        };
        document.head.append(Object.assign(element("script"), { src, onerror, onload: () => resolve(window.Plotly) }));
      }),
  ));
}

/** @param {Scene} scene @param {View} view @param {number} frame @param {PlayerContext["text"]} text */
function sceneFigure({ data, layout, paths, reveal }, view, frame, text) {
  const upTo = (/** @type {any} */ path) =>
    Object.fromEntries([..."xyz"].map((axis) => [axis, path[axis].slice(0, reveal[frame])]));
  return JSON.stringify({
    data: data.map((trace, i) => (paths.includes(i) ? { ...trace, ...upTo(trace) } : trace)),
    layout: {
      ...layout,
      width: view.fullWidth,
      height: view.fullHeight,
      font: { family: text.family, color: text.colour, size: view.textSize },
      paper_bgcolor: "rgba(0,0,0,0)",
    },
  });
}

export class ScenePlot {
  /** @param {PlayerContext} context */
  constructor(context) {
    this.context = context;
    /** @type {any} plotly adds its own members. */
    this.node = Object.assign(element("div", "pmc-scene"), { ariaHidden: "true" });
    this.wanted = "";
    this.drawn = "";
  }

  /** Draw the figure, unless it has not changed. @param {Scene} scene @param {View} view */
  async draw(scene, view) {
    this.wanted = sceneFigure(scene, view, this.context.playback.frame, this.context.text);
    const plotly = await loadPlotly(this.context.options.plotlyAddress);
    if (!this.wanted || this.wanted === this.drawn || !view.fullWidth) return;
    const { data, layout } = JSON.parse((this.drawn = this.wanted));
    await plotly.react(this.node, data, layout, PLOT_CONFIG);
  }

  /**
   * Return a picture of the figure from the current camera position, or nothing if plotly.js has not loaded.
   * Printing cannot wait for Plotly.toImage, so this copies the canvas of a plot that is never shown.
   * @param {Scene} scene @param {View} view @param {PlayerContext["text"]} text
   */
  picture(scene, view, text) {
    const { Plotly } = window;
    if (!Plotly) return undefined;
    const figure = sceneFigure(scene, view, this.context.playback.frame, text);
    const { data, layout } = JSON.parse(figure.replaceAll(`"${this.context.text.colour}"`, `"${text.colour}"`));
    layout.scene.camera = this.node.layout?.scene.camera ?? layout.scene.camera;
    const host = document.body.appendChild(element("div"));
    try {
      Plotly.newPlot(host, data, layout, { ...PLOT_CONFIG, plotGlPixelRatio: PICTURE_RATIO });
      const source = host.querySelector("canvas");
      if (!source) return undefined;
      Reflect.get(host, "_fullLayout").scene._scene?.glplot?.redraw();
      const copy = Object.assign(element("canvas"), { width: source.width, height: source.height });
      copy.getContext("2d")?.drawImage(source, 0, 0);
      return copy;
    } finally {
      host.remove();
      // plotly.js has callbacks pending, which need the plot.
      setTimeout(() => Plotly.purge(host));
    }
  }

  clear() {
    if (this.drawn) window.Plotly.purge(this.node);
    this.wanted = this.drawn = "";
  }
}
