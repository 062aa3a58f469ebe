//! One layer's plant on a lawn, drawn by a player of its own. Zooming out shows its other levels.

use egui::{Panel, Ui};
use farfield_formats::features::plants::{Rules, ScatterLayer};
use farfield_formats::stream::Manifest;
use farfield_formats::world::{Drawing, Ground, Terrain};
use farfield_world::features::planets::Climate;
use farfield_world::features::plants::{cell_level, frame_of, place_instances};
use farfield_world::space::Node;
use farfield_world::{Generator, Land};
use glam::{DVec3, Vec3};

use crate::editor::plugin::ViewContext;
use crate::editor::preview::Change;
use crate::editor::viewport::{ToolInput, Viewport};

/// The plant's neighbours stand at least so many of its sizes away.
const APART: f32 = 9.0;

#[derive(Default)]
pub(super) struct PlantPreview {
    pub(super) is_shown: bool,
    /// A viewport, the world that it shows, and the middle of the plant that it looks at.
    shown_world: Option<(Viewport, Manifest, DVec3)>,
}

impl PlantPreview {
    pub(super) fn toolbar(&mut self, ui: &mut Ui) {
        Panel::top("scatter tools").show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.selectable_value(&mut self.is_shown, false, "In the scene");
                ui.selectable_value(&mut self.is_shown, true, "Preview")
                    .on_hover_text("One of them from close by");
            })
        });
    }

    /// Shows a plant of the scatter layer whose `id` field is that.
    pub(super) fn ui(&mut self, ui: &mut Ui, id: u8, view: &mut ViewContext) {
        let preview = &*view.preview;
        let Some(layer) = preview.world.scatter_layers.iter().find(|layer| layer.scatter.id == id)
        else {
            ui.centered_and_justified(|ui| {
                ui.weak("This layer is hidden, or its model has not been read.")
            });
            return;
        };
        let (world, size_m) = lawn(&preview.world, *layer);
        let land = Land::from(world.terrain.clone());
        let (viewport, shown, middle_m) = self.shown_world.get_or_insert_with(|| {
            (
                Viewport::new(ui.ctx(), &world, &land, preview.blobs()),
                Manifest::default(),
                DVec3::MAX,
            )
        });
        if *shown != world {
            viewport.set_world(&world, &land, Change::Edit);
            let now_m = first_middle_m(&world, &land);
            if now_m.distance(*middle_m) > f64::from(size_m) * 0.15 {
                viewport.controls.look_at(now_m, f64::from(size_m) * 1.6);
                *middle_m = now_m;
            }
            *shown = world;
        }
        viewport.sky = view.viewport.sky;
        viewport.bar(ui, |_| {});
        viewport.ui(ui, ToolInput::default(), view.log);
    }
}

/// A level world with a few of that layer's plants, all of one size, and that size.
fn lawn(world: &Manifest, mut layer: ScatterLayer) -> (Manifest, f32) {
    let Rules { sizes: [least, most], .. } = layer.scatter.rules;
    let size_m = layer.extent_m[1].max(2.0 * layer.extent_m[0]) * (least + most) / 2.0;
    // In whole doublings, so that it stays where it is while it is edited.
    let spacing_m = (size_m * APART).log2().ceil().exp2().clamp(8.0, 512.0);
    layer.scatter.shade_m2 = 0.0;
    layer.scatter.rules = Rules {
        per_hectare: 1e4 / (spacing_m * spacing_m),
        cover: 1.0,
        sizes: [(least + most) / 2.0; 2],
        tint: 0.0,
        ..Rules::default()
    };
    let mut lawn = Manifest {
        planet: None,
        terrain: Terrain { seed: 1, layers: Vec::new() },
        modifiers: Vec::new(),
        ground: Ground {
            zones: vec![world.ground.zones[1.min(world.ground.zones.len() - 1)].clone()],
            ..world.ground.clone()
        },
        sea: None,
        drawing: Drawing {
            view_distance_m: 4000.0,
            memory_mb: *Drawing::MEMORY_MB.start(),
            ..Drawing::default()
        },
        views: Vec::new(),
        scatter_layers: vec![layer],
        ..world.clone()
    };
    lawn.models.iter_mut().for_each(|model| model.instances.clear());
    // Their wind stays, but no shadow of theirs may dim it.
    lawn.skies.iter_mut().flat_map(|sky| &mut sky.clouds).for_each(|clouds| clouds.cover = 0.0);
    (lawn, size_m)
}

fn first_middle_m(lawn: &Manifest, land: &Land) -> DVec3 {
    let (generator, layer) = (Generator::of(land), &lawn.scatter_layers[0]);
    let in_cell = |x: i32| {
        let node = Node { level: cell_level(generator.space(), layer), x, z: 0 };
        let instance =
            *place_instances(&generator, node, &layer.scatter, &Climate::of(lawn)).first()?;
        let middle_m =
            Vec3::from(instance.root_m) + Vec3::Y * layer.extent_m[1] * instance.size / 2.0;
        Some(frame_of(generator.space(), node).0 + middle_m.as_dvec3())
    };
    (0..1000).find_map(in_cell).unwrap_or_default()
}
