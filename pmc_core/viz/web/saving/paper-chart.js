// Paints a chart as the screen shows it, but at any size and in dark ink, for a file or a printed page.

/** @import {ChartPanel} from "../charts/chart.js" */
/** @import {Context2D} from "../marks/canvas.js" */
import { paintAxes } from "../charts/axes.js";
import { placeLabels } from "../charts/labels.js";
import { paintChart } from "../charts/paint-chart.js";
import { View } from "../charts/view.js";
import { setStyle, traceSymbol } from "../marks/canvas.js";

/** INK of palette.py, and fonts that have the same widths as each other and are on every system. */
export const PAPER_TEXT = { colour: "#262730", family: "Helvetica, Arial, 'Liberation Sans', sans-serif" };
// In ems.
const RING_RADIUS = 0.5;

/** Return a layer or a handle with the theme's text colour replaced. @template {{colour: string}} T @param {T} item @param {ChartPanel} panel */
export function inPaperInk(item, { context }) {
  return item.colour === context.text.colour ? { ...item, colour: PAPER_TEXT.colour } : item;
}

/** Paint each handle as a plain ring, and then all the labels and tags. @param {Context2D} ctx @param {ChartPanel} panel @param {View} view */
function paintAnnotations(ctx, panel, view) {
  const em = view.textSize;
  const handles = [...panel.handles.values()].map((each) => ({ handle: each.handle, pixel: each.pixel(view) }));
  for (const { handle, pixel } of handles) {
    setStyle(ctx, { colour: inPaperInk(handle, panel).colour, width: 2.5, dash: "solid", opacity: 1 }, view.scale);
    ctx.fillStyle = "#ffffff";
    ctx.beginPath();
    traceSymbol(ctx, "circle", pixel[0], pixel[1], RING_RADIUS * em);
    ctx.fill();
    ctx.stroke();
  }
  const { labels } = panel.content;
  Object.assign(ctx, { font: `${em}px ${PAPER_TEXT.family}`, textAlign: "center", textBaseline: "middle" });
  placeLabels(labels, handles, RING_RADIUS + 0.15, view, PAPER_TEXT.family).forEach((box, i) => {
    if (!box) return;
    Object.assign(ctx, { fillStyle: "#ffffff", globalAlpha: 0.65 });
    if (i >= labels.length) ctx.fillRect(box.left, box.top, box.width, box.height);
    Object.assign(ctx, { fillStyle: PAPER_TEXT.colour, globalAlpha: 1 });
    ctx.fillText(box.text, box.left + box.width / 2, box.top + box.height / 2);
  });
}

/**
 * Paint the frame on show, at the end of its transition. It needs nothing that the panel has painted or measured.
 * @param {Context2D} ctx @param {ChartPanel} panel @param {number} width @param {number} height @param {number} size the text's
 */
export function paintOnPaper(ctx, panel, width, height, size) {
  const { content, context, scene } = panel;
  const [view, text] = [new View(content, width, height, size, panel.zoom), { ...PAPER_TEXT, size }];
  const picture = scene && panel.plot.picture(scene, view, text);
  if (picture) return ctx.drawImage(picture, 0, 0, width, height);
  const [background, layers, previousRun] = [content.background, content.layers, panel.previousRun].map((each) =>
    each.map((layer) => inPaperInk(layer, panel)),
  );
  ctx.save();
  paintAxes(ctx, view, content.axes, text);
  paintChart(ctx, view, { ...content, background, layers }, previousRun, {
    board: { groups: context.board.groups, neutral: [...context.board.neutral, PAPER_TEXT.colour] },
    playback: { moment: { ...context.playback.moment, phase: 1 } },
    drags: context.drags,
    highlighter: { colour: "" },
  });
  // paintChart leaves its clip in place.
  ctx.restore();
  paintAnnotations(ctx, panel, view);
  ctx.restore();
}
