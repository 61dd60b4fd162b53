// The current frame, and the animation that advances it.

/** @import {Board, Moment} from "../data/types.js" */
import { clamp } from "../data/arrays.js";
import { STAGES } from "../marks/particles.js";

export function prefersReducedMotion() {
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
    this.hasParticles = false;
    this.hasMotion = false;
    /** How long this step moves, how long it then rests, and the time elapsed, in milliseconds. */
    this.step = { moving: 0, resting: 0, elapsed: 0 };
    this.request = 0;
  }

  /** @returns {Moment} */
  get moment() {
    return { frame: this.frame, phase: this.phase, during: this.hasParticles ? STAGES["Update α"] : [0, 1] };
  }

  /** @param {Board} board */
  load(board) {
    const layers = board.screens.flat().flatMap((panel) => ("layers" in panel ? panel.layers : []));
    const wasAtTheEnd = this.frame === this.last;
    this.hasParticles = layers.some((layer) => "copies" in layer);
    this.hasMotion = layers.some((layer) => layer.tween || layer.keyframes || layer.kind === "arrow");
    this.last = Math.max(0, board.captions.length - 1);
    this.frame = wasAtTheEnd ? this.last : Math.min(this.frame, this.last);
    if (!this.frame) this.phase = 1;
  }

  /** Return a step's duration in milliseconds. A population's first steps are slower, to be easy to follow. */
  stepDuration() {
    const even = clamp(9000 / this.last, 150, 1200);
    if (this.hasParticles) return Math.max(0.8 * even, 2600 * 0.78 ** (this.frame - 1));
    return this.hasMotion ? Math.max(even, 380) : even;
  }

  /** @param {number} moving @param {number} resting */
  begin(moving, resting) {
    const isStill = prefersReducedMotion() || !moving;
    this.step = { moving: isStill ? 0 : moving, resting: resting + (isStill ? moving : 0), elapsed: 0 };
    this.phase = isStill ? 1 : 0;
    this.run();
    this.onChange();
  }

  run() {
    cancelAnimationFrame(this.request);
    let before = performance.now();
    const tick = (/** @type {number} */ now) => {
      // Cap the time step, so that a stall, such as a hidden tab, does not skip frames.
      this.step.elapsed += clamp(now - before, 0, 100) * this.speed;
      before = now;
      const { moving, resting, elapsed } = this.step;
      if (this.phase < 1) {
        this.phase = Math.min(1, elapsed / moving);
        this.onChange();
      }
      if (this.phase < 1 || (this.playing && (this.isHeld || elapsed < moving + resting))) {
        this.request = requestAnimationFrame(tick);
      } else if (this.playing) this.advance();
    };
    this.request = requestAnimationFrame(tick);
  }

  advance() {
    if (this.frame === this.last) return this.pause();
    this.frame += 1;
    const length = this.stepDuration();
    const restingShare = this.hasParticles ? 0.12 : 0;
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

  /** Step by some frames. Only a single step forward is animated. @param {number} frames */
  stepBy(frames) {
    if (frames !== 1 || this.frame === this.last) return this.jump(this.frame + frames);
    this.playing = false;
    this.frame += 1;
    this.begin(this.hasParticles ? 2000 : this.hasMotion ? 700 : 200, 0);
  }

  /**
   * Suspend playback while a particle is inspected, and finish the current transition at once.
   * @param {boolean} isHeld
   */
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
