// The status line, which describes the current frame, and shows the verdict at the last one.

/** @import {Metadata, Board} from "../data/types.js" */
/** @import {Playback} from "./playback.js" */
import { element, setText } from "../text/dom.js";
import { STAGES } from "../marks/particles.js";

/** @type {Record<string, string>} */
const VERDICT_ICONS = { holds: "●", fails: "○", trusted: "✓", doubted: "⚠" };

/** @param {string[]} answer */
function answerOf([kind, words]) {
  const icon = Object.assign(element("span", "", `${VERDICT_ICONS[kind]}\u00a0`), { ariaHidden: "true" });
  return element("span", `pmc-answer pmc-${kind}`, icon, words);
}

export class StatusLine {
  constructor() {
    this.line = element("div", "pmc-line");
    this.spoken = element("span", "pmc-sr-only");
    this.notice = Object.assign(element("div", "pmc-notice"), { role: "alert" });
    this.live = Object.assign(element("div", "", this.spoken, this.line), { ariaLive: "polite", ariaAtomic: "true" });
    this.spacers = [element("div", "pmc-spacer"), element("div", "pmc-spacer")];
    this.reserved = "";
    this.node = element("div", "pmc-status", this.live, ...this.spacers, this.notice);
    this.stages = element("span", "pmc-stages", ...Object.keys(STAGES).map((name) => element("span", "", name)));
    this.stages.ariaHidden = "true";
    this.said = "";
  }

  /** @param {string} notice */
  showNotice(notice) {
    setText(this.notice, notice);
  }

  /**
   * Reserve space for the longest text, so that the charts do not move during playback.
   * @param {Board} board @param {Metadata} about
   */
  reserve({ narration }, { conclusion = [] }) {
    const longest = narration.reduce((one, other) => (other.length > one.length ? other : one), "");
    const wanted = JSON.stringify([longest, conclusion]);
    if (wanted === this.reserved) return;
    this.reserved = wanted;
    this.node.hidden = !narration.length && !conclusion.length;
    // The spacers' text is CSS-generated content, so searches and screen readers do not find it.
    const spacer = (/** @type {string} */ kind, /** @type {string} */ words) => {
      const part = element("span", kind);
      part.dataset.words = words;
      return part;
    };
    this.spacers[0].replaceChildren(spacer("", longest));
    this.spacers[1].replaceChildren(...conclusion.map(([, words]) => spacer("pmc-answer-spacer", `⚠\u00a0${words}`)));
  }

  /** @param {Board} board @param {Metadata} about @param {Playback} playback */
  show({ captions, narration }, { conclusion = [] }, { frame, last, phase, playing, hasParticles }) {
    this.stages.hidden = !hasParticles;
    Object.values(STAGES).forEach(([from, to], i) =>
      this.stages.children[i].classList.toggle("pmc-now", phase >= from && phase < to),
    );
    // While it plays, a screen reader waits for the pause.
    this.live.ariaBusy = String(playing);
    setText(this.spoken, captions.length ? `${captions[frame]}.` : "");
    const isOver = frame === last && phase === 1 && conclusion.length;
    const words = isOver
      ? JSON.stringify(conclusion)
      : (narration[frame] ?? "The conclusion comes with the last frame.");
    if (words !== this.said) this.line.replaceChildren(...(isOver ? conclusion.map(answerOf) : [words]));
    this.said = words;
  }
}
