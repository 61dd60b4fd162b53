// Numbers as text.

/**
 * Format a number to three digits, given its natural log. NaN means that it was too small to send.
 * @param {number} log
 */
export function fromLog(log) {
  if (Number.isNaN(log)) return "0";
  const power = Math.floor(log / Math.LN10 + 2e-4);
  if (power >= -4 && power < 6) return shortNumber(Math.exp(log));
  return `${Math.exp(log - power * Math.LN10).toFixed(2)}e${power}`.replace("-", "−");
}

/** @param {number} value */
export function shortNumber(value, digits = 3) {
  return String(Number(value.toPrecision(digits))).replaceAll("-", "−");
}
