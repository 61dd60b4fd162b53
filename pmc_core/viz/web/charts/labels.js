// Places a chart's labels and its handles' tags, so that they stay on the chart and clear of each other.

/** @import {Handle, Label} from "../data/types.js" */
/** @import {View} from "./view.js" */
import { clamp } from "../data/arrays.js";
import { measureIn } from "../text/measure.js";
import { LINE_HEIGHT } from "./view.js";

/**
 * @typedef {{left: number, top: number, width: number, height: number}} Box
 * @typedef {Box & {text: string}} Placed
 * @typedef {{text: string, pixel: number[], sides: number[][], radius: number}} Anchored `radius` is in ems.
 */

/** @type {Record<string, number[]>} The fractions of a text that lie left of its point and above it, then a gap in radii. */
const SIDES = {
  on: [0.5, 0.5, 0, 0],
  above: [0.5, 1, 0, -1],
  left: [1, 0.5, -1.2, 0],
  right: [0, 0.5, 1.2, 0],
  "far-right": [0, 0.5, 2.8, 0],
  below: [0.5, 0, 0, 1],
  "above-start": [0, 1, -1, -1],
  "above-end": [1, 1, 1, -1],
  "below-start": [0, 0, -1, 1],
  "below-end": [1, 0, 1, 1],
};
/** For each side that may be asked for, the others to try, best first. @type {Record<string, string[]>} */
const FALLBACKS = {
  on: [],
  above: ["above-start", "above-end", "right", "left", "below", "below-start", "below-end"],
  left: ["right", "above", "below", "above-end", "above-start", "below-end", "below-start"],
  right: ["far-right", "left", "above-start", "below-start", "above-end", "below-end"],
  "below-start": ["below", "below-end", "left", "above-end"],
  "below-end": ["below", "below-start", "right", "above-start"],
};
// In ems: the room kept around a labelled point, and at each end of a text.
const [POINT_RADIUS, LABEL_PADDING] = [0.5, 0.2];

/** Return the sides to try, and then those above and below again, a line further out. @param {string} side @param {number} radius */
function sidesFrom(side, radius) {
  const near = [side, ...FALLBACKS[side]].map((name) => SIDES[name]);
  const further = 1 + LINE_HEIGHT / radius;
  return [...near, ...near.filter((each) => each[3]).map(([x, y, gapX, gapY]) => [x, y, gapX, further * gapY])];
}

/** @param {Box} one @param {Box} other */
function overlap(one, other) {
  const across = Math.min(one.left + one.width, other.left + other.width) - Math.max(one.left, other.left);
  const down = Math.min(one.top + one.height, other.top + other.height) - Math.max(one.top, other.top);
  return Math.max(0, across) * Math.max(0, down);
}

/** @param {string} text @param {string} font @param {number} room */
function shortened(text, font, room) {
  const letters = [...text];
  while (letters.pop() && measureIn(font, text).width > room) text = `${letters.join("")}…`;
  return text;
}

/** Return the boxes that a text may take, best first. @param {Anchored} item @param {View} view @param {string} font @returns {Placed[]} */
function candidatesFor({ text: whole, pixel: [x, y], sides, radius }, view, font) {
  const em = view.textSize;
  // The ticks are left of the plot and under it.
  const [first, last] = [view.yTicks.length ? view.left : 0, view.fullWidth];
  const bottom = view.xTicks.length ? view.top + view.height : view.fullHeight;
  const text = shortened(whole, font, last - first - 2 * LABEL_PADDING * em);
  const [width, height] = [measureIn(font, text).width + 2 * LABEL_PADDING * em, LINE_HEIGHT * em];
  return sides.map(([alignX, alignY, gapX, gapY]) => ({
    left: clamp(x - alignX * width + gapX * radius * em, first, last - width),
    top: clamp(y - alignY * height + gapY * radius * em, 0, bottom - height),
    width,
    height,
    text,
  }));
}

/** Give each text in turn its best box, given the others'. @param {Anchored[]} items @param {View} view @param {string} font */
function placeApart(items, view, font) {
  const points = items
    .filter(({ pixel, sides }) => sides.length > 1 && view.contains(pixel[0], pixel[1]))
    .map(({ pixel: [x, y], radius }) => {
      const reach = 0.95 * radius * view.textSize;
      return { left: x - reach, top: y - reach, width: 2 * reach, height: 2 * reach };
    });
  const options = items.map((item) =>
    item.text && view.contains(item.pixel[0], item.pixel[1]) ? candidatesFor(item, view, font) : [],
  );
  /** @type {(Placed | undefined)[]} */
  const placed = options.map(([best]) => best);
  for (let pass = 0; pass < 3; pass++) {
    options.forEach((boxes, i) => {
      const others = [...points, ...placed.filter((_, k) => k !== i)];
      const costs = boxes.map((box, rank) =>
        others.reduce((sum, each) => sum + (each ? overlap(box, each) : 0), rank / 99),
      );
      placed[i] = boxes[costs.indexOf(Math.min(...costs))];
    });
  }
  return placed;
}

/**
 * Return the box of each label and then of each handle's tag. There is none for an empty text, or one out of view.
 * @param {Label[]} labels @param {{handle: Handle, pixel: number[]}[]} handles @param {number} radius a handle's, in ems
 * @param {View} view @param {string} family
 */
export function placeLabels(labels, handles, radius, view, family) {
  const items = [
    ...labels.map(({ x, y, text, side }) => ({
      text,
      pixel: [view.toX(x), view.toY(y)],
      sides: sidesFrom(side, POINT_RADIUS),
      radius: POINT_RADIUS,
    })),
    ...handles.map(({ handle, pixel }) => ({
      text: handle.tag,
      pixel,
      sides: sidesFrom(handle.sliders.length > 1 ? "left" : "above", radius),
      radius,
    })),
  ];
  return placeApart(items, view, `${view.textSize}px ${family}`);
}
