// Shows the frames of a finished run. It holds no algorithm, and asks the server only for new runs.

/** @import {About, Board, Options} from "./types.js" */
import { readBoard } from "./board.js";
import { element, isPrinting, setText } from "./dom.js";
import { Drags } from "./drags.js";
import { Glossary } from "./glossary.js";
import { Lights } from "./lights.js";
import { Narrator } from "./narrator.js";
import { keyItem } from "./panel.js";
import { Playback, wantsStillness } from "./playback.js";
import { Presenter } from "./presenter.js";
import { hexOf } from "./prose.js";
import { noteProgress } from "./progress.js";
import { Quiz } from "./quiz.js";
import { Screens } from "./screens.js";
import { isTyping, Transport } from "./transport.js";

// The first picture stays this long, in milliseconds, before it plays by itself.
const FIRST_LOOK = 900;

export class Player {
  /** @param {HTMLElement} host @param {Options} options */
  constructor(host, options) {
    this.options = options;
    this.node = element("div", "pmc-player");
    this.text = { size: 0, family: "", colour: "" };
    this.json = "";
    /** @type {About} */
    this.about = {};
    this.board = /** @type {Board} */ ({});
    this.loads = 0;
    this.request = 0;
    this.awaitsPlay = false;
    // While a run is being laid out, nothing is worth painting.
    this.isArranging = false;
    this.playback = new Playback(() => this.show());
    this.drags = new Drags(
      options,
      () => this.showSoon(),
      (notice) => this.say(notice),
    );
    this.glossary = new Glossary(this.node);
    this.lights = new Lights(
      this.node,
      () => this.showSoon(),
      (scope) => this.glossary.find(scope),
    );
    this.quiz = new Quiz(
      this.playback,
      options,
      () => this.openAsUsual(),
      () => this.rearrange(),
      () => this.transport.focus(),
    );
    this.narrator = new Narrator();
    this.transport = new Transport(this.playback);
    /** @type {Screens} */
    this.screens = new Screens(this, this.node);
    this.presenter = new Presenter(this.node, this.screens, (isOn) => {
      this.refit();
      if (isOn) this.playback.jump(0);
      // Otherwise the first Space of a talk would press "Leave".
      if (isOn && this.presenter.switch.matches(":focus-visible")) this.transport.focus();
    });
    this.keys = element("div", "pmc-keys");
    this.ghostKey = element("span", "pmc-ghost-key", "Faint: the run before");
    const top = element(
      "div",
      "pmc-top",
      this.transport.node,
      this.ghostKey,
      this.narrator.stages,
      this.presenter.node,
    );
    this.presenter.node.prepend(this.quiz.opener);
    this.node.append(this.presenter.title, this.quiz.node, top, this.narrator.node, this.keys, this.screens.node);
    host.append(this.node);
    this.ending = new AbortController();
    this.watcher = new ResizeObserver(() => requestAnimationFrame(() => this.refit()));
    this.listen();
  }

  listen() {
    const { signal } = this.ending;
    document.addEventListener("keydown", (event) => this.press(event), { signal });
    // A clicked button would keep the focus, and take the next Space for itself.
    this.node.addEventListener(
      "click",
      ({ detail, target }) => detail && /** @type {Element} */ (target).closest("button")?.blur(),
    );
    addEventListener("resize", () => this.refit(), { signal });
    document.fonts.addEventListener("loadingdone", () => this.json && this.showSoon(), { signal });
    addEventListener("beforeprint", () => this.prepareToPrint(), { signal });
    // Whatever grows above the player shows as a change in one of its parents.
    for (let node = /** @type {HTMLElement | null} */ (this.node); node; node = node.parentElement)
      this.watcher.observe(node);
  }

  readText() {
    const { color, fontFamily, fontSize } = getComputedStyle(this.node);
    return { colour: hexOf(color), family: fontFamily, size: parseFloat(fontSize) };
  }

  /** Paints what is in sight at once, and resolves when all is drawn. @param {string} json @param {About} about */
  async load(json, about) {
    const isNewLesson = !this.json || about.lesson !== this.about.lesson;
    const isNewRun = isNewLesson || json !== this.json;
    const text = this.readText();
    const isNewTheme = text.colour !== this.text.colour;
    if (about === this.about && !isNewRun && !isNewTheme) return;
    Object.assign(this, { json, about, text });
    if (isNewRun || isNewTheme) this.board = readBoard(json, this.text.colour);
    const handles = this.board.screens.flat().flatMap((panel) => ("handles" in panel ? panel.handles : []));
    const dragged =
      this.drags.settle(isNewLesson ? Infinity : (about.answered ?? 0), isNewLesson ? [] : handles) && !isNewLesson;
    if (dragged || isNewRun) this.say(dragged ? (about.refusal ?? "") : "");
    // Streamlit has just written the address, and knows nothing of a key that was pressed.
    if (!isNewLesson) this.presenter.remember();
    if (!isNewRun && !isNewTheme) {
      this.quiz.follow(about, false);
      return this.show();
    }
    const load = (this.loads += 1);
    delete this.node.dataset.ready;
    this.isArranging = true;
    this.arrange(dragged);
    if (isNewLesson) this.open();
    else this.quiz.follow(about, isNewRun && !dragged);
    // The words come before the measuring, since they take some of the room.
    this.show();
    this.refit();
    this.screens.measure();
    this.isArranging = false;
    this.show(true);
    this.node.dataset.painted = "";
    if (isNewLesson && !document.hidden) await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
    if (load === this.loads) await this.drawTheRest(load, isNewLesson);
  }

  /** @param {boolean} dragged */
  arrange(dragged) {
    const { board } = this;
    this.node.style.setProperty("--pmc-ink", this.text.colour);
    this.playback.load(board);
    this.screens.load(board, dragged);
    this.keys.replaceChildren(...board.keys.map((key) => keyItem(key, board.neutral)));
    this.ghostKey.hidden = !dragged;
    this.glossary.load(this.about.terms ?? []);
    this.lights.load(board, this.text.colour);
    setText(this.presenter.title, this.about.title ?? "");
    this.presenter.label();
  }

  open() {
    const { about } = this;
    this.screens.enlarge(null);
    this.quiz.open(about);
    this.presenter.set(Boolean(about.present));
    delete this.node.dataset.concluded;
    this.awaitsPlay = false;
    if (this.quiz.isAsking) this.playback.jump(0);
    else this.openAsUsual();
  }

  openAsUsual() {
    const { board, about, playback } = this;
    const waits = this.presenter.isOn || typeof about.frame === "number";
    playback.jump(about.frame ?? (board.opening === "end" && !waits ? playback.last : 0));
    this.awaitsPlay = board.opening === "playing" && !waits && !wantsStillness();
    if (this.awaitsPlay && this.node.dataset.ready) playback.play();
  }

  /** @param {number} load @param {boolean} isNewLesson */
  async drawTheRest(load, isNewLesson) {
    const { charts } = this.screens;
    charts.forEach((chart) => chart.isInSight || chart.show());
    if (isNewLesson) this.lights.prose.find();
    await Promise.all(charts.map((chart) => chart.drawScene())).catch((error) => this.say(error.message));
    if (load !== this.loads) return;
    this.node.dataset.ready = String(load);
    if (this.awaitsPlay && !this.presenter.isOn) this.playback.play(FIRST_LOOK);
  }

  refit() {
    if (!this.json || !this.node.isConnected || isPrinting()) return;
    const { size } = this.text;
    this.text = { ...this.readText(), colour: this.text.colour };
    this.narrator.reserve(this.board, this.about);
    this.screens.fit();
    if (size !== this.text.size) this.screens.charts.forEach((chart) => chart.measure() && chart.show());
  }

  rearrange() {
    this.show();
    this.refit();
  }

  showSoon() {
    this.request ||= requestAnimationFrame(() => this.show());
  }

  show(isHurried = false) {
    cancelAnimationFrame(this.request);
    this.request = 0;
    const { playback, board, node } = this;
    const { frame, last, phase } = playback;
    if (frame || playback.playing) this.awaitsPlay = false;
    node.dataset.frame = String(frame);
    node.toggleAttribute("data-moving", phase < 1);
    node.toggleAttribute("data-dragging", this.drags.displaced.size > 0);
    const isOver = frame === last && phase === 1 && !(this.quiz.veils && !last);
    if (isOver && node.dataset.concluded === undefined) {
      node.dataset.concluded = "";
      noteProgress(this.about.lesson, "seen");
    }
    if (isOver) this.quiz.conclude();
    node.toggleAttribute("data-veiled", this.quiz.veils && node.dataset.concluded === undefined);
    node.toggleAttribute("data-still", !last);
    this.transport.show(board.captions[frame] ?? "");
    this.narrator.show(board, this.about, playback);
    if (this.isArranging) return;
    const isPassing = isHurried || phase < 1 || this.drags.held.size;
    for (const panel of this.screens.panels) if (!isPassing || !("isInSight" in panel) || panel.isInSight) panel.show();
  }

  prepareToPrint() {
    this.playback.jump(this.playback.frame);
    this.screens.charts.forEach((chart) => chart.showOnPaper());
  }

  /** @param {HTMLElement} panel */
  enlarge(panel) {
    this.screens.enlarge(this.screens.enlarged === panel ? null : panel);
    panel.scrollIntoView({ block: "nearest" });
  }

  /** @param {string} notice */
  say(notice) {
    this.narrator.say(notice);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (!this.json || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
    if (this.options.hasKeys?.() === false) return;
    const isStill = !this.playback.last;
    const isTaken = !isTyping(event) && (this.quiz.press(event) || this.presenter.press(event, isStill));
    if (isTaken || (!isStill && this.transport.press(event))) event.preventDefault();
  }

  destroy() {
    this.loads += 1;
    this.awaitsPlay = false;
    this.screens.panels.forEach((panel) => panel.remove());
    cancelAnimationFrame(this.request);
    [this.ending, this.presenter.ending].forEach((ending) => ending.abort());
    [this.playback, this.lights.prose, this.glossary].forEach((part) => part.destroy());
    this.watcher.disconnect();
    this.node.remove();
  }
}
