//! Copy and paste. What is copied is a small scene, and the system's clipboard holds its text.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use farfield_bake::{Library, Source};
use farfield_formats::document::{Object, Scene, decode_text};
use farfield_formats::world::Sky;
use glam::{DVec3, Vec2, Vec3Swizzles};

use super::Project;
use crate::editor::action::{Picking, Selection};
use crate::editor::document::{Edit, put_file};
use crate::placement::{best_spot, rounded_m};

pub(in crate::editor) struct Clip {
    pub(in crate::editor) text: String,
    /// Each with its place in a scene. They are held open, so they outlast the scene that they are from.
    files: Vec<(PathBuf, File)>,
    paint: Library,
}

impl Clip {
    /// One from another editor, or from a scene's file.
    pub(in crate::editor) fn of_text(text: String) -> Self {
        Self { text: decode_text(text.as_bytes()), files: Vec::new(), paint: Library::default() }
    }

    pub(in crate::editor) fn is(&self, text: &str) -> bool {
        text.lines().eq(self.text.lines())
    }
}

impl Project {
    pub(in crate::editor) fn copy(&self) -> Option<Clip> {
        let (scene, mut part) = (self.document.scene(), Scene::default());
        part.terrain.layers.clear();
        match self.selection {
            Selection::Object(_) => {
                part.objects = self.selected_objects().map(|(_, object)| object).collect();
                let is_used = |name: &String| {
                    part.objects
                        .iter()
                        .any(|object| object.materials.values().any(|used| used == name))
                };
                part.materials = scene
                    .materials
                    .iter()
                    .filter(|material| is_used(&material.name))
                    .cloned()
                    .collect();
            }
            Selection::Layer(index) => {
                part.terrain.layers.push(scene.terrain.layers[index].clone());
            }
            Selection::Feature(index) => part.features.push(scene.features[index].clone()),
            Selection::Scatter(index) => part.scatter.push(scene.scatter[index].clone()),
            Selection::Material(index) => part.materials.push(scene.materials[index].clone()),
            Selection::Sky(index) => part.skies = vec![scene.skies[index].clone()],
            Selection::View(index) => {
                let view = &scene.views[index];
                let sky = scene.skies.iter().find(|sky| view.sky.as_ref() == Some(&sky.name));
                (part.views, part.skies) =
                    (vec![view.clone()], vec![sky.cloned().unwrap_or_default()]);
            }
            _ => return None,
        }
        let (library, folder) =
            (&self.preview.library, self.document.folder().canonicalize().unwrap_or_default());
        let sources = Source::all_of(&part);
        let files = sources
            .iter()
            .filter_map(|source| library.assets.get(source))
            .flat_map(|asset| &asset.files);
        let open = |file: &PathBuf| {
            Some((file.strip_prefix(&folder).ok()?.into(), File::open(file).ok()?))
        };
        Some(Clip {
            text: part.to_text(),
            files: files.filter_map(open).collect(),
            paint: library.paint_alone(),
        })
    }

    pub(in crate::editor) fn paste(&mut self, clip: &Clip) -> Result<()> {
        const LABEL: &str = "Paste";
        let mut part = Scene::parse(&clip.text, Path::new("the clipboard"))
            .context("there is nothing to paste")?;
        for (name, file) in &clip.files {
            let (mut file, mut content) = (file, Vec::new());
            file.rewind()
                .and_then(|()| file.read_to_end(&mut content))
                .with_context(|| name.display().to_string())?;
            put_file(&self.document.folder().join(name), &content)?;
        }
        let used = Source::all_of(&part);
        let paint = clip.paint.assets.iter().filter(|(source, _)| used.contains(source));
        self.preview
            .library
            .assets
            .extend(paint.map(|(source, asset)| (source.clone(), asset.clone())));

        let scene = self.document.scene();
        if !part.objects.is_empty() {
            self.paste_objects(part)
        } else if let Some(feature) = part.features.pop() {
            self.add_feature(LABEL, feature, scene.features.len())
        } else if let Some(layer) = part.scatter.pop() {
            self.add_scatter(LABEL, layer)
        } else if let Some(material) = part.materials.pop() {
            self.add_material(LABEL, material, |_| None)
        } else if let Some(view) = part.views.pop() {
            self.add_view(LABEL, view, scene.views.len())
        } else if let Some(layer) = part.terrain.layers.pop() {
            self.add_layer(LABEL, layer)
        } else {
            self.add_skies(part.skies.into_iter().map(|sky| Sky { hour: None, ..sky }).collect())
        }
    }

    /// A material of the scene stands for one of its name.
    fn paste_objects(&mut self, Scene { mut objects, mut materials, .. }: Scene) -> Result<()> {
        self.bring_into_view(&mut objects);
        let scene = self.document.scene();
        materials.retain(|material| scene.material(&material.name).is_none());
        let (added, append) = (
            scene.objects.len()..scene.objects.len() + objects.len(),
            Edit::append(scene, objects),
        );
        let edit = match materials.is_empty() {
            true => append,
            false => Edit::Together(vec![
                Edit::Materials([scene.materials.clone(), materials].concat()),
                append,
            ]),
        };
        self.document.history.apply("Paste", edit)?;
        self.select_objects(added.collect(), Picking::Only);
        Ok(())
    }

    /// They stay where they were if the camera sees that place, and else stand on the ground ahead.
    fn bring_into_view(&self, objects: &mut [Object]) {
        let controls = &self.viewport.controls;
        let (here, floor) = (controls.space(), controls.floor());
        let place_m = |object: &Object| {
            here.adopt_place(&here.moved_to(object.site_deg), object.position_m.into())
        };
        let middle_m = objects.iter().map(place_m).sum::<DVec3>() / objects.len() as f64;
        let on_floor_m = here.bend(middle_m.with_y(floor.height_m(middle_m)));
        let is_seen = controls
            .camera
            .on_screen(on_floor_m, 1.5)
            .is_some_and(|at| at.abs().cmple(Vec2::ONE).all());
        let Some(spot_m) = best_spot(controls, &self.preview.world) else { return };
        if is_seen
            && on_floor_m.distance(controls.camera.eye_m)
                < 10.0 * spot_m.distance(controls.camera.eye_m)
        {
            return;
        }
        let site_deg = here.site_under(spot_m);
        let to_m = here.moved_to(site_deg).adopt_place(&here, here.unbend(spot_m));
        let lowest_m = objects
            .iter()
            .filter(|object| !object.on_ground)
            .map(|object| object.position_m[1])
            .fold(f64::MAX, f64::min);
        for object in objects {
            let at_m = to_m.xz() + place_m(object).xz() - middle_m.xz();
            let height_m =
                object.position_m[1] + if object.on_ground { 0.0 } else { to_m.y - lowest_m };
            (object.site_deg, object.position_m) =
                (site_deg, rounded_m(DVec3::new(at_m.x, height_m, at_m.y)));
        }
    }
}
