// Presenter mode: the figure alone, on the whole screen.

/** @import {Metadata} from "../data/types.js" */
/** @import {Screens} from "./screens.js" */
import { button, element, setText } from "../text/dom.js";

/** Return the frame and modes that the URL asks for, on a page with no server to parse it. */
export function optionsInUrl() {
  const query = new URLSearchParams(location.search);
  const isSet = (/** @type {string} */ name) => /^(true|1)$/i.test(query.get(name) ?? "");
  /** @type {Metadata["predict"]} */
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
    this.listeners = new AbortController();
    // Escape leaves full screen without sending a key event, so listen for the change itself.
    const left = () => document.fullscreenElement || this.set(false);
    document.addEventListener("fullscreenchange", left, { signal: this.listeners.signal });
  }

  toggle() {
    this.set(!this.isOn);
    // If full screen is refused, the player still fills the window.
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
    this.screens.goTo(0);
    this.label();
    this.writeUrl();
    this.onChange(isOn);
  }

  /** Record the mode in the URL, so that a reload or a link keeps it. A notebook's iframe has no URL. */
  writeUrl() {
    if (location.protocol === "about:") return;
    const address = new URL(location.href);
    if (this.isOn) address.searchParams.set("present", "true");
    else address.searchParams.delete("present");
    history.replaceState(history.state, "", address);
  }

  /** @param {number} count */
  turn(count) {
    this.screens.enlarge(null);
    this.screens.goTo(this.screens.current + count);
    this.label();
  }

  label() {
    const { current, rows } = this.screens;
    this.pager.hidden = !this.isOn || rows.length < 2;
    setText(this.pager, `More (${current + 1} of ${rows.length})`);
  }

  /**
   * Handle a key, and return whether it was used.
   * @param {KeyboardEvent} event @param {boolean} isStill with no frames, a clicker turns the screens
   */
  onKeyDown({ key }, isStill) {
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
