// What every kind of mark provides, and the dispatch on a layer's kind.

/** @import {Group, Kind, Layer, Numbers, Style} from "../data/types.js" */
/** @import {Context2D} from "./canvas.js" */
/** @import {Geometry} from "./geometry.js" */
/** @import {View} from "../charts/view.js" */
import { AREA } from "./area.js";
import { ARROW } from "./arrows.js";
import { BAND } from "./band.js";
import { setStyle } from "./canvas.js";
import { IMAGE } from "./image.js";
import { LINE } from "./line.js";
import { POINTS } from "./points.js";
import { REGIONS } from "./regions.js";

/**
 * `emphasis` returns the factor by which a colour's opacity is multiplied. A mark is hit within `reach` pixels.
 * @typedef {{ctx: Context2D, view: View, groups: Group[], emphasis: (colour: string) => number}} PaintContext
 * @typedef {{x: number, y: number, reach: number, view: View}} Pointer
 * @typedef {{index: number, distance: number, group?: number}} Nearest
 */

/**
 * A kind of mark. `xs` and `ys` are in pixels, and the context already has the layer's style. A swatch is 22 by 12.
 * Without `nearest` the pointer ignores the mark. `staysAfterDrag` says whether it shows faintly under the next run.
 * @template {Layer} L
 * @typedef {{
 *   paint: (paint: PaintContext, layer: L, geometry: Geometry, xs: Float64Array, ys: Float64Array) => void,
 *   swatch: (ctx: Context2D, style: Style) => void,
 *   nearest?: (pointer: Pointer, layer: L, geometry: Geometry, xs: Float64Array, ys: Float64Array) => Nearest,
 *   staysAfterDrag?: (layer: L) => boolean,
 * }} Mark
 */

/** @type {{[K in Kind]: Mark<Extract<Layer, {kind: K}>>}} */
const MARKS = { line: LINE, band: BAND, area: AREA, points: POINTS, arrow: ARROW, image: IMAGE, regions: REGIONS };

/** TypeScript checks each entry of MARKS, but cannot see that a layer's own kind picks its entry. @param {Style} style */
function markOf({ kind }) {
  return /** @type {Mark<Layer>} */ (MARKS[kind]);
}

/** A loop is several times quicker than Float64Array.from. @param {Numbers} values @param {(value: number) => number} scale */
function toPixels(values, scale) {
  const pixels = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) pixels[i] = scale(values[i]);
  return pixels;
}

/** @param {PaintContext} paint @param {Layer} layer @param {Geometry} geometry */
export function paintMark(paint, layer, geometry) {
  const { ctx, view, emphasis } = paint;
  const { colour, dash, width } = layer;
  ctx.save();
  setStyle(ctx, { colour, dash, width, opacity: layer.opacity * emphasis(colour) }, view.scale);
  markOf(layer).paint(paint, layer, geometry, toPixels(geometry.x, view.toX), toPixels(geometry.y, view.toY));
  ctx.restore();
}

/** @param {Context2D} ctx @param {Style} style */
export function paintSwatch(ctx, style) {
  setStyle(ctx, { ...style, width: Math.min(style.width, 3), opacity: Math.max(style.opacity, 0.4) }, 1);
  markOf(style).swatch(ctx, style);
}

/** @param {Pointer} pointer @param {Layer} layer @param {Geometry} geometry */
export function nearestOnMark(pointer, layer, geometry) {
  const { toX, toY } = pointer.view;
  return markOf(layer).nearest?.(pointer, layer, geometry, toPixels(geometry.x, toX), toPixels(geometry.y, toY));
}

/** @param {Layer} layer */
export function staysAfterDrag(layer) {
  return markOf(layer).staysAfterDrag?.(layer) ?? false;
}
