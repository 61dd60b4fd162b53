// A grid whose cells each have the colour of a kernel. `x` and `y` are its edges.

/** @import {BaseLayer, Packed} from "../data/types.js" */
/** @import {Mark} from "./marks.js" */
import { fillSwatch } from "./canvas.js";
import { paintCells, rgbOf } from "./image.js";

/** @typedef {BaseLayer & {kind: "regions", cells: Packed}} RegionsLayer */

/** @type {Mark<RegionsLayer>} */
export const REGIONS = {
  paint({ ctx, groups }, { cells }, { moment }, xs, ys) {
    const colours = groups.map(({ colour }) => rgbOf(colour));
    const rgb = (/** @type {number} */ cell) => colours[cell % colours.length];
    paintCells(ctx, cells, moment.frame, xs, ys, rgb, () => 255);
  },

  swatch: fillSwatch,
};
