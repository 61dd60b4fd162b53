// Where a chart's numbers fall in its panel.

/** @import {Chart} from "./types.js" */
import { between, clamp } from "./arrays.js";
import { CHARACTER, longestLine, mostLines, ticksAcross, ticksOf } from "./ticks.js";

/** Sizes in pixels are meant for text of this size, and grow with it. */
const USUAL_TEXT = 14;
export const LINE_HEIGHT = 1.25;

/** @type {Record<string, number[]>} The shares of a label that lie left of its place and above it, then a gap in ems. */
export const LABEL_SIDES = {
  on: [0.5, 0.5, 0, 0],
  right: [0, 0.5, 0.8, 0],
  "below-start": [0, 0, -0.5, 0.5],
  "below-end": [1, 0, 0.5, 0.5],
};

/** @typedef {{x: number[], y: number[]}} Ranges */

/** @param {number[]} range @param {number} span */
function widened([low, high], span) {
  return [(low + high - span) / 2, (low + high + span) / 2];
}

export class View {
  /** @param {Chart} chart @param {number} fullWidth @param {number} fullHeight @param {number} textSize @param {Ranges | null} zoom */
  constructor(chart, fullWidth, fullHeight, textSize, zoom) {
    const { x, y } = chart.axes;
    this.fullWidth = fullWidth;
    this.fullHeight = fullHeight;
    this.textSize = textSize;
    this.scale = textSize / USUAL_TEXT;
    this.logX = x.log;
    this.logY = y.log;
    this.x = zoom?.x ?? x.range;
    this.y = zoom?.y ?? y.range;
    // The margins need the ticks, and the ticks the plot's size, so the first of them are an estimate.
    const letters = Math.max(3, longestLine(ticksOf(y, this.y, fullHeight / textSize / 2 - 1.5)));
    this.margin = Math.round(textSize * (y.visible ? 0.3 + CHARACTER * letters + (y.title ? 1.4 : 0) : 0.1));
    this.left = this.margin;
    this.top = Math.round(0.4 * textSize);
    this.width = Math.max(10, fullWidth - this.left - Math.round((x.visible ? 0.9 : 0.1) * textSize));
    const lines = mostLines(ticksAcross(x, this.x, this.width / textSize)) + (x.title ? 1 : 0);
    const bottom = x.visible ? 0.2 + LINE_HEIGHT * lines : 0.4;
    this.height = Math.max(10, fullHeight - this.top - Math.round(bottom * textSize));
    if (chart.equal) this.equalise(chart.roomy);
    this.xTicks = ticksAcross(x, this.x, this.width / textSize);
    this.yTicks = ticksOf(y, this.y, this.height / textSize / 2);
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

  /** Of a box of pixels. @param {number[]} across @param {number[]} down @returns {Ranges} */
  rangesOf(across, down) {
    return {
      x: across.map((pixel) => between(this.x[0], this.x[1], (pixel - this.left) / this.width)),
      y: down.map((pixel) => between(this.y[1], this.y[0], (pixel - this.top) / this.height)).reverse(),
    };
  }

  /** The numbers at a pixel. @param {number} across @param {number} down */
  spotAt(across, down) {
    const { x, y } = this.rangesOf([across], [down]);
    return [this.logX ? 10 ** x[0] : x[0], this.logY ? 10 ** y[0] : y[0]];
  }

  /** @param {number} across @param {number} down */
  holds(across, down) {
    return (
      across >= this.left && across <= this.left + this.width && down >= this.top && down <= this.top + this.height
    );
  }
}
