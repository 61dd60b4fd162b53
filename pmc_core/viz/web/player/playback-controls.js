// The playback controls, and their keyboard shortcuts.

/** @import {Playback} from "./playback.js" */
import { element, iconButton, setIcon, setText } from "../text/dom.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4];

/** @param {KeyboardEvent} event @param {string} selector */
export function isWithin({ target }, selector) {
  return target instanceof Element && Boolean(target.closest(selector));
}

/** @param {KeyboardEvent} event */
export function isTyping(event) {
  return isWithin(
    event,
    "input:not([type=range], [type=checkbox]), textarea, select, [role=listbox], [role=grid], [contenteditable]",
  );
}

export class PlaybackControls {
  /** @param {Playback} playback */
  constructor(playback) {
    this.playback = playback;
    this.playButton = iconButton("play", "Play", () => this.toggle());
    this.playButton.className = "pmc-play";
    this.scrubber = Object.assign(element("input"), { type: "range", min: 0, ariaLabel: "Frame" });
    this.scrubber.oninput = () => playback.jump(Number(this.scrubber.value));
    const speed = element("select", "", ...SPEEDS.map((each) => new Option(`${each}×`, `${each}`, false, each === 1)));
    speed.ariaLabel = "Speed";
    speed.onchange = () => (playback.speed = Number(speed.value));
    this.caption = element("span", "pmc-caption");
    this.node = element(
      "div",
      "pmc-controls",
      iconButton("start", "Back to the start", () => playback.jump(0)),
      iconButton("back", "Step back", () => playback.stepBy(-1)),
      this.playButton,
      iconButton("forward", "Step forward", () => playback.stepBy(1)),
      this.scrubber,
      speed,
      this.caption,
    );
  }

  toggle() {
    if (this.playback.playing) this.playback.pause();
    else this.playback.play();
  }

  /** Move the focus to Play, and return whether this run has such a button. */
  focus() {
    this.playButton.focus({ preventScroll: true });
    return !this.node.hidden;
  }

  /** @param {string} caption */
  show(caption) {
    const { frame, last, playing } = this.playback;
    const label = playing ? "Pause" : "Play";
    if (this.playButton.title !== label) setIcon(this.playButton, playing ? "pause" : "play", label);
    this.node.hidden = !last;
    Object.assign(this.scrubber, { max: last, value: frame, ariaValueText: caption });
    setText(this.caption, caption);
  }

  /**
   * Handle a key, and return whether it was used. A presentation remote's keys work wherever the focus is.
   * @param {KeyboardEvent} event
   */
  onKeyDown(event) {
    const usesArrows =
      isTyping(event) || (event.target !== this.scrubber && isWithin(event, "input, [role=slider], [role=radiogroup]"));
    const step = { PageDown: 1, PageUp: -1, ...(!usesArrows && { ArrowRight: 1, ArrowLeft: -1 }) }[event.key];
    if (step) this.playback.stepBy(step);
    else if (
      event.key === " " &&
      !isTyping(event) &&
      !isWithin(event, "button, summary, a, input[type=checkbox], [role=button]")
    )
      this.toggle();
    else return false;
    return true;
  }
}
