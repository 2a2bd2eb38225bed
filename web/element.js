// <roundel-map>. Its children are a still, the engine with its unpacker, and the map's package.

import { element } from "./dom.js";
import { PageView } from "./page-view.js";

/** `ready` does not wait for a list of more symbols. */
const MAX_LISTED_AHEAD = 100_000;

/** @param {PageParts} parts */
export function defineElement(parts) {
  class RoundelMap extends HTMLElement {
    /** @type {PageView | null} */
    #page = null;
    /** @type {Promise<PageView> | null} */
    #started = null;
    /** @type {number[] | null} */
    #givenCamera = null;

    connectedCallback() {
      if (document.readyState !== "loading" || this.nextSibling) this.start();
      else document.addEventListener("DOMContentLoaded", () => this.start());
    }

    disconnectedCallback() {
      // One that only moves keeps its view.
      queueMicrotask(() => {
        if (this.isConnected) return;
        this.#page?.stop();
        this.#page = this.#started = null;
      });
    }

    /** Once its children are parsed. */
    start() {
      if (!this.#started) {
        this.#started = this.#opened();
        // The still stays, and `ready` tells why.
        this.#started.catch(() => {});
      }
      return this.#started;
    }

    async #opened() {
      const [shadow, image] = [this.shadowRoot ?? this.attachShadow({ mode: "open" }), this.querySelector("img")];
      if (!image) throw new Error("This <roundel-map> holds no map.");
      shadow.replaceChildren();
      const widest = `:host { max-width: ${Number(image.getAttribute("width"))}px }`;
      element(shadow, "style", {}, parts.style + widest);
      const stack = element(shadow, "div", { class: "roundel-stack roundel-waiting" });
      element(stack, "img", { class: "roundel-still", src: image.src, alt: image.alt });
      const texts = Array.from(this.querySelectorAll("script"), (script) => script.text);
      const page = new PageView(stack, parts, texts, image.alt);
      this.#page = page;
      await page.started;
      await page.map.ready();
      stack.classList.remove("roundel-waiting");
      // So that an article can fit its iframe to the map.
      const tellHeight = () =>
        parent.postMessage({ roundelHeight: Math.ceil(stack.getBoundingClientRect().height) }, "*");
      if (parent !== window) new ResizeObserver(tellHeight).observe(stack);
      return page;
    }

    /** Resolves to the camera, its projection and the size, once the latest view is drawn. */
    get ready() {
      const drawn = this.start().then((page) => page.listed(MAX_LISTED_AHEAD));
      return drawn.then(({ camera, projection, mapSize }) => ({ camera, projection, size: mapSize }));
    }

    /** The four numbers of `--camera`. */
    get camera() {
      const { view, move } = this.#page?.map ?? {};
      if (this.#givenCamera || !view || !move) return this.#givenCamera?.slice() ?? null;
      const [x, y, zoom, parameter] = view.camera;
      return [x + move.center[0] / zoom, y - move.center[1] / zoom, zoom * move.factor, parameter];
    }

    /** @param {number[] | string | null} given As `--camera` takes it, or as an array. With null, the first view. */
    set camera(given) {
      const camera = given === null ? null : (typeof given === "string" ? given.split(",") : [...given]).map(Number);
      if (camera && (camera.length !== 4 || !camera.every((it) => Math.abs(it) < 1e200) || camera[2] < 1e-200)) {
        throw new RangeError("A camera is four numbers: x, y, a zoom above zero, and a meridian or a stretch.");
      }
      this.#givenCamera = camera;
      const go = async (/** @type {PageView} */ page) => {
        page.map.goTo(camera ? { camera } : "first");
        await page.map.ready();
      };
      const done = () => {
        if (this.#givenCamera === camera) this.#givenCamera = null;
      };
      this.start().then(go).then(done, done);
    }

    /** What `--projection` must be for `--camera` to mean the same. */
    get projection() {
      return this.#page?.map.view?.projection ?? null;
    }

    /** The width and height in CSS px, without a strip that was added for the legend or the credit. */
    get size() {
      return this.#page?.map.view?.mapSize.slice() ?? null;
    }

    /**
     * Those of the latest view, with the columns of `roundel symbols`. They are in hand once `ready` has resolved, unless
     * they are very many.
     * @returns {object[] | Promise<object[]>}
     */
    symbols() {
      const view = this.#page?.map.settledView();
      if (view?.symbols && !this.#givenCamera) return structuredClone(view.symbols);
      const listed = this.start().then((page) => page.listed(Number.POSITIVE_INFINITY));
      return listed.then((view) => structuredClone(view.symbols ?? []));
    }
  }

  if (!customElements.get("roundel-map")) customElements.define("roundel-map", RoundelMap);
  for (const map of document.querySelectorAll("roundel-map")) /** @type {RoundelMap} */ (map).start();
}
