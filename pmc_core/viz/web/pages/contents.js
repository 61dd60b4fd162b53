// Shows the visitor's progress on the course's contents page, and the lesson to continue with.

import { forgetProgress, readForgotten, readProgress, restoreProgress } from "./progress.js";

// The front page plays by itself for everyone who arrives, so seeing it does not begin the course.
const FRONT_LESSON = "front";

/** @param {HTMLElement} card */
const isCardDone = (card) => card.dataset.state === "done";
/** @param {HTMLElement} card */
const isOnShortRoute = (card) => Boolean(card.querySelector(".pmc-route"));

/**
 * Returns the first lesson that is not done, from the latest one on. A visitor who has kept to the short route,
 * past a lesson that is not on it, stays on that route.
 * @param {HTMLElement[]} cards @param {HTMLElement[]} visited with the latest last
 */
function cardToContinue(cards, visited) {
  const latest = cards.indexOf(visited[visited.length - 1]);
  const open = [...cards.slice(latest), ...cards.slice(0, latest)].filter((card) => !isCardDone(card));
  const keepsToRoute = visited.every(isOnShortRoute) && !cards.slice(0, latest).every(isOnShortRoute);
  return (keepsToRoute && open.find(isOnShortRoute)) || open[0];
}

/** @param {Element} contents @param {HTMLElement[]} cards @param {HTMLElement[]} visited */
function showStart(contents, cards, visited) {
  const next = visited.length ? cardToContinue(cards, visited) : undefined;
  const card = next ?? cards[0];
  const words = next ? "Continue" : visited.length ? "Start again" : "Start";
  const start = contents.querySelector(".pmc-start");
  start?.replaceChildren(`${words}: ${card.dataset.question}`);
  for (const name of ["href", "data-lesson"]) start?.setAttribute(name, card.getAttribute(name) ?? "");
}

/** @param {HTMLElement[]} cards */
function progressSummary(cards) {
  const route = cards.filter(isOnShortRoute);
  const listeners = route.every(isCardDone)
    ? ". You have finished the short route"
    : `, and ${route.filter(isCardDone).length} of the ${route.length} on the short route`;
  return `${cards.filter(isCardDone).length} of ${cards.length} done${listeners}. Only this browser knows.`;
}

/** @param {Element} contents */
export function showProgress(contents) {
  const progress = readProgress();
  const cards = /** @type {HTMLElement[]} */ ([...contents.querySelectorAll("li [data-lesson]")]);
  for (const card of cards) {
    card.dataset.state = progress[card.dataset.lesson ?? ""] ?? "";
    card.querySelector(".pmc-state")?.replaceChildren({ seen: "seen", done: "✓ done" }[card.dataset.state] ?? "");
  }
  const visited = Object.keys(progress)
    .filter((name) => name !== FRONT_LESSON || progress[name] === "done")
    .flatMap((name) => cards.filter((card) => card.dataset.lesson === name));
  showStart(contents, cards, visited);
  const hasProgress = cards.some((card) => card.dataset.state);
  contents.querySelector(".pmc-tally")?.replaceChildren(hasProgress ? progressSummary(cards) : "");

  const [forget, restore] = contents.querySelectorAll("button");
  forget.hidden = !hasProgress;
  restore.hidden = !Object.keys(readForgotten()).length;
  /** @param {() => void} action @param {HTMLElement} opposite takes the focus from a button that hides itself */
  const pressing = (action, opposite) => () => {
    action();
    showProgress(contents);
    opposite.focus();
  };
  forget.onclick = pressing(forgetProgress, restore);
  restore.onclick = pressing(restoreProgress, forget);
}
