// Marks on the course's contents what this visitor has done.

import { readProgress, writeProgress } from "./progress.js";

/** @param {Element} contents */
export function showProgress(contents) {
  const progress = readProgress();
  const cards = /** @type {HTMLElement[]} */ ([...contents.querySelectorAll("li [data-lesson]")]);
  for (const card of cards) {
    card.dataset.state = progress[card.dataset.lesson ?? ""] ?? "";
    card.querySelector(".pmc-state")?.replaceChildren({ seen: "seen", done: "✓ done" }[card.dataset.state] ?? "");
  }
  const done = cards.filter((card) => card.dataset.state === "done").length;
  const isBegun = cards.some((card) => card.dataset.state);
  contents
    .querySelector(".pmc-tally")
    ?.replaceChildren(isBegun ? `${done} of ${cards.length} done. Only this browser knows.` : "");
  const forget = () => {
    writeProgress({});
    showProgress(contents);
  };
  Object.assign(contents.querySelector("button") ?? {}, { hidden: !isBegun, onclick: forget });
}
