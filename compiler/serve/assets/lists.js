// The lists around the figure: schemas, figures, boxes found by name, and warnings.

import { byId, html } from "./dom.js";

/**
 * @import { Editor } from "./editor.js"
 * @import { Entry, View, Warning } from "./server.js"
 *
 * @typedef {{ schema: string, name: string, entry?: Entry }} Found
 */

const MOST_FOUND = 40;
/** A figure without a title is known by so many of its boxes. */
const NAMES_SHOWN = 3;

/** @param {Editor} editor */
export function connectLists(editor) {
  const schemas = byId("schemas", HTMLSelectElement);
  schemas.addEventListener("change", () => {
    const schema = schemas.value;
    editor.inTurn(() => editor.open(schema, ""));
  });
  connectFinding(editor);
  editor.addEventListener("figure", () => {
    const { view } = editor;
    document.title = `${view.schema}, ${words(view.entry)}`;
    byId("document", HTMLAnchorElement).href = `/${view.page}#${view.schema.toLowerCase()}-${view.entry.id}`;
    schemas.replaceChildren(...view.schemas.map(({ name }) => new Option(name, name, false, name === view.schema)));
    showFigures(editor);
    showWarnings(editor);
  });
  editor.addEventListener("selection", () => byId("selected", HTMLElement).textContent = selectionWords(editor));
}

/** @param {Entry} entry */
function words({ level, number }) {
  return level === "entity" ? `Page ${number}` : `Schema level${number === 1 ? "" : ` ${number}`}`;
}

/** @param {Editor} editor */
function selectionWords({ view, boxes, line, grip }) {
  const [only] = line ? [line] : boxes;
  if (!only) {
    return view.svg ? "Drag a box, a label or a line. Press ? for help." : "This page is empty. Drag boxes from another page onto it in the list.";
  }
  return boxes.length > 1 ? `${boxes.length} boxes` : [only.name, grip?.name, only.isFixed && "set by hand"].filter(Boolean).join(" · ");
}

/** @param {Editor} editor */
function showFigures(editor) {
  const [{ schema, entries, entry: current }, list] = [editor.view, byId("figures", HTMLElement)];
  const hadFocus = list.contains(document.activeElement);
  const buttons = entries.map((entry) => {
    const names = entry.level === "entity" ? entry.names.slice(0, NAMES_SHOWN).join(", ") || "empty" : "";
    const button = html("button", { ariaCurrent: String(entry.id === current.id) },
      html("b", {}, words(entry)), " ", html("span", {}, entry.title || names));
    button.dataset.figure = entry.id;
    button.addEventListener("click", () => editor.inTurn(() => editor.open(schema, entry.id)));
    return button;
  });
  list.replaceChildren(...buttons.map((button) => html("li", {}, button)));
  const shown = buttons.find((button) => button.dataset.figure === current.id);
  shown?.scrollIntoView({ block: "nearest" });
  if (hadFocus) {
    shown?.focus();
  }
}

/** @param {Editor} editor */
function showWarnings(editor) {
  const { warnings, schema } = editor.view;
  const item = (/** @type {Warning} */ warning) => {
    const details = html("details", {}, html("summary", {}, warning.message), html("pre", {}, warning.text));
    const [owner, name] = [warning.schema, warning.name];
    const onclick = () => editor.inTurn(() => owner && (name ? editor.find(owner, name) : editor.open(owner, "")));
    return html("li", {}, details, ...(owner && (name || owner !== schema) ? [html("button", { onclick }, "Show")] : []));
  };
  byId("warnings", HTMLElement).hidden = warnings.length === 0;
  byId("warning-count", HTMLElement).textContent = warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`;
  const own = warnings.filter((warning) => warning.schema === schema);
  byId("warning-list", HTMLElement).replaceChildren(...[...own, ...warnings.filter((it) => !own.includes(it))].map(item));
}

/** @param {Editor} editor */
function connectFinding(editor) {
  const [field, list] = [byId("find", HTMLInputElement), byId("found", HTMLElement)];
  /** @type {Found[]} */
  let found = [];
  let chosen = 0;
  function go(/** @type {Found} */ { schema, name, entry }) {
    editor.inTurn(() => editor.find(schema, name, entry?.id));
    field.value = "";
    show();
  }
  function show() {
    found = matches(editor.view, field.value.trim().toLowerCase());
    chosen = Math.max(0, Math.min(chosen, found.length - 1));
    const items = found.map((match, index) => html("li",
      { id: `found-${index}`, role: "option", ariaSelected: String(index === chosen), onpointerdown: () => go(match) },
      match.name, " ", html("span", {}, match.entry ? words(match.entry) : match.schema)));
    list.replaceChildren(...(items.length > 0 ? items : [html("li", {}, "No box has such a name.")]));
    list.hidden = field.value.trim() === "" || document.activeElement !== field;
    field.ariaExpanded = String(!list.hidden);
    field.setAttribute("aria-activedescendant", `found-${chosen}`);
    items[chosen]?.scrollIntoView({ block: "nearest" });
  }
  field.addEventListener("input", () => {
    chosen = 0;
    show();
  });
  field.addEventListener("focus", show);
  field.addEventListener("blur", show);
  field.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && found.length > 0) {
      go(found[chosen]);
    } else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      chosen += event.key === "ArrowDown" ? 1 : -1;
      show();
    }
  });
}

/**
 * The boxes of this schema and the declarations of the others whose names hold `text`, the closest first.
 * @param {View} view
 * @param {string} text
 * @returns {Found[]}
 */
function matches({ schema, schemas, entries, entry: current }, text) {
  const figures = [current, ...entries.filter(({ id }) => id !== current.id)];
  const here = figures.flatMap((entry) => entry.names.map((name) => ({ schema, name, entry })));
  const others = schemas.filter(({ name }) => name !== schema)
    .flatMap((other) => other.declarations.map((name) => ({ schema: other.name, name })));
  const rank = (/** @type {Found} */ { name }) => Number(!name.toLowerCase().startsWith(text)) * 1000 + name.length;
  const all = [...here, ...others].filter(({ name }) => text !== "" && name.toLowerCase().includes(text));
  return all.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_FOUND);
}
