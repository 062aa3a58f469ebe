//! Makes a [`Library`] from the embedded sources.

mod conditionals;
mod includes;
mod minify;

use std::sync::LazyLock;

use farfield_formats::features::{Feature, FeatureSet};
use include_dir::{Dir, include_dir};

use crate::features::DEFERRED;
use crate::flags::{Definition, Owner, definitions};
use crate::library::{DeferredStages, Stage};
use crate::{Flags, Library};
use conditionals::Known;

static SOURCES: Dir = include_dir!("$CARGO_MANIFEST_DIR/src");

impl Library {
    /// Every shader, with names that keep a driver's messages readable.
    pub fn complete() -> &'static Self {
        static COMPLETE: LazyLock<Library> = LazyLock::new(|| {
            let features = FeatureSet::ALL.iter().map(folder_of);
            Library::of_folders(
                &features.chain(["core".into(), "editor".into()]).collect::<Vec<_>>(),
                &[],
            )
        });
        &COMPLETE
    }

    /// What the web player of a world with these features needs, minified.
    pub fn for_features(features: FeatureSet) -> Self {
        let known = |Definition { flag, name, owner, .. }| {
            let is_defined = match owner {
                Owner::Feature(_) if Flags::of(features).contains(flag) => true,
                Owner::Feature(feature) if !features.contains(feature) => false,
                Owner::Editor => false,
                Owner::Core | Owner::Feature(_) => return None,
            };
            Some(Known { name, is_defined })
        };
        let known: Vec<_> = definitions().into_iter().filter_map(known).collect();
        let folders: Vec<_> = features.iter().map(folder_of).chain(["core".into()]).collect();
        let mut library = Self::of_folders(&folders, &known);

        let stages = library.vertex_stages.iter().chain(&library.fragment_stages);
        let sources = stages.map(|stage| &stage.source).chain(&library.defines);
        let names = minify::names(&sources.map(String::as_str).collect::<Vec<_>>());
        let stages = library.vertex_stages.iter_mut().chain(&mut library.fragment_stages);
        for source in stages.map(|stage| &mut stage.source).chain(&mut library.defines) {
            *source = minify::apply(source, &names);
        }
        library
    }

    /// Takes out the fragment stages that can come with a web player's deferred module.
    pub fn split_off_deferred(&mut self) -> DeferredStages {
        let is_deferred = |stage: &mut Stage| {
            DEFERRED.iter().copied().flatten().any(|shader| shader.fragment == stage.name)
        };
        DeferredStages(self.fragment_stages.extract_if(.., is_deferred).collect())
    }

    /// The shaders whose two stages both lie in these folders.
    fn of_folders(folders: &[String], known: &[Known]) -> Self {
        let path_of = |name: &str, ending: &str| {
            let mut paths = folders.iter().map(|folder| format!("{folder}/{name}.{ending}"));
            paths.find(|path| SOURCES.contains(path))
        };
        let (definitions, mut library) = (definitions(), Self::default());
        let add = |stages: &mut Vec<Stage>, name: &str, path: &str| {
            if stages.iter().all(|stage| stage.name != name) {
                let source = conditionals::apply(&includes::resolve(path), known);
                let tested =
                    definitions.iter().filter(|flag| conditionals::tests(&source, &flag.name));
                let flags =
                    tested.fold(Flags::NONE, |flags, definition| flags.and(definition.flag));
                stages.push(Stage { name: name.into(), flags, source });
            }
        };
        for shader in crate::all() {
            if let (Some(vertex), Some(fragment)) =
                (path_of(shader.vertex, "vert"), path_of(shader.fragment, "frag"))
            {
                add(&mut library.vertex_stages, shader.vertex, &vertex);
                add(&mut library.fragment_stages, shader.fragment, &fragment);
            }
        }

        let stages = library.vertex_stages.iter().chain(&library.fragment_stages);
        let tested = stages.fold(Flags::NONE, |flags, stage| flags.and(stage.flags));
        let define = |Definition { flag, name, .. }: &Definition| {
            if tested.contains(*flag) { format!("#define {name}\n") } else { String::new() }
        };
        library.defines = definitions.iter().map(define).collect();
        library
    }
}

fn folder_of(feature: Feature) -> String {
    format!("features/{}", feature.folder())
}
