// A map with its controls, for the page and for the widget.
//
// Its source has one request at a time. Meanwhile the view in hand is drawn moved, so no gesture waits for a merge.

import { element, setIcon } from "./dom.js";
import { listenToKeys, listenToPointers, listenToWheel } from "./gestures.js";
import { isStill, movedOn, partWay, remainder, STILL } from "./moves.js";
import { TimeBar } from "./time-bar.js";
import { Tooltip } from "./tooltip.js";

const GLIDE_MS = 180;
const HINT_MS = 1500;
/** A picture that needs a scroll bar at one width, and none at the width that is then left, must not flicker. */
const SCROLL_BAR_PX = 20;
const KEY_HELP =
  "Arrow keys pan, plus and minus zoom, and 0 goes back. N and P read the next and the previous symbol, from the largest.";

/** @template {Shown} View */
export class MapView {
  /** @type {View | null} */
  view = null;
  /** From the view in hand to the one that is wanted. */
  move = STILL;
  /** @type {{ start: Move, time: number } | null} */
  gliding = null;
  /** @type {Target | null} */
  target = null;
  /** @type {number | null} */
  step = null;
  /** @type {(() => Promise<Pointed | null>) | null} */
  question = null;
  /** Counts what was pointed at, so that a late answer is dropped. */
  pointings = 0;
  /** @type {number | null} */
  rank = null;
  /** @type {{ resolve: (view: View) => void, reject: (cause: unknown) => void }[]} */
  waiting = [];
  /** @type {TimeBar | null} */
  timeBar = null;
  widths = [0, 0];
  resizedAt = 0;
  isStale = true;
  isAsking = false;
  isAskingForView = false;
  isStalled = false;
  isDrawDue = false;
  hintTimer = 0;

  /**
   * @param {Node} parent
   * @param {Source<View>} source
   * @param {string} alt
   */
  constructor(parent, source, alt) {
    this.source = source;
    this.root = element(parent, "div", { class: "roundel", "aria-busy": "true" });
    this.frame = element(this.root, "div", { class: "roundel-frame" });
    const named = { role: "application", "aria-roledescription": "map", "aria-label": alt, "aria-describedby": "keys" };
    this.surface = element(this.frame, "div", { class: "roundel-map", tabindex: "0", ...named });
    element(this.frame, "p", { id: "keys", lang: "en", hidden: "" }, KEY_HELP);
    this.addButtons();
    const hint = "Click the map, or hold Ctrl, to zoom with the wheel";
    this.hint = element(this.frame, "div", { class: "roundel-hint", lang: "en", hidden: "" }, hint);
    this.tooltip = new Tooltip(this.frame);
    this.bar = element(this.root, "div", { class: "roundel-bar", lang: "en" });
    this.error = element(this.root, "div", { class: "roundel-error", role: "status", lang: "en" });
    listenToWheel(this.frame, this.surface, this);
    listenToPointers(this.surface, this);
    listenToKeys(this.frame, this);
    this.observer = new ResizeObserver(() => this.measure());
  }

  addButtons() {
    const bar = element(this.frame, "div", { class: "roundel-buttons", lang: "en" });
    /** @type {[string, string, () => void][]} */
    const buttons = [
      ["Zoom in", "M3 8h10M8 3v10", () => this.glide(2)],
      ["Zoom out", "M3 8h10", () => this.glide(0.5)],
      ["First view", "M3.2 6.5a5 5 0 1 1 .3 3.7M3 2.8v3.9h3.9", () => this.reset()],
    ];
    for (const [name, outline, action] of buttons) {
      const button = element(bar, "button", { type: "button" });
      setIcon(button, name, outline);
      button.addEventListener("click", action);
    }
  }

  /** @param {Time | null} time */
  start(time) {
    const show = (/** @type {number} */ step) => {
      this.step = step;
      return this.refresh();
    };
    if (time && time.captions.length > time.least + 1) this.timeBar = new TimeBar(this.bar, time, show);
    this.observer.observe(this.root);
    this.measure();
  }

  stop() {
    this.observer.disconnect();
    this.timeBar?.pause();
  }

  measure() {
    const [width, [present, earlier]] = [Math.floor(this.root.clientWidth), this.widths];
    const isEcho = width === earlier && width > present && width - present <= SCROLL_BAR_PX;
    if (width === 0 || width === present || (isEcho && performance.now() - this.resizedAt < 1000)) return;
    this.widths = [width, present];
    this.resizedAt = performance.now();
    this.isStale = true;
    this.ask();
  }

  /** @returns {Promise<View>} The latest view, once it is drawn. */
  ready() {
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      if (this.widths[0] > 0) this.measure();
      this.redraw();
    });
  }

  /** The view in hand, unless another is wanted. */
  settledView() {
    return this.isAskingForView || this.needsView() ? null : this.view;
  }

  /** Asks for the view again, since something that its source knows of has changed. */
  refresh() {
    this.isStale = true;
    this.point(null);
    return this.ready();
  }

  /** @param {Target} target */
  goTo(target) {
    [this.target, this.move, this.gliding, this.rank] = [target, STILL, null, null];
    this.isStale = true;
    this.point(null);
  }

  reset() {
    this.goTo("first");
  }

  /** @param {MouseEvent} event */
  pointOf(event) {
    const box = this.surface.getBoundingClientRect();
    const scale = (this.view?.size[0] ?? box.width) / box.width;
    return [(event.clientX - box.left) * scale, (event.clientY - box.top) * scale];
  }

  /**
   * @param {number} zoom
   * @param {Point} from
   * @param {Point} to
   */
  drag(zoom, from, to) {
    if (!this.view || this.isStalled) return;
    const holds = (/** @type {Box} */ box) =>
      from.every((px, axis) => px >= box[axis] && px <= box[axis] + box[axis + 2]);
    const panel = this.view.panels.find(holds) ?? this.view.panels[0];
    const [start, end] = [from, to].map((at) => at.map((px, axis) => px - panel[axis] - panel[axis + 2] / 2));
    this.move = movedOn(this.move, zoom, start, end, this.target ? undefined : this.view.limits);
    [this.gliding, this.rank] = [null, null];
    this.point(null);
    this.redraw();
  }

  /**
   * @param {number} zoom
   * @param {Point} [about]
   * @param {Point} [by]
   */
  glide(zoom, about, by = [0, 0]) {
    if (!this.view) return;
    const [[left, top, width, height], start] = [this.view.panels[0], this.drawnMove()];
    const [x, y] = about ?? [left + width / 2, top + height / 2];
    this.drag(zoom, [x, y], [x + by[0], y + by[1]]);
    if (!matchMedia("(prefers-reduced-motion: reduce)").matches) this.gliding = { start, time: performance.now() };
  }

  /** @param {Point | null} at */
  point(at) {
    this.pointings++;
    this.question = at && (() => this.source.hover(at));
    if (!at) this.tooltip.hide();
    this.ask();
  }

  /** @param {number} step */
  pointAtNext(step) {
    const rank = this.rank === null ? Math.min(step, 0) : this.rank + step;
    this.pointings++;
    [this.rank, this.question] = [rank, () => this.source.rank(rank)];
    this.ask();
  }

  hintAtWheel() {
    this.hint.hidden = false;
    clearTimeout(this.hintTimer);
    this.hintTimer = setTimeout(() => this.hint.setAttribute("hidden", ""), HINT_MS);
  }

  /**
   * While its source does not answer, the picture stays as it was, and says why.
   * @param {string} reason Empty once it answers again.
   */
  stall(reason) {
    this.isStalled = reason !== "";
    this.error.textContent = reason;
    this.redraw();
  }

  needsView() {
    return this.isStale || !isStill(this.move);
  }

  /** Sends the next request, if the source is free and there is any. */
  async ask() {
    if (this.isAsking || this.widths[0] === 0 || !(this.needsView() || this.question)) return;
    [this.isAsking, this.isAskingForView] = [true, this.needsView()];
    this.root.setAttribute("aria-busy", "true");
    try {
      await (this.isAskingForView ? this.askForView() : this.askOfPoint());
    } catch (cause) {
      this.move = STILL;
      this.error.textContent = cause instanceof Error ? cause.message : `${cause}`;
      for (const { reject } of this.waiting.splice(0)) reject(cause);
    }
    this.isAsking = this.isAskingForView = false;
    this.redraw();
    this.ask();
  }

  async askForView() {
    const [{ move, target, step }, [width]] = [this, this.widths];
    [this.isStale, this.target, this.step] = [false, null, null];
    const view = await this.source.change({ ...move, width, step, target });
    // A later target has dropped the move already.
    if (!this.target) this.move = remainder(this.move, move);
    if (this.gliding) this.gliding.start = remainder(this.gliding.start, move);
    this.adopt(view);
  }

  async askOfPoint() {
    const { question, pointings } = this;
    this.question = null;
    const pointed = await question?.();
    if (this.view && (pointings === this.pointings || this.question)) this.tooltip.show(pointed, this.view.size);
  }

  /** @param {View} view */
  adopt(view) {
    this.view = view;
    this.error.textContent = "";
    this.frame.style.width = `${view.size[0]}px`;
    this.surface.style.aspectRatio = `${view.size[0]} / ${view.size[1]}`;
    this.source.take(view);
    // One finger scrolls an article until the map is tapped.
    const page = document.documentElement;
    this.root.classList.toggle("roundel-scrolls", window !== window.top || page.scrollHeight > page.clientHeight + 1);
    if (view.found) this.tooltip.show(view.found, view.size);
    this.redraw();
  }

  drawnMove() {
    if (this.isStalled) return STILL;
    const share = this.gliding ? (performance.now() - this.gliding.time) / GLIDE_MS : 1;
    if (share >= 1) this.gliding = null;
    return this.gliding ? partWay(this.gliding.start, this.move, share * (2 - share)) : this.move;
  }

  redraw() {
    if (this.isDrawDue) return;
    this.isDrawDue = true;
    // A hidden tab has no frames, and a script may yet wait for it.
    (document.hidden ? setTimeout : requestAnimationFrame)(() => {
      this.isDrawDue = false;
      if (this.view) this.source.draw(this.view, this.drawnMove());
      if (this.gliding) return this.redraw();
      if (!this.view || this.isAsking || this.needsView()) return;
      this.root.setAttribute("aria-busy", "false");
      for (const { resolve } of this.waiting.splice(0)) resolve(this.view);
    });
  }
}
