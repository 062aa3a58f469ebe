// Short names for the modules' imports and exports. wasm-bindgen's own end in hashes, which do not compress.
//
// An import is named by what its glue does. So one script serves every module.

/** A function of the glue's import object, with its name and its body. */
export const IMPORT = /^ {8}(__\w+): (function\(.*?^ {8}\})[^\n]*\n/gms;

/** An instance is dropped whole, so nothing frees its player, and strings are passed without growing. */
const IDLE_EXPORTS = ["__wbg_player_free", "__wbindgen_realloc"];

const placeIn = (list) => (item) => (list.includes(item) ? list.indexOf(item).toString(36) : undefined);

/** The names that go with this glue: of an import by its body, and of an export by its own name. */
export function shortNames(glue) {
  const bodies = [...glue.matchAll(IMPORT)].map(([, , body]) => body);
  const exports = [...glue.matchAll(/\bwasm\.(\w+)/g)].map(([, name]) => name).filter((name) => !IDLE_EXPORTS.includes(name));
  return { ofImport: placeIn([...new Set(bodies)]), ofExport: placeIn([...new Set(exports)]) };
}
