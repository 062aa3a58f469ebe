//! `link_table COMPILED.wasm OPTIMISED.wasm`: stores the link table of the first module in the second.

use std::fs;

use anyhow::{Context, Result};
use farfield_linker::LinkTable;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [compiled, optimised] =
        arguments.as_array().context("usage: link_table COMPILED.wasm OPTIMISED.wasm")?;
    let table = LinkTable::of(&fs::read(compiled)?)?;
    Ok(fs::write(optimised, table.store_in(fs::read(optimised)?))?)
}
