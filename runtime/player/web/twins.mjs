// `node twins.mjs GLUE.js MODULE.wasm`: gives imports that do the same thing the same name, in the module.
//
// glow imports each call twice, for WebGL 1 and 2, and chooses between them every time. Once both are one, wasm-opt drops the choice.

import { readFileSync, writeFileSync } from "node:fs";

const [glue, file] = process.argv.slice(2);
const module = readFileSync(file);
const firsts = new Map();
for (const [, name, body] of readFileSync(glue, "utf8").matchAll(/^ {8}(__wbg_\w+): (function\(.*?^ {8}\})/gms)) {
  // Each is named by its method and a hash, so twins are as long as each other.
  const key = name.length + body;
  const at = module.indexOf(name);
  if (firsts.has(key) && at >= 0) module.write(firsts.get(key), at);
  else firsts.set(key, name);
}
writeFileSync(file, module);
