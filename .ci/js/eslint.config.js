// Patterns start at the top of the repository, where `npm run lint` runs.

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { curly: "error", eqeqeq: "error", "no-shadow": "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["compiler/serve/assets/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["compiler/lsp/vscode/src/*.js"], languageOptions: { globals: globals.node } },
];
