// Starts the players of a page that has no server.

import { bytesOf } from "./arrays.js";
import { Player } from "./player.js";
import { askedInAddress } from "./presenter.js";

const hosts = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".pmc-host")]);

/** A page with a 3-d chart carries plotly.js, zipped. */
async function plotlyAddress() {
  const bytes = bytesOf(document.getElementById("pmc-plotly")?.textContent ?? "");
  const unzipped = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const headers = { "Content-Type": "text/javascript;charset=utf-8" };
  return URL.createObjectURL(await new Response(unzipped, { headers }).blob());
}

/** The one that presents, or else the one with the focus if it is in sight, or else the one most in sight. */
function hostWithKeys() {
  const inSight = (/** @type {HTMLElement} */ host) => {
    const { top, bottom } = host.getBoundingClientRect();
    return Math.min(bottom, innerHeight) - Math.max(top, 0);
  };
  return (
    hosts.find((host) => host.querySelector(".pmc-presenting")) ??
    hosts.find((host) => host.matches(":focus-within, :hover") && inSight(host) > 0) ??
    hosts.reduce((best, host) => (inSight(host) > inSight(best) ? host : best))
  );
}

hosts.forEach((host, index) => {
  const [board, about] = [...host.querySelectorAll("script")].map((script) => script.textContent ?? "");
  const player = new Player(host, { plotlyAddress, hasKeys: () => hostWithKeys() === host });
  const asked = index ? {} : askedInAddress();
  const start = () => player.load(board, { ...JSON.parse(about), ...asked });
  start();
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", start);
});
