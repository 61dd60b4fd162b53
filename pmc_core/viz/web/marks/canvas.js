// Drawing primitives, for a canvas or for the SvgContext that stands in for one.

/** @import {Numbers, Style} from "../data/types.js" */

/**
 * The part of the canvas API that painters may use. An arc must be a whole circle.
 * @typedef {Pick<CanvasRenderingContext2D,
 *   "fillStyle" | "strokeStyle" | "globalAlpha" | "lineWidth" | "lineJoin" | "font" | "textAlign" | "textBaseline" |
 *   "save" | "restore" | "transform" | "beginPath" | "closePath" | "moveTo" | "lineTo" | "rect" | "arc" |
 *   "fillRect" | "fillText" | "measureText"
 * > & {
 *   setLineDash(lengths: number[]): void, fill(rule?: CanvasFillRule): void, stroke(): void, clip(): void,
 *   drawImage(image: HTMLCanvasElement, x: number, y: number, width: number, height: number): void,
 * }} Context2D
 */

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

/**
 * Clear a canvas, give it a size in CSS pixels, and return its context.
 * @param {HTMLCanvasElement} canvas @param {number} width @param {number} height
 */
export function resetCanvas(canvas, width, height) {
  const ratio = devicePixelRatio;
  const [deviceWidth, deviceHeight] = [Math.round(width * ratio), Math.round(height * ratio)];
  const ctx = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  ctx.resetTransform();
  if (canvas.width === deviceWidth && canvas.height === deviceHeight) ctx.clearRect(0, 0, deviceWidth, deviceHeight);
  else Object.assign(canvas, { width: deviceWidth, height: deviceHeight });
  ctx.scale(ratio, ratio);
  return ctx;
}

/** @param {Context2D} ctx @param {Pick<Style, "colour" | "width" | "dash" | "opacity">} style @param {number} scale */
export function setStyle(ctx, { colour, width, dash, opacity }, scale) {
  ctx.strokeStyle = ctx.fillStyle = colour;
  ctx.lineWidth = width * scale;
  ctx.globalAlpha = opacity;
  ctx.lineJoin = "round";
  ctx.setLineDash(DASH_PATTERNS[dash].map((length) => length * scale * Math.max(1, width / 2.5)));
}

/** @param {Context2D} ctx @param {string} symbol @param {number} x @param {number} y @param {number} radius */
export function traceSymbol(ctx, symbol, x, y, radius) {
  const outline = OUTLINES[symbol];
  if (outline) {
    outline.forEach(([dx, dy], i) => ctx[i ? "lineTo" : "moveTo"](x + dx * radius, y + dy * radius));
    ctx.closePath();
  } else {
    ctx.moveTo(x + radius, y);
    ctx.arc(x, y, radius, 0, 2 * Math.PI);
  }
}

/** @param {Context2D} ctx @param {string} symbol @param {number} x @param {number} y @param {number} radius */
export function fillSymbol(ctx, symbol, x, y, radius) {
  ctx.beginPath();
  traceSymbol(ctx, symbol, x, y, radius);
  ctx.fill();
}

/**
 * Draw an arrow, which ends on a cross if `crossed` is true.
 * @param {Context2D} ctx @param {number[]} tail @param {number[]} tip @param {number} head
 */
export function strokeArrow(ctx, [fromX, fromY], [x, y], head, crossed = false) {
  const angle = Math.atan2(y - fromY, x - fromX);
  ctx.beginPath();
  ctx.moveTo(fromX, fromY);
  ctx.lineTo(x, y);
  ctx.stroke();
  ctx.save();
  ctx.setLineDash([]);
  ctx.beginPath();
  for (const turn of crossed ? [0.785, 2.356, -0.785, -2.356] : [2.65, -2.65]) {
    const reach = crossed ? 0.7 * head : head;
    ctx.moveTo(x, y);
    ctx.lineTo(x + reach * Math.cos(angle + turn), y + reach * Math.sin(angle + turn));
  }
  ctx.stroke();
  ctx.restore();
}

/** Trace a line, with a gap at each NaN. @param {Context2D} ctx @param {Numbers} xs @param {Numbers} ys @param {number} count */
export function tracePath(ctx, xs, ys, count) {
  ctx.beginPath();
  let joined = false;
  for (let i = 0; i < count; i++) {
    const drawable = Number.isFinite(xs[i] + ys[i]);
    if (drawable) ctx[joined ? "lineTo" : "moveTo"](xs[i], ys[i]);
    joined = drawable;
  }
}

/** Draw the swatch of a mark that is filled. @param {Context2D} ctx */
export function fillSwatch(ctx) {
  ctx.fillRect(4, 1, 14, 10);
}
