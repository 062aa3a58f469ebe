//! Sibling modules do not import each other in a cycle, at any depth.
//!
//! A module depends on a sibling if any file in it names a path into that sibling, in a `use` or in
//! code. Names that a module re-exports or imports are followed to where they are defined. A module
//! and its own parent are not siblings, and unit tests are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use super::TestDir;

/// From the root of the repository. In `formats`, `world` and `bake`, shared types and the features that they list
/// name each other, so those crates cannot keep this rule.
const CRATES: &[&str] = &[
    "editor/app",
    "editor/deploy",
    "editor/preview",
    "runtime/engine",
    "runtime/linker",
    "runtime/player",
    "runtime/server",
    "shaders",
];

/// The names that lead from the root of a crate to a module or an item.
type ItemPath = Vec<String>;

/// What one file names, with each path as it is written.
#[derive(Default)]
struct Module {
    paths: Vec<ItemPath>,
    /// By the name that a `use` brings into the module.
    imports: BTreeMap<String, ItemPath>,
}

struct Crate {
    modules: BTreeMap<ItemPath, Module>,
}

impl Crate {
    fn read(folder: &Path) -> Self {
        let mut this = Self { modules: BTreeMap::new() };
        this.read_folder(&folder.join("src"), &[]);
        this
    }

    fn read_folder(&mut self, folder: &Path, parent: &[String]) {
        for entry in fs::read_dir(folder).unwrap() {
            let file = entry.unwrap().path();
            let name = file.file_stem().unwrap().to_str().unwrap();
            let child = [parent, &[name.into()]].concat();
            if file.is_dir() {
                self.read_folder(&file, &child);
            } else if file.extension().is_some_and(|ending| ending == "rs") && name != "tests" {
                let is_root = parent.is_empty() && ["lib", "main"].contains(&name);
                let path = if is_root || name == "mod" { parent.into() } else { child };
                self.modules.entry(path).or_default().read(&fs::read_to_string(&file).unwrap());
            }
        }
    }

    /// The module that defines what `path` names when it is written in the module `from`. `None` for
    /// another crate.
    fn resolve(&self, from: &[String], path: &[String]) -> Option<ItemPath> {
        let mut module = from.to_vec();
        for (index, name) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            let import = self.modules.get(&module)?.imports.get(name);
            match name.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ if self.modules.contains_key(&child) => module = child,
                // `use name;` brings in a macro or a crate, and leads no further.
                _ if import.is_some_and(|import| import[0] != *name) => {
                    return self.resolve(&module, &[import?, &path[index + 1..]].concat());
                }
                _ => return (index > 0).then_some(module),
            }
        }
        Some(module)
    }

    /// For each module, the siblings that it depends on, each with a module that shows it.
    fn dependencies(&self) -> BTreeMap<ItemPath, BTreeMap<ItemPath, ItemPath>> {
        let mut dependencies = BTreeMap::<_, BTreeMap<_, _>>::new();
        for (from, module) in &self.modules {
            for to in module.paths.iter().filter_map(|path| self.resolve(from, path)) {
                if let Some(depth) = from.iter().zip(&to).position(|(a, b)| a != b) {
                    let of_sibling = dependencies.entry(from[..=depth].to_vec()).or_default();
                    of_sibling.entry(to[..=depth].to_vec()).or_insert_with(|| from.clone());
                }
            }
        }
        dependencies
    }

    /// The shortest cycle through each module that is in one, such as `a -> b (in a::c) -> a (in b)`.
    fn cycles(&self) -> Vec<String> {
        let dependencies = self.dependencies();
        let (mut cycles, mut reported) = (Vec::new(), BTreeSet::new());
        for start in dependencies.keys() {
            let (mut walks, mut seen) = (vec![vec![start]], BTreeSet::new());
            while !walks.is_empty() && !reported.contains(start) {
                let walk = walks.remove(0);
                for next in
                    dependencies.get(walk[walk.len() - 1]).into_iter().flat_map(BTreeMap::keys)
                {
                    let longer = [&walk[..], &[next]].concat();
                    if next == start {
                        let steps = longer.windows(2).map(|pair| {
                            let user = &dependencies[pair[0]][pair[1]];
                            format!(" -> {} (in {})", pair[1].join("::"), user.join("::"))
                        });
                        cycles.push(start.join("::") + &steps.collect::<String>());
                        reported.extend(walk.iter().copied());
                    } else if seen.insert(next) {
                        walks.push(longer);
                    }
                }
            }
        }
        cycles
    }
}

impl Module {
    fn read(&mut self, source: &str) {
        let source = source.replace("\r\n", "\n");
        let tokens = tokens(source.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default());
        let mut rest = &tokens[..];
        while let Some(&token) = rest.first() {
            match token {
                // What `pub(in path)` names is no dependency.
                "pub" if rest.get(1) == Some(&"(") => {
                    rest = &rest[rest.iter().position(|&token| token == ")").unwrap()..];
                }
                "use" => rest = self.read_tree(&rest[1..], Vec::new(), true),
                "crate" | "super" | "self" => rest = self.read_tree(rest, Vec::new(), false),
                _ => rest = &rest[1..],
            }
        }
    }

    /// Reads a path, or a tree of them in braces, that goes on from `path`. Returns what follows it.
    fn read_tree<'a>(
        &mut self,
        mut rest: &'a [&'a str],
        mut path: ItemPath,
        is_import: bool,
    ) -> &'a [&'a str] {
        while let [name, "::", more @ ..] = rest {
            path.push((*name).into());
            rest = more;
        }
        if let ["{", ..] = rest {
            while let ["{" | ",", next, ..] = rest {
                rest = if *next == "}" {
                    &rest[1..]
                } else {
                    self.read_tree(&rest[1..], path.clone(), is_import)
                };
            }
            return &rest[1..];
        }
        if rest[0] != "self" || path.is_empty() {
            path.push(rest[0].into());
        }
        if is_import {
            let name = if let [_, "as", name, ..] = rest { *name } else { &path[path.len() - 1] };
            self.imports.insert(name.into(), path.clone());
        }
        self.paths.push(path);
        &rest[if let [_, "as", ..] = rest { 3 } else { 1 }..]
    }
}

/// Words, `::` and single marks, without comments, strings and characters.
fn tokens(mut source: &str) -> Vec<&str> {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut tokens = Vec::new();
    while let Some(first) = source.chars().next() {
        let through = |end: &str, from: usize| {
            source[from..].find(end).map_or(source.len(), |at| from + at + end.len())
        };
        let (length, is_code) = match source.as_bytes() {
            [b'/', b'/', ..] => (through("\n", 2), false),
            [b'/', b'*', ..] => (through("*/", 2), false),
            [b'r', b'"', ..] => (through("\"", 2), false),
            [b'r', b'#', b'"', ..] => (through("\"#", 3), false),
            [b'r', b'#', b'#', b'"', ..] => (through("\"##", 4), false),
            [b'\'', b'\\', ..] => (through("'", 3), false),
            [b'\'', _, b'\'', ..] => (3, false),
            [b'"', text @ ..] => {
                let mut end = 0;
                while text[end] != b'"' {
                    end += if text[end] == b'\\' { 2 } else { 1 };
                }
                (end + 2, false)
            }
            [b':', b':', ..] => (2, true),
            _ if is_word(first) => {
                (source.find(|letter| !is_word(letter)).unwrap_or(source.len()), true)
            }
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        tokens.extend(is_code.then(|| &source[..length]));
        source = &source[length..];
    }
    tokens
}

#[test]
fn no_sibling_modules_import_each_other_in_a_cycle() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    for folder in CRATES {
        let cycles = Crate::read(&root.join(folder)).cycles();
        assert!(cycles.is_empty(), "import cycles in {folder}:\n{}", cycles.join("\n"));
    }
}

#[test]
fn a_cycle_is_found_however_it_is_written_and_is_named() {
    let cycles = |file: &str, text: &str| {
        let dir = TestDir::new();
        fs::create_dir_all(dir.path("src/ui/panel")).unwrap();
        for (file, text) in [
            ("lib.rs", "mod core; mod ui; pub use ui::Window;"),
            ("core.rs", ""),
            ("ui/mod.rs", "mod menu; mod panel; use self::menu::Menu; pub struct Window;"),
            ("ui/menu.rs", "use super::{Window, panel::{self, row::Row as Line},};"),
            ("ui/panel/mod.rs", "use crate::core::Edit;"),
            ("ui/panel/row.rs", ""),
            (file, text),
        ] {
            fs::write(dir.path("src").join(file), text).unwrap();
        }
        Crate::read(&dir.path("")).cycles()
    };
    for text in [
        "use crate::ui::menu::Menu;",
        "use crate::{core, ui::{menu::*}};",
        "fn show() { let quote = '\"'; super::super::menu::show(); }",
        "use crate::ui::Menu;",
    ] {
        let named = "ui::menu -> ui::panel (in ui::menu) -> ui::menu (in ui::panel::row)";
        assert_eq!(cycles("ui/panel/row.rs", text), [named], "{text}");
    }
    assert_eq!(
        cycles("core.rs", "use crate::Window;"),
        ["core -> ui (in core) -> core (in ui::panel)"]
    );
    for text in [
        "use crate::ui::Window;",
        "// use crate::ui::menu;\nconst TEXT: &str = \"\\\" crate::ui::menu\";",
        "#[cfg(test)]\nmod tests { use crate::ui::menu; }",
    ] {
        assert_eq!(cycles("ui/panel/row.rs", text), [""; 0], "{text}");
    }
}
