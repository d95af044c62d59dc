// Keeps the page in step with the server: a new build reloads it, a new layout replaces only
// what differs, and errors are shown over it.

import { html } from "./dom.js";
import { currentPage, edit, nextStatus, stateOf } from "./server.js";

/** @import { Action, Status } from "./server.js" */

const RETRY_MILLISECONDS = 1000;
const UNREACHABLE = "expressc serve does not answer. This page will be loaded again when it does.";

export class LivePage {
  state = stateOf(document);
  /**
   * Is given a function that changes the article, so that it can act before and after.
   * @type {(change: () => void) => void}
   */
  onChange = (change) => change();
  /** The article as the server sent it, without the editor's marks. */
  #sent = articleOf(document).cloneNode(true);
  /** Edits and refreshes take turns. */
  #queue = Promise.resolve();
  #errors = html("pre", {});
  #summary = html("summary", {});
  #panel = html("details", { id: "serve-errors", open: true, role: "alert" }, this.#summary, this.#errors);

  constructor() {
    document.body.append(this.#panel);
    this.#showErrors(this.state.status);
  }

  /** Never returns. */
  async follow() {
    let hasFailed = false;
    for (;;) {
      // A browser opens only six connections to a server, so hidden tabs must not hold any.
      while (document.hidden) {
        await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
      }
      const hidden = new AbortController();
      document.addEventListener("visibilitychange", () => hidden.abort(), { signal: hidden.signal });
      try {
        const status = await nextStatus(this.state.status.version, hidden.signal);
        await this.#inTurn(() => this.#catchUp(status));
        hasFailed = false;
      } catch {
        if (!hidden.signal.aborted) {
          // The server starts afresh now and then, and is back at once.
          if (hasFailed) {
            this.#show(UNREACHABLE, "");
          }
          hasFailed = true;
          await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
        }
      }
      hidden.abort();
    }
  }

  /**
   * Changes a layout and shows the result. Throws the server's reason if it refuses.
   * @param {string} schema
   * @param {Action} action
   */
  edit(schema, action) {
    return this.#inTurn(async () => {
      await edit(this.state.status.version, schema, action);
      await this.#refresh();
    });
  }

  /** @param {() => Promise<void>} task */
  #inTurn(task) {
    const done = this.#queue.then(task);
    this.#queue = done.catch(() => {});
    return done;
  }

  /** @param {Status} status */
  async #catchUp(status) {
    if (status.build !== this.state.status.build) {
      await reload();
    } else if (status.version > this.state.status.version) {
      await this.#refresh();
    } else {
      this.#showErrors(this.state.status);
    }
  }

  async #refresh() {
    const page = await currentPage();
    const state = stateOf(page);
    if (state.status.build !== this.state.status.build) {
      await reload();
    }
    this.state = state;
    this.#showErrors(state.status);
    const article = articleOf(page);
    this.onChange(() => patch(articleOf(document), this.#sent, article));
    this.#sent = article;
  }

  /** @param {Status} status */
  #showErrors({ errors, isStale }) {
    const summary = `The sources have errors.${isStale ? " The site stays as it is until you correct them." : ""}`;
    this.#show(errors && summary, errors);
  }

  /**
   * @param {string} summary Empty to show nothing.
   * @param {string} details
   */
  #show(summary, details) {
    this.#panel.hidden = summary === "";
    this.#summary.textContent = summary;
    this.#errors.textContent = details;
  }
}

/** Never settles, so that nothing else is started in a page that is going away. */
function reload() {
  location.reload();
  return new Promise(() => {});
}

/** @param {Document} page */
function articleOf(page) {
  return page.querySelector("article") ?? page.body;
}

/**
 * Replaces the children of `shown` that differ between `before` and `after`. Laying out the whole of
 * a long page again would take far longer than the server does.
 * @param {Node} shown
 * @param {Node} before
 * @param {Node} after
 */
function patch(shown, before, after) {
  const [live, old, fresh] = [shown, before, after].map((parent) => [...parent.childNodes]);
  fresh.forEach((node, index) => {
    if (index >= old.length) {
      shown.appendChild(node.cloneNode(true));
    } else if (!node.isEqualNode(old[index])) {
      live[index].replaceWith(node.cloneNode(true));
    }
  });
  live.slice(fresh.length, old.length).forEach((node) => node.remove());
}
