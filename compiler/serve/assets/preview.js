// Shows boxes where they are about to go, until the server has drawn the figure again.

import { svg } from "./dom.js";
import { polylinesOf } from "./figures.js";
import { bounds, grown, overlap } from "./geometry.js";

/**
 * @import { Box, Figure } from "./figures.js"
 * @import { Point, Segment } from "./geometry.js"
 */

/** A line stops short of its box by the circle at its end. */
const LINE_END_REACH = 11;

export class Preview {
  #home;
  #copies;
  #layer = svg("g", { class: "serve-preview" });
  /**
   * The boxes and lines that the copies stand in for.
   * @type {Element[]}
   */
  #faded;
  /**
   * The two ends of each line that meets a box, and whether they move.
   * @type {{ at: Point, moves: boolean }[][]}
   */
  #lines = [];

  /**
   * @param {Figure} figure
   * @param {Box[]} boxes
   */
  constructor(figure, boxes) {
    this.#home = figure;
    const shapes = boxes.flatMap((box) => [...box.element.children]);
    this.#copies = svg("g", { class: "serve-selected" }, ...shapes.map((shape) => shape.cloneNode(true)));
    this.#faded = boxes.map((box) => box.element);
    for (const { element, points } of polylinesOf(figure)) {
      const ends = [points[0], points[points.length - 1]].map((at) =>
        ({ at, moves: boxes.some((box) => overlap(grown(box.rect, LINE_END_REACH), bounds([at]))) }));
      if (ends.some((end) => end.moves)) {
        this.#lines.push(ends);
        this.#faded.push(element);
      }
    }
    this.#faded.forEach((element) => element.classList.add("serve-faded"));
  }

  /**
   * @param {Figure} figure
   * @param {Point} offset
   * @param {Segment[]} guides
   */
  show(figure, offset, guides = []) {
    // On another page a line becomes a page reference, unless both its ends go there.
    const isHome = figure.element === this.#home.element;
    const lines = this.#lines.filter((ends) => isHome || ends.every((end) => end.moves)).map((ends) =>
      line(ends.map(({ at, moves }) => (moves ? { x: at.x + offset.x, y: at.y + offset.y } : at)), "serve-line"));
    this.#copies.setAttribute("transform", `translate(${offset.x} ${offset.y})`);
    this.#layer.replaceChildren(...lines, this.#copies, ...guides.map((guide) => line(guide, "serve-guide")));
    figure.svg.append(this.#layer);
  }

  remove() {
    this.#layer.remove();
    this.#faded.forEach((element) => element.classList.remove("serve-faded"));
  }
}

/**
 * @param {Point[]} ends
 * @param {string} style
 */
function line([from, to], style) {
  return svg("line", { class: style, x1: from.x, y1: from.y, x2: to.x, y2: to.y });
}
