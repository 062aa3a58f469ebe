// `wasm-opt --minify-imports-and-exports-and-modules ... | node glue.mjs GLUE.js`
//
// Rewrites wasm-bindgen's glue in place. It gets the short names that wasm-opt has given the module, since its own end in hashes,
// which do not compress. It loses what no player uses. And it becomes a function, so that a page can have several instances.

import { readFileSync, writeFileSync } from "node:fs";
import { json } from "node:stream/consumers";

const file = process.argv[2];
const { imports, exports } = await json(process.stdin);
const imported = new Map(imports.map(([, long, short]) => [long, short]));
const missing = new Set(imported.keys());
const exported = new Map(exports);

let glue = readFileSync(file, "utf8");
const replace = (pattern, replacement) => {
  const before = glue;
  glue = glue.replace(pattern, replacement);
  if (glue === before) throw `${file} has no ${pattern}`;
};

replace(`"${imports[0][0]}":`, "a:");
replace(/^ {8}(\w+): function\(.*?^ {8}\}[^\n]*\n/gms, (whole, name) => (missing.delete(name) ? whole.replace(name, `"${imported.get(name)}"`) : ""));
if (missing.size) throw `${file} does not define ${[...missing]} as expected`;

// An instance is dropped whole, so its player is never freed.
replace(/^ {4}__destroy_into_raw.*?free\(\).*?^ {4}\}/ms, "");
replace(/^const PlayerFinalization.*?\)\);$/ms, "");
replace(/^.*(PlayerFinalization|Symbol\.dispose).*$/gm, "");
// Memory never nears 2 GB, and WebGL makes its own arguments unsigned.
replace(/ >>> 0/g, "");
replace(/^let cachedTextDecoder.*?^let WASM_VECTOR_LEN/ms, "const decoder = new TextDecoder(), decodeText = (bytes) => decoder.decode(bytes);\nlet WASM_VECTOR_LEN");
replace(/^function passStringToWasm0.*?^\}/ms, "const passStringToWasm0 = (text, malloc) => passArray8ToWasm0(new TextEncoder().encode(text), malloc);");
replace(/^let cachedDataViewMemory0.*?^\}/ms, "const getDataViewMemory0 = () => new DataView(wasm.memory.buffer);");
replace(/^export /gm, "");
replace(/^let wasmModule.*/ms, "const wasm = (await WebAssembly.instantiate(module, __wbg_get_imports())).exports;\nwasm.__wbindgen_start();");
replace(/\bwasm\.(\w+)/g, (whole, name) => (exported.has(name) ? `wasm["${exported.get(name)}"]` : whole));
writeFileSync(file, `export async function instantiate(module) {\n${glue}\nreturn { Player, runJob };\n}\n`);
