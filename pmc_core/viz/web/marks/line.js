// A line, which may grow with the frames and carry markers.

/** @import {BaseLayer, Numbers, Packed} from "../data/types.js" */
/** @import {Context2D} from "./canvas.js" */
/** @import {Mark, Nearest, Pointer} from "./marks.js" */
import { clamp, lerp } from "../data/arrays.js";
import { setStyle, traceSymbol, tracePath, fillSymbol } from "./canvas.js";

/**
 * A kernel's outline has `strength`, its mixture weight at each frame, and may be drawn around an `anchor`.
 * @typedef {BaseLayer & {kind: "line", strength?: Packed, anchor?: [number, number | null]}} LineLayer
 */

const MAX_MARKERS_ON_A_LINE = 20;

/**
 * Return the vertex at the nearer end of the segment that is nearest to the pointer.
 * @param {Numbers} xs @param {Numbers} ys @param {number} count @param {Pointer} pointer @returns {Nearest}
 */
export function nearestOnPath(xs, ys, count, { x, y }) {
  let nearest = { index: 0, distance: Infinity };
  for (let i = 0; i < count; i++) {
    const before = Math.max(0, i - 1);
    const [dx, dy] = [xs[i] - xs[before], ys[i] - ys[before]];
    const along = clamp(((x - xs[before]) * dx + (y - ys[before]) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    const distance = Math.hypot(xs[before] + along * dx - x, ys[before] + along * dy - y);
    if (distance < nearest.distance) nearest = { index: along < 0.5 ? before : i, distance };
  }
  return nearest;
}

/** @param {Context2D} ctx @param {string} symbol @param {Numbers} xs @param {Numbers} ys @param {number} last @param {number} scale */
function fillMarkers(ctx, symbol, xs, ys, last, scale) {
  ctx.beginPath();
  const stride = Math.ceil(xs.length / MAX_MARKERS_ON_A_LINE);
  for (let i = 0; i < last; i += stride) traceSymbol(ctx, symbol, xs[i], ys[i], 2.8 * scale);
  traceSymbol(ctx, symbol, xs[last], ys[last], 5.5 * scale);
  ctx.fill();
}

/** @type {Mark<LineLayer>} */
export const LINE = {
  paint({ ctx, view }, layer, { count, channel }, xs, ys) {
    if (layer.strength) {
      const strength = channel(layer.strength, "strength")[0];
      const width = layer.width * (0.65 + 1.9 * strength);
      setStyle(ctx, { ...layer, width, opacity: ctx.globalAlpha * (0.3 + 0.7 * strength ** 0.3) }, view.scale);
    }
    const last = Math.ceil(count) - 1;
    if (last > 0 && count % 1) {
      xs[last] = lerp(xs[last - 1], xs[last], count % 1);
      ys[last] = lerp(ys[last - 1], ys[last], count % 1);
    }
    tracePath(ctx, xs, ys, last + 1);
    ctx.stroke();
    if (layer.symbol && last >= 0) fillMarkers(ctx, layer.symbol, xs, ys, last, view.scale);
  },

  swatch(ctx, { symbol }) {
    tracePath(ctx, [0, 22], [6, 6], 2);
    ctx.stroke();
    if (symbol) fillSymbol(ctx, symbol, 11, 6, 4.5);
  },

  nearest: (pointer, _, { count }, xs, ys) => nearestOnPath(xs, ys, count, pointer),

  staysAfterDrag: ({ opacity }) => opacity > 0.5,
};
