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

/** Return the groups of charts between a player and the next, which show its run. @param {HTMLElement} host */
function groupsAfter(host) {
  const all = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".pmc-host, .pmc-group")]);
  const later = all.slice(all.indexOf(host) + 1);
  const next = later.findIndex((node) => hosts.includes(node));
  return next < 0 ? later : later.slice(0, next);
}

/** Return the player that gets the keyboard: the one presenting, or focused and visible, or else most visible. */
function hostWithKeys() {
  const heightInView = (/** @type {HTMLElement} */ node) => {
    const { top, bottom } = node.getBoundingClientRect();
    return Math.min(bottom, innerHeight) - Math.max(top, 0);
  };
  const visibleHeight = (/** @type {HTMLElement} */ host) =>
    Math.max(...[host, ...groupsAfter(host)].map(heightInView));
  return (
    hosts.find((host) => host.querySelector(".pmc-presenting")) ??
    hosts.find((host) => host.matches(":focus-within, :hover") && visibleHeight(host) > 0) ??
    hosts.reduce((best, host) => (visibleHeight(host) > visibleHeight(best) ? host : best))
  );
}

hosts.forEach((host, index) => {
  const [board, about] = [...host.querySelectorAll("script")].map((script) => script.textContent ?? "");
  const player = new Player(host, {
    plotlyAddress,
    hasKeys: () => hostWithKeys() === host,
    groups: () => groupsAfter(host),
  });
  const asked = index ? {} : optionsInUrl();
  const start = () => player.load(board, { ...JSON.parse(about), ...asked });
  start();
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", start);
});
