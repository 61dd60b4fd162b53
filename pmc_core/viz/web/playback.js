// The frame on show, and the clock that moves it on.

/** @import {Board, Moment} from "./types.js" */
import { clamp } from "./arrays.js";
import { STAGES } from "./swarm.js";

export function wantsStillness() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

export class Playback {
  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    this.frame = 0;
    this.last = 0;
    this.phase = 1;
    this.speed = 1;
    this.playing = false;
    this.isHeld = false;
    this.hasSwarm = false;
    this.hasTravel = false;
    /** How long this step moves and then rests, and how much of that has gone, in milliseconds. */
    this.step = { moving: 0, resting: 0, gone: 0 };
    this.request = 0;
  }

  /** @returns {Moment} */
  get moment() {
    return { frame: this.frame, phase: this.phase, during: this.hasSwarm ? STAGES["Update α"] : [0, 1] };
  }

  /** @param {Board} board */
  load(board) {
    const layers = board.screens.flat().flatMap((panel) => ("layers" in panel ? panel.layers : []));
    const wasAtTheEnd = this.frame === this.last;
    this.hasSwarm = layers.some((layer) => layer.copies);
    this.hasTravel = layers.some((layer) => layer.glides || layer.clock || layer.kind === "arrow");
    this.last = Math.max(0, board.captions.length - 1);
    this.frame = wasAtTheEnd ? this.last : Math.min(this.frame, this.last);
    if (!this.frame) this.phase = 1;
  }

  /** The first steps of a population go slowly enough to be followed. */
  usualLength() {
    const even = clamp(9000 / this.last, 150, 1200);
    if (this.hasSwarm) return Math.max(0.8 * even, 2600 * 0.78 ** (this.frame - 1));
    return this.hasTravel ? Math.max(even, 380) : even;
  }

  /** @param {number} moving @param {number} resting */
  begin(moving, resting) {
    const isStill = wantsStillness() || !moving;
    this.step = { moving: isStill ? 0 : moving, resting: resting + (isStill ? moving : 0), gone: 0 };
    this.phase = isStill ? 1 : 0;
    this.run();
    this.onChange();
  }

  run() {
    cancelAnimationFrame(this.request);
    let before = performance.now();
    const tick = (/** @type {number} */ now) => {
      // A stall, such as a hidden tab, must not skip what it hid.
      this.step.gone += clamp(now - before, 0, 100) * this.speed;
      before = now;
      const { moving, resting, gone } = this.step;
      if (this.phase < 1) {
        this.phase = Math.min(1, gone / moving);
        this.onChange();
      }
      if (this.phase < 1 || (this.playing && (this.isHeld || gone < moving + resting))) {
        this.request = requestAnimationFrame(tick);
      } else if (this.playing) this.advance();
    };
    this.request = requestAnimationFrame(tick);
  }

  advance() {
    if (this.frame === this.last) return this.pause();
    this.frame += 1;
    const length = this.usualLength();
    const restingShare = this.hasSwarm ? 0.12 : 0;
    this.begin((1 - restingShare) * length, restingShare * length);
  }

  /** @param {number} wait before the first step */
  play(wait = 0) {
    this.playing = true;
    if (this.frame < this.last && !wait) return this.advance();
    if (this.frame === this.last) this.frame = 0;
    this.begin(0, wait || 500);
  }

  pause() {
    this.playing = false;
    this.onChange();
  }

  /** @param {number} frame */
  jump(frame) {
    this.playing = false;
    this.frame = clamp(frame, 0, this.last);
    this.begin(0, 0);
  }

  /** Forwards, the step is shown. @param {number} frames */
  stepBy(frames) {
    if (frames !== 1 || this.frame === this.last) return this.jump(this.frame + frames);
    this.playing = false;
    this.frame += 1;
    this.begin(this.hasSwarm ? 2000 : this.hasTravel ? 700 : 200, 0);
  }

  /** While a particle is pointed at, the step is over and the next one waits. @param {boolean} isHeld */
  hold(isHeld) {
    this.isHeld = isHeld;
    if (isHeld && this.phase < 1) {
      this.phase = 1;
      this.onChange();
    }
  }

  destroy() {
    cancelAnimationFrame(this.request);
  }
}
