// A notebook's map. The kernel is the source of its views, and sends each as two pictures.

import { element } from "./dom.js";
import { MapView } from "./map-view.js";
import { drawMoved, isStill } from "./moves.js";

const PATIENCE_MS = 3000;
const NO_ANSWER =
  "The kernel is busy, or has been restarted, so the map cannot move. After a restart, run its cell again.";

/** @param {WidgetState} state */
async function decoded(state) {
  const [picture, overlay] = await Promise.all(
    [state.picture, state.overlay].map((file) => createImageBitmap(new Blob([file], { type: "image/png" }))),
  );
  return { size: state.size, panels: state.panels, picture, overlay };
}

/** @implements {Source<WidgetView>} */
class KernelView {
  /** @type {{ ticket: string, resolve: (answer: WidgetAnswer) => void } | null} */
  asked = null;
  /** @type {WidgetView | null} */
  held = null;
  /** The last that the kernel was given, or that its picture has. */
  width = 0;

  /**
   * @param {Model} model
   * @param {Node} parent
   */
  constructor(model, parent) {
    this.model = model;
    /** @type {MapView<WidgetView>} */
    this.map = new MapView(parent, this, model.get("_facts").alt);
    this.canvas = element(this.map.surface, "canvas");
    model.on("msg:custom", (answer) => answer.ticket === this.asked?.ticket && this.asked.resolve(answer));
    model.on("change:_shown", () => this.receive());
    model.on("change:_facts", () => {
      const { time } = model.get("_facts");
      if (time && !this.map.isAsking) this.map.timeBar?.setStep(time.step);
    });
  }

  /** A view comes as an answer, or because Python or another output has moved the map. */
  async receive() {
    const state = this.model.get("_shown");
    if (state.ticket === this.asked?.ticket) return this.asked.resolve({ ticket: state.ticket });
    const view = await decoded(state);
    if (state === this.model.get("_shown")) this.map.adopt(view);
  }

  /** @param {object} request */
  async ask(request) {
    const ticket = Math.random().toString(36);
    const timer = setTimeout(() => this.map.stall(NO_ANSWER), PATIENCE_MS);
    /** @type {WidgetAnswer} */
    const answer = await new Promise((resolve) => {
      this.asked = { ticket, resolve };
      try {
        this.model.send({ ...request, ticket });
      } catch {
        this.map.stall(NO_ANSWER);
      }
    });
    clearTimeout(timer);
    this.map.stall("");
    if (answer.error) throw new Error(answer.error);
    return answer;
  }

  /** @param {Change} change */
  async change({ width, step, target, factor, center }) {
    if (width !== this.width) await this.ask({ kind: "resize", width });
    this.width = width;
    if (step !== null) await this.ask({ kind: "step", step });
    if (target) await this.ask({ kind: "reset" });
    if (!isStill({ factor, center })) await this.ask({ kind: "move", factor, from: center, to: [0, 0] });
    return decoded(this.model.get("_shown"));
  }

  /** @param {Point} at */
  async hover(at) {
    return pointedOf({ at, ...(await this.ask({ kind: "hover", at })) });
  }

  /** @param {number} rank */
  async rank(rank) {
    return pointedOf(await this.ask({ kind: "rank", rank }));
  }

  /** @param {WidgetView} view */
  take(view) {
    this.held?.picture.close();
    this.held?.overlay.close();
    this.held = view;
  }

  /**
   * @param {WidgetView} view
   * @param {Move} move
   */
  draw(view, move) {
    const { picture, overlay } = view;
    Object.assign(this.canvas, { width: picture.width, height: picture.height });
    const context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    const ratio = picture.width / view.size[0];
    context.drawImage(picture, 0, 0);
    if (!isStill(move)) {
      // The picture's corner stands in for the ground that is not yet drawn.
      context.imageSmoothingEnabled = false;
      for (const [left, top, width, height] of view.panels.map((panel) => panel.map((px) => px * ratio))) {
        context.clearRect(left, top, width, height);
        context.drawImage(picture, 0, 0, 1, 1, left, top, width, height);
      }
      context.imageSmoothingEnabled = true;
      drawMoved(context, picture, view, move, ratio, 0);
    }
    context.drawImage(overlay, 0, 0);
  }
}

/**
 * @param {WidgetAnswer} answer
 * @returns {Pointed | null}
 */
function pointedOf({ tooltip, at }) {
  return tooltip && at ? { tooltip: { value: tooltip[0], lines: tooltip[1], rows: tooltip[2] }, at } : null;
}

/** @param {string} style */
export function defineWidget(style) {
  /** @param {{ model: Model, el: HTMLElement }} host */
  async function render({ model, el }) {
    const [{ time, width, still }, holder] = [model.get("_facts"), element(el, "div")];
    el.classList.add("roundel-live");
    const shadow = holder.attachShadow({ mode: "open" });
    element(shadow, "style", {}, `${style} :host { max-width: ${width}px }`);
    // JupyterLab would take the keys for itself.
    holder.dataset.lmSuppressShortcuts = "true";
    const source = new KernelView(model, shadow);
    source.map.adopt(await decoded(model.get("_shown")));
    source.width = model.get("_shown").size[0];
    source.map.start(time);
    // The still is for a saved notebook, where this does not run.
    element(el, "style", {}, `.${still}, .jp-OutputArea-child:has(.${still}) { display: none !important }`);
    return () => source.map.stop();
  }
  return { render };
}
