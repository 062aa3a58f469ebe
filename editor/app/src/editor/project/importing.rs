//! Where an imported file goes in an open scene.

use std::path::PathBuf;

use anyhow::{Result, bail};
use farfield_bake::{Imported, Kind, Painting, Source};
use farfield_formats::document::{AssetPath, Role, SKY_ENDING};
use farfield_formats::world::Sky;

use super::Project;
use crate::editor::action::{Purpose, Selection, Target};
use crate::editor::document::Edit;
use crate::editor::imports::{Arrival, Request};
use crate::editor::log::Log;
use crate::map_names::MapName;
use crate::placement::lay_heightmap;

impl Project {
    pub(in crate::editor) fn take_file(
        &mut self,
        ctx: &egui::Context,
        purpose: Purpose,
        file: PathBuf,
        log: &mut Log,
    ) -> Result<()> {
        let is_sky = Source::ends_in(&file, &[SKY_ENDING]);
        match purpose {
            Purpose::Import if !is_sky => self.import(file, None, None),
            Purpose::Import | Purpose::AddSkies => self.add_skies(Sky::load_all(&file)?)?,
            Purpose::Heightmap => self.import(file, Some(Kind::Heightmap), None),
            Purpose::Picture(target) => self.import(file, Some(Kind::Picture), Some(target)),
            Purpose::SaveSky(index) => {
                log.note(format!("Saved {}", self.save_sky(index, file)?.display()));
            }
            Purpose::Photograph(index) => self.read_photograph(ctx, index, file)?,
            Purpose::Relink(old) => self.find_again(old, file)?,
            Purpose::Open | Purpose::SaveAs | Purpose::Zip => {}
        }
        Ok(())
    }

    /// Imports `file` as what `old` was.
    fn find_again(&mut self, old: AssetPath, file: PathBuf) -> Result<()> {
        let mut request = Request::new(file, Some(Kind::Picture), Target::ByName);
        match self.preview.sources.iter().find(|source| source.paths().any(|path| *path == old)) {
            Some(Source::Model(_)) => request.kind = Some(Kind::Model),
            Some(Source::Heightmap(_, layout)) => {
                (request.kind, request.whereabouts.layout) = (Some(Kind::Heightmap), *layout);
            }
            Some(Source::Paint(_)) => {
                let new = self.preview.library.keep(Painting::read(&request.file)?);
                self.preview.forgive(&Source::Paint(new.clone()));
                return self.relink(&old, &new);
            }
            Some(Source::Picture(_) | Source::Map(_)) => {}
            None => bail!("the scene no longer uses {old}"),
        }
        self.imports.add(Request { replaces: Some(old), ..request });
        Ok(())
    }

    fn relink(&mut self, old: &AssetPath, new: &AssetPath) -> Result<()> {
        let mut scene = self.document.scene().clone();
        scene.relink(old, new);
        // The file may have come back to where it was.
        self.preview.retry();
        if scene != *self.document.scene() {
            self.document.history.apply("Relink", Edit::Scene(scene.into()))?;
        }
        Ok(())
    }

    /// A picture goes to `target`, or else to the surface or the material that is selected.
    fn import(&mut self, file: PathBuf, kind: Option<Kind>, target: Option<Target>) {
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
        let kind = kind.or(is_picture.then_some(Kind::Picture));
        self.imports.add(Request::new(file, kind, target.or(selected).unwrap_or(Target::ByName)));
    }

    /// Puts a file that has been imported to the use that was asked for. If that fails, its copy is removed.
    pub(super) fn adopt(&mut self, arrival: Arrival, log: &mut Log) -> Result<()> {
        let Arrival { request, imported: Imported { source, asset }, copies } = arrival;
        let path = source.path();
        self.document.history.end_gesture();
        if let Some(old) = &request.replaces {
            self.relink(old, path)?;
            log.note(format!("{path} takes the place of {old}"));
        } else if let Some(model) = asset.as_model() {
            self.add_object("Import", (path, model.bounds), request.point_m, log)?;
        } else if let Some(heights) = asset.as_heightmap() {
            let (scene, controls) = (self.document.scene(), &self.viewport.controls);
            let feature = lay_heightmap(path, heights, request.whereabouts, controls, scene);
            self.add_feature("Import", feature, scene.features.len())?;
            log.note(format!("Laid {path} into the terrain"));
            if let Some(warning) = heights.size_warning(path, request.whereabouts) {
                log.warning(&warning);
            }
        } else {
            self.adopt_picture(path, &request, log)?;
        }
        copies.keep();
        self.preview.add(source, asset, log);
        Ok(())
    }

    /// It goes on the ground, or becomes a map of a material.
    fn adopt_picture(&mut self, path: &AssetPath, request: &Request, log: &mut Log) -> Result<()> {
        let mut ground = self.document.scene().ground.clone();
        if let Target::Surface(index) = request.target
            && let Some(surface) = ground.surface_mut(index)
        {
            (surface.image, surface.material) = (Some(path.clone()), None);
            self.document.history.apply("Picture", Edit::Ground(ground))?;
            log.note(format!("Laid {path} on the ground"));
            return Ok(());
        }
        let (mut name, mut materials) =
            (MapName::of(&request.file), self.document.scene().materials.clone());
        if let Target::Material(index, role) = request.target {
            name.material =
                materials.get(index).map_or(name.material, |material| material.name.clone());
            name.role = role.or(name.role);
        }
        let index = name.add_to(&mut materials, path.clone());
        self.apply_and_select("Import", Edit::Materials(materials), Selection::Material(index))?;
        let role = name.role.unwrap_or(Role::Colour).name();
        log.note(format!("{path} is the {role} map of {}", name.material));
        Ok(())
    }
}
