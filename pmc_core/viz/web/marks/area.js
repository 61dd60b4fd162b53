// Filled polygons. A NaN starts another, and one inside another is a hole.

/** @import {BaseLayer} from "../data/types.js" */
/** @import {Mark} from "./marks.js" */
import { fillSwatch, tracePath } from "./canvas.js";

/** @typedef {BaseLayer & {kind: "area"}} AreaLayer */

/** @type {Mark<AreaLayer>} */
export const AREA = {
  paint({ ctx }, _, { count }, xs, ys) {
    tracePath(ctx, xs, ys, count);
    ctx.fill("evenodd");
  },

  swatch: fillSwatch,

  staysAfterDrag: () => true,
};
