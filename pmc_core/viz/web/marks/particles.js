// Animates one iteration of a population: resampling, the move from each ancestor, and weighting.

/** @import {Moment, Packed} from "../data/types.js" */
/** @import {PointsLayer} from "./points.js" */
/** @import {PaintContext} from "./marks.js" */
import { lerp, smoothstep, broadcastAt, rowOf, inverseLerp } from "../data/arrays.js";
import { fillSymbol } from "./canvas.js";

/** The interval of a transition that each stage takes. All other marks change during the last. */
export const STAGES = { Resample: [0, 0.28], Move: [0.28, 0.6], Weigh: [0.6, 0.8], "Update α": [0.8, 1] };
// The diameter of a particle of average weight, as in target_charts.py.
const AVERAGE_SIZE = 6;
const MAX_COPIES_DRAWN = 30;
// The length of a moving particle's trail, as a fraction of its path.
const TAIL = 0.3;
const GOLDEN_ANGLE = 2.39996;

/** @param {PointsLayer} layer @param {number} frame */
export function particlesOf(layer, frame) {
  const row = (/** @type {Packed | undefined} */ array) => (array ? rowOf(array, frame) : []);
  const { x, y, fromX, fromY, sizes, groups, copies } = layer;
  return {
    x: row(x),
    y: row(y),
    fromX: row(fromX),
    fromY: row(fromY),
    sizes: row(sizes),
    groups: row(groups),
    copies: row(copies),
  };
}

/** @param {PaintContext} paint @param {PointsLayer} layer @param {number} group @param {number} opacity */
function useGroupStyle({ ctx, groups, emphasis }, layer, group, opacity) {
  const { colour, symbol } = groups[group] ?? layer;
  ctx.fillStyle = ctx.strokeStyle = colour;
  ctx.globalAlpha = layer.opacity * emphasis(colour) * opacity;
  return symbol;
}

/** @param {PaintContext} paint @param {PointsLayer} layer @param {number} frame @param {number} progress */
function paintResampling(paint, layer, frame, progress) {
  const { ctx, view } = paint;
  const old = particlesOf(layer, frame - 1);
  const [split, handOver] = [smoothstep(inverseLerp(progress, [0, 0.6])), inverseLerp(progress, [0.75, 1])];
  for (let i = 0; i < old.x.length; i++) {
    const copies = Math.min(old.copies[i], MAX_COPIES_DRAWN);
    const symbol = useGroupStyle(paint, layer, old.groups[i], copies ? 1 - handOver : 1 - split);
    const radius = (lerp(broadcastAt(old.sizes, i), copies ? AVERAGE_SIZE : 0, split) * view.scale) / 2;
    for (let k = 0; k < Math.max(1, copies); k++) {
      const reach = 0.65 * AVERAGE_SIZE * Math.sqrt(k) * split * view.scale;
      const [dx, dy] = [reach * Math.cos(k * GOLDEN_ANGLE), reach * Math.sin(k * GOLDEN_ANGLE)];
      fillSymbol(ctx, symbol, view.toX(old.x[i]) + dx, view.toY(old.y[i]) + dy, radius);
    }
  }
  // Only some particles are drawn, so the next ones' ancestors are a sample of all the copies.
  const next = particlesOf(layer, frame);
  for (let i = 0; handOver && i < next.x.length; i++) {
    const symbol = useGroupStyle(paint, layer, next.groups[i], handOver);
    fillSymbol(ctx, symbol, view.toX(next.fromX[i]), view.toY(next.fromY[i]), (AVERAGE_SIZE * view.scale) / 2);
  }
}

/** @param {PaintContext} paint @param {PointsLayer} layer @param {Moment} moment */
export function paintParticles(paint, layer, { frame, phase }) {
  const { ctx, view } = paint;
  if (phase < STAGES.Resample[1]) return paintResampling(paint, layer, frame, inverseLerp(phase, STAGES.Resample));
  const [moved, weighed] = [smoothstep(inverseLerp(phase, STAGES.Move)), smoothstep(inverseLerp(phase, STAGES.Weigh))];
  const { x, y, fromX, fromY, sizes, groups } = particlesOf(layer, frame);
  ctx.lineWidth = view.scale;
  for (let i = 0; i < x.length; i++) {
    let [px, py] = [view.toX(x[i]), view.toY(y[i])];
    if (weighed < 1) {
      const [startX, startY] = [view.toX(fromX[i]), view.toY(fromY[i])];
      const tail = Math.max(0, moved - TAIL * (1 - weighed));
      useGroupStyle(paint, layer, groups[i], 0.45);
      ctx.beginPath();
      ctx.moveTo(lerp(startX, px, tail), lerp(startY, py, tail));
      [px, py] = [lerp(startX, px, moved), lerp(startY, py, moved)];
      ctx.lineTo(px, py);
      ctx.stroke();
    }
    const symbol = useGroupStyle(paint, layer, groups[i], 1);
    fillSymbol(ctx, symbol, px, py, (lerp(AVERAGE_SIZE, broadcastAt(sizes, i), weighed) * view.scale) / 2);
  }
}
