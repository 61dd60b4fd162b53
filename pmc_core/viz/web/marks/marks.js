// Paints one mark on a bare canvas, which is many times quicker than SVG.

/** @import {Group, Layer, Numbers} from "../data/types.js" */
/** @import {Context2D} from "./canvas.js" */
/** @import {Geometry} from "./geometry.js" */
/** @import {View} from "../charts/view.js" */
import { lerp, smoothstep, broadcastAt } from "../data/arrays.js";
import { fillSymbol, setStyle, strokeArrow, traceSymbol } from "./canvas.js";

/**
 * `emphasis` returns the factor by which a colour's opacity is multiplied.
 * @typedef {{ctx: Context2D, view: View, groups: Group[], emphasis: (colour: string) => number}} PaintContext
 * @typedef {(paint: PaintContext, layer: Layer, geometry: Geometry, xs: Float64Array, ys: Float64Array) => void} Painter
 */

const MAX_MARKERS_ON_A_LINE = 20;

/** @param {Context2D} ctx @param {Numbers} xs @param {Numbers} ys @param {number} count */
function tracePath(ctx, xs, ys, count) {
  ctx.beginPath();
  let joined = false;
  for (let i = 0; i < count; i++) {
    const drawable = Number.isFinite(xs[i] + ys[i]);
    if (drawable) ctx[joined ? "lineTo" : "moveTo"](xs[i], ys[i]);
    joined = drawable;
  }
}

/** @type {Painter} */
function paintLine({ ctx, view }, { symbol }, { count }, xs, ys) {
  const last = Math.ceil(count) - 1;
  if (last > 0 && count % 1) {
    xs[last] = lerp(xs[last - 1], xs[last], count % 1);
    ys[last] = lerp(ys[last - 1], ys[last], count % 1);
  }
  tracePath(ctx, xs, ys, last + 1);
  ctx.stroke();
  if (!symbol || last < 0) return;
  ctx.beginPath();
  const stride = Math.ceil(xs.length / MAX_MARKERS_ON_A_LINE);
  for (let i = 0; i < last; i += stride) traceSymbol(ctx, symbol, xs[i], ys[i], 2.8 * view.scale);
  traceSymbol(ctx, symbol, xs[last], ys[last], 5.5 * view.scale);
  ctx.fill();
}

/** @type {Painter} */
function paintBand({ ctx, view }, _, { count, low = [] }, xs, ys) {
  const whole = Math.floor(count);
  ctx.beginPath();
  for (let i = 0; i < whole; i++) ctx.lineTo(xs[i], ys[i]);
  for (let i = whole - 1; i >= 0; i--) ctx.lineTo(xs[i], view.toY(low[i]));
  ctx.fill();
}

/** @type {Painter} */
function paintArea({ ctx }, _, { count }, xs, ys) {
  tracePath(ctx, xs, ys, count);
  ctx.fill("evenodd");
}

/** @type {Painter} */
function paintArrows({ ctx, view }, { symbol }, { progress }, xs, ys) {
  const share = smoothstep(progress) || 1;
  for (let i = 0; i < xs.length; i += 2) {
    const tip = [lerp(xs[i], xs[i + 1], share), lerp(ys[i], ys[i + 1], share)];
    if (Number.isFinite(tip[0] + tip[1]))
      strokeArrow(ctx, [xs[i], ys[i]], tip, 9 * view.scale, symbol === "x" && share === 1);
  }
}

/** @type {Painter} */
function paintPoints({ ctx, view, groups, emphasis }, layer, geometry, xs, ys) {
  for (let i = 0; i < Math.floor(geometry.count); i++) {
    const size = broadcastAt(geometry.sizes, i);
    if (!size || !Number.isFinite(xs[i] + ys[i])) continue;
    const { colour, symbol } = groups[geometry.groups?.[i] ?? -1] ?? layer;
    ctx.fillStyle = colour;
    ctx.globalAlpha = layer.opacity * emphasis(colour);
    fillSymbol(ctx, symbol, xs[i], ys[i], (size * view.scale) / 2);
  }
}

/** @param {string} colour */
function channels(colour) {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

/** @type {Painter} */
function paintCells({ ctx, groups }, layer, { cells = [] }, xs, ys) {
  const [, height, width] = layer.cells?.shape ?? [];
  const colours = layer.kind === "regions" ? groups.map(({ colour }) => channels(colour)) : null;
  const shade = channels(layer.colour);
  const image = new ImageData(width, height);
  for (let i = 0; i < cells.length; i++) {
    image.data.set(colours ? colours[cells[i] % colours.length] : shade, 4 * i);
    image.data[4 * i + 3] = colours ? 255 : cells[i];
  }
  const sheet = Object.assign(document.createElement("canvas"), { width, height });
  sheet.getContext("2d")?.putImageData(image, 0, 0);
  ctx.transform(xs[1] - xs[0], 0, 0, ys[1] - ys[0], xs[0], ys[0]);
  ctx.drawImage(sheet, 0, 0, 1, 1);
}

/** @type {Record<string, Painter>} */
const PAINTERS = {
  line: paintLine,
  band: paintBand,
  area: paintArea,
  arrow: paintArrows,
  points: paintPoints,
  image: paintCells,
  regions: paintCells,
};

/** @param {PaintContext} paint @param {Layer} layer @param {Geometry} geometry */
export function paintMark(paint, layer, geometry) {
  const { ctx, view, emphasis } = paint;
  const strength = geometry.strength?.[0];
  const width = layer.width * (strength === undefined ? 1 : 0.65 + 1.9 * strength);
  const opacity = layer.opacity * emphasis(layer.colour) * (strength === undefined ? 1 : 0.3 + 0.7 * strength ** 0.3);
  ctx.save();
  setStyle(ctx, { colour: layer.colour, dash: layer.dash, width, opacity }, view.scale);
  PAINTERS[layer.kind](
    paint,
    layer,
    geometry,
    Float64Array.from(geometry.x, view.toX),
    Float64Array.from(geometry.y, view.toY),
  );
  ctx.restore();
}
