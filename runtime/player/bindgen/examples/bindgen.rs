//! `bindgen MODULE.wasm OUT_DIR`: wasm-bindgen as a library, so that its version is the lock file's.

use anyhow::{Context, Result};

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, out_dir] = arguments.as_array().context("usage: bindgen MODULE.wasm OUT_DIR")?;
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(module)
        .out_name("engine")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(out_dir)
}
