// Points, each with a size, and with its kernel's colour and symbol if it has a group.

/** @import {BaseLayer, Details, Group, Layer, Packed} from "../data/types.js" */
/** @import {Mark} from "./marks.js" */
import { broadcastAt, rowOf } from "../data/arrays.js";
import { fillSymbol } from "./canvas.js";
import { paintParticles } from "./particles.js";

/**
 * Particles have their ancestors in `fromX` and `fromY`. With `copies`, each iteration is animated.
 * @typedef {BaseLayer & {
 *   kind: "points", sizes: Packed, groups?: Packed, fromX?: Packed, fromY?: Packed, copies?: Packed, details?: Details,
 * }} PointsLayer
 */

/** Return whether a layer's points each have a tooltip. @param {Layer} layer @returns {layer is PointsLayer & {details: Details}} */
export function hasDetails(layer) {
  return layer.kind === "points" && Boolean(layer.details);
}

/** @type {Mark<PointsLayer>} */
export const POINTS = {
  paint(paint, layer, { count, channel, moment }, xs, ys) {
    if (layer.copies) return paintParticles(paint, layer, moment);
    const { ctx, view, groups, emphasis } = paint;
    const [sizes, own] = [channel(layer.sizes), layer.groups && rowOf(layer.groups, moment.frame)];
    for (let i = 0; i < Math.floor(count); i++) {
      const size = broadcastAt(sizes, i);
      if (!size || !Number.isFinite(xs[i] + ys[i])) continue;
      /** @type {Group} */
      const { colour, symbol } = (own && groups[own[i]]) ?? layer;
      ctx.fillStyle = colour;
      ctx.globalAlpha = layer.opacity * emphasis(colour);
      fillSymbol(ctx, symbol, xs[i], ys[i], (size * view.scale) / 2);
    }
  },

  swatch: (ctx, { symbol }) => fillSymbol(ctx, symbol, 11, 6, 4.5),

  nearest({ x, y, reach, view }, layer, { count, channel, moment }, xs, ys) {
    const sizes = channel(layer.sizes);
    let [index, distance] = [0, Infinity];
    for (let i = 0; i < count; i++) {
      const radius = (broadcastAt(sizes, i) * view.scale) / 2;
      const gap = radius ? Math.hypot(xs[i] - x, ys[i] - y) * Math.min(1, reach / radius) : Infinity;
      if (gap < distance) [index, distance] = [i, gap];
    }
    // A particle with details takes priority over any outline that crosses it.
    if (layer.details && distance < reach) distance -= reach;
    return { index, distance, group: layer.groups && rowOf(layer.groups, moment.frame)[index] };
  },

  // Points with sizes of their own are a cloud, and two clouds cannot be told apart.
  staysAfterDrag: ({ sizes }) => sizes.values.length === 1,
};
