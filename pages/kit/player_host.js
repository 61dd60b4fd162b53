// The page's one player. Streamlit tells it which run to show, through mount.js, and it fetches that run itself.
// PATHS comes from a line before this script.
/* global PATHS */

/** @import {Drag, Metadata} from "../../pmc_core/viz/web/data/types.js" */
/** @import {FetchedRun} from "../../pmc_core/viz/web/pages/run-client.js" */
import { RunClient } from "../../pmc_core/viz/web/pages/run-client.js";
import { Player } from "../../pmc_core/viz/web/player/player.js";
import { removePreview, showPreview } from "./preview.js";

/** @typedef {(name: string, value: unknown) => void} Sender */
/** @typedef {{parentElement: HTMLElement, setStateValue: Sender, setTriggerValue: Sender}} Component */
/**
 * What player.py sends. An announcement is of a run that is still being made, and may have no address.
 * @typedef {{
 *   address: string, serial: number, token: string, isAnnouncement?: boolean, about: Metadata & {failure?: string},
 * }} Message
 */

const [MILLISECONDS_BETWEEN_TRIES, MILLISECONDS_BEFORE_REPORT] = [2500, 400];
// Every page lies directly under the app's root, whatever the base path or proxy.
const appRoot = new URL(".", location.href).href;
const client = new RunClient(appRoot);
const groupNodes = document.getElementsByClassName("pmc-group");
// Streamlit adds the player's container, and each group of charts, at times that we cannot predict.
new MutationObserver(() => {
  showWanted();
  if (groupNodes.length || currentPlayer?.groups.all.length) currentPlayer?.findGroups();
}).observe(document.documentElement, { subtree: true, childList: true });

/** @type {Message} The page's latest message. Until one comes, the page's head gives the link's run. */
let pageMessage = {
  serial: 0,
  ...JSON.parse(document.querySelector("meta[name=pmc-run]")?.getAttribute("content") ?? "{}"),
};
const openingPath = location.pathname;
let newestSerial = 0;
/** @type {{payload: string, about: Message["about"]} | null} What to show once the page has a place for it. */
let wanted = null;
/** @type {Player | null} */
let currentPlayer = null;
/** @type {Component | null} */
let currentComponent = null;
/** @type {((component: Component) => void)[]} Actions queued until the component is mounted. */
const unsent = [];
/** @type {Drag[]} The drags that the page has yet to answer. The player may already show their run. */
let unanswered = [];
/** The timer of `reportDrags`, which is 0 once the page has been told of every drag. */
let reportTimer = 0;
/** The address of the page's newest settings, to which a drag is added. It is empty while only the page knows them. */
let newestAddress = pageMessage.address;

/** @param {(component: Component) => void} message */
function sendToPage(message) {
  if (currentComponent) message(currentComponent);
  else unsent.push(message);
}

/** Tell the page of any drags that it has not heard of. */
function reportDrags() {
  if (!reportTimer) return;
  clearTimeout(reportTimer);
  reportTimer = 0;
  const report = { lesson: pageMessage.about.lesson, drags: unanswered };
  // The browser sends its last report again for ever, and the token lets a later session ignore it.
  sendToPage((to) => to.setStateValue("drags", { ...report, token: client.token }));
}

/**
 * Ask for the run of some drags at once. The page's widgets and address follow once that run is on show, since
 * drawing them would delay it. They follow sooner if it is slow, or if the visitor turns to something else.
 * @param {Drag[]} drags
 */
async function followDrags(drags) {
  const isRepeated = (/** @type {Drag} */ old) =>
    drags.some(({ setting, part }) => setting === old.setting && part === old.part);
  const all = (unanswered = [...unanswered.filter((old) => !isRepeated(old)), ...drags].sort((a, b) => a.id - b.id));
  clearTimeout(reportTimer);
  reportTimer = setTimeout(reportDrags, MILLISECONDS_BEFORE_REPORT);
  const run = newestAddress && (await client.get(newestAddress, { drags: all, isOptional: true }));
  if (unanswered.at(-1) !== all.at(-1)) return;
  if (run) showAhead(run, { answered: all[all.length - 1].id, refusal: "" });
  requestAnimationFrame(() => setTimeout(() => unanswered.at(-1) === all.at(-1) && reportDrags()));
}

/** @param {HTMLElement} host */
function newPlayer(host) {
  return new Player(host, {
    appRoot,
    plotlyAddress: () => appRoot + PATHS.plotly,
    onClick: (point) => sendToPage((to) => to.setTriggerValue("click", point)),
    onAction: (action) => sendToPage((to) => to.setTriggerValue("action", action)),
    onDrags: followDrags,
    groups: () => /** @type {HTMLElement[]} */ ([...groupNodes]),
  });
}

/** Return whether something above the player has yet to take its size. @param {Element} host */
function isLayoutPending(host) {
  const first = document.querySelector("[data-testid=stMain] [data-testid=stSkeleton]:not(.st-key-course-link *)");
  return Boolean(
    first && !host.contains(first) && host.compareDocumentPosition(first) & Node.DOCUMENT_POSITION_PRECEDING,
  );
}

function showWanted() {
  // The link's run is of no use once the visitor has left its page.
  if (!wanted || (!pageMessage.serial && location.pathname !== openingPath)) return;
  const host = /** @type {HTMLElement | null} */ (document.querySelector(".st-key-player"));
  if (!host || (!currentComponent && isLayoutPending(host))) return showPreview(wanted);
  removePreview();
  if (currentPlayer?.node.parentElement !== host) {
    currentPlayer?.destroy();
    currentPlayer = newPlayer(host);
  }
  const { payload, about } = wanted;
  wanted = null;
  // Streamlit keeps its place on the page when only the lesson changes.
  if (currentPlayer.about.lesson !== about.lesson) host.closest("main, section")?.scrollTo(0, 0);
  currentPlayer.load(payload, about);
  // Presenter mode covers the page's own notice.
  if (about.failure && currentPlayer.presenter.isOn) currentPlayer.showNotice(about.failure);
}

/** @param {FetchedRun} run @param {Message["about"]} about what the page adds to the run's own metadata */
function show(run, about) {
  wanted = { payload: run.payload, about: { ...run.about, ...about } };
  showWanted();
}

/** Show a run of the current lesson before the page has named it. @param {FetchedRun} run @param {Metadata} about */
function showAhead(run, about) {
  // Where the page replaces the run's conclusion, as for a stale entry, only the page knows the next one.
  if (run.about.lesson !== currentPlayer?.about.lesson || pageMessage.about.conclusion) return;
  show(run, { hasKept: pageMessage.about.hasKept, ...about });
  currentPlayer?.node.toggleAttribute("data-ahead", true);
}

/** @param {Message} message */
async function showPage(message, hasFailed = false) {
  try {
    const run = await client.get(message.address, { isOptional: !message.serial });
    if (!run || pageMessage !== message) return;
    if (hasFailed) currentPlayer?.showNotice("");
    show(run, message.about);
    currentPlayer?.node.removeAttribute("data-ahead");
  } catch (error) {
    const notice = `The charts could not load. ${/** @type {Error} */ (error).message} They will be tried again.`;
    if (currentPlayer) currentPlayer.showNotice(notice);
    else currentComponent?.parentElement.replaceChildren(notice);
    setTimeout(() => pageMessage === message && !client.open && showPage(message, true), MILLISECONDS_BETWEEN_TRIES);
  }
}

/** @param {Message} message */
async function followAnnouncement({ address, serial, about: { answered = 0 } }) {
  if (serial <= newestSerial || unanswered.some(({ id }) => id > answered)) return;
  [newestSerial, newestAddress, unanswered] = [serial, address, []];
  if (!address) return client.cancel();
  const run = await client.get(address, { isOptional: true });
  if (run && newestSerial === serial && !unanswered.length) showAhead(run, { answered });
}

/** @param {Message} message @param {Component} component */
export async function receive(message, component) {
  if (client.token && client.token !== message.token && unanswered.length) reportTimer = setTimeout(reportDrags);
  client.token = message.token;
  if (message.isAnnouncement) return followAnnouncement(message);
  currentComponent = component;
  if (message.address !== pageMessage.address) removePreview();
  component.parentElement.replaceChildren();
  unsent.splice(0).forEach(sendToPage);
  const { lesson, answered = 0, failure } = message.about;
  unanswered = lesson === pageMessage.about?.lesson ? unanswered.filter(({ id }) => id > answered) : [];
  // A change of theme sends the same message again, and a newer run may be on show by then.
  const isOvertaken = message.serial < newestSerial || (unanswered.length > 0 && !failure);
  [pageMessage, newestSerial] = [message, Math.max(newestSerial, message.serial)];
  // After a failure the page names its last result, whose settings are not the newest.
  if (message.serial === newestSerial) newestAddress = failure ? "" : message.address;
  if (!isOvertaken) await showPage(message);
}

/** @param {HTMLElement} parentElement */
export function unmount(parentElement) {
  if (currentComponent?.parentElement !== parentElement) return;
  client.cancel();
  unanswered = [];
  reportTimer = 0;
  currentPlayer?.destroy();
  currentPlayer = currentComponent = wanted = null;
}

// The page must hear of a drag before it hears of the next click or key.
for (const kind of ["pointerdown", "keydown"])
  addEventListener(
    kind,
    ({ target }) => (target instanceof Element && target.closest(".pmc-handle")) || reportDrags(),
    true,
  );
window.pmcPlayerAddress = import.meta.url;
if (pageMessage.address) showPage(pageMessage);
