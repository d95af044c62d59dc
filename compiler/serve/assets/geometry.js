// Rectangles, snapping and free places, all in SVG units.

/**
 * @typedef {{ x: number, y: number }} Point
 * @typedef {{ x: number, y: number, width: number, height: number }} Rect
 * @typedef {[Point, Point]} Segment
 */

/** Lines are routed on a grid of this pitch. */
export const GRID = 10;
/** A figure of this width fills a printed page. */
const PAGE_WIDTH = 800;
/** Room around a box for its lines, labels and page references. */
const ELBOW_ROOM = 40;

/**
 * @param {Rect} rect
 * @param {Point} offset
 * @returns {Rect}
 */
export function moved(rect, offset) {
  return { x: rect.x + offset.x, y: rect.y + offset.y, width: rect.width, height: rect.height };
}

/**
 * @param {Rect} rect
 * @param {number} margin
 * @returns {Rect}
 */
export function grown({ x, y, width, height }, margin) {
  return { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
}

/**
 * The smallest rectangle around points and rectangles, of which there must be one.
 * @param {(Point & Partial<Rect>)[]} shapes
 * @returns {Rect}
 */
export function bounds(shapes) {
  const x = Math.min(...shapes.map((shape) => shape.x));
  const y = Math.min(...shapes.map((shape) => shape.y));
  const right = Math.max(...shapes.map((shape) => shape.x + (shape.width ?? 0)));
  const bottom = Math.max(...shapes.map((shape) => shape.y + (shape.height ?? 0)));
  return { x, y, width: right - x, height: bottom - y };
}

/**
 * @param {Rect} a
 * @param {Rect} b
 */
export function overlap(a, b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/**
 * As much of `offset` as keeps `rect` from passing the top or left edge of its page.
 * @param {Rect} rect
 * @param {Point} offset
 * @returns {Point}
 */
export function keptOnPage(rect, offset) {
  return {
    x: Math.max(offset.x, Math.min(0, -rect.x)),
    y: Math.max(offset.y, Math.min(0, -rect.y)),
  };
}

/**
 * How far to shift `rect` so that its middle or an edge lines up with that of another box within
 * `reach`, or else so that its middle is on the grid. Each guide shows one such match.
 * @param {Rect} rect
 * @param {Rect[]} others
 * @param {number} reach
 * @returns {{ shift: Point, guides: Segment[] }}
 */
export function snap(rect, others, reach) {
  const across = snapAlong("x", "width", rect, others, reach);
  const down = snapAlong("y", "height", rect, others, reach);
  const shift = { x: across.shift, y: down.shift };
  /** @type {Segment[]} */
  const guides = [];
  if (across.match) {
    const { y, height } = bounds([moved(rect, shift), across.match]);
    guides.push([{ x: across.line, y }, { x: across.line, y: y + height }]);
  }
  if (down.match) {
    const { x, width } = bounds([moved(rect, shift), down.match]);
    guides.push([{ x, y: down.line }, { x: x + width, y: down.line }]);
  }
  return { shift, guides };
}

/**
 * @param {"x" | "y"} start
 * @param {"width" | "height"} size
 * @param {Rect} rect
 * @param {Rect[]} others
 * @param {number} reach
 * @returns {{ shift: number, line: number, match?: Rect }}
 */
function snapAlong(start, size, rect, others, reach) {
  // The middle comes first and so wins a tie, since it makes a line between two boxes straight.
  const candidates = [0.5, 0, 1].flatMap((share) =>
    others.map((match) => {
      const line = match[start] + share * match[size];
      return { shift: line - (rect[start] + share * rect[size]), line, match };
    }));
  const near = candidates.filter(({ shift }) => Math.abs(shift) <= reach);
  const middle = rect[start] + rect[size] / 2;
  const line = Math.round(middle / GRID) * GRID;
  return near.sort((a, b) => Math.abs(a.shift) - Math.abs(b.shift))[0] ?? { shift: line - middle, line };
}

/**
 * The offset that takes `rect` to the first place, in reading order, that is well clear of `taken`.
 * If the page is full, that is below it.
 * @param {Rect} rect
 * @param {Rect[]} taken
 * @returns {Point}
 */
export function toFreePlace(rect, taken) {
  const first = 2 * ELBOW_ROOM;
  const lastX = Math.max(first, PAGE_WIDTH - first - rect.width);
  for (let y = ELBOW_ROOM; ; y += GRID) {
    for (let x = first; x <= lastX; x += GRID) {
      const offset = { x: onGrid(x - rect.x), y: onGrid(y - rect.y) };
      const needed = grown(moved(rect, offset), ELBOW_ROOM);
      if (!taken.some((other) => overlap(needed, other))) {
        return offset;
      }
    }
  }
}

/** @param {number} length */
function onGrid(length) {
  return Math.round(length / GRID) * GRID;
}
