// The visitor's progress, kept in localStorage. Everything still works where storage is unavailable.

/** @typedef {Record<string, "seen" | "done">} Progress by lesson, with the latest last; "done" once it is answered */

const PROGRESS_KEY = "pmc-lab progress";

/** @param {"localStorage" | "sessionStorage"} storage @returns {Progress} */
function readStored(storage) {
  try {
    return { ...JSON.parse(window[storage].getItem(PROGRESS_KEY) ?? "{}") };
  } catch {
    return {};
  }
}

/** @param {"localStorage" | "sessionStorage"} storage @param {Progress} progress */
function writeStored(storage, progress) {
  try {
    window[storage].setItem(PROGRESS_KEY, JSON.stringify(progress));
  } catch {
    // The lesson works all the same.
  }
}

/**
 * Merge two records of progress. A lesson that is done in either is done in the result.
 * @param {Progress} older @param {Progress} newer
 */
function mergedProgress(older, newer) {
  const merged = { ...older };
  for (const [lesson, state] of Object.entries(newer)) {
    delete merged[lesson];
    merged[lesson] = older[lesson] === "done" ? "done" : state;
  }
  return merged;
}

export function readProgress() {
  return readStored("localStorage");
}

/** Returns the progress that was forgotten, which can be restored until this tab is closed. */
export function readForgotten() {
  return readStored("sessionStorage");
}

export function forgetProgress() {
  writeStored("sessionStorage", mergedProgress(readForgotten(), readProgress()));
  writeStored("localStorage", {});
}

export function restoreProgress() {
  writeStored("localStorage", mergedProgress(readForgotten(), readProgress()));
  writeStored("sessionStorage", {});
}

/** @param {string | undefined} lesson @param {"seen" | "done"} state */
export function noteProgress(lesson, state) {
  const progress = readProgress();
  if (lesson && progress[lesson] !== "done") writeStored("localStorage", mergedProgress(progress, { [lesson]: state }));
}
