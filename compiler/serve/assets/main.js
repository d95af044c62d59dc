// Starts the editor on the figure that the address names, such as `#widget_arm/page-2`.

import { connectCommands } from "./commands.js";
import { Editor } from "./editor.js";
import { Keyboard } from "./keyboard.js";
import { connectLists } from "./lists.js";
import { follow } from "./live.js";
import { connectPointer } from "./pointer.js";
import { fetchView } from "./server.js";

/** @returns {[string, string]} */
function wanted() {
  const [schema, id] = location.hash.slice(1).split("/");
  return [schema, id ?? ""];
}

// There is no view until the sources have been without errors.
const view = await fetchView(...wanted()).catch(() => undefined);
if (view) {
  const editor = new Editor(view);
  connectCommands(editor);
  connectLists(editor);
  connectPointer(editor);
  new Keyboard(editor);
  editor.inTurn(() => editor.show(view));
  editor.canvas.element.focus();
  addEventListener("hashchange", () => {
    const figure = wanted();
    editor.inTurn(() => editor.open(...figure));
  });
  // The editor's own edits are announced too, and are on show by the time that this has its turn.
  follow(async ({ version }) => version > editor.view.status.version && editor.inTurn(() =>
    version > editor.view.status.version && editor.open(editor.view.schema, editor.view.entry.id)));
} else {
  follow(async () => location.reload());
}
