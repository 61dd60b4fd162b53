// What this visitor has done. It stays in their browser, and a browser that keeps nothing is no fault.

const PROGRESS_KEY = "pmc-lab progress";

/** @returns {Record<string, "seen" | "done">} by lesson; "done" once its prediction has been answered */
export function readProgress() {
  try {
    return { ...JSON.parse(localStorage.getItem(PROGRESS_KEY) ?? "{}") };
  } catch {
    return {};
  }
}

/** @param {object} progress */
export function writeProgress(progress) {
  try {
    localStorage.setItem(PROGRESS_KEY, JSON.stringify(progress));
  } catch {
    // The lesson works all the same.
  }
}

/** @param {string | undefined} lesson @param {"seen" | "done"} state */
export function noteProgress(lesson, state) {
  const progress = readProgress();
  if (lesson && progress[lesson] !== "done") writeProgress({ ...progress, [lesson]: state });
}
