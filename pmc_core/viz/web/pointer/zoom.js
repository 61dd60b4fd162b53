// Zooming: a mouse drags a box, and a double click undoes it. On a touch screen a drag must scroll the page.

/** @import {ChartPanel} from "../charts/chart.js" */
import { clamp } from "../data/arrays.js";
import { element } from "../text/dom.js";

// A box that is thinner than this, in pixels, leaves that axis whole.
const THINNEST_BOX = 12;

/** @param {ChartPanel} panel @param {PointerEvent} down */
function dragBox(panel, down) {
  const { view, body, inspector } = panel;
  const start = inspector.pixelOf(down);
  if (down.button || down.pointerType === "touch" || !view.contains(start[0], start[1])) return;
  const whole = [
    [view.left, view.left + view.width],
    [view.top, view.top + view.height],
  ];
  const [box, listeners] = [element("div", "pmc-zoom-box"), new AbortController()];
  const { signal } = listeners;
  let spans = whole;
  const move = (/** @type {PointerEvent} */ event) => {
    spans = inspector.pixelOf(event).map((pixel, axis) => {
      const ends = [start[axis], clamp(pixel, whole[axis][0], whole[axis][1])].sort((a, b) => a - b);
      return ends[1] - ends[0] < THINNEST_BOX ? whole[axis] : ends;
    });
    if (spans.every((span, axis) => span === whole[axis])) return box.remove();
    const [[left, right], [top, bottom]] = spans;
    box.style.inset = `${top}px ${view.fullWidth - right}px ${view.fullHeight - bottom}px ${left}px`;
    if (!box.isConnected) body.append(box);
  };
  const end = (/** @type {Event} */ event) => {
    const zoom = view.rangesOf(spans[0], spans[1]);
    // Past this, rounding would leave nothing to draw.
    const isDrawable = [zoom.x, zoom.y].every(([low, high]) => high - low > 1e-13 * Math.abs(low));
    if (event.type === "pointerup" && box.isConnected && isDrawable) panel.zoomTo(zoom);
    box.remove();
    listeners.abort();
  };
  addEventListener("pointermove", move, { signal });
  addEventListener("pointerup", end, { signal });
  addEventListener("pointercancel", end, { signal });
  addEventListener("keydown", (event) => event.key === "Escape" && end(event), { signal });
}

/** @param {ChartPanel} panel */
export function allowZooming(panel) {
  panel.axes.onpointerdown = (event) => dragBox(panel, event);
  panel.axes.ondblclick = () => panel.zoomTo(null);
}
