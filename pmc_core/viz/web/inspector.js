// Pointing at a chart: it lights what is there, or tells a particle's story.

/** @import {ChartPanel} from "./chart.js" */
/** @import {Hit} from "./pointing.js" */
import { element, iconButton } from "./dom.js";
import { hitAt, particlesInView, wordsFor } from "./pointing.js";

/** On a handle or a label. @param {Event} event */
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
    body.onpointerdown = (event) => this.press(event);
  }

  /** @param {PointerEvent} event */
  pixelOf(event) {
    const box = this.panel.body.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  /** @param {PointerEvent} event */
  pointAt(event) {
    const { content, view, stage, scene } = this.panel;
    // A browser gives a finger to any handle nearby, so a tap that moves nothing goes through it.
    const isFinger = event.pointerType === "touch";
    const isCovered = scene || stage.drags.displaced.size || (!isFinger && isOnAMark(event));
    this.point(isCovered ? null : hitAt(content, view, stage, this.pixelOf(event), isFinger));
  }

  /** A press may end outside the chart, so its end is heard on the window. @param {PointerEvent} down */
  press(down) {
    const { content, stage } = this.panel;
    const end = new AbortController();
    const lifted = (/** @type {PointerEvent} */ up) => {
      end.abort();
      if (up.type !== "pointerup" || Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) > 4) return;
      const [x, y] = this.pixelOf(up);
      const { view, scene } = this.panel;
      if (content.clickable && !scene && !isOnAMark(down) && !up.button && view.holds(x, y))
        stage.options.onClick?.(view.spotAt(x, y));
      if (up.pointerType !== "touch") return;
      this.pointAt(up);
      addEventListener("pointerdown", () => this.point(null), { once: true, capture: true });
    };
    addEventListener("pointerup", lifted, { signal: end.signal });
    addEventListener("pointercancel", lifted, { signal: end.signal });
  }

  next() {
    const { content, view, stage } = this.panel;
    stage.playback.pause();
    const particles = particlesInView(content, view, stage);
    this.turn = this.hit ? this.turn + 1 : 0;
    this.point(particles[this.turn % particles.length] ?? null);
  }

  /** @param {Hit | null} hit */
  point(hit) {
    const { content, stage, view, body } = this.panel;
    const before = this.hit;
    if (hit?.layer === before?.layer && hit?.index === before?.index) return;
    const hasStory = Boolean(hit?.layer.details);
    this.hit = hit;
    this.frame = stage.playback.frame;
    this.tip.replaceChildren(...(hit ? wordsFor(hit, content, stage) : []));
    this.tip.classList.toggle("pmc-story", hasStory);
    if (hit) {
      // A story goes beside its chart, where it hides neither the particle nor its ancestor.
      const { top, bottom } = body.getBoundingClientRect();
      const [x, y] = hit.pixel;
      const [width, height] = [this.tip.offsetWidth, this.tip.offsetHeight];
      let down = y - height - 10;
      if (hasStory && bottom + height < innerHeight) down = view.fullHeight;
      else if (hasStory && height > view.fullHeight / 2 && top > height) down = -height;
      else if (hasStory) down = y > view.fullHeight / 2 ? Math.max(-top, 0) : view.fullHeight - height;
      const across = Math.max(0, Math.min(view.fullWidth - width, hasStory ? view.left : x - width / 2));
      this.tip.style.translate = `${across}px ${down}px`;
    }
    stage.lights.point(this, hit && !hasStory ? hit.colour : "");
    if (hasStory || before?.layer.details) {
      stage.playback.hold(hasStory);
      this.panel.show();
    }
  }
}
