//! Between the viewport's points and places in the world.

use egui::{Color32, Painter, Pos2, Rect, Response, Shape, Ui};
use farfield_engine::Camera;
use farfield_world::Floor;
use farfield_world::space::Ray;
use glam::{DVec2, DVec3, Mat3, vec2};

pub(in crate::editor) struct Projection {
    pub(in crate::editor) camera: Camera,
    /// Takes the directions that a sky is painted in to the camera's.
    pub(in crate::editor) from_home: Mat3,
    /// The response of the whole view.
    pub(in crate::editor) response: Response,
}

impl Projection {
    pub(in crate::editor) fn ray(&self, at: Pos2) -> Ray {
        ray_through(&self.camera, self.response.rect, at)
    }

    pub(in crate::editor) fn clicked_ray(&self) -> Option<Ray> {
        let at = self.response.interact_pointer_pos()?;
        self.response.clicked().then(|| self.ray(at))
    }

    /// The point of the camera's floor under the pointer.
    pub(in crate::editor) fn pointed_at(&self, floor: &Floor) -> Option<DVec3> {
        let ray = self.ray(self.response.interact_pointer_pos().or(self.response.hover_pos())?);
        floor.along(&ray).map(|distance_m| ray.at(distance_m))
    }

    /// `None` behind the eye.
    pub(in crate::editor) fn project(&self, place_m: DVec3) -> Option<Pos2> {
        let rect = self.response.rect;
        let screen = self.camera.on_screen(place_m, rect.aspect_ratio())?;
        Some(rect.center() + egui::vec2(screen.x, -screen.y) * rect.size() / 2.0)
    }

    /// What one point of the screen spans at a place.
    pub(in crate::editor) fn metres_per_point(&self, place_m: DVec3) -> f32 {
        self.camera.view_height_m(place_m) / self.response.rect.height()
    }

    pub(in crate::editor) fn painter(&self, ui: &Ui) -> Painter {
        ui.painter_at(self.response.rect)
    }

    /// With a dark edge, so that it shows on snow too.
    pub(in crate::editor) fn line(
        &self,
        ui: &Ui,
        places_m: impl IntoIterator<Item = DVec3>,
        width: f32,
        colour: Color32,
    ) {
        let points: Vec<Option<Pos2>> =
            places_m.into_iter().map(|place_m| self.project(place_m)).collect();
        for run in points.split(Option::is_none) {
            let run: Vec<Pos2> = run.iter().flatten().copied().collect();
            self.painter(ui).add(Shape::line(
                run.clone(),
                (width + 1.5, Color32::from_black_alpha(colour.a() / 3)),
            ));
            self.painter(ui).add(Shape::line(run, (width, colour)));
        }
    }
}

/// The ray through a point of a view that fills `rect`.
pub(super) fn ray_through(camera: &Camera, rect: Rect, at: Pos2) -> Ray {
    let from_centre = (at - rect.center()) / rect.size() * 2.0;
    camera.ray(vec2(from_centre.x, -from_centre.y), rect.aspect_ratio())
}

/// X and Z around a circle of radius 1, back to the start.
pub(in crate::editor) fn circle() -> impl Iterator<Item = DVec2> {
    const POINTS: u32 = 72;
    (0..=POINTS)
        .map(|step| DVec2::from_angle(f64::from(step) / f64::from(POINTS) * std::f64::consts::TAU))
}
