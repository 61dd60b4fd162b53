// A chart as a PNG for a slide: at this frame, with its title and its keys.

/** @import {ChartPanel} from "./chart.js" */
/** @import {Pen} from "./pen.js" */
import { paintAxes } from "./axes.js";
import { element } from "./dom.js";
import { paintSwatch, sizedPen } from "./pen.js";
import { paintChart } from "./picture.js";
import { LABEL_SIDES, View } from "./view.js";

const SLIDE = { width: 1920, height: 1080, margin: 48, text: 32 };

/** With q_{K} as a subscript. @param {Pen} pen @param {string} note @param {number} x @param {number} y */
function paintNote(pen, note, x, y) {
  note.split(/_\{(.*?)\}/).forEach((piece, i) => {
    pen.fillText(piece, x, y + (i % 2) * 0.3 * SLIDE.text, SLIDE.width - SLIDE.margin - x);
    x += pen.measureText(piece).width;
  });
}

/** Returns the height that it took. @param {Pen} pen @param {ChartPanel} panel */
function paintHeading(pen, { content, stage }) {
  const { margin, text, width } = SLIDE;
  const note = content.note.replace(/\[\[|\]\]/g, "");
  const remarks = [stage.board.captions[stage.playback.frame], note].filter(Boolean).join("  ·  ");
  let [x, y] = [margin, margin + text / 2];
  pen.font = `bold ${1.4 * text}px ${stage.text.family}`;
  pen.fillText(content.title, x, y, width - 2 * margin);
  pen.font = `${text}px ${stage.text.family}`;
  if (remarks) paintNote(pen, remarks, x, (y += 1.6 * text));
  if (content.keys.length) y += 1.5 * text;
  for (const key of content.keys) {
    const length = 2 * text + pen.measureText(key.name).width;
    if (x > margin && x + length > width - margin) [x, y] = [margin, y + 1.3 * text];
    pen.fillText(key.name, x + 2 * text, y);
    pen.save();
    pen.transform(text / 13, 0, 0, text / 13, x, y - (6 * text) / 13);
    paintSwatch(pen, key);
    pen.restore();
    x += length + text;
  }
  return y + text;
}

/** @param {ChartPanel} panel */
export async function saveSlide(panel) {
  const { content, stage } = panel;
  const { width, height, margin, text } = SLIDE;
  const canvas = element("canvas");
  const pen = sizedPen(canvas, width, height, 1);
  pen.fillStyle = stage.text.colour > "#8" ? "#0e1117" : "#ffffff";
  pen.fillRect(0, 0, width, height);
  Object.assign(pen, { fillStyle: stage.text.colour, textBaseline: "middle" });
  const top = Math.round(paintHeading(pen, panel));
  const view = new View(content, width - 2 * margin, height - top - margin / 2, text, panel.zoom);
  pen.translate(margin, top);
  if (panel.scene) pen.drawImage(await panel.plot.picture(panel.scene, view), 0, 0);
  else {
    paintAxes(pen, view, content.axes, stage.text);
    paintChart(pen, view, content, [], stage);
    pen.restore();
    for (const { x, y, text: words, side } of content.labels) {
      const [across, down, gapX, gapY] = LABEL_SIDES[side];
      const [dx, dy] = [gapX * text - across * pen.measureText(words).width, (gapY + 0.5 - down) * text];
      if (view.holds(view.toX(x), view.toY(y))) pen.fillText(words, view.toX(x) + dx, view.toY(y) + dy);
    }
  }
  const name = content.title
    .replace(/[^\p{L}\d]+/gu, "-")
    .replace(/^-|-$/g, "")
    .toLowerCase();
  Object.assign(element("a"), { href: canvas.toDataURL("image/png"), download: `${name || "chart"}.png` }).click();
}
