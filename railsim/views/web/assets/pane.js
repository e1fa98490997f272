"use strict";

// A canvas that is zoomed and moved by mouse, buttons and keys. A subclass has
//   whole(), zoom(factor, x, y), move(right, down), paint(), and find(x, y) for what is pointed at.
// All is in pixels of the page.
class Pane {
  static FONT = 11;
  static widths = new Map();

  constructor(root, replay) {
    Object.assign(this, { root, replay, width: 0, height: 0, pointer: null });
    this.sheet = root.querySelector(".sheet");
    this.canvas = this.sheet.appendChild(element("canvas"));
    this.tip = this.sheet.appendChild(element("div", { class: "tip", hidden: true }));
    this.pen = this.canvas.getContext("2d");
    this.listenToControls();
    this.listenToPointer();
  }

  control(name) {
    return this.root.querySelector(`[name="${name}"]`);
  }

  measure() {
    [this.width, this.height] = [this.sheet.clientWidth, this.sheet.clientHeight];
  }

  // Empties a canvas, with as many pixels as the screen or the paper has.
  clear(pen) {
    const ratio = Math.max(devicePixelRatio, document.body.classList.contains("printing") ? 2 : 1);
    const [width, height] = [this.width, this.height].map((size) => Math.round(size * ratio));
    if (pen.canvas.width !== width || pen.canvas.height !== height) Object.assign(pen.canvas, { width, height });
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
  }

  draw() {
    if (!this.width || !this.height || !this.replay.now) return;
    this.clear(this.pen);
    this.paint();
    this.tell();
  }

  // Lines, each a list of [x, y].
  stroke(lines, { colour, width, dash = [], cap = "butt" }, pen = this.pen) {
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: cap, lineJoin: "round" });
    pen.setLineDash(dash);
    pen.beginPath();
    for (const line of lines) line.forEach(([x, y], n) => (n ? pen.lineTo(x, y) : pen.moveTo(x, y)));
    pen.stroke();
    pen.setLineDash([]);
  }

  static type(bold) {
    const font = `${bold ? 600 : 400} ${Pane.FONT}px ${Plot.FONT}`;
    return { font, textAlign: "center", textBaseline: "middle" };
  }

  textWidth(text, bold = false) {
    const key = `${bold} ${text}`;
    if (!Pane.widths.has(key)) {
      this.pen.font = Pane.type(bold).font;
      Pane.widths.set(key, this.pen.measureText(text).width);
    }
    return Pane.widths.get(key);
  }

  // With its middle at x and y, and a white rim that keeps lines off it.
  write(text, x, y, { colour = Plot.INK, bold = false } = {}, pen = this.pen) {
    Object.assign(pen, Pane.type(bold), { fillStyle: colour });
    Object.assign(pen, { lineJoin: "round", strokeStyle: "#fff", lineWidth: 3 });
    pen.strokeText(text, x, y + 0.5);
    pen.fillText(text, x, y + 0.5);
  }

  // The first of these middles at which a label lies on the canvas and on none of `boxes`, to
  // which it is added; or undefined.
  claim(boxes, middles, width, height = 13) {
    const isFree = ([x, y]) =>
      x >= width / 2 && x <= this.width - width / 2 && y >= height / 2 && y <= this.height - height / 2 &&
      !boxes.some((box) => Geometry.overlap(box, { x, y, width, height }));
    const middle = middles.find(isFree);
    if (middle) boxes.push({ x: middle[0], y: middle[1], width, height });
    return middle;
  }

  // A train's number, and its lateness in whole minutes or "stuck", at one of `middles(width)`.
  // A line leads to it from its `mark`, if that is far.
  tag(boxes, train, middles, mark = null) {
    const minutes = Math.floor(this.replay.traffic.lateness(train, this.replay.now.time_s) / 60);
    const isStuck = Store.day.isStuck(train, this.replay.now.time_s);
    const text = Words.shorten(Store.day.trains.id[train], 18) + (isStuck ? " stuck" : minutes >= 1 ? ` +${minutes}` : "");
    const width = this.textWidth(text, true) + 6;
    const middle = this.claim(boxes, middles(width), width + 2, 15);
    if (!middle) return;
    const [x, y] = middle;
    if (mark) {
      const end = Geometry.nearest({ x, y, width, height: 13 }, mark);
      const isFar = Math.hypot(end[0] - mark[0], end[1] - mark[1]) > 10;
      if (isFar) this.stroke([[mark, end]], { colour: Plot.INK, width: 0.7 });
    }
    const fill = train === Store.train ? Signs.PICKED : isStuck || minutes >= 1 ? Signs.LATE : "#fff";
    Object.assign(this.pen, { fillStyle: fill, strokeStyle: Store.day.colour(train), lineWidth: 1 });
    this.pen.fillRect(x - width / 2, y - 6.5, width, 13);
    this.pen.strokeRect(x - width / 2, y - 6.5, width, 13);
    Object.assign(this.pen, { ...Pane.type(true), fillStyle: Plot.INK });
    this.pen.fillText(text, x, y + 0.5);
    Object.assign(boxes.at(-1), { train, text });
  }

  // The train whose tag is at a pixel.
  tagged(x, y) {
    const box = this.boxes.find((one) => Geometry.overlap(one, { x, y, width: 0, height: 0 }));
    return this.replay.now.trains.find(({ train }) => train === box?.train);
  }

  listenToControls() {
    const zoom = (factor) => () => this.zoom(factor, this.width / 2, this.height / 2);
    const move = (right, down) => () => this.move((right * this.width) / 4, (down * this.height) / 4);
    const actions = { closer: zoom(1.6), further: zoom(1 / 1.6), all: () => this.whole() };
    const keys = { "+": actions.closer, "=": actions.closer, "-": actions.further, 0: actions.all };
    Object.assign(keys, { ArrowLeft: move(-1, 0), ArrowRight: move(1, 0) });
    Object.assign(keys, { ArrowUp: move(0, -1), ArrowDown: move(0, 1) });
    Object.assign(actions, { left: move(-2, 0), right: move(2, 0) });
    keys[" "] = () => Clock.toggle();
    for (const [name, action] of Object.entries(actions)) {
      this.control(name)?.addEventListener("click", () => (action(), this.draw()));
    }
    this.sheet.addEventListener("keydown", (event) => {
      const isShortcut = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
      if (!(event.key in keys) || isShortcut) return;
      event.preventDefault();
      keys[event.key]();
      this.draw();
    });
  }

  listenToPointer() {
    const { canvas } = this;
    let drag = null;
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      drag = { at: [event.offsetX, event.offsetY], moved: false };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", ({ offsetX: x, offsetY: y }) => {
      this.pointer = drag ? null : [x, y];
      if (!drag) return this.tell();
      if (!drag.moved && Math.hypot(x - drag.at[0], y - drag.at[1]) < 4) return;
      this.move(drag.at[0] - x, drag.at[1] - y);
      drag = { at: [x, y], moved: true };
      this.draw();
    });
    canvas.addEventListener("pointerup", ({ offsetX: x, offsetY: y }) => {
      const found = drag && !drag.moved && this.find(x, y);
      drag = this.pointer = null;
      this.tell();
      found?.pick?.();
    });
    for (const name of ["pointerleave", "pointercancel"]) {
      canvas.addEventListener(name, () => ((drag = this.pointer = null), this.tell()));
    }
    // As in the diagrams, the wheel alone is left to scroll the page.
    const wheel = (event) => {
      const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
      if (event.ctrlKey || event.metaKey) {
        this.zoom(Math.exp(-Geometry.clamp(event.deltaY / 100, -0.4, 0.4)), event.offsetX, event.offsetY);
      } else if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY)) this.move(sideways, 0);
      else return;
      event.preventDefault();
      this.draw();
    };
    canvas.addEventListener("wheel", wheel, { passive: false });
  }

  tell() {
    const found = this.pointer && this.boxes && this.find(...this.pointer);
    this.tip.hidden = !found;
    this.canvas.classList.toggle("pointing", Boolean(found?.pick));
    if (!found) return;
    const [title, ...lines] = found.lines.filter(Boolean);
    this.tip.replaceChildren(element("b", {}, title), ...lines.map((line) => element("div", {}, line)));
    const beside = (at, size, room) => Math.max(at + 14 + size > room ? at - 14 - size : at + 14, 0);
    this.tip.style.left = `${beside(this.pointer[0], this.tip.offsetWidth, this.width)}px`;
    this.tip.style.top = `${beside(this.pointer[1], this.tip.offsetHeight, this.height)}px`;
  }
}
