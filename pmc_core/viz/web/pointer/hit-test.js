// Hit testing: which mark is under the pointer, and its tooltip.

/** @import {Chart, Layer, PlayerContext} from "../data/types.js" */
/** @import {PaintContext} from "../marks/marks.js" */
/** @import {Geometry} from "../marks/geometry.js" */
/** @import {View} from "../charts/view.js" */
import { lerp, clamp, broadcastAt, rowOf } from "../data/arrays.js";
import { element, tinted } from "../text/dom.js";
import { paintMark } from "../marks/marks.js";
import { fromLog, shortNumber } from "../data/numbers.js";
import { fillSymbol, setStyle, strokeArrow, traceSymbol } from "../marks/canvas.js";
import { geometryAt } from "../marks/geometry.js";
import { particlesOf } from "../marks/particles.js";

/** @typedef {{layer: Layer, index: number, colour: string, pixel: number[], distance: number}} Hit */

const HIT_RADIUS = 7;

/** Return a layer's geometry at the end of the current frame's transition. @param {Layer} layer @param {PlayerContext} context */
function restingGeometry(layer, context) {
  return geometryAt(layer, { ...context.playback.moment, phase: 1 }, context.drags.displaced);
}

/** @param {Layer} layer @param {Geometry} geometry @param {View} view @param {PlayerContext} context @param {number} index @returns {Hit} */
function hitOn(layer, geometry, view, context, index) {
  const { colour } = context.board.groups[geometry.groups?.[index] ?? -1] ?? layer;
  return { layer, index, colour, pixel: [view.toX(geometry.x[index]), view.toY(geometry.y[index])], distance: 0 };
}

/** @param {number[]} from @param {number[]} to @param {number[]} pixel */
function distanceToSegment([ax, ay], [bx, by], [x, y]) {
  const share = clamp(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1), 0, 1);
  return Math.hypot(lerp(ax, bx, share) - x, lerp(ay, by, share) - y);
}

/** @param {Chart} chart @param {View} view @param {PlayerContext} context @param {number[]} pixel */
export function hitAt(chart, view, context, pixel, isFinger = false) {
  /** @type {Hit | null} */
  let best = null;
  const [x, y] = pixel;
  const reach = HIT_RADIUS * view.scale * (isFinger ? 2.5 : 1);
  for (const layer of view.contains(x, y) ? chart.layers : []) {
    if (layer.cells || layer.kind === "area") continue;
    const geometry = restingGeometry(layer, context);
    const at = (/** @type {number} */ i) => [view.toX(geometry.x[i]), view.toY(geometry.y[i])];
    for (let i = 0; i < geometry.count; i++) {
      const [here, before] = [at(i), at(Math.max(0, i - 1))];
      let distance = distanceToSegment(before, here, pixel);
      if (layer.kind === "points") {
        const [radius, gap] = [(broadcastAt(geometry.sizes, i) * view.scale) / 2, Math.hypot(here[0] - x, here[1] - y)];
        distance = radius ? gap * Math.min(1, reach / radius) : Infinity;
      } else if (geometry.low) {
        const isInside = x >= before[0] && x <= here[0] && y >= here[1] && y <= view.toY(geometry.low[i]);
        distance = isInside ? 0.9 * reach : Infinity;
      }
      // A particle with details takes priority over any outline that crosses it.
      if (layer.details && distance < reach) distance -= reach;
      if (distance < (best?.distance ?? reach)) {
        const isNearerBefore =
          layer.kind === "line" && Math.hypot(before[0] - x, before[1] - y) < Math.hypot(here[0] - x, here[1] - y);
        best = { ...hitOn(layer, geometry, view, context, isNearerBefore ? i - 1 : i), distance };
      }
    }
  }
  return best;
}

/**
 * Return the visible particles that have details, heaviest first.
 * @param {Chart} chart @param {View} view @param {PlayerContext} context
 */
export function particlesInView(chart, view, context) {
  const layer = chart.layers.find(({ details }) => details);
  if (!layer) return [];
  const geometry = restingGeometry(layer, context);
  return Array.from(geometry.x, (_, index) => hitOn(layer, geometry, view, context, index))
    .filter(({ pixel, index }) => view.contains(pixel[0], pixel[1]) && broadcastAt(geometry.sizes, index))
    .sort((one, other) => broadcastAt(geometry.sizes, other.index) - broadcastAt(geometry.sizes, one.index));
}

/** @param {Hit} hit @param {Chart} chart @param {PlayerContext} context */
export function tooltipFor({ layer, index, colour }, chart, context) {
  const { details } = layer;
  const geometry = restingGeometry(layer, context);
  if (!details) {
    const { x: xAxis, y: yAxis } = chart.axes;
    const x = xAxis.ticks ? [] : [geometry.x[index]];
    const numbers = yAxis.visible && !yAxis.ticks && !layer.strength ? [...x, geometry.y[index]] : [];
    const words = numbers.map((value) => shortNumber(value, 4)).join(", ");
    return layer.name || words ? [element("div", "", element("strong", "", tinted(colour, layer.name)), words)] : [];
  }
  const value = (/** @type {string} */ column) =>
    fromLog(broadcastAt(rowOf(details.logs[column], context.playback.frame), index));
  return (details.lines[geometry.groups?.[index] ?? 255] ?? []).map((line) => {
    const parts = line.parts.map((part) => (typeof part === "string" ? part : tinted(part.colour, value(part.column))));
    return element("div", "", element("strong", "", tinted(line.colour, line.title)), element("span", "", ...parts));
  });
}

/**
 * Circle a particle, and draw an arrow from its ancestor and the kernel's outline around that ancestor.
 * @param {PaintContext} paint @param {Hit} hit @param {Chart} chart @param {PlayerContext} context
 */
export function paintAncestry(paint, { layer, index, colour, pixel }, chart, context) {
  const { ctx, view } = paint;
  const { fromX, fromY, sizes } = particlesOf(layer, context.playback.frame);
  const ancestor = [view.toX(fromX[index]), view.toY(fromY[index])];
  const hasAncestor = Number.isFinite(ancestor[0] + ancestor[1]);
  const kernel = hasAncestor && chart.layers.find((each) => each.strength && each.colour === colour);
  if (kernel) {
    const geometry = { ...restingGeometry(kernel, context), strength: [0.6] };
    const [x, y] = kernel.anchor ?? [null, null];
    if (x !== null) geometry.x = Float64Array.from(geometry.x, (value) => value + fromX[index] - x);
    if (y !== null) geometry.y = Float64Array.from(geometry.y, (value) => value + fromY[index] - y);
    paintMark(paint, kernel, geometry);
  }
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
