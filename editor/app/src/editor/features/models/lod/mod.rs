//! The LOD inspector: a model's levels under one camera, and what each of them costs.

mod analysis;
mod figures;
mod renderer;

use std::sync::Arc;

use egui::mutex::Mutex;
use egui::{
    Align2, ComboBox, Frame, MenuBar, Panel, Rect, Role, Sense, Slider, Ui, Vec2, WidgetInfo, vec2,
};
use farfield_bake::BakedMesh;
use farfield_formats::document::Object;
use farfield_preview::Staging;

use crate::editor::action::Action;
use crate::editor::icons;
use crate::editor::log::Log;
use crate::editor::numbers::grouped;
use crate::editor::orbit::Orbit;
use crate::editor::plugin::ViewContext;
use crate::editor::task::Task;
use crate::editor::viewport::{LABEL_TEXT, gather_input, overlay_label};
use analysis::{LodAnalysis, MeshOverlays};
use figures::Figures;
use renderer::{FrameParams, Renderer};

/// Between two tiles.
const GAP: f32 = 2.0;

/// `None` while the inspector is closed.
#[derive(Default)]
pub(super) struct OpenLodInspector(pub(super) Option<LodInspector>);

/// Opens the inspector on the selected object, or closes it.
pub(super) fn toggle() -> Action {
    Action::change(|state| {
        let OpenLodInspector(open) = state.resources.get_mut();
        *open = open.is_none().then(LodInspector::default);
    })
}

#[derive(Default)]
pub(super) struct LodInspector {
    /// What is on show. It stays while the next is being made.
    analysis: Option<Arc<LodAnalysis>>,
    analysing: Option<((), Task<LodAnalysis>)>,
    /// The model of the last analysis that was begun, and whether that one has heat.
    asked: Option<(Arc<BakedMesh>, bool)>,
    renderer: Arc<Mutex<Renderer>>,
    orbit: Orbit,
    overlays: MeshOverlays,
    /// An index into the meshes of the model.
    mesh: usize,
    /// Whether one level is shown, and not all side by side.
    is_single: bool,
    /// A level counted from the finest, or a place between two.
    scrub: f32,
}

impl LodInspector {
    /// Takes the scene view's place, for the selected object.
    pub(super) fn ui(&mut self, ui: &mut Ui, object: &Object, view: &mut ViewContext) {
        view.viewport.wants_height = true;
        let meshes =
            view.preview.library.model(&object.model).map_or(&[][..], |model| &model.meshes);
        self.mesh = self.mesh.min(meshes.len().saturating_sub(1));
        if meshes.len() > 1 {
            Panel::top("lod meshes").show(ui, |ui| self.mesh_choice(ui, meshes));
        }
        let model = meshes.get(self.mesh);
        if let Some(model) = model {
            let panel =
                Panel::bottom("figures").frame(Frame::side_top_panel(ui.style()).inner_margin(8));
            panel.resizable(true).default_size(170.0).size_range(90.0..=420.0).show(ui, |ui| {
                self.figures_ui(ui, &Figures::of(model, object.scale, view.scene));
            });
        }
        self.levels_ui(ui, object, model, view.log, view.actions);
    }

    /// Each mesh that stays instanced has a chain of its own.
    fn mesh_choice(&mut self, ui: &mut Ui, meshes: &[Arc<BakedMesh>]) {
        let name = |index: usize| match meshes[index].placements.len() {
            1 => "All that is not instanced".into(),
            count => format!("Mesh {}, with {} instances", index + 1, grouped(count)),
        };
        ComboBox::from_label("Mesh").show_index(ui, &mut self.mesh, meshes.len(), name);
    }

    /// The table and the plot, across the bottom.
    fn figures_ui(&mut self, ui: &mut Ui, figures: &Figures) {
        let current = self.is_single.then_some(self.scrub.round() as usize);
        if let Some(chosen) = figures.ui(ui, current) {
            (self.is_single, self.scrub) = (true, chosen as f32);
        }
    }

    /// The pictures. `model` is `None` until it has been baked.
    fn levels_ui(
        &mut self,
        ui: &mut Ui,
        object: &Object,
        model: Option<&Arc<BakedMesh>>,
        log: &mut Log,
        actions: &mut Vec<Action>,
    ) {
        self.follow(ui.ctx(), model, log);
        Panel::top("lod tools")
            .show(ui, |ui| MenuBar::new().ui(ui, |ui| self.toolbar(ui, actions)));
        let (Some(analysis), Some(_)) = (self.analysis.clone(), model) else {
            ui.centered_and_justified(|ui| ui.weak("The model has not loaded"));
            return;
        };
        let coarsest = analysis.levels.len() - 1;
        self.scrub = self.scrub.min(coarsest as f32);
        Panel::bottom("lod scrub").show(ui, |ui| self.scrubber(ui, coarsest));

        let whole = ui.available_rect_before_wrap();
        let response = icons::canvas(ui, whole, "Levels", Sense::click_and_drag());
        let tiles = if self.is_single { vec![whole] } else { tiles(whole, coarsest + 1) };
        self.orbit.steer(&gather_input(&response), whole.height() / tiles[0].height());
        ui.painter().rect_filled(whole, 0, ui.visuals().extreme_bg_color);
        let staging =
            self.orbit.staging(analysis.model.bounds, object.rotation_deg, tiles[0].aspect_ratio());
        for (slot, &tile) in tiles.iter().enumerate() {
            self.tile(ui, &analysis, slot, tile, staging);
        }
        if response.double_clicked()
            && let Some(at) = response.interact_pointer_pos()
        {
            let chosen =
                if self.is_single { None } else { tiles.iter().position(|tile| tile.contains(at)) };
            (self.is_single, self.scrub) =
                (chosen.is_some(), chosen.map_or(self.scrub, |rank| rank as f32));
        }

        analysis.legend(ui.painter(), whole, self.overlays, object.scale);
        self.renderer.lock().failure.take().inspect(|error| log.error(&error.clone().into()));
    }

    /// Keeps the analysis up with the model, and with whether heat is wanted.
    fn follow(&mut self, ctx: &egui::Context, model: Option<&Arc<BakedMesh>>, log: &mut Log) {
        match Task::finished(&mut self.analysing) {
            Some(((), Ok(analysis))) => {
                if self
                    .analysis
                    .as_ref()
                    .is_some_and(|last| last.model.bounds != analysis.model.bounds)
                {
                    self.orbit = Orbit::default();
                }
                self.analysis = Some(Arc::new(analysis));
            }
            Some(((), Err(error))) => log.error(&error),
            None => {}
        }
        let (Some(model), None, heat) = (model, &self.analysing, self.overlays.heat) else {
            return;
        };
        if self
            .asked
            .as_ref()
            .is_none_or(|(asked, has_heat)| !Arc::ptr_eq(asked, model) || heat && !has_heat)
        {
            let model = self.asked.insert((model.clone(), heat)).0.clone();
            self.analysing = Some(((), Task::spawn(ctx, move || LodAnalysis::of(model, heat))));
        }
    }

    fn toolbar(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        if ui.button("Back to the scene").clicked() {
            actions.push(toggle());
        }
        ui.separator();
        ui.selectable_value(&mut self.is_single, false, "Side by side");
        ui.selectable_value(&mut self.is_single, true, "One level");
        ui.separator();
        ui.toggle_value(&mut self.overlays.wireframe, "Wireframe");
        ui.toggle_value(&mut self.overlays.seams, "Seams").on_hover_text(
            "Where the texture or the material changes, and where the surface is open",
        );
        ui.toggle_value(&mut self.overlays.heat, "Heat map")
            .on_hover_text("How far each place is from the finest level");
        ui.separator();
        if ui.button("Reset view").clicked() {
            self.orbit = Orbit::default();
        }
        if self.analysing.is_some() {
            ui.spinner();
        }
    }

    fn scrubber(&mut self, ui: &mut Ui, coarsest: usize) {
        ui.add_space(3.0);
        ui.weak(
            "Drag to turn · right-drag to pan · scroll to zoom · double-click for one level or all",
        );
        ui.horizontal(|ui| {
            let label = ui.label("Morph").on_hover_text(
                "Goes through the levels as a player does, from the finest to the base",
            );
            ui.spacing_mut().slider_width = ui.available_width() - 64.0;
            let slider = Slider::new(&mut self.scrub, 0.0..=coarsest as f32)
                .fixed_decimals(2)
                .smart_aim(false);
            self.is_single |= ui.add(slider).labelled_by(label.id).changed();
        });
    }

    fn tile(
        &self,
        ui: &Ui,
        analysis: &Arc<LodAnalysis>,
        slot: usize,
        tile: Rect,
        staging: Staging,
    ) {
        let place = if self.is_single { self.scrub } else { slot as f32 };
        let (rank, morph) = (place as usize, 1.0 - place.fract());
        let level = analysis.levels.len() - 1 - rank;
        let params =
            FrameParams { level, overlays: self.overlays, staging: Staging { morph, ..staging } };
        ui.painter().add(renderer::callback(
            self.renderer.clone(),
            analysis.clone(),
            slot,
            tile,
            params,
        ));

        let triangles = |level: usize| grouped(analysis.model.chain.links[level].triangles);
        let caption = match morph {
            1.0 => format!("LOD {rank} · {} triangles", triangles(level)),
            _ => format!(
                "LOD {rank} to {} · {} to {} triangles",
                rank + 1,
                triangles(level),
                triangles(level - 1)
            ),
        };
        let covered = overlay_label(
            ui.painter(),
            tile.min + vec2(10.0, 7.0),
            Align2::LEFT_TOP,
            &caption,
            LABEL_TEXT,
        );
        let response = ui.interact(covered, ui.scope_id().with(slot), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &caption));
    }
}

/// Cuts `whole` into the grid that shows `count` square pictures largest.
fn tiles(whole: Rect, count: usize) -> Vec<Rect> {
    let size_with = |columns: usize| {
        (whole.size() + Vec2::splat(GAP)) / vec2(columns as f32, count.div_ceil(columns) as f32)
    };
    let columns =
        (1..=count).rev().max_by_key(|&columns| size_with(columns).min_elem() as u32).unwrap_or(1);
    let tile = |index: usize| {
        let corner = whole.min
            + size_with(columns) * vec2((index % columns) as f32, (index / columns) as f32);
        Rect::from_min_size(corner, size_with(columns) - Vec2::splat(GAP))
    };
    (0..count).map(tile).collect()
}
