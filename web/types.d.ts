type Point = number[];
/** Left, top, width and height. */
type Box = number[];
/** Red, green and blue to 255, and alpha to 1. */
type Color = number[];

/** A zoom, and the new centre of a panel in px from the old one. */
interface Move {
  factor: number;
  center: Point;
}

interface Limits {
  factors: number[];
  least: Point;
  greatest: Point;
}

interface Pointed {
  tooltip: { value: string; lines: string[]; rows: string[][] };
  at: Point;
  radius?: number | null;
}

/** A view, as the controls know it. */
interface Shown {
  size: Point;
  panels: Box[];
  limits?: Limits;
  found?: Pointed | null;
}

interface Time {
  captions: string[];
  least: number;
  step: number;
  fps: number;
}

interface Switch {
  layer: number;
  category: number | null;
}

type Target = "first" | { camera: number[] } | { name: string };

/** `Change` in crates/web/src/protocol.rs. */
interface Change extends Move {
  width: number;
  step: number | null;
  target: Target | null;
}

/** What makes a view's pictures: the page's engine, or a notebook's kernel. */
interface Source<View extends Shown> {
  change(change: Change): Promise<View>;
  hover(at: Point): Promise<Pointed | null>;
  rank(rank: number): Promise<Pointed | null>;
  /** Called once for each view, before it is drawn. */
  take(view: View): void;
  draw(view: View, move: Move): void;
}

interface Frame extends Shown {
  ratio: number;
  margin: number;
  /** How many marks each panel has. */
  counts: number[];
  /** Many marks may lie on one pixel. */
  isBlended: boolean;
  /** The background, the paper and the text. */
  colors: Color[];
  switches: { switch: Switch; name: string; box: Box }[];
  camera: number[];
  projection: string;
  /** Once a script has asked for them. */
  symbols?: object[];
  mapSize: Point;
  marks: ArrayBuffer;
  /** The ground, the lettering that moves, and that which stays. */
  pictures: (ImageBitmap | null)[];
}

interface Introduction {
  time: Time | null;
  hasNames: boolean;
  off: Switch[];
}

/** What src/export/html/script.rs hands to `defineElement`. */
interface PageParts {
  style: string;
  worker: string;
  shaders: string[];
}

interface EngineExports {
  memory: WebAssembly.Memory;
  input(length: number): number;
  load(): number;
  answer(): number;
  part(index: number): number;
  part_length(index: number): number;
}

/** `_shown` in python/roundel/_widget.py. */
interface WidgetState extends Shown {
  ticket: string | null;
  picture: BlobPart;
  overlay: BlobPart;
}

interface WidgetView extends Shown {
  picture: ImageBitmap;
  overlay: ImageBitmap;
}

interface WidgetAnswer {
  ticket: string;
  tooltip?: [string, string[], string[][]] | null;
  at?: Point;
  error?: string;
}

/** As much of anywidget's as is used. */
interface Model {
  get(name: "_shown"): WidgetState;
  get(name: "_facts"): { time: Time | null; alt: string; width: number; still: string };
  send(request: object): void;
  on(name: string, handler: (answer: WidgetAnswer) => void): void;
}
