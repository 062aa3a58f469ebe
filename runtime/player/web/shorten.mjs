// `wasm-opt --minify-imports-and-exports-and-modules ... | node shorten.mjs GLUE.js`
//
// Gives wasm-bindgen's glue the short names that wasm-opt has given the module. Its own end in
// hashes, which do not compress. The glue also loses its ways of fetching: it is only ever given a compiled module.

import { readFileSync, writeFileSync } from "node:fs";
import { json } from "node:stream/consumers";

const file = process.argv[2];
const { imports, exports } = await json(process.stdin);
const imported = new Map(imports.map(([, long, short]) => [long, short]));
const missing = new Set(imported.keys());
const exported = new Map(exports);

const load = `export default async ({ module_or_path: module }) =>
  __wbg_finalize_init(await WebAssembly.instantiate(module, __wbg_get_imports()), module);`;
const glue = readFileSync(file, "utf8")
  .replace(/async function __wbg_load\(.*/s, load)
  .replace(`"${imports[0][0]}":`, "a:")
  .replace(/\b(\w+): function\(/g, (whole, name) => (missing.delete(name) ? `"${imported.get(name)}": function(` : whole))
  .replace(/\bwasm\.(\w+)/g, (whole, name) => (exported.has(name) ? `wasm["${exported.get(name)}"]` : whole));
if (missing.size) throw `${file} does not define ${[...missing]} as expected`;
writeFileSync(file, glue);
