// Hit testing: which mark is under the pointer, and its tooltip.

/** @import {Chart, Group, Layer, PlayerContext} from "../data/types.js" */
/** @import {Geometry} from "../marks/geometry.js" */
/** @import {PaintContext} from "../marks/marks.js" */
/** @import {LineLayer} from "../marks/line.js" */
/** @import {View} from "../charts/view.js" */
import { broadcastAt, rowOf } from "../data/arrays.js";
import { element, tinted } from "../text/dom.js";
import { nearestOnMark, paintMark } from "../marks/marks.js";
import { fromLog, shortNumber } from "../data/numbers.js";
import { fillSymbol, setStyle, strokeArrow, traceSymbol } from "../marks/canvas.js";
import { geometryAt } from "../marks/geometry.js";
import { particlesOf } from "../marks/particles.js";
import { hasDetails } from "../marks/points.js";

/** @typedef {{layer: Layer, index: number, colour: string, pixel: number[]}} Hit */

const HIT_RADIUS = 7;

/** Return a layer's geometry at the end of the current frame's transition. @param {Layer} layer @param {PlayerContext} context */
function restingGeometry(layer, context) {
  return geometryAt(layer, { ...context.playback.moment, phase: 1 }, context.drags.displaced);
}

/** @param {Layer} layer @param {Geometry} geometry @param {View} view @param {number} index @param {Group} [group] @returns {Hit} */
function hitOn(layer, { x, y }, view, index, group) {
  return { layer, index, colour: (group ?? layer).colour, pixel: [view.toX(x[index]), view.toY(y[index])] };
}

/** @param {Chart} chart @param {View} view @param {PlayerContext} context @param {number[]} pixel */
export function hitAt(chart, view, context, [x, y], isFinger = false) {
  const reach = HIT_RADIUS * view.scale * (isFinger ? 2.5 : 1);
  /** @type {Hit | null} */
  let best = null;
  let least = reach;
  for (const layer of view.contains(x, y) ? chart.layers : []) {
    const geometry = restingGeometry(layer, context);
    const nearest = nearestOnMark({ x, y, reach, view }, layer, geometry);
    if (!nearest || nearest.distance >= least) continue;
    least = nearest.distance;
    best = hitOn(layer, geometry, view, nearest.index, context.board.groups[nearest.group ?? -1]);
  }
  return best;
}

/**
 * Return the visible particles that have details, heaviest first.
 * @param {Chart} chart @param {View} view @param {PlayerContext} context
 */
export function particlesInView(chart, view, context) {
  const layer = chart.layers.find(hasDetails);
  if (!layer) return [];
  const geometry = restingGeometry(layer, context);
  const [sizes, { groups }] = [geometry.channel(layer.sizes), particlesOf(layer, context.playback.frame)];
  return Array.from(geometry.x, (_, i) => hitOn(layer, geometry, view, i, context.board.groups[groups[i]]))
    .filter(({ pixel, index }) => view.contains(pixel[0], pixel[1]) && broadcastAt(sizes, index))
    .sort((one, other) => broadcastAt(sizes, other.index) - broadcastAt(sizes, one.index));
}

/** @param {Hit} hit @param {Chart} chart @param {PlayerContext} context */
export function tooltipFor({ layer, index, colour }, chart, context) {
  if (!hasDetails(layer)) {
    const geometry = restingGeometry(layer, context);
    const { x: xAxis, y: yAxis } = chart.axes;
    const x = xAxis.ticks ? [] : [geometry.x[index]];
    const numbers = yAxis.visible && !yAxis.ticks && !("strength" in layer) ? [...x, geometry.y[index]] : [];
    const words = numbers.map((value) => shortNumber(value, 4)).join(", ");
    return layer.name || words ? [element("div", "", element("strong", "", tinted(colour, layer.name)), words)] : [];
  }
  const { details } = layer;
  const { groups } = particlesOf(layer, context.playback.frame);
  const value = (/** @type {string} */ column) =>
    fromLog(broadcastAt(rowOf(details.logs[column], context.playback.frame), index));
  return (details.lines[groups[index] ?? 255] ?? []).map((line) => {
    const parts = line.parts.map((part) => (typeof part === "string" ? part : tinted(part.colour, value(part.column))));
    return element("div", "", element("strong", "", tinted(line.colour, line.title)), element("span", "", ...parts));
  });
}

/**
 * Paint a kernel's outline around a point, at a fixed strength.
 * @param {PaintContext} paint @param {LineLayer} kernel @param {number[]} centre @param {PlayerContext} context
 */
function paintKernelAround(paint, kernel, [centreX, centreY], context) {
  const outline = { ...kernel, strength: { values: Float64Array.of(0.6), shape: [1] } };
  const geometry = restingGeometry(outline, context);
  const [x, y] = kernel.anchor ?? [null, null];
  if (x !== null) geometry.x = Float64Array.from(geometry.x, (value) => value + centreX - x);
  if (y !== null) geometry.y = Float64Array.from(geometry.y, (value) => value + centreY - y);
  paintMark(paint, outline, geometry);
}

/**
 * Circle a particle, and draw an arrow from its ancestor and the kernel's outline around that ancestor.
 * @param {PaintContext} paint @param {Hit} hit @param {Chart} chart @param {PlayerContext} context
 */
export function paintAncestry(paint, { layer, index, colour, pixel }, chart, context) {
  if (!hasDetails(layer)) return;
  const { ctx, view } = paint;
  const { fromX, fromY, sizes } = particlesOf(layer, context.playback.frame);
  const ancestor = [view.toX(fromX[index]), view.toY(fromY[index])];
  const hasAncestor = Number.isFinite(ancestor[0] + ancestor[1]);
  const kernel = chart.layers
    .filter((each) => each.kind === "line")
    .find((line) => line.strength && line.colour === colour);
  if (kernel && hasAncestor) paintKernelAround(paint, kernel, [fromX[index], fromY[index]], context);
  setStyle(ctx, { colour, width: 0, dash: "solid", opacity: 0.85 }, 1);
  const { symbol } = context.board.groups.find((group) => group.colour === colour) ?? layer;
  fillSymbol(ctx, symbol, pixel[0], pixel[1], (broadcastAt(sizes, index) * view.scale) / 2);
  setStyle(ctx, { colour: context.text.colour, width: 2, dash: "solid", opacity: 1 }, view.scale);
  ctx.beginPath();
  traceSymbol(ctx, "circle", pixel[0], pixel[1], (0.65 * broadcastAt(sizes, index) + 3) * view.scale);
  ctx.stroke();
  if (!hasAncestor) return;
  strokeArrow(ctx, ancestor, pixel, 9 * view.scale);
  fillSymbol(ctx, "circle", ancestor[0], ancestor[1], 4 * view.scale);
  ctx.font = `${view.textSize}px ${context.text.family}`;
  ctx.textAlign = "center";
  ctx.fillText("ancestor", ancestor[0], ancestor[1] + (ancestor[1] > pixel[1] ? 1.3 : -0.7) * view.textSize);
}
