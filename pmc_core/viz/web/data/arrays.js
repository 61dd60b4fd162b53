// Decoding the arrays that Python sends, and interpolation.

/** @import {Numbers, Packed} from "./types.js" */

const ARRAY_TYPES = { f4: Float32Array, f8: Float64Array, u1: Uint8Array, u2: Uint16Array };

/** @param {string} base64 @returns {Uint8Array<ArrayBuffer>} */
export function bytesOf(base64) {
  const native = Reflect.get(Uint8Array, "fromBase64");
  if (native) return native(base64);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/**
 * Decode an array. packing.py has the format.
 * @param {{dtype: keyof ARRAY_TYPES, bdata: string, shape: number[], low?: number, step?: number}} packed
 * @returns {Packed}
 */
export function unpack({ dtype, bdata, shape, low, step }) {
  const raw = new ARRAY_TYPES[dtype](bytesOf(bdata).buffer);
  if (step === undefined) return { values: /** @type {Packed["values"]} */ (raw), shape };
  const values = new Float64Array(raw.length);
  for (let i = 0; i < raw.length; i++) {
    if (low === undefined) values[i] = raw[i] * step;
    else values[i] = raw[i] ? low + (raw[i] - 1) * step : NaN;
  }
  return { values, shape };
}

/**
 * Return one row of an array. One with a single axis or a single row is the same for every frame.
 * @param {Packed} array @param {number} row
 */
export function rowOf({ values, shape }, row) {
  if (shape.length === 1 || shape[0] === 1) return values;
  const length = values.length / shape[0];
  const start = Math.min(row, shape[0] - 1) * length;
  return values.subarray(start, start + length);
}

/** Return entry `i`, where a single number is broadcast to every point. @param {Numbers} values @param {number} i */
export function broadcastAt(values, i) {
  return values[values.length > 1 ? i : 0];
}

/** @param {number} value @param {number} low @param {number} high */
export function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

/** @param {number} from @param {number} to @param {number} share */
export function lerp(from, to, share) {
  return from + (to - from) * share;
}

/**
 * Return where `value` lies in an interval, as a fraction clamped to [0, 1].
 * @param {number} value @param {number[]} span
 */
export function inverseLerp(value, [from, to]) {
  return clamp((value - from) / (to - from), 0, 1);
}

/** @param {number} share */
export function smoothstep(share) {
  return share * share * (3 - 2 * share);
}

/**
 * Interpolate multilinearly along a table's leading axes, at one frame if it has an axis for the frames.
 * @param {Packed} table @param {number[][]} grid @param {number[]} place @param {number} frame
 */
export function interpolateTable({ values, shape }, grid, place, frame) {
  const length = shape[shape.length - 1];
  const frames = shape.length > grid.length + 1 ? shape[grid.length] : 1;
  let corners = [{ index: 0, weight: 1 }];
  grid.forEach((nodes, axis) => {
    const cell = clamp(
      nodes.findLastIndex((node) => node <= place[axis]),
      0,
      nodes.length - 2,
    );
    const share = (place[axis] - nodes[cell]) / (nodes[cell + 1] - nodes[cell]);
    corners = corners.flatMap(({ index, weight }) => [
      { index: index * nodes.length + cell, weight: weight * (1 - share) },
      { index: index * nodes.length + cell + 1, weight: weight * share },
    ]);
  });
  const found = new Float64Array(length);
  for (const { index, weight } of corners) {
    const start = (index * frames + Math.min(frame, frames - 1)) * length;
    for (let i = 0; i < length; i++) found[i] += weight * values[start + i];
  }
  return found;
}
