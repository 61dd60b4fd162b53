// Chooses and formats an axis's ticks.

/** @import {Axis} from "../data/types.js" */
import { clamp } from "../data/arrays.js";

/** @typedef {{value: number, text: string}} Tick */

// A character's width, in ems.
export const CHARACTER = 0.56;

/** @param {Tick[]} ticks */
export function longestLine(ticks) {
  return Math.max(0, ...ticks.flatMap(({ text }) => text.split("\n")).map((line) => line.length));
}

/**
 * Format a tick down to the power of ten `last`. It uses e-notation, since a superscript would be too small.
 * @param {number} value @param {number} last
 */
function tickText(value, last, isPlain = true) {
  const digits = clamp(Math.floor(Math.log10(Math.abs(value)) + 1e-9) - last, 0, 15);
  const text = isPlain
    ? value
        .toFixed(clamp(-last, 0, 20))
        .replace(/\.0+$|(\.\d*[1-9])0+$/, "$1")
        .replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","))
    : value.toExponential(digits).replace(/\.?0*e\+?/, "e");
  return value ? text.replaceAll("-", "−") : "0";
}

/**
 * Return ticks at multiples of 1, 2 or 5 times a power of ten.
 * @param {number} low @param {number} high @param {number} most steps
 */
function evenTicks(low, high, most) {
  const [least, largest] = [(high - low) / most, Math.max(Math.abs(low), Math.abs(high))];
  if (!(least > 4 * Number.EPSILON * largest && least < Infinity)) return [];
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((lead) => lead * power >= least) ?? 10);
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(Math.log10(step) + 1e-9)];
  const isPlain = largest > 5e-4 && (largest < 1e6 || last < 2);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => {
    const value = (first + i) * step;
    return { value, text: tickText(value, last, isPlain) };
  });
}

/**
 * Return the ticks of a log axis, whose range is given as log₁₀.
 * @param {number} low @param {number} high @param {number} most
 */
function logTicks(low, high, most) {
  if (high - low < 0.8) return evenTicks(10 ** low, 10 ** high, most);
  const leads = 3 * (high - low) <= most + 1 ? [1, 2, 5] : high - low < 2 ? [1, 3] : [1];
  const stride = Math.ceil((high - low) / Math.min(most, 7));
  const ticks = [];
  for (let power = Math.floor(low / stride) * stride; power <= high; power += stride) {
    for (const value of leads.map((lead) => Number(`${lead}e${power}`))) {
      const isInside = Math.log10(value) >= low - 1e-9 && Math.log10(value) <= high + 1e-9;
      if (isInside) ticks.push({ value, text: tickText(value, power, low > -4.5 && high < 6) });
    }
  }
  return ticks;
}

/** @param {Axis} axis @param {number[]} range @param {number} room about how many fit @returns {Tick[]} */
export function ticksOf({ ticks, log, visible }, [low, high], room) {
  if (!visible) return [];
  if (ticks) return ticks;
  const [find, most] = [log ? logTicks : evenTicks, clamp(Math.round(room), 3, 9)];
  const found = find(low, high, most);
  // One tick gives no scale.
  return found.length > 1 ? found : find(low, high, 2 * most);
}

/**
 * Return the x axis's ticks. Names that would overlap are staggered on two lines, and numbers are thinned.
 * @param {Axis} axis @param {number[]} range @param {number} ems the plot's width
 */
export function xTicksOf(axis, range, ems) {
  const ticks = ticksOf(axis, range, ems / 4);
  if (!axis.ticks) {
    const stride = Math.ceil(((CHARACTER * longestLine(ticks) + 0.5) * (ticks.length - 1)) / ems);
    return ticks.filter((_, i) => stride < 2 || i % stride === 0);
  }
  if (CHARACTER * longestLine(ticks) * ticks.length < 1.05 * ems) return ticks;
  const drop = "\n".repeat(mostLines(ticks.filter((_, i) => i % 2 === 0)));
  return ticks.map(({ value, text }, i) => ({ value, text: i % 2 ? drop + text : text }));
}

/** @param {Tick[]} ticks */
export function mostLines(ticks) {
  return Math.max(1, ...ticks.map(({ text }) => text.split("\n").length));
}
