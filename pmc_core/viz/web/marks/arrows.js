// Arrows, whose points are a tail and a tip in turn. The symbol "x" ends each on a cross.

/** @import {BaseLayer} from "../data/types.js" */
/** @import {Mark} from "./marks.js" */
import { lerp, smoothstep } from "../data/arrays.js";
import { strokeArrow } from "./canvas.js";
import { nearestOnPath } from "./line.js";

/** @typedef {BaseLayer & {kind: "arrow"}} ArrowsLayer */

/** @type {Mark<ArrowsLayer>} */
export const ARROW = {
  paint({ ctx, view }, { symbol }, { progress }, xs, ys) {
    const share = smoothstep(progress) || 1;
    for (let i = 0; i < xs.length; i += 2) {
      const tip = [lerp(xs[i], xs[i + 1], share), lerp(ys[i], ys[i + 1], share)];
      if (Number.isFinite(tip[0] + tip[1]))
        strokeArrow(ctx, [xs[i], ys[i]], tip, 9 * view.scale, symbol === "x" && share === 1);
    }
  },

  swatch: (ctx, { symbol }) => strokeArrow(ctx, [0, 6], [17, 6], 6, symbol === "x"),

  nearest(pointer, _layer, _geometry, xs, ys) {
    let nearest = { index: 0, distance: Infinity };
    for (let i = 0; i < xs.length; i += 2) {
      const { distance } = nearestOnPath(xs.subarray(i), ys.subarray(i), 2, pointer);
      if (distance < nearest.distance) nearest = { index: i + 1, distance };
    }
    return nearest;
  },
};
