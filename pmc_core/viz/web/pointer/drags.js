// The state of the drags: which handles have been moved, and which releases the server has yet to acknowledge.

/** @import {Slider, Drag, Handle, Options} from "../data/types.js" */
import { clamp } from "../data/arrays.js";

/** @typedef {{handle: Handle, values: number[]}} Displaced */

const NO_SERVER = "This page holds one run, so the handle goes back. A new run needs the PMC Lab app.";

/** @param {Slider} slider @param {number} value */
function snap({ low, high, step }, value) {
  return clamp(Number((Math.round(value / step) * step).toPrecision(12)), low, high);
}

/** Return the nearest values that a handle may take. @param {Handle} handle @param {number[]} values */
export function nearestAllowed({ sliders, onSimplex }, values) {
  if (!onSimplex || sliders.length < 2) return sliders.map((slider, i) => snap(slider, values[i]));
  const most = 1 - sliders[0].low;
  const excess = Math.max(0, values[0] + values[1] - most) / 2;
  const second = snap(sliders[1], values[1] - excess);
  return [snap({ ...sliders[0], high: Number((most - second).toPrecision(12)) }, values[0] - excess), second];
}

export class Drags {
  /** @param {Options} options @param {() => void} onChange @param {(notice: string) => void} showNotice */
  constructor(options, onChange, showNotice) {
    this.options = options;
    this.onChange = onChange;
    this.showNotice = showNotice;
    /** @type {Map<string, Displaced>} The last one moved comes last. */
    this.displaced = new Map();
    /** @type {Map<string, Drag>} */
    this.pending = new Map();
    /** @type {Set<string>} */
    this.held = new Set();
    this.lastId = 0;
  }

  /** @param {Handle} handle */
  valuesOf(handle) {
    return this.displaced.get(handle.key)?.values ?? handle.sliders.map((slider) => slider.value);
  }

  /** @param {Handle} handle @param {number[]} values */
  move(handle, values) {
    this.held.add(handle.key);
    this.displaced.delete(handle.key);
    this.displaced.set(handle.key, { handle, values: nearestAllowed(handle, values) });
    this.showNotice("");
    this.onChange();
  }

  /** @param {Handle} handle */
  cancel(handle) {
    const sent = this.pending.get(handle.key);
    this.held.delete(handle.key);
    if (sent) this.displaced.set(handle.key, { handle, values: sent.values });
    else this.displaced.delete(handle.key);
    this.onChange();
  }

  /** @param {Handle} handle */
  release(handle) {
    const { key, setting, part, sliders } = handle;
    if (!this.held.has(key)) return;
    const values = this.valuesOf(handle);
    const before = this.pending.get(key)?.values ?? sliders.map((slider) => slider.value);
    if (values.every((value, i) => Math.abs(value - before[i]) < 1e-6 * sliders[i].step)) return this.cancel(handle);
    if (!this.options.onDrags) {
      this.showNotice(NO_SERVER);
      return this.cancel(handle);
    }
    this.held.delete(key);
    // Ids are timestamps, so they also increase across a session's players. Every pending drag is sent again, so none
    // is lost.
    this.lastId = Math.max(this.lastId + 1, Date.now());
    this.pending.set(key, { id: this.lastId, setting, part, values });
    this.options.onDrags([...this.pending.values()]);
    this.onChange();
  }

  /**
   * Forget the drags up to the id `answered`, and return whether any of them was pending.
   * @param {number} answered @param {Handle[]} handles the board's
   */
  acknowledge(answered, handles) {
    const waiting = this.pending.size;
    for (const [key, { id }] of this.pending) if (id <= answered) this.pending.delete(key);
    for (const [key, displaced] of this.displaced) {
      const handle = handles.find((each) => each.key === key);
      if (handle && (this.held.has(key) || this.pending.has(key))) displaced.handle = handle;
      else [this.displaced, this.held, this.pending].forEach((store) => store.delete(key));
    }
    return this.pending.size < waiting;
  }
}
