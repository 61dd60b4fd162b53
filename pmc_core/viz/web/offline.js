// Starts the player of a page that has no server. plotly's script comes after this one.

import { Player } from "./player.js";

const textOf = (/** @type {string} */ id) => document.getElementById(id)?.textContent ?? "";
const query = new URLSearchParams(location.search);
const plotlyRead = new Promise((done) =>
  addEventListener("DOMContentLoaded", () => done(Reflect.get(window, "Plotly"))),
);
const player = new Player(/** @type {HTMLElement} */ (document.getElementById("stage")), { plotly: () => plotlyRead });
const start = () =>
  player.load(textOf("board"), {
    ...JSON.parse(textOf("about")),
    frame: /^\d+$/.test(query.get("frame") ?? "") ? Number(query.get("frame")) : null,
    present: /^(true|1)$/i.test(query.get("present") ?? ""),
  });

start();
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", start);
