// A band, filled from `low` up to `y`. Bars and histograms are bands.

/** @import {BaseLayer, Packed} from "../data/types.js" */
/** @import {Mark} from "./marks.js" */
import { fillSwatch } from "./canvas.js";

/** @typedef {BaseLayer & {kind: "band", low: Packed}} BandLayer */

/** @type {Mark<BandLayer>} */
export const BAND = {
  paint({ ctx, view }, layer, { count, channel }, xs, ys) {
    const [low, whole] = [channel(layer.low), Math.floor(count)];
    ctx.beginPath();
    for (let i = 0; i < whole; i++) ctx.lineTo(xs[i], ys[i]);
    for (let i = whole - 1; i >= 0; i--) ctx.lineTo(xs[i], view.toY(low[i]));
    ctx.fill();
  },

  swatch: fillSwatch,

  nearest({ x, y, reach, view }, layer, { count, channel }, xs, ys) {
    const low = channel(layer.low);
    const index = xs.findIndex(
      (right, i) => i < count && x >= xs[Math.max(0, i - 1)] && x <= right && y >= ys[i] && y <= view.toY(low[i]),
    );
    // Nearly out of reach, so that a line or a point over the band takes priority.
    return { index, distance: index < 0 ? Infinity : 0.9 * reach };
  },

  staysAfterDrag: () => true,
};
