//! Resolves the includes of each shader, and drops what only a reader needs.

mod settle;
mod shorten;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=glsl");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let mut shaders = Vec::new();
    for entry in fs::read_dir("glsl")? {
        let entry = entry?;
        if entry.path().is_file() {
            let mut source = String::new();
            append(&entry.path(), &mut Vec::new(), &mut source)?;
            shaders.push((entry.file_name(), source));
        }
    }
    // Only the web player is downloaded. Elsewhere, a driver's message should stay readable.
    if env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "wasm32") {
        let mut known = vec![
            ("GENERATED", false),
            ("DISPLACED", false),
            ("HEAT", false),
            ("BARE", cfg!(feature = "bare")),
        ];
        known.extend(
            ["SOWN", "SHADOWS"]
                .map(|name| (name, false))
                .into_iter()
                .filter(|_| cfg!(feature = "bare")),
        );
        known.extend(cfg!(feature = "only-flat").then_some(("PLANET", false)));
        known.extend(cfg!(feature = "only-planets").then_some(("PLANET", true)));
        shaders.iter_mut().for_each(|(_, source)| *source = settle::apply(source, &known));
        let names =
            shorten::names(&shaders.iter().map(|(_, source)| source.as_str()).collect::<Vec<_>>());
        shaders.iter_mut().for_each(|(_, source)| *source = shorten::apply(source, &names));
    }
    shaders.into_iter().try_for_each(|(name, source)| fs::write(out.join(name), source))
}

/// A file is included once, however often it is asked for.
fn append(file: &Path, included: &mut Vec<String>, source: &mut String) -> io::Result<()> {
    let text = fs::read_to_string(file)
        .map_err(|cause| io::Error::other(format!("{}: {cause}", file.display())))?;
    for line in text.lines() {
        let code = line.split("//").next().unwrap_or_default().trim();
        if let Some(name) = code.strip_prefix("#include ").map(|name| name.trim_matches('"')) {
            if !included.iter().any(|earlier| earlier == name) {
                included.push(name.into());
                append(&Path::new("glsl/include").join(name), included, source)?;
            }
        } else if !code.is_empty() {
            // Line breaks stay, so that a driver's message points at one statement.
            *source += &squeeze(code);
            source.push('\n');
        }
    }
    Ok(())
}

/// Keeps only the spaces that part two words, or two signs.
fn squeeze(code: &str) -> String {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_sign = |c: char| c == '+' || c == '-';
    code.split_whitespace().fold(String::new(), |line, word| {
        let both = |test: &dyn Fn(char) -> bool| line.ends_with(test) && word.starts_with(test);
        let gap = if both(&in_word) || both(&is_sign) { " " } else { "" };
        line + gap + word
    })
}
