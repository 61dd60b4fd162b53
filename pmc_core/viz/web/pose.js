// Where a layer's points are at one moment, given any handles that are off their places.

/** @import {Layer, Moment, Numbers, Packed, Sway} from "./types.js" */
/** @import {Displaced} from "./drags.js" */
import { between, eased, entry, lookUp, rowOf, through } from "./arrays.js";

/**
 * `count` points are shown, and it may be a fraction. `swayed` says that it follows a displaced handle.
 * @typedef {{
 *   x: Numbers, y: Numbers, sizes: Numbers, low?: Numbers, groups?: Numbers, cells?: Numbers,
 *   strength?: Numbers, count: number, progress: number, swayed: boolean,
 * }} Pose
 */

/** @param {Packed} array @param {Layer} layer @param {number} frame @param {number} progress */
function valuesAt(array, { clock, glides }, frame, progress) {
  if (clock) return rowOf(array, Math.round(between(clock[frame - 1] ?? 0, clock[frame], progress)));
  const now = rowOf(array, frame);
  if (progress === 1) return now;
  const before = rowOf(array, frame - 1);
  if (!glides) return progress > 0 ? now : before;
  const share = eased(progress);
  return Float64Array.from(now, (value, i) => (Number.isNaN(before[i]) ? value : between(before[i], value, share)));
}

/** @param {Sway} sway @param {boolean} shares @param {number[]} values @param {number} frame */
function swayAt({ table, grid }, shares, values, frame) {
  const place = shares && values.length > 1 ? [values[0] / (1 - values[1]), values[1]] : values;
  return lookUp(table, grid, place, frame);
}

/** @param {Numbers} own @param {Sway} sway @param {Displaced} displaced @param {number} frame */
function swayed(own, sway, { handle, values }, frame) {
  const found = swayAt(sway, handle.shares, values, frame);
  if (sway.how === "value") return found;
  if (sway.how === "log") return found.map(Math.exp);
  const home = swayAt(
    sway,
    handle.shares,
    handle.dials.map((dial) => dial.value),
    frame,
  );
  return Float64Array.from(own, (value, i) => value + entry(found, i) - entry(home, i));
}

/**
 * @param {Layer} layer @param {Moment} moment @param {Map<string, Displaced>} displaced
 * @returns {Pose}
 */
export function poseOf(layer, { frame, phase, during }, displaced) {
  const progress = frame ? through(phase, layer.during ?? during) : 1;
  const at = (/** @type {Packed} */ array) => valuesAt(array, layer, frame, progress);
  const { low, groups, cells, strength, reveal } = layer;
  /** @type {Pose} */
  const pose = {
    x: at(layer.x),
    y: at(layer.y),
    sizes: at(layer.sizes),
    low: low && at(low),
    strength: strength && at(strength),
    groups: groups && rowOf(groups, frame),
    cells: cells && rowOf(cells, frame),
    count: Infinity,
    progress,
    swayed: false,
  };
  for (const [key, moved] of displaced) {
    for (const sway of layer.sways ?? []) {
      if (sway.handle !== key) continue;
      pose[sway.field] = swayed(pose[sway.field] ?? [], sway, moved, frame);
      pose.swayed = true;
    }
  }
  // What follows a handle shows its whole course.
  if (reveal && !pose.swayed)
    pose.count = between(reveal[frame - 1] ?? 0, reveal[Math.min(frame, reveal.length - 1)], progress);
  pose.count = Math.min(pose.count, pose.x.length);
  return pose;
}
