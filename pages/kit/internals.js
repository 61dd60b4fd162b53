// What the page assumes of Streamlit's front end. routing.py explains the signals in the query.

// Assumes that Streamlit reads this. If not, a deep link first tries a wrong server address, then the right one.
window.__streamlit = { BACKEND_BASE_URL: new URL(".", location.href).href, ...window.__streamlit };

// Plain http, as in a classroom, has no clipboard API, and another site's iframe is refused it. The older command works
// in both. Assumes that Streamlit's Copy buttons call `writeText`. If not, the visitor selects the text by hand.
{
  /** @param {string} text */
  const copyBySelecting = async (text) => {
    const focused = /** @type {HTMLElement | null} */ (document.activeElement);
    const box = Object.assign(document.createElement("textarea"), { value: text, readOnly: true });
    box.style.cssText = "position: fixed; top: 0; opacity: 0";
    document.body.append(box);
    box.select();
    const isCopied = document.execCommand("copy");
    box.remove();
    focused?.focus({ preventScroll: true });
    if (!isCopied) throw new Error("The browser refused to copy.");
  };
  const clipboard = navigator.clipboard ?? {};
  const write = clipboard.writeText?.bind(clipboard);
  /** @param {string} text */
  clipboard.writeText = (text) => write?.(text).catch(() => copyBySelecting(text)) ?? copyBySelecting(text);
  Object.defineProperty(navigator, "clipboard", { value: clipboard });
}

// Streamlit adds a history entry at every change of the query, and we want one per lesson.
// Assumes that it does so with pushState. If not, Back also steps through each edit.
{
  const push = history.pushState.bind(history);
  const replace = history.replaceState.bind(history);
  // A page's query may come before its path does. It then starts the entry, which the path completes.
  let awaitsPath = false;
  // A course link's own query is written by Streamlit from 1.69, and then marked by the server: one entry for both.
  /** @param {URL} url */
  const opensLesson = ({ searchParams }) => searchParams.has("opening") || searchParams.has("predict");

  history.pushState = (state, title, address) => {
    const next = new URL(address ?? location.href, location.href);
    const arriving = next.searchParams.get("arriving");
    if (next.pathname !== location.pathname) {
      if (awaitsPath) replace(state, title, next.pathname + location.search);
      else push(state, title, address);
      awaitsPath = false;
    } else if (!awaitsPath && arriving !== null && arriving !== location.pathname.split("/").pop()) {
      push(state, title, address);
      awaitsPath = true;
    } else if (opensLesson(next) && !opensLesson(new URL(location.href))) {
      push(state, title, address);
    } else {
      replace(state, title, address);
    }
  };

  addEventListener("popstate", () => {
    awaitsPath = false;
    // A URL with no query from the menu means "as I left it", but from the history it means the defaults.
    if (!location.search) replace(history.state, "", `?returning${location.hash}`);
  });
}
