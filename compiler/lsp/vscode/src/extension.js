// Starts the language server, and adds the commands.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { commands, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { closeAllFigures, showFigures } from "./figures.js";
import { libraryArguments, program, reportMissingProgram } from "./settings.js";

/** @import { ExtensionContext } from "vscode" */

/** The schemas, and the files of a module that the server reads. */
const DOCUMENTS = [
  { scheme: "file", language: "express" },
  { scheme: "untitled", language: "express" },
  { scheme: "file", pattern: "**/{mapping.yaml,mapping.yml,*.changes.yaml,module.xml,*descriptions.xml}" },
  { scheme: "file", pattern: "**/{expressc.toml,*.layout.toml,schemas.yml,schemas.yaml,changes.yaml}" },
];

/** @type {LanguageClient | undefined} */
let client;
/** Restarts take turns. */
let lastRestart = Promise.resolve();

/** @param {ExtensionContext} context */
export function activate(context) {
  context.subscriptions.push(
    commands.registerCommand("expressc.showFigures", showFigures),
    commands.registerCommand("expressc.restart", restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("expressc") && restart()),
  );
  return restart();
}

export function deactivate() {
  closeAllFigures();
  return stop();
}

function restart() {
  lastRestart = lastRestart.then(stop).then(start);
  return lastRestart;
}

async function start() {
  try {
    await promisify(execFile)(program(), ["--version"]);
  } catch {
    void reportMissingProgram();
    return;
  }
  const server = { command: program(), args: ["lsp", ...libraryArguments()] };
  client = new LanguageClient("expressc", "expressc", server, { documentSelector: DOCUMENTS });
  // The client shows its own failures.
  await client.start().catch(() => {});
}

async function stop() {
  const running = client;
  client = undefined;
  // It may have ended already.
  await running?.dispose().catch(() => {});
}
