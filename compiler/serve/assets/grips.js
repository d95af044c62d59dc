// The things in a figure that can be dragged, and what dragging each asks of the server.
// The pointer and the arrow keys drag them alike.

import {
  along, bounds, centre, corner, distance, keptOnPage, moved, nearestIn, overlap, grown, plus, snapRect, snapped, spans,
} from "./geometry.js";
import { axisAcross, isSame, simplified, withEndAt, withPartAt } from "./paths.js";

/**
 * @import { Axis, Point, Rect } from "./geometry.js"
 * @import { End } from "./paths.js"
 * @import { Action, Box, Change, Line, View } from "./server.js"
 *
 * @typedef {object} Draft What a drag would do if it ended now.
 * @property {Action} action
 * @property {Rect[]} rects To show.
 * @property {Point[][]} paths To show.
 * @property {Point[][]} [guides] What it has snapped to.
 * @property {{ name: string, rect: Rect }[]} [boxes] Where the selected boxes will be.
 * @property {Point} at Where the grip will be.
 *
 * @typedef {object} Grip
 * @property {string} name Such as `right side`.
 * @property {Point} at
 * @property {string} cursor
 * @property {(offset: Point, reach: number) => Draft} drag It snaps to what is within `reach`.
 */

/** @type {Axis[]} */
const AXES = ["x", "y"];
/** Between a label and a vertical line beside it, and a horizontal one. */
const LABEL_GAPS = { x: 5, y: 2 };
/** No box has room for its text with a shorter side. */
const SHORTEST_SIDE = 14;

/** @param {Box} box */
export function nameOf(box) {
  return { name: box.name, at: corner(box.rect) };
}

/**
 * @param {View} view
 * @param {Change} change
 * @returns {Action}
 */
export function changing({ entry }, change) {
  return { kind: "change", level: entry.level, page: entry.number, change };
}

/**
 * @param {View} view
 * @param {Box[]} boxes
 * @param {Point[]} offsets One for each box.
 * @param {number} page
 * @returns {Action}
 */
export function moving({ entry }, boxes, offsets, page = entry.number) {
  const moves = boxes.map(({ name, rect }, index) =>
    ({ name, from: { page: entry.number, ...corner(rect) }, to: { page, ...plus(corner(rect), offsets[index]) } }));
  return { kind: "move", level: entry.level, moves };
}

/**
 * The lines that meet any of `boxes`.
 * @param {View} view
 * @param {Box[]} boxes
 */
export function linesOf(view, boxes) {
  return view.handles.lines.filter((line) => boxesOf(view, line).some((box) => boxes.includes(box)));
}

/**
 * The boxes at the start and at the end of a line.
 * @param {View} view
 * @param {Line} line
 */
export function boxesOf(view, line) {
  return line.ends.flatMap((index) => (index === null ? [] : [view.handles.boxes[index]]));
}

/**
 * `boxes`, and the end boxes that go where they go.
 * @param {View} view
 * @param {Box[]} boxes
 */
export function withEndBoxes(view, boxes) {
  const comesAlong = (/** @type {Box} */ box) => box.isEndBox
    && linesOf(view, [box]).every((line) => boxesOf(view, line).some((other) => boxes.includes(other)));
  return view.handles.boxes.filter((box) => boxes.includes(box) || comesAlong(box));
}

/**
 * Moves `boxes`. The one that is `held` snaps.
 * @param {View} view
 * @param {Box[]} boxes
 * @param {Box} held
 * @returns {Grip}
 */
export function boxesGrip(view, boxes, held) {
  const all = withEndBoxes(view, boxes);
  // The old place of the box counts too, so that it is easy to move straight across or down.
  const others = [held, ...view.handles.boxes.filter((box) => !all.includes(box))].map((box) => box.rect);
  return {
    name: "box", at: centre(held.rect), cursor: "move",
    drag(free, reach) {
      const snaps = AXES.map((axis) => (reach > 0 ? snapRect(moved(held.rect, free), others, axis, reach) : { shift: 0 }));
      const offset = keptOnPage(bounds(boxes.map((box) => box.rect)), plus(free, { x: snaps[0].shift, y: snaps[1].shift }));
      const paths = linesOf(view, all).map((line) => {
        const follows = boxesOf(view, line).map((box) => all.includes(box));
        const points = follows.every(Boolean) ? line.points : [line.points[0], line.points[line.points.length - 1]];
        return points.map((point, index) => (follows[index] ?? true ? plus(point, offset) : point));
      });
      return {
        action: moving(view, boxes, boxes.map(() => offset)),
        rects: all.map((box) => moved(box.rect, offset)),
        paths,
        guides: snaps.flatMap((snap) => ("guide" in snap && snap.guide ? [snap.guide] : [])),
        boxes: boxes.map(({ name, rect }) => ({ name, rect: moved(rect, offset) })),
        at: plus(centre(held.rect), offset),
      };
    },
  };
}

/**
 * The sides and corners of a box, each of which resizes it.
 * @param {View} view
 * @param {Box} box
 * @returns {Grip[]}
 */
export function sizeGrips(view, box) {
  /** @type {[string, number, number, string][]} */
  const places = [
    ["bottom side", 0.5, 1, "ns"], ["right side", 1, 0.5, "ew"], ["top side", 0.5, 0, "ns"], ["left side", 0, 0.5, "ew"],
    ["bottom right corner", 1, 1, "nwse"], ["top right corner", 1, 0, "nesw"],
    ["top left corner", 0, 0, "nwse"], ["bottom left corner", 0, 1, "nesw"],
  ];
  const { left, top, right, bottom } = box.rect;
  return places.map(([name, across, down, cursor]) => {
    const on = (/** @type {Rect} */ rect) => ({ x: along(rect, "x", across), y: along(rect, "y", down) });
    return {
      name, at: on(box.rect), cursor: `${cursor}-resize`,
      drag(offset, reach) {
        const [x, y] = AXES.map((axis) => snapped(on(box.rect)[axis] + offset[axis],
          view.handles.boxes.flatMap((other) => [0, 1].map((share) => along(other.rect, axis, share))), reach));
        const rect = {
          left: across === 0 ? Math.min(x, right - SHORTEST_SIDE) : left,
          top: down === 0 ? Math.min(y, bottom - SHORTEST_SIDE) : top,
          right: across === 1 ? Math.max(x, left + SHORTEST_SIDE) : right,
          bottom: down === 1 ? Math.max(y, top + SHORTEST_SIDE) : bottom,
        };
        const action = changing(view, { kind: "resize", target: nameOf(box), rect });
        return { action, rects: [rect], paths: [], boxes: [{ name: box.name, rect }], at: on(rect) };
      },
    };
  });
}

/**
 * The labels of a line.
 * @param {View} view
 * @param {Line} line
 * @returns {(Grip & { rect: Rect })[]}
 */
export function labelGrips(view, line) {
  return line.labels.flatMap((rect, index) => (rect === null ? [] : [{
    name: index === 0 ? "label" : "inverse label", at: centre(rect), cursor: "move", rect,
    drag(/** @type {Point} */ free, /** @type {number} */ reach) {
      const [x, y] = AXES.map((axis) => snapped(free[axis], offsetsBeside(line, rect, axis), reach));
      const label = moved(rect, { x, y });
      const action = changing(view, { kind: "label", line: line.name, index, at: corner(label) });
      return { action, rects: [label], paths: [], at: centre(label) };
    },
  }]));
}

/**
 * The offsets along `axis` that leave a label where it is, or put it just beside a part of its line.
 * @param {Line} line
 * @param {Rect} label
 * @param {Axis} axis
 */
function offsetsBeside({ points }, label, axis) {
  const parts = points.slice(0, -1).filter((_, index) => axisAcross(points, index) === axis);
  return [0, ...parts.flatMap((part) =>
    [part[axis] - LABEL_GAPS[axis] - along(label, axis, 1), part[axis] + LABEL_GAPS[axis] - along(label, axis, 0)])];
}

/**
 * The straight parts of a line.
 * @param {View} view
 * @param {Line} line
 * @returns {(Grip & { rect: Rect })[]}
 */
export function segmentGrips(view, line) {
  return spans(line.points).map((rect, index) => ({
    ...partsGrip(view, line, [index], centre(rect)),
    name: `segment ${index + 1}`, cursor: axisAcross(line.points, index) === "y" ? "ns-resize" : "ew-resize", rect,
  }));
}

/**
 * The ends and the bends of a line.
 * @param {View} view
 * @param {Line} line
 * @returns {Grip[]}
 */
export function pointGrips(view, line) {
  const bends = line.points.slice(1, -1).map((at, index) =>
    ({ ...partsGrip(view, line, [index + 1, index], at), name: `bend ${index + 1}`, cursor: "move" }));
  return [endGrip(view, line, 0), ...bends, endGrip(view, line, 1)];
}

/**
 * Moves some parts of a line sideways, and those of other lines that run in the same trunk.
 * @param {View} view
 * @param {Line} line
 * @param {number[]} parts Their indexes, the last first.
 * @param {Point} at
 */
function partsGrip(view, line, parts, at) {
  /** @type {Grip["drag"]} */
  const drag = (offset, reach) => {
    const to = snappedPoint(view, line, plus(at, offset), reach);
    const paths = view.handles.lines.flatMap((other) => {
      const shared = parts.map((index) => sharedPart(line, index, other)).filter((index) => index >= 0);
      const points = shared.reduce((path, index) =>
        withPartAt(path, index, to[axisAcross(other.points, index)], endsOf(view, other)), other.points);
      return shared.length > 0 ? [{ line: other.name, points: simplified(points) }] : [];
    });
    return pathsDraft(view, paths, to);
  };
  return { at, drag };
}

/**
 * The index of the part of `other` that runs together with that part of `line`, or -1.
 * @param {Line} line
 * @param {number} index
 * @param {Line} other
 */
function sharedPart(line, index, other) {
  const part = spans(line.points)[index];
  const axis = axisAcross(line.points, index);
  return other === line ? index : spans(other.points).findIndex((theirs, theirIndex) =>
    axisAcross(other.points, theirIndex) === axis && along(theirs, axis, 0) === along(part, axis, 0)
      && overlap(grown(theirs, 1), part) && [0, 1].some((end) => isSame(endPoint(line, end), endPoint(other, end))));
}

/**
 * Moves the start (0) or the end (1) of a line around its box, with those of the lines that share it.
 * @param {View} view
 * @param {Line} line
 * @param {number} end
 * @returns {Grip}
 */
function endGrip(view, line, end) {
  /**
   * @template T
   * @param {T[]} list
   */
  const towardsEnd = (list) => (end === 0 ? [...list].reverse() : list);
  const at = endPoint(line, end);
  return {
    name: end === 0 ? "start" : "end", at, cursor: "crosshair",
    drag(offset, reach) {
      const to = snappedPoint(view, line, plus(at, offset), reach);
      const paths = view.handles.lines.filter((other) => isSame(endPoint(other, end), at)).map((other) =>
        ({ line: other.name, points: towardsEnd(withEndAt(towardsEnd(other.points), to, towardsEnd(endsOf(view, other)))) }));
      return pathsDraft(view, paths, endPoint(paths[0], end));
    },
  };
}

/**
 * @param {View} view
 * @param {{ line: string, points: Point[] }[]} paths
 * @param {Point} at
 * @returns {Draft}
 */
function pathsDraft(view, paths, at) {
  return { action: changing(view, { kind: "paths", paths }), rects: [], paths: paths.map(({ points }) => points), at };
}

/**
 * `point`, in line with a point of the line or with the middle of one of its boxes if it nearly is.
 * @param {View} view
 * @param {Line} line
 * @param {Point} point
 * @param {number} reach
 */
function snappedPoint(view, line, point, reach) {
  const targets = [...line.points, ...boxesOf(view, line).map((box) => centre(box.rect))];
  const [x, y] = AXES.map((axis) => snapped(point[axis], targets.map((target) => target[axis]), reach));
  return { x, y };
}

/**
 * @param {{ points: Point[] }} line
 * @param {number} end
 */
function endPoint({ points }, end) {
  return points[end === 0 ? 0 : points.length - 1];
}

/**
 * @param {View} view
 * @param {Line} line
 * @returns {End[]}
 */
function endsOf(view, line) {
  return boxesOf(view, line).map((box, end) => {
    const others = linesOf(view, [box]).filter((other) => other !== line);
    const ports = others.flatMap((other) => [endPoint(other, 0), endPoint(other, 1)]);
    return {
      rect: box.rect,
      isRound: ["constraint", "to-page", "from-page"].includes(box.kind),
      comesAlong: box.isEndBox && others.length === 0,
      ports: ports.filter((port) => !isSame(port, endPoint(line, end))),
    };
  });
}

/**
 * How far `point` is from `rect`.
 * @param {Point} point
 * @param {Rect} rect
 */
export function distanceTo(point, rect) {
  return distance(point, nearestIn(rect, point));
}
