// `wasm-dis MODULE.wasm | node constants.mjs`: moves a module's vector constants into globals.
//
// V8 builds such a constant from integer registers each time that a loop passes it. A global is one load.

import { text } from "node:stream/consumers";

const constants = new Map();
const asGlobal = (constant) => `(global.get $vector${constants.get(constant) ?? constants.set(constant, constants.size).size - 1})`;
const source = (await text(process.stdin)).replace(/\(v128\.const i32x4(?!( 0x0{8}){4})[^)]*\)/g, asGlobal);
// They are mutable, or V8 would put them back.
const globals = [...constants].map(([constant, index]) => `(global $vector${index} (mut v128) ${constant})\n`);
process.stdout.write(source.replace(/\)\s*$/, () => `${globals.join("")})`));
