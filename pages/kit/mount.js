// Streamlit calls this with every message of player.py, and on a change of theme. PATHS comes from the line before it.
/* global PATHS */

/** @param {import("./player_host.js").Component & {data: import("./player_host.js").Message}} component */
export default function (component) {
  const { data, parentElement } = component;
  /** @type {Promise<typeof import("./player_host.js")>} */
  const host = import(new URL(PATHS.player, location.href).href);
  host.then(
    ({ receive }) => void (parentElement.isConnected && receive(data, component)),
    () => parentElement.replaceChildren("The charts could not load. Reload the page."),
  );
  return () => host.then(({ unmount }) => unmount(parentElement));
}
