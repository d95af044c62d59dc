// Rectangles, snapping, aligning and free places, all in SVG units.

/**
 * @typedef {{ x: number, y: number }} Point
 * @typedef {{ left: number, top: number, right: number, bottom: number }} Rect
 * @typedef {"x" | "y"} Axis
 */

/** Lines are routed on a grid of this pitch. */
export const GRID = 10;
/** The room on an upright page. */
export const PAGE = { left: 0, top: 0, right: 780, bottom: 1030 };
export const ORIGIN = { x: 0, y: 0 };
/** Room around a box for its lines, labels and page references. */
const ELBOW_ROOM = 40;

/**
 * @param {Point} a
 * @param {Point} b
 */
export function plus(a, b) {
  return { x: a.x + b.x, y: a.y + b.y };
}

/**
 * @param {Point} a
 * @param {Point} b
 */
export function distance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** @param {Rect} rect */
export function corner(rect) {
  return { x: rect.left, y: rect.top };
}

/** @param {Rect} rect */
export function centre(rect) {
  return { x: along(rect, "x", 0.5), y: along(rect, "y", 0.5) };
}

/**
 * The coordinate that lies this `share` of the way through `rect`.
 * @param {Rect} rect
 * @param {Axis} axis
 * @param {number} share
 */
export function along({ left, top, right, bottom }, axis, share) {
  return Math.round(axis === "x" ? left + share * (right - left) : top + share * (bottom - top));
}

/**
 * @param {Rect} rect
 * @param {Point} offset
 * @returns {Rect}
 */
export function moved({ left, top, right, bottom }, { x, y }) {
  return { left: left + x, top: top + y, right: right + x, bottom: bottom + y };
}

/**
 * @param {Rect} rect
 * @param {number} margin
 * @returns {Rect}
 */
export function grown({ left, top, right, bottom }, margin) {
  return { left: left - margin, top: top - margin, right: right + margin, bottom: bottom + margin };
}

/**
 * @param {Point} a
 * @param {Point} b
 * @returns {Rect}
 */
export function spanning(a, b) {
  return { left: Math.min(a.x, b.x), top: Math.min(a.y, b.y), right: Math.max(a.x, b.x), bottom: Math.max(a.y, b.y) };
}

/**
 * The straight parts of a path.
 * @param {Point[]} points
 */
export function spans(points) {
  return points.slice(1).map((point, index) => spanning(points[index], point));
}

/**
 * The smallest rectangle around `rects`, of which there must be one.
 * @param {Rect[]} rects
 */
export function bounds(rects) {
  return rects.reduce((a, b) => ({
    left: Math.min(a.left, b.left), top: Math.min(a.top, b.top),
    right: Math.max(a.right, b.right), bottom: Math.max(a.bottom, b.bottom),
  }));
}

/**
 * Whether they share more than an edge.
 * @param {Rect} a
 * @param {Rect} b
 */
export function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/**
 * The point of `rect` that is nearest to `point`.
 * @param {Rect} rect
 * @param {Point} point
 */
export function nearestIn(rect, { x, y }) {
  return { x: Math.max(rect.left, Math.min(rect.right, x)), y: Math.max(rect.top, Math.min(rect.bottom, y)) };
}

/**
 * As much of `offset` as keeps `rect` from passing the top or left edge of its page.
 * @param {Rect} rect
 * @param {Point} offset
 */
export function keptOnPage(rect, offset) {
  return { x: Math.max(offset.x, Math.min(0, -rect.left)), y: Math.max(offset.y, Math.min(0, -rect.top)) };
}

/**
 * The nearest of `targets` that is within `reach` of `value`, or else `value`.
 * @param {number} value
 * @param {number[]} targets
 * @param {number} reach
 */
export function snapped(value, targets, reach) {
  const near = targets.filter((target) => Math.abs(target - value) <= reach);
  return near.sort((a, b) => Math.abs(a - value) - Math.abs(b - value))[0] ?? value;
}

/**
 * How far to shift `rect` so that its middle or an edge lines up with that of another within `reach`,
 * or else so that its middle is on the grid. The guide shows such a match.
 * @param {Rect} rect
 * @param {Rect[]} others
 * @param {Axis} axis
 * @param {number} reach
 * @returns {{ shift: number, guide?: Point[] }}
 */
export function snapRect(rect, others, axis, reach) {
  // The middle comes first and so wins a tie, since it makes a line between two boxes straight.
  const matches = [0.5, 0, 1].flatMap((share) => others.map((other) =>
    ({ other, at: along(other, axis, share), shift: along(other, axis, share) - along(rect, axis, share) })));
  const [match] = matches.filter(({ shift }) => Math.abs(shift) <= reach).sort((a, b) => Math.abs(a.shift) - Math.abs(b.shift));
  if (!match) {
    const middle = along(rect, axis, 0.5);
    return { shift: onGrid(middle) - middle };
  }
  const { left, top, right, bottom } = bounds([rect, match.other]);
  const ends = [{ x: left, y: top }, { x: right, y: bottom }];
  return { shift: match.shift, guide: ends.map((end) => ({ ...end, [axis]: match.at })) };
}

/**
 * The offsets that line `rects` up at the start (0), middle (0.5) or end (1) of their bounds.
 * @param {Rect[]} rects
 * @param {Axis} axis
 * @param {number} share
 * @returns {Point[]}
 */
export function aligned(rects, axis, share) {
  const at = along(bounds(rects), axis, share);
  return rects.map((rect) => ({ ...ORIGIN, [axis]: at - along(rect, axis, share) }));
}

/**
 * The offsets that make the gaps between `rects` equal. The outermost two stay.
 * @param {Rect[]} rects
 * @param {Axis} axis
 * @returns {Point[]}
 */
export function distributed(rects, axis) {
  const sorted = [...rects].sort((a, b) => along(a, axis, 0.5) - along(b, axis, 0.5));
  const lengths = sorted.map((rect) => along(rect, axis, 1) - along(rect, axis, 0));
  const [start, end] = [along(sorted[0], axis, 0), along(sorted[sorted.length - 1], axis, 1)];
  const gap = (end - start - lengths.reduce((a, b) => a + b)) / (rects.length - 1);
  return rects.map((rect) => {
    const before = lengths.slice(0, sorted.indexOf(rect)).reduce((sum, length) => sum + length + gap, start);
    return { ...ORIGIN, [axis]: Math.round(before) - along(rect, axis, 0) };
  });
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
  const last = Math.max(first, PAGE.right - first - (rect.right - rect.left));
  for (let y = ELBOW_ROOM; ; y += GRID) {
    for (let x = first; x <= last; x += GRID) {
      const offset = { x: onGrid(x - rect.left), y: onGrid(y - rect.top) };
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
