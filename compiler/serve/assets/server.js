// What the page and `expressc serve` say to each other. `src/protocol.rs` is the other side.

/**
 * @typedef {object} Status
 * @property {number} version Grows with everything that a page shows.
 * @property {number} build The version at which the site was last made from its sources.
 * @property {string} errors Empty if there are none.
 * @property {boolean} isStale Whether the errors keep the site from being made again.
 *
 * @typedef {object} Warning
 * @property {string} message
 * @property {number | null} page The entity-level page that it is about, if that is known.
 *
 * @typedef {object} Layout
 * @property {string} schema In lower case.
 * @property {string} file
 * @property {boolean} canUndo
 * @property {boolean} canRedo
 * @property {Warning[]} warnings
 *
 * @typedef {{ status: Status, layouts: Layout[] }} PageState
 * @typedef {"schema" | "entity"} Level
 * @typedef {{ page: number, x: number, y: number }} Position The top left corner of a box.
 * @typedef {{ name: string, from: Position, to: Position }} Move
 * @typedef {{ kind: "move", level: Level, moves: Move[] }
 *   | { kind: "reset", level: Level, page: number }
 *   | { kind: "undo" | "redo" }} Action
 */

/**
 * The state that the server put into a page.
 * @param {Document} page
 * @returns {PageState}
 */
export function stateOf(page) {
  return JSON.parse(page.getElementById("serve-state")?.textContent ?? "");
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
 * Changes a layout file. The server refuses if the site is no longer at `version`.
 * @param {number} version
 * @param {string} schema
 * @param {Action} action
 */
export async function edit(version, schema, action) {
  const body = JSON.stringify({ version, schema, action });
  await request("/_serve/edit", { method: "POST", headers: { "Content-Type": "application/json" }, body });
}

/** This page as it is now. It may have become the page that says "not found". */
export async function currentPage() {
  const response = await fetch(location.pathname);
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

/**
 * @param {string} address
 * @param {RequestInit} options
 */
async function request(address, options) {
  const response = await fetch(address, options);
  if (!response.ok) {
    throw new Error(await response.text());
  }
  return response;
}
