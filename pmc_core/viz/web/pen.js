// Strokes and shapes on a canvas.

/** @import {Style} from "./types.js" */
/** @typedef {CanvasRenderingContext2D} Pen */

/** @type {Record<string, number[]>} */
const DASH_PATTERNS = { solid: [], dash: [7, 5], dot: [2, 4], dashdot: [8, 4, 2, 4] };
/** @type {Record<string, number[][]>} */
// prettier-ignore
const OUTLINES = {
  square: [[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
  diamond: [[0, -1.25], [1.25, 0], [0, 1.25], [-1.25, 0]],
  "triangle-up": [[0, -1.25], [1.15, 0.8], [-1.15, 0.8]],
  "triangle-down": [[0, 1.25], [1.15, -0.8], [-1.15, -0.8]],
  star: Array.from({ length: 10 }, (_, i) => {
    const reach = i % 2 ? 0.55 : 1.4;
    return [reach * Math.sin((i * Math.PI) / 5), -reach * Math.cos((i * Math.PI) / 5)];
  }),
};

/** A blank canvas of this size in CSS pixels. @param {HTMLCanvasElement} canvas @param {number} width @param {number} height */
export function sizedPen(canvas, width, height, ratio = devicePixelRatio) {
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  const pen = /** @type {Pen} */ (canvas.getContext("2d"));
  pen.resetTransform();
  if (canvas.width === across && canvas.height === down) pen.clearRect(0, 0, across, down);
  else Object.assign(canvas, { width: across, height: down });
  pen.scale(ratio, ratio);
  return pen;
}

/** @param {Pen} pen @param {Pick<Style, "colour" | "width" | "dash" | "opacity">} style @param {number} scale */
export function setStyle(pen, { colour, width, dash, opacity }, scale) {
  pen.strokeStyle = pen.fillStyle = colour;
  pen.lineWidth = width * scale;
  pen.globalAlpha = opacity;
  pen.lineJoin = "round";
  pen.setLineDash(DASH_PATTERNS[dash].map((length) => length * scale * Math.max(1, width / 2.5)));
}

/** @param {Pen} pen @param {string} symbol @param {number} x @param {number} y @param {number} radius */
export function traceSymbol(pen, symbol, x, y, radius) {
  const outline = OUTLINES[symbol];
  if (outline) {
    outline.forEach(([dx, dy], i) => pen[i ? "lineTo" : "moveTo"](x + dx * radius, y + dy * radius));
    pen.closePath();
  } else {
    pen.moveTo(x + radius, y);
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
}

/** @param {Pen} pen @param {string} symbol @param {number} x @param {number} y @param {number} radius */
export function fillSymbol(pen, symbol, x, y, radius) {
  pen.beginPath();
  traceSymbol(pen, symbol, x, y, radius);
  pen.fill();
}

/** With `crossed`, it ends on a cross. @param {Pen} pen @param {number[]} tail @param {number[]} tip @param {number} head */
export function strokeArrow(pen, [fromX, fromY], [x, y], head, crossed = false) {
  const angle = Math.atan2(y - fromY, x - fromX);
  pen.beginPath();
  pen.moveTo(fromX, fromY);
  pen.lineTo(x, y);
  pen.stroke();
  pen.save();
  pen.setLineDash([]);
  pen.beginPath();
  for (const turn of crossed ? [0.785, 2.356, -0.785, -2.356] : [2.65, -2.65]) {
    const reach = crossed ? 0.7 * head : head;
    pen.moveTo(x, y);
    pen.lineTo(x + reach * Math.cos(angle + turn), y + reach * Math.sin(angle + turn));
  }
  pen.stroke();
  pen.restore();
}

/** A key's picture, 22 by 12 units. @param {Pen} pen @param {Style} key */
export function paintSwatch(pen, key) {
  setStyle(pen, { ...key, width: Math.min(key.width, 3), opacity: Math.max(key.opacity, 0.4) }, 1);
  if (key.kind === "arrow") return strokeArrow(pen, [0, 6], [17, 6], 6, key.symbol === "x");
  if (key.kind === "line") pen.stroke(new Path2D("M0 6H22"));
  else if (key.kind !== "points") pen.fillRect(4, 1, 14, 10);
  if (key.symbol) fillSymbol(pen, key.symbol, 11, 6, 4.5);
}
