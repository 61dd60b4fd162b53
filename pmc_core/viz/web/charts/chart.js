// One chart: a canvas for its axes, one for its marks over that, and its labels and handles in front.

/** @import {Chart, Layer, Scene, PlayerContext} from "../data/types.js" */
/** @import {Ranges} from "./view.js" */
import { paintAxes } from "./axes.js";
import { element, iconButton, setText } from "../text/dom.js";
import { Inspector } from "../pointer/inspector.js";
import { HandleElement } from "../pointer/handle.js";
import { placeLabels } from "./labels.js";
import { Panel } from "./panel.js";
import { resetCanvas } from "../marks/canvas.js";
import { previousRunLayers, paintChart } from "./paint-chart.js";
import { paintAncestry } from "../pointer/hit-test.js";
import { hasDetails } from "../marks/points.js";
import { hasWebGl, ScenePlot } from "./scene.js";
import { SaveMenu } from "../saving/save-menu.js";
import { View } from "./view.js";
import { allowZooming } from "../pointer/zoom.js";

const NO_WEBGL = "3-d needs WebGL, which is off here.";
// In ems: half of --size in handles.css, and a little air.
const HANDLE_RADIUS = matchMedia("(pointer: coarse)").matches ? 0.95 : 0.8;

export class ChartPanel extends Panel {
  /** @param {PlayerContext} context @param {Chart} content */
  constructor(context, content) {
    super(context);
    this.content = content;
    /** @type {Scene | null} */
    this.scene = null;
    /** @type {Ranges | null} */
    this.zoom = null;
    /** @type {Layer[]} */
    this.previousRun = [];
    /** @type {Map<string, HandleElement>} */
    this.handles = new Map();
    this.view = new View(content, 0, 0, context.text.size, null);
    this.plot = new ScenePlot(context);
    this.axes = Object.assign(element("canvas", "pmc-axes"), { ariaHidden: "true" });
    this.paintedAxes = "";
    this.canvas = Object.assign(element("canvas", "pmc-marks"), { role: "img" });
    this.labels = element("div", "pmc-labels");
    this.placedLabels = "";
    /** @type {Inspector} */
    this.inspector = new Inspector(this);
    this.body.append(this.axes, this.plot.node, this.canvas, this.labels, this.inspector.tip);
    allowZooming(this);
    this.unzoom = iconButton("unzoom", "Undo the zoom", () => this.zoomTo(null));
    this.saveMenu = new SaveMenu(this);
    this.tools.prepend(this.unzoom, this.inspector.button, this.saveMenu.node);
    this.isVisible = true;
    this.resizeObserver = new ResizeObserver(() => this.measure() && this.isVisible && this.show());
    this.intersectionObserver = new IntersectionObserver((entries) => {
      const wasVisible = this.isVisible;
      this.isVisible = entries[entries.length - 1].isIntersecting;
      if (this.isVisible && !wasVisible) this.show();
    });
    this.resizeObserver.observe(this.body);
    this.intersectionObserver.observe(this.body);
  }

  /** @param {Chart} content @param {boolean} dragged whether a handle asked for this run */
  load(content, dragged) {
    const old = this.content;
    const isSame = old !== content && old.title === content.title;
    const axesOf = (/** @type {Chart} */ chart) => JSON.stringify(chart.axes);
    if (!isSame || !(dragged || axesOf(old) === axesOf(content))) this.zoom = null;
    this.inspector.point(null);
    this.previousRun = dragged && isSame ? previousRunLayers(old, this.context.board.neutral) : [];
    this.content = content;
    this.scene = content.scene && hasWebGl() ? content.scene : null;
    if (!this.scene) this.plot.clear();
    this.plot.node.hidden = !this.scene;
    this.describe(content.scene && !this.scene ? { ...content, note: NO_WEBGL } : content);
    this.canvas.ariaLabel = content.description;
    this.saveMenu.label(content.title);
    this.inspector.button.hidden = !content.layers.some(hasDetails);
    this.body.classList.toggle("pmc-clickable", content.clickable && Boolean(this.context.options.onClick));
    this.placedLabels = "";
    this.labels.replaceChildren(
      ...(this.scene ? [] : content.labels).map(({ colour }) => {
        const label = element("span");
        if (!this.context.board.neutral.includes(colour)) label.dataset.colour = colour;
        label.style.setProperty("--colour", colour);
        return label;
      }),
    );
    this.loadHandles(this.scene ? [] : content.handles);
  }

  /**
   * Update the handles' elements. They are reused across runs, so that they keep the focus and any drag.
   * @param {Chart["handles"]} handles
   */
  loadHandles(handles) {
    for (const [key, control] of this.handles) {
      if (handles.some((handle) => handle.key === key)) continue;
      control.resetDrag();
      control.node.remove();
      this.handles.delete(key);
    }
    for (const handle of handles) {
      const control = this.handles.get(handle.key) ?? new HandleElement(this.context, handle, this.view, this.body);
      if (!this.handles.has(handle.key)) this.body.append(control.node);
      this.handles.set(handle.key, control);
      control.load(handle, handles);
    }
  }

  /** Return the chart's size in pixels. While it is hidden, as it is on paper, it keeps its last size. */
  readSize() {
    const { view, body } = this;
    const isMeasurable = body.clientWidth > 0;
    const { top, bottom } = body.getBoundingClientRect();
    this.isVisible = top < innerHeight && bottom > 0;
    return isMeasurable ? [body.clientWidth, body.clientHeight] : [view.fullWidth, view.fullHeight];
  }

  /** Lay out the axes for a size, and return whether the view has changed. */
  measure([width, height] = this.readSize()) {
    const { view: old, body } = this;
    const view = (this.view = new View(this.content, width, height, this.context.text.size, this.zoom));
    body.style.setProperty("--chart-width", `${width}px`);
    body.style.setProperty("--chart-height", `${height}px`);
    body.dataset.range = view.x.join(" ");
    this.unzoom.hidden = !this.zoom;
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

  /** Paint the axes, unless they have not changed. */
  showAxes() {
    const { content, view, context, scene } = this;
    const wanted = JSON.stringify([view, content.axes, context.text, devicePixelRatio, !scene, document.fonts.status]);
    if (wanted === this.paintedAxes) return;
    this.paintedAxes = wanted;
    this.axes.width = 0;
    if (!scene) paintAxes(resetCanvas(this.axes, view.fullWidth, view.fullHeight), view, content.axes, context.text);
  }

  /** Place the labels and the handles' tags, unless nothing has moved. */
  showLabels() {
    const { content, view, context } = this;
    const controls = [...this.handles.values()];
    const handles = controls.map((control) => ({ handle: control.handle, pixel: control.pixel() }));
    const wanted = this.paintedAxes + handles.map(({ pixel }) => pixel);
    if (wanted === this.placedLabels) return;
    this.placedLabels = wanted;
    const nodes = /** @type {HTMLElement[]} */ ([...this.labels.children, ...controls.map(({ tag }) => tag)]);
    placeLabels(content.labels, handles, HANDLE_RADIUS, view, context.text.family).forEach((box, i) => {
      const [x, y] = handles[i - content.labels.length]?.pixel ?? [0, 0];
      setText(nodes[i], box?.text ?? "");
      if (box) nodes[i].style.translate = `${box.left - x}px ${box.top - y}px`;
      nodes[i].style.width = `${box?.width ?? 0}px`;
    });
  }

  show() {
    const { content, view, context, inspector } = this;
    if (inspector.hit && inspector.frame !== context.playback.frame) inspector.point(null);
    const ctx = resetCanvas(this.canvas, view.fullWidth, view.fullHeight);
    this.showAxes();
    // The player reports a scene that cannot load.
    if (this.scene) return void (context.playback.phase === 1 && this.drawScene()?.catch(() => {}));
    const inspected = inspector.hit && hasDetails(inspector.hit.layer) ? inspector.hit : null;
    const paint = paintChart(ctx, view, content, this.previousRun, context, Boolean(inspected));
    if (inspected) paintAncestry(paint, inspected, content, context);
    ctx.restore();
    this.handles.forEach((control) => control.update(view));
    this.showLabels();
  }

  remove() {
    this.resizeObserver.disconnect();
    this.intersectionObserver.disconnect();
    this.inspector.point(null);
    this.loadHandles([]);
    this.plot.clear();
    super.remove();
  }
}
