// Parses the JSON of payload.py into a board.

/** @import {Board} from "./types.js" */
import { unpack } from "./arrays.js";

/** The static layers that were parsed last. A run with a new seed reuses them. */
let lastStatic = { text: "", ink: "", parts: /** @type {object[]} */ ([]) };

/**
 * Parse a payload, and replace its first neutral colour by `ink`, the theme's text colour.
 * @param {string} json @param {string} ink @returns {Board}
 */
export function readBoard(json, ink) {
  const split = json.indexOf("\n");
  const [text, board] = [json.slice(0, split), JSON.parse(`{${json.slice(split)}`)];
  const sent = board.neutral[0];
  const revive = (/** @type {any} */ holder) => {
    for (const name in holder) {
      const value = holder[name];
      if (value === sent) holder[name] = ink;
      else if (!value || typeof value !== "object") continue;
      else if (value.bdata !== undefined) holder[name] = unpack(value);
      else if (value.staticIndex !== undefined) holder[name] = lastStatic.parts[value.staticIndex];
      else revive(value);
    }
  };
  if (text !== lastStatic.text || ink !== lastStatic.ink) {
    lastStatic = { text, ink, parts: JSON.parse(`${text.slice(0, -1)}}`).staticLayers };
    revive(lastStatic.parts);
  }
  revive(board);
  return board;
}
