// Hovering or tapping a chart: highlights the mark there and shows its tooltip.

/** @import {ChartPanel} from "../charts/chart.js" */
/** @import {Hit} from "./hit-test.js" */
import { element, iconButton } from "../text/dom.js";
import { hitAt, particlesInView, tooltipFor } from "./hit-test.js";
import { hasDetails } from "../marks/points.js";

/** Return whether an event is on a handle or a label. @param {Event} event */
function isOnAMark({ target }) {
  return target instanceof Element && Boolean(target.closest("[data-colour]"));
}

export class Inspector {
  /** @param {ChartPanel} panel */
  constructor(panel) {
    this.panel = panel;
    /** @type {Hit | null} */
    this.hit = null;
    this.frame = 0;
    this.turn = 0;
    this.tip = Object.assign(element("div", "pmc-tip"), { role: "status" });
    this.button = iconButton("inspect", "Explain a particle, and then the next", () => this.next());
    this.button.onblur = () => this.point(null);
    const { body } = panel;
    body.onpointermove = (event) => event.buttons || this.pointAt(event);
    body.onpointerleave = (event) => event.pointerType === "touch" || this.point(null);
    body.onpointerdown = (event) => this.onPointerDown(event);
  }

  /** @param {PointerEvent} event */
  pixelOf(event) {
    const box = this.panel.body.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  /** @param {PointerEvent} event */
  pointAt(event) {
    const { content, view, context, scene } = this.panel;
    // A browser sends a touch to any handle nearby, so a tap on a handle still inspects the marks under it.
    const isFinger = event.pointerType === "touch";
    const isCovered = scene || context.drags.displaced.size || (!isFinger && isOnAMark(event));
    this.point(isCovered ? null : hitAt(content, view, context, this.pixelOf(event), isFinger));
  }

  /**
   * Handle a click or a tap. It may end outside the chart, so the listeners go on the window.
   * @param {PointerEvent} down
   */
  onPointerDown(down) {
    const { content, context } = this.panel;
    const end = new AbortController();
    const onPointerUp = (/** @type {PointerEvent} */ up) => {
      end.abort();
      if (up.type !== "pointerup" || Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) > 4) return;
      const [x, y] = this.pixelOf(up);
      const { view, scene } = this.panel;
      if (content.clickable && !scene && !isOnAMark(down) && !up.button && view.contains(x, y))
        context.options.onClick?.(view.dataAt(x, y));
      if (up.pointerType !== "touch") return;
      this.pointAt(up);
      addEventListener("pointerdown", () => this.point(null), { once: true, capture: true });
    };
    addEventListener("pointerup", onPointerUp, { signal: end.signal });
    addEventListener("pointercancel", onPointerUp, { signal: end.signal });
  }

  next() {
    const { content, view, context } = this.panel;
    context.playback.pause();
    const particles = particlesInView(content, view, context);
    this.turn = this.hit ? this.turn + 1 : 0;
    this.point(particles[this.turn % particles.length] ?? null);
  }

  /** @param {Hit | null} hit */
  point(hit) {
    const { content, context, view, body } = this.panel;
    const before = this.hit;
    if (hit?.layer === before?.layer && hit?.index === before?.index) return;
    const isParticle = Boolean(hit && hasDetails(hit.layer));
    this.hit = hit;
    this.frame = context.playback.frame;
    this.tip.replaceChildren(...(hit ? tooltipFor(hit, content, context) : []));
    this.tip.classList.toggle("pmc-details", isParticle);
    if (hit) {
      // A particle's details go above or below the chart, where they hide neither the particle nor its ancestor.
      const { top, bottom } = body.getBoundingClientRect();
      const [x, y] = hit.pixel;
      const [width, height] = [this.tip.offsetWidth, this.tip.offsetHeight];
      let py = y - height - 10;
      if (isParticle && bottom + height < innerHeight) py = view.fullHeight;
      else if (isParticle && height > view.fullHeight / 2 && top > height) py = -height;
      else if (isParticle) py = y > view.fullHeight / 2 ? Math.max(-top, 0) : view.fullHeight - height;
      const px = Math.max(0, Math.min(view.fullWidth - width, isParticle ? view.left : x - width / 2));
      this.tip.style.translate = `${px}px ${py}px`;
    }
    context.highlighter.point(this, hit && !isParticle ? hit.colour : "");
    if (isParticle || (before && hasDetails(before.layer))) {
      context.playback.hold(isParticle);
      this.panel.show();
    }
  }
}
