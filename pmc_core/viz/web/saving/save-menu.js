// A chart's Save button, with its choice of SVG or PNG.

/** @import {ChartPanel} from "../charts/chart.js" */
import { button, element, iconButton } from "../text/dom.js";
import { SLIDE, slideSvg } from "./slide.js";

const PNG_SCALE = 2;
// In milliseconds. Safari reads a download's address some time after the click.
const DOWNLOAD_LIFETIME = 60_000;

/** The PNG is a picture of the SVG, so the two cannot differ. @param {Blob} svg @returns {Promise<Blob>} */
async function rasterised(svg) {
  const [width, height] = [PNG_SCALE * SLIDE.width, PNG_SCALE * SLIDE.height];
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode();
  const canvas = Object.assign(element("canvas"), { width, height });
  canvas.getContext("2d")?.drawImage(image, 0, 0, width, height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve, reject) => canvas.toBlob((png) => (png ? resolve(png) : reject(new Error("No PNG")))));
}

/** @param {ChartPanel} panel @param {string} format */
async function saveChart(panel, format) {
  const svg = new Blob([slideSvg(panel)], { type: "image/svg+xml" });
  const name = panel.content.title.replace(/[^\p{L}\d]+/gu, "-").replace(/^-|-$/g, "") || "chart";
  const href = URL.createObjectURL(format === "SVG" ? svg : await rasterised(svg));
  Object.assign(element("a"), { href, download: `${name}.${format}`.toLowerCase() }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFETIME);
}

export class SaveMenu {
  /** @param {ChartPanel} panel */
  constructor(panel) {
    this.opener = iconButton("save", "Save as PNG or SVG", () => this.setOpen(this.opener.ariaExpanded !== "true"));
    this.choices = ["PNG", "SVG"].map((format) =>
      button(format, () => {
        this.close();
        saveChart(panel, format).catch(() => panel.context.showNotice(`The chart could not be saved as ${format}.`));
      }),
    );
    this.node = element("span", "pmc-save", this.opener, element("span", "pmc-formats", ...this.choices));
    this.node.onkeydown = (event) => {
      if (event.key !== "Escape" || this.opener.ariaExpanded !== "true") return;
      this.close();
      event.preventDefault();
    };
    const closeIfOutside = (/** @type {EventTarget | null} */ target) =>
      target instanceof Node && !this.node.contains(target) && this.setOpen(false);
    this.node.addEventListener("focusout", ({ relatedTarget }) => closeIfOutside(relatedTarget));
    this.onPointerDown = (/** @type {Event} */ { target }) => closeIfOutside(target);
    this.setOpen(false);
  }

  /** @param {string} title the chart's */
  label(title) {
    this.opener.ariaLabel = `Save: ${title}`;
    for (const choice of this.choices) choice.ariaLabel = `Save as ${choice.textContent}: ${title}`;
  }

  /** @param {boolean} isOpen */
  setOpen(isOpen) {
    this.opener.ariaExpanded = String(isOpen);
    if (isOpen) addEventListener("pointerdown", this.onPointerDown);
    else removeEventListener("pointerdown", this.onPointerDown);
  }

  /** Close the menu, and give the keyboard's focus back to its button. */
  close() {
    if (this.node.querySelector(":focus-visible")) this.opener.focus();
    this.setOpen(false);
  }
}
