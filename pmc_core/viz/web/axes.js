// A chart's grid, ticks and the titles of its axes.

/** @import {Chart, Stage} from "./types.js" */
/** @import {Pen} from "./pen.js" */
/** @import {View} from "./view.js" */
import { clamp } from "./arrays.js";
import { mostLines } from "./ticks.js";
import { LINE_HEIGHT } from "./view.js";

const GRID_COLOUR = "rgba(128,128,128,0.18)";

/** Centred on `middle` unless it would then leave the picture. @param {Pen} pen @param {string} text @param {number} middle @param {number} y @param {number} room */
function writeWithin(pen, text, middle, y, room) {
  const half = Math.min(room, pen.measureText(text).width) / 2;
  pen.fillText(text, clamp(middle, half, room - half), y, room);
}

/** @param {Pen} pen @param {View} view @param {Chart["axes"]} axes @param {Stage["text"]} text */
export function paintAxes(pen, view, { x, y }, { family, colour }) {
  const { left, top, width, height, textSize: em } = view;
  const line = LINE_HEIGHT * em;
  const across = view.xTicks.filter(({ value }) => Math.abs(view.toX(value) - left - width / 2) < width / 2 + 0.5);
  const up = view.yTicks.filter(({ value }) => Math.abs(view.toY(value) - top - height / 2) < height / 2 + 0.5);
  pen.save();
  pen.fillStyle = GRID_COLOUR;
  for (const { value } of across) pen.fillRect(Math.round(view.toX(value)), top, view.scale, height);
  for (const { value } of up) pen.fillRect(left, Math.round(view.toY(value)), width, view.scale);
  Object.assign(pen, { fillStyle: colour, font: `${em}px ${family}`, textBaseline: "middle", textAlign: "right" });
  for (const { value, text } of up) {
    const lines = text.split("\n");
    const first = Math.max(em / 2, view.toY(value) - ((lines.length - 1) * line) / 2);
    lines.forEach((words, i) => pen.fillText(words, left - 0.2 * em, first + i * line, left - 0.2 * em));
  }
  pen.textAlign = "center";
  const below = (/** @type {number} */ lines) => top + height + 0.1 * em + (lines + 0.5) * line;
  for (const { value, text } of across)
    text.split("\n").forEach((words, i) => writeWithin(pen, words, view.toX(value), below(i), view.fullWidth));
  if (x.visible) writeWithin(pen, x.title, left + width / 2, below(mostLines(view.xTicks)) - 0.1 * em, view.fullWidth);
  if (y.visible) {
    pen.transform(0, -1, 1, 0, 0, view.fullHeight);
    writeWithin(pen, y.title, view.fullHeight - top - height / 2, left - view.margin + 0.7 * em, view.fullHeight);
  }
  pen.restore();
}
