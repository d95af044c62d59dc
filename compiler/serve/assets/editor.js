// The state of the editor: the figure that it shows, and what is selected there.
//
// The editor draws nothing but previews. It tells the server what to change, the server changes the
// layout file, and the editor gets the figure that `build` would now write.

import { Canvas } from "./canvas.js";
import { byId } from "./dom.js";
import { centre, corner, distance } from "./geometry.js";
import { labelGrips, linesOf, pointGrips, segmentGrips, sizeGrips } from "./grips.js";
import { Refusal, edit, fetchView } from "./server.js";

/**
 * @import { Point, Rect } from "./geometry.js"
 * @import { Grip } from "./grips.js"
 * @import { Action, Box, Line, View } from "./server.js"
 *
 * @typedef {object} Outcome What to show after an edit. What is missing stays as it is.
 * @property {string} [id] The figure.
 * @property {{ name: string, rect: Rect }[]} [boxes] Where the selected boxes are expected.
 * @property {Point} [at] Where the current grip is expected.
 */

/** Sends `figure` after it has shown a new view, and `selection` after each change of that. */
export class Editor extends EventTarget {
  canvas = new Canvas();
  /** @type {Box[]} */
  boxes = [];
  /**
   * The selected line. Boxes and a line are never selected together.
   * @type {Line | undefined}
   */
  line;
  /**
   * Those of the selected box or line.
   * @type {Grip[]}
   */
  grips = [];
  /**
   * The one that the arrow keys drag, if they do not move the selected boxes.
   * @type {Grip | undefined}
   */
  grip;
  /** Tasks take turns, since each starts from the figure that the one before it left. */
  #tasks = Promise.resolve();
  #unfinishedTasks = 0;

  /** @param {View} view */
  constructor(view) {
    super();
    this.view = view;
  }

  get isBusy() {
    return this.#unfinishedTasks > 0;
  }

  /**
   * Runs `task` after those before it, and says why if the server refuses it.
   * @param {() => unknown} task
   */
  inTurn(task) {
    this.#unfinishedTasks += 1;
    document.body.ariaBusy = "true";
    this.#tasks = this.#tasks.then(task).catch((error) => {
      this.say(error instanceof Refusal ? error.message : "Nothing was done, since expressc serve does not answer.", "failed");
      if (!(error instanceof Refusal || error instanceof TypeError)) {
        reportError(error);
      }
    }).then(() => {
      this.#unfinishedTasks -= 1;
      document.body.ariaBusy = String(this.isBusy);
    });
    return this.#tasks;
  }

  /**
   * Shows a figure, or the nearest one if it is gone.
   * @param {string} schema
   * @param {string} id
   * @param {Outcome} outcome
   */
  async open(schema, id, outcome = {}) {
    this.show(await fetchView(schema, id), outcome);
  }

  /**
   * @param {View} view
   * @param {Outcome} outcome
   */
  show(view, outcome = {}) {
    const isSame = view !== this.view && view.schema === this.view.schema && view.entry.id === this.view.entry.id;
    const [expected, line, grip] = [outcome.boxes ?? (isSame ? this.boxes : []), isSame && this.line?.name, this.grip];
    this.view = view;
    this.canvas.showFigure(view);
    if (!isSame) {
      this.canvas.fit();
    }
    history.replaceState(null, "", `#${view.schema}/${view.entry.id}`);
    this.dispatchEvent(new Event("figure"));
    // A name can have several boxes, and a line may have gained or lost a bend.
    const boxes = expected.flatMap(({ name, rect }) =>
      nearest(view.handles.boxes.filter((box) => box.name === name), (box) => corner(box.rect), corner(rect)) ?? []);
    this.select([...new Set(boxes)], view.handles.lines.find((other) => other.name === line));
    if (grip) {
      const alike = this.grips.filter((other) => other.name.replace(/\d+/, "") === grip.name.replace(/\d+/, ""));
      this.hold(nearest(alike, (other) => other.at, outcome.at ?? grip.at));
    }
  }

  /**
   * Has the server change the layout, and shows the result.
   * @param {Action} action
   * @param {Outcome} outcome
   */
  async send(action, outcome = {}) {
    const { status, schema, entry, layout } = this.view;
    try {
      await edit(status.version, schema, action);
      await this.open(schema, outcome.id ?? entry.id, outcome);
    } finally {
      this.canvas.showPreview();
    }
    const done = { undo: "Undone", redo: "Redone", reset: "Reset", save: "Saved", move: "Saved", change: "Saved" };
    this.say(`${done[action.kind]} in ${layout.file}`, "done");
  }

  /**
   * @param {Box[]} boxes
   * @param {Line} [line]
   */
  select(boxes, line) {
    const { view } = this;
    [this.boxes, this.line] = [line ? [] : boxes, line];
    const ofBox = this.boxes.length === 1 ? sizeGrips(view, boxes[0]) : [];
    this.grips = line ? [...labelGrips(view, line), ...segmentGrips(view, line), ...pointGrips(view, line)] : ofBox;
    this.hold(undefined);
  }

  /** @param {Grip | undefined} grip */
  hold(grip) {
    this.grip = grip;
    this.canvas.showSelection(this.boxes, this.line ? [this.line] : linesOf(this.view, this.boxes), this.grips, grip);
    this.dispatchEvent(new Event("selection"));
  }

  /**
   * Opens the figure with the box of that name, and selects that.
   * @param {string} schema
   * @param {string} name
   * @param {string} [id] The figure, if the name has boxes in several.
   */
  async find(schema, name, id) {
    if (schema !== this.view.schema) {
      await this.open(schema, "");
    }
    const wanted = id ?? this.view.entries.find((entry) => entry.level === "entity" && entry.names.includes(name))?.id;
    if (wanted && wanted !== this.view.entry.id) {
      await this.open(schema, wanted);
    }
    this.select(this.view.handles.boxes.filter((box) => box.name === name));
    this.boxes.slice(0, 1).forEach((box) => this.canvas.reveal(centre(box.rect)));
    this.canvas.element.focus();
  }

  /**
   * @param {string} text
   * @param {"done" | "failed"} outcome
   */
  say(text, outcome) {
    const message = byId("message", HTMLElement);
    message.textContent = text;
    message.dataset.outcome = outcome;
  }
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => Point} placeOf
 * @param {Point} point
 * @returns {T | undefined}
 */
export function nearest(items, placeOf, point) {
  return [...items].sort((a, b) => distance(placeOf(a), point) - distance(placeOf(b), point))[0];
}
