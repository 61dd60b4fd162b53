// Lays a chart out as a slide, with its title, note and legend, on white.

/** @import {ChartPanel} from "../charts/chart.js" */
/** @import {Context2D} from "../marks/canvas.js" */
import { paintSwatch } from "../marks/marks.js";
import { inPaperInk, paintOnPaper, PAPER_TEXT } from "./paper-chart.js";
import { SvgContext } from "./svg-context.js";

export const SLIDE = { width: 960, height: 540, margin: 24, text: 16 };
const SLIDE_ROOM = SLIDE.width - 2 * SLIDE.margin;

/** Break a text into lines that fit the slide, but never inside a subscript. @param {Context2D} ctx @param {string} text */
function wrapped(ctx, text) {
  /** @type {string[]} */
  const lines = [];
  for (const word of text.match(/(?:_\{.*?\}|\S)+/g) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && ctx.measureText(longer.replace(/_\{|\}/g, "")).width <= SLIDE_ROOM)
      lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** Draw a line of a note, with q_{K} as a subscript. @param {Context2D} ctx @param {string} line @param {number} y */
function paintNote(ctx, line, y) {
  let x = SLIDE.margin;
  line.split(/_\{(.*?)\}/).forEach((piece, i) => {
    ctx.fillText(piece, x, y + (i % 2) * 0.3 * SLIDE.text, SLIDE_ROOM);
    x += ctx.measureText(piece).width;
  });
}

/** Draw the title, note and legend, and return their height. @param {Context2D} ctx @param {ChartPanel} panel */
function paintHeading(ctx, panel) {
  const { content, context, previousRun } = panel;
  const { margin, text, width } = SLIDE;
  const remarks = [
    context.board.captions[context.playback.frame],
    content.note.replace(/\[\[|\]\]/g, ""),
    previousRun.length && "Faint: the run before",
  ];
  let [x, y] = [margin, margin + text / 2];
  Object.assign(ctx, { fillStyle: PAPER_TEXT.colour, textBaseline: "middle" });
  ctx.font = `bold ${1.4 * text}px ${PAPER_TEXT.family}`;
  ctx.fillText(content.title, x, y, SLIDE_ROOM);
  ctx.font = `${text}px ${PAPER_TEXT.family}`;
  for (const line of wrapped(ctx, remarks.filter(Boolean).join(" · "))) paintNote(ctx, line, (y += 1.6 * text));
  if (content.legend.length) y += 1.5 * text;
  for (const entry of content.legend) {
    const length = 2 * text + ctx.measureText(entry.name).width;
    if (x > margin && x + length > width - margin) [x, y] = [margin, y + 1.3 * text];
    ctx.fillText(entry.name, x + 2 * text, y, SLIDE_ROOM - 2 * text);
    ctx.save();
    ctx.transform(text / 13, 0, 0, text / 13, x, y - (6 * text) / 13);
    paintSwatch(ctx, inPaperInk(entry, panel));
    ctx.restore();
    x += length + text;
  }
  return y + text;
}

/** Return the text of an SVG file. @param {ChartPanel} panel */
export function slideSvg(panel) {
  const { width, height, margin, text } = SLIDE;
  const ctx = new SvgContext(width, height, panel.content.title);
  ctx.fillStyle = "#ffffff";
  ctx.fillRect(0, 0, width, height);
  const top = Math.round(paintHeading(ctx, panel));
  ctx.transform(1, 0, 0, 1, margin, top);
  paintOnPaper(ctx, panel, SLIDE_ROOM, height - top - margin / 2, text);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(ctx.svg)}\n`;
}
