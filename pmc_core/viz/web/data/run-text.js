// Reads a run in the form of run_text.py, which the static site stores and the server sends.

/**
 * Return a run's header, its static layers, and the whole payload that a player loads.
 * @param {string} text @param {string} known the static layers, for a text that leaves them out
 */
export function readRunText(text, known) {
  const [header, board, own] = text.split("\n");
  const staticLayers = own || known;
  return { header: JSON.parse(header), staticLayers, payload: `${staticLayers}\n${board}` };
}
