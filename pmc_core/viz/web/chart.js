// One chart: a canvas for its axes, one for its marks over that, and its labels and handles in front.

/** @import {Chart, Layer, Scene, Stage} from "./types.js" */
/** @import {Ranges} from "./view.js" */
import { paintAxes } from "./axes.js";
import { element, iconButton, isPrinting } from "./dom.js";
import { Inspector } from "./inspector.js";
import { Knob } from "./knob.js";
import { Panel } from "./panel.js";
import { sizedPen } from "./pen.js";
import { ghostOf, paintChart } from "./picture.js";
import { paintStory } from "./pointing.js";
import { hasWebGl, ScenePlot } from "./scene.js";
import { saveSlide } from "./slide.js";
import { LABEL_SIDES, View } from "./view.js";
import { allowZooming } from "./zoom.js";

const NO_WEBGL = "3-d needs WebGL, which is off here.";
const PRINT_RATIO = 3;

export class ChartPanel extends Panel {
  /** @param {Stage} stage @param {Chart} content */
  constructor(stage, content) {
    super(stage);
    this.content = content;
    /** @type {Scene | null} */
    this.scene = null;
    /** @type {Ranges | null} */
    this.zoom = null;
    /** @type {Layer[]} */
    this.ghost = [];
    /** @type {Map<string, Knob>} */
    this.knobs = new Map();
    this.view = new View(content, 0, 0, stage.text.size, null);
    this.plot = new ScenePlot(stage);
    this.axes = Object.assign(element("canvas", "pmc-axes"), { ariaHidden: "true" });
    this.paintedAxes = "";
    this.canvas = Object.assign(element("canvas", "pmc-marks"), { role: "img" });
    this.labels = element("div", "pmc-labels");
    /** @type {Inspector} */
    this.inspector = new Inspector(this);
    this.body.append(this.axes, this.plot.node, this.canvas, this.labels, this.inspector.tip);
    allowZooming(this);
    this.unzoom = iconButton("unzoom", "Undo the zoom", () => this.zoomTo(null));
    this.saver = iconButton("save", "Save as PNG", () => saveSlide(this).catch((error) => stage.say(error.message)));
    this.tools.prepend(this.unzoom, this.inspector.button, this.saver);
    this.isInSight = true;
    this.sizeWatcher = new ResizeObserver(() => this.measure() && this.show());
    this.sightWatcher = new IntersectionObserver((sights) => {
      const wasInSight = this.isInSight;
      this.isInSight = sights[sights.length - 1].isIntersecting;
      if (this.isInSight && !wasInSight) this.show();
    });
    this.sizeWatcher.observe(this.body);
    this.sightWatcher.observe(this.body);
  }

  /** @param {Chart} content @param {boolean} dragged whether a handle asked for this run */
  load(content, dragged) {
    const old = this.content;
    const isSame = old !== content && old.title === content.title;
    const axesOf = (/** @type {Chart} */ chart) => JSON.stringify(chart.axes);
    if (!isSame || !(dragged || axesOf(old) === axesOf(content))) this.zoom = null;
    this.inspector.point(null);
    this.ghost = dragged && isSame ? ghostOf(old, this.stage.board.neutral) : [];
    this.content = content;
    this.scene = content.scene && hasWebGl() ? content.scene : null;
    if (!this.scene) this.plot.clear();
    this.plot.node.hidden = !this.scene;
    this.describe(content.scene && !this.scene ? { ...content, note: NO_WEBGL } : content);
    this.canvas.ariaLabel = content.description;
    this.saver.ariaLabel = `Save as PNG: ${content.title}`;
    this.inspector.button.hidden = !content.layers.some((layer) => layer.details);
    this.body.classList.toggle("pmc-clickable", content.clickable && Boolean(this.stage.options.onClick));
    this.labels.replaceChildren(
      ...(this.scene ? [] : content.labels).map(({ text, side, colour }) => {
        const label = element("span", "", text);
        const [across, down, gapX, gapY] = LABEL_SIDES[side];
        label.style.translate = `calc(${-100 * across}% + ${gapX}em) calc(${-100 * down}% + ${gapY}em)`;
        if (!this.stage.board.neutral.includes(colour)) label.dataset.colour = colour;
        label.style.setProperty("--colour", colour);
        return label;
      }),
    );
    this.loadKnobs(this.scene ? [] : content.handles);
  }

  /** A handle outlives its run, so that it keeps the focus and any drag. @param {Chart["handles"]} handles */
  loadKnobs(handles) {
    for (const [key, knob] of this.knobs) {
      if (handles.some((handle) => handle.key === key)) continue;
      knob.loosen();
      knob.node.remove();
      this.knobs.delete(key);
    }
    for (const handle of handles) {
      const knob = this.knobs.get(handle.key) ?? new Knob(this.stage, handle, this.view, this.body);
      if (!this.knobs.has(handle.key)) this.body.append(knob.node);
      this.knobs.set(handle.key, knob);
      knob.load(handle, handles);
    }
  }

  /** A printer gets the picture as it is, scaled whole. */
  readSize() {
    const { view, body } = this;
    const isMeasurable = body.clientWidth > 0 && !(isPrinting() && view.fullWidth);
    this.isInSight = body.getBoundingClientRect().top < innerHeight;
    return isMeasurable ? [body.clientWidth, body.clientHeight] : [view.fullWidth, view.fullHeight];
  }

  /** Says whether the view has changed. */
  measure([width, height] = this.readSize()) {
    const { view: old, body } = this;
    const view = (this.view = new View(this.content, width, height, this.stage.text.size, this.zoom));
    body.style.setProperty("--across", `${width}px`);
    body.style.setProperty("--down", `${height}px`);
    body.dataset.range = view.x.join(" ");
    this.unzoom.hidden = !this.zoom;
    this.content.labels.forEach(({ x, y }, i) => {
      const label = /** @type {HTMLElement | undefined} */ (this.labels.children[i]);
      if (!label) return;
      Object.assign(label.style, { left: `${view.toX(x)}px`, top: `${view.toY(y)}px` });
      label.hidden = !view.holds(view.toX(x), view.toY(y));
    });
    return JSON.stringify(view) !== JSON.stringify(old);
  }

  /** @param {Ranges | null} zoom */
  zoomTo(zoom) {
    this.zoom = zoom;
    this.inspector.point(null);
    this.measure();
    this.show();
  }

  drawScene() {
    return this.scene && this.plot.draw(this.scene, this.view);
  }

  /** Axes that have not changed cost nothing. @param {number} ratio */
  showAxes(ratio) {
    const { content, view, stage, scene } = this;
    const wanted = JSON.stringify([view, content.axes, stage.text, ratio, !scene, document.fonts.status]);
    if (wanted === this.paintedAxes) return;
    this.paintedAxes = wanted;
    this.axes.width = 0;
    if (!scene) paintAxes(sizedPen(this.axes, view.fullWidth, view.fullHeight, ratio), view, content.axes, stage.text);
  }

  show(ratio = devicePixelRatio) {
    const { content, view, stage, inspector } = this;
    if (inspector.hit && inspector.frame !== stage.playback.frame) inspector.point(null);
    const pen = sizedPen(this.canvas, view.fullWidth, view.fullHeight, ratio);
    this.showAxes(ratio);
    // The player reports a scene that cannot load.
    if (this.scene) return void (stage.playback.phase === 1 && this.drawScene()?.catch(() => {}));
    const story = inspector.hit?.layer.details ? inspector.hit : null;
    const brush = paintChart(pen, view, content, this.ghost, stage, Boolean(story));
    if (story) paintStory(brush, story, content, stage);
    pen.restore();
    this.knobs.forEach((knob) => knob.place(view));
  }

  /** Chromium prints a cleared canvas as opaque, which would hide the axes, so this begins a new one. */
  showOnPaper() {
    this.canvas.width = 0;
    this.show(PRINT_RATIO);
  }

  remove() {
    this.sizeWatcher.disconnect();
    this.sightWatcher.disconnect();
    this.inspector.point(null);
    this.loadKnobs([]);
    this.plot.clear();
    super.remove();
  }
}
