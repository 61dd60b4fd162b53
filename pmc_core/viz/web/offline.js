// Starts the players of a page that has no server. plotly's script comes after this one.

import { Player } from "./player.js";

const query = new URLSearchParams(location.search);
const plotlyRead = new Promise((done) =>
  addEventListener("DOMContentLoaded", () => done(Reflect.get(window, "Plotly"))),
);
const hosts = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".pmc-host")]);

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
  const player = new Player(host, { plotly: () => plotlyRead, hasKeys: () => hostWithKeys() === host });
  const asked = index
    ? {}
    : {
        ...(/^\d+$/.test(query.get("frame") ?? "") && { frame: Number(query.get("frame")) }),
        present: /^(true|1)$/i.test(query.get("present") ?? ""),
      };
  const start = () => player.load(board, { ...JSON.parse(about), ...asked });
  start();
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", start);
});
