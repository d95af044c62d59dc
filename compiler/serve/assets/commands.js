// What the buttons do. Each button of `editor.html` names a command, and the key that runs it.

import { takenIn } from "./canvas.js";
import { byId, html } from "./dom.js";
import { aligned, bounds, distributed, moved, toFreePlace } from "./geometry.js";
import { changing, linesOf, moving, nameOf, withEndBoxes } from "./grips.js";
import { fetchView } from "./server.js";

/**
 * @import { Editor } from "./editor.js"
 * @import { Axis, Point } from "./geometry.js"
 * @import { Box, Change, View } from "./server.js"
 *
 * @typedef {(editor: Editor) => (() => unknown) | false | undefined} Command
 * Gives what it would do now, or nothing if it does not apply.
 */

const ZOOM_STEP = 1.25;

/** @type {Record<string, Command>} */
const COMMANDS = {
  undo: (editor) => editor.view.layout.canUndo && (() => editor.send({ kind: "undo" })),
  redo: (editor) => editor.view.layout.canRedo && (() => editor.send({ kind: "redo" })),
  save: (editor) => () => editor.send({ kind: "save" }),
  reset: (editor) => editor.view.svg !== ""
    && (() => editor.send({ kind: "reset", level: editor.view.entry.level, page: editor.view.entry.number })),

  "align-left": align("x", 0),
  "align-centre": align("x", 0.5),
  "align-right": align("x", 1),
  "align-top": align("y", 0),
  "align-middle": align("y", 0.5),
  "align-bottom": align("y", 1),
  "distribute-across": distribute("x"),
  "distribute-down": distribute("y"),

  fit: change(({ boxes }) => boxes.some(canChangePage) && { kind: "fit", boxes: boxes.map(nameOf) }),
  join: change(({ boxes }) => boxes.length > 1 && boxes.every((box) => box.repeats && box.name === boxes[0].name)
    && { kind: "join", boxes: boxes.map(nameOf) }),
  part: change(({ view, boxes }) => boxes.length === 1 && boxes[0].repeats && linesOf(view, boxes).length > 1
    && { kind: "part", target: nameOf(boxes[0]) }),
  swap: change((editor) => {
    const line = lineToSwap(editor);
    return line && { kind: "swap", line: line.name };
  }),
  release: change(({ view, boxes, line }) => {
    const lines = (line ? [line] : linesOf(view, boxes)).filter((other) => other.isFixed).map(({ name }) => name);
    const fixed = boxes.filter((box) => box.isFixed).map(nameOf);
    return lines.length + fixed.length > 0 && { kind: "release", boxes: fixed, lines };
  }),

  "add-page": (editor) => () => editor.send(
    { kind: "change", level: "entity", page: 1, change: { kind: "add-page" } }, { id: `page-${pageCount(editor.view) + 1}` }),
  "remove-page": change(({ view }) => view.entry.level === "entity" && view.svg === "" && { kind: "remove-page" }),
  "page-up": reorder(-1),
  "page-down": reorder(1),

  "zoom-in": ({ canvas }) => () => canvas.zoom(ZOOM_STEP),
  "zoom-out": ({ canvas }) => () => canvas.zoom(1 / ZOOM_STEP),
  "zoom-fit": ({ canvas }) => () => canvas.fit(),
  help: () => () => byId("help", HTMLDialogElement).showModal(),
};

/**
 * Connects the controls, and keeps them in step with the selection.
 * @param {Editor} editor
 */
export function connectCommands(editor) {
  const buttons = [...document.querySelectorAll("button")].filter((button) => button.dataset.command);
  const commandOf = (/** @type {HTMLElement} */ button) => COMMANDS[button.dataset.command ?? ""](editor) || undefined;
  for (const button of buttons) {
    button.title = [button.title || button.textContent, button.dataset.key && `(${button.dataset.key})`].join(" ").trim();
    button.addEventListener("click", () => editor.inTurn(() => commandOf(button)?.()));
  }
  const [pages, title] = [byId("move-to-page", HTMLSelectElement), byId("title", HTMLInputElement)];
  pages.addEventListener("change", () => {
    const page = Number(pages.value);
    editor.inTurn(() => moveToPage(editor, page));
    editor.canvas.element.focus();
  });
  title.addEventListener("change", () => {
    const action = changing(editor.view, { kind: "title", title: title.value });
    editor.inTurn(() => editor.send(action));
  });
  editor.addEventListener("selection", () => {
    // A button that is not disabled keeps the focus, and takes a key while an edit is on its way.
    buttons.forEach((button) => button.ariaDisabled = String(!commandOf(button)));
    pages.disabled = !editor.boxes.some(canChangePage);
    pages.selectedIndex = 0;
    byId("swap", HTMLElement).textContent = lineToSwap(editor)?.isReference ? "Use a line" : "Use a reference";
  });
  editor.addEventListener("figure", () => {
    const { entries, entry, layout } = editor.view;
    const siblings = entries.filter((other) => other.level === entry.level);
    pages.replaceChildren(
      html("option", { hidden: true }, "Move to page…"),
      ...siblings.filter(({ id }) => id !== entry.id).map(({ number }) => new Option(`Page ${number}`, String(number))),
      new Option("New page", String(Math.max(...siblings.map(({ number }) => number)) + 1)));
    title.disabled = entry.level !== "entity";
    title.value = entry.title;
    byId("stale", HTMLElement).hidden = !layout.isStale;
  });
}

/**
 * Takes the selected boxes to a free place on another page, and shows that page.
 * @param {Editor} editor
 * @param {number} page
 */
export async function moveToPage(editor, page) {
  const [{ view }, boxes] = [editor, editor.boxes.filter(canChangePage)];
  const id = view.entry.level === "entity" ? `page-${page}` : `schema${page === 1 ? "" : `-${page}`}`;
  if (boxes.length > 0 && page !== view.entry.number) {
    const target = await fetchView(view.schema, id);
    const room = bounds(withEndBoxes(view, boxes).map((box) => box.rect));
    const offset = toFreePlace(room, target.entry.id === id ? takenIn(target) : []);
    const expected = boxes.map(({ name, rect }) => ({ name, rect: moved(rect, offset) }));
    await editor.send(moving(view, boxes, boxes.map(() => offset), page), { id, boxes: expected });
  }
}

/**
 * A page reference belongs to a line on its page, and cannot leave.
 * @param {Box} box
 */
function canChangePage(box) {
  return !(box.isEndBox && ["to-page", "from-page"].includes(box.kind));
}

/**
 * The selected line, or that of the selected capsule, if it may be a line or a reference.
 * @param {Editor} editor
 */
function lineToSwap({ view, boxes, line }) {
  const isCapsule = boxes.length === 1 && !canChangePage(boxes[0]);
  return (isCapsule ? linesOf(view, boxes) : [line]).find((other) => other?.canSwap);
}

/** @param {View} view */
function pageCount(view) {
  return view.entries.filter((entry) => entry.level === "entity").length;
}

/**
 * @param {(editor: Editor) => Change | false | undefined} changeOf
 * @returns {Command}
 */
function change(changeOf) {
  return (editor) => {
    const wanted = changeOf(editor);
    return wanted && (() => editor.send(changing(editor.view, wanted)));
  };
}

/**
 * @param {number} step
 * @returns {Command}
 */
function reorder(step) {
  return (editor) => {
    const [{ view }, to] = [editor, editor.view.entry.number + step];
    return view.entry.level === "entity" && to >= 1 && to <= pageCount(view)
      && (() => editor.send(changing(view, { kind: "reorder", to }), { id: `page-${to}` }));
  };
}

/**
 * @param {Axis} axis
 * @param {number} share
 * @returns {Command}
 */
function align(axis, share) {
  return (editor) => editor.boxes.length > 1 && (() => moveEach(editor, aligned(editor.boxes.map((box) => box.rect), axis, share)));
}

/**
 * @param {Axis} axis
 * @returns {Command}
 */
function distribute(axis) {
  return (editor) => editor.boxes.length > 2 && (() => moveEach(editor, distributed(editor.boxes.map((box) => box.rect), axis)));
}

/**
 * @param {Editor} editor
 * @param {Point[]} offsets One for each selected box.
 */
function moveEach(editor, offsets) {
  const boxes = editor.boxes.map(({ name, rect }, index) => ({ name, rect: moved(rect, offsets[index]) }));
  return editor.send(moving(editor.view, editor.boxes, offsets), { boxes });
}
