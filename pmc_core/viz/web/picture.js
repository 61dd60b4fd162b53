// All of a chart's marks, each as strong as it should be: lit, dimmed, out of date, or a ghost.

/** @import {Chart, Layer, Stage} from "./types.js" */
/** @import {Brush} from "./marks.js" */
/** @import {Pen} from "./pen.js" */
/** @import {View} from "./view.js" */
import { paintMark } from "./marks.js";
import { setStyle } from "./pen.js";
import { poseOf } from "./pose.js";
import { paintSwarm } from "./swarm.js";

const [DIMMED, OUT_OF_DATE, GHOSTLY] = [0.13, 0.25, 0.28];

/** What is worth keeping of the last run: its results, but not its clouds, images or faint lines. @param {Chart} chart @param {string[]} neutral */
export function ghostOf(chart, neutral) {
  return chart.layers.filter(
    (layer) =>
      !neutral.includes(layer.colour) &&
      !layer.cells &&
      layer.kind !== "arrow" &&
      layer.sizes.values.length === 1 &&
      (layer.kind !== "line" || layer.opacity > 0.5),
  );
}

/**
 * Leaves the pen clipped to the plot, for the caller to restore.
 * @param {Pen} pen @param {View} view @param {Chart} chart @param {Layer[]} ghost @param {Stage} stage
 * @param {boolean} isBehind whether a particle's story will go over it
 * @returns {Brush}
 */
export function paintChart(pen, view, chart, ghost, { board, playback, drags, lights }, isBehind = false) {
  const { moment } = playback;
  const isNeutral = (/** @type {string} */ colour) => board.neutral.includes(colour);
  const allLit = !lights.colour || lights.colour === chart.owner;
  /** @param {number} strength @returns {Brush} */
  const brush = (strength) => ({
    pen,
    view,
    groups: board.groups,
    emphasis: (colour) => strength * (allLit || colour === lights.colour || isNeutral(colour) ? 1 : DIMMED),
  });
  pen.save();
  pen.beginPath();
  pen.rect(view.left, view.top, view.width, view.height);
  pen.clip();
  if (chart.owner && !chart.axes.x.visible) {
    setStyle(pen, { colour: chart.owner, width: 2.5, dash: "solid", opacity: 0.6 }, view.scale);
    pen.stroke();
  }
  const atRest = new Map();
  for (const layer of chart.backdrop) paintMark(brush(1), layer, poseOf(layer, moment, atRest));
  if (!drags.displaced.size) {
    for (const layer of ghost) paintMark(brush(GHOSTLY), layer, poseOf(layer, moment, atRest));
  }
  for (const layer of chart.layers) {
    const pose = poseOf(layer, moment, drags.displaced);
    const isOfTheRun = !isNeutral(layer.colour) || layer.groups || layer.x.shape.length > 1;
    const strength = (drags.displaced.size || isBehind) && isOfTheRun && !pose.swayed ? OUT_OF_DATE : 1;
    if (layer.copies) paintSwarm(brush(strength), layer, moment);
    else paintMark(brush(strength), layer, pose);
    if (pose.swayed && !isNeutral(layer.colour)) paintMark(brush(OUT_OF_DATE), layer, poseOf(layer, moment, atRest));
  }
  return brush(1);
}
