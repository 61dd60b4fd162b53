// One step of a population: each particle is copied or fades, travels from its ancestor, and swells.

/** @import {Layer, Moment, Packed} from "./types.js" */
/** @import {Brush} from "./marks.js" */
import { between, eased, entry, rowOf, through } from "./arrays.js";
import { fillSymbol } from "./pen.js";

/** The part of a step that each stage takes. All other marks change in the last. */
export const STAGES = { Resample: [0, 0.28], Move: [0.28, 0.6], Weigh: [0.6, 0.8], "Update α": [0.8, 1] };
// The diameter of a particle of average weight, as in target_charts.py.
const AVERAGE_SIZE = 6;
const MOST_COPIES_DRAWN = 30;
// The share of its way that a travelling particle trails behind it.
const TAIL = 0.3;
const GOLDEN_ANGLE = 2.39996;

/** @param {Layer} layer @param {number} frame */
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

/** @param {Brush} brush @param {Layer} layer @param {number} group @param {number} opacity */
function dipped({ pen, groups, emphasis }, layer, group, opacity) {
  const { colour, symbol } = groups[group] ?? layer;
  pen.fillStyle = pen.strokeStyle = colour;
  pen.globalAlpha = layer.opacity * emphasis(colour) * opacity;
  return symbol;
}

/** @param {Brush} brush @param {Layer} layer @param {number} frame @param {number} progress */
function paintResampling(brush, layer, frame, progress) {
  const { pen, view } = brush;
  const old = particlesOf(layer, frame - 1);
  const [split, handOver] = [eased(through(progress, [0, 0.6])), through(progress, [0.75, 1])];
  for (let i = 0; i < old.x.length; i++) {
    const copies = Math.min(old.copies[i], MOST_COPIES_DRAWN);
    const symbol = dipped(brush, layer, old.groups[i], copies ? 1 - handOver : 1 - split);
    const radius = (between(entry(old.sizes, i), copies ? AVERAGE_SIZE : 0, split) * view.scale) / 2;
    for (let k = 0; k < Math.max(1, copies); k++) {
      const reach = 0.65 * AVERAGE_SIZE * Math.sqrt(k) * split * view.scale;
      const [dx, dy] = [reach * Math.cos(k * GOLDEN_ANGLE), reach * Math.sin(k * GOLDEN_ANGLE)];
      fillSymbol(pen, symbol, view.toX(old.x[i]) + dx, view.toY(old.y[i]) + dy, radius);
    }
  }
  // Only some particles are drawn, so the next ones' ancestors are a sample of all the copies.
  const next = particlesOf(layer, frame);
  for (let i = 0; handOver && i < next.x.length; i++) {
    const symbol = dipped(brush, layer, next.groups[i], handOver);
    fillSymbol(pen, symbol, view.toX(next.fromX[i]), view.toY(next.fromY[i]), (AVERAGE_SIZE * view.scale) / 2);
  }
}

/** @param {Brush} brush @param {Layer} layer @param {Moment} moment */
export function paintSwarm(brush, layer, { frame, phase }) {
  const { pen, view } = brush;
  if (phase < STAGES.Resample[1]) return paintResampling(brush, layer, frame, through(phase, STAGES.Resample));
  const [moved, weighed] = [eased(through(phase, STAGES.Move)), eased(through(phase, STAGES.Weigh))];
  const { x, y, fromX, fromY, sizes, groups } = particlesOf(layer, frame);
  pen.lineWidth = view.scale;
  for (let i = 0; i < x.length; i++) {
    let [across, down] = [view.toX(x[i]), view.toY(y[i])];
    if (weighed < 1) {
      const [startX, startY] = [view.toX(fromX[i]), view.toY(fromY[i])];
      const tail = Math.max(0, moved - TAIL * (1 - weighed));
      dipped(brush, layer, groups[i], 0.45);
      pen.beginPath();
      pen.moveTo(between(startX, across, tail), between(startY, down, tail));
      [across, down] = [between(startX, across, moved), between(startY, down, moved)];
      pen.lineTo(across, down);
      pen.stroke();
    }
    const symbol = dipped(brush, layer, groups[i], 1);
    fillSymbol(pen, symbol, across, down, (between(AVERAGE_SIZE, entry(sizes, i), weighed) * view.scale) / 2);
  }
}
