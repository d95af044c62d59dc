// The layout editor: what is selected, and what the pointer and the keys do to it.
//
// The editor draws nothing but previews. It tells the server where boxes should stand, the server
// changes the layout file, and the page gets the figures that `build` would now write.

import {
  allFigures, boxesOf, canChangePage, figureAround, findFigure, siblingsOf, takenIn, toUnits, toWindow,
} from "./figures.js";
import { GRID, bounds, keptOnPage, moved, toFreePlace } from "./geometry.js";
import { dragBoxes, selectArea, track } from "./gestures.js";
import { Preview } from "./preview.js";
import { Toolbar, showWarnings } from "./toolbar.js";

/**
 * @import { Box, Figure, FigureId } from "./figures.js"
 * @import { Point, Rect } from "./geometry.js"
 * @import { LivePage } from "./live.js"
 * @import { Action } from "./server.js"
 */

/** @type {Record<string, Point | undefined>} */
const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
/** Arrow keys pressed in quicker succession make one move, and so one step to undo. */
const NUDGE_MILLISECONDS = 250;
/** Where the figure being edited is remembered while the page reloads. */
const STORAGE_KEY = `expressc-editing:${location.pathname}`;

export class Editor {
  #page;
  #toolbar;
  /**
   * The figure that commands act on. There is one exactly while the editor is on.
   * @type {Figure | undefined}
   */
  #figure;
  /** @type {Box[]} */
  #selection = [];
  /** Edits take turns, since each starts from the figure that the one before it left. */
  #edits = Promise.resolve();
  #unfinishedEdits = 0;
  /** What the arrow keys have asked for and the server has not been told yet. */
  #nudge = { x: 0, y: 0 };
  #nudgeTimer = 0;
  /** @type {Preview | undefined} */
  #nudgePreview;
  #cancelGesture = () => {};

  /** @param {LivePage} page */
  constructor(page) {
    this.#page = page;
    this.#toolbar = new Toolbar({
      start: () => this.#start(),
      stop: () => this.#stop(),
      undo: () => this.#step("undo"),
      redo: () => this.#step("redo"),
      reset: () => this.#reset(),
      moveToPage: (number) => this.#moveToPage(number),
    });
    page.onChange = (change) => this.#keepPlaceDuring(change);
    document.addEventListener("pointerdown", (event) => this.#press(event));
    document.addEventListener("keydown", (event) => this.#key(event));
    document.addEventListener("dragstart", (event) => figureAround(event.target) && event.preventDefault());
    document.addEventListener("click", (event) => this.#figure && linkAround(event.target) && event.preventDefault());
    document.addEventListener("dblclick", (event) => {
      const address = this.#figure && linkAround(event.target)?.getAttribute("href");
      if (address) {
        location.href = address;
      }
    });
    showWarnings(page.state.layouts);
    const remembered = remember();
    this.#select(remembered ? figureAround(document.getElementById(remembered)) : undefined, []);
  }

  /** Starts with the figure nearest to the middle of the window. */
  #start() {
    const [nearest] = allFigures().sort((a, b) => distanceFromMiddle(a) - distanceFromMiddle(b));
    nearest?.element.scrollIntoView({ block: "nearest" });
    this.#toolbar.showHelp();
    this.#select(nearest, []);
  }

  #stop() {
    this.#sendNudge();
    this.#inTurn(() => this.#select(undefined, []));
  }

  /**
   * @param {Figure | undefined} figure
   * @param {Box[]} boxes
   */
  #select(figure, boxes) {
    this.#figure?.element.classList.remove("serve-current");
    this.#selection.forEach((box) => box.element.classList.remove("serve-selected"));
    [this.#figure, this.#selection] = [figure, boxes];
    figure?.element.classList.add("serve-current");
    boxes.forEach((box) => box.element.classList.add("serve-selected"));
    document.body.classList.toggle("serve-editing", figure !== undefined);
    remember(figure?.element.id ?? "");
    this.#toolbar.show(figure, this.#layout(), boxes.some(canChangePage));
  }

  /**
   * Selects the boxes of those names that stand nearest to where they are expected, since a name can
   * have several boxes. If the figure is gone, the last of its level takes over.
   * @param {FigureId} id
   * @param {{ name: string, rect: Rect }[]} expected
   */
  #selectAgain(id, expected) {
    const figure = findFigure(id) ?? siblingsOf(id).at(-1)
      ?? allFigures().find((other) => other.schema === id.schema);
    const boxes = figure ? boxesOf(figure) : [];
    const found = expected.flatMap(({ name, rect }) =>
      boxes.filter((box) => box.name === name).sort((a, b) => distance(a.rect, rect) - distance(b.rect, rect)).slice(0, 1));
    this.#select(figure, [...new Set(found)]);
  }

  #layout() {
    return this.#page.state.layouts.find((layout) => layout.schema === this.#figure?.schema);
  }

  /**
   * Keeps the selection, and keeps the figure where it is in the window while those above it change.
   * @param {() => void} change
   */
  #keepPlaceDuring(change) {
    this.#cancelGesture();
    const before = this.#figure;
    const top = before && toWindow(before).f;
    change();
    showWarnings(this.#page.state.layouts);
    if (before && top !== undefined) {
      this.#selectAgain(before, this.#selection);
      scrollBy(0, this.#figure?.element.id === before.element.id ? toWindow(this.#figure).f - top : 0);
    }
  }

  /** @param {PointerEvent} press */
  #press(press) {
    const figure = figureAround(press.target);
    if (!figure || press.button !== 0 || !(press.target instanceof Element)) {
      return;
    }
    this.#sendNudge();
    if (this.#unfinishedEdits > 0) {
      return;
    }
    const [element, at] = [press.target.closest("g.box"), toUnits(figure, press)];
    const held = boxesOf(figure).find((box) => box.element === element);
    const selected = figure.element === this.#figure?.element ? this.#selection : [];
    const kept = press.shiftKey || press.ctrlKey || press.metaKey ? selected : [];
    if (held) {
      const isSelected = selected.some((box) => box.element === element);
      const dragged = isSelected ? selected : [...kept, held];
      const clicked = isSelected && kept.length > 0 ? kept.filter((box) => box.element !== element) : [...kept, held];
      // Until the editor is on, a click follows the box's link, and a drag turns the editor on.
      this.#cancelGesture = track(
        press, () => this.#drag(figure, dragged, held, at), () => this.#figure && this.#select(figure, clicked));
    } else if (this.#figure && !press.target.closest("figcaption, .serve-warning")) {
      const start = () => selectArea(figure, at, (boxes) =>
        this.#select(figure, [...kept, ...boxes.filter((box) => !kept.some((other) => other.element === box.element))]));
      this.#cancelGesture = track(press, start, () => this.#select(figure, kept));
    }
  }

  /**
   * @param {Figure} figure
   * @param {Box[]} boxes
   * @param {Box} held
   * @param {Point} grip
   */
  #drag(figure, boxes, held, grip) {
    this.#select(figure, boxes);
    return dragBoxes(figure, boxes, held, grip, (target, offset, preview) =>
      this.#inTurn(() => this.#move(target.page, offset).finally(() => preview.remove())));
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const isTyping = event.target instanceof Element && event.target.matches("input, select");
    if (!this.#figure || isTyping || event.altKey) {
      return;
    }
    const arrow = ARROWS[event.key];
    const shortcut = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
    if (arrow && this.#selection.length > 0) {
      const step = event.shiftKey ? 1 : GRID;
      this.#addNudge({ x: arrow.x * step, y: arrow.y * step });
    } else if (shortcut === "z" || shortcut === "y") {
      this.#step(shortcut === "y" || event.shiftKey ? "redo" : "undo");
    } else if (shortcut === "a") {
      this.#sendNudge();
      this.#inTurn(() => this.#figure && this.#select(this.#figure, boxesOf(this.#figure)));
    } else if (event.key === "Escape") {
      this.#cancelGesture();
      this.#sendNudge();
      this.#inTurn(() => this.#select(this.#selection.length > 0 ? this.#figure : undefined, []));
    } else {
      return;
    }
    event.preventDefault();
  }

  /** @param {Point} step */
  #addNudge(step) {
    this.#nudge = { x: this.#nudge.x + step.x, y: this.#nudge.y + step.y };
    if (this.#figure && this.#unfinishedEdits === 0) {
      this.#nudge = keptOnPage(this.#selectedRect(), this.#nudge);
      this.#nudgePreview ??= new Preview(this.#figure, this.#selection);
      this.#nudgePreview.show(this.#figure, this.#nudge);
    }
    clearTimeout(this.#nudgeTimer);
    this.#nudgeTimer = setTimeout(() => this.#sendNudge(), NUDGE_MILLISECONDS);
  }

  #sendNudge() {
    const [offset, preview] = [this.#nudge, this.#nudgePreview];
    [this.#nudge, this.#nudgePreview] = [{ x: 0, y: 0 }, undefined];
    if (preview || offset.x !== 0 || offset.y !== 0) {
      this.#inTurn(() => this.#move(this.#figure?.page ?? 1, offset).finally(() => preview?.remove()));
    }
  }

  /** @param {number} page */
  #moveToPage(page) {
    this.#sendNudge();
    this.#inTurn(async () => {
      const target = this.#figure && findFigure({ ...this.#figure, page });
      await this.#move(page, toFreePlace(this.#selectedRect(), target ? takenIn(target) : []));
      this.#selection[0]?.element.scrollIntoView({ block: "center" });
    });
  }

  /**
   * @param {number} page
   * @param {Point} wanted The offset.
   */
  async #move(page, wanted) {
    const figure = this.#figure;
    const boxes = this.#selection.filter((box) => page === figure?.page || canChangePage(box));
    if (!figure || boxes.length === 0) {
      return;
    }
    const offset = keptOnPage(this.#selectedRect(), wanted);
    if (page === figure.page && offset.x === 0 && offset.y === 0) {
      return;
    }
    const moves = boxes.map(({ name, rect }) =>
      ({ name, from: position(figure.page, rect), to: position(page, moved(rect, offset)) }));
    // The figure that gets the boxes is the one to keep still.
    this.#select(findFigure({ ...figure, page }) ?? figure, []);
    if (await this.#send({ kind: "move", level: figure.level, moves }, "Saved in")) {
      this.#selectAgain({ ...figure, page }, boxes.map(({ name, rect }) => ({ name, rect: moved(rect, offset) })));
    } else {
      this.#selectAgain(figure, boxes);
    }
  }

  #reset() {
    this.#sendNudge();
    this.#inTurn(() =>
      this.#figure && this.#send({ kind: "reset", level: this.#figure.level, page: this.#figure.page }, "Reset in"));
  }

  /** @param {"undo" | "redo"} kind */
  #step(kind) {
    this.#sendNudge();
    this.#inTurn(() => this.#send({ kind }, kind === "undo" ? "Undone in" : "Redone in"));
  }

  /**
   * Says whether the server did it.
   * @param {Action} action
   * @param {string} done What to say before the name of the file.
   */
  async #send(action, done) {
    const layout = this.#layout();
    if (!layout) {
      return false;
    }
    try {
      await this.#page.edit(layout.schema, action);
      this.#toolbar.say(`${done} ${layout.file}`, "done");
      return true;
    } catch (error) {
      const isRefusal = error instanceof Error && !(error instanceof TypeError);
      this.#toolbar.say(isRefusal ? error.message : "Nothing was saved, since expressc serve does not answer.", "failed");
      return false;
    }
  }

  /** @param {() => unknown} edit */
  #inTurn(edit) {
    this.#unfinishedEdits += 1;
    document.body.ariaBusy = "true";
    this.#edits = this.#edits.then(edit).catch(reportError).then(() => {
      this.#unfinishedEdits -= 1;
      document.body.ariaBusy = String(this.#unfinishedEdits > 0);
    });
  }

  #selectedRect() {
    return bounds(this.#selection.map((box) => box.rect));
  }
}

/**
 * Stores the id of the figure being edited, if one is given, and returns what is stored.
 * @param {string} [id]
 */
function remember(id) {
  try {
    if (id !== undefined) {
      sessionStorage.setItem(STORAGE_KEY, id);
    }
    return sessionStorage.getItem(STORAGE_KEY);
  } catch {
    // A page inside another program's frame may have no storage.
    return null;
  }
}

/**
 * The link of a box.
 * @param {EventTarget | null} target
 */
function linkAround(target) {
  return target instanceof Element ? target.closest("g.box")?.closest("a") : null;
}

/**
 * @param {number} page
 * @param {Point} corner
 */
function position(page, { x, y }) {
  return { page, x: Math.round(x), y: Math.round(y) };
}

/**
 * @param {Point} a
 * @param {Point} b
 */
function distance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** @param {Figure} figure */
function distanceFromMiddle(figure) {
  const { top, bottom } = figure.element.getBoundingClientRect();
  return Math.max(0, top - innerHeight / 2, innerHeight / 2 - bottom);
}
