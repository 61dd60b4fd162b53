// Starts the players of a page that has no server.

import { bytesOf } from "../data/arrays.js";
import { Player } from "../player/player.js";
import { optionsInUrl } from "../player/presenter.js";

const hosts = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".pmc-host")]);

/** Return a URL for plotly.js, which a page with a 3-d chart embeds gzipped. */
async function plotlyAddress() {
  const bytes = bytesOf(document.getElementById("pmc-plotly")?.textContent ?? "");
  const unzipped = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const headers = { "Content-Type": "text/javascript;charset=utf-8" };
  return URL.createObjectURL(await new Response(unzipped, { headers }).blob());
}

/** Return the player that gets the keyboard: the one presenting, or focused and visible, or else most visible. */
function hostWithKeys() {
  const visibleHeight = (/** @type {HTMLElement} */ host) => {
    const { top, bottom } = host.getBoundingClientRect();
    return Math.min(bottom, innerHeight) - Math.max(top, 0);
  };
  return (
    hosts.find((host) => host.querySelector(".pmc-presenting")) ??
    hosts.find((host) => host.matches(":focus-within, :hover") && visibleHeight(host) > 0) ??
    hosts.reduce((best, host) => (visibleHeight(host) > visibleHeight(best) ? host : best))
  );
}

hosts.forEach((host, index) => {
  const [board, about] = [...host.querySelectorAll("script")].map((script) => script.textContent ?? "");
  const player = new Player(host, { plotlyAddress, hasKeys: () => hostWithKeys() === host });
  const asked = index ? {} : optionsInUrl();
  const start = () => player.load(board, { ...JSON.parse(about), ...asked });
  start();
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", start);
});
