// What the pages and `expressc serve` say to each other. `src/protocol.rs` and `src/view.rs` are the other side.

/**
 * @import { Point, Rect } from "./geometry.js"
 *
 * @typedef {object} Status
 * @property {number} version Grows with everything that a page shows.
 * @property {number} build The version at which the site was last made from its sources.
 * @property {string} errors Empty if there are none.
 * @property {boolean} isStale Whether the errors keep the site from being made again.
 *
 * @typedef {"schema" | "entity"} Level
 *
 * @typedef {object} Box
 * @property {string} name
 * @property {string} kind As in the SVG.
 * @property {Rect} rect
 * @property {boolean} isEndBox Whether it belongs to its lines, and follows the box at their other end.
 * @property {boolean} repeats Whether it is an interfaced item or a simple type.
 * @property {boolean} isFixed Whether the author has set its place or size.
 *
 * @typedef {object} Line
 * @property {string} name
 * @property {Point[]} points
 * @property {(Rect | null)[]} labels The label and the inverse label.
 * @property {(number | null)[]} ends The indexes of the boxes at its start and at its end.
 * @property {boolean} canSwap Whether it may be a line or a page reference.
 * @property {boolean} isReference
 * @property {boolean} isFixed
 *
 * @typedef {object} Entry One figure in the list of a schema.
 * @property {string} id `schema`, `schema-2` or `page-1`
 * @property {Level} level
 * @property {number} number
 * @property {string} title
 * @property {string[]} names Of its boxes, with the declarations first. An empty page has none.
 *
 * @typedef {object} Warning
 * @property {string} message
 * @property {string} text As a terminal would show it.
 * @property {string | null} schema That of the place that it points at, if that has figures.
 * @property {string | null} name The declaration at that place.
 *
 * @typedef {object} View All that the editor shows.
 * @property {Status} status
 * @property {{ name: string, declarations: string[] }[]} schemas
 * @property {Warning[]} warnings
 * @property {string} schema
 * @property {string} page The page of the site that shows the schema.
 * @property {{ file: string, canUndo: boolean, canRedo: boolean, isStale: boolean }} layout
 * @property {Entry[]} entries
 * @property {Entry} entry
 * @property {string} svg Empty for an empty page.
 * @property {{ boxes: Box[], lines: Line[] }} handles
 *
 * @typedef {{ page: number, x: number, y: number }} Position The top left corner of a box.
 * @typedef {{ name: string, at: Point }} BoxName
 * @typedef {{ kind: "resize", target: BoxName, rect: Rect }
 *   | { kind: "fit" | "join", boxes: BoxName[] }
 *   | { kind: "part", target: BoxName }
 *   | { kind: "paths", paths: { line: string, points: Point[] }[] }
 *   | { kind: "label", line: string, index: number, at: Point }
 *   | { kind: "swap", line: string }
 *   | { kind: "release", boxes: BoxName[], lines: string[] }
 *   | { kind: "add-page" | "remove-page" }
 *   | { kind: "title", title: string }
 *   | { kind: "reorder", to: number }} Change
 * @typedef {{ kind: "move", level: Level, moves: { name: string, from: Position, to: Position }[] }
 *   | { kind: "change", level: Level, page: number, change: Change }
 *   | { kind: "reset", level: Level, page: number }
 *   | { kind: "save" | "undo" | "redo" }} Action
 */

/** The server's reason for not doing what it was asked. */
export class Refusal extends Error {}

/**
 * The status that the server put into this page.
 * @returns {Status}
 */
export function firstStatus() {
  return JSON.parse(document.getElementById("serve-status")?.textContent ?? "");
}

/**
 * Waits until the version is no longer `version`, or for some seconds.
 * @param {number} version
 * @param {AbortSignal} signal
 * @returns {Promise<Status>}
 */
export async function nextStatus(version, signal) {
  return (await request(`/_serve/status?after=${version}`, { signal })).json();
}

/**
 * The view of one figure. If there is no such schema or figure, it is that of another.
 * @param {string} schema
 * @param {string} id
 * @returns {Promise<View>}
 */
export async function fetchView(schema, id) {
  return (await request(`/_serve/view/${encodeURIComponent(schema)}/${encodeURIComponent(id)}`, {})).json();
}

/**
 * Changes a layout file. The server refuses if the site is no longer at `version`.
 * @param {number} version
 * @param {string} schema
 * @param {Action} action
 */
export async function edit(version, schema, action) {
  const body = JSON.stringify({ version, schema, action });
  await request("/_serve/edit", { method: "POST", headers: { "Content-Type": "application/json" }, body });
}

/**
 * @param {string} address
 * @param {RequestInit} options
 */
async function request(address, options) {
  const response = await fetch(address, options);
  if (!response.ok) {
    throw new Refusal(await response.text());
  }
  return response;
}
