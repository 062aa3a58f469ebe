//! Strokes, and the cursor that lies on the ground.

use std::mem::discriminant;

use egui::{Color32, CursorIcon, Key, PointerButton, Ui};
use farfield_bake::{Brush, Stroke, Tool};
use farfield_formats::document::Modifier;
use farfield_formats::features::modifiers::Shape;
use farfield_formats::world::Site;
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::placing::fresh_name;
use super::{Bench, Lens, Tools, circle};
use crate::editor::action::{Action, Selection};
use crate::editor::document::Edit;
use crate::editor::icons::Icon;
use crate::placement::round_number;

#[derive(Clone, Copy)]
pub(in crate::editor) struct BrushKind {
    pub(in crate::editor) tool: Tool,
    pub(in crate::editor) name: &'static str,
    pub(super) icon: Icon,
    pub(super) help: &'static str,
}

const fn kind(tool: Tool, name: &'static str, icon: Icon, help: &'static str) -> BrushKind {
    BrushKind { tool, name, icon, help }
}

pub(in crate::editor) const BRUSHES: [BrushKind; 11] = [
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
        Icon::Ruler,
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
        Tool::Sow { layer: 0, clears: false },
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
pub(in crate::editor) fn caption_of(tool: Tool) -> (&'static str, &'static str) {
    let listed = BRUSHES.iter().find(|listed| discriminant(&listed.tool) == discriminant(&tool));
    listed.map_or(("Paint", ""), |listed| (listed.name, listed.help))
}

impl Tools {
    pub(super) fn brush(&mut self, ui: &Ui, lens: &Lens, bench: &mut Bench) {
        // The floor is as it was before the stroke, so a rising hill does not push the brush away.
        let pointed_m = lens.pointed_at(bench.viewport.controls.floor());
        let (modifiers, is_pressed, is_down) = ui.input(|input| {
            (
                input.modifiers,
                input.pointer.button_pressed(PointerButton::Primary),
                input.pointer.primary_down(),
            )
        });
        self.resize(ui, lens, pointed_m);
        if let Tool::Sow { layer, .. } = &mut self.brush.tool
            && bench.scene.scatter.iter().all(|own| own.id != *layer)
        {
            let Some(first) = bench.scene.scatter.first() else { return };
            *layer = first.id;
        }
        let target = match &self.stroke {
            Some((target, _)) => *target,
            None => {
                pointed_m.map_or_else(Default::default, |point_m| layer_to_paint(bench, point_m))
            }
        };
        bench.viewport.work_at(target.1);
        let pointed_m = pointed_m.map(|point_m| bench.viewport.place_of(point_m));
        if let Some(at_m) = pointed_m.filter(|_| is_pressed && lens.response.hovered()) {
            let tool = match self.brush.tool {
                _ if modifiers.shift => Some(Tool::Smooth),
                tool if !modifiers.command => Some(tool),
                Tool::Raise => Some(Tool::Lower),
                Tool::Lower => Some(Tool::Raise),
                Tool::Surface(_) => Some(Tool::Surface(None)),
                Tool::Sow { layer, clears } => Some(Tool::Sow { layer, clears: !clears }),
                Tool::SetHeight(_) => {
                    self.brush.tool = Tool::SetHeight((at_m.y * 10.0).round() as f32 / 10.0);
                    None
                }
                tool => Some(tool),
            };
            let begin = |tool| {
                Stroke::begin(&bench.library.stack, target, Brush { tool, ..self.brush }, at_m.xz())
            };
            self.stroke = self.stroke.take().or_else(|| Some((target, begin(tool?))));
        }
        if let Some(((_, stroke), at_m)) = self.stroke.as_mut().zip(pointed_m) {
            bench.viewport.show_brush_deltas(
                stroke.dab(at_m.xz(), ui.input(|input| input.stable_dt).min(LONGEST_DAB_S)),
            );
            if let Tool::Sow { clears, .. } = stroke.tool() {
                self.trail(ui, lens, (at_m.xz(), clears), bench);
            }
            ui.ctx().request_repaint();
        }
        if !is_down {
            self.finish_stroke(bench);
        }
        if let Some(at_m) = pointed_m {
            self.cursor(ui, lens, at_m, bench);
        }
    }

    /// Plants are sown when the stroke ends. Until then this shows where it has been.
    fn trail(&mut self, ui: &Ui, lens: &Lens, (at_m, clears): (DVec2, bool), bench: &Bench) {
        let radius_m = self.brush.radius_m * (1.0 - self.brush.falloff / 2.0);
        if self
            .trail
            .last()
            .is_none_or(|(last_m, _)| last_m.distance(at_m) > f64::from(radius_m) * 0.4)
        {
            let rim = circle()
                .step_by(3)
                .map(|way| bench.viewport.on_ground(at_m + way * f64::from(radius_m)));
            self.trail.push((at_m, rim.collect()));
        }
        let colour = if clears {
            Color32::from_rgba_unmultiplied(255, 150, 60, 30)
        } else {
            Color32::from_rgba_unmultiplied(120, 255, 110, 30)
        };
        for (_, rim) in &self.trail {
            let points: Option<Vec<_>> = rim.iter().map(|&point_m| lens.project(point_m)).collect();
            lens.painter(ui).extend(
                points
                    .map(|points| egui::Shape::convex_polygon(points, colour, egui::Stroke::NONE)),
            );
        }
    }

    fn resize(&mut self, ui: &Ui, lens: &Lens, pointed_m: Option<DVec3>) {
        let presses = |key| ui.input(|input| input.num_presses(key)) as i32;
        let steps = if ui.ctx().text_edit_focused() {
            0
        } else {
            presses(Key::CloseBracket) - presses(Key::OpenBracket)
        };
        let wanted_m = match pointed_m.filter(|_| self.is_unsized) {
            Some(at_m) => lens.metres_per_point(at_m) * FIRST_RADIUS_POINTS,
            None if steps != 0 => self.brush.radius_m * 1.25_f32.powi(steps),
            None => return,
        };
        self.brush.radius_m =
            round_number(wanted_m).clamp(*Brush::RADIUS_M.start(), *Brush::RADIUS_M.end());
        self.is_unsized = false;
    }

    /// The user has chosen a radius.
    pub(in crate::editor) fn keep_radius(&mut self) {
        self.is_unsized = false;
    }

    /// The stroke becomes one edit, together with its layer if that is new.
    pub(super) fn finish_stroke(&mut self, bench: &mut Bench) {
        let Some(((layer, site_deg), stroke)) = self.stroke.take() else { return };
        let ((label, _), sows) =
            (caption_of(stroke.tool()), matches!(stroke.tool(), Tool::Sow { .. }));
        self.trail.clear();
        let (shape, mut features) =
            (Shape::Paint(Some(bench.library.keep(stroke.finish()))), bench.scene.features.clone());
        match features.get_mut(layer) {
            Some(feature) => (feature.site_deg, feature.shape) = (site_deg, shape),
            None => features.push(Modifier {
                name: fresh_name("Paint", bench.scene),
                hidden: false,
                pinned: true,
                site_deg,
                shape,
            }),
        }
        bench.viewport.expect_touched_ground();
        bench.actions.push(Action::edit(label, Edit::Features(features)));
        bench.actions.extend((!sows).then_some(Action::Select(Selection::Feature(layer))));
    }

    fn cursor(&self, ui: &Ui, lens: &Lens, at_m: DVec3, bench: &Bench) {
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        let Brush { radius_m, falloff, .. } = self.brush;
        for (share, colour) in
            [(1.0, Color32::WHITE), (1.0 - falloff, Color32::from_white_alpha(130))]
        {
            let ring = circle()
                .map(|way| bench.viewport.on_ground(at_m.xz() + way * f64::from(radius_m * share)));
            lens.line(ui, ring, 1.5, colour);
        }
    }
}

/// The selected layer of paint, or else the last feature, or else a new layer, with its site. One that is
/// hidden, or whose file could not be read, or that is far round a planet, is passed over.
fn layer_to_paint(
    bench @ Bench { scene, selection, library, .. }: &Bench,
    point_m: DVec3,
) -> (usize, Site) {
    let can_take_it = |index: usize| match &scene.features[index] {
        Modifier { hidden: false, shape: Shape::Paint(None), .. } => {
            Some((index, bench.site_for(point_m)))
        }
        Modifier { hidden: false, shape: Shape::Paint(Some(file)), site_deg, .. } => {
            (library.painting(file).is_some() && bench.is_near(*site_deg, point_m))
                .then_some((index, *site_deg))
        }
        _ => None,
    };
    // Under other features, a stroke would be covered by them or undone by their pins.
    let last = scene
        .features
        .iter()
        .rposition(|feature| !feature.hidden && bench.is_near(feature.site_deg, point_m));
    selection
        .feature()
        .into_iter()
        .chain(last)
        .find_map(can_take_it)
        .unwrap_or_else(|| (scene.features.len(), bench.site_for(point_m)))
}
