// Presenter mode: the figure alone, on the whole screen.

/** @import {About} from "./types.js" */
/** @import {Screens} from "./screens.js" */
import { button, element, setText } from "./dom.js";

/** The frame and the modes that a link asks for, where there is no server to read it. */
export function askedInAddress() {
  const query = new URLSearchParams(location.search);
  const isSet = (/** @type {string} */ name) => /^(true|1)$/i.test(query.get(name) ?? "");
  /** @type {About["predict"]} */
  const predict = query.get("predict") === "once" ? "once" : isSet("predict");
  return {
    ...(/^\d+$/.test(query.get("frame") ?? "") && { frame: Number(query.get("frame")) }),
    ...(query.has("predict") && { predict }),
    present: isSet("present"),
  };
}

export class Presenter {
  /** @param {HTMLElement} player @param {Screens} screens @param {(isOn: boolean) => void} onChange */
  constructor(player, screens, onChange) {
    this.player = player;
    this.screens = screens;
    this.onChange = onChange;
    this.isOn = false;
    this.title = element("div", "pmc-title");
    this.pager = button("", () => this.turn(1));
    this.pager.className = "pmc-pager";
    this.switch = button("Present", () => this.toggle());
    Object.assign(this.switch, { ariaKeyShortcuts: "P", title: "Presenter mode (P)" });
    this.node = element("div", "pmc-modes", this.pager, this.switch);
    this.ending = new AbortController();
    // The browser keeps Escape to itself when it leaves the full screen.
    const left = () => document.fullscreenElement || this.set(false);
    document.addEventListener("fullscreenchange", left, { signal: this.ending.signal });
  }

  toggle() {
    this.set(!this.isOn);
    // Without the full screen, the window will do.
    if (this.isOn) document.documentElement.requestFullscreen?.().catch(() => {});
  }

  /** @param {boolean} isOn */
  set(isOn) {
    if (isOn === this.isOn) return;
    this.isOn = isOn;
    this.player.classList.toggle("pmc-presenting", isOn);
    this.switch.textContent = isOn ? "Leave" : "Present";
    if (!isOn && document.fullscreenElement) document.exitFullscreen().catch(() => {});
    this.screens.enlarge(null);
    this.screens.turnTo(0);
    this.label();
    this.remember();
    this.onChange(isOn);
  }

  /** So that a reload, or the link, presents too. A notebook's frame has no address of its own. */
  remember() {
    if (location.protocol === "about:") return;
    const address = new URL(location.href);
    if (this.isOn) address.searchParams.set("present", "true");
    else address.searchParams.delete("present");
    history.replaceState(history.state, "", address);
  }

  /** @param {number} count */
  turn(count) {
    this.screens.enlarge(null);
    this.screens.turnTo(this.screens.current + count);
    this.label();
  }

  label() {
    const { current, rows } = this.screens;
    this.pager.hidden = !this.isOn || rows.length < 2;
    setText(this.pager, `More (${current + 1} of ${rows.length})`);
  }

  /** Says whether the key was ours. @param {KeyboardEvent} event @param {boolean} isStill with no frames, a clicker turns the screens */
  press({ key }, isStill) {
    const turn = {
      ArrowDown: 1,
      ArrowUp: -1,
      ...(isStill && { PageDown: 1, ArrowRight: 1, PageUp: -1, ArrowLeft: -1 }),
    }[key];
    if (key.toLowerCase() === "p") this.toggle();
    else if (key === "Escape" && this.screens.enlarged) this.screens.enlarge(null);
    else if (key === "Escape" && this.isOn) this.set(false);
    else if (turn && this.isOn) this.turn(turn);
    else return false;
    return true;
  }
}
