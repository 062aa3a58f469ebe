//! Copy and paste. What is copied is a small scene, and the system's clipboard holds its text.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use farfield_bake::{Library, Source};
use farfield_formats::document::{Scene, decode_text};
use glam::{DVec3, Vec2, Vec3Swizzles};

use super::{Project, grouping, subscene};
use crate::editor::document::put_file;
use crate::editor::plugin::{EntityKind, Transform};
use crate::editor::registry;
use crate::editor::state::EditorState;
use crate::placement::{best_spot, rounded_m};

pub(in crate::editor) struct Clipboard {
    pub(in crate::editor) text: String,
    /// The files that it uses, each with its path in a scene. They are held open, so they outlast the scene that they are from.
    files: Vec<(PathBuf, File)>,
    paint: Library,
}

impl Clipboard {
    /// Text from another editor, or from a scene's file.
    pub(in crate::editor) fn of_text(text: String) -> Self {
        Self { text: decode_text(text.as_bytes()), files: Vec::new(), paint: Library::default() }
    }

    pub(in crate::editor) fn is(&self, text: &str) -> bool {
        text.lines().eq(self.text.lines())
    }
}

impl Project {
    pub(in crate::editor) fn copy(&self) -> Option<Clipboard> {
        if !registry::active(&self.state).has_name() {
            return None;
        }
        let mut part = subscene::of(self.state.scene(), &self.state.selection.all());
        grouping::detach(&mut part, &self.state);
        let (library, folder) = (
            &self.state.preview.library,
            self.state.document.folder().canonicalize().unwrap_or_default(),
        );
        let sources = Source::all_of(&part);
        let files = sources
            .iter()
            .filter_map(|source| library.assets.get(source))
            .flat_map(|asset| &asset.files);
        let open = |file: &PathBuf| {
            Some((file.strip_prefix(&folder).ok()?.into(), File::open(file).ok()?))
        };
        Some(Clipboard {
            text: part.to_text(),
            files: files.filter_map(open).collect(),
            paint: library.paint_alone(),
        })
    }

    pub(in crate::editor) fn paste(&mut self, clip: &Clipboard) -> Result<()> {
        const LABEL: &str = "Paste";
        let mut part = Scene::parse(&clip.text, Path::new("the clipboard"))
            .context("there is nothing to paste")?;
        for (name, file) in &clip.files {
            let (mut file, mut content) = (file, Vec::new());
            file.rewind()
                .and_then(|()| file.read_to_end(&mut content))
                .with_context(|| name.display().to_string())?;
            put_file(&self.state.document.folder().join(name), &content)?;
        }
        let used = Source::all_of(&part);
        let paint = clip.paint.assets.iter().filter(|(source, _)| used.contains(source));
        self.state
            .preview
            .library
            .assets
            .extend(paint.map(|(source, asset)| (source.clone(), asset.clone())));

        let state = &mut self.state;
        grouping::drop_known_originals(&mut part, state.scene());
        bring_into_view(&mut part, state);
        subscene::number(&mut part, state.scene());
        let placed = subscene::additions(&part, state);
        if !placed.is_empty() {
            return subscene::add(LABEL, placed, state);
        }
        let is_there = |kind: &&dyn EntityKind| kind.has_name(&part, 0);
        // Any other kinds in the clipboard are there for the sake of this one.
        let kind = registry::kinds().filter(is_there).min_by_key(|kind| kind.info().paste_order);
        let kind = kind.context("there is nothing to paste")?;
        state.add(kind.info().add_label.unwrap_or(LABEL), kind.paste(&part, state))
    }
}

/// A clipboard's placed entities stay where they were if the camera sees that place, and else stand
/// on the ground ahead.
fn bring_into_view(clip: &mut Scene, state: &EditorState) {
    let mut transforms = Vec::new();
    for kind in registry::placed_kinds() {
        transforms.extend(
            (0..(kind.storage().count)(clip)).filter_map(|index| kind.transform(clip, index)),
        );
    }
    if transforms.is_empty() {
        return;
    }
    let controls = &state.viewport.controls;
    let (here, floor) = (controls.space(), controls.floor());
    let middle_m =
        transforms.iter().map(|each| each.place_m(&here)).sum::<DVec3>() / transforms.len() as f64;
    let on_floor_m = here.bend(middle_m.with_y(floor.height_m(middle_m)));
    let is_seen = controls
        .camera
        .on_screen(on_floor_m, 1.5)
        .is_some_and(|at| at.abs().cmple(Vec2::ONE).all());
    let Some(spot_m) = best_spot(controls, &state.preview.world, None) else { return };
    if is_seen
        && on_floor_m.distance(controls.camera.eye_m)
            < 10.0 * spot_m.distance(controls.camera.eye_m)
    {
        return;
    }
    let site_deg = here.site_under(spot_m);
    let to_m = here.moved_to(site_deg).adopt_place(&here, here.unbend(spot_m));
    let floating = transforms.iter().filter(|each| !each.on_ground);
    let lowest_m = floating.map(|each| each.position_m[1]).fold(f64::MAX, f64::min);
    let moved = |each: Transform| {
        let at_m = to_m.xz() + each.place_m(&here).xz() - middle_m.xz();
        let height_m = each.position_m[1] + if each.on_ground { 0.0 } else { to_m.y - lowest_m };
        Transform { site_deg, position_m: rounded_m(DVec3::new(at_m.x, height_m, at_m.y)), ..each }
    };
    registry::placed_kinds().for_each(|kind| kind.transform_all(clip, &moved));
}
