//! How edits of the ground reach the engine. While a modifier is dragged, the tiles on screen are only
//! touched up; they are made again when it is let go. Paths and water are too narrow for that, and are made again at once.

use std::sync::Arc;

use farfield_formats::features::modifiers::{PathKind, Shape};
use farfield_formats::features::planets::Planet;
use farfield_formats::stream::Manifest;
use farfield_formats::world::{Area, CameraMode, Site, View};
use farfield_world::features::fresh_water::Network;
use farfield_world::features::modifiers::changed_areas;
use farfield_world::sky::{angles_of, direction};
use farfield_world::tile::BrushDelta;
use farfield_world::{Floor, Land};
use glam::{DVec2, DVec3};

use super::Viewport;
use super::graphics::StrokeSoFar;
use crate::editor::preview::Change;

pub(super) struct Shown {
    /// The world as it is edited, and its floor at the site that is being worked on.
    pub(super) world: Manifest,
    floor: Floor,
    site: Site,
    /// What `floor` is made from: the scene's land, and those of its generated waters that the engine has solved.
    land: Land,
    generated: Vec<Arc<Network>>,
    /// Whether the last change was one that no brush delta can show.
    is_narrow: bool,
    /// What the engine was given last.
    sent: Manifest,
    is_sent: bool,
    /// Whether brush deltas have already shown the next change.
    is_previewed: bool,
    /// Whether brush deltas have run ahead of `floor`.
    is_painting: bool,
    /// Where the camera goes once the next world is here.
    next_view: Option<View>,
}

/// Left to itself, a land solves each basin that it is asked about, which takes too long for a frame.
fn with_waters(land: &Land, generated: &[Arc<Network>]) -> Land {
    let generated = if land.basins.is_some() { generated } else { &[] };
    Land { waters: [&land.waters, generated].concat(), basins: None, ..land.clone() }
}

impl Shown {
    pub(super) fn new(world: &Manifest, land: &Land) -> Self {
        Self {
            world: world.clone(),
            floor: Floor::new(&with_waters(land, &[]), world.sea),
            land: land.clone(),
            generated: Vec::new(),
            is_narrow: false,
            site: Site::default(),
            sent: world.clone(),
            is_sent: true,
            is_previewed: false,
            is_painting: false,
            next_view: None,
        }
    }
}

impl Viewport {
    pub(in crate::editor) fn set_world(&mut self, world: &Manifest, land: &Land, change: Change) {
        let floor = Floor::new(&with_waters(land, &self.shown.generated), world.sea);
        let shown = &mut self.shown;
        shown.land = land.clone();
        let is_local = change == Change::Edit
            && (&world.terrain, world.sea, world.sphere())
                == (&shown.world.terrain, shown.world.sea, shown.world.sphere());
        let areas = changed_areas(&shown.world.modifiers, &world.modifiers);
        let new = || {
            world
                .modifiers
                .iter()
                .filter(|modifier| !shown.world.modifiers.contains(modifier))
                .map(|own| &own.shape)
        };
        // The hollow that is dug for a lake is made of areas.
        let is_of_water = world.fresh_water != shown.world.fresh_water
            && new().all(|shape| matches!(shape, Shape::Area(_)));
        shown.is_narrow = is_of_water
            || new()
                .any(|shape| matches!(shape, Shape::Path(path) if path.kind != PathKind::Ridge));
        if !std::mem::take(&mut shown.is_previewed)
            && is_local
            && !shown.is_narrow
            && let [(site, area)] = areas[..]
        {
            let [before, after] =
                [&shown.floor, &floor].map(|floor| floor.ground().clone().at_site(site));
            self.graphics.lock().brush_deltas.push(BrushDelta::between(&before, &after, area));
        }
        let (view, radius_m) =
            (self.controls.view(String::new()), self.controls.space().radius_m());
        (shown.world, shown.floor, shown.is_sent, shown.is_painting) =
            (world.clone(), floor.clone(), false, false);
        self.work_at(self.shown.site);
        self.has_stale_bodies = true;
        if floor.space().radius_m() != radius_m {
            // From space, it keeps its size on screen.
            let growth = if self.controls.is_in_space() && world.planet.is_some() {
                floor.space().radius_m() / radius_m
            } else {
                1.0
            };
            self.controls.replace_floor(floor);
            self.controls.go_to(&View {
                eye_m: [view.eye_m[0], view.eye_m[1] * growth, view.eye_m[2]],
                ..view
            });
        } else if is_local {
            self.controls.replace_floor(floor);
        } else {
            self.controls.follow_floor(floor);
        }
        if let Some(view) = self.shown.next_view.take() {
            self.controls.go_to(&view);
        }
        if std::mem::take(&mut self.wants_whole_planet) {
            self.show_planet(world.planet);
        }
    }

    /// Gives the floors the generated rivers that the engine has come to have.
    pub(super) fn follow_generated_waters(&mut self) {
        let (generated, shown) = (self.graphics.lock().generated_waters(), &mut self.shown);
        if !generated.iter().map(Arc::as_ptr).eq(shown.generated.iter().map(Arc::as_ptr)) {
            shown.floor = Floor::new(&with_waters(&shown.land, &generated), shown.world.sea);
            shown.generated = generated;
            self.controls.replace_floor(shown.floor.clone());
            self.work_at(self.shown.site);
        }
    }

    /// Points the camera at an area of a site's places.
    pub(in crate::editor) fn look_at_area(&mut self, site: Site, area: Area) {
        self.work_at(site);
        let (min, max) = (DVec2::from(area.min), DVec2::from(area.max));
        self.controls.look_at(self.on_ground(min.midpoint(max)), min.distance(max) * 0.8);
    }

    /// Goes to a view of the world that an edit is about to bring. The ground of the present one might be in its way.
    pub(in crate::editor) fn go_to_after_edit(&mut self, view: View) {
        self.shown.next_view = Some(view);
    }

    /// Goes to where all of a planet shows, over its home. If the viewport does not have that planet
    /// yet, it goes there again when it does.
    pub(in crate::editor) fn show_planet(&mut self, planet: Option<Planet>) {
        self.wants_whole_planet = planet != self.shown.world.planet;
        if let Some(Planet { radius_m, home_deg, .. }) = planet {
            let eye_m = [0.0, f64::from(radius_m) * 1.7, 0.0];
            self.controls.go_to(&View {
                site_deg: home_deg,
                eye_m,
                pitch_deg: -89.0,
                mode: CameraMode::Orbit,
                ..View::default()
            });
        }
    }

    /// Has the tools' places count from a site.
    pub(in crate::editor) fn work_at(&mut self, site: Site) {
        self.shown.floor.move_to(self.shown.floor.space().moved_to(site));
        self.shown.site = site;
    }

    /// The floor in those places.
    pub(in crate::editor) fn floor(&self) -> &Floor {
        &self.shown.floor
    }

    /// The place that a point of the camera's space is.
    pub(in crate::editor) fn place_of(&self, point_m: DVec3) -> DVec3 {
        let site = self.shown.floor.space();
        site.unbend(site.adopt(&self.controls.space(), point_m))
    }

    /// The bearing that the camera faces, among those places.
    pub(in crate::editor) fn heading_deg(&self) -> f32 {
        let (eye_m, ahead) =
            (self.controls.camera.eye_m, direction(self.controls.camera.heading_deg, 0.0));
        angles_of((self.place_of(eye_m + ahead.as_dvec3()) - self.place_of(eye_m)).as_vec3())[0]
    }

    pub(super) fn send_world(&mut self, is_dragging: bool) {
        let Shown { world, sent, is_sent, is_narrow, .. } = &mut self.shown;
        if *is_sent {
            return;
        }
        let mut next = world.clone();
        *is_sent = !is_dragging
            || *is_narrow
            || world.terrain != sent.terrain
            || world.modifiers == sent.modifiers;
        if !*is_sent {
            next.modifiers = std::mem::take(&mut sent.modifiers);
            next.fresh_water.drawn = std::mem::take(&mut sent.fresh_water.drawn);
        }
        *sent = next;
        self.graphics.lock().set_world(sent.clone());
    }

    /// Shows the dabs of a stroke that is not in the scene yet.
    pub(in crate::editor) fn show_brush_deltas(&mut self, brush_deltas: Vec<BrushDelta>) {
        self.shown.is_painting = true;
        self.graphics.lock().brush_deltas.extend(brush_deltas);
    }

    /// Shows the painted surfaces of a stroke that is not in the scene yet. `land` has all of it, and `area` is what is new.
    pub(in crate::editor) fn show_stroke(&mut self, land: Land, area: Area) {
        self.graphics.lock().strokes.push(StrokeSoFar {
            land,
            space: *self.shown.floor.space(),
            area,
        });
    }

    /// The next world is the one that the stroke's brush deltas have shown.
    pub(in crate::editor) fn expect_previewed_ground(&mut self) {
        self.shown.is_previewed = true;
    }

    /// The point over a place that is on the ground as it is drawn, or on the sea.
    pub(in crate::editor) fn on_ground(&self, place_m: DVec2) -> DVec3 {
        let (site, place_m) = (self.shown.floor.space(), DVec3::new(place_m.x, 0.0, place_m.y));
        let at_height =
            |height_m: f64| self.controls.space().adopt(site, site.bend(place_m.with_y(height_m)));
        let drawn_m = self
            .shown
            .is_painting
            .then(|| self.graphics.lock().height_under(at_height(0.0)))
            .flatten();
        let sea_m = self.shown.world.sea.map_or(f32::MIN, |sea| sea.level_m);
        at_height(drawn_m.map_or_else(
            || self.shown.floor.height_m(place_m),
            |drawn_m| drawn_m.max(sea_m).into(),
        ))
    }
}
