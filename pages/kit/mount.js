// Streamlit calls this with every message of player.py, and on a change of theme. PATHS comes from the line before it.
/* global PATHS */

/** @param {import("./player_host.js").Component & {data: import("./player_host.js").Message}} component */
export default function (component) {
  const { data, parentElement } = component;
  const address = new URL(PATHS.player, location.href).href;
  // The server has been upgraded while this tab was open. The link has its settings.
  if ((window.pmcPlayerAddress ?? address) !== address) return location.reload();
  /** @type {Promise<typeof import("./player_host.js")>} */
  const host = import(address);
  host.then(
    ({ receive }) => void (parentElement.isConnected && receive(data, component)),
    () => parentElement.replaceChildren("The charts could not load. Reload the page."),
  );
  return () => host.then(({ unmount }) => unmount(parentElement));
}
