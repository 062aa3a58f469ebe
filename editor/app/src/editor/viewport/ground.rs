//! How edits of the ground reach the engine. While a feature is dragged, the tiles on screen are only
//! touched up; they are made again when it is let go.

use farfield_formats::stream::Manifest;
use farfield_formats::world::{PathKind, Shape};
use farfield_world::features::changed_area;
use farfield_world::tile::Touch;
use farfield_world::{Floor, Generator, Land};
use glam::{DVec2, DVec3};

use super::Viewport;
use crate::editor::preview::Change;

pub(super) struct Shown {
    /// The world as it is edited, and its ground.
    world: Manifest,
    ground: Generator,
    /// What the engine was given last.
    sent: Manifest,
    is_sent: bool,
    /// Whether touches have already shown the next change.
    is_foreshown: bool,
    /// Whether touches have run ahead of `ground`.
    is_painting: bool,
}

impl Shown {
    pub(super) fn new(world: &Manifest, land: &Land) -> Self {
        Self {
            world: world.clone(),
            ground: Generator::of(land),
            sent: world.clone(),
            is_sent: true,
            is_foreshown: false,
            is_painting: false,
        }
    }
}

impl Viewport {
    pub(in crate::editor) fn set_world(&mut self, world: &Manifest, land: &Land, change: Change) {
        let (shown, floor) = (&mut self.shown, Floor::new(land, world.sea));
        let is_local = change == Change::Edit
            && (&world.terrain, world.sea) == (&shown.world.terrain, shown.world.sea);
        let area = changed_area(&shown.world.features, &world.features);
        // Roads and rivers are too narrow for a touch to show.
        let mut new =
            world.features.iter().filter(|feature| !shown.world.features.contains(feature));
        let is_narrow = new.any(
            |feature| matches!(&feature.shape, Shape::Path(path) if path.kind != PathKind::Ridge),
        );
        if !std::mem::take(&mut shown.is_foreshown) && is_local && !is_narrow && !area.is_empty() {
            self.graphics.lock().touches.push(Touch::between(&shown.ground, floor.ground(), area));
        }
        (shown.world, shown.ground, shown.is_sent, shown.is_painting) =
            (world.clone(), floor.ground().clone(), false, false);
        if is_local {
            self.controls.replace_floor(floor);
        } else {
            self.controls.follow_floor(floor);
        }
    }

    pub(super) fn send_world(&mut self, is_dragging: bool) {
        let Shown { world, sent, is_sent, .. } = &mut self.shown;
        if *is_sent {
            return;
        }
        let held = (is_dragging && world.terrain == sent.terrain)
            .then(|| std::mem::take(&mut sent.features));
        *is_sent = held.as_ref().is_none_or(|held| *held == world.features);
        *sent =
            Manifest { features: held.unwrap_or_else(|| world.features.clone()), ..world.clone() };
        self.graphics.lock().set_world(sent.clone());
    }

    /// Those of a stroke that is not in the scene yet.
    pub(in crate::editor) fn show_touches(&mut self, touches: Vec<Touch>) {
        self.shown.is_painting = true;
        self.graphics.lock().touches.extend(touches);
    }

    /// The next world is the one that the stroke's touches have shown.
    pub(in crate::editor) fn expect_touched_ground(&mut self) {
        self.shown.is_foreshown = true;
    }

    /// The place on the ground as it is drawn, or on the sea.
    pub(in crate::editor) fn on_ground(&self, place_m: DVec2) -> DVec3 {
        let place_m = DVec3::new(place_m.x, 0.0, place_m.y);
        let drawn_m =
            self.shown.is_painting.then(|| self.graphics.lock().height_under(place_m)).flatten();
        let sea_m = self.shown.world.sea.map_or(f32::MIN, |sea| sea.level_m);
        place_m.with_y(drawn_m.map_or_else(
            || self.controls.floor().height_m(place_m),
            |drawn_m| drawn_m.max(sea_m).into(),
        ))
    }
}
