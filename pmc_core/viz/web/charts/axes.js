// A chart's grid, ticks and the titles of its axes.

/** @import {Chart, PlayerContext} from "../data/types.js" */
/** @import {Context2D} from "../marks/canvas.js" */
/** @import {View} from "./view.js" */
import { clamp } from "../data/arrays.js";
import { mostLines } from "./ticks.js";
import { LINE_HEIGHT } from "./view.js";

const GRID_COLOUR = "rgba(128,128,128,0.18)";

/**
 * Draw text centred on `middle`, shifted if necessary to stay on the canvas.
 * @param {Context2D} ctx @param {string} text @param {number} middle @param {number} y @param {number} room
 */
function fillTextWithin(ctx, text, middle, y, room) {
  const half = Math.min(room, ctx.measureText(text).width) / 2;
  ctx.fillText(text, clamp(middle, half, room - half), y, room);
}

/** @param {Context2D} ctx @param {View} view @param {Chart["axes"]} axes @param {PlayerContext["text"]} text */
export function paintAxes(ctx, view, { x, y }, { family, colour }) {
  const { left, top, width, height, textSize: em } = view;
  const line = LINE_HEIGHT * em;
  const xTicks = view.xTicks.filter(({ value }) => Math.abs(view.toX(value) - left - width / 2) < width / 2 + 0.5);
  const yTicks = view.yTicks.filter(({ value }) => Math.abs(view.toY(value) - top - height / 2) < height / 2 + 0.5);
  ctx.save();
  ctx.fillStyle = GRID_COLOUR;
  for (const { value } of xTicks) ctx.fillRect(Math.round(view.toX(value)), top, view.scale, height);
  for (const { value } of yTicks) ctx.fillRect(left, Math.round(view.toY(value)), width, view.scale);
  Object.assign(ctx, { fillStyle: colour, font: `${em}px ${family}`, textBaseline: "middle", textAlign: "right" });
  for (const { value, text } of yTicks) {
    const lines = text.split("\n");
    const first = Math.max(em / 2, view.toY(value) - ((lines.length - 1) * line) / 2);
    lines.forEach((words, i) => ctx.fillText(words, left - 0.2 * em, first + i * line, left - 0.2 * em));
  }
  ctx.textAlign = "center";
  const below = (/** @type {number} */ lines) => top + height + 0.1 * em + (lines + 0.5) * line;
  for (const { value, text } of xTicks)
    text.split("\n").forEach((words, i) => fillTextWithin(ctx, words, view.toX(value), below(i), view.fullWidth));
  if (x.visible)
    fillTextWithin(ctx, x.title, left + width / 2, below(mostLines(view.xTicks)) - 0.1 * em, view.fullWidth);
  if (y.visible) {
    ctx.transform(0, -1, 1, 0, 0, view.fullHeight);
    fillTextWithin(ctx, y.title, view.fullHeight - top - height / 2, left - view.margin + 0.7 * em, view.fullHeight);
  }
  ctx.restore();
}
