// A page's map: the engine as the source of its views, and the three canvases that those are drawn on.

import { element } from "./dom.js";
import { Engine } from "./engine.js";
import { MapView } from "./map-view.js";
import { MarkPainter } from "./marks.js";
import { clamped, drawMoved } from "./moves.js";
import { Search } from "./search.js";
import { Switches } from "./switches.js";

const MAX_RATIO = 3;
/** Phones refuse a larger canvas. */
const MAX_CANVAS_PX = 3800;
const RECOVERY_MS = 200;

/** @implements {Source<Frame>} */
export class PageView {
  /** @type {Switches | null} */
  switches = null;
  /** @type {Search | null} */
  search = null;
  /** @type {{ frame: Frame, move: Move } | null} */
  drawn = null;
  /** @type {(ImageBitmap | null)[]} */
  pictures = [];
  isInSight = true;

  /**
   * Throws if there is no WebGL 2.
   * @param {Node} parent
   * @param {PageParts} parts
   * @param {string[]} texts The unpacker, the engine and the package.
   * @param {string} alt
   */
  constructor(parent, parts, texts, alt) {
    this.shaders = parts.shaders;
    this.engine = new Engine(parts.worker);
    const loading = this.engine.load(texts);
    // The shader compiles while the rows are unpacked.
    try {
      this.marks = this.newPainter();
    } catch (cause) {
      loading.catch(() => {});
      this.engine.stop("");
      throw cause;
    }
    /** @type {MapView<Frame>} */
    this.map = new MapView(parent, this, alt);
    this.ground = element(this.map.surface, "canvas");
    this.map.surface.append(this.marks.canvas);
    this.lettering = element(this.map.surface, "canvas");
    this.sight = new IntersectionObserver((entries) => {
      this.isInSight = entries[entries.length - 1].isIntersecting;
      this.recover();
    });
    this.sight.observe(this.map.root);
    this.started = loading.then((introduction) => this.start(introduction));
  }

  /** @param {Introduction} introduction */
  start({ time, hasNames, off }) {
    this.switches = new Switches(this.map.frame, off, () => {
      this.search?.forget();
      this.map.refresh().catch(() => {});
    });
    this.map.start(time);
    const show = (/** @type {string} */ name) => this.map.goTo({ name });
    if (hasNames) this.search = new Search(this.map.bar, () => this.engine.ask("names"), show);
  }

  stop() {
    this.map.stop();
    this.sight.disconnect();
    this.engine.stop("The map has left the page.");
  }

  newPainter() {
    const painter = new MarkPainter(this.shaders);
    painter.canvas.addEventListener("webglcontextlost", () => setTimeout(() => this.recover(), RECOVERY_MS));
    return painter;
  }

  /** A browser drops the oldest of many contexts, so only a map in sight takes a new one. */
  recover() {
    if (!this.isInSight || !this.map.root.isConnected || !this.marks.gl.isContextLost()) return;
    try {
      const lost = this.marks.canvas;
      this.marks = this.newPainter();
      lost.replaceWith(this.marks.canvas);
      this.drawn = null;
      this.map.stall("");
    } catch {
      this.map.stall("The symbols cannot be drawn just now, since the browser has lost its graphics card.");
      setTimeout(() => this.recover(), 10 * RECOVERY_MS);
    }
  }

  /**
   * @param {Change} change
   * @returns {Promise<Frame>}
   */
  change(change) {
    const ratio = clamped(Math.min(devicePixelRatio, MAX_CANVAS_PX / change.width), 1, MAX_RATIO);
    return this.engine.ask({ view: { ...change, ratio, off: [...(this.switches?.off.values() ?? [])] } });
  }

  /**
   * @param {Point} at
   * @returns {Promise<Pointed | null>}
   */
  hover(at) {
    return this.engine.ask({ hover: at });
  }

  /**
   * @param {number} rank
   * @returns {Promise<Pointed | null>}
   */
  rank(rank) {
    return this.engine.ask({ rank });
  }

  /**
   * The latest view once it is drawn, with its symbols unless it has more marks than `most`. Only scripts need those.
   * @param {number} most
   */
  async listed(most) {
    const view = await this.map.ready();
    if (view.counts.reduce((sum, count) => sum + count, 0) <= most) view.symbols ??= await this.engine.ask("symbols");
    return view;
  }

  /** @param {Frame} frame */
  take(frame) {
    for (const picture of this.pictures) picture?.close();
    this.pictures = frame.pictures;
    for (const [index, name] of ["--background", "--paper", "--ink"].entries()) {
      const [red, green, blue, alpha] = frame.colors[index];
      this.map.root.style.setProperty(name, `rgb(${red} ${green} ${blue} / ${alpha})`);
    }
    this.switches?.show(frame);
  }

  /**
   * @param {Frame} frame
   * @param {Move} move
   */
  draw(frame, move) {
    if (
      this.drawn?.frame === frame &&
      `${this.drawn.move.factor},${this.drawn.move.center}` === `${move.factor},${move.center}`
    )
      return;
    this.drawn = { frame, move };
    const [ground, moving, fixed] = frame.pictures;
    const [under, over] = [this.ground, this.lettering].map((canvas) => cleared(canvas, frame));
    if (ground) drawMoved(under, ground, frame, move, frame.ratio, frame.margin);
    this.marks.draw(frame, move);
    // A zoom would stretch the labels.
    if (moving && Math.abs(move.factor - 1) < 0.01) drawMoved(over, moving, frame, move, frame.ratio, frame.margin);
    if (fixed) over.drawImage(fixed, 0, 0);
  }
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Frame} frame
 */
function cleared(canvas, { size, ratio }) {
  const [width, height] = size.map((px) => Math.round(px * ratio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.clearRect(0, 0, width, height);
  return context;
}
