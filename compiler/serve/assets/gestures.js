// What a pressed pointer does as it moves: it drags boxes, or draws a rectangle that selects them.

import { svg } from "./dom.js";
import { boxesOf, canChangePage, figureAround, toUnits, toWindow } from "./figures.js";
import { bounds, keptOnPage, moved, overlap, snap } from "./geometry.js";
import { Preview } from "./preview.js";

/**
 * @import { Box, Figure } from "./figures.js"
 * @import { Point } from "./geometry.js"
 *
 * @typedef {object} Gesture
 * @property {(pointer: PointerEvent) => void} move
 * @property {() => void} finish
 * @property {() => void} cancel
 */

/** In pixels. A hand moves this much in a click. */
const CLICK_SLACK = 4;
/** In pixels. */
const SNAP_REACH = 6;
/** This many pixels from the top or bottom of the window, a gesture scrolls the page. */
const SCROLL_ZONE = 60;
/** In pixels a frame, at the very edge. */
const SCROLL_SPEED = 18;

/**
 * Follows a pointer from `press` until it is released. Returns a function that cancels.
 * @param {PointerEvent} press
 * @param {() => Gesture} start Called once the pointer has moved too far for a click.
 * @param {() => void} click Called if it never does.
 */
export function track(press, start, click) {
  const tracking = new AbortController();
  const options = { signal: tracking.signal };
  /** @type {Gesture | undefined} */
  let gesture;
  let latest = press;

  function cancel() {
    if (!tracking.signal.aborted) {
      tracking.abort();
      gesture?.cancel();
    }
  }

  function scrollAtEdges() {
    if (!tracking.signal.aborted) {
      const depth = Math.max(0, latest.y - (innerHeight - SCROLL_ZONE)) - Math.max(0, SCROLL_ZONE - latest.y);
      scrollBy(0, SCROLL_SPEED * Math.max(-1, Math.min(1, depth / SCROLL_ZONE)));
      requestAnimationFrame(scrollAtEdges);
    }
  }

  addEventListener("pointermove", (pointer) => {
    latest = pointer;
    if (!gesture && Math.hypot(pointer.x - press.x, pointer.y - press.y) >= CLICK_SLACK) {
      gesture = start();
      requestAnimationFrame(scrollAtEdges);
    }
    gesture?.move(pointer);
  }, options);
  addEventListener("scroll", () => gesture?.move(latest), options);
  addEventListener("pointercancel", cancel, options);
  addEventListener("pointerup", () => {
    tracking.abort();
    (gesture?.finish ?? click)();
  }, options);
  return cancel;
}

/**
 * Drags `boxes` within their figure or into another of the same schema and level.
 * @param {Figure} home
 * @param {Box[]} boxes
 * @param {Box} held The one under the pointer, which is the one that snaps.
 * @param {Point} grip Where it was taken, in units.
 * @param {(target: Figure, offset: Point, preview: Preview) => void} drop
 * @returns {Gesture}
 */
export function dragBoxes(home, boxes, held, grip, drop) {
  const preview = new Preview(home, boxes);
  const whole = bounds(boxes.map((box) => box.rect));
  let target = home;
  let offset = { x: 0, y: 0 };
  return {
    move(pointer) {
      const under = figureAround(document.elementFromPoint(pointer.x, pointer.y));
      if (under?.schema === home.schema && under.level === home.level && canChangePage(held)) {
        target = under;
      }
      const at = toUnits(target, pointer);
      const free = { x: at.x - grip.x, y: at.y - grip.y };
      const others = boxesOf(target).filter((other) => !boxes.some((box) => box.element === other.element));
      // The box's old place counts too, so that it is easy to move straight across or down.
      const rects = [...(target.element === home.element ? [held] : []), ...others].map((box) => box.rect);
      const { shift, guides } = pointer.altKey
        ? { shift: { x: 0, y: 0 }, guides: [] }
        : snap(moved(held.rect, free), rects, SNAP_REACH / toWindow(target).a);
      offset = keptOnPage(whole, { x: Math.round(free.x + shift.x), y: Math.round(free.y + shift.y) });
      preview.show(target, offset, guides);
    },
    finish: () => drop(target, offset, preview),
    cancel: () => preview.remove(),
  };
}

/**
 * Selects the boxes that a rectangle touches.
 * @param {Figure} figure
 * @param {Point} corner In units.
 * @param {(boxes: Box[]) => void} select
 * @returns {Gesture}
 */
export function selectArea(figure, corner, select) {
  const boxes = boxesOf(figure);
  const layer = figure.svg.appendChild(svg("g", { class: "serve-preview" }));
  return {
    move(pointer) {
      const area = bounds([corner, toUnits(figure, pointer)]);
      layer.replaceChildren(svg("rect", { class: "serve-area", ...area }));
      select(boxes.filter((box) => overlap(box.rect, area)));
    },
    finish: () => layer.remove(),
    cancel: () => layer.remove(),
  };
}
