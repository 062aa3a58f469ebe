//! New modifiers, put where the ground is clicked and sized for the view.

use anyhow::Result;
use egui::{Color32, CursorIcon, Ui};
use farfield_formats::document::{AssetPath, Crossing, Modifier};
use farfield_formats::features::modifiers::{
    Landform, MODIFIER_SIZE_M, Path, PathKind, Pin, Shape, Stamp,
};
use farfield_formats::world::Site;
use glam::{DVec3, Vec3Swizzles};

use super::brush;
use super::outline::outline;
use super::resting::Support;
use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::Edit;
use crate::editor::plugin::{ViewContext, fresh_name};
use crate::editor::point_handles::{is_finished, sketch};
use crate::editor::resources::Resources;
use crate::editor::site::site_for;
use crate::editor::state::{EditorState, ToolId};
use crate::editor::viewport::Projection;
use crate::placement::round_number;

/// The next click puts a new modifier on the ground.
pub(super) const PLACE: ToolId = ToolId("place a modifier");

/// Each click adds a point to the selected path.
pub(super) const DRAW: ToolId = ToolId("draw a path");

/// The radius of a new modifier, in points of the screen.
const RADIUS_POINTS: f32 = 170.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Template {
    Paint,
    Pin,
    Stamp(Landform),
    Path(PathKind),
}

const TEMPLATES: [&[(Template, &str)]; 3] = [
    &[
        (Template::Stamp(Landform::Mountain), "Mountain"),
        (Template::Stamp(Landform::Valley), "Valley"),
        (Template::Stamp(Landform::Crater), "Crater"),
        (Template::Stamp(Landform::Mesa), "Mesa"),
        (Template::Stamp(Landform::Volcano), "Volcano"),
    ],
    &[
        (Template::Path(PathKind::Road), "Road"),
        (Template::Path(PathKind::Ridge), "Ridge"),
        (Template::Path(PathKind::Line), "Line"),
    ],
    &[(Template::Pin, "Pin"), (Template::Paint, "Paint layer")],
];

/// What the [`PLACE`] tool puts down.
#[derive(Default)]
struct Placing(Option<Template>);

/// The Add menu's entry for each template.
pub(super) fn commands() -> impl Iterator<Item = Command> {
    TEMPLATES.iter().enumerate().flat_map(|(section, templates)| {
        templates.iter().enumerate().map(move |(index, &(template, name))| Command {
            starts_section: section > 1 && index == 0,
            submenu: if matches!(template, Template::Stamp(_)) { "Landform" } else { "" },
            ..Command::new(name, Action::run(move |state, _| template.begin(state)))
        })
    })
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
                    PathKind::Road | PathKind::River => [8.0, 30.0, 0.0],
                    PathKind::Line => [2.0, 30.0, 0.0],

                    PathKind::Ridge => [radius_m, 30.0, round_number(radius_m * 0.3).min(4000.0)],
                };
                Shape::Path(Path {
                    kind,
                    points_m: vec![at_m],
                    widths_m: Vec::new(),
                    width_m,
                    bank_m,
                    height_m,
                })
            }
        }
    }

    /// A paint layer has no place to choose, so it is added at once.
    fn begin(self, state: &mut EditorState) -> Result<()> {
        if self == Self::Paint {
            self.add(state, Site::default(), DVec3::ZERO, 1.0)?;
            state.use_tool(Some(brush::TOOL));
        } else {
            state.resources.get_mut::<Placing>().0 = Some(self);
            state.use_tool(Some(PLACE));
        }
        Ok(())
    }

    /// Adds one at the end of the scene's modifiers, and selects it.
    fn add(
        self,
        state: &mut EditorState,
        site_deg: Site,
        at_m: DVec3,
        radius_m: f32,
    ) -> Result<()> {
        let name = TEMPLATES
            .into_iter()
            .flatten()
            .find(|(template, _)| *template == self)
            .map_or("", |(_, name)| name);
        let scene = state.scene();
        let own_name = fresh_name(name.trim_end_matches(" layer"), &scene.features);
        let modifier = Modifier {
            // Pinning a stamp levels the ground under it, which should not come unasked.
            pinned: !matches!(self, Self::Stamp(_)),
            site_deg,
            crossing: (self == Self::Path(PathKind::Road)).then_some(Crossing::Auto),
            ..Modifier::of(own_name, self.shape(at_m, radius_m, scene.features.len() as u32))
        };
        state.add(&format!("Add {name}"), Edit::append(scene, vec![modifier]))
    }
}

pub(super) fn place(
    ui: &Ui,
    projection: &Projection,
    view: &mut ViewContext,
    resources: &mut Resources,
) {
    let Placing(Some(template)) = *resources.get_mut() else { return };
    let Some(point_m) = projection.pointed_at(view.viewport.controls.floor()) else { return };
    let site = site_for(view, point_m);
    view.viewport.work_at(site);
    let at_m = view.viewport.place_of(point_m);
    let radius_m = round_number(projection.metres_per_point(point_m) * RADIUS_POINTS)
        .clamp(*MODIFIER_SIZE_M.start(), *MODIFIER_SIZE_M.end());
    ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
    let footprint = outline(&template.shape(at_m, radius_m, 0))
        .into_iter()
        .map(|place| view.viewport.on_ground(place));
    projection.line(ui, footprint, 1.5, Color32::WHITE);
    if projection.response.clicked() {
        view.actions.push(Action::run(move |state, _| template.add(state, site, at_m, radius_m)));
        *view.tool = matches!(template, Template::Path(_)).then_some(DRAW);
    }
}

pub(super) fn draw_path(
    ui: &Ui,
    projection: &Projection,
    view: &mut ViewContext,
    _: &mut Resources,
) {
    let id = view.selection.active();
    let mut modifier = view.scene.get::<Modifier>(id).cloned();
    let is_ended = is_finished(ui, projection);
    let (false, Some(index), Some(Modifier { pinned, site_deg, shape: Shape::Path(path), .. })) =
        (is_ended, view.scene.index_of(id), &mut modifier)
    else {
        *view.tool = None;
        return;
    };
    view.viewport.work_at(*site_deg);
    let has_room = path.points_m.len() < Path::MOST_POINTS;
    let pointed_m =
        if has_room { projection.pointed_at(view.viewport.controls.floor()) } else { None };
    let pointed_m = pointed_m.map(|point_m| view.viewport.place_of(point_m));
    if let Some(at_m) = pointed_m {
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        let support = Support { view, index, pinned: *pinned };
        path.points_m.push(support.point_at(at_m.xz()).into());
    }
    let places_m: Vec<_> = path.points_m.iter().map(|&point_m| DVec3::from(point_m).xz()).collect();
    sketch(ui, projection, view.viewport, outline(&Shape::Path(path.clone())), &places_m);
    if projection.response.clicked() && pointed_m.is_some() {
        view.actions
            .extend(modifier.map(|longer| Action::edit("Add a point", Edit::replace(id, longer))));
    }
}
