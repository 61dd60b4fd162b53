// A heat map in one colour, whose cells give its opacity. `x` and `y` are the edges of the grid.

/** @import {BaseLayer, Packed} from "../data/types.js" */
/** @import {Context2D} from "./canvas.js" */
/** @import {Mark} from "./marks.js" */
import { rowOf } from "../data/arrays.js";
import { fillSwatch } from "./canvas.js";

/** @typedef {BaseLayer & {kind: "image", cells: Packed}} ImageLayer */

/** @param {string} colour */
export function rgbOf(colour) {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

/**
 * Stretch one frame of a grid over its box, with one pixel for each cell.
 * @param {Context2D} ctx @param {Packed} grid @param {number} frame @param {Float64Array} xs @param {Float64Array} ys
 * @param {(cell: number) => number[]} rgb @param {(cell: number) => number} alpha
 */
export function paintCells(ctx, grid, frame, xs, ys, rgb, alpha) {
  const [[, height, width], cells] = [grid.shape, rowOf(grid, frame)];
  const image = new ImageData(width, height);
  for (let i = 0; i < cells.length; i++) {
    image.data.set(rgb(cells[i]), 4 * i);
    image.data[4 * i + 3] = alpha(cells[i]);
  }
  const sheet = Object.assign(document.createElement("canvas"), { width, height });
  sheet.getContext("2d")?.putImageData(image, 0, 0);
  ctx.transform(Math.sign(xs[1] - xs[0]), 0, 0, Math.sign(ys[1] - ys[0]), xs[0], ys[0]);
  ctx.drawImage(sheet, 0, 0, Math.abs(xs[1] - xs[0]), Math.abs(ys[1] - ys[0]));
}

/** @type {Mark<ImageLayer>} */
export const IMAGE = {
  paint({ ctx }, { cells, colour }, { moment }, xs, ys) {
    const shade = rgbOf(colour);
    const [rgb, alpha] = [() => shade, (/** @type {number} */ cell) => cell];
    paintCells(ctx, cells, moment.frame, xs, ys, rgb, alpha);
  },

  swatch: fillSwatch,
};
