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
    this.spacers = [element("div", "pmc-spacer"), element("div", "pmc-spacer")];
    this.reserved = "";
    this.node = element("div", "pmc-said", this.live, ...this.spacers, this.notice);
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
    const longest = lines.reduce((one, other) => (other.length > one.length ? other : one), "");
    const wanted = JSON.stringify([longest, conclusion]);
    if (wanted === this.reserved) return;
    this.reserved = wanted;
    this.node.hidden = !lines.length && !conclusion.length;
    // The stylesheet writes them, unseen, so they are no text of the page.
    const unseen = (/** @type {string} */ kind, /** @type {string} */ words) => {
      const part = element("span", kind);
      part.dataset.words = words;
      return part;
    };
    this.spacers[0].replaceChildren(unseen("", longest));
    this.spacers[1].replaceChildren(...conclusion.map(([, words]) => unseen("pmc-spare", `⚠\u00a0${words}`)));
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
