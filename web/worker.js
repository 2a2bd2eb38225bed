// Runs the engine off the main thread, and paints all of a view but its symbols.

import { bytesOf, inflated } from "./bytes.js";
import { paint } from "./painter.js";

/** @type {EngineExports} */
let wasm;
/** @type {ImageBitmap[]} */
let tilePictures = [];
/** Requests wait for those before them. */
let queue = Promise.resolve();

/**
 * proj4rs leaves the reading of numbers to JavaScript. Its other imports are only for a fault.
 * @param {string} name
 * @returns {(address: number, length: number) => number}
 */
function imported(name) {
  return (address, length) => {
    if (!name.includes("parse")) throw new Error(name);
    const text = new TextDecoder().decode(new Uint8Array(wasm.memory.buffer, address >>> 0, length));
    return name.includes("Float") ? Number.parseFloat(text) : Number.parseInt(text, 10);
  };
}

/** @param {ArrayBuffer} code */
async function instantiated(code) {
  const compiled = await WebAssembly.compile(code);
  /** @type {WebAssembly.Imports} */
  const imports = {};
  for (const { module, name } of WebAssembly.Module.imports(compiled)) {
    imports[module] = { ...imports[module], [name]: imported(name) };
  }
  const { exports } = await WebAssembly.instantiate(compiled, imports);
  return /** @type {EngineExports & WebAssembly.Exports} */ (exports);
}

/**
 * @param {EngineExports} module
 * @param {"load" | "answer"} entry
 * @param {Uint8Array} input
 */
function call(module, entry, input) {
  // An address is unsigned, and the memory may move as it grows.
  const address = module.input(input.length) >>> 0;
  new Uint8Array(module.memory.buffer, address, input.length).set(input);
  const parts = Array.from({ length: module[entry]() }, (_, index) => {
    const start = module.part(index) >>> 0;
    return module.memory.buffer.slice(start, start + module.part_length(index));
  });
  if (parts.length === 0) throw new Error("its data is damaged");
  return parts;
}

/** @param {ArrayBuffer} json */
function parsed(json) {
  return JSON.parse(new TextDecoder().decode(json));
}

/** @param {string[]} texts */
async function compile([unpacker, engine]) {
  const [code] = call(await instantiated(await inflated(unpacker)), "load", bytesOf(engine));
  wasm = await instantiated(code);
}

/** @param {ArrayBuffer} bytes */
async function load(bytes) {
  const [json, ...files] = call(wasm, "load", new Uint8Array(bytes));
  tilePictures = await Promise.all(files.map((file) => createImageBitmap(new Blob([file]))));
  return parsed(json);
}

/**
 * @param {ArrayBuffer} drawing
 * @param {Frame} frame
 * @param {number} margin
 */
function painted(drawing, { size, ratio }, margin) {
  const spare = Math.round(margin * ratio);
  const [width, height] = size.map((px) => Math.round(px * ratio) + 2 * spare);
  const context = drawing.byteLength > 0 && new OffscreenCanvas(width, height).getContext("2d");
  if (!context) return null;
  context.setTransform(ratio, 0, 0, ratio, spare, spare);
  paint(context, new Float32Array(drawing), tilePictures);
  return context.canvas.transferToImageBitmap();
}

/** @param {string[] | ArrayBuffer | object | string} request The engine's texts, the package, or a request of it. */
async function reply(request) {
  if (Array.isArray(request)) return postMessage({ answer: await compile(request) });
  if (request instanceof ArrayBuffer) return postMessage({ answer: await load(request) });
  const [json, marks, ...drawings] = call(wasm, "answer", new TextEncoder().encode(JSON.stringify(request)));
  const answer = parsed(json);
  if (!marks) return postMessage({ answer });
  const pictures = drawings.map((drawing, index) => painted(drawing, answer, index < 2 ? answer.margin : 0));
  postMessage(
    { answer: { ...answer, marks, pictures } },
    { transfer: [marks, ...pictures.filter((it) => it !== null)] },
  );
}

addEventListener("message", ({ data }) => {
  queue = queue.then(() => reply(data)).catch((cause) => postMessage({ error: `${cause.message ?? cause}` }));
});
