//! The object that copies of a model start from: at its true size, the right way up, and with no place yet.

use std::collections::BTreeSet;

use anyhow::Result;
use farfield_bake::{ModelSettings, Source};
use farfield_formats::document::{AssetPath, Object, Primitive};

use super::document::set;
use super::imports::{ImportedFiles, ModelUse, Request, Subject};
use super::state::EditorState;
use crate::placement::{NewModel, template};

/// The models that the scene uses, any other in its `assets` folder, and the parts of its kits. Primitives are left out.
pub(super) fn model_files(state: &EditorState) -> BTreeSet<AssetPath> {
    let is_model =
        |file: &&AssetPath| Source::ends_in(file.to_string().as_ref(), Source::MODEL_ENDINGS);
    let used = state
        .preview
        .sources
        .iter()
        .filter(|source| matches!(source, Source::Model(_)))
        .map(Source::path);
    let used = used.filter(|path| Primitive::of(path).is_none());
    let mut files: BTreeSet<_> =
        state.asset_files.iter().filter(is_model).chain(used).cloned().collect();
    for (kit, settings) in &state.scene().models {
        files.extend(settings.parts.iter().map(|part| kit.with_part(part)));
    }
    files
}

/// Bakes the model at once if it is a primitive.
pub(super) fn bake_primitive(path: &AssetPath, state: &mut EditorState) {
    if state.preview.library.model(path).is_none() {
        let settings = ModelSettings::of_unused(path, state.scene());
        state.preview.library.bake_primitives(&mut vec![(Source::Model(path.clone()), settings)]);
    }
}

/// `None` if the model is not baked yet. It is then imported, and [`imported`] gives the template.
pub(super) fn or_import(
    path: AssetPath,
    model_use: ModelUse,
    state: &mut EditorState,
) -> Result<Option<Object>> {
    bake_primitive(&path, state);
    let Some(model) = state.preview.library.model(&path).cloned() else {
        state.imports.add(Request { model_use, ..Subject::Asset(path).into() });
        return Ok(None);
    };
    of(NewModel { path: &path, model: &model }, state).map(Some)
}

/// `None` unless the files are a model that was read for that use.
pub(super) fn imported(
    files: &ImportedFiles,
    model_use: ModelUse,
    state: &mut EditorState,
) -> Result<Option<Object>> {
    let model =
        files.baked.first().and_then(NewModel::of).filter(|_| files.request.model_use == model_use);
    model.map(|model| of(model, state)).transpose()
}

fn of(model: NewModel, state: &mut EditorState) -> Result<Object> {
    let (object, settings) = template(model, state.scene());
    state.apply(
        "Import settings",
        (settings != state.scene().models).then(|| set!(models = settings)),
    )?;
    Ok(object)
}
