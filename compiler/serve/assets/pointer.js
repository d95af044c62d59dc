// What the pointer does in the figure: it selects, drags and pans.

import { moveToPage } from "./commands.js";
import { distance, overlap, spanning } from "./geometry.js";
import { boxesGrip, distanceTo, labelGrips, segmentGrips } from "./grips.js";

/**
 * @import { Editor } from "./editor.js"
 * @import { Point } from "./geometry.js"
 * @import { Draft, Grip } from "./grips.js"
 * @import { Box, Line } from "./server.js"
 *
 * @typedef {{ grip?: Grip, box?: Box, line?: Line }} Target
 *
 * @typedef {object} Gesture
 * @property {(pointer: PointerEvent) => void} move
 * @property {(pointer: PointerEvent) => void} finish
 */

/** In pixels. A hand moves this much in a click. */
const CLICK_SLACK = 4;
/** In pixels: how near the pointer must be to take hold, and how near a drag must be to snap. */
const REACH = 6;

/** @param {Editor} editor */
export function connectPointer(editor) {
  const { canvas } = editor;
  canvas.element.addEventListener("pointerdown", (event) => press(editor, event));
  canvas.element.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.element.addEventListener("pointermove", (event) => {
    if (event.buttons === 0) {
      const { grip, box } = targetAt(editor, canvas.toUnits(event));
      canvas.element.style.cursor = grip?.cursor ?? (box ? "move" : "");
    }
  });
  canvas.element.addEventListener("dblclick", () => editor.inTurn(() => followReference(editor)));
}

/**
 * Goes to the other end of the selected page reference.
 * @param {Editor} editor
 */
export async function followReference(editor) {
  const { view, boxes: [box] } = editor;
  if (box?.kind.endsWith("-page")) {
    const others = view.entries.filter((entry) => entry.id !== view.entry.id && entry.names.includes(box.name));
    await editor.find(view.schema, box.name, box.kind === "to-page" ? `page-${parseInt(box.name)}` : others[0]?.id ?? view.entry.id);
  }
}

/**
 * What is under the pointer: a grip of the selection, a box, a label or a line.
 * @param {Editor} editor
 * @param {Point} at
 * @returns {Target}
 */
function targetAt({ view, canvas, grips, line: selected }, at) {
  const reach = REACH / canvas.scale;
  const [grip] = grips.filter((other) => distance(other.at, at) <= reach).sort((a, b) => distance(a.at, at) - distance(b.at, at));
  if (grip) {
    return { grip, line: selected };
  }
  const box = [...view.handles.boxes].reverse().find((other) => distanceTo(at, other.rect) === 0);
  const parts = view.handles.lines.flatMap((line) => [
    ...segmentGrips(view, line).map((part) => ({ line, grip: part, gap: distanceTo(at, part.rect) })),
    // A line wins over the edge of its label.
    ...labelGrips(view, line).map((label) => ({ line, grip: label, gap: distanceTo(at, label.rect) + reach / 2 })),
  ]);
  const near = parts.filter(({ gap }) => gap <= reach);
  const [part] = near.sort((a, b) => a.gap - b.gap || Number(b.line === selected) - Number(a.line === selected));
  return box && !part?.grip.name.endsWith("label") ? { box } : part ?? {};
}

/**
 * @param {Editor} editor
 * @param {PointerEvent} event
 */
function press(editor, event) {
  const { canvas, view, boxes } = editor;
  if (event.button !== 0) {
    event.preventDefault();
    track(editor, event, () => panning(editor, event), () => {});
    return;
  }
  if (editor.isBusy) {
    return;
  }
  const at = canvas.toUnits(event);
  const { grip, box, line } = targetAt(editor, at);
  const kept = event.shiftKey || event.ctrlKey || event.metaKey ? boxes : [];
  if (grip) {
    if (line && line !== editor.line) {
      editor.select([], line);
    }
    editor.hold(editor.grips.find((other) => other.name === grip.name));
    track(editor, event, () => dragging(editor, grip, at), () => {});
  } else if (box) {
    const drag = () => {
      editor.select(boxes.includes(box) ? boxes : [...kept, box]);
      return dragging(editor, boxesGrip(view, editor.boxes, box), at);
    };
    track(editor, event, drag, () => editor.select(kept.includes(box) ? kept.filter((other) => other !== box) : [...kept, box]));
  } else {
    track(editor, event, () => selecting(editor, kept, at), () => editor.select(kept));
  }
}

/**
 * Follows a pointer until it is released. Escape and a new figure cancel.
 * @param {Editor} editor
 * @param {PointerEvent} pressed
 * @param {() => Gesture} start Called once the pointer has moved too far for a click.
 * @param {() => void} click Called if it never does.
 */
function track(editor, pressed, start, click) {
  const tracking = new AbortController();
  const options = { signal: tracking.signal, capture: true };
  /** @type {Gesture | undefined} */
  let gesture;
  function cancel() {
    tracking.abort();
    editor.canvas.showPreview();
  }
  addEventListener("pointermove", (pointer) => {
    if (!gesture && distance(pointer, pressed) >= CLICK_SLACK) {
      gesture = start();
    }
    gesture?.move(pointer);
  }, options);
  addEventListener("pointerup", (pointer) => {
    tracking.abort();
    (gesture?.finish ?? click)(pointer);
  }, options);
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      event.stopPropagation();
      cancel();
    }
  }, options);
  addEventListener("pointercancel", cancel, options);
  editor.addEventListener("figure", cancel, options);
}

/**
 * Boxes may also be dropped on a page in the list of figures.
 * @param {Editor} editor
 * @param {Grip} grip
 * @param {Point} from
 * @returns {Gesture}
 */
function dragging(editor, grip, from) {
  const { canvas, view } = editor;
  /** @type {Draft | undefined} */
  let draft;
  return {
    move(pointer) {
      const at = canvas.toUnits(pointer);
      draft = grip.drag({ x: Math.round(at.x - from.x), y: Math.round(at.y - from.y) }, pointer.altKey ? 0 : REACH / canvas.scale);
      canvas.showPreview(draft);
    },
    finish(pointer) {
      const under = document.elementFromPoint(pointer.x, pointer.y);
      const entry = view.entries.find(({ id }) => id === under?.closest("button")?.dataset.figure);
      const done = draft;
      if (grip.name === "box" && entry?.level === view.entry.level) {
        canvas.showPreview();
        editor.inTurn(() => moveToPage(editor, entry.number));
      } else if (done && canvas.element.contains(under) && distance(done.at, grip.at) > 0) {
        editor.inTurn(() => editor.send(done.action, done));
      } else {
        canvas.showPreview();
      }
    },
  };
}

/**
 * Selects the boxes that a rectangle touches.
 * @param {Editor} editor
 * @param {Box[]} kept
 * @param {Point} from
 * @returns {Gesture}
 */
function selecting(editor, kept, from) {
  const { canvas, view } = editor;
  return {
    move(pointer) {
      const area = spanning(from, canvas.toUnits(pointer));
      canvas.showPreview({ rects: [area], paths: [] });
      editor.select([...new Set([...kept, ...view.handles.boxes.filter((box) => overlap(box.rect, area))])]);
    },
    finish: () => canvas.showPreview(),
  };
}

/**
 * @param {Editor} editor
 * @param {Point} from In the window.
 * @returns {Gesture}
 */
function panning({ canvas }, from) {
  let last = from;
  return {
    move(pointer) {
      canvas.pan({ x: last.x - pointer.x, y: last.y - pointer.y });
      last = pointer;
    },
    finish() {},
  };
}
