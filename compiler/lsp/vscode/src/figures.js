// Shows the site of `expressc serve` beside the text, at the figures of the open schema.

import { spawn } from "node:child_process";
import { basename, delimiter, dirname } from "node:path";
import { createInterface } from "node:readline";
import { Uri, ViewColumn, commands, env, window, workspace } from "vscode";

import { libraryArguments, program, reportMissingProgram } from "./settings.js";

/** @import { DocumentSymbol, TextEditor, WebviewPanel } from "vscode" */

/**
 * One panel and one server for each folder. The address is missing if the server did not start.
 * @type {Map<string, { panel: WebviewPanel, address: Promise<string | undefined> }>}
 */
const shown = new Map();

export async function showFigures() {
  const editor = window.activeTextEditor;
  if (editor?.document.uri.scheme !== "file") {
    void window.showInformationMessage("Open a saved schema first.");
    return;
  }
  const folder = dirname(editor.document.uri.fsPath);
  const { panel, address } = shown.get(folder) ?? open(folder);
  panel.reveal(panel.viewColumn, true);
  const site = await address;
  if (site) {
    const page = await pageOf(await schemaAtCursor(editor), site);
    const external = await env.asExternalUri(Uri.parse(site));
    // A tunnel to a remote machine works. A proxy that puts the site under a path does not.
    panel.webview.html = frame(new URL(page, external.path === "/" ? external.toString() : site));
  }
}

export function closeAllFigures() {
  shown.forEach(({ panel }) => panel.dispose());
}

/** @param {string} folder */
function open(folder) {
  const beside = { viewColumn: ViewColumn.Beside, preserveFocus: true };
  const options = { enableScripts: true, retainContextWhenHidden: true };
  const panel = window.createWebviewPanel("expressc.figures", `Figures of ${basename(folder)}`, beside, options);
  const server = startServer(folder);
  panel.onDidDispose(() => {
    shown.delete(folder);
    server.kill();
  });
  server.on("close", () => panel.dispose());
  const figures = { panel, address: addressOf(server) };
  shown.set(folder, figures);
  return figures;
}

/** @param {string} folder */
function startServer(folder) {
  // As for the language server, the rest of the workspace is there to be imported.
  const root = workspace.getWorkspaceFolder(Uri.file(folder))?.uri.fsPath ?? folder;
  const EXPRESS_PATH = [process.env.EXPRESS_PATH, root].filter(Boolean).join(delimiter);
  const settings = ["--port", "0", "--message-format", "json", ...libraryArguments()];
  return spawn(program(), ["serve", ".", ...settings], { cwd: folder, env: { ...process.env, EXPRESS_PATH } });
}

/**
 * Also tells the user if the server ends by itself.
 * @param {ReturnType<typeof startServer>} server
 * @returns {Promise<string | undefined>}
 */
function addressOf(server) {
  let lastMessage = "";
  return new Promise((resolve) => {
    createInterface(server.stdout).on("line", (line) => {
      const report = JSON.parse(line);
      lastMessage = report.message ?? lastMessage;
      if (report.kind === "serving") {
        resolve(report.address);
      }
    });
    server.stderr.on("data", (text) => (lastMessage = String(text)));
    server.on("close", () => {
      if (server.pid === undefined) {
        void reportMissingProgram();
      } else if (!server.killed) {
        void window.showErrorMessage(`expressc serve has ended: ${lastMessage}`);
      }
      resolve(undefined);
    });
    // A failure to start is followed by "close".
    server.on("error", () => {});
  });
}

/**
 * The name of the schema that the cursor is in, or else of the first, as the language server knows them.
 * @param {TextEditor} editor
 */
async function schemaAtCursor({ document, selection }) {
  /** @type {DocumentSymbol[]} */
  const schemas = (await commands.executeCommand("vscode.executeDocumentSymbolProvider", document.uri)) ?? [];
  return (schemas.find(({ range }) => range.contains(selection.active)) ?? schemas.at(0))?.name.toLowerCase();
}

/**
 * The place of the first figure of a schema, or else the index.
 * @param {string | undefined} schema
 * @param {string} site
 */
async function pageOf(schema, site) {
  if (!schema) {
    return "";
  }
  const index = await (await fetch(site)).text();
  const pages = new RegExp(`href="(${schema}-?\\.schema|${schema.replace(/_(arm|mim)$/, "")}-?\\.module)\\.html`);
  const page = pages.exec(index)?.[1];
  return page ? `${page}.html#${schema}-page-1` : "";
}

/** @param {URL} address */
function frame(address) {
  return `<!DOCTYPE html>
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; frame-src ${address.origin}; style-src 'unsafe-inline'">
    <iframe src="${address}" style="position: fixed; inset: 0; width: 100%; height: 100%; border: 0; background: white"></iframe>`;
}
