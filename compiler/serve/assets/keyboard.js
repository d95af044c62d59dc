// What the keys do. The help in `editor.html` lists them.

import { byId } from "./dom.js";
import { GRID, ORIGIN, centre, plus } from "./geometry.js";
import { boxesGrip, linesOf } from "./grips.js";
import { followReference } from "./pointer.js";

/**
 * @import { Editor } from "./editor.js"
 * @import { Point } from "./geometry.js"
 */

/** @type {Record<string, Point | undefined>} */
const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
/** Arrow keys pressed in quicker succession make one change, and so one step to undo. */
const NUDGE_MILLISECONDS = 300;
/** In pixels. */
const PAN_STEP = 60;

export class Keyboard {
  #editor;
  /** What the arrow keys have asked for and the server has not been told yet. */
  #offset = ORIGIN;
  /**
   * Ends the wait for more arrow keys.
   * @type {(() => void) | undefined}
   */
  #endNudge;
  #nudgeTimer = 0;
  /**
   * The names of the lines that L goes through.
   * @type {string[]}
   */
  #lines = [];
  /** How many of the selected boxes stay selected when B goes on to the next. */
  #kept = 0;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    document.addEventListener("keydown", (event) => this.#press(event) && event.preventDefault());
    document.addEventListener("pointerdown", () => {
      this.#endNudge?.();
      this.#kept = 0;
    }, true);
  }

  /**
   * Says whether the key was one of the editor's.
   * @param {KeyboardEvent} event
   */
  #press(event) {
    const { target, key, shiftKey, altKey } = event;
    if (!(target instanceof Element) || target.closest("dialog") || ["Shift", "Control", "Meta", "Alt"].includes(key)) {
      return false;
    }
    const { element } = this.#editor.canvas;
    if (target.matches("input, select")) {
      if (key === "Escape") {
        element.focus();
      }
      return false;
    }
    const [arrow, hasControl] = [ARROWS[key], event.ctrlKey || event.metaKey];
    if (arrow && !altKey) {
      this.#nudge(arrow, shiftKey, hasControl);
      return true;
    }
    this.#endNudge?.();
    const isLetter = /^[a-z]$/i.test(key);
    const name = `${hasControl ? "Ctrl+" : ""}${altKey ? "Alt+" : ""}${shiftKey && (isLetter || key.length > 1) ? "Shift+" : ""}${isLetter ? key.toUpperCase() : key}`;
    const button = [...document.querySelectorAll("button")].find((other) => other.dataset.key?.split(" or ").includes(name));
    const isOnControl = target !== element && target !== document.body;
    const action = isOnControl && [" ", "Enter"].includes(key) ? undefined : this.#action(name);
    if (action) {
      element.focus();
      this.#editor.inTurn(action);
    } else if (name === "/" || name === "Ctrl+F") {
      byId("find", HTMLInputElement).select();
    } else if (name === "T") {
      byId("title", HTMLInputElement).select();
    } else if (name === "P") {
      openList(byId("move-to-page", HTMLSelectElement));
    } else {
      button?.click();
      return button !== undefined;
    }
    return true;
  }

  /**
   * @param {string} name Such as `Shift+B`.
   * @returns {(() => unknown) | undefined}
   */
  #action(name) {
    const editor = this.#editor;
    return {
      B: () => this.#nextBox(1),
      "Shift+B": () => this.#nextBox(-1),
      " ": () => this.#kept = editor.boxes.length,
      L: () => this.#nextLine(1),
      "Shift+L": () => this.#nextLine(-1),
      H: () => editor.hold(next(editor.grips, editor.grip, 1)),
      "Shift+H": () => editor.hold(next(editor.grips, editor.grip, -1)),
      "Ctrl+A": () => editor.select(editor.view.handles.boxes),
      PageDown: () => this.#nextFigure(1),
      PageUp: () => this.#nextFigure(-1),
      Enter: () => followReference(editor),
      Escape: () => {
        this.#kept = 0;
        editor.select(editor.grip ? editor.boxes : []);
      },
    }[name];
  }

  /**
   * Drags the current grip or the selected boxes, or else pans.
   * @param {Point} arrow
   * @param {boolean} isFine
   * @param {boolean} pans
   */
  #nudge({ x, y }, isFine, pans) {
    const editor = this.#editor;
    if (pans || (!editor.isBusy && !this.#grip())) {
      editor.canvas.pan({ x: x * PAN_STEP, y: y * PAN_STEP });
      return;
    }
    const step = isFine ? 1 : GRID;
    const wasBusy = editor.isBusy && !this.#endNudge;
    if (!this.#endNudge) {
      /** @type {Promise<Point>} */
      const offset = new Promise((resolve) => {
        this.#endNudge = () => {
          resolve(this.#offset);
          [this.#offset, this.#endNudge] = [ORIGIN, undefined];
        };
      });
      editor.inTurn(async () => {
        const total = await offset;
        const draft = this.#grip()?.drag(total, 0);
        return draft && editor.send(draft.action, draft).then(() => editor.canvas.reveal(draft.at));
      });
    }
    this.#offset = plus(this.#offset, { x: x * step, y: y * step });
    editor.canvas.showPreview(wasBusy ? undefined : this.#grip()?.drag(this.#offset, 0));
    clearTimeout(this.#nudgeTimer);
    this.#nudgeTimer = setTimeout(() => this.#endNudge?.(), NUDGE_MILLISECONDS);
  }

  #grip() {
    const { view, boxes, grip, grips } = this.#editor;
    return grip ?? (boxes.length > 0 ? boxesGrip(view, boxes, boxes[0]) : grips[0]);
  }

  /**
   * Goes through the boxes in reading order.
   * @param {number} step
   */
  #nextBox(step) {
    const editor = this.#editor;
    const kept = editor.boxes.slice(0, this.#kept);
    const boxes = [...editor.view.handles.boxes].sort((a, b) => a.rect.top - b.rect.top || a.rect.left - b.rect.left);
    const current = editor.boxes.at(-1);
    const box = next(boxes.filter((other) => other === current || !kept.includes(other)), current, step);
    if (box) {
      editor.select([...new Set([...kept, box])]);
      editor.canvas.reveal(centre(box.rect));
    }
  }

  /**
   * Goes through the lines of the boxes that were selected, or else through all.
   * @param {number} step
   */
  #nextLine(step) {
    const editor = this.#editor;
    const { view, boxes, line } = editor;
    if (!line || !this.#lines.includes(line.name)) {
      this.#lines = (boxes.length > 0 ? linesOf(view, boxes) : view.handles.lines).map(({ name }) => name);
    }
    const found = next(view.handles.lines.filter(({ name }) => this.#lines.includes(name)), line, step);
    if (found) {
      editor.select([], found);
      editor.canvas.reveal(found.points[0]);
    }
  }

  /** @param {number} step */
  #nextFigure(step) {
    const { schema, entries, entry } = this.#editor.view;
    const other = entries[entries.findIndex(({ id }) => id === entry.id) + step];
    return other && this.#editor.open(schema, other.id);
  }
}

/**
 * In a closed list, the first arrow key would already choose.
 * @param {HTMLSelectElement} list
 */
function openList(list) {
  if (!list.disabled) {
    list.focus();
    list.showPicker?.();
  }
}

/**
 * The item after `current` or before it, going round at the ends.
 * @template T
 * @param {T[]} items
 * @param {T | undefined} current
 * @param {number} step
 */
function next(items, current, step) {
  const index = current === undefined ? -1 : items.indexOf(current);
  return items.at(index < 0 ? Math.min(step, 0) : (index + step) % items.length);
}
