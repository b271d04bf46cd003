// A canvas that draws in CSS pixels, with the theme's colours and the strokes that the charts share.

import { h } from "../dom.js";
import { colours } from "../theme.js";

const COLOURS = [
  ...[
    "surface",
    "ink",
    "muted",
    "line",
    "line-strong",
    "closed",
    "hatch",
    "setup",
    "late-edge",
    "bad",
    "bad-wash",
  ],
  ...["work-0", "work-1", "work-2", "late", "late-order", "done"].flatMap((name) => [name, `on-${name}`]),
  ...["assumed", "on-assumed"],
  ...["price", "price-line", "power", "power-base", "power-line", "room", "generation"],
  ...["warm-up", "held-hot", "tool", "peak-wash", "stock", "stock-line"],
];

export class Painter {
  canvas = h("canvas");
  context = this.canvas.getContext("2d");
  #widths = new Map();
  #font;

  takeTheme() {
    this.colour = colours(COLOURS);
    this.#font = `500 11px ${getComputedStyle(document.body).fontFamily}`;
    this.context.font = this.#font;
    const tile = new OffscreenCanvas(12, 12).getContext("2d");
    tile.fillStyle = this.colour.closed;
    tile.fillRect(0, 0, 12, 12);
    tile.strokeStyle = this.colour.hatch;
    tile.lineWidth = 1.5;
    tile.stroke(new Path2D("M-1 1l2-2M0 12L12 0M11 13l2-2"));
    this.colour.hatching = this.context.createPattern(tile.canvas, "repeat");
    this.colour.hatching.setTransform(new DOMMatrix().scale(0.5));
  }

  /** Clears the canvas and gives it the viewport's size. */
  begin({ width, height }) {
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (this.canvas.width !== across || this.canvas.height !== down) {
      Object.assign(this.canvas, { width: across, height: down });
    }
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.context.clearRect(0, 0, width, height);
    Object.assign(this.context, { font: this.#font, textBaseline: "middle" });
  }

  within(left, top, right, bottom, draw) {
    this.context.save();
    this.context.beginPath();
    this.context.rect(left, top, right - left, bottom - top);
    this.context.clip();
    draw();
    this.context.restore();
  }

  box(colour, x, y, width, height) {
    this.context.fillStyle = this.colour[colour];
    this.context.fillRect(x, y, width, height);
  }

  /** `sides` holds x, y, width and height by turns. */
  boxes(colour, sides) {
    const { context } = this;
    context.fillStyle = this.colour[colour];
    for (let n = 0; n < sides.length; n += 4)
      context.fillRect(sides[n], sides[n + 1], sides[n + 2], sides[n + 3]);
  }

  /** `points` holds x and y by turns. */
  line(colour, points, { width = 1, dash = [] } = {}) {
    const { context } = this;
    Object.assign(context, { strokeStyle: this.colour[colour], lineWidth: width });
    context.setLineDash(dash);
    context.beginPath();
    for (let n = 0; n < points.length; n += 2) context.lineTo(points[n], points[n + 1]);
    context.stroke();
    context.setLineDash([]);
  }

  frame(colour, left, top, right, bottom, style) {
    this.line(colour, [left, top, right, top, right, bottom, left, bottom, left, top], style);
  }

  shape(colour, points) {
    const { context } = this;
    context.fillStyle = this.colour[colour];
    context.beginPath();
    for (let n = 0; n < points.length; n += 2) context.lineTo(points[n], points[n + 1]);
    context.fill();
  }

  text(colour, text, x, y, align = "left") {
    this.context.fillStyle = this.colour[colour];
    this.context.textAlign = align;
    this.context.fillText(text, x, y);
  }

  /** Text on a filled label, moved sideways if need be to stay between `left` and `right`. */
  flag(text, x, y, { left, right }) {
    const width = this.widthOf(text) + 10;
    const start = Math.max(Math.min(x - width / 2, right - width), left);
    this.box("ink", start, y - 8, width, 16);
    this.text("surface", text, start + 5, y + 0.5);
  }

  widthOf(text) {
    if (!this.#widths.has(text)) this.#widths.set(text, this.context.measureText(text).width);
    return this.#widths.get(text);
  }

  /** Cut in the middle, since the names of machines often differ only at their end. */
  shortened(text, room) {
    const letters = [...text.slice(0, 200)];
    let shown = text;
    for (let kept = Math.min(letters.length - 1, 40); kept > 1 && this.widthOf(shown) > room; kept--) {
      shown = `${letters.slice(0, kept >> 1).join("")}…${letters.slice(-Math.ceil(kept / 2)).join("")}`;
    }
    return shown;
  }
}
