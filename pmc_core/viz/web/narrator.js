// The line that says what is happening in this frame, and the conclusion once the run gets there.

/** @import {About, Board} from "./types.js" */
/** @import {Playback} from "./playback.js" */
import { element, setText } from "./dom.js";
import { STAGES } from "./swarm.js";

/** @type {Record<string, string>} */
const VERDICT_ICONS = { holds: "●", fails: "○", trusted: "✓", doubted: "⚠" };

/** @param {string[]} answer */
function answerOf([kind, words]) {
  const icon = Object.assign(element("span", "", `${VERDICT_ICONS[kind]}\u00a0`), { ariaHidden: "true" });
  return element("span", `pmc-answer pmc-${kind}`, icon, words);
}

export class Narrator {
  constructor() {
    this.line = element("div", "pmc-line");
    this.spoken = element("span", "pmc-unseen");
    this.notice = Object.assign(element("div", "pmc-notice"), { role: "alert" });
    this.live = Object.assign(element("div", "", this.spoken, this.line), { ariaLive: "polite", ariaAtomic: "true" });
    this.node = element("div", "pmc-said", this.live, this.notice);
    this.stages = element("span", "pmc-stages", ...Object.keys(STAGES).map((name) => element("span", "", name)));
    this.stages.ariaHidden = "true";
    this.said = "";
  }

  /** @param {string} notice */
  say(notice) {
    setText(this.notice, notice);
  }

  /** Keeps room for the longest words, so that the charts stay put. @param {Board} board @param {About} about */
  reserve({ lines }, { conclusion = [] }) {
    const [shown, longest] = [
      [...this.line.childNodes],
      lines.reduce((one, other) => (other.length > one.length ? other : one), ""),
    ];
    this.node.hidden = !lines.length && !conclusion.length;
    this.line.style.minHeight = "";
    const heights = [[longest], conclusion.map(answerOf)].map((parts) => {
      this.line.replaceChildren(...parts);
      return this.line.offsetHeight;
    });
    this.line.replaceChildren(...shown);
    this.line.style.minHeight = `${Math.max(...heights)}px`;
  }

  /** @param {Board} board @param {About} about @param {Playback} playback */
  show({ captions, lines }, { conclusion = [] }, { frame, last, phase, playing, hasSwarm }) {
    this.stages.hidden = !hasSwarm;
    Object.values(STAGES).forEach(([from, to], i) =>
      this.stages.children[i].classList.toggle("pmc-now", phase >= from && phase < to),
    );
    // While it plays, a screen reader waits for the pause.
    this.live.ariaBusy = String(playing);
    setText(this.spoken, captions.length ? `${captions[frame]}.` : "");
    const isOver = frame === last && phase === 1 && conclusion.length;
    const words = isOver ? JSON.stringify(conclusion) : (lines[frame] ?? "The conclusion comes with the last frame.");
    if (words !== this.said) this.line.replaceChildren(...(isOver ? conclusion.map(answerOf) : [words]));
    this.said = words;
  }
}
