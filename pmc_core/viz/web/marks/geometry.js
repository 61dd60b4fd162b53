// A layer's geometry at one moment, interpolated between frames and in any drag previews.

/** @import {Layer, Moment, Numbers, Packed, DragPreview} from "../data/types.js" */
/** @import {Displaced} from "../pointer/drags.js" */
import { lerp, smoothstep, broadcastAt, interpolateTable, rowOf, inverseLerp } from "../data/arrays.js";

/**
 * `count` is the number of points shown, and may be fractional. `isPreview` is true if a drag has changed it.
 * `channel` returns one of the layer's other arrays at this moment, with any previews of the `field` named.
 * @typedef {{
 *   x: Numbers, y: Numbers, count: number, moment: Moment, progress: number, isPreview: boolean,
 *   channel: (array: Packed, field?: DragPreview["field"]) => Numbers,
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
export function geometryAt(layer, moment, displaced) {
  const { frame, phase, during } = moment;
  const { previews = [], reveal } = layer;
  const progress = frame ? inverseLerp(phase, layer.during ?? during) : 1;
  /** @type {Geometry["channel"]} */
  const channel = (array, field) => {
    /** @type {Numbers} */
    let values = valuesAt(array, layer, frame, progress);
    for (const [key, moved] of displaced) {
      for (const preview of previews)
        if (preview.handle === key && preview.field === field) values = applyPreview(values, preview, moved, frame);
    }
    return values;
  };
  const [x, y] = [channel(layer.x, "x"), channel(layer.y, "y")];
  const isPreview = previews.some(({ handle }) => displaced.has(handle));
  // A preview shows the whole line, whatever the frame.
  const revealed =
    reveal && !isPreview
      ? lerp(reveal[frame - 1] ?? 0, reveal[Math.min(frame, reveal.length - 1)], progress)
      : Infinity;
  return { x, y, count: Math.min(revealed, x.length), moment, progress, isPreview, channel };
}
