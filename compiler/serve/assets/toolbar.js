// The editor's controls, and the warnings under each figure.

import { html } from "./dom.js";
import { allFigures, siblingsOf } from "./figures.js";

/**
 * @import { Figure } from "./figures.js"
 * @import { Layout } from "./server.js"
 *
 * @typedef {object} Commands
 * @property {() => void} start
 * @property {() => void} stop
 * @property {() => void} undo
 * @property {() => void} redo
 * @property {() => void} reset
 * @property {(page: number) => void} moveToPage
 */

const HELP = "Drag boxes, or use the arrow keys. Shift+click or drag around boxes to select several. "
  + "Alt turns snapping off. Double-click follows a link.";

export class Toolbar {
  #start;
  #undo;
  #redo;
  #reset;
  #pages = document.createElement("select");
  #warnings = html("details", { open: true });
  #message = html("p", { role: "status" }, HELP);
  #bar;

  /** @param {Commands} commands */
  constructor(commands) {
    this.#start = html("button", { id: "serve-start", onclick: commands.start }, "Edit figures");
    this.#undo = html("button", { title: "Ctrl+Z", onclick: commands.undo }, "Undo");
    this.#redo = html("button", { title: "Ctrl+Shift+Z", onclick: commands.redo }, "Redo");
    this.#reset = html("button", { title: "Lay this page out automatically", onclick: commands.reset });
    this.#pages.ariaLabel = "Move to page";
    this.#pages.addEventListener("change", () => {
      // The arrow keys should move the boxes again, not the choice.
      this.#pages.blur();
      commands.moveToPage(Number(this.#pages.value));
    });
    const done = html("button", { onclick: commands.stop }, "Done");
    this.#bar = html("div", { id: "serve-toolbar", role: "toolbar", ariaLabel: "Layout" },
      this.#warnings, this.#undo, this.#redo, this.#pages, this.#reset, this.#message, done);
    document.body.append(this.#start, this.#bar);
  }

  /**
   * @param {Figure | undefined} figure The one that the commands act on. None if the editor is off.
   * @param {Layout | undefined} layout That of its schema.
   * @param {boolean} canChangePage Whether any box that is selected can.
   */
  show(figure, layout, canChangePage) {
    this.#start.hidden = figure !== undefined || allFigures().length === 0;
    this.#bar.hidden = figure === undefined;
    if (!figure) {
      return;
    }
    this.#undo.disabled = !layout?.canUndo;
    this.#redo.disabled = !layout?.canRedo;
    this.#reset.textContent = figure.level === "schema" ? "Reset figure" : `Reset page ${figure.page}`;
    const pages = siblingsOf(figure).map(({ page }) => page);
    this.#pages.disabled = !canChangePage;
    this.#pages.replaceChildren(
      html("option", { hidden: true, selected: true }, "Move to page…"),
      ...pages.filter((page) => page !== figure.page).map((page) => new Option(`Page ${page}`, String(page))),
      new Option("New page", String(Math.max(...pages) + 1)));
    const warnings = layout?.warnings ?? [];
    this.#warnings.hidden = warnings.length === 0;
    this.#warnings.replaceChildren(
      html("summary", {}, warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`),
      html("ul", {}, ...warnings.map(({ message }) => html("li", {}, message))));
  }

  /**
   * @param {string} text
   * @param {"done" | "failed"} outcome
   */
  say(text, outcome) {
    this.#message.textContent = text;
    this.#message.dataset.outcome = outcome;
  }

  showHelp() {
    this.#message.textContent = HELP;
    delete this.#message.dataset.outcome;
  }
}

/**
 * Lists each warning under its figure, or under the schema's first if it has none.
 * @param {Layout[]} layouts
 */
export function showWarnings(layouts) {
  document.querySelectorAll(".serve-warning").forEach((warning) => warning.remove());
  const figures = allFigures();
  for (const { schema, warnings } of layouts) {
    const own = figures.filter((figure) => figure.schema === schema);
    for (const { message, page } of warnings) {
      const figure = own.find((other) => other.level === "entity" && other.page === page) ?? own[0];
      figure?.element.append(html("p", { className: "serve-warning" }, message));
    }
  }
}
