//! Joins a stage's files into one source, without comments. It adds three directives to GLSL:
//!
//! - `#include "core/noise.glsl"` inserts that file, once however often it is asked for.
//! - `#include "features/*/ground.glsl"` inserts the file of that name from each feature that has one.
//! - `#hook ground_light(light, terrain);` calls `FEATURE_ground_light(light, terrain)` for each feature whose
//!   function of that name has been included.
//!
//! What a feature adds is put inside an `#ifdef` of that feature's flag.

use farfield_formats::features::Feature;

use super::{SOURCES, folder_of};
use crate::flags::SHADED_FEATURES;

/// # Panics
///
/// If a file is missing, or is of a feature that has no flag. They are embedded, so any test that draws finds that.
pub(super) fn resolve(path: &str) -> String {
    let mut joined = Joined::default();
    joined.include(path);
    joined.source
}

#[derive(Default)]
struct Joined {
    source: String,
    included: Vec<String>,
}

impl Joined {
    fn include(&mut self, path: &str) {
        if self.included.iter().any(|earlier| earlier == path) {
            return;
        }
        self.included.push(path.into());
        let text = SOURCES.get_file(path).and_then(|file| file.contents_utf8());
        for line in text.unwrap_or_else(|| panic!("there is no shader file {path}")).lines() {
            let code = line.split("//").next().unwrap_or_default().trim();
            if let Some(path) = code.strip_prefix("#include ").map(|path| path.trim_matches('"')) {
                match path.strip_prefix("features/*/") {
                    Some(name) => self.include_from_features(name),
                    None => self.include(path),
                }
            } else if let Some(call) = code.strip_prefix("#hook ") {
                self.call_hook(call);
            } else if !code.is_empty() {
                self.push_line(code);
            }
        }
    }

    fn include_from_features(&mut self, name: &str) {
        for &feature in Feature::ALL {
            let path = format!("{}/{name}", folder_of(feature));
            if SOURCES.contains(&path) {
                self.only_with(feature, |joined| joined.include(&path));
            }
        }
    }

    fn call_hook(&mut self, call: &str) {
        let name = call.split('(').next().unwrap_or_default();
        for &feature in Feature::ALL {
            if self.source.contains(&format!("void {}_{name}(", feature.folder())) {
                self.only_with(feature, |joined| {
                    joined.push_line(&format!("{}_{call}", feature.folder()));
                });
            }
        }
    }

    fn only_with(&mut self, feature: Feature, add: impl FnOnce(&mut Self)) {
        assert!(SHADED_FEATURES.contains(&feature), "{feature:?} has no flag");
        self.push_line(&format!("#ifdef {}", feature.folder().to_uppercase()));
        add(self);
        self.push_line("#endif");
    }

    /// Line breaks stay, so that a driver's message points at one statement.
    fn push_line(&mut self, code: &str) {
        self.source += &squeeze(code);
        self.source.push('\n');
    }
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
