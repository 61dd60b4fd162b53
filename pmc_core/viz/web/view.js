// Where a chart's numbers fall in its panel. plotly is told, not asked, so the marks need not wait for it.

/** @import {Axis, Chart} from "./types.js" */
import { clamp } from "./arrays.js";

/** Sizes in pixels are meant for text of this size, and grow with it. */
const USUAL_TEXT = 14;
// A character's width, in ems.
const CHARACTER = 0.56;

/** @type {Record<string, number[]>} The shares of a label that lie left of its place and above it, then a gap in ems. */
export const LABEL_SIDES = {
  on: [0.5, 0.5, 0, 0],
  right: [0, 0.5, 0.8, 0],
  "below-start": [0, 0, -0.5, 0.5],
  "below-end": [1, 0, 0.5, 0.5],
};

/** @typedef {{x: number[], y: number[]}} Ranges */

/** About how many characters the longest tick has. @param {Axis} axis */
function tickLength({ ticktext, range: [low, high], type }) {
  if (ticktext) return Math.max(...ticktext.flatMap((text) => text.split("<br>")).map((line) => line.length));
  if (type === "log") return clamp(Math.max(2 - Math.floor(low), Math.ceil(high) + 0.5), 3, 7);
  const largest = Math.max(Math.abs(low), Math.abs(high));
  const decimals = Math.max(0, -Math.floor(Math.log10((high - low) / 8)));
  const length = Math.max(1, Math.floor(Math.log10(largest)) + 1) + (decimals && decimals + 0.5) + (low < 0 ? 1 : 0);
  return clamp(length, 3, largest > 1e4 || largest < 1e-4 ? 7 : 12);
}

/** In ems. @param {Chart["layout"]} layout */
function marginsOf({ xaxis, yaxis }) {
  return {
    left: yaxis.visible ? 0.3 + CHARACTER * tickLength(yaxis) + (yaxis.title.text ? 1.4 : 0) : 0.1,
    right: xaxis.visible ? 0.9 : 0.1,
    top: 0.4,
    bottom: xaxis.visible ? 0.2 + (xaxis.title.text ? 1.2 : 0) : 0.4,
  };
}

/** Names that would run into each other take turns on a lower line. @param {Axis} axis @param {number} ems across the plot */
function spacedTicks(axis, ems) {
  const { ticktext } = axis;
  if (!ticktext || CHARACTER * tickLength(axis) * ticktext.length < 1.05 * ems) return ticktext;
  const drop = "<br>".repeat(linesOf(ticktext.filter((_, i) => i % 2 === 0)));
  return ticktext.map((text, i) => (i % 2 ? `\u00a0${drop}${text}` : text));
}

/** @param {string[]} texts */
function linesOf(texts = [""]) {
  return Math.max(...texts.map((text) => text.split("<br>").length));
}

/** @param {number[]} range @param {number} span */
function widened([low, high], span) {
  return [(low + high - span) / 2, (low + high + span) / 2];
}

export class View {
  /** @param {Chart} chart @param {number} fullWidth @param {number} fullHeight @param {number} textSize @param {Ranges | null} zoom */
  constructor(chart, fullWidth, fullHeight, textSize, zoom) {
    const margins = marginsOf(chart.layout);
    this.fullWidth = fullWidth;
    this.fullHeight = fullHeight;
    this.textSize = textSize;
    this.scale = textSize / USUAL_TEXT;
    this.logX = chart.layout.xaxis.type === "log";
    this.logY = chart.layout.yaxis.type === "log";
    this.x = zoom?.x ?? chart.layout.xaxis.range;
    this.y = zoom?.y ?? chart.layout.yaxis.range;
    this.left = Math.round(margins.left * textSize);
    this.top = Math.round(margins.top * textSize);
    this.width = Math.max(10, fullWidth - this.left - Math.round(margins.right * textSize));
    this.ticktext = spacedTicks(chart.layout.xaxis, this.width / textSize);
    const bottom = margins.bottom + (chart.layout.xaxis.visible ? 1.3 * linesOf(this.ticktext) : 0);
    this.height = Math.max(10, fullHeight - this.top - Math.round(bottom * textSize));
    if (chart.equal) this.equalise(chart.roomy);
  }

  /** @param {boolean} roomy */
  equalise(roomy) {
    const [across, up] = [this.x[1] - this.x[0], this.y[1] - this.y[0]];
    const unit = Math.min(this.width / across, this.height / up);
    if (!roomy) {
      const [width, height] = [Math.round(unit * across), Math.round(unit * up)];
      this.left += Math.round((this.width - width) / 2);
      this.top += Math.round((this.height - height) / 2);
      [this.width, this.height] = [width, height];
    }
    this.x = widened(this.x, this.width / unit);
    this.y = widened(this.y, this.height / unit);
  }

  /** @param {number} value */
  toX = (value) => {
    const share = ((this.logX ? Math.log10(value) : value) - this.x[0]) / (this.x[1] - this.x[0]);
    return this.left + this.width * clamp(share, -1e3, 1e3);
  };

  /** @param {number} value */
  toY = (value) => {
    const share = ((this.logY ? Math.log10(value) : value) - this.y[0]) / (this.y[1] - this.y[0]);
    return this.top + this.height * (1 - clamp(share, -1e3, 1e3));
  };

  /** The numbers at a pixel. @param {number} across @param {number} down */
  spotAt(across, down) {
    const x = this.x[0] + ((across - this.left) / this.width) * (this.x[1] - this.x[0]);
    const y = this.y[1] - ((down - this.top) / this.height) * (this.y[1] - this.y[0]);
    return [this.logX ? 10 ** x : x, this.logY ? 10 ** y : y];
  }

  /** @param {number} across @param {number} down */
  holds(across, down) {
    return (
      across >= this.left && across <= this.left + this.width && down >= this.top && down <= this.top + this.height
    );
  }
}
