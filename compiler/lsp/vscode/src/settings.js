// The extension's settings, and what to say if they name no program.

import { resolve } from "node:path";
import { commands, window, workspace } from "vscode";

export function program() {
  return workspace.getConfiguration("expressc").get("path", "") || "expressc";
}

/** The arguments that name the user's libraries. */
export function libraryArguments() {
  /** @type {string[]} */
  const libraries = workspace.getConfiguration("expressc").get("libraries", []);
  const root = workspace.workspaceFolders?.[0]?.uri.fsPath ?? "";
  return libraries.flatMap((library) => ["-I", resolve(root, library)]);
}

export async function reportMissingProgram() {
  const message = `Cannot run "${program()}". Install expressc, or give its full path in the settings.`;
  if (await window.showErrorMessage(message, "Open Settings")) {
    await commands.executeCommand("workbench.action.openSettings", "expressc.path");
  }
}
