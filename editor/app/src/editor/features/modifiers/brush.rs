//! The terrain brush: its strokes, and the cursor that lies on the ground.

use std::mem::discriminant;

use egui::{Color32, CursorIcon, Key, PointerButton, Ui};
use farfield_bake::{Brush, Stroke, Tool};
use farfield_formats::document::{Modifier, PaintedSurface};
use farfield_formats::features::modifiers::Shape;
use farfield_formats::world::{Area, Site};
use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EntityId};
use crate::editor::icons::Icon;
use crate::editor::plugin::{ViewContext, fresh_name};
use crate::editor::resources::Resources;
use crate::editor::site::{is_near, site_for};
use crate::editor::state::{EditorState, ToolId};
use crate::editor::viewport::{Projection, circle};
use crate::placement::round_number;

pub(in crate::editor) const TOOL: ToolId = ToolId("terrain brush");

pub(super) const USUAL_BRUSH: Brush =
    Brush { tool: Tool::Raise, radius_m: 100.0, strength: 0.4, falloff: 0.8 };

#[derive(Clone, Copy)]
struct BrushKind {
    tool: Tool,
    name: &'static str,
    icon: Icon,
    help: &'static str,
}

const fn kind(tool: Tool, name: &'static str, icon: Icon, help: &'static str) -> BrushKind {
    BrushKind { tool, name, icon, help }
}

const BRUSHES: [BrushKind; 11] = [
    kind(Tool::Raise, "Raise", Icon::ArrowUpFromLine, "Builds the ground up"),
    kind(Tool::Lower, "Lower", Icon::ArrowDownFromLine, "Digs the ground out"),
    kind(Tool::Smooth, "Smooth", Icon::WavesHorizontal, "Rounds the ground off"),
    kind(
        Tool::Flatten,
        "Flatten",
        Icon::FoldVertical,
        "Levels the ground to where the stroke begins",
    ),
    kind(
        Tool::SetHeight(100.0),
        "Set height",
        Icon::ArrowUpToLine,
        "Levels the ground to a height. Ctrl-click takes it from the ground",
    ),
    kind(Tool::Roughen, "Roughen", Icon::Activity, "Adds knolls and hollows"),
    kind(Tool::Erode, "Erode", Icon::CloudRain, "Lets rain cut gullies and lay down fans"),
    kind(Tool::Crumble, "Crumble", Icon::Pickaxe, "Lets steep slopes fall into scree"),
    kind(
        Tool::Surface(Some(0)),
        "Material",
        Icon::Paintbrush,
        "Paints a surface over the automatic zones",
    ),
    kind(
        Tool::Scatter { layer: 0, clears: false },
        "Plant",
        Icon::TreePine,
        "Fills in a scatter layer, or clears it",
    ),
    kind(Tool::Erase, "Erase", Icon::Eraser, "Takes out all that the layer has there"),
];

/// The radius that a brush starts with, in points of the screen.
const FIRST_RADIUS_POINTS: f32 = 70.0;

/// A frame that takes longer paints no more than this.
const LONGEST_DAB_S: f32 = 0.1;

/// The name of a tool and what it does, whatever its setting.
pub(super) fn caption_of(tool: Tool) -> (&'static str, &'static str) {
    let listed = BRUSHES.iter().find(|listed| discriminant(&listed.tool) == discriminant(&tool));
    listed.map_or(("Paint", ""), |listed| (listed.name, listed.help))
}

pub(super) fn ui(
    ui: &Ui,
    projection: &Projection,
    view: &mut ViewContext,
    resources: &mut Resources,
) {
    resources.get_mut::<TerrainBrush>().ui(ui, projection, view);
}

/// A button for each brush.
pub(super) fn buttons(state: &EditorState) -> Vec<Command> {
    let button = |BrushKind { tool, name, icon, help }| {
        let choose = Action::change(move |state| {
            state.resources.get_mut::<TerrainBrush>().switch_to(tool);
            state.use_tool(Some(TOOL));
        });
        Command::new(name, choose)
            .on(paints_with(state, tool))
            .icon(icon)
            .help(help)
            .under("Brush")
            .apart()
    };
    BRUSHES.map(button).into()
}

/// Whether that brush is in use, whatever its setting.
fn paints_with(state: &EditorState, tool: Tool) -> bool {
    let brush = state.resources.get::<TerrainBrush>().map_or(USUAL_BRUSH, |own| own.brush);
    state.tool == Some(TOOL) && discriminant(&brush.tool) == discriminant(&tool)
}

/// The layer of paint that a stroke goes into.
#[derive(Clone, Copy, Default)]
struct Target {
    /// `None` for a new one.
    layer: Option<EntityId>,
    site_deg: Site,
}

pub(in crate::editor) struct TerrainBrush {
    pub(in crate::editor) brush: Brush,
    /// The other brushes that have been used, as they were left.
    put_away: Vec<Brush>,
    /// Whether the radius has yet to be fitted to the view.
    pub(super) is_unsized: bool,
    stroke: Option<(Target, Stroke)>,
    /// Where the last dab of the stroke was.
    dabbed_m: Option<DVec2>,
    /// Where a stroke of plants has been, each place with the rim of the brush.
    trail: Vec<(DVec2, Vec<DVec3>)>,
}

impl Default for TerrainBrush {
    fn default() -> Self {
        Self {
            brush: USUAL_BRUSH,
            put_away: Vec::new(),
            is_unsized: true,
            stroke: None,
            dabbed_m: None,
            trail: Vec::new(),
        }
    }
}

impl TerrainBrush {
    /// Takes up that kind of brush, with the settings that it last had.
    pub(in crate::editor) fn switch_to(&mut self, tool: Tool) {
        let (old, new) = (self.brush, self.settings_of(tool));
        self.put_away.retain(|brush| discriminant(&brush.tool) != discriminant(&old.tool));
        self.put_away.push(old);
        self.brush = new;
    }

    /// Each kind of brush has settings of its own, but all share the radius, which suits the view.
    fn settings_of(&self, tool: Tool) -> Brush {
        let mut used = [&self.brush].into_iter().chain(&self.put_away);
        let last = used.find(|brush| discriminant(&brush.tool) == discriminant(&tool));
        Brush {
            radius_m: self.brush.radius_m,
            ..last.copied().unwrap_or(Brush { tool, ..USUAL_BRUSH })
        }
    }

    fn ui(&mut self, ui: &Ui, projection: &Projection, view: &mut ViewContext) {
        // The floor is as it was before the stroke, so a rising hill does not push the brush away.
        let pointed_m = projection.pointed_at(view.viewport.controls.floor());
        let (modifiers, is_pressed, is_down) = ui.input(|input| {
            (
                input.modifiers,
                input.pointer.button_pressed(PointerButton::Primary),
                input.pointer.primary_down(),
            )
        });
        self.resize(ui, projection, pointed_m);
        if let Tool::Scatter { layer, .. } = &mut self.brush.tool
            && view.scene.scatter.iter().all(|own| own.id != *layer)
        {
            let Some(first) = view.scene.scatter.first() else { return };
            *layer = first.id;
        }
        let target = match &self.stroke {
            Some((target, _)) => *target,
            None => {
                pointed_m.map_or_else(Default::default, |point_m| layer_to_paint(view, point_m))
            }
        };
        view.viewport.work_at(target.site_deg);
        let pointed_m = pointed_m.map(|point_m| view.viewport.place_of(point_m));
        if is_pressed
            && projection.response.hovered()
            && let Some(at_m) = pointed_m
        {
            let brush = if modifiers.shift {
                Some(self.settings_of(Tool::Smooth))
            } else if modifiers.command {
                self.tool_with_ctrl(at_m).map(|tool| Brush { tool, ..self.brush })
            } else {
                Some(self.brush)
            };
            let index = target.layer.and_then(|id| view.scene.index_of(id));
            let layer = index.unwrap_or(view.scene.features.len());
            let begin = |brush| {
                Stroke::begin(&view.preview.library.stack, layer, target.site_deg, brush, at_m.xz())
            };
            self.stroke = self.stroke.take().or_else(|| Some((target, begin(brush?))));
        }
        if let Some(((_, stroke), at_m)) = self.stroke.as_mut().zip(pointed_m) {
            view.viewport.show_brush_deltas(
                stroke.dab(at_m.xz(), ui.input(|input| input.stable_dt).min(LONGEST_DAB_S)),
            );
            if matches!(stroke.tool(), Tool::Surface(_) | Tool::Erase)
                && !view.scene.surfaces.is_empty()
            {
                let (from_m, reach_m) =
                    (self.dabbed_m.unwrap_or(at_m.xz()), f64::from(self.brush.radius_m));
                let area = Area {
                    min: (from_m.min(at_m.xz()) - reach_m).into(),
                    max: (from_m.max(at_m.xz()) + reach_m).into(),
                };
                view.viewport.show_stroke(stroke.land(), area);
            }
            self.dabbed_m = Some(at_m.xz());
            if let Tool::Scatter { clears, .. } = stroke.tool() {
                self.trail(ui, projection, at_m.xz(), clears, view);
            }
            ui.ctx().request_repaint();
        }
        if !is_down {
            self.finish_stroke(view);
        }
        if let Some(at_m) = pointed_m {
            self.cursor(ui, projection, at_m, view);
        }
    }

    /// What the brush does while Ctrl is held. `None` if the click only takes a setting from the ground.
    fn tool_with_ctrl(&mut self, at_m: DVec3) -> Option<Tool> {
        match self.brush.tool {
            Tool::Raise => Some(Tool::Lower),
            Tool::Lower => Some(Tool::Raise),
            Tool::Surface(_) => Some(Tool::Surface(None)),
            Tool::Scatter { layer, clears } => Some(Tool::Scatter { layer, clears: !clears }),
            Tool::SetHeight(_) => {
                self.brush.tool = Tool::SetHeight((at_m.y * 10.0).round() as f32 / 10.0);
                None
            }
            tool @ (Tool::Smooth
            | Tool::Flatten
            | Tool::Roughen
            | Tool::Erode
            | Tool::Crumble
            | Tool::Erase) => Some(tool),
        }
    }

    /// Plants are sown when the stroke ends. Until then this shows where it has been.
    fn trail(
        &mut self,
        ui: &Ui,
        projection: &Projection,
        at_m: DVec2,
        clears: bool,
        view: &ViewContext,
    ) {
        let radius_m = self.brush.radius_m * (1.0 - self.brush.falloff / 2.0);
        if self
            .trail
            .last()
            .is_none_or(|(last_m, _)| last_m.distance(at_m) > f64::from(radius_m) * 0.4)
        {
            let rim = circle()
                .step_by(3)
                .map(|way| view.viewport.on_ground(at_m + way * f64::from(radius_m)));
            self.trail.push((at_m, rim.collect()));
        }
        let colour = if clears {
            Color32::from_rgba_unmultiplied(255, 150, 60, 30)
        } else {
            Color32::from_rgba_unmultiplied(120, 255, 110, 30)
        };
        for (_, rim) in &self.trail {
            let points: Option<Vec<_>> =
                rim.iter().map(|&point_m| projection.project(point_m)).collect();
            projection.painter(ui).extend(
                points
                    .map(|points| egui::Shape::convex_polygon(points, colour, egui::Stroke::NONE)),
            );
        }
    }

    fn resize(&mut self, ui: &Ui, projection: &Projection, pointed_m: Option<DVec3>) {
        let presses = |key| ui.input(|input| input.num_presses(key)) as i32;
        let steps = if ui.ctx().text_edit_focused() {
            0
        } else {
            presses(Key::CloseBracket) - presses(Key::OpenBracket)
        };
        let wanted_m = if self.is_unsized
            && let Some(at_m) = pointed_m
        {
            projection.metres_per_point(at_m) * FIRST_RADIUS_POINTS
        } else if steps != 0 {
            self.brush.radius_m * 1.25_f32.powi(steps)
        } else {
            return;
        };
        self.brush.radius_m =
            round_number(wanted_m).clamp(*Brush::RADIUS_M.start(), *Brush::RADIUS_M.end());
        self.is_unsized = false;
    }

    /// The stroke becomes one edit, together with its layer if that is new.
    pub(super) fn finish_stroke(&mut self, view: &mut ViewContext) {
        let Some((Target { layer, site_deg }, stroke)) = self.stroke.take() else { return };
        let ((label, _), sows) =
            (caption_of(stroke.tool()), matches!(stroke.tool(), Tool::Scatter { .. }));
        (self.trail, self.dabbed_m) = (Vec::new(), None);
        let shape = Shape::Paint(Some(view.preview.library.keep(stroke.finish())));
        view.viewport.expect_previewed_ground();
        view.actions.push(Action::run(move |state, _| {
            let scene = state.scene();
            let painted = layer.and_then(|id| Some((id, scene.get::<Modifier>(id)?)));
            let (index, edit) = match painted {
                Some((id, layer)) => (
                    scene.index_of(id),
                    Edit::replace(id, Modifier { site_deg, shape, ..layer.clone() }),
                ),
                None => {
                    let name = fresh_name("Paint", &scene.features);
                    let layer = Modifier { site_deg, ..Modifier::of(name, shape) };
                    (None, Edit::append(scene, vec![layer]))
                }
            };
            let index = index.unwrap_or(scene.features.len());
            state.apply(label, edit)?;
            // The scatter layer or the surface that is being painted stays selected.
            if !sows && !state.selection.active().is::<PaintedSurface>() {
                state.selection.select(state.scene().ids::<Modifier>()[index]);
            }
            Ok(())
        }));
    }

    fn cursor(&self, ui: &Ui, projection: &Projection, at_m: DVec3, view: &ViewContext) {
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        let Brush { radius_m, falloff, .. } = self.brush;
        for (share, colour) in
            [(1.0, Color32::WHITE), (1.0 - falloff, Color32::from_white_alpha(130))]
        {
            let ring = circle()
                .map(|way| view.viewport.on_ground(at_m.xz() + way * f64::from(radius_m * share)));
            projection.line(ui, ring, 1.5, colour);
        }
    }
}

/// The selected layer of paint, or else the last modifier, or else a new layer, with its site. One that is
/// hidden, or whose file could not be read, or that is far round a planet, is passed over.
fn layer_to_paint(view: &ViewContext, point_m: DVec3) -> Target {
    let can_take_it = |id: EntityId| {
        let Modifier { hidden: false, shape: Shape::Paint(file), site_deg, .. } =
            view.scene.get(id)?
        else {
            return None;
        };
        let Some(file) = file else {
            return Some(Target { layer: Some(id), site_deg: site_for(view, point_m) });
        };
        (view.preview.library.painting(file).is_some() && is_near(view, *site_deg, point_m))
            .then_some(Target { layer: Some(id), site_deg: *site_deg })
    };
    // Under other modifiers, a stroke would be covered by them or undone by their pins.
    let shown = view
        .scene
        .entries::<Modifier>()
        .filter(|(_, modifier)| !modifier.hidden && is_near(view, modifier.site_deg, point_m));
    let last = shown.last().map(|(id, _)| id);
    let existing = [view.selection.active()].into_iter().chain(last).find_map(can_take_it);
    existing.unwrap_or_else(|| Target { layer: None, site_deg: site_for(view, point_m) })
}
