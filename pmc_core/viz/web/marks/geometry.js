// A layer's geometry at one moment, interpolated between frames and in any drag previews.

/** @import {Layer, Moment, Numbers, Packed, DragPreview} from "../data/types.js" */
/** @import {Displaced} from "../pointer/drags.js" */
import { lerp, smoothstep, broadcastAt, interpolateTable, rowOf, inverseLerp } from "../data/arrays.js";

/**
 * `count` is the number of points shown, and may be fractional. `isPreview` is true if a drag has changed it.
 * @typedef {{
 *   x: Numbers, y: Numbers, sizes: Numbers, low?: Numbers, groups?: Numbers, cells?: Numbers,
 *   strength?: Numbers, count: number, progress: number, isPreview: boolean,
 * }} Geometry
 */

/** @param {Packed} array @param {Layer} layer @param {number} frame @param {number} progress */
function valuesAt(array, { keyframes, tween }, frame, progress) {
  if (keyframes) return rowOf(array, Math.round(lerp(keyframes[frame - 1] ?? 0, keyframes[frame], progress)));
  const now = rowOf(array, frame);
  if (progress === 1) return now;
  const before = rowOf(array, frame - 1);
  if (!tween) return progress > 0 ? now : before;
  const share = smoothstep(progress);
  return Float64Array.from(now, (value, i) => (Number.isNaN(before[i]) ? value : lerp(before[i], value, share)));
}

/** @param {DragPreview} preview @param {boolean} onSimplex @param {number[]} values @param {number} frame */
function previewAt({ table, grid }, onSimplex, values, frame) {
  const place = onSimplex && values.length > 1 ? [values[0] / (1 - values[1]), values[1]] : values;
  return interpolateTable(table, grid, place, frame);
}

/** @param {Numbers} own @param {DragPreview} preview @param {Displaced} displaced @param {number} frame */
function applyPreview(own, preview, { handle, values }, frame) {
  const found = previewAt(preview, handle.onSimplex, values, frame);
  if (preview.mode === "value") return found;
  if (preview.mode === "log") return found.map(Math.exp);
  const home = previewAt(
    preview,
    handle.onSimplex,
    handle.sliders.map((slider) => slider.value),
    frame,
  );
  return Float64Array.from(own, (value, i) => value + broadcastAt(found, i) - broadcastAt(home, i));
}

/**
 * @param {Layer} layer @param {Moment} moment @param {Map<string, Displaced>} displaced
 * @returns {Geometry}
 */
export function geometryAt(layer, { frame, phase, during }, displaced) {
  const progress = frame ? inverseLerp(phase, layer.during ?? during) : 1;
  const at = (/** @type {Packed} */ array) => valuesAt(array, layer, frame, progress);
  const { low, groups, cells, strength, reveal } = layer;
  /** @type {Geometry} */
  const geometry = {
    x: at(layer.x),
    y: at(layer.y),
    sizes: at(layer.sizes),
    low: low && at(low),
    strength: strength && at(strength),
    groups: groups && rowOf(groups, frame),
    cells: cells && rowOf(cells, frame),
    count: Infinity,
    progress,
    isPreview: false,
  };
  for (const [key, moved] of displaced) {
    for (const preview of layer.previews ?? []) {
      if (preview.handle !== key) continue;
      geometry[preview.field] = applyPreview(geometry[preview.field] ?? [], preview, moved, frame);
      geometry.isPreview = true;
    }
  }
  // A preview shows the whole line, whatever the frame.
  if (reveal && !geometry.isPreview)
    geometry.count = lerp(reveal[frame - 1] ?? 0, reveal[Math.min(frame, reveal.length - 1)], progress);
  geometry.count = Math.min(geometry.count, geometry.x.length);
  return geometry;
}
