// What is said of a symbol, beside it and always within the picture.

import { element, setBox } from "./dom.js";
import { clamped } from "./moves.js";

const TOOLTIP_GAP_PX = 10;
const TOOLTIP_EDGE_PX = 4;
/** It may cover a larger symbol, whose edge could be far from the pointer. */
const TOOLTIP_MAX_RADIUS_PX = 40;

export class Tooltip {
  /** @param {HTMLElement} frame */
  constructor(frame) {
    this.frame = frame;
    this.ring = element(frame, "div", { class: "roundel-ring", hidden: "" });
    const announcer = element(frame, "div", { "aria-live": "polite" });
    this.box = element(announcer, "div", { class: "roundel-tooltip", role: "tooltip", hidden: "" });
  }

  hide() {
    this.box.hidden = this.ring.hidden = true;
  }

  /**
   * @param {Pointed | null | undefined} pointed
   * @param {Point} size
   */
  show(pointed, size) {
    if (!pointed) return this.hide();
    const { tooltip, at } = pointed;
    const radius = pointed.radius ? Math.max(pointed.radius, 2) + 2 : 0;
    this.box.hidden = false;
    this.ring.hidden = radius === 0;
    setBox(this.ring, [at[0] - radius, at[1] - radius, 2 * radius, 2 * radius], size);
    this.box.replaceChildren();
    element(this.box, "div", { class: "roundel-value" }, tooltip.value);
    for (const line of tooltip.lines) element(this.box, "div", {}, line);
    for (const cells of tooltip.rows) {
      const row = element(this.box, "div", { class: "roundel-row" });
      for (const cell of cells) element(row, "span", {}, cell);
    }
    const scale = this.frame.clientWidth / size[0];
    this.place(at[0] * scale, at[1] * scale, Math.min(radius * scale, TOOLTIP_MAX_RADIUS_PX) + TOOLTIP_GAP_PX);
  }

  /**
   * On the side that has more room, or else above or below.
   * @param {number} x
   * @param {number} y
   * @param {number} gap
   */
  place(x, y, gap) {
    const [{ offsetWidth: width, offsetHeight: height }, { clientWidth, clientHeight }] = [this.box, this.frame];
    const beside = x > clientWidth / 2 ? x - gap - width : x + gap;
    const left = clamped(beside, TOOLTIP_EDGE_PX, clientWidth - width - TOOLTIP_EDGE_PX);
    const clear = y > clientHeight / 2 ? y - gap - height : y + gap;
    const top = clamped(
      left === beside ? y - height / 2 : clear,
      TOOLTIP_EDGE_PX,
      clientHeight - height - TOOLTIP_EDGE_PX,
    );
    this.box.style.transform = `translate(${Math.round(left)}px, ${Math.round(top)}px)`;
  }
}
