// What lies under the pointer, and what there is to say of it.

/** @import {Chart, Layer, Stage} from "./types.js" */
/** @import {Brush} from "./marks.js" */
/** @import {Pose} from "./pose.js" */
/** @import {View} from "./view.js" */
import { between, clamp, entry, rowOf } from "./arrays.js";
import { element, tinted } from "./dom.js";
import { paintMark } from "./marks.js";
import { fromLog, shortNumber } from "./numbers.js";
import { fillSymbol, setStyle, strokeArrow, traceSymbol } from "./pen.js";
import { poseOf } from "./pose.js";
import { particlesOf } from "./swarm.js";

/** @typedef {{layer: Layer, index: number, colour: string, pixel: number[], distance: number}} Hit */

const REACH = 7;

/** The layer as it rests at this frame. @param {Layer} layer @param {Stage} stage */
function restingPose(layer, stage) {
  return poseOf(layer, { ...stage.playback.moment, phase: 1 }, stage.drags.displaced);
}

/** @param {Layer} layer @param {Pose} pose @param {View} view @param {Stage} stage @param {number} index @returns {Hit} */
function hitOn(layer, pose, view, stage, index) {
  const { colour } = stage.board.groups[pose.groups?.[index] ?? -1] ?? layer;
  return { layer, index, colour, pixel: [view.toX(pose.x[index]), view.toY(pose.y[index])], distance: 0 };
}

/** @param {number[]} from @param {number[]} to @param {number[]} pixel */
function distanceToSegment([ax, ay], [bx, by], [x, y]) {
  const share = clamp(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1), 0, 1);
  return Math.hypot(between(ax, bx, share) - x, between(ay, by, share) - y);
}

/** @param {Chart} chart @param {View} view @param {Stage} stage @param {number[]} pixel */
export function hitAt(chart, view, stage, pixel, isFinger = false) {
  /** @type {Hit | null} */
  let best = null;
  const [x, y] = pixel;
  const reach = REACH * view.scale * (isFinger ? 2.5 : 1);
  for (const layer of view.holds(x, y) ? chart.layers : []) {
    if (layer.cells || layer.kind === "area") continue;
    const pose = restingPose(layer, stage);
    const at = (/** @type {number} */ i) => [view.toX(pose.x[i]), view.toY(pose.y[i])];
    for (let i = 0; i < pose.count; i++) {
      const [here, before] = [at(i), at(Math.max(0, i - 1))];
      let distance = distanceToSegment(before, here, pixel);
      if (layer.kind === "points") {
        const [radius, gap] = [(entry(pose.sizes, i) * view.scale) / 2, Math.hypot(here[0] - x, here[1] - y)];
        distance = radius ? gap * Math.min(1, reach / radius) : Infinity;
      } else if (pose.low) {
        const isInside = x >= before[0] && x <= here[0] && y >= here[1] && y <= view.toY(pose.low[i]);
        distance = isInside ? 0.9 * reach : Infinity;
      }
      // A particle's story comes before any outline that crosses it.
      if (layer.details && distance < reach) distance -= reach;
      if (distance < (best?.distance ?? reach)) {
        const isNearerBefore =
          layer.kind === "line" && Math.hypot(before[0] - x, before[1] - y) < Math.hypot(here[0] - x, here[1] - y);
        best = { ...hitOn(layer, pose, view, stage, isNearerBefore ? i - 1 : i), distance };
      }
    }
  }
  return best;
}

/** The particles in view that have something to say, heaviest first. @param {Chart} chart @param {View} view @param {Stage} stage */
export function particlesInView(chart, view, stage) {
  const layer = chart.layers.find(({ details }) => details);
  if (!layer) return [];
  const pose = restingPose(layer, stage);
  return Array.from(pose.x, (_, index) => hitOn(layer, pose, view, stage, index))
    .filter(({ pixel, index }) => view.holds(pixel[0], pixel[1]) && entry(pose.sizes, index))
    .sort((one, other) => entry(pose.sizes, other.index) - entry(pose.sizes, one.index));
}

/** @param {Hit} hit @param {Chart} chart @param {Stage} stage */
export function wordsFor({ layer, index, colour }, chart, stage) {
  const { details } = layer;
  const pose = restingPose(layer, stage);
  if (!details) {
    const { x: across, y: up } = chart.axes;
    const x = across.ticks ? [] : [pose.x[index]];
    const numbers = up.visible && !up.ticks && !layer.strength ? [...x, pose.y[index]] : [];
    const words = numbers.map((value) => shortNumber(value, 4)).join(", ");
    return layer.name || words ? [element("div", "", element("strong", "", tinted(colour, layer.name)), words)] : [];
  }
  const value = (/** @type {string} */ column) =>
    fromLog(entry(rowOf(details.logs[column], stage.playback.frame), index));
  return (details.lines[pose.groups?.[index] ?? 255] ?? []).map((line) => {
    const parts = line.parts.map((part) => (typeof part === "string" ? part : tinted(part.colour, value(part.column))));
    return element("div", "", element("strong", "", tinted(line.colour, line.title)), element("span", "", ...parts));
  });
}

/** Rings a particle, and draws its way from its ancestor with its kernel around that. @param {Brush} brush @param {Hit} hit @param {Chart} chart @param {Stage} stage */
export function paintStory(brush, { layer, index, colour, pixel }, chart, stage) {
  const { pen, view } = brush;
  const { fromX, fromY, sizes } = particlesOf(layer, stage.playback.frame);
  const ancestor = [view.toX(fromX[index]), view.toY(fromY[index])];
  const hasAncestor = Number.isFinite(ancestor[0] + ancestor[1]);
  const kernel = hasAncestor && chart.layers.find((each) => each.strength && each.colour === colour);
  if (kernel) {
    const pose = { ...restingPose(kernel, stage), strength: [0.6] };
    const [x, y] = kernel.around ?? [null, null];
    if (x !== null) pose.x = Float64Array.from(pose.x, (value) => value + fromX[index] - x);
    if (y !== null) pose.y = Float64Array.from(pose.y, (value) => value + fromY[index] - y);
    paintMark(brush, kernel, pose);
  }
  setStyle(pen, { colour, width: 0, dash: "solid", opacity: 0.85 }, 1);
  const { symbol } = stage.board.groups.find((group) => group.colour === colour) ?? layer;
  fillSymbol(pen, symbol, pixel[0], pixel[1], (entry(sizes, index) * view.scale) / 2);
  setStyle(pen, { colour: stage.text.colour, width: 2, dash: "solid", opacity: 1 }, view.scale);
  pen.beginPath();
  traceSymbol(pen, "circle", pixel[0], pixel[1], (0.65 * entry(sizes, index) + 3) * view.scale);
  pen.stroke();
  if (!hasAncestor) return;
  strokeArrow(pen, ancestor, pixel, 9 * view.scale);
  fillSymbol(pen, "circle", ancestor[0], ancestor[1], 4 * view.scale);
  pen.font = `${view.textSize}px ${stage.text.family}`;
  pen.textAlign = "center";
  pen.fillText("ancestor", ancestor[0], ancestor[1] + (ancestor[1] > pixel[1] ? 1.3 : -0.7) * view.textSize);
}
