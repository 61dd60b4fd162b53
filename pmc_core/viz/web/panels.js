// One chart or table of a board. All text goes in as text, never as markup.

const PLOT_CONFIG = {
  displaylogo: false,
  showSendToCloud: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
  doubleClick: "reset",
};

function element(tag, className = "", ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

function keyItems(keys) {
  return keys.map((key) => element("span", "pmc-key", swatch(key), key.name));
}

function withSubscripts(text) {
  return text.split(/_\{(.*?)\}/).map((piece, i) => (i % 2 ? element("sub", "", piece) : piece));
}

let webGlWorks;
function hasWebGl() {
  return (webGlWorks ??= Boolean(document.createElement("canvas").getContext("webgl")));
}

class Panel {
  constructor(player) {
    this.player = player;
    this.heading = element("figcaption");
    this.body = element("div", "pmc-body");
    this.node = element("figure", "pmc-panel", this.heading, this.body);
  }

  describe({ title, note, width, rows, keys = [], startsRow = false }) {
    const remark = note ? [element("span", "pmc-note", ...withSubscripts(note))] : [];
    this.heading.replaceChildren(element("strong", "", title), ...remark, ...keyItems(keys));
    this.node.style.setProperty("--width", width);
    this.node.style.setProperty("--rows", rows || 1);
    this.node.classList.toggle("pmc-fixed", rows > 0);
    this.node.classList.toggle("pmc-first", startsRow);
    this.node.classList.toggle("pmc-wide", width > 6);
  }

  remove() {
    this.node.remove();
  }
}

class TablePanel extends Panel {
  load(content) {
    Object.assign(this, { content, shown: null });
    this.body.classList.add("pmc-table");
    this.body.tabIndex = 0;
  }

  show(frame) {
    const { columns, frames } = this.content;
    const rows = frames[Math.min(frame, frames.length - 1)];
    if (rows === this.shown) return;
    this.shown = rows;
    const line = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", this.cell(cell))));
    const [head, body] = [line("th", columns), rows.map((row) => line("td", row))];
    // On a phone, a table of many columns shows each row as a card whose cells carry their own labels.
    body.forEach((row) => columns.forEach((name, i) => (row.children[i].dataset.label = name)));
    const kind = columns.length > 5 && !this.content.rows ? "pmc-cards" : "";
    this.body.replaceChildren(element("table", kind, element("thead", "", head), element("tbody", "", ...body)));
  }

  cell(cell) {
    const { appRoot } = this.player.options;
    if (typeof cell === "string") return cell;
    return appRoot ? Object.assign(element("a", "", cell.text), { href: appRoot + cell.address }) : "";
  }
}

class ChartPanel extends Panel {
  constructor(player) {
    super(player);
    this.plot = element("div", "pmc-plot");
    this.canvas = element("canvas", "pmc-marks");
    this.body.append(this.plot, this.canvas);
    this.body.setAttribute("role", "img");
    this.watcher = new ResizeObserver(() => this.resize());
  }

  size() {
    return { width: this.body.clientWidth, height: this.body.clientHeight };
  }

  async load(content) {
    this.scene = content.scene && hasWebGl() ? content.scene : null;
    if (content.scene && !this.scene) this.heading.append(element("em", "", "3-d needs WebGL, which is off here."));
    this.layers = this.scene ? [] : content.layers.map(unpackLayer);
    this.body.setAttribute("aria-label", content.title);
    const { data, layout } = this.scene ?? content.figure;
    this.paths = this.scene?.paths.map((index) => ({ index, ...data[index] }));
    this.plot.classList.toggle("pmc-clickable", Boolean(layout.clickanywhere));
    // On a touch screen a drag must scroll the page.
    const touch = matchMedia("(pointer: coarse)").matches;
    const look = { font: { ...layout.font, family: getComputedStyle(this.node).fontFamily }, ...this.size() };
    const config = this.scene || touch ? { ...PLOT_CONFIG, displayModeBar: false } : PLOT_CONFIG;
    const first = !this.plot._fullLayout;
    await this.player.plotly.react(this.plot, data, { ...layout, ...look, ...(touch && { dragmode: false }) }, config);
    if (first) this.listen();
  }

  listen() {
    this.watcher.observe(this.body);
    for (const event of ["plotly_afterplot", "plotly_relayout", "plotly_relayouting"]) {
      this.plot.on(event, () => this.scene || this.show(this.player.frame));
    }
    this.plot.on("plotly_click", ({ event }) => {
      const { xaxis, yaxis, clickanywhere } = this.plot._fullLayout;
      if (!clickanywhere) return;
      const box = this.plot.getBoundingClientRect();
      const x = xaxis.p2d(event.clientX - box.left - xaxis._offset);
      this.player.options.onClick?.([x, yaxis.p2d(event.clientY - box.top - yaxis._offset)]);
    });
  }

  resize() {
    const { width, height } = this.size();
    const drawn = this.plot._fullLayout;
    if (drawn && width && height && (width !== drawn.width || height !== drawn.height)) {
      this.player.plotly.relayout(this.plot, { width, height });
    }
  }

  show(frame) {
    const drawn = this.plot._fullLayout;
    this.canvas.hidden = !this.layers.length;
    if (this.scene) {
      const upTo = (axis) => this.paths.map((path) => path[axis].slice(0, this.scene.reveal[frame]));
      const indices = this.paths.map((path) => path.index);
      this.player.plotly.restyle(this.plot, { x: upTo("x"), y: upTo("y"), z: upTo("z") }, indices);
    } else if (this.layers.length && drawn?.xaxis?._length) {
      paintLayers(this.canvas, drawn, this.layers, frame, this.player.board.groups);
    }
  }

  remove() {
    this.watcher.disconnect();
    this.player.plotly.purge(this.plot);
    super.remove();
  }
}
