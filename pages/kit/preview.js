// Shows the front page's first picture while Streamlit is still starting, which takes most of the wait. The preview
// has the page's layout, from preview.css, so that nothing moves when the page replaces it.

/** @import {Metadata} from "../../pmc_core/viz/web/data/types.js" */
import { Player } from "../../pmc_core/viz/web/player/player.js";
import { element } from "../../pmc_core/viz/web/text/dom.js";

// After this long, whatever Streamlit has to show matters more, such as a lost connection.
const LONGEST_PREVIEW = 8000;

let previewTemplate = /** @type {HTMLTemplateElement | null} */ (document.querySelector("template#pmc-preview"));
/** @type {{node: HTMLElement, player: Player} | null} */
let preview = null;
// The page's font is asked for now, so that the text is not laid out twice.
const previewFont = previewTemplate && document.fonts.load('1em "Source Sans"').catch(() => {});

/** Show a run, if the server offered a preview and the page is not yet there. @param {{payload: string, about: Metadata}} run */
export async function showPreview({ payload, about }) {
  await previewFont;
  if (!previewTemplate || !document.body || document.querySelector("h1")) return;
  const host = element("div");
  const node = Object.assign(element("div", "pmc-preview", element("main", "", previewTemplate.content, host)), {
    inert: true,
  });
  previewTemplate = null;
  document.body.append(node);
  preview = { node, player: new Player(host, { plotlyAddress: () => "", hasKeys: () => false, isPreview: true }) };
  preview.player.load(payload, about);
  setTimeout(removePreview, LONGEST_PREVIEW);
}

export function removePreview() {
  preview?.player.destroy();
  preview?.node.remove();
  preview = previewTemplate = null;
}
