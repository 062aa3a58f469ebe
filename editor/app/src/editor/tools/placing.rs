//! New features, put where the ground is clicked and sized for the view.

use egui::{Color32, CursorIcon, Ui};
use farfield_formats::document::{AssetPath, Modifier, Scene};
use farfield_formats::features::modifiers::{
    FEATURE_SIZE_M, Landform, Path, PathKind, Pin, Shape, Stamp,
};
use farfield_formats::world::Site;
use glam::{DVec3, Vec3Swizzles};

use super::handles::outline;
use super::{Bench, Lens, Mode, Tools};
use crate::editor::action::{Action, Selection};
use crate::editor::document::Edit;
use crate::names::numbered_name;
use crate::placement::round_number;

/// The radius of a new feature, in points of the screen.
const RADIUS_POINTS: f32 = 170.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum Template {
    Paint,
    Pin,
    Stamp(Landform),
    Path(PathKind),
}

pub(in crate::editor) const TEMPLATES: [&[(Template, &str)]; 3] = [
    &[
        (Template::Stamp(Landform::Mountain), "Mountain"),
        (Template::Stamp(Landform::Valley), "Valley"),
        (Template::Stamp(Landform::Crater), "Crater"),
        (Template::Stamp(Landform::Mesa), "Mesa"),
        (Template::Stamp(Landform::Volcano), "Volcano"),
    ],
    &[
        (Template::Path(PathKind::Road), "Road"),
        (Template::Path(PathKind::River), "River"),
        (Template::Path(PathKind::Ridge), "Ridge"),
    ],
    &[(Template::Pin, "Pin"), (Template::Paint, "Paint layer")],
];

/// `kind` with the first number that no feature has.
pub(super) fn fresh_name(kind: &str, scene: &Scene) -> String {
    numbered_name(kind, 1, |name| scene.features.iter().any(|feature| feature.name == name))
}

impl Template {
    fn shape(self, at_m: DVec3, radius_m: f32, variation: u32) -> Shape<AssetPath> {
        let at_m = at_m.to_array().map(|axis| (axis * 10.0).round() / 10.0);
        match self {
            Self::Paint => Shape::Paint(None),
            Self::Pin => Shape::Pin(Pin { at_m, radius_m }),
            Self::Stamp(kind) => {
                let (height, stretch) = match kind {
                    Landform::Mountain => (0.65, 1.0),
                    Landform::Valley => (0.15, 2.5),
                    Landform::Crater | Landform::Mesa => (0.3, 1.0),
                    Landform::Volcano => (0.55, 1.0),
                };
                let height_m = round_number(radius_m * height).min(4000.0);
                Shape::Stamp(Stamp {
                    kind,
                    at_m: [at_m[0], 0.0, at_m[2]],
                    radius_m,
                    height_m,
                    stretch,
                    variation,
                    ..Stamp::default()
                })
            }
            Self::Path(kind) => {
                let [width_m, bank_m, height_m] = match kind {
                    PathKind::Road => [8.0, 30.0, 0.0],
                    PathKind::River => [round_number(radius_m / 20.0).clamp(6.0, 60.0), 70.0, 2.0],
                    PathKind::Ridge => [radius_m, 30.0, round_number(radius_m * 0.3).min(4000.0)],
                };
                Shape::Path(Path { kind, points_m: vec![at_m], width_m, bank_m, height_m })
            }
        }
    }

    /// Adds one at the end of the scene's features, and selects it.
    pub(in crate::editor) fn add(
        self,
        scene: &Scene,
        (site_deg, at_m): (Site, DVec3),
        radius_m: f32,
    ) -> [Action; 2] {
        let name = TEMPLATES
            .into_iter()
            .flatten()
            .find(|(template, _)| *template == self)
            .map_or("", |(_, name)| name);
        let (mut features, index) = (scene.features.clone(), scene.features.len());
        features.push(Modifier {
            name: fresh_name(name.trim_end_matches(" layer"), scene),
            hidden: false,
            // Pinning a stamp levels the ground under it, which should not come unasked.
            pinned: !matches!(self, Self::Stamp(_)),
            site_deg,
            shape: self.shape(at_m, radius_m, index as u32),
        });
        [
            Action::edit(&format!("Add {name}"), Edit::Features(features)),
            Action::Select(Selection::Feature(index)),
        ]
    }
}

impl Tools {
    pub(super) fn place(&mut self, ui: &Ui, lens: &Lens, template: Template, bench: &mut Bench) {
        let Some(point_m) = lens.pointed_at(bench.viewport.controls.floor()) else { return };
        let site = bench.site_for(point_m);
        bench.viewport.work_at(site);
        let at_m = bench.viewport.place_of(point_m);
        let radius_m = round_number(lens.metres_per_point(point_m) * RADIUS_POINTS)
            .clamp(*FEATURE_SIZE_M.start(), *FEATURE_SIZE_M.end());
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        let footprint = outline(&template.shape(at_m, radius_m, 0))
            .into_iter()
            .map(|place| bench.viewport.on_ground(place));
        lens.line(ui, footprint, 1.5, Color32::WHITE);
        if lens.response.clicked() {
            bench.actions.extend(template.add(bench.scene, (site, at_m), radius_m));
            self.mode =
                if matches!(template, Template::Path(_)) { Mode::Draw } else { Mode::Select };
        }
    }

    pub(super) fn draw(&mut self, ui: &Ui, lens: &Lens, bench: &mut Bench) {
        let mut features = bench.scene.features.clone();
        let Some((index, Modifier { pinned, site_deg, shape: Shape::Path(path), .. })) =
            bench.selection.feature().and_then(|index| Some((index, features.get_mut(index)?)))
        else {
            self.mode = Mode::Select;
            return;
        };
        bench.viewport.work_at(*site_deg);
        let pointed_m = lens
            .pointed_at(bench.viewport.controls.floor())
            .map(|point_m| bench.viewport.place_of(point_m))
            .filter(|_| path.points_m.len() < Path::MOST_POINTS);
        if let Some(at_m) = pointed_m {
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
            let under_m =
                || f64::from(bench.library.stack.ground_under(index).height_at(at_m.x, at_m.z));
            // Over the sea, a path stays at its surface.
            let y = if bench.viewport.floor().is_wet(at_m) { at_m.y } else { under_m() }
                - if *pinned { 0.0 } else { under_m() };
            path.points_m.push([at_m.x, y, at_m.z].map(|axis| (axis * 10.0).round() / 10.0));
        }
        let curve = outline(&Shape::Path(path.clone()))
            .into_iter()
            .map(|place| bench.viewport.on_ground(place));
        lens.line(ui, curve, 2.0, Color32::WHITE);
        let dots = path
            .points_m
            .iter()
            .filter_map(|&point| lens.project(bench.viewport.on_ground(DVec3::from(point).xz())));
        dots.for_each(|dot| {
            _ = lens.painter(ui).circle(dot, 4.0, Color32::WHITE, (1.0, Color32::BLACK));
        });

        if lens.response.double_clicked() || lens.response.secondary_clicked() {
            self.mode = Mode::Select;
        } else if lens.response.clicked() && pointed_m.is_some() {
            bench.actions.push(Action::edit("Add a point", Edit::Features(features)));
        }
    }
}
