// `node pack.mjs MODULE.wasm`: sorts the module into the streams of `streams.ts`, in place.

import { readFileSync, writeFileSync } from "node:fs";
import { pack, unpack } from "./generated/streams.mjs";

const file = process.argv[2];
const packed = pack(readFileSync(file));
// An instruction that `streams.ts` does not know would put the rest out of step.
if (!WebAssembly.validate(unpack(packed)) || Buffer.compare(pack(unpack(packed)), packed)) throw `${file} does not come back whole`;
writeFileSync(file, packed);
