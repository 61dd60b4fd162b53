// Mounts the course's contents. A plain click stays within the session; any other is the browser's.
/* global showProgress */

/** @param {{parentElement: HTMLElement, setTriggerValue: (name: string, value: unknown) => void}} component */
export default function ({ parentElement, setTriggerValue }) {
  showProgress(parentElement);
  parentElement.onclick = (event) => {
    const lesson = /** @type {Element} */ (event.target).closest("a")?.dataset.lesson;
    if (!lesson || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    setTriggerValue("lesson", lesson);
  };
}
