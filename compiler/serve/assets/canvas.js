// Shows one figure with the editor's marks over it, and zooms and pans.

import { byId, svg } from "./dom.js";
import { PAGE, bounds, centre, grown, spans } from "./geometry.js";

/**
 * @import { Point, Rect } from "./geometry.js"
 * @import { Draft, Grip } from "./grips.js"
 * @import { Box, Line, View } from "./server.js"
 */

const SMALLEST_SCALE = 0.15;
const LARGEST_SCALE = 6;
/** A small figure is not enlarged more than this to fill the window. */
const LARGEST_FIT = 1.25;
/** In pixels. */
const GRIP_SIZE = 8;

export class Canvas {
  element = byId("canvas", HTMLElement);
  /** Pixels to a unit. */
  scale = 1;
  /** The point of the figure that is at the top left corner. */
  #corner = { x: 0, y: 0 };
  /** @type {Rect} */
  #content = PAGE;
  #paper = svg("rect", { class: "paper" });
  #figure = svg("g", { id: "figure" });
  #marks = svg("g", {});
  #grips = svg("g", {});
  #preview = svg("g", { class: "preview" });
  #root = svg("g", {}, this.#paper, this.#figure, this.#marks, this.#grips, this.#preview);

  constructor() {
    this.element.append(svg("svg", { width: "100%", height: "100%" }, this.#root));
    this.element.addEventListener("wheel", (event) => {
      event.preventDefault();
      if (event.ctrlKey || event.metaKey) {
        this.zoom(Math.exp(-Math.max(-50, Math.min(50, event.deltaY)) / 200), this.toUnits(event));
      } else {
        this.pan(event.shiftKey ? { x: event.deltaY, y: event.deltaX } : { x: event.deltaX, y: event.deltaY });
      }
    }, { passive: false });
  }

  /** @param {View} view */
  showFigure(view) {
    const drawn = view.svg ? new DOMParser().parseFromString(view.svg, "image/svg+xml").documentElement : undefined;
    for (const name of ["font-family", "font-size"]) {
      this.#figure.setAttribute(name, drawn?.getAttribute(name) ?? "");
    }
    this.#figure.replaceChildren(...drawn?.querySelectorAll("g.line, g.box") ?? []);
    const taken = takenIn(view);
    this.#content = taken.length > 0 ? bounds(taken) : PAGE;
    const isSideways = this.#content.right > PAGE.right && this.#content.bottom <= PAGE.right;
    const paper = grown(isSideways ? { ...PAGE, right: PAGE.bottom, bottom: PAGE.right } : PAGE, 10);
    Object.entries(placed(paper)).forEach(([name, value]) => this.#paper.setAttribute(name, String(value)));
  }

  /**
   * @param {Box[]} boxes Those that are selected.
   * @param {Line[]} lines Those to highlight.
   * @param {Grip[]} grips
   * @param {Grip | undefined} current The grip that the arrow keys drag.
   */
  showSelection(boxes, lines, grips, current) {
    this.#marks.replaceChildren(
      ...lines.map((line) => polyline(line.points, "highlight")),
      ...lines.flatMap((line) => line.labels.flatMap((label) => (label ? [rectangle(grown(label, 1), "highlight")] : []))),
      ...boxes.map((box) => rectangle(box.rect, "selected")));
    this.#grips.replaceChildren(...grips.map((grip) => {
      const style = `grip${grip === current ? " current" : ""}${grip.name.endsWith("label") ? " of-label" : ""}`;
      return svg("circle", { class: style, cx: grip.at.x, cy: grip.at.y, "data-grip": grip.name });
    }));
    this.#apply();
  }

  /** @param {Pick<Draft, "rects" | "paths" | "guides">} [draft] Nothing to show none. */
  showPreview(draft) {
    this.#preview.replaceChildren(
      ...(draft?.rects ?? []).map((rect) => rectangle(rect, "")),
      ...(draft?.paths ?? []).map((path) => polyline(path, "")),
      ...(draft?.guides ?? []).map((guide) => polyline(guide, "guide")));
  }

  /**
   * The point of the figure that is at a point of the window.
   * @param {Point} inWindow
   */
  toUnits({ x, y }) {
    const { left, top } = this.element.getBoundingClientRect();
    return { x: this.#corner.x + (x - left) / this.scale, y: this.#corner.y + (y - top) / this.scale };
  }

  /** @param {Point} pixels */
  pan({ x, y }) {
    this.#corner = { x: this.#corner.x + x / this.scale, y: this.#corner.y + y / this.scale };
    this.#apply();
  }

  /**
   * @param {number} factor
   * @param {Point} fixed The point of the figure that stays where it is.
   */
  zoom(factor, fixed = centre(this.#visible())) {
    const scale = Math.max(SMALLEST_SCALE, Math.min(LARGEST_SCALE, this.scale * factor));
    const [x, y] = [fixed.x - this.#corner.x, fixed.y - this.#corner.y].map((length) => length * this.scale / scale);
    [this.scale, this.#corner] = [scale, { x: fixed.x - x, y: fixed.y - y }];
    this.#apply();
  }

  /** Shows all of the figure, and the width of its page. */
  fit() {
    const { left, top, right, bottom } = grown(bounds([this.#content, { ...PAGE, bottom: 0 }]), 30);
    const { clientWidth, clientHeight } = this.element;
    this.scale = Math.max(SMALLEST_SCALE, Math.min(LARGEST_FIT, clientWidth / (right - left), clientHeight / (bottom - top)));
    this.#corner = { x: (left + right - clientWidth / this.scale) / 2, y: top };
    this.#apply();
  }

  /**
   * Pans to `point`, unless it is well in sight.
   * @param {Point} point
   */
  reveal(point) {
    const { left, top, right, bottom } = grown(this.#visible(), -20 / this.scale);
    const middle = centre(this.#visible());
    const x = point.x < left || point.x > right ? point.x - middle.x : 0;
    const y = point.y < top || point.y > bottom ? point.y - middle.y : 0;
    this.pan({ x: x * this.scale, y: y * this.scale });
  }

  #visible() {
    const [{ x, y }, { clientWidth, clientHeight }] = [this.#corner, this.element];
    return { left: x, top: y, right: x + clientWidth / this.scale, bottom: y + clientHeight / this.scale };
  }

  #apply() {
    this.#root.setAttribute("transform", `scale(${this.scale}) translate(${-this.#corner.x} ${-this.#corner.y})`);
    [...this.#grips.children].forEach((grip) => grip.setAttribute("r", String(GRIP_SIZE / 2 / this.scale)));
    byId("scale", HTMLElement).textContent = `${Math.round(100 * this.scale)}%`;
  }
}

/**
 * The room that the boxes, labels and lines of a figure take.
 * @param {View} view
 */
export function takenIn({ handles }) {
  const ofLines = handles.lines.flatMap((line) => [...spans(line.points), ...line.labels.flatMap((label) => label ?? [])]);
  return [...handles.boxes.map((box) => box.rect), ...ofLines];
}

/** @param {Rect} rect */
function placed({ left, top, right, bottom }) {
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/**
 * @param {Rect} rect
 * @param {string} style
 */
function rectangle(rect, style) {
  return svg("rect", { class: style, ...placed(rect) });
}

/**
 * @param {Point[]} points
 * @param {string} style
 */
function polyline(points, style) {
  return svg("polyline", { class: style, points: points.map(({ x, y }) => `${x},${y}`).join(" ") });
}
