// `node glue.mjs GLUE.js MODULE.wasm...`
//
// Rewrites wasm-bindgen's glue in place. It gets the short names that the modules have, and loses what none of them
// uses. And it becomes a function, so that a page can have several instances.

import { readFileSync, writeFileSync } from "node:fs";
import { IMPORT, shortNames } from "./names.mjs";

const [file, ...modules] = process.argv.slice(2);
const importsOf = (module) => WebAssembly.Module.imports(new WebAssembly.Module(readFileSync(module))).map(({ name }) => name);
const missing = new Set(modules.flatMap(importsOf));

let glue = readFileSync(file, "utf8");
const { ofImport, ofExport } = shortNames(glue);
const replace = (pattern, replacement) => {
  const before = glue;
  glue = glue.replace(pattern, replacement);
  if (glue === before) throw `${file} has no ${pattern}`;
};

replace('"./engine_bg.js":', "a:");
replace(IMPORT, (whole, name, body) => (missing.delete(ofImport(body)) ? whole.replace(name, `"${ofImport(body)}"`) : ""));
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
replace(/, wasm\.__wbindgen_realloc/g, "");
replace(/^export /gm, "");
replace(/^let wasmModule.*/ms, "const wasm = (await WebAssembly.instantiate(module, __wbg_get_imports())).exports;\nwasm.__wbindgen_start();");
replace(/\bwasm\.(\w+)/g, (_, name) => `wasm["${ofExport(name)}"]`);
writeFileSync(file, `export async function instantiate(module) {\n${glue}\nreturn { Player, runJob, wasm };\n}\n`);
