// What the page assumes of Streamlit's front end. address.py explains the marks in the query.

// Assumes that Streamlit reads this. If not, a deep link first tries a wrong server address, then the right one.
window.__streamlit = { BACKEND_BASE_URL: new URL(".", location.href).href, ...window.__streamlit };

// Streamlit adds a history entry at every change of the query, and we want one per lesson.
// Assumes that it does so with pushState. If not, Back also steps through each edit.
{
  const push = history.pushState.bind(history);
  const replace = history.replaceState.bind(history);
  // A page's query may come before its path does. It then starts the entry, which the path completes.
  let awaitsPath = false;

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
    } else if (next.searchParams.has("opening")) {
      push(state, title, address);
    } else {
      replace(state, title, address);
    }
  };

  addEventListener("popstate", () => {
    awaitsPath = false;
    // A bare address from the menu means "as I left it", but from the history it means the defaults.
    if (!location.search) replace(history.state, "", `?returning${location.hash}`);
  });
}
