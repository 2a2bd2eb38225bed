// The browser's side of the widget. It moves the last picture with a gesture until the kernel sends the next.
//
// A gesture takes the point `from` to `to` and zooms about it by `factor`. Points are px from the centre of a panel.

const STILL = { factor: 1, from: [0, 0], to: [0, 0] };
const DOUBLINGS_PER_WHEEL_PX = 1 / 200;
const WHEEL_LINE_PX = 33;
const KEY_PAN_PX = 80;
const PANS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOMS = { "+": 2, "=": 2, "-": 0.5 };

function before(gesture, point) {
  return point.map((value, axis) => gesture.from[axis] + (value - gesture.to[axis]) / gesture.factor);
}

function joined(first, second) {
  if (second === STILL) return first;
  return { factor: first.factor * second.factor, from: before(first, second.from), to: second.to };
}

// Text is only ever set as text, since it may come from the table.
function element(parent, tag, className, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.className = className;
  child.textContent = text;
  return child;
}

function decoded(png) {
  return createImageBitmap(new Blob([png], { type: "image/png" }));
}

class MapView {
  constructor(model, parent) {
    this.model = model;
    this.root = element(parent, "div", "roundel");
    this.canvas = element(this.root, "canvas", "roundel-map");
    this.canvas.tabIndex = 0;
    this.canvas.setAttribute("role", "img");
    this.canvas.setAttribute("aria-label", "A map. Arrow keys pan, and plus and minus zoom.");
    this.tooltip = element(this.root, "div", "roundel-tooltip");
    this.tooltip.setAttribute("role", "tooltip");
    this.tooltip.hidden = true;
    this.error = element(this.root, "div", "roundel-error");
    this.addButtons();
    this.listen();
    this.shown = null;
    // The gesture that the kernel is working on, and the one made since.
    this.sent = STILL;
    this.unsent = STILL;
    this.wantsReset = false;
    // The kernel has one request at a time.
    this.ticket = null;
    this.cursor = null;
    this.askedAt = null;
    this.draggedFrom = null;
  }

  addButtons() {
    const bar = element(this.root, "div", "roundel-buttons");
    const buttons = [
      ["+", "Zoom in", () => this.move({ ...STILL, factor: 2 })],
      ["−", "Zoom out", () => this.move({ ...STILL, factor: 0.5 })],
      ["↺", "First view", () => this.reset()],
    ];
    for (const [text, title, action] of buttons) {
      const button = element(bar, "button", "", text);
      button.title = title;
      button.setAttribute("aria-label", title);
      button.addEventListener("click", action);
    }
  }

  listen() {
    const on = (name, handler) => {
      const handle = (event) => this.shown && handler(event);
      this.canvas.addEventListener(name, handle, { passive: false });
    };
    on("wheel", (event) => {
      event.preventDefault();
      const px = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE_PX);
      this.zoom(2 ** Math.max(-2, Math.min(2, -px * DOUBLINGS_PER_WHEEL_PX)), this.pointOf(event));
    });
    on("dblclick", (event) => this.zoom(event.shiftKey ? 0.5 : 2, this.pointOf(event)));
    on("pointerdown", (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      this.canvas.setPointerCapture(event.pointerId);
      this.draggedFrom = this.pointOf(event);
    });
    on("pointermove", (event) => event.isPrimary && this.point(this.pointOf(event)));
    on("lostpointercapture", () => {
      this.draggedFrom = null;
      this.ask();
    });
    on("pointerleave", () => {
      this.cursor = this.askedAt = null;
      this.tooltip.hidden = true;
    });
    on("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !(event.key in PANS || event.key in ZOOMS)) return;
      event.preventDefault();
      event.stopPropagation();
      const to = (PANS[event.key] ?? [0, 0]).map((way) => way * KEY_PAN_PX);
      this.move({ ...STILL, factor: ZOOMS[event.key] ?? 1, to });
    });
    // JupyterLab would take those keys for itself.
    this.canvas.dataset.lmSuppressShortcuts = "true";
  }

  // In the picture's px, however large it is shown.
  pointOf(event) {
    const box = this.canvas.getBoundingClientRect();
    const scale = this.shown.size[0] / box.width;
    return [(event.clientX - box.left) * scale, (event.clientY - box.top) * scale];
  }

  point(at) {
    this.cursor = at;
    const from = this.draggedFrom;
    if (!from) return this.ask();
    this.draggedFrom = at;
    this.move({ ...STILL, to: [at[0] - from[0], at[1] - from[1]] });
  }

  zoom(factor, [x, y]) {
    const holds = ([left, top, width, height]) => x >= left && x <= left + width && y >= top && y <= top + height;
    const [left, top, width, height] = this.shown.panels.find(holds) ?? this.shown.panels[0];
    const about = [x - left - width / 2, y - top - height / 2];
    this.move({ factor, from: about, to: about });
  }

  move(gesture) {
    this.unsent = joined(this.unsent, gesture);
    this.tooltip.hidden = true;
    this.draw();
    this.ask();
  }

  reset() {
    this.unsent = STILL;
    this.wantsReset = true;
    this.ask();
  }

  // Sends the next request, if the kernel is free and there is any.
  ask() {
    if (this.ticket) return;
    let request = null;
    if (this.wantsReset) {
      request = { kind: "reset" };
      this.wantsReset = false;
    } else if (this.unsent !== STILL) {
      request = { kind: "move", ...this.unsent };
      [this.sent, this.unsent] = [this.unsent, STILL];
    } else if (this.cursor && this.cursor !== this.askedAt && !this.draggedFrom) {
      request = { kind: "hover", at: this.cursor };
      this.askedAt = this.cursor;
    }
    this.root.setAttribute("aria-busy", request !== null);
    if (!request) return;
    this.ticket = Math.random().toString(36);
    this.model.send({ ...request, ticket: this.ticket });
  }

  async receivePicture() {
    const state = this.model.get("_shown");
    const [picture, overlay] = await Promise.all([decoded(state.picture), decoded(state.overlay)]);
    if (state.ticket === this.ticket) [this.ticket, this.sent] = [null, STILL];
    if (state === this.model.get("_shown")) {
      this.shown?.picture.close();
      this.shown?.overlay.close();
      this.shown = { ...state, picture, overlay };
      this.root.style.width = `${state.size[0]}px`;
      this.error.textContent = "";
      this.askedAt = null;
      this.draw();
    }
    this.ask();
  }

  receiveAnswer({ ticket, tooltip, error }) {
    if (ticket !== this.ticket) return;
    [this.ticket, this.sent] = [null, STILL];
    if (error) {
      this.error.textContent = error;
      this.draw();
    }
    this.showTooltip(this.cursor && this.unsent === STILL ? tooltip : null);
    this.ask();
  }

  draw() {
    if (!this.shown) return;
    const { picture, overlay, size, panels } = this.shown;
    [this.canvas.width, this.canvas.height] = [picture.width, picture.height];
    const context = this.canvas.getContext("2d");
    context.drawImage(picture, 0, 0);
    const gesture = joined(this.sent, this.unsent);
    const ratio = picture.width / size[0];
    for (const panel of gesture === STILL ? [] : panels) {
      const [left, top, width, height] = panel.map((px) => px * ratio);
      context.save();
      context.beginPath();
      context.rect(left, top, width, height);
      context.clip();
      // The picture's corner stands in for the ground that is not yet drawn.
      context.clearRect(left, top, width, height);
      context.imageSmoothingEnabled = false;
      context.drawImage(picture, 0, 0, 1, 1, left, top, width, height);
      context.imageSmoothingEnabled = true;
      context.translate(left + width / 2 + gesture.to[0] * ratio, top + height / 2 + gesture.to[1] * ratio);
      context.scale(gesture.factor, gesture.factor);
      context.translate(-gesture.from[0] * ratio, -gesture.from[1] * ratio);
      context.drawImage(picture, left, top, width, height, -width / 2, -height / 2, width, height);
      context.restore();
    }
    context.drawImage(overlay, 0, 0);
  }

  showTooltip(tooltip) {
    this.tooltip.hidden = !tooltip;
    if (!tooltip) return;
    const [value, lines, rows] = tooltip;
    this.tooltip.replaceChildren();
    element(this.tooltip, "div", "roundel-value", value);
    for (const line of lines) element(this.tooltip, "div", "", line);
    for (const [label, own] of rows) {
      const row = element(this.tooltip, "div", "roundel-row");
      element(row, "span", "", label);
      element(row, "span", "", own);
    }
    // On the side of the cursor that has more room.
    const [x, y] = this.cursor.map((px, axis) => px / this.shown.size[axis]);
    const shift = (share) => (share > 0.5 ? "calc(-100% - 12px)" : "12px");
    this.tooltip.style.left = `${x * this.canvas.clientWidth}px`;
    this.tooltip.style.top = `${y * this.canvas.clientHeight}px`;
    this.tooltip.style.transform = `translate(${shift(x)}, ${shift(y)})`;
  }
}

async function render({ model, el }) {
  const view = new MapView(model, el);
  model.on("change:_shown", () => view.receivePicture());
  model.on("msg:custom", (answer) => view.receiveAnswer(answer));
  await view.receivePicture();
}

export default { render };
