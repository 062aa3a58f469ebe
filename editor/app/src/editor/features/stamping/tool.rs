//! Where the next copy would stand, and the click that puts it there.

use std::hash::{BuildHasher, RandomState};

use anyhow::Result;
use egui::{Color32, CursorIcon, PointerButton, Ui};
use farfield_bake::{angles_of, rotation_of};
use farfield_engine::Controls;
use farfield_formats::document::Object;
use farfield_world::space::{Bounds, Ray};
use glam::{DQuat, DVec3, Vec3Swizzles};

use super::subject::{FittedRoof, Ghost, Subject};
use crate::editor::action::Action;
use crate::editor::document::EditorScene;
use crate::editor::landing::{Landing, Supports};
use crate::editor::numbers::signed_deg;
use crate::editor::plugin::{Entity, Transform, ViewContext};
use crate::editor::snapping::{REACH_POINTS, SnapBoxes, SnapTarget, to_step};
use crate::editor::state::EditorState;
use crate::editor::viewport::Projection;
use crate::placement::{rounded_m, sinking_m};

pub(super) const USUAL_RANDOM_DEG: f32 = 10.0;
pub(super) const USUAL_RANDOM_SIZE: f32 = 0.1;
/// A drag that is shorter than this, in points, is a click that slipped.
const SHORTEST_DRAG: f32 = 16.0;

pub(super) struct Stamper {
    pub(super) subject: Option<Subject>,
    pub(super) is_single: bool,
    pub(super) turn_deg: f32,
    /// How far each copy may turn either way.
    pub(super) random_deg: f32,
    /// By what share each may be larger or smaller.
    pub(super) random_size: f32,
    /// The next copy's shares of those two, from -1 to 1.
    roll: [f32; 2],
    /// Where the button went down.
    pressed: Option<Landing>,
}

impl Default for Stamper {
    fn default() -> Self {
        let (random_deg, random_size) = (USUAL_RANDOM_DEG, USUAL_RANDOM_SIZE);
        Self {
            subject: None,
            is_single: false,
            turn_deg: 0.0,
            random_deg,
            random_size,
            roll: roll(),
            pressed: None,
        }
    }
}

fn roll() -> [f32; 2] {
    [0, 1].map(|which: u8| (RandomState::new().hash_one(which) % 2001) as f32 / 1000.0 - 1.0)
}

/// One copy on its landing.
#[derive(Clone, Copy)]
struct StampPose {
    landing: Landing,
    turn_deg: f32,
    growth: f32,
    aligns: bool,
}

impl StampPose {
    fn rotation(&self) -> DQuat {
        let lean = if self.aligns {
            DQuat::from_rotation_arc(DVec3::Y, self.landing.normal)
        } else {
            DQuat::IDENTITY
        };
        lean * DQuat::from_rotation_y(f64::from(self.turn_deg).to_radians())
    }

    /// A point of the ghost's box, in the camera's space.
    fn point_m(&self, own_m: DVec3) -> DVec3 {
        self.landing.point_m + self.rotation() * own_m * f64::from(self.growth)
    }

    fn transform(&self, ghost: &Ghost, controls: &Controls) -> Transform {
        let Transform { site_deg, position_m, .. } =
            Transform::over_ground(self.landing.point_m, controls);
        let (size_m, place_m) = (
            (ghost.bounds.max - ghost.bounds.min) * f64::from(self.growth),
            controls.space().unbend(self.landing.point_m),
        );
        let sinks = self.landing.over_m == 0.0 && !self.aligns && !ghost.levels_ground;
        let foot_m = DVec3::from(position_m).with_y(if sinks {
            sinking_m(size_m, place_m, controls.floor())
        } else {
            self.landing.over_m
        });
        let rotation_deg = match ghost.upright.rotation_deg {
            upright if self.aligns => angles_of(self.rotation().as_quat() * rotation_of(upright)),
            [x, _, z] => [x, (signed_deg(self.turn_deg) * 10.0).round() / 10.0 + 0.0, z],
        };
        let position_m =
            rounded_m(foot_m - self.rotation() * ghost.foot_m * f64::from(self.growth));
        let scale =
            (ghost.upright.scale * self.growth).clamp(*Object::SCALE.start(), *Object::SCALE.end());
        Transform {
            site_deg,
            position_m,
            on_ground: true,
            rotation_deg,
            scale,
            stretch: ghost.upright.stretch,
        }
    }
}

/// Puts one copy where a ray lands, with no random turn or size.
pub(super) fn put_plainly(subject: &Subject, ray: &Ray, state: &mut EditorState) -> Result<()> {
    let (scene, preview, controls, aligns) =
        (state.scene(), &state.preview, &state.viewport.controls, state.snapping.aligns);
    let transform = subject.ghost(scene, preview, controls).and_then(|ghost| {
        let landing =
            Supports { scene, preview, controls, own: &[], width_m: width_m(&ghost), aligns }
                .along(ray)?;
        Some(
            StampPose { landing, turn_deg: subject.turn_deg(scene), growth: 1.0, aligns }
                .transform(&ghost, controls),
        )
    });
    transform.map_or(Ok(()), |transform| subject.put(transform, state))
}

fn width_m(ghost: &Ghost) -> f64 {
    (ghost.bounds.max - ghost.bounds.min).xz().length()
}

impl Stamper {
    pub(super) fn take_up(&mut self, mut subject: Subject, scene: &EditorScene) {
        if let Subject::Object(object) = &mut subject {
            (object.group, object.hidden) = (None, false);
        }
        (self.turn_deg, self.is_single, self.pressed) = (subject.turn_deg(scene), false, None);
        self.subject = Some(subject);
    }

    pub(super) fn ui(&mut self, ui: &Ui, projection: &Projection, view: &mut ViewContext) {
        let (response, controls, aligns) =
            (&projection.response, &view.viewport.controls, view.snapping.aligns);
        let Some(subject) = self.subject.clone() else { return };
        let Some(ghost) = subject.ghost(view.scene, view.preview, controls) else { return };
        let Some(at) = response.interact_pointer_pos().or(response.hover_pos()) else { return };
        let supports = Supports {
            scene: view.scene,
            preview: view.preview,
            controls,
            own: &[],
            width_m: width_m(&ghost),
            aligns,
        };
        let (pressed_at, is_held) =
            ui.input(|input| (input.pointer.press_origin(), input.modifiers.command));
        if response.drag_started_by(PointerButton::Primary) {
            self.pressed = pressed_at.and_then(|at| supports.along(&projection.ray(at)));
        }
        let Some(landing) = self.pressed.or_else(|| supports.along(&projection.ray(at))) else {
            return;
        };

        let roof = landing.object.and_then(|host| subject.as_roof_of(host, &landing, view));
        if let Some(roof) = roof.filter(|_| self.pressed.is_none()) {
            return self.offer_roof(roof, ui, projection, view);
        }

        // Shapes are parts of a building, and what snaps must fit, so neither is left to chance.
        let snaps = view.snapping.is_on != is_held;
        let [turn, size] = if snaps || subject.is_primitive() { [0.0; 2] } else { self.roll };
        let growth = ((1.0 + size * self.random_size) * 100.0).round() / 100.0;
        let mut pose =
            StampPose { landing, turn_deg: self.turn_deg + turn * self.random_deg, growth, aligns };
        if let Some(facing_deg) =
            self.pressed.and_then(|landing| facing_deg(&landing, at, projection))
        {
            self.turn_deg =
                to_step(facing_deg, if snaps { view.snapping.turn_deg } else { 1.0 }) as f32;
            pose.turn_deg = self.turn_deg;
        }
        if snaps {
            pose.landing.point_m += snapping_m(&pose, &ghost, projection, view);
        }
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        draw_box(ui, projection, &pose, ghost.bounds);

        if response.clicked()
            || response.drag_stopped_by(PointerButton::Primary) && self.pressed.take().is_some()
        {
            let transform = pose.transform(&ghost, controls);
            view.actions.push(Action::run(move |state, _| subject.put(transform, state)));
            self.roll = roll();
            view.tool.take_if(|_| self.is_single);
        }
    }

    fn offer_roof(
        &self,
        FittedRoof { object, landing }: FittedRoof,
        ui: &Ui,
        projection: &Projection,
        view: &mut ViewContext,
    ) {
        let (pose, transform) = (
            StampPose { landing, turn_deg: object.rotation_deg[1], growth: 1.0, aligns: false },
            object.transform(),
        );
        let subject = Subject::Object(object.into());
        if let Some(ghost) = subject.ghost(view.scene, view.preview, &view.viewport.controls) {
            draw_box(ui, projection, &pose, ghost.bounds);
        }
        if let Some(transform) = transform.filter(|_| projection.response.clicked()) {
            view.actions.push(Action::run(move |state, _| subject.put(transform, state)));
            view.tool.take_if(|_| self.is_single);
        }
    }
}

/// The turn at which a copy's front, which is its Z axis, faces the pointer.
fn facing_deg(landing: &Landing, at: egui::Pos2, projection: &Projection) -> Option<f64> {
    projection.project(landing.point_m).filter(|foot| foot.distance(at) > SHORTEST_DRAG)?;
    let ray = projection.ray(at);
    let distance_m = (landing.point_m.y - ray.origin.y) / ray.direction.y;
    let way_m = if distance_m > 0.0 { ray.at(distance_m) - landing.point_m } else { ray.direction };
    Some(way_m.x.atan2(way_m.z).to_degrees())
}

/// How far snapping moves a copy.
fn snapping_m(
    pose: &StampPose,
    ghost: &Ghost,
    projection: &Projection,
    view: &ViewContext,
) -> DVec3 {
    let (point_m, space) = (pose.landing.point_m, view.viewport.controls.space());
    let way_m = match view.snapping.target {
        SnapTarget::Steps | SnapTarget::Grid => {
            let place_m =
                DVec3::from(Transform::over_ground(point_m, &view.viewport.controls).position_m);
            place_m.map(|axis| to_step(axis, view.snapping.move_m)) - place_m
        }
        SnapTarget::Objects => {
            let axes = DQuat::from_rotation_y(f64::from(pose.turn_deg).to_radians());
            let [min, max] = [ghost.bounds.min, ghost.bounds.max]
                .map(|corner| axes.inverse() * point_m + corner);
            let others = view
                .preview
                .all_objects()
                .filter_map(|object| view.preview.box_along(axes, object, &space))
                .collect();
            SnapBoxes { axes, own: Bounds { min, max }, others }
                .pull_m(DVec3::ZERO, (projection.metres_per_point(point_m) * REACH_POINTS).into())
        }
    };
    way_m.with_y(0.0)
}

/// The edges of the copy's box, and a line out of its front.
fn draw_box(ui: &Ui, projection: &Projection, pose: &StampPose, bounds: Bounds) {
    for ends in bounds.edges() {
        projection.line(ui, ends.map(|own_m| pose.point_m(own_m)), 1.5, Color32::WHITE);
    }
    let Bounds { min, max } = bounds;
    let front =
        [max.z, max.z + (max - min).max_element() * 0.4].map(|z| pose.point_m(DVec3::Z * z));
    projection.line(ui, front, 2.5, Color32::from_rgb(60, 140, 250));
}
