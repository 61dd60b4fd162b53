// Which handles are off their places, and which releases the server has yet to answer.

/** @import {Dial, Drag, Handle, Options} from "./types.js" */
import { clamp } from "./arrays.js";

/** @typedef {{handle: Handle, values: number[]}} Displaced */

const NO_SERVER = "This page holds one run, so the handle goes back. A new run needs the PMC Lab app.";

/** @param {Dial} dial @param {number} value */
function onTheDial({ low, high, step }, value) {
  return clamp(Number((Math.round(value / step) * step).toPrecision(12)), low, high);
}

/** The nearest values that a handle may take. @param {Handle} handle @param {number[]} values */
export function allowed({ dials, shares }, values) {
  if (!shares || dials.length < 2) return dials.map((dial, i) => onTheDial(dial, values[i]));
  const most = 1 - dials[0].low;
  const excess = Math.max(0, values[0] + values[1] - most) / 2;
  const second = onTheDial(dials[1], values[1] - excess);
  return [onTheDial({ ...dials[0], high: Number((most - second).toPrecision(12)) }, values[0] - excess), second];
}

export class Drags {
  /** @param {Options} options @param {() => void} onChange @param {(notice: string) => void} say */
  constructor(options, onChange, say) {
    this.options = options;
    this.onChange = onChange;
    this.say = say;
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
    return this.displaced.get(handle.key)?.values ?? handle.dials.map((dial) => dial.value);
  }

  /** @param {Handle} handle @param {number[]} values */
  move(handle, values) {
    this.held.add(handle.key);
    this.displaced.delete(handle.key);
    this.displaced.set(handle.key, { handle, values: allowed(handle, values) });
    this.say("");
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
    const { key, setting, part, dials } = handle;
    if (!this.held.has(key)) return;
    const values = this.valuesOf(handle);
    const before = this.pending.get(key)?.values ?? dials.map((dial) => dial.value);
    if (values.every((value, i) => Math.abs(value - before[i]) < 1e-6 * dials[i].step)) return this.cancel(handle);
    if (!this.options.onDrags) {
      this.say(NO_SERVER);
      return this.cancel(handle);
    }
    this.held.delete(key);
    // Ids grow across the players of one session too. All that is unanswered goes again, so none is lost.
    this.lastId = Math.max(this.lastId + 1, Date.now());
    this.pending.set(key, { id: this.lastId, setting, part, values });
    this.options.onDrags([...this.pending.values()]);
    this.onChange();
  }

  /** Says whether a board answers any release. @param {number} answered @param {Handle[]} handles the board's */
  settle(answered, handles) {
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
