// Paints one mark on a bare canvas, which is many times quicker than SVG.

/** @import {Group, Layer, Numbers} from "./types.js" */
/** @import {Pen} from "./pen.js" */
/** @import {Pose} from "./pose.js" */
/** @import {View} from "./view.js" */
import { between, eased, entry } from "./arrays.js";
import { fillSymbol, setStyle, strokeArrow, traceSymbol } from "./pen.js";

/**
 * `emphasis` gives a colour's share of its usual opacity.
 * @typedef {{pen: Pen, view: View, groups: Group[], emphasis: (colour: string) => number}} Brush
 * @typedef {(brush: Brush, layer: Layer, pose: Pose, xs: Float64Array, ys: Float64Array) => void} Painter
 */

const MOST_MARKERS_ON_A_LINE = 20;

/** @param {Pen} pen @param {Numbers} xs @param {Numbers} ys @param {number} count */
function tracePath(pen, xs, ys, count) {
  pen.beginPath();
  let joined = false;
  for (let i = 0; i < count; i++) {
    const drawable = Number.isFinite(xs[i] + ys[i]);
    if (drawable) pen[joined ? "lineTo" : "moveTo"](xs[i], ys[i]);
    joined = drawable;
  }
}

/** @type {Painter} */
function paintLine({ pen, view }, { symbol }, { count }, xs, ys) {
  const last = Math.ceil(count) - 1;
  if (last > 0 && count % 1) {
    xs[last] = between(xs[last - 1], xs[last], count % 1);
    ys[last] = between(ys[last - 1], ys[last], count % 1);
  }
  tracePath(pen, xs, ys, last + 1);
  pen.stroke();
  if (!symbol || last < 0) return;
  pen.beginPath();
  const stride = Math.ceil(xs.length / MOST_MARKERS_ON_A_LINE);
  for (let i = 0; i < last; i += stride) traceSymbol(pen, symbol, xs[i], ys[i], 2.8 * view.scale);
  traceSymbol(pen, symbol, xs[last], ys[last], 5.5 * view.scale);
  pen.fill();
}

/** @type {Painter} */
function paintBand({ pen, view }, _, { count, low = [] }, xs, ys) {
  const whole = Math.floor(count);
  pen.beginPath();
  for (let i = 0; i < whole; i++) pen.lineTo(xs[i], ys[i]);
  for (let i = whole - 1; i >= 0; i--) pen.lineTo(xs[i], view.toY(low[i]));
  pen.fill();
}

/** @type {Painter} */
function paintArea({ pen }, _, { count }, xs, ys) {
  tracePath(pen, xs, ys, count);
  pen.fill("evenodd");
}

/** @type {Painter} */
function paintArrows({ pen, view }, { symbol }, { progress }, xs, ys) {
  const share = eased(progress) || 1;
  for (let i = 0; i < xs.length; i += 2) {
    const tip = [between(xs[i], xs[i + 1], share), between(ys[i], ys[i + 1], share)];
    if (Number.isFinite(tip[0] + tip[1]))
      strokeArrow(pen, [xs[i], ys[i]], tip, 9 * view.scale, symbol === "x" && share === 1);
  }
}

/** @type {Painter} */
function paintPoints({ pen, view, groups, emphasis }, layer, pose, xs, ys) {
  for (let i = 0; i < Math.floor(pose.count); i++) {
    const size = entry(pose.sizes, i);
    if (!size || !Number.isFinite(xs[i] + ys[i])) continue;
    const { colour, symbol } = groups[pose.groups?.[i] ?? -1] ?? layer;
    pen.fillStyle = colour;
    pen.globalAlpha = layer.opacity * emphasis(colour);
    fillSymbol(pen, symbol, xs[i], ys[i], (size * view.scale) / 2);
  }
}

/** @param {string} colour */
function channels(colour) {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

/** @type {Painter} */
function paintCells({ pen, groups }, layer, { cells = [] }, xs, ys) {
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
  pen.transform(xs[1] - xs[0], 0, 0, ys[1] - ys[0], xs[0], ys[0]);
  pen.drawImage(sheet, 0, 0, 1, 1);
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

/** @param {Brush} brush @param {Layer} layer @param {Pose} pose */
export function paintMark(brush, layer, pose) {
  const { pen, view, emphasis } = brush;
  const strength = pose.strength?.[0];
  const width = layer.width * (strength === undefined ? 1 : 0.65 + 1.9 * strength);
  const opacity = layer.opacity * emphasis(layer.colour) * (strength === undefined ? 1 : 0.3 + 0.7 * strength ** 0.3);
  pen.save();
  setStyle(pen, { colour: layer.colour, dash: layer.dash, width, opacity }, view.scale);
  PAINTERS[layer.kind](brush, layer, pose, Float64Array.from(pose.x, view.toX), Float64Array.from(pose.y, view.toY));
  pen.restore();
}
