// Reads figures and their boxes off the page.

import { bounds } from "./geometry.js";

/**
 * @import { Point, Rect } from "./geometry.js"
 * @import { Level } from "./server.js"
 *
 * @typedef {{ schema: string, level: Level, page: number }} FigureId
 * @typedef {FigureId & { element: HTMLElement, svg: SVGSVGElement }} Figure
 * @typedef {{ element: SVGGElement, name: string, rect: Rect }} Box
 */

/** `widget_arm-schema`, `widget_arm-schema-2` or `widget_arm-page-1` */
const FIGURE_ID = /^(\w+)-(schema|page)(?:-(\d+))?$/;

/** @returns {Figure[]} */
export function allFigures() {
  return [...document.querySelectorAll("figure")].flatMap((element) => figureAround(element) ?? []);
}

/**
 * @param {EventTarget | null} target
 * @returns {Figure | undefined}
 */
export function figureAround(target) {
  const element = target instanceof Element ? target.closest("figure") : null;
  const [svg, id] = [element?.querySelector("svg"), element?.id.match(FIGURE_ID)];
  if (!element || !svg || !id) {
    return undefined;
  }
  const level = id[2] === "page" ? "entity" : "schema";
  return { element, svg, schema: id[1], level, page: Number(id[3] ?? 1) };
}

/**
 * The figures between which a box of this one can move, itself included.
 * @param {FigureId} figure
 */
export function siblingsOf({ schema, level }) {
  return allFigures().filter((other) => other.schema === schema && other.level === level);
}

/** @param {FigureId} id */
export function findFigure(id) {
  return siblingsOf(id).find((figure) => figure.page === id.page);
}

/**
 * @param {Figure} figure
 * @returns {Box[]}
 */
export function boxesOf(figure) {
  const groups = /** @type {NodeListOf<SVGGElement>} */ (figure.svg.querySelectorAll("g.box"));
  return [...groups].map((element) => ({ element, name: element.dataset.name ?? "", rect: outlineOf(element) }));
}

/**
 * A page reference belongs to a line on its page, and cannot leave.
 * @param {Box} box
 */
export function canChangePage(box) {
  return !["to-page", "from-page"].includes(box.element.dataset.kind ?? "");
}

/**
 * The corners of each unbranched part of a line.
 * @param {Figure} figure
 * @returns {{ element: SVGPolylineElement, points: Point[] }[]}
 */
export function polylinesOf(figure) {
  return [...figure.svg.querySelectorAll("polyline")].map((element) =>
    ({ element, points: Array.from(element.points, ({ x, y }) => ({ x, y })) }));
}

/**
 * The room that boxes, labels and lines take.
 * @param {Figure} figure
 * @returns {Rect[]}
 */
export function takenIn(figure) {
  const shapes = /** @type {NodeListOf<SVGGraphicsElement>} */ (figure.svg.querySelectorAll("g.box, g.line text"));
  const segments = polylinesOf(figure).flatMap(({ points }) =>
    points.slice(1).map((point, index) => bounds([points[index], point])));
  return [...[...shapes].map((shape) => shape.getBBox()), ...segments];
}

/**
 * The point of a figure that is at a point of the window.
 * @param {Figure} figure
 * @param {Point} inWindow
 * @returns {Point}
 */
export function toUnits(figure, inWindow) {
  return new DOMPoint(inWindow.x, inWindow.y).matrixTransform(toWindow(figure).inverse());
}

/** @param {Figure} figure */
export function toWindow(figure) {
  return figure.svg.getScreenCTM() ?? new DOMMatrix();
}

/**
 * @param {SVGGElement} box
 * @returns {Rect}
 */
function outlineOf(box) {
  const outline = /** @type {SVGGraphicsElement | null} */ (box.querySelector("rect, ellipse"));
  const { x, y, width, height } = (outline ?? box).getBBox();
  return { x, y, width, height };
}
