// Predict first: a choice, then the run that answers it, and then a reply to that choice.

/** @import {About, Options} from "./types.js" */
/** @import {Playback} from "./playback.js" */
import { button, element } from "./dom.js";
import { wantsStillness } from "./playback.js";
import { noteProgress, readProgress } from "./progress.js";

/** @param {string} markup of our own making @param {...(Node | string)} before */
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
    /** @type {About} */
    this.about = {};
    /** @type {"closed" | "asking" | "waiting" | "watching" | "replied"} */
    this.state = "closed";
    this.chosen = 0;
    // Whether the lesson opened on the question, and so has yet to show its run.
    this.cameFirst = false;
    this.words = Object.assign(element("div"), { ariaLive: "polite" });
    this.buttons = element("div", "pmc-guesses");
    this.node = Object.assign(element("div", "pmc-quiz", this.words, this.buttons), {
      role: "group",
      ariaLabel: "Predict",
      tabIndex: -1,
    });
    this.opener = button("Predict", () => this.turnTo("asking"));
  }

  get isAsking() {
    return this.state === "asking";
  }

  /** Whether the run on show would give the answer away. */
  get veils() {
    return this.isAsking && Boolean(this.about.isPredicted);
  }

  /** @param {About} about of a new lesson */
  open(about) {
    this.about = about;
    const isUnanswered = typeof about.frame !== "number" && readProgress()[about.lesson ?? ""] !== "done";
    this.cameFirst = Boolean(about.prediction && (about.predict === "once" ? isUnanswered : about.predict));
    this.state = this.cameFirst ? "asking" : "closed";
    this.draw();
  }

  /** @param {About} about of another run @param {boolean} isChosen whether it was asked for by more than a handle */
  follow(about, isChosen) {
    this.about = about;
    if (this.state === "waiting" && about.isPredicted) this.watch();
    else if (this.isAsking && isChosen) this.skip();
    else if (this.state === "watching" && !about.isPredicted) this.turnTo("replied");
    else if (this.state === "replied") this.draw();
  }

  /** @param {Quiz["state"]} state */
  turnTo(state) {
    const hadFocus = this.node.contains(document.activeElement) || document.activeElement === this.opener;
    this.state = state;
    this.draw();
    // A button of ours with the focus would take the Space that is meant to play, and might give the answer away.
    if (hadFocus && state !== "closed") this.node.focus();
    else if (hadFocus && !this.focusPlay()) this.opener.focus();
    this.onChange();
  }

  skip() {
    this.turnTo("closed");
    if (this.cameFirst) this.onSkip();
    this.cameFirst = false;
  }

  /** @param {number} index */
  choose(index) {
    Object.assign(this, { chosen: index, cameFirst: false });
    noteProgress(this.about.lesson, "done");
    if (this.about.isPredicted) return this.watch();
    if (!this.options.onWish) return this.turnTo("replied");
    this.turnTo("waiting");
    this.options.onWish("predicted");
  }

  watch() {
    const { playback } = this;
    playback.jump(wantsStillness() ? playback.last : 0);
    this.turnTo("watching");
    if (playback.frame < playback.last) playback.play(400);
  }

  conclude() {
    if (this.state === "watching") this.turnTo("replied");
  }

  restore() {
    // A visitor who has made another run since the last prediction is already at their latest settings.
    const isAtOwn = this.isAsking && !this.about.isPredicted;
    this.turnTo("closed");
    if (!isAtOwn) this.options.onWish?.("own");
  }

  /** A number picks a choice. Says whether the key was ours. @param {KeyboardEvent} event */
  press({ key }) {
    const isOurs = this.isAsking && /^\d$/.test(key) && Boolean(this.about.prediction?.guesses[Number(key) - 1]);
    if (isOurs) this.choose(Number(key) - 1);
    return isOurs;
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

  /** The words and the buttons. @param {NonNullable<About["prediction"]>} prediction */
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
    const close = button("Close", () => this.turnTo("closed"));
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
