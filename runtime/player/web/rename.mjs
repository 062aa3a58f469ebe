// `node rename.mjs SHARED_GLUE.js OWN_GLUE.js MODULE.wasm`: gives a module the names of the glue that all share, in place.
// Exports that the glue does not use are dropped, and so are the names and the relocations.

import { readFileSync, writeFileSync } from "node:fs";
import { IMPORT, shortNames } from "./names.mjs";

const [CUSTOM_SECTION, IMPORT_SECTION, EXPORT_SECTION] = [0, 2, 7];

const [shared, own, file] = process.argv.slice(2);
const { ofImport, ofExport } = shortNames(readFileSync(shared, "utf8"));
const bodies = new Map([...readFileSync(own, "utf8").matchAll(IMPORT)].map(([, name, body]) => [name, body]));
const module = readFileSync(file);

let at = 8;
const number = () => (module[at] < 128 ? module[at++] : module[at++] - 128 + 128 * number());
const bytes = (length) => module.subarray(at, (at += length));
const text = () => bytes(number()).toString();
const encoded = (value) => (value < 128 ? [value] : [(value & 127) | 128, ...encoded(value >> 7)]);
const sized = (content) => Buffer.concat([Buffer.from(encoded(content.length)), Buffer.from(content)]);
/** What is imported or exported: its kind and its index. */
const item = () => [number(), ...encoded(number())];

function importEntry() {
  const [, name, what] = [text(), text(), item()];
  const short = ofImport(bodies.get(name));
  if (!short) throw `${shared} has nothing like ${name} of ${own}`;
  return [[...sized("a"), ...sized(short), ...what]];
}

function exportEntry() {
  const [short, what] = [ofExport(text()), item()];
  return short ? [[...sized(short), ...what]] : [];
}

const sections = [module.subarray(0, at)];
while (at < module.length) {
  const [id, length] = [number(), number()];
  if (id === CUSTOM_SECTION) {
    at += length;
    continue;
  }
  const entry = { [IMPORT_SECTION]: importEntry, [EXPORT_SECTION]: exportEntry }[id];
  const entries = entry && Array.from({ length: number() }, entry).flat();
  sections.push(Buffer.of(id), sized(entries ? [...encoded(entries.length), ...entries.flat()] : bytes(length)));
}
writeFileSync(file, Buffer.concat(sections));
