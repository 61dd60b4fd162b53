// Writes SVG in answer to the canvas calls that our painters make, so that one painter serves the screen and paper.

/** @import {Context2D} from "../marks/canvas.js" */
import { measureIn } from "../text/measure.js";

/** @type {Record<string, string>} */
const TEXT_ANCHORS = { center: "middle", right: "end" };
// In ems. Many editors ignore dominant-baseline, so text is moved down by this much instead.
const MIDDLE_TO_BASELINE = 0.32;
// With any of these in a user's text, the file would not open.
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
let clipCount = 0;

/** @param {number[]} numbers */
function listed(...numbers) {
  return numbers.map((number) => Math.round(100 * number) / 100).join(" ");
}

/** @param {string} tag @param {Record<string, unknown>} attributes those that are undefined are left out */
function svgElement(tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const name in attributes) if (attributes[name] !== undefined) node.setAttribute(name, String(attributes[name]));
  node.textContent = text.replace(NOT_XML, "\ufffd");
  return node;
}

/** Unlike a canvas, it applies the transform when a path is painted, not as it is traced. @implements {Context2D} */
export class SvgContext {
  /** @type {Context2D["fillStyle"]} */
  fillStyle = "#000";
  /** @type {Context2D["strokeStyle"]} */
  strokeStyle = "#000";
  globalAlpha = 1;
  lineWidth = 1;
  /** @type {CanvasLineJoin} */
  lineJoin = "miter";
  font = "10px sans-serif";
  /** @type {CanvasTextAlign} */
  textAlign = "left";
  /** @type {CanvasTextBaseline} */
  textBaseline = "alphabetic";
  /** @type {number[]} */
  dashes = [];
  transforms = "";
  // `save` copies the public fields, and so leaves these out.
  #path = "";
  /** @type {object[]} */
  #saved = [];

  /** @param {number} width @param {number} height */
  constructor(width, height, title = "") {
    this.svg = svgElement("svg", { width, height, viewBox: `0 0 ${width} ${height}` });
    if (title) this.svg.append(svgElement("title", {}, title));
    this.group = this.svg;
  }

  save() {
    this.#saved.push({ ...this });
  }

  restore() {
    Object.assign(this, this.#saved.pop());
  }

  /** @param {number[]} matrix */
  transform(...matrix) {
    this.transforms = `${this.transforms} matrix(${listed(...matrix)})`.trim();
  }

  /** @param {number[]} lengths */
  setLineDash(lengths) {
    this.dashes = lengths;
  }

  beginPath() {
    this.#path = "";
  }

  closePath() {
    if (this.#path) this.#path += "Z";
  }

  /** @param {number} x @param {number} y */
  moveTo(x, y) {
    if (Number.isFinite(x + y)) this.#path += `M${listed(x, y)}`;
  }

  /** @param {number} x @param {number} y */
  lineTo(x, y) {
    if (Number.isFinite(x + y)) this.#path += `${this.#path ? "L" : "M"}${listed(x, y)}`;
  }

  /** @param {number} x @param {number} y @param {number} width @param {number} height */
  rect(x, y, width, height) {
    this.#path += `M${listed(x, y)}h${listed(width)}v${listed(height)}h${listed(-width)}Z`;
  }

  /** Trace a whole circle. @param {number} x @param {number} y @param {number} radius */
  arc(x, y, radius) {
    if (!Number.isFinite(x + y + radius)) return;
    const halfTo = (/** @type {number} */ end) => `A${listed(radius, radius, 0, 0, 1, end, y)}`;
    if (!this.#path) this.moveTo(x + radius, y);
    this.#path += halfTo(x - radius) + halfTo(x + radius);
  }

  /** @param {CanvasFillRule} [rule] */
  fill(rule) {
    if (this.#path) this.#add("path", { d: this.#path, fill: this.fillStyle, "fill-rule": rule });
  }

  stroke() {
    if (!this.#path) return;
    this.#add("path", {
      d: this.#path,
      fill: "none",
      stroke: this.strokeStyle,
      "stroke-width": listed(this.lineWidth),
      "stroke-linejoin": this.lineJoin,
      "stroke-dasharray": listed(...this.dashes) || undefined,
    });
  }

  clip() {
    const id = `pmc-clip-${(clipCount += 1)}`;
    const clipPath = this.group.appendChild(svgElement("clipPath", { id }));
    clipPath.append(svgElement("path", { d: this.#path, transform: this.transforms || undefined }));
    this.group = this.group.appendChild(svgElement("g", { "clip-path": `url(#${id})` }));
  }

  /** @param {number} x @param {number} y @param {number} width @param {number} height */
  fillRect(x, y, width, height) {
    const box = { x: listed(x), y: listed(y), width: listed(width), height: listed(height) };
    this.#add("rect", { ...box, fill: this.fillStyle });
  }

  /** @param {string} text */
  measureText(text) {
    return measureIn(this.font, text);
  }

  /** @param {string} text @param {number} x @param {number} y */
  fillText(text, x, y, maxWidth = Infinity) {
    if (!text) return;
    const [, weight, size, family] = /^(bold )?([\d.]+)px (.*)$/.exec(this.font) ?? [];
    const attributes = {
      x: listed(x),
      y: listed(y + (this.textBaseline === "middle" ? MIDDLE_TO_BASELINE * Number(size) : 0)),
      fill: this.fillStyle,
      "font-family": family,
      "font-size": listed(Number(size)),
      "font-weight": weight?.trim(),
      "text-anchor": TEXT_ANCHORS[this.textAlign],
      ...(this.measureText(text).width > maxWidth && {
        textLength: listed(maxWidth),
        lengthAdjust: "spacingAndGlyphs",
      }),
    };
    this.#add("text", attributes, text).setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
  }

  /** @param {HTMLCanvasElement} image @param {number} x @param {number} y @param {number} width @param {number} height */
  drawImage(image, x, y, width, height) {
    const node = this.#add("image", { x, y, width, height, preserveAspectRatio: "none" });
    // Older editors read only this form of the attribute.
    node.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", image.toDataURL());
  }

  /** @param {string} tag @param {Record<string, unknown>} attributes */
  #add(tag, attributes, text = "") {
    const opacity = this.globalAlpha < 1 ? Number(this.globalAlpha.toFixed(3)) : undefined;
    const node = svgElement(tag, { ...attributes, opacity, transform: this.transforms || undefined }, text);
    return this.group.appendChild(node);
  }
}
