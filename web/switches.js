// Buttons over the lines of the legend, which switch their categories and layers off.

import { element, setBox } from "./dom.js";

/** @param {Switch} it */
function keyOf(it) {
  return `${it.layer} ${it.category}`;
}

export class Switches {
  /** They are kept from view to view, and so is the focus. @type {Map<string, HTMLButtonElement>} */
  buttons = new Map();

  /**
   * @param {HTMLElement} frame
   * @param {Switch[]} off
   * @param {() => void} onChange
   */
  constructor(frame, off, onChange) {
    this.group = element(frame, "div", { class: "roundel-switches" });
    this.off = new Map(off.map((it) => [keyOf(it), it]));
    this.onChange = onChange;
  }

  /** @param {Frame} frame */
  show(frame) {
    for (const button of this.buttons.values()) button.toggleAttribute("data-stale", true);
    for (const { switch: it, name, box } of frame.switches) {
      const button = this.buttons.get(keyOf(it)) ?? this.add(it);
      button.setAttribute("aria-label", name);
      button.removeAttribute("data-stale");
      setBox(button, box, frame.size);
    }
  }

  /** @param {Switch} it */
  add(it) {
    const key = keyOf(it);
    const button = element(this.group, "button", {
      type: "button",
      role: "switch",
      "aria-checked": `${!this.off.has(key)}`,
    });
    button.addEventListener("click", () => {
      if (!this.off.delete(key)) this.off.set(key, it);
      button.setAttribute("aria-checked", `${!this.off.has(key)}`);
      this.onChange();
    });
    this.buttons.set(key, button);
    return button;
  }
}
