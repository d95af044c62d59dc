// Follows the status of the server, and shows the errors of the sources over the page.

import { html } from "./dom.js";
import { firstStatus, nextStatus } from "./server.js";

/** @import { Status } from "./server.js" */

const RETRY_MILLISECONDS = 1000;
const UNREACHABLE = "expressc serve does not answer. This page will go on when it does.";

const errors = html("pre", {});
const summary = html("summary", {});
const panel = html("details", { id: "serve-errors", open: true, role: "alert" }, summary, errors);

/**
 * Calls `changed` with each new status, and waits for it. Never returns.
 * @param {(status: Status) => Promise<unknown>} changed
 */
export async function follow(changed) {
  let [status, hasFailed] = [firstStatus(), false];
  document.body.append(panel);
  showErrors(status);
  for (;;) {
    // A browser opens only six connections to a server, so hidden tabs must not hold any.
    while (document.hidden) {
      await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
    }
    const hidden = new AbortController();
    document.addEventListener("visibilitychange", () => hidden.abort(), { signal: hidden.signal });
    try {
      const next = await nextStatus(status.version, hidden.signal);
      showErrors(next);
      if (next.version !== status.version) {
        await changed(next);
      }
      [status, hasFailed] = [next, false];
    } catch {
      if (!hidden.signal.aborted) {
        // The server starts afresh now and then, and is back at once.
        if (hasFailed) {
          show(UNREACHABLE, "");
        }
        hasFailed = true;
        await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
      }
    }
    hidden.abort();
  }
}

/** @param {Status} status */
function showErrors(status) {
  const effect = status.isStale ? " The site stays as it is until you correct them." : "";
  show(status.errors && `The sources have errors.${effect}`, status.errors);
}

/**
 * @param {string} heading Empty to show nothing.
 * @param {string} details
 */
function show(heading, details) {
  panel.hidden = heading === "";
  summary.textContent = heading;
  errors.textContent = details;
}
