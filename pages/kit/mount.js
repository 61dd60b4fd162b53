// Streamlit calls this on every new run and change of theme. PATHS comes from the line before it.
/* global PATHS */

/** @import {Player} from "../../pmc_core/viz/web/player.js" */
/** @import {Options} from "../../pmc_core/viz/web/types.js" */
/** @typedef {(name: string, value: unknown) => void} Sender */

// Every page lies directly under the app's root, whatever the base path or proxy.
const appRoot = new URL(".", location.href).href;
/** @type {WeakMap<HTMLElement, {options: Options, player: Promise<Player>}>} */
const mounts = new WeakMap();
// A run and its scenery come as two elements, in either order.
const scenery = (window.pmcScenery ??= { name: "", text: "", onArrival: () => {} });

/** @param {HTMLElement} host */
function mountIn(host) {
  let mount = mounts.get(host);
  if (!mount) {
    const options = { appRoot, plotlyAddress: () => appRoot + PATHS.plotly };
    mount = { options, player: import(appRoot + PATHS.player).then(({ Player }) => new Player(host, options)) };
    mounts.set(host, mount);
  }
  return mount;
}

/** @param {{data: Uint8Array, parentElement: HTMLElement, setStateValue: Sender, setTriggerValue: Sender}} component */
export default function ({ data, parentElement, setStateValue, setTriggerValue }) {
  const text = new TextDecoder().decode(data);
  const split = text.indexOf("\n");
  const [about, body] = [JSON.parse(text.slice(0, split)), text.slice(split + 1)];
  if (about.isScenery) return Object.assign(scenery, { name: about.scenery, text: body }).onArrival();
  const { options, player } = mountIn(parentElement);
  options.onClick = (spot) => setTriggerValue("click", spot);
  options.onWish = (wish) => setTriggerValue("wish", wish);
  // Streamlit keeps its place on the page when only the lesson changes.
  if (parentElement.dataset.lesson !== about.lesson) parentElement.closest("main, section")?.scrollTo(0, 0);
  parentElement.dataset.lesson = about.lesson;
  options.onDrags = (drags) => setStateValue("drags", { lesson: about.lesson, drags });
  scenery.onArrival = () => {
    if (!body || scenery.name !== about.scenery) return;
    const json = scenery.text + body;
    scenery.onArrival = () => {};
    player.then(
      (ready) => (ready.node.isConnected ? ready.load(json, about) : undefined),
      () => parentElement.replaceChildren("The charts could not load. Reload the page."),
    );
  };
  scenery.onArrival();
  return () => {
    mounts.delete(parentElement);
    player.then((ready) => ready.destroy());
  };
}
