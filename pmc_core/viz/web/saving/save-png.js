// Saves a chart as a PNG for a slide, at the current frame, with its title and legend.

/** @import {ChartPanel} from "../charts/chart.js" */
/** @import {Context2D} from "../marks/canvas.js" */
import { paintAxes } from "../charts/axes.js";
import { element } from "../text/dom.js";
import { paintSwatch, resetCanvas } from "../marks/canvas.js";
import { paintChart } from "../charts/paint-chart.js";
import { LABEL_SIDES, View } from "../charts/view.js";

const SLIDE = { width: 1920, height: 1080, margin: 48, text: 32 };

/** Draw a note, with q_{K} as a subscript. @param {Context2D} ctx @param {string} note @param {number} x @param {number} y */
function paintNote(ctx, note, x, y) {
  note.split(/_\{(.*?)\}/).forEach((piece, i) => {
    ctx.fillText(piece, x, y + (i % 2) * 0.3 * SLIDE.text, SLIDE.width - SLIDE.margin - x);
    x += ctx.measureText(piece).width;
  });
}

/** Draw the title, note and legend, and return their height. @param {Context2D} ctx @param {ChartPanel} panel */
function paintHeading(ctx, { content, context }) {
  const { margin, text, width } = SLIDE;
  const note = content.note.replace(/\[\[|\]\]/g, "");
  const remarks = [context.board.captions[context.playback.frame], note].filter(Boolean).join("  ·  ");
  let [x, y] = [margin, margin + text / 2];
  ctx.font = `bold ${1.4 * text}px ${context.text.family}`;
  ctx.fillText(content.title, x, y, width - 2 * margin);
  ctx.font = `${text}px ${context.text.family}`;
  if (remarks) paintNote(ctx, remarks, x, (y += 1.6 * text));
  if (content.legend.length) y += 1.5 * text;
  for (const key of content.legend) {
    const length = 2 * text + ctx.measureText(key.name).width;
    if (x > margin && x + length > width - margin) [x, y] = [margin, y + 1.3 * text];
    ctx.fillText(key.name, x + 2 * text, y);
    ctx.save();
    ctx.transform(text / 13, 0, 0, text / 13, x, y - (6 * text) / 13);
    paintSwatch(ctx, key);
    ctx.restore();
    x += length + text;
  }
  return y + text;
}

/** @param {ChartPanel} panel */
export async function savePng(panel) {
  const { content, context } = panel;
  const { width, height, margin, text } = SLIDE;
  const canvas = element("canvas");
  const ctx = resetCanvas(canvas, width, height, 1);
  ctx.fillStyle = context.text.colour > "#8" ? "#0e1117" : "#ffffff";
  ctx.fillRect(0, 0, width, height);
  Object.assign(ctx, { fillStyle: context.text.colour, textBaseline: "middle" });
  const top = Math.round(paintHeading(ctx, panel));
  const view = new View(content, width - 2 * margin, height - top - margin / 2, text, panel.zoom);
  ctx.translate(margin, top);
  if (panel.scene) ctx.drawImage(await panel.plot.picture(panel.scene, view), 0, 0);
  else {
    paintAxes(ctx, view, content.axes, context.text);
    paintChart(ctx, view, content, [], context);
    ctx.restore();
    for (const { x, y, text: words, side } of content.labels) {
      const [alignX, alignY, gapX, gapY] = LABEL_SIDES[side];
      const [dx, dy] = [gapX * text - alignX * ctx.measureText(words).width, (gapY + 0.5 - alignY) * text];
      if (view.contains(view.toX(x), view.toY(y))) ctx.fillText(words, view.toX(x) + dx, view.toY(y) + dy);
    }
  }
  const name = content.title
    .replace(/[^\p{L}\d]+/gu, "-")
    .replace(/^-|-$/g, "")
    .toLowerCase();
  Object.assign(element("a"), { href: canvas.toDataURL("image/png"), download: `${name || "chart"}.png` }).click();
}
