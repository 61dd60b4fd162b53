// The page's one player. A run reaches it from internals.js as it arrives, and from mount.js once Streamlit has drawn
// the page. It takes whichever comes first. PATHS comes from a line before this script.
/* global PATHS */

/** @import {Metadata} from "../../pmc_core/viz/web/data/types.js" */
import { Player } from "../../pmc_core/viz/web/player/player.js";

/** @typedef {(name: string, value: unknown) => void} Sender */
/** @typedef {{parentElement: HTMLElement, setStateValue: Sender, setTriggerValue: Sender}} Component */

const STATIC_CACHE_SIZE = 4;
/** @type {Map<string, string>} */
const staticCache = new Map();
/** @type {{about: Metadata & {staticLayers: string, serial: number, failure?: string}, body: string} | null} */
let newestRun = null;
/** @type {Player | null} */
let currentPlayer = null;
/** @type {Component | null} */
let currentComponent = null;
/** @type {((component: Component) => void)[]} Actions queued until the component is mounted. */
const unsent = [];
const hostObserver = new MutationObserver(showNewest);

/** @param {(component: Component) => void} message */
function sendToServer(message) {
  if (currentComponent) message(currentComponent);
  else unsent.push(message);
}

/** @param {HTMLElement} host */
function newPlayer(host) {
  // Every page lies directly under the app's root, whatever the base path or proxy.
  const appRoot = new URL(".", location.href).href;
  /** @type {Player} */
  const player = new Player(host, {
    appRoot,
    plotlyAddress: () => appRoot + PATHS.plotly,
    onClick: (point) => sendToServer((to) => to.setTriggerValue("click", point)),
    onAction: (action) => sendToServer((to) => to.setTriggerValue("action", action)),
    onDrags: (drags) => sendToServer((to) => to.setStateValue("drags", { lesson: player.about.lesson, drags })),
  });
  return player;
}

/** Whether something above the player has yet to take its size. @param {HTMLElement} host */
function isLayoutPending(host) {
  const first = document.querySelector(
    "[data-testid=stMain] [data-testid=stSkeleton]:not(.st-key-course-link *, .st-key-static-layers *)",
  );
  return Boolean(first && host.compareDocumentPosition(first) === Node.DOCUMENT_POSITION_PRECEDING);
}

function showNewest() {
  const staticLayers = staticCache.get(newestRun?.about.staticLayers ?? "");
  if (!newestRun || staticLayers === undefined) return;
  const host =
    /** @type {HTMLElement | null} */ (document.querySelector(".st-key-player")) ?? currentComponent?.parentElement;
  // A first run is sent before the elements above it, and the downloads section after them.
  const isEarly = !currentPlayer && !document.querySelector(".st-key-downloads");
  if (!host || isEarly || (!currentComponent && isLayoutPending(host)))
    return hostObserver.observe(document.body, { subtree: true, childList: true });
  hostObserver.disconnect();
  if (currentPlayer?.node.parentElement !== host) {
    currentPlayer?.destroy();
    currentPlayer = newPlayer(host);
  }
  // Streamlit keeps its place on the page when only the lesson changes.
  if (currentPlayer.about.lesson !== newestRun.about.lesson) host.closest("main, section")?.scrollTo(0, 0);
  currentPlayer.load(`${staticLayers}\n${newestRun.body}`, newestRun.about);
  // Presenter mode covers the page's own notice.
  if (newestRun.about.failure && currentPlayer.presenter.isOn) currentPlayer.showNotice(newestRun.about.failure);
}

/**
 * Handle a message in the format of player.py.
 * @param {Uint8Array} data @param {Component} [component] the element that it belongs to
 */
export function receive(data, component) {
  const split = data.indexOf("\n".charCodeAt(0));
  const [about, body] = [JSON.parse(new TextDecoder().decode(data.subarray(0, split))), data.subarray(split + 1)];
  if (about.isStatic) {
    const known = staticCache.get(about.staticLayers);
    staticCache.delete(about.staticLayers);
    staticCache.set(about.staticLayers, known ?? new TextDecoder().decode(body));
    [...staticCache.keys()].slice(0, -STATIC_CACHE_SIZE).forEach((name) => staticCache.delete(name));
    if (known === undefined && currentComponent) showNewest();
    return;
  }
  if (component) {
    currentComponent = component;
    unsent.splice(0).forEach(sendToServer);
  } else if (newestRun && about.lesson !== currentPlayer?.about.lesson) return; // the page around it must change first
  if (!newestRun || about.serial > newestRun.about.serial) newestRun = { about, body: new TextDecoder().decode(body) };
  showNewest();
}

/** @param {HTMLElement} parentElement */
export function unmount(parentElement) {
  if (currentComponent?.parentElement !== parentElement) return;
  currentPlayer?.destroy();
  currentPlayer = currentComponent = null;
}

window.pmcEarly?.listen((data) => receive(data));
