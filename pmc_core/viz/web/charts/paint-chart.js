// Paints all of a chart's marks, and fades those that are not highlighted, are stale, or are of the previous run.

/** @import {Board, Chart, Layer, Moment} from "../data/types.js" */
/** @import {Displaced} from "../pointer/drags.js" */
/** @import {PaintContext} from "../marks/marks.js" */
/** @import {Context2D} from "../marks/canvas.js" */
/** @import {View} from "./view.js" */
import { paintMark, staysAfterDrag } from "../marks/marks.js";
import { setStyle } from "../marks/canvas.js";
import { geometryAt } from "../marks/geometry.js";

/**
 * What a painting depends on, besides its chart. A PlayerContext is one.
 * @typedef {{
 *   board: Pick<Board, "neutral" | "groups">, playback: {moment: Moment},
 *   drags: {displaced: Map<string, Displaced>}, highlighter: {colour: string},
 * }} PaintState
 */

const [DIMMED, STALE, PREVIOUS_RUN] = [0.13, 0.25, 0.28];

/**
 * Return the layers to show faintly after a drag: a run's results, without clouds, images or faint lines.
 * @param {Chart} chart @param {string[]} neutral
 */
export function previousRunLayers(chart, neutral) {
  return chart.layers.filter((layer) => !neutral.includes(layer.colour) && staysAfterDrag(layer));
}

/**
 * Paint a chart's marks. This leaves the context clipped to the plot, for the caller to restore.
 * @param {Context2D} ctx @param {View} view @param {Chart} chart @param {Layer[]} previousRun @param {PaintState} state
 * @param {boolean} isInspecting whether an inspected particle will be drawn over it
 * @returns {PaintContext}
 */
export function paintChart(
  ctx,
  view,
  chart,
  previousRun,
  { board, playback, drags, highlighter },
  isInspecting = false,
) {
  const { moment } = playback;
  const isNeutral = (/** @type {string} */ colour) => board.neutral.includes(colour);
  const isUndimmed = !highlighter.colour || highlighter.colour === chart.accent;
  /** @param {number} strength @returns {PaintContext} */
  const paint = (strength) => ({
    ctx,
    view,
    groups: board.groups,
    emphasis: (colour) => strength * (isUndimmed || colour === highlighter.colour || isNeutral(colour) ? 1 : DIMMED),
  });
  ctx.save();
  ctx.beginPath();
  ctx.rect(view.left, view.top, view.width, view.height);
  ctx.clip();
  if (chart.accent && !chart.axes.x.visible) {
    setStyle(ctx, { colour: chart.accent, width: 2.5, dash: "solid", opacity: 0.6 }, view.scale);
    ctx.stroke();
  }
  const atRest = new Map();
  for (const layer of chart.background) paintMark(paint(1), layer, geometryAt(layer, moment, atRest));
  if (!drags.displaced.size) {
    for (const layer of previousRun) paintMark(paint(PREVIOUS_RUN), layer, geometryAt(layer, moment, atRest));
  }
  for (const layer of chart.layers) {
    const geometry = geometryAt(layer, moment, drags.displaced);
    const isOfTheRun = !isNeutral(layer.colour) || "groups" in layer || layer.x.shape.length > 1;
    const strength = (drags.displaced.size || isInspecting) && isOfTheRun && !geometry.isPreview ? STALE : 1;
    paintMark(paint(strength), layer, geometry);
    if (geometry.isPreview && !isNeutral(layer.colour))
      paintMark(paint(STALE), layer, geometryAt(layer, moment, atRest));
  }
  return paint(1);
}
