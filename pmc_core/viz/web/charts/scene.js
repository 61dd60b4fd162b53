// A 3-d chart. Nothing else needs plotly.js, so it is loaded on demand.

/** @import {Scene, PlayerContext} from "../data/types.js" */
/** @import {View} from "./view.js" */
import { element } from "../text/dom.js";

const PLOT_CONFIG = { displayModeBar: false, showTips: false, doubleClick: false };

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

/** @param {Scene} scene @param {View} view @param {PlayerContext} context */
function sceneFigure({ data, layout, paths, reveal }, view, { text, playback }) {
  const upTo = (/** @type {any} */ path) =>
    Object.fromEntries([..."xyz"].map((axis) => [axis, path[axis].slice(0, reveal[playback.frame])]));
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
    this.wanted = sceneFigure(scene, view, this.context);
    const plotly = await loadPlotly(this.context.options.plotlyAddress);
    if (!this.wanted || this.wanted === this.drawn || !view.fullWidth) return;
    const { data, layout } = JSON.parse((this.drawn = this.wanted));
    await plotly.react(this.node, data, layout, PLOT_CONFIG);
  }

  /** Return the figure as an image, from the current camera position. @param {Scene} scene @param {View} view */
  async picture(scene, view) {
    const [figure, image] = [JSON.parse(sceneFigure(scene, view, this.context)), new Image()];
    figure.layout.scene.camera = this.node.layout?.scene.camera ?? figure.layout.scene.camera;
    const plotly = await loadPlotly(this.context.options.plotlyAddress);
    image.src = await plotly.toImage(figure, { width: view.fullWidth, height: view.fullHeight });
    await image.decode();
    return image;
  }

  clear() {
    if (this.drawn) window.Plotly.purge(this.node);
    this.wanted = this.drawn = "";
  }
}
