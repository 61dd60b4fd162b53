// A page of the static site. Its controls, handles and prediction choose among runs that were made ahead.

/** @import {About, Drag} from "./types.js" */
import { showProgress } from "./contents.js";
import { element } from "./dom.js";
import { Player } from "./player.js";
import { askedInAddress } from "./presenter.js";

const PREDICTED_RUN = "run=predicted";
const NOT_RUN_AHEAD = "No run was made ahead for that, so the handle goes back. It needs the full app.";

/** @type {Map<string, Promise<string>>} */
const textsRead = new Map();

/** A page on file:// may read only scripts, so each text is wrapped in one. @param {string} src */
function readText(src) {
  const reading =
    textsRead.get(src) ??
    new Promise((resolve, reject) => {
      const script = Object.assign(element("script"), { src });
      script.onload = () => resolve(Reflect.get(script, "pmcText"));
      script.onerror = () => textsRead.delete(src) && reject(new Error("This run could not load. Try it again."));
      document.head.append(script);
    });
  textsRead.set(src, reading);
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
      onWish: (wish) => this.grant(wish),
    });
    for (const select of this.selects) select.onchange = () => this.show(select.value);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.show(this.query));
  }

  open() {
    const asked = new URLSearchParams(location.search);
    const about = askedInAddress();
    ["frame", "present", "predict"].forEach((name) => asked.delete(name));
    // Course servers add parameters of their own to a link.
    const query = [...asked].map((pair) => String(new URLSearchParams([pair]))).find((each) => each in this.runs);
    const isWhole = asked.size === (query ? 1 : 0);
    this.show(query ?? "", about).then(() => isWhole || this.player.say("Part of this link needs the full app."));
  }

  /** @param {string} query */
  isOnShow(query) {
    return String(this.runs[query]) === String(this.runs[this.query]);
  }

  /** @param {string} query @param {About} more */
  async show(query, more = {}) {
    const request = (this.requests += 1);
    try {
      const [scenery, run] = await Promise.all(this.runs[query].map(readText));
      if (request !== this.requests) return;
      const split = run.indexOf("\n");
      const words = JSON.parse(run.slice(0, split));
      for (const part of ["above", "verdict", "settings"])
        Object.assign(document.querySelector(`[data-words=${part}]`) ?? {}, { innerHTML: words[part] });
      if (query !== this.query && this.player.json)
        history.replaceState(null, "", location.pathname + (query && `?${query}`));
      this.query = query;
      const about = { ...words.about, hasKept: this.kept !== null, answered: Infinity, ...more };
      this.player.load(scenery + run.slice(split), about);
    } catch (error) {
      this.player.drags.settle(Infinity, []);
      this.player.say(/** @type {Error} */ (error).message);
    }
    for (const select of this.selects)
      select.value = [...select.options].find(({ value }) => value && this.isOnShow(value))?.value ?? "";
  }

  /** A handle goes to the nearest value that was run, if that would change nothing else. @param {Drag} drag */
  follow({ setting, values }) {
    const queries = Object.keys(this.runs).filter((query) => query.startsWith(`${setting}=`));
    if (values.length > 1 || !queries.some((query) => this.isOnShow(query)))
      return this.show(this.query, { refusal: NOT_RUN_AHEAD });
    const valueOf = (/** @type {string} */ query) => Number(new URLSearchParams(query).get(setting));
    const [nearest] = queries.sort((a, b) => Math.abs(valueOf(a) - values[0]) - Math.abs(valueOf(b) - values[0]));
    return this.show(nearest, { refusal: `The nearest value that was run ahead is ${valueOf(nearest)}.` });
  }

  /** @param {"predicted" | "own"} wish */
  grant(wish) {
    const query = wish === "own" ? (this.kept ?? "") : PREDICTED_RUN;
    this.kept = wish === "own" ? null : this.query;
    this.show(query);
  }
}

// Back may bring a page out of the browser's memory, with the progress that it had then.
addEventListener("pageshow", () => document.querySelectorAll(".pmc-contents").forEach(showProgress));
document.querySelectorAll(".pmc-host").forEach((host) => new SiteLesson(/** @type {HTMLElement} */ (host)).open());
