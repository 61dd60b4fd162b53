// A board, from the JSON of payload.py.

/** @import {Board} from "./types.js" */
import { unpack } from "./arrays.js";

/** The scenery that was read last, which a new seed leaves alone. */
let lastScenery = { text: "", ink: "", parts: /** @type {object[]} */ ([]) };

/** The first neutral colour is the ink, which follows the theme. @param {string} json @param {string} ink @returns {Board} */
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
      else if (value.inScenery !== undefined) holder[name] = lastScenery.parts[value.inScenery];
      else revive(value);
    }
  };
  if (text !== lastScenery.text || ink !== lastScenery.ink) {
    lastScenery = { text, ink, parts: JSON.parse(`${text.slice(0, -1)}}`).scenery };
    revive(lastScenery.parts);
  }
  revive(board);
  return board;
}
