// Changes the path of a line, so that it keeps its right angles and stays on its boxes.
//
// A part that is dragged along the side of a box slides there. Past the corner it leaves by the next side:
//
//                        ┌──────o
//   ┌───┐              ┌─┴─┐
//   │   ├────o   =>    │   │
//   └───┘              └───┘

import { distance, grown, nearestIn, overlap, plus, spans } from "./geometry.js";

/**
 * @import { Axis, Point, Rect } from "./geometry.js"
 *
 * @typedef {object} End The box at one end of a line.
 * @property {Rect} rect
 * @property {boolean} isRound Whether a line can meet it only in the middle of a side.
 * @property {boolean} comesAlong Whether it goes wherever the line ends.
 * @property {Point[]} ports Where other lines meet it.
 */

/** From a corner of a box to the nearest line that meets it. */
const CORNER_GAP = 6;
/** The shortest part that holds a circle and a little line. */
const LEAD = 16;

/**
 * The axis along which the part from `points[index]` can be moved.
 * @param {Point[]} points
 * @param {number} index
 * @returns {Axis}
 */
export function axisAcross(points, index) {
  return points[index].y === points[index + 1].y ? "y" : "x";
}

/**
 * The path with the part from `points[index]` at the coordinate `to`. It may need `simplified`.
 * @param {Point[]} points
 * @param {number} index
 * @param {number} to
 * @param {End[]} ends
 */
export function withPartAt(points, index, to, ends) {
  const axis = axisAcross(points, index);
  const touched = [index === 0, index === points.length - 2];
  const at = ends.reduce((value, end, which) => (touched[which] ? clearOfCorners(value, axis, end) : value), to);
  const [from, until] = [points[index], points[index + 1]].map((point) => ({ ...point, [axis]: at }));
  return [
    ...(touched[0] ? leaving(from, axis, ends[0]) : [...points.slice(0, index), from]),
    ...(touched[1] ? leaving(until, axis, ends[1]).reverse() : [until, ...points.slice(index + 2)]),
  ];
}

/**
 * The coordinate nearest to `at` where a part either meets the box or has room to turn towards it.
 * @param {number} at
 * @param {Axis} axis
 * @param {End} end
 */
function clearOfCorners(at, axis, end) {
  const inside = nearestIn(usable(end), { x: at, y: at })[axis];
  const [low, high] = extent(grown(end.rect, LEAD), axis);
  return end.comesAlong || at <= low || at >= high ? at : inside;
}

/**
 * The points from a box to the start of a part, which has been moved along `axis` to `point`.
 * @param {Point} point
 * @param {Axis} axis
 * @param {End} end
 */
function leaving(point, axis, end) {
  const [low, high] = extent(end.rect, axis);
  if (end.comesAlong || (low <= point[axis] && point[axis] <= high)) {
    return [point];
  }
  // A part that is farther out leaves farther from the corner, so that neighbours do not cross.
  const other = axis === "x" ? "y" : "x";
  const [first, last] = extent(usable(end), other);
  const step = point[other] < first ? LEAD : -LEAD;
  const inset = Math.max(LEAD, Math.round(0.6 * Math.max(low - point[axis], point[axis] - high)));
  const port = nearestIn(usable(end), { ...point, [other]: point[other] + Math.sign(step) * inset });
  port[axis] = point[axis] < low ? low : high;
  while (end.ports.some((taken) => distance(taken, port) < LEAD) && first <= port[other] + step && port[other] + step <= last) {
    port[other] += step;
  }
  return [port, { ...port, [axis]: point[axis] }];
}

/**
 * The path with its last point on the outline of `end`, as near as it can be to `wanted`.
 * @param {Point[]} points
 * @param {Point} wanted
 * @param {End[]} ends
 */
export function withEndAt(points, wanted, ends) {
  const { port, way } = nearestPort(ends[1], wanted);
  const lead = plus(port, times(way, LEAD));
  const outwards = direction(points[0], points[1]);
  const keepsSide = isSame(way, direction(points[points.length - 1], points[points.length - 2]));
  // What to keep of the path, from the most to the least.
  const starts = points.slice(2, -1).map((_, index) => points.slice(0, points.length - 2 - index));
  starts.push([points[0], plus(points[0], times(outwards, LEAD))]);
  const choices = starts.map((start) => links(start[start.length - 1], lead, ends)
    .map((middle) => simplified([...start, ...middle, lead, port]))
    .filter((path) => path.length > 1 && isSame(direction(path[0], path[1]), outwards)
      && isSame(direction(port, path[path.length - 2]), way) && distance(port, path[path.length - 2]) >= LEAD
      && !spans(path).some((part) => ends.some((end) => overlap(part, end.rect)))));
  const paths = keepsSide ? choices.find((some) => some.length > 0) ?? [] : choices.flat();
  return paths.sort((a, b) => a.length - b.length)[0] ?? points;
}

/**
 * The bends of the plain ways from one point to another, between the boxes or around them.
 * @param {Point} from
 * @param {Point} to
 * @param {End[]} ends
 */
function links(from, to, ends) {
  const around = ends.map((end) => grown(end.rect, LEAD));
  const columns = [Math.round((from.x + to.x) / 2), from.x, to.x, ...around.flatMap((rect) => extent(rect, "x"))];
  const levels = [Math.round((from.y + to.y) / 2), ...around.flatMap((rect) => extent(rect, "y"))];
  return [
    ...columns.map((x) => [{ x, y: from.y }, { x, y: to.y }]),
    ...levels.map((y) => [{ x: from.x, y }, { x: to.x, y }]),
  ];
}

/**
 * The place on the outline that is nearest to `wanted`, and the direction of its side.
 * @param {End} end
 * @param {Point} wanted
 */
function nearestPort(end, wanted) {
  const [{ left, top, right, bottom }, { x, y }] = [end.rect, nearestIn(usable(end), wanted)];
  return [
    { port: { x: left, y }, way: { x: -1, y: 0 } }, { port: { x: right, y }, way: { x: 1, y: 0 } },
    { port: { x, y: top }, way: { x: 0, y: -1 } }, { port: { x, y: bottom }, way: { x: 0, y: 1 } },
  ].sort((a, b) => distance(a.port, wanted) - distance(b.port, wanted))[0];
}

/**
 * The part of a box in line with which a line may meet it.
 * @param {End} end
 */
function usable({ rect, isRound }) {
  const [x, y] = [Math.floor((rect.left + rect.right) / 2), Math.floor((rect.top + rect.bottom) / 2)];
  return isRound ? { left: x, right: x, top: y, bottom: y } : grown(rect, -CORNER_GAP);
}

/**
 * A path with only its ends and its bends.
 * @param {Point[]} points
 */
export function simplified(points) {
  /** @type {Point[]} */
  const kept = [];
  for (const next of points) {
    const last = kept.slice(-2);
    if (last.length === 2 && (last.every(({ x }) => x === next.x) || last.every(({ y }) => y === next.y))) {
      kept.pop();
    }
    if (kept.length === 0 || !isSame(kept[kept.length - 1], next)) {
      kept.push(next);
    }
  }
  return kept;
}

/**
 * @param {Point} a
 * @param {Point} b
 */
export function isSame(a, b) {
  return a.x === b.x && a.y === b.y;
}

/**
 * @param {Rect} rect
 * @param {Axis} axis
 */
function extent(rect, axis) {
  return axis === "x" ? [rect.left, rect.right] : [rect.top, rect.bottom];
}

/**
 * @param {Point} from
 * @param {Point} to
 */
function direction(from, to) {
  return { x: Math.sign(to.x - from.x), y: Math.sign(to.y - from.y) };
}

/**
 * @param {Point} way
 * @param {number} length
 */
function times({ x, y }, length) {
  return { x: x * length, y: y * length };
}
