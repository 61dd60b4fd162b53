// Shows the frames of a finished run. It does no maths and asks the server for nothing.

const DARK_THEME = { ink: "#f0f2f6", paper: "#171b24", shade: "#66728c" };
const SPEEDS = [0.5, 1, 2, 4];
const ICONS = {
  start: "M5 5h2v14H5zM19 5v14L8 12z",
  back: "M15.5 5 8 12l7.5 7 1.5-1.6L11.2 12 17 6.6z",
  play: "M7 4v16l13-8z",
  pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  forward: "M8.5 5 16 12l-7.5 7L7 17.4 12.8 12 7 6.6z",
};

function setIcon(button, name, label) {
  button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;
  button.title = label;
  button.setAttribute("aria-label", label);
}

class Player {
  // options: onClick([x, y]) for clickable charts, and appRoot for links in tables.
  constructor(host, plotly, options = {}) {
    Object.assign(this, { plotly, options, panels: [], frame: 0, timer: null, loading: Promise.resolve() });
    this.keys = element("div", "pmc-keys");
    this.grid = element("div", "pmc-grid");
    this.transport = this.buildTransport();
    this.node = element("div", "pmc-player", element("div", "pmc-top", this.transport, this.keys), this.grid);
    host.append(this.node);
    this.onKey = (event) => this.pressed(event);
    document.addEventListener("keydown", this.onKey);
  }

  buildTransport() {
    const button = (name, label, action) => {
      const node = Object.assign(element("button"), { type: "button", onclick: action });
      setIcon(node, name, label);
      return node;
    };
    this.playButton = button("play", "Play", () => this.toggle());
    this.scrubber = Object.assign(element("input"), { type: "range", min: 0, ariaLabel: "Frame" });
    this.scrubber.oninput = () => this.jump(Number(this.scrubber.value));
    this.speed = element("select", "", ...SPEEDS.map((speed) => new Option(`${speed}×`, speed, false, speed === 1)));
    this.speed.ariaLabel = "Speed";
    this.caption = element("output", "pmc-caption");
    return element(
      "div",
      "pmc-transport",
      button("start", "Back to the start", () => this.jump(0)),
      button("back", "Step back", () => this.jump(this.frame - 1)),
      this.playButton,
      button("forward", "Step forward", () => this.jump(this.frame + 1)),
      this.scrubber,
      this.speed,
      this.caption,
    );
  }

  // Loads queue up, so a quick change of settings cannot interleave two boards.
  load(json) {
    const draw = () => this.draw(json);
    return (this.loading = this.loading.then(draw, draw));
  }

  isDark() {
    const [red, green, blue] = getComputedStyle(this.node).color.match(/[\d.]+/g).map(Number);
    return red + green + blue > 384;
  }

  async draw(json) {
    const [dark, sameRun] = [this.isDark(), json === this.json];
    if (sameRun && dark === this.dark) return;
    this.pause();
    Object.assign(this, { json, dark });
    delete this.node.dataset.ready;
    const board = JSON.parse(json);
    const swaps = new Map(Object.entries(board.themed).map(([role, colour]) => [colour, DARK_THEME[role]]));
    this.board = dark ? JSON.parse(json, (_, value) => swaps.get(value) ?? value) : board;
    this.last = Math.max(0, board.captions.length - 1);
    if (!sameRun) this.frame = board.opensAtStart ? 0 : this.last;
    this.scrubber.max = this.last;
    this.transport.hidden = !this.last;
    this.keys.replaceChildren(...keyItems(this.board.keys));
    this.arrange(this.board.panels);
    this.showTransport();
    for (const [i, panel] of this.panels.entries()) {
      await panel.load(this.board.panels[i]);
      // The first time, each chart appears as it is drawn. Later they all change at once.
      if (!this.loads && !document.hidden) {
        panel.show(this.frame);
        await new Promise((resume) => setTimeout(resume));
      }
    }
    this.show(this.frame);
    this.node.dataset.ready = this.loads = (this.loads ?? 0) + 1;
  }

  // Panels are reused where they can be, so a new run does not blank the charts.
  arrange(contents) {
    const old = this.panels;
    this.grid.classList.toggle("pmc-long", contents.reduce((area, { width, rows }) => area + width * rows, 0) > 24);
    this.panels = contents.map((content, i) => {
      const Kind = content.figure ? ChartPanel : TablePanel;
      const panel = old[i] instanceof Kind ? old[i] : new Kind(this);
      if (panel !== old[i]) this.grid.insertBefore(panel.node, old[i]?.node ?? null);
      panel.describe(content);
      return panel;
    });
    old.filter((panel) => !this.panels.includes(panel)).forEach((panel) => panel.remove());
  }

  show(frame) {
    this.frame = Math.max(0, Math.min(this.last, frame));
    this.showTransport();
    this.panels.forEach((panel) => panel.show(this.frame));
  }

  showTransport() {
    this.scrubber.value = this.node.dataset.frame = this.frame;
    this.caption.textContent = this.scrubber.ariaValueText = this.board.captions[this.frame] ?? "";
  }

  jump(frame) {
    this.pause();
    this.show(frame);
  }

  toggle() {
    if (this.timer !== null) return this.pause();
    setIcon(this.playButton, "pause", "Pause");
    const advance = (frame) => {
      this.show(frame);
      if (this.frame === this.last) return this.pause();
      const wait = Math.min(1200, Math.max(150, 9000 / this.last)) / Number(this.speed.value);
      this.timer = setTimeout(() => advance(this.frame + 1), wait);
    };
    advance(this.frame === this.last ? 0 : this.frame + 1);
  }

  pause() {
    clearTimeout(this.timer);
    this.timer = null;
    setIcon(this.playButton, "play", "Play");
  }

  pressed(event) {
    if (!this.last || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
    const within = (selector) => event.target.closest?.(selector);
    // A clicker's keys work wherever the focus is; the others belong to a focused control.
    const typing = within("input:not([type=range]), textarea, select, [role=listbox], [role=grid]");
    const steering = typing || (event.target !== this.scrubber && within("input, [role=slider], [role=radiogroup]"));
    const step = { PageDown: 1, PageUp: -1, ...(!steering && { ArrowRight: 1, ArrowLeft: -1 }) }[event.key];
    if (step) this.jump(this.frame + step);
    else if (event.key === " " && !typing && !within("button, summary, a, [role=button]")) this.toggle();
    else return;
    event.preventDefault();
  }

  destroy() {
    this.pause();
    document.removeEventListener("keydown", this.onKey);
    this.panels.forEach((panel) => panel.remove());
    this.node.remove();
  }
}
