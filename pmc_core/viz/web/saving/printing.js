// Gives each chart vector copies for print.css to show in its place. No script runs once the paper has been chosen,
// so there is a copy for each orientation. The charts on screen are left alone.

/** @import {ChartPanel} from "../charts/chart.js" */
/** @import {Playback} from "../player/playback.js" */
import { clamp } from "../data/arrays.js";
import { paintOnPaper } from "./paper-chart.js";
import { SvgContext } from "./svg-context.js";

// In CSS pixels. A4 and Letter both hold `width` within the margins of print.css, and `height` is what one page has
// left for a screen once the title and the verdict are on it.
const PAPERS = { portrait: { width: 700, height: 540, row: 200 }, landscape: { width: 960, height: 520, row: 330 } };
// The size of text (8.6 pt) and the gap between columns, as in print.css, and an allowance for a chart's heading.
const [PRINT_TEXT, PRINT_GAP, PRINT_HEADING] = [11.5, 9, 48];
const SHORTEST_ROW = 110;

/** Return how many rows of the grid the charts of a screen fill. @param {ChartPanel[]} screen */
function gridRows(screen) {
  const area = screen.reduce((sum, { content }) => sum + content.width * (content.rows || 1), 0);
  return Math.max(Math.ceil(area / 12), screen.filter(({ content }) => content.startsRow).length);
}

/** @param {ChartPanel} chart @param {ChartPanel[]} screen @param {(typeof PAPERS)["portrait"]} paper */
function printedSize({ content, node }, screen, { width, height, row }) {
  if (node.classList.contains("pmc-enlarged")) return [width, height - PRINT_HEADING];
  const pitch = clamp(height / gridRows(screen), SHORTEST_ROW + PRINT_HEADING, row + PRINT_HEADING);
  return [(content.width * (width + PRINT_GAP)) / 12 - PRINT_GAP, (content.rows || 1) * pitch - PRINT_HEADING];
}

/** @param {ChartPanel} chart @param {ChartPanel[]} charts */
function addPrintedCopies(chart, charts) {
  const screen = charts.filter(({ node }) => node.parentElement === chart.node.parentElement);
  return Object.entries(PAPERS).map(([orientation, paper]) => {
    const [width, height] = printedSize(chart, screen, paper).map(Math.floor);
    const ctx = new SvgContext(width, height);
    paintOnPaper(ctx, chart, width, height, PRINT_TEXT);
    ctx.svg.classList.add("pmc-printed", `pmc-${orientation}`);
    return chart.node.appendChild(ctx.svg);
  });
}

/** @param {() => ChartPanel[]} chartsOf @param {Playback} playback @param {AbortSignal} signal */
export function listenForPrinting(chartsOf, playback, signal) {
  /** @type {Element[]} */
  let copies = [];
  let wasPlaying = false;
  const before = () => {
    const charts = chartsOf();
    copies.forEach((copy) => copy.remove());
    wasPlaying ||= playback.playing;
    // The captions and tables must stay at the frame that is copied.
    if (playback.playing || playback.phase < 1) playback.jump(playback.frame);
    copies = charts.flatMap((chart) => addPrintedCopies(chart, charts));
  };
  const after = () => {
    copies.splice(0).forEach((copy) => copy.remove());
    if (wasPlaying && playback.frame < playback.last) playback.play();
    wasPlaying = false;
  };
  addEventListener("beforeprint", before, { signal });
  addEventListener("afterprint", after, { signal });
}
