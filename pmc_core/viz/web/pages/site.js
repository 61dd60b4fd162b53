// A page of the static site. Its controls, handles and prediction choose among precomputed runs.

/** @import {Metadata, Drag} from "../data/types.js" */
import { readRunText } from "../data/run-text.js";
import { showProgress } from "./contents.js";
import { element } from "../text/dom.js";
import { Player } from "../player/player.js";
import { optionsInUrl } from "../player/presenter.js";

const PREDICTED_RUN = "run=predicted";
const NOT_PRECOMPUTED = "No run was made ahead for that, so the handle goes back. It needs the full app.";

/** @type {Map<string, Promise<string>>} */
const textCache = new Map();

/** Load a text. A page on file:// can load only scripts, so each text is wrapped in one. @param {string} src */
function readText(src) {
  const reading =
    textCache.get(src) ??
    new Promise((resolve, reject) => {
      const script = Object.assign(element("script"), { src });
      script.onload = () => resolve(Reflect.get(script, "pmcText"));
      script.onerror = () => textCache.delete(src) && reject(new Error("This run could not load. Try it again."));
      document.head.append(script);
    });
  textCache.set(src, reading);
  return reading;
}

class SiteLesson {
  /** @param {HTMLElement} host */
  constructor(host) {
    /** @type {{plotly: string, runs: Record<string, string[]>}} Each run's two files, by the query of its address. */
    const { plotly, runs } = JSON.parse(host.textContent ?? "");
    this.runs = runs;
    this.query = "";
    /** @type {string | null} The run on show before the prediction's. */
    this.kept = null;
    this.requests = 0;
    this.selects = [...document.querySelectorAll("select")];
    this.player = new Player(host, {
      plotlyAddress: () => plotly,
      onDrags: (drags) => this.follow(drags[drags.length - 1]),
      onAction: (action) => this.onQuizAction(action),
    });
    for (const select of this.selects) select.onchange = () => this.show(select.value);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.show(this.query));
  }

  open() {
    const asked = new URLSearchParams(location.search);
    const about = optionsInUrl();
    ["frame", "present", "predict"].forEach((name) => asked.delete(name));
    // Course servers add parameters of their own to a link.
    const query = [...asked].map((pair) => String(new URLSearchParams([pair]))).find((each) => each in this.runs);
    const isWhole = asked.size === (query ? 1 : 0);
    this.show(query ?? "", about).then(
      () => isWhole || this.player.showNotice("Part of this link needs the full app."),
    );
  }

  /** @param {string} query */
  isOnShow(query) {
    return String(this.runs[query]) === String(this.runs[this.query]);
  }

  /** @param {string} query @param {Metadata} more */
  async show(query, more = {}) {
    const request = (this.requests += 1);
    try {
      const [staticLayers, run] = await Promise.all(this.runs[query].map(readText));
      if (request !== this.requests) return;
      const { header: words, payload } = readRunText(run, staticLayers);
      for (const part of ["above", "verdict", "settings"])
        Object.assign(document.querySelector(`[data-words=${part}]`) ?? {}, { innerHTML: words[part] });
      if (query !== this.query && this.player.json)
        history.replaceState(null, "", location.pathname + (query && `?${query}`));
      this.query = query;
      const about = { ...words.about, hasKept: this.kept !== null, answered: Infinity, ...more };
      this.player.load(payload, about);
    } catch (error) {
      this.player.drags.acknowledge(Infinity, []);
      this.player.showNotice(/** @type {Error} */ (error).message);
    }
    for (const select of this.selects)
      select.value = [...select.options].find(({ value }) => value && this.isOnShow(value))?.value ?? "";
  }

  /**
   * Snap a dragged handle to the nearest precomputed value, if that would change no other setting.
   * @param {Drag} drag
   */
  follow({ setting, values }) {
    const queries = Object.keys(this.runs).filter((query) => query.startsWith(`${setting}=`));
    if (values.length > 1 || !queries.some((query) => this.isOnShow(query)))
      return this.show(this.query, { refusal: NOT_PRECOMPUTED });
    const valueOf = (/** @type {string} */ query) => Number(new URLSearchParams(query).get(setting));
    const [nearest] = queries.sort((a, b) => Math.abs(valueOf(a) - values[0]) - Math.abs(valueOf(b) - values[0]));
    return this.show(nearest, { refusal: `The nearest value that was run ahead is ${valueOf(nearest)}.` });
  }

  /** @param {"predicted" | "own"} action */
  onQuizAction(action) {
    const query = action === "own" ? (this.kept ?? "") : PREDICTED_RUN;
    this.kept = action === "own" ? null : this.query;
    this.show(query);
  }
}

// The back/forward cache may restore a page with out-of-date progress.
addEventListener("pageshow", () => document.querySelectorAll(".pmc-contents").forEach(showProgress));
document.querySelectorAll(".pmc-host").forEach((host) => new SiteLesson(/** @type {HTMLElement} */ (host)).open());
