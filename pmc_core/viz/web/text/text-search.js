// Finds words in the page's text, as Ranges, without changing any element.

/** Return a regular expression for a name, with or without an initial capital. @param {string} name */
function patternOf([first, ...rest]) {
  const escaped = (/** @type {string} */ text) => text.replace(/[$()*+.?[\\\]^{|}/]/g, "\\$&");
  const isLatin = /[a-z]/i.test(first);
  const start = isLatin ? `[${first.toLowerCase()}${first.toUpperCase()}]` : escaped(first);
  return `(${start}${escaped(rest.join(""))})`;
}

/**
 * Yield each whole-word match, with the `index` of its name. The longest name wins.
 * @param {Iterable<Element>} blocks @param {string[]} names
 */
export function* findWords(blocks, names) {
  const order = names.map((_, index) => index).sort((one, other) => names[other].length - names[one].length);
  const choices = order.map((index) => patternOf(names[index])).join("|");
  const pattern = new RegExp(`(?<![\\p{L}\\d-])(?:${choices})(?![\\p{L}\\d-])`, "gu");
  for (const block of names.length ? blocks : []) {
    const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
    for (let node = walker.nextNode(); node; node = walker.nextNode()) {
      if (node.parentElement?.closest("button, summary, a, code, math, .katex")) continue;
      for (const match of node.nodeValue?.matchAll(pattern) ?? []) {
        const range = new Range();
        range.setStart(node, match.index);
        range.setEnd(node, match.index + match[0].length);
        yield { range, block, index: order[match.findIndex((group, i) => i && group) - 1] };
      }
    }
  }
}

/** @template {{range: Range}} Match @param {PointerEvent} event @param {Match[]} matches */
export function matchUnder({ target, clientX: x, clientY: y }, matches) {
  const covers = (/** @type {DOMRect} */ box) => x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
  const block = target instanceof Element && target.closest("p, li, figcaption, .pmc-line, math, .katex");
  if (!block) return undefined;
  return matches.find(({ range }) => range.intersectsNode(block) && [...range.getClientRects()].some(covers));
}

/** @param {Element} scope @param {string} selector */
export function unfolded(scope, selector) {
  return [...scope.querySelectorAll(selector)].filter((node) => !node.closest("details:not([open])"));
}
