// `./dev test` runs this from the repository's root, on every TypeScript and JavaScript file.

import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  globalIgnores(["target", "runtime/player/bundle", "runtime/player/web/generated", "editor/app/tests/frozen"]),
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ["**/*.{js,mjs}"], languageOptions: { globals: globals.node } },
  { files: ["editor/**/*.js"], languageOptions: { globals: globals.browser } },
);
