// What `glue.mjs` makes of wasm-bindgen's glue.

export type { Host, Player } from "./generated/engine.js";

export type Engine = Pick<typeof import("./generated/engine.js"), "Player" | "runJob"> & { wasm: WebAssembly.Exports };

declare module "./generated/engine.js" {
  export function instantiate(module: WebAssembly.Module): Promise<Engine>;
}
