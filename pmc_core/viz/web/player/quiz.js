// The prediction quiz: the visitor picks an answer, watches the run that decides it, and then gets feedback.

/** @import {Metadata, Options} from "../data/types.js" */
/** @import {Playback} from "./playback.js" */
import { button, element } from "../text/dom.js";
import { prefersReducedMotion } from "./playback.js";
import { noteProgress, readProgress } from "../pages/progress.js";

/** @param {string} markup trusted HTML @param {...(Node | string)} before */
function paragraph(markup, ...before) {
  return element("p", "", ...before, Object.assign(element("span"), { innerHTML: markup }));
}

export class Quiz {
  /**
   * @param {Playback} playback @param {Options} options @param {() => void} onSkip @param {() => void} onChange
   * @param {() => boolean} focusPlay moves the focus to the Play button, and says whether there is one
   */
  constructor(playback, options, onSkip, onChange, focusPlay) {
    this.focusPlay = focusPlay;
    this.playback = playback;
    this.options = options;
    this.onSkip = onSkip;
    this.onChange = onChange;
    /** @type {Metadata} */
    this.about = {};
    /** @type {"closed" | "asking" | "waiting" | "watching" | "replied"} */
    this.state = "closed";
    this.chosen = 0;
    // Whether the lesson opened on the question, and so has yet to show its run.
    this.openedOnQuestion = false;
    this.words = Object.assign(element("div"), { ariaLive: "polite" });
    this.buttons = element("div", "pmc-guesses");
    this.node = Object.assign(element("div", "pmc-quiz", this.words, this.buttons), {
      role: "group",
      ariaLabel: "Predict",
      tabIndex: -1,
    });
    this.opener = button("Predict", () => this.goTo("asking"));
  }

  get isAsking() {
    return this.state === "asking";
  }

  /** Whether the run must be hidden, because it would give the answer away. */
  get hidesRun() {
    return this.isAsking && Boolean(this.about.isPredicted);
  }

  /** @param {Metadata} about of a new lesson */
  open(about) {
    this.about = about;
    const isUnanswered = typeof about.frame !== "number" && readProgress()[about.lesson ?? ""] !== "done";
    this.openedOnQuestion = Boolean(about.prediction && (about.predict === "once" ? isUnanswered : about.predict));
    this.state = this.openedOnQuestion ? "asking" : "closed";
    this.draw();
  }

  /** @param {Metadata} about of another run @param {boolean} isChosen whether it was asked for by more than a handle */
  follow(about, isChosen) {
    this.about = about;
    if (this.state === "waiting" && about.isPredicted) this.watch();
    else if (this.isAsking && isChosen) this.skip();
    else if (this.state === "watching" && !about.isPredicted) this.goTo("replied");
    else if (this.state === "replied") this.draw();
  }

  /** @param {Quiz["state"]} state */
  goTo(state) {
    const hadFocus = this.node.contains(document.activeElement) || document.activeElement === this.opener;
    this.state = state;
    this.draw();
    // A button of ours with the focus would take the Space that is meant to play, and might give the answer away.
    if (hadFocus && state !== "closed") this.node.focus();
    else if (hadFocus && !this.focusPlay()) this.opener.focus();
    this.onChange();
  }

  skip() {
    this.goTo("closed");
    if (this.openedOnQuestion) this.onSkip();
    this.openedOnQuestion = false;
  }

  /** @param {number} index */
  choose(index) {
    Object.assign(this, { chosen: index, openedOnQuestion: false });
    noteProgress(this.about.lesson, "done");
    if (this.about.isPredicted) return this.watch();
    if (!this.options.onAction) return this.goTo("replied");
    this.goTo("waiting");
    this.options.onAction("predicted");
  }

  watch() {
    const { playback } = this;
    playback.jump(prefersReducedMotion() ? playback.last : 0);
    this.goTo("watching");
    if (playback.frame < playback.last) playback.play(400);
  }

  conclude() {
    if (this.state === "watching") this.goTo("replied");
  }

  restore() {
    // A visitor who has made another run since the last prediction is already at their latest settings.
    const isAtOwn = this.isAsking && !this.about.isPredicted;
    this.goTo("closed");
    if (!isAtOwn) this.options.onAction?.("own");
  }

  /** Pick a choice by its number key, and return whether the key was used. @param {KeyboardEvent} event */
  onKeyDown({ key }) {
    const isChoice = this.isAsking && /^\d$/.test(key) && Boolean(this.about.prediction?.guesses[Number(key) - 1]);
    if (isChoice) this.choose(Number(key) - 1);
    return isChoice;
  }

  draw() {
    const { prediction } = this.about;
    this.opener.hidden = !prediction || this.state !== "closed";
    this.node.hidden = this.state === "closed";
    this.node.dataset.state = this.state;
    const [words, buttons] = prediction && !this.node.hidden ? this.parts(prediction) : [[], []];
    this.words.replaceChildren(...words);
    this.buttons.replaceChildren(...buttons);
  }

  /**
   * Return the paragraphs and the buttons for the current state.
   * @param {NonNullable<Metadata["prediction"]>} prediction
   */
  parts({ question, guesses }) {
    const bold = (/** @type {string} */ text) => element("strong", "", text);
    const own = this.about.hasKept ? [button("Back to my settings", () => this.restore())] : [];
    if (this.isAsking) {
      const choices = guesses.map(({ text }, i) => {
        const choice = Object.assign(
          button("", () => this.choose(i)),
          { className: "pmc-guess", innerHTML: text },
        );
        choice.prepend(element("kbd", "", String(i + 1)), " ");
        return choice;
      });
      return [[paragraph(question, bold("Predict: "))], [...choices, button("Skip", () => this.skip()), ...own]];
    }
    const guess = guesses[this.chosen];
    const close = button("Close", () => this.goTo("closed"));
    if (this.state !== "replied") {
      const hurry = button("Go to the end", () => this.playback.jump(this.playback.last));
      return [
        [paragraph(question), paragraph(guess.text, bold("You said: "))],
        [this.state === "waiting" ? close : hurry],
      ];
    }
    const words = [paragraph(`“${guess.text}” ${guess.reply}`, bold(guess.right ? "Right. " : "Not so. "))];
    const right = guesses.find((each) => each.right) ?? guess;
    if (right !== guess) words.push(paragraph(`“${right.text}” ${right.reply}`, bold("The answer: ")));
    if (!this.about.isPredicted) words.push(paragraph("The run below is a different one."));
    return [words, [...own, close]];
  }
}
