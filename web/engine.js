// The main thread's end of the worker.

import { inflated } from "./bytes.js";

export class Engine {
  /** @type {{ resolve: (answer: never) => void, reject: (cause: Error) => void }[]} */
  waiting = [];

  /** @param {string} script */
  constructor(script) {
    this.address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    this.worker = new Worker(this.address);
    this.worker.addEventListener("message", ({ data }) => {
      const asker = this.waiting.shift();
      if ("error" in data) asker?.reject(new Error(`The map cannot be drawn: ${data.error}.`));
      else asker?.resolve(/** @type {never} */ (data.answer));
    });
    this.worker.addEventListener("error", () => this.stop("The map's worker cannot run in this page."));
  }

  /**
   * The package is inflated here while the worker compiles.
   * @param {string[]} texts The unpacker, the engine and the package.
   * @returns {Promise<Introduction>}
   */
  async load([unpacker, engine, map]) {
    const [, bytes] = await Promise.all([this.ask([unpacker, engine]), inflated(map)]);
    return this.ask(bytes);
  }

  /**
   * @template Answer
   * @param {object | string} request As crates/web/src/protocol.rs has them.
   * @returns {Promise<Answer>}
   */
  ask(request) {
    this.worker.postMessage(request, request instanceof ArrayBuffer ? [request] : []);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  /** @param {string} reason */
  stop(reason) {
    this.worker.terminate();
    URL.revokeObjectURL(this.address);
    for (const { reject } of this.waiting.splice(0)) reject(new Error(reason));
  }
}
