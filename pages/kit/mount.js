// Streamlit calls this on every new run and change of theme. PATHS comes from the line before it.
/* global PATHS */

/** @param {import("./stage.js").Component & {data: Uint8Array}} component */
export default function (component) {
  const { data, parentElement } = component;
  /** @type {Promise<typeof import("./stage.js")>} */
  const stage = import(new URL(PATHS.player, location.href).href);
  stage.then(
    ({ receive }) => parentElement.isConnected && receive(data, component),
    () => parentElement.replaceChildren("The charts could not load. Reload the page."),
  );
  return () => stage.then(({ leave }) => leave(parentElement));
}
