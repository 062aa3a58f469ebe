//! Where an imported file goes in an open scene.

use std::path::PathBuf;

use anyhow::Result;
use farfield_bake::{Imported, Kind, Source};
use farfield_formats::document::Role;

use super::Workspace;
use crate::editor::action::{Selection, Target};
use crate::editor::edit::Edit;
use crate::editor::imports::Request;
use crate::editor::log::Log;
use crate::map_names::MapName;
use crate::placement::{Up, lay_heightmap, place};

impl Workspace {
    /// A picture goes to `target`, or else to the surface or the material that is selected.
    pub(in crate::editor) fn import(
        &mut self,
        file: PathBuf,
        kind: Option<Kind>,
        target: Option<Target>,
    ) {
        let selected = match self.selection {
            Selection::Surface(index) => Some(Target::Surface(index)),
            Selection::Material(index) => Some(Target::Material(index, None)),
            _ => None,
        };
        // A grey picture is meant as a texture if there is something for it to go on.
        let name = MapName::of(&file);
        let has_company =
            self.imports.files().any(|other| MapName::of(other).material == name.material);
        let is_wanted = selected.is_some()
            || has_company
            || name.is_surely_a_map(&self.document.scene().materials);
        let is_picture = is_wanted && Source::ends_in(&file, Source::PICTURE_ENDINGS);
        self.imports.add(
            file,
            kind.or(is_picture.then_some(Kind::Picture)),
            target.or(selected).unwrap_or(Target::ByName),
        );
    }

    pub(super) fn adopt(
        &mut self,
        Imported { source, asset }: Imported,
        &Request { ref file, target, whereabouts, .. }: &Request,
        log: &mut Log,
    ) -> Result<()> {
        let (path, bounds) = (source.path().clone(), asset.as_model().map(|model| model.bounds));
        let mut ground = self.document.scene().ground.clone();
        self.document.history.end_gesture();
        if let (Source::Model(_), Some(bounds)) = (&source, bounds) {
            let object = place(
                &path,
                bounds,
                (Up::guess(&path, bounds), None),
                &self.viewport.controls,
                &self.preview.world,
            );
            log.note(format!("Placed {} in view, at scale {}", object.name, object.scale));
            let index = self.document.scene().objects.len();
            self.document.history.apply("Import", Edit::AddObject(index, object))?;
            self.selection = Selection::Object(index);
        } else if let Some(heights) = asset.as_heightmap() {
            let mut features = self.document.scene().features.clone();
            features.push(lay_heightmap(
                &path,
                heights,
                whereabouts,
                &self.viewport.controls,
                self.document.scene(),
            ));
            log.note(format!("Laid {path} into the terrain"));
            self.selection = Selection::Feature(features.len() - 1);
            self.document.history.apply("Import", Edit::Features(features))?;
        } else if let Some(surface) =
            if let Target::Surface(index) = target { ground.surface_mut(index) } else { None }
        {
            log.note(format!("Laid {path} on the ground"));
            (surface.image, surface.material) = (Some(path), None);
            self.document.history.apply("Picture", Edit::Ground(ground))?;
        } else {
            let (mut name, mut materials) =
                (MapName::of(file), self.document.scene().materials.clone());
            if let Target::Material(index, role) = target {
                name.material =
                    materials.get(index).map_or(name.material, |material| material.name.clone());
                name.role = role.or(name.role);
            }
            log.note(format!(
                "{path} is the {} map of {}",
                name.role.unwrap_or(Role::Colour).name(),
                name.material
            ));
            let index = name.add_to(&mut materials, path);
            self.document.history.apply("Import", Edit::Materials(materials))?;
            self.selection = Selection::Material(index);
        }
        self.preview.add(source, asset, log);
        Ok(())
    }
}
