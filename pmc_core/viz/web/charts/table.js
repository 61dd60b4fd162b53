// A table, which may change with the frame.

/** @import {Cell, PlayerContext, Table} from "../data/types.js" */
import { element } from "../text/dom.js";
import { Panel } from "./panel.js";

export class TablePanel extends Panel {
  /** @param {PlayerContext} context @param {Table} content */
  constructor(context, content) {
    super(context);
    this.content = content;
    /** @type {Cell[][] | null} */
    this.shown = null;
    this.body.classList.add("pmc-table");
    Object.assign(this.body, { tabIndex: 0, role: "group" });
  }

  /** @param {Table} content */
  load(content) {
    this.content = content;
    this.body.ariaLabel = content.title;
    this.describe(content);
    this.show();
  }

  show() {
    const { columns, frames } = this.content;
    const rows = frames[Math.min(this.context.playback.frame, frames.length - 1)];
    if (rows === this.shown) return;
    this.shown = rows;
    const head = element("tr", "", ...columns.map((name) => element(name ? "th" : "td", "", name)));
    const body = rows.map((row) => element("tr", "", ...row.map((cell, i) => this.cell(cell, columns[i]))));
    // On a phone, a table of many columns shows each row as a card whose cells carry their own labels.
    const kind = columns.length > 5 && !this.content.rows ? "pmc-cards" : "";
    this.body.replaceChildren(element("table", kind, element("thead", "", head), element("tbody", "", ...body)));
  }

  /** @param {Cell} cell @param {string} column */
  cell(cell, column) {
    const { appRoot } = this.context.options;
    const node = element("td");
    node.dataset.label = column;
    if (typeof cell === "string") node.append(cell);
    else if (appRoot) node.append(Object.assign(element("a", "", cell.text), { href: appRoot + cell.address }));
    return node;
  }
}
