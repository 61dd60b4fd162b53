// Fetches runs from the app's server. routes.py describes the requests. Only one is ever open.

/** @import {Drag, Metadata} from "../data/types.js" */
import { readRunText } from "../data/run-text.js";

/** @typedef {{address: string, about: Metadata, payload: string}} FetchedRun */

export class RunClient {
  /** @param {string} appRoot */
  constructor(appRoot) {
    this.appRoot = appRoot;
    /** The secret that lets this tab get the runs on its own data. */
    this.token = "";
    this.staticLayers = { digest: "", text: "" };
    /** @type {FetchedRun | null} */
    this.latest = null;
    /** @type {{key: string, controller: AbortController, run: Promise<FetchedRun | null>} | null} */
    this.open = null;
  }

  /** Close the open request, which makes the server stop its run. */
  cancel() {
    this.open?.controller.abort();
    this.open = null;
  }

  /**
   * Return a run, or null if the request is superseded, or is optional and refused. A failure is an error.
   * @param {string} address @param {{drags?: Drag[], isOptional?: boolean}} options
   * @returns {Promise<FetchedRun | null>}
   */
  async get(address, { drags = [], isOptional = false } = {}) {
    // The ids of drags only give their order, so equal drags make equal requests, which a cache can share.
    const moves = drags.length ? JSON.stringify(drags.map((drag, id) => ({ ...drag, id }))) : "";
    const key = address + moves;
    if (this.open?.key === key) {
      const shared = this.open;
      const run = await shared.run.catch(() => null);
      if (run || shared.controller.signal.aborted) return run;
    }
    this.cancel();
    if (key === this.latest?.address) return this.latest;
    const controller = new AbortController();
    const query = { ...(moves && { _drags: moves }), ...(isOptional && { _optional: "" }) };
    const request = (this.open = { key, controller, run: this.fetch(address, query, controller.signal) });
    return request.run.finally(() => this.open === request && (this.open = null));
  }

  /** @param {string} address @param {Record<string, string>} query @param {AbortSignal} signal */
  async fetch(address, query, signal) {
    const [url, known] = [new URL(address, this.appRoot), this.staticLayers];
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
    if (known.digest) url.searchParams.set("_have", known.digest);
    try {
      const response = await fetch(url, { signal, headers: { "X-PMC-Visitor": this.token } });
      const text = await response.text();
      if (!response.ok) {
        const isOurs = response.headers.get("Content-Type")?.startsWith("text/plain");
        throw new Error(isOurs ? text : `The server answered ${response.status}.`);
      }
      if (!text || signal.aborted) return null;
      const { header, staticLayers, payload } = readRunText(text, known.text);
      this.staticLayers = { digest: header.staticLayers, text: staticLayers };
      return (this.latest = { address: header.address, about: header.about, payload });
    } catch (error) {
      if (signal.aborted || "_optional" in query) return null;
      throw error;
    }
  }
}
