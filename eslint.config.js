import js from "@eslint/js";
import globals from "globals";

// www/constants.d.ts describes these.
const filledIn = { BUILT_IN_LESSONS: "readonly", BUILD_FOLDER: "readonly", BUILD_FILES: "readonly" };

export default [
  { ignores: ["dist", "target", "fuzz/target"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error" } },
  { files: ["www/**"], languageOptions: { globals: { ...globals.browser, ...filledIn } } },
  { files: ["xtask/**"], languageOptions: { globals: globals.node } },
  { files: ["tests/**", "benches/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
