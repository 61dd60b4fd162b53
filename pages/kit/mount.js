// Streamlit calls this on every new run and change of theme. PATHS comes from the line before it.
/* global PATHS */

/** @import {Player} from "../../pmc_core/viz/web/player.js" */
/** @import {Options} from "../../pmc_core/viz/web/types.js" */
/** @typedef {(name: string, value: unknown) => void} Sender */

// Every page lies directly under the app's root, whatever the base path or proxy.
const appRoot = new URL(".", location.href).href;
/** @type {WeakMap<HTMLElement, {options: Options, player: Promise<Player>}>} */
const mounts = new WeakMap();

function loadPlotly() {
  return (window.pmcPlotly ??= new Promise((resolve, reject) => {
    const early = document.getElementById("pmc-plotly");
    if (early && window.Plotly) return resolve(window.Plotly);
    const script = early ?? Object.assign(document.createElement("script"), { src: appRoot + PATHS.plotly });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      delete window.pmcPlotly;
      script.remove();
      reject(new Error("The charts' axes could not load. Reload the page."));
    };
    if (!early) document.head.append(script);
  }));
}

/** @param {HTMLElement} host */
function mountIn(host) {
  let mount = mounts.get(host);
  if (!mount) {
    const options = { appRoot, plotly: loadPlotly };
    mount = { options, player: import(appRoot + PATHS.player).then(({ Player }) => new Player(host, options)) };
    mounts.set(host, mount);
  }
  return mount;
}

/** @param {{data: Uint8Array, parentElement: HTMLElement, setStateValue: Sender, setTriggerValue: Sender}} component */
export default function ({ data, parentElement, setStateValue, setTriggerValue }) {
  const { options, player } = mountIn(parentElement);
  const text = new TextDecoder().decode(data);
  const split = text.indexOf("\n");
  const about = JSON.parse(text.slice(0, split));
  options.onClick = (spot) => setTriggerValue("click", spot);
  options.onWish = (wish) => setTriggerValue("wish", wish);
  // Streamlit keeps its place on the page when only the lesson changes.
  if (parentElement.dataset.lesson !== about.lesson) parentElement.closest("main, section")?.scrollTo(0, 0);
  parentElement.dataset.lesson = about.lesson;
  options.onDrags = (drags) => setStateValue("drags", { lesson: about.lesson, drags });
  player.then(
    (ready) => (ready.node.isConnected ? ready.load(text.slice(split + 1), about) : undefined),
    () => parentElement.replaceChildren("The charts could not load. Reload the page."),
  );
  return () => {
    mounts.delete(parentElement);
    player.then((ready) => ready.destroy());
  };
}
