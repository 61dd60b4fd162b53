// The element of a draggable handle, for the mouse, touch and the arrow keys.

/** @import {Handle, PlayerContext} from "../data/types.js" */
/** @import {View} from "../charts/view.js" */
import { clamp } from "../data/arrays.js";
import { element, setText } from "../text/dom.js";
import { shortNumber } from "../data/numbers.js";

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
// Arrow keys are debounced by this many milliseconds, so that a run of presses makes one change.
const KEY_DEBOUNCE = 350;

/**
 * Return a move's coordinates in the basis of one or two directions, by least squares.
 * @param {number[][]} directions @param {number[]} move
 */
function coordinatesIn([[a, b], second], [x, y]) {
  if (!second) return [(a * x + b * y) / (a * a + b * b)];
  const [c, d] = second;
  return [(d * x - c * y) / (a * d - b * c), (a * y - b * x) / (a * d - b * c)];
}

export class HandleElement {
  /** @param {PlayerContext} context @param {Handle} handle @param {View} view @param {HTMLElement} body */
  constructor(context, handle, view, body) {
    this.context = context;
    this.handle = handle;
    this.view = view;
    this.body = body;
    /** @type {Handle | undefined} */
    this.parent = undefined;
    /** @type {{id: number, offset: number[], start: number[], moved: boolean} | null} */
    this.drag = null;
    this.timer = 0;
    this.tag = element("span", "pmc-tag");
    this.reading = element("span", "pmc-reading");
    this.node = element("div", "pmc-handle", this.tag, this.reading);
    Object.assign(this.node, { tabIndex: 0, role: "slider" });
    this.node.onpointerdown = (event) => this.onPointerDown(event);
    this.node.onpointermove = (event) => this.onPointerMove(event);
    // The focus goes too, so that the arrows, and clickers that send them, step the run again.
    this.node.onpointerup = () => this.node.blur();
    this.node.onpointercancel = () => this.cancel();
    this.node.onlostpointercapture = () => this.release();
    this.node.onkeydown = (event) => this.onKeyDown(event);
    this.node.onkeyup = (event) => event.key in ARROWS && this.releaseSoon();
    this.node.onblur = () => this.release();
  }

  /** @param {Handle} handle @param {Handle[]} others */
  load(handle, others) {
    const [slider, second] = handle.sliders;
    this.handle = handle;
    this.parent = others.find(({ key }) => key === handle.parent);
    Object.assign(this.node.dataset, { handle: handle.setting, part: handle.part, colour: handle.colour });
    this.node.dataset.moves = second ? "freely" : slider.direction[0] ? "horizontally" : "vertically";
    Object.assign(this.node, { ariaLabel: handle.label, ariaValueMin: slider.low, ariaValueMax: slider.high });
    this.node.style.setProperty("--colour", handle.colour);
  }

  /** Return how far a handle has been dragged, in the chart's units. @param {Handle | undefined} handle */
  displacement(handle) {
    const values = handle ? this.context.drags.valuesOf(handle) : [];
    const along = (/** @type {number} */ axis) =>
      handle?.sliders.reduce((sum, slider, i) => sum + (values[i] - slider.value) * slider.direction[axis], 0) ?? 0;
    return [along(0), along(1)];
  }

  origin() {
    const inherited = this.displacement(this.parent);
    return this.handle.at.map((value, axis) => value + inherited[axis]);
  }

  /** Return the handle's position in pixels, clamped to the plot. */
  pixel(view = this.view) {
    const [origin, moved] = [this.origin(), this.displacement(this.handle)];
    const [x, y] = [view.toX(origin[0] + moved[0]), view.toY(origin[1] + moved[1])];
    return [clamp(x, view.left, view.left + view.width), clamp(y, view.top, view.top + view.height)];
  }

  /** @param {View} view */
  update(view) {
    this.view = view;
    const { handle, node } = this;
    const { drags } = this.context;
    const [x, y] = this.pixel();
    const values = drags.valuesOf(handle);
    const rest = handle.onSimplex ? [values.reduce((left, value) => left - value, 1)] : [];
    const text = [...rest, ...values].map((value) => shortNumber(value, rest.length ? 3 : 6)).join(", ");
    node.style.translate = `${x}px ${y}px`;
    node.classList.toggle("pmc-rightmost", x > 0.7 * view.fullWidth);
    node.classList.toggle("pmc-leftmost", x < 0.3 * view.fullWidth);
    node.classList.toggle("pmc-waiting", drags.pending.has(handle.key));
    node.ariaValueNow = String(values[0]);
    node.ariaValueText = text;
    setText(this.reading, `${handle.label}: ${text}`);
  }

  /** @param {PointerEvent} event */
  pixelOf(event) {
    const box = this.body.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  /** @param {PointerEvent} event */
  onPointerDown(event) {
    if (event.button || this.drag) return;
    const [start, pixel] = [this.pixelOf(event), this.pixel()];
    this.drag = { id: event.pointerId, offset: start.map((value, i) => value - pixel[i]), start, moved: false };
    clearTimeout(this.timer);
    this.node.setPointerCapture(event.pointerId);
    this.node.focus({ preventScroll: true });
    this.node.classList.add("pmc-held");
    event.preventDefault();
  }

  /** @param {PointerEvent} event */
  onPointerMove(event) {
    const { drag, handle, view } = this;
    if (drag?.id !== event.pointerId) return;
    const [x, y] = this.pixelOf(event);
    drag.moved ||= Math.hypot(x - drag.start[0], y - drag.start[1]) > 2;
    if (!drag.moved) return;
    const [origin, target] = [this.origin(), view.dataAt(x - drag.offset[0], y - drag.offset[1])];
    // Project in pixels, so that the nearest point on a slider's line is the one that looks nearest.
    const units = [view.width / (view.x[1] - view.x[0]), view.height / (view.y[1] - view.y[0])];
    const inPixels = (/** @type {number[]} */ pair) => pair.map((value, axis) => value * units[axis]);
    const directions = handle.sliders.map((slider) => inPixels(slider.direction));
    const amounts = coordinatesIn(directions, inPixels([target[0] - origin[0], target[1] - origin[1]]));
    this.context.drags.move(
      handle,
      handle.sliders.map((slider, i) => slider.value + amounts[i]),
    );
  }

  /** @param {KeyboardEvent} event */
  onKeyDown(event) {
    const { handle } = this;
    const { drags } = this.context;
    const arrow = ARROWS[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape" && drags.held.has(handle.key)) this.cancel();
    else if (event.key === "Enter") this.release();
    else if (arrow) {
      const { sliders } = handle;
      const amounts =
        sliders.length > 1
          ? coordinatesIn(
              sliders.map((slider) => slider.direction),
              arrow,
            )
          : [arrow[0] + arrow[1]];
      const size = (event.shiftKey ? 5 : 1) / Math.max(...amounts.map(Math.abs));
      clearTimeout(this.timer);
      drags.move(
        handle,
        drags.valuesOf(handle).map((value, i) => value + size * amounts[i] * sliders[i].step * sliders[i].stride),
      );
    } else return;
    event.preventDefault();
  }

  /** Release after a pause. With no server to send it to, the preview stays until the handle loses the focus. */
  releaseSoon() {
    clearTimeout(this.timer);
    if (this.context.options.onDrags) this.timer = setTimeout(() => this.release(), KEY_DEBOUNCE);
  }

  resetDrag() {
    clearTimeout(this.timer);
    this.drag = null;
    this.node.classList.remove("pmc-held");
  }

  release() {
    this.resetDrag();
    this.context.drags.release(this.handle);
  }

  cancel() {
    this.resetDrag();
    this.context.drags.cancel(this.handle);
  }
}
