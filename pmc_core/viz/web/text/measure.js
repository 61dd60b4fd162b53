// Measures text without laying out the page.

/** @type {CanvasRenderingContext2D | undefined} */
let ruler;

/** @param {string} font @param {string} text */
export function measureIn(font, text) {
  ruler ??= /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  ruler.font = font;
  return ruler.measureText(text);
}
