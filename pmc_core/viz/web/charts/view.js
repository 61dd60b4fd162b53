// A chart's scales: the mapping between data coordinates and pixels.

/** @import {Chart} from "../data/types.js" */
import { lerp, clamp } from "../data/arrays.js";
import { CHARACTER, longestLine, mostLines, xTicksOf, ticksOf } from "./ticks.js";

/** Sizes in pixels are meant for text of this size, and grow with it. */
const USUAL_TEXT = 14;
export const LINE_HEIGHT = 1.25;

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
    // The margins depend on the ticks, and the ticks on the plot's size, so this first set of ticks is an estimate.
    const letters = Math.max(3, longestLine(ticksOf(y, this.y, fullHeight / textSize / 2 - 1.5)));
    this.margin = Math.round(textSize * (y.visible ? 0.3 + CHARACTER * letters + (y.title ? 1.4 : 0) : 0.1));
    this.left = this.margin;
    this.top = Math.round(0.4 * textSize);
    this.width = Math.max(10, fullWidth - this.left - Math.round((x.visible ? 0.9 : 0.1) * textSize));
    const lines = mostLines(xTicksOf(x, this.x, this.width / textSize)) + (x.title ? 1 : 0);
    const bottom = x.visible ? 0.2 + LINE_HEIGHT * lines : 0.4;
    this.height = Math.max(10, fullHeight - this.top - Math.round(bottom * textSize));
    if (chart.equalAspect) this.equalise(chart.expandAxes);
    this.xTicks = xTicksOf(x, this.x, this.width / textSize);
    this.yTicks = ticksOf(y, this.y, this.height / textSize / 2);
  }

  /** @param {boolean} expandAxes */
  equalise(expandAxes) {
    const [xSpan, ySpan] = [this.x[1] - this.x[0], this.y[1] - this.y[0]];
    const unit = Math.min(this.width / xSpan, this.height / ySpan);
    if (!expandAxes) {
      const [width, height] = [Math.round(unit * xSpan), Math.round(unit * ySpan)];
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

  /** Return the data ranges of a box of pixels. @param {number[]} px @param {number[]} py @returns {Ranges} */
  rangesOf(px, py) {
    return {
      x: px.map((pixel) => lerp(this.x[0], this.x[1], (pixel - this.left) / this.width)),
      y: py.map((pixel) => lerp(this.y[1], this.y[0], (pixel - this.top) / this.height)).reverse(),
    };
  }

  /** Return the data coordinates of a pixel. @param {number} px @param {number} py */
  dataAt(px, py) {
    const { x, y } = this.rangesOf([px], [py]);
    return [this.logX ? 10 ** x[0] : x[0], this.logY ? 10 ** y[0] : y[0]];
  }

  /** @param {number} px @param {number} py */
  contains(px, py) {
    return px >= this.left && px <= this.left + this.width && py >= this.top && py <= this.top + this.height;
  }
}
