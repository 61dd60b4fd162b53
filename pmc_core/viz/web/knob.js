// A handle on a chart, for the mouse, a finger and the arrow keys. It knows no lesson.

/** @import {Handle, Stage} from "./types.js" */
/** @import {View} from "./view.js" */
import { clamp } from "./arrays.js";
import { element, setText } from "./dom.js";
import { shortNumber } from "./numbers.js";

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
// Presses in a row make one change.
const KEY_PAUSE = 350;

/** How much of each direction makes up a move, or comes nearest to it. @param {number[][]} directions @param {number[]} move */
function amountsFor([[a, b], second], [x, y]) {
  if (!second) return [(a * x + b * y) / (a * a + b * b)];
  const [c, d] = second;
  return [(d * x - c * y) / (a * d - b * c), (a * y - b * x) / (a * d - b * c)];
}

export class Knob {
  /** @param {Stage} stage @param {Handle} handle @param {View} view @param {HTMLElement} body */
  constructor(stage, handle, view, body) {
    this.stage = stage;
    this.handle = handle;
    this.view = view;
    this.body = body;
    /** @type {Handle | undefined} */
    this.carrier = undefined;
    /** @type {{id: number, offset: number[], start: number[], moved: boolean} | null} */
    this.grip = null;
    this.timer = 0;
    this.tag = element("span", "pmc-tag");
    this.reading = element("span", "pmc-reading");
    this.node = element("div", "pmc-handle", this.tag, this.reading);
    Object.assign(this.node, { tabIndex: 0, role: "slider" });
    this.node.onpointerdown = (event) => this.grab(event);
    this.node.onpointermove = (event) => this.pull(event);
    // The focus goes too, so that the arrows, and clickers that send them, step the run again.
    this.node.onpointerup = () => this.node.blur();
    this.node.onpointercancel = () => this.giveUp();
    this.node.onlostpointercapture = () => this.letGo();
    this.node.onkeydown = (event) => this.press(event);
    this.node.onkeyup = (event) => event.key in ARROWS && this.letGoSoon();
    this.node.onblur = () => this.letGo();
  }

  /** @param {Handle} handle @param {Handle[]} others */
  load(handle, others) {
    const [dial, second] = handle.dials;
    this.handle = handle;
    this.carrier = others.find(({ key }) => key === handle.rides);
    Object.assign(this.node.dataset, { handle: handle.setting, part: handle.part, colour: handle.colour });
    this.node.dataset.moves = second ? "freely" : dial.direction[0] ? "across" : "up";
    Object.assign(this.node, { ariaLabel: handle.label, ariaValueMin: dial.low, ariaValueMax: dial.high });
    this.node.style.setProperty("--colour", handle.colour);
    this.tag.textContent = handle.tag;
  }

  /** How far a handle is from its place, in the chart's units. @param {Handle | undefined} handle */
  displacement(handle) {
    const values = handle ? this.stage.drags.valuesOf(handle) : [];
    const along = (/** @type {number} */ axis) =>
      handle?.dials.reduce((sum, dial, i) => sum + (values[i] - dial.value) * dial.direction[axis], 0) ?? 0;
    return [along(0), along(1)];
  }

  home() {
    const carried = this.displacement(this.carrier);
    return this.handle.at.map((value, axis) => value + carried[axis]);
  }

  /** A handle beyond the chart waits at its edge. */
  pixel() {
    const { view } = this;
    const [home, moved] = [this.home(), this.displacement(this.handle)];
    const [x, y] = [view.toX(home[0] + moved[0]), view.toY(home[1] + moved[1])];
    return [clamp(x, view.left, view.left + view.width), clamp(y, view.top, view.top + view.height)];
  }

  /** @param {View} view */
  place(view) {
    this.view = view;
    const { handle, node } = this;
    const { drags } = this.stage;
    const [x, y] = this.pixel();
    const values = drags.valuesOf(handle);
    const rest = handle.shares ? [values.reduce((left, value) => left - value, 1)] : [];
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
  pointer(event) {
    const box = this.body.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  /** @param {PointerEvent} event */
  grab(event) {
    if (event.button || this.grip) return;
    const [start, pixel] = [this.pointer(event), this.pixel()];
    this.grip = { id: event.pointerId, offset: start.map((value, i) => value - pixel[i]), start, moved: false };
    clearTimeout(this.timer);
    this.node.setPointerCapture(event.pointerId);
    this.node.focus({ preventScroll: true });
    this.node.classList.add("pmc-held");
    event.preventDefault();
  }

  /** @param {PointerEvent} event */
  pull(event) {
    const { grip, handle, view } = this;
    if (grip?.id !== event.pointerId) return;
    const [x, y] = this.pointer(event);
    grip.moved ||= Math.hypot(x - grip.start[0], y - grip.start[1]) > 2;
    if (!grip.moved) return;
    const [home, spot] = [this.home(), view.spotAt(x - grip.offset[0], y - grip.offset[1])];
    // The nearest point on a rail is the one that looks nearest.
    const units = [view.width / (view.x[1] - view.x[0]), view.height / (view.y[1] - view.y[0])];
    const inPixels = (/** @type {number[]} */ pair) => pair.map((value, axis) => value * units[axis]);
    const directions = handle.dials.map((dial) => inPixels(dial.direction));
    const amounts = amountsFor(directions, inPixels([spot[0] - home[0], spot[1] - home[1]]));
    this.stage.drags.move(
      handle,
      handle.dials.map((dial, i) => dial.value + amounts[i]),
    );
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { handle } = this;
    const { drags } = this.stage;
    const arrow = ARROWS[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape" && drags.held.has(handle.key)) this.giveUp();
    else if (event.key === "Enter") this.letGo();
    else if (arrow) {
      const { dials } = handle;
      const amounts =
        dials.length > 1
          ? amountsFor(
              dials.map((dial) => dial.direction),
              arrow,
            )
          : [arrow[0] + arrow[1]];
      const size = (event.shiftKey ? 5 : 1) / Math.max(...amounts.map(Math.abs));
      clearTimeout(this.timer);
      drags.move(
        handle,
        drags.valuesOf(handle).map((value, i) => value + size * amounts[i] * dials[i].step * dials[i].stride),
      );
    } else return;
    event.preventDefault();
  }

  /** With no server there is no hurry: the picture stays until the handle is left. */
  letGoSoon() {
    clearTimeout(this.timer);
    if (this.stage.options.onDrags) this.timer = setTimeout(() => this.letGo(), KEY_PAUSE);
  }

  loosen() {
    clearTimeout(this.timer);
    this.grip = null;
    this.node.classList.remove("pmc-held");
  }

  letGo() {
    this.loosen();
    this.stage.drags.release(this.handle);
  }

  giveUp() {
    this.loosen();
    this.stage.drags.cancel(this.handle);
  }
}
