// Shows the frames of a finished run. It holds no algorithm, and asks the server only for new runs.

/** @import {Metadata, Board, Options} from "../data/types.js" */
import { readBoard } from "../data/board.js";
import { element, isPrinting, setText } from "../text/dom.js";
import { Drags } from "../pointer/drags.js";
import { Glossary } from "../text/glossary.js";
import { Groups } from "./groups.js";
import { Highlighter } from "../pointer/highlighter.js";
import { StatusLine } from "./status-line.js";
import { legendItem } from "../charts/panel.js";
import { Playback, prefersReducedMotion } from "./playback.js";
import { Presenter } from "./presenter.js";
import { toHex } from "../text/text-highlighter.js";
import { noteProgress } from "../pages/progress.js";
import { listenForPrinting } from "../saving/printing.js";
import { Quiz } from "./quiz.js";
import { Screens, selectedBoard } from "./screens.js";
import { isTyping, PlaybackControls } from "./playback-controls.js";

// The delay before autoplay, in milliseconds.
const AUTOPLAY_DELAY = 900;

export class Player {
  /** @param {HTMLElement} host @param {Options} options */
  constructor(host, options) {
    this.options = options;
    this.node = element("div", "pmc-player");
    this.text = { size: 0, family: "", colour: "" };
    this.json = "";
    /** @type {Metadata} */
    this.about = {};
    this.board = /** @type {Board} */ ({});
    this.loads = 0;
    this.request = 0;
    this.autoplayPending = false;
    // Painting is skipped while a new run is being laid out.
    this.isArranging = false;
    this.playback = new Playback(() => this.show());
    this.drags = new Drags(
      options,
      () => this.showSoon(),
      (notice) => this.showNotice(notice),
    );
    this.glossary = new Glossary(this.node);
    this.highlighter = new Highlighter(
      this.node,
      () => this.showSoon(),
      (scope) => this.glossary.find(scope),
    );
    this.quiz = new Quiz(
      this.playback,
      options,
      () => this.openAsUsual(),
      () => this.rearrange(),
      () => this.controls.focus(),
    );
    this.statusLine = new StatusLine();
    this.controls = new PlaybackControls(this.playback);
    /** @type {Screens} */
    this.screens = new Screens(this, this.node);
    this.presenter = new Presenter(this.node, this.screens, (isOn) => {
      this.refit();
      if (isOn) this.playback.jump(0);
      // Otherwise the first Space of a talk would press "Leave".
      if (isOn && this.presenter.switch.matches(":focus-visible")) this.controls.focus();
    });
    this.legend = element("div", "pmc-legend");
    this.previousRunNote = element("span", "pmc-previous-run", "Faint: the run before");
    const top = element(
      "div",
      "pmc-top",
      this.controls.node,
      this.previousRunNote,
      this.statusLine.stages,
      this.presenter.node,
    );
    /** @type {Groups} */
    this.groups = new Groups(this, top, this.controls.node);
    this.presenter.node.prepend(this.quiz.opener);
    this.node.append(this.presenter.title, this.quiz.node, top, this.statusLine.node, this.legend, this.screens.node);
    host.append(this.node);
    this.listeners = new AbortController();
    this.observer = new ResizeObserver(() => requestAnimationFrame(() => this.refit()));
    this.listen();
  }

  listen() {
    const { signal } = this.listeners;
    document.addEventListener("keydown", (event) => this.onKeyDown(event), { signal });
    // A clicked button would keep the focus, and take the next Space for itself.
    this.node.addEventListener(
      "click",
      ({ detail, target }) => detail && /** @type {Element} */ (target).closest("button")?.blur(),
    );
    addEventListener("resize", () => this.refit(), { signal });
    document.fonts.addEventListener("loadingdone", () => this.json && this.showSoon(), { signal });
    listenForPrinting(() => [...this.screens.charts, ...this.groups.everyChart()], this.playback, signal);
    // Whatever grows above the player shows as a change in one of its parents.
    for (let node = /** @type {HTMLElement | null} */ (this.node); node; node = node.parentElement)
      this.observer.observe(node);
  }

  readText() {
    const { color, fontFamily, fontSize } = getComputedStyle(this.node);
    return { colour: toHex(color), family: fontFamily, size: parseFloat(fontSize) };
  }

  /**
   * Show a run. Visible charts are painted at once, and the promise resolves when all are drawn.
   * @param {string} json @param {Metadata} about
   */
  async load(json, about) {
    const isNewLesson = !this.json || about.lesson !== this.about.lesson;
    const isNewRun = isNewLesson || json !== this.json;
    // Paper has a theme of its own, which the charts on screen must not follow.
    const text = this.json && isPrinting() ? this.text : this.readText();
    const isNewTheme = text.colour !== this.text.colour;
    if (about === this.about && !isNewRun && !isNewTheme) return;
    Object.assign(this, { json, about, text });
    if (isNewRun || isNewTheme) this.board = readBoard(json, this.text.colour);
    const handles = this.board.screens.flat().flatMap((panel) => ("handles" in panel ? panel.handles : []));
    const dragged =
      this.drags.acknowledge(isNewLesson ? Infinity : (about.answered ?? 0), isNewLesson ? [] : handles) &&
      !isNewLesson;
    if (dragged || isNewRun) this.showNotice(dragged ? (about.refusal ?? "") : "");
    // Streamlit has just rewritten the URL, without the `present` parameter that only the browser knows.
    if (!isNewLesson) this.presenter.writeUrl();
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
    // Fill in the text before measuring, since it takes some of the height.
    this.show();
    this.refit();
    this.screens.measure();
    this.isArranging = false;
    this.show(true);
    this.node.dataset.painted = "";
    if (this.options.isPreview) return;
    if (!document.hidden) await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
    if (load === this.loads) await this.drawTheRest(load, isNewLesson);
  }

  /** @param {boolean} dragged */
  arrange(dragged) {
    const { board } = this;
    this.node.style.setProperty("--pmc-ink", this.text.colour);
    this.playback.load(board);
    const own = this.about.charts ? selectedBoard(board, this.about.charts) : board;
    this.screens.load(own, dragged);
    this.groups.all.forEach((group) => group.load(board, dragged));
    this.legend.replaceChildren(...own.legend.map((key) => legendItem(key, board.neutral)));
    this.previousRunNote.hidden = !dragged;
    this.glossary.load(this.about.terms ?? []);
    this.highlighter.load(board, this.text.colour);
    setText(this.presenter.title, this.about.title ?? "");
    this.presenter.label();
  }

  open() {
    const { about } = this;
    this.screens.enlarge(null);
    this.quiz.open(about);
    this.presenter.set(Boolean(about.present));
    delete this.node.dataset.concluded;
    this.autoplayPending = false;
    if (this.quiz.isAsking) this.playback.jump(0);
    else this.openAsUsual();
  }

  openAsUsual() {
    const { board, about, playback } = this;
    const waits = this.presenter.isOn || typeof about.frame === "number";
    playback.jump(about.frame ?? (board.opening === "end" && !waits ? playback.last : 0));
    this.autoplayPending = board.opening === "playing" && !waits && !prefersReducedMotion();
    if (this.autoplayPending && this.node.dataset.ready) playback.play();
  }

  /** @param {number} load @param {boolean} isNewLesson */
  async drawTheRest(load, isNewLesson) {
    const { charts } = this.screens;
    this.findGroups();
    charts.forEach((chart) => chart.isVisible || chart.show());
    if (isNewLesson) this.highlighter.textHighlighter.find();
    await Promise.all(charts.map((chart) => chart.drawScene())).catch((error) => this.showNotice(error.message));
    if (load !== this.loads) return;
    this.node.dataset.ready = String(load);
    if (this.autoplayPending && !this.presenter.isOn) this.playback.play(AUTOPLAY_DELAY);
  }

  /** Show the run in every group that the page has for this player. */
  findGroups() {
    if (this.json) this.groups.adopt(this.options.groups?.() ?? []);
  }

  refit() {
    if (!this.json || !this.node.isConnected || isPrinting()) return;
    const { size } = this.text;
    this.text = { ...this.readText(), colour: this.text.colour };
    this.statusLine.reserve(this.board, this.about);
    this.screens.fit();
    this.groups.placeControls();
    if (size !== this.text.size) this.screens.charts.forEach((chart) => chart.measure() && chart.show());
  }

  rearrange() {
    this.show();
    this.refit();
  }

  showSoon() {
    this.request ||= requestAnimationFrame(() => this.show());
  }

  show(visibleOnly = false) {
    cancelAnimationFrame(this.request);
    this.request = 0;
    const { playback, board, node } = this;
    const { frame, last, phase } = playback;
    if (frame || playback.playing) this.autoplayPending = false;
    node.dataset.frame = String(frame);
    node.toggleAttribute("data-moving", phase < 1);
    node.toggleAttribute("data-dragging", this.drags.displaced.size > 0);
    const isOver = frame === last && phase === 1 && !(this.quiz.hidesRun && !last);
    if (isOver && node.dataset.concluded === undefined) {
      node.dataset.concluded = "";
      noteProgress(this.about.lesson, "seen");
    }
    if (isOver) this.quiz.conclude();
    for (const each of [node, ...this.groups.all.map((group) => group.node)])
      each.toggleAttribute("data-hides-run", this.quiz.hidesRun && node.dataset.concluded === undefined);
    node.toggleAttribute("data-still", !last);
    this.controls.show(board.captions[frame] ?? "");
    this.statusLine.show(board, this.about, playback);
    if (this.isArranging) return;
    const skipsHidden = visibleOnly || phase < 1 || this.drags.held.size;
    for (const panel of this.screens.panels)
      if (!skipsHidden || !("isVisible" in panel) || panel.isVisible) panel.show();
    for (const panel of this.groups.visible.flatMap((group) => group.screens.panels))
      if (!("isVisible" in panel) || panel.isVisible) panel.show();
  }

  /** @param {HTMLElement} panel */
  enlarge(panel) {
    const { screens } = this.groups.all.find((group) => group.node.contains(panel)) ?? this;
    screens.enlarge(screens.enlarged === panel ? null : panel);
    panel.scrollIntoView({ block: "nearest" });
  }

  /** @param {string} notice */
  showNotice(notice) {
    this.statusLine.showNotice(notice);
    for (const group of this.groups.all) setText(group.notice, notice);
  }

  /** @param {KeyboardEvent} event */
  onKeyDown(event) {
    if (!this.json || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
    if (this.options.hasKeys?.() === false) return;
    const isStill = !this.playback.last;
    const isTaken = !isTyping(event) && (this.quiz.onKeyDown(event) || this.presenter.onKeyDown(event, isStill));
    if (isTaken || (!isStill && this.controls.onKeyDown(event))) event.preventDefault();
  }

  destroy() {
    this.loads += 1;
    this.autoplayPending = false;
    this.screens.panels.forEach((panel) => panel.remove());
    cancelAnimationFrame(this.request);
    [this.listeners, this.presenter.listeners].forEach((listeners) => listeners.abort());
    [this.playback, this.highlighter.textHighlighter, this.glossary, this.groups].forEach((part) => part.destroy());
    this.observer.disconnect();
    this.node.remove();
  }
}
