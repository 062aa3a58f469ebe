//! The bytes of a material's maps, beside those of the geometry that they stand in for.

use std::sync::Arc;

use egui::{Frame, Grid, Panel, Ui};
use farfield_bake::{BakedMaterial, MapsId, as_geometry};
use farfield_formats::features::materials::Map;

use super::geometry::Maps;
use crate::editor::log::Log;
use crate::editor::numbers::grouped;
use crate::editor::task::Latest;
use crate::site::human_bytes;

/// Along a side of the grid that is encoded. Most maps are finer, so geometry is flattered.
const CELLS: u32 = 256;

struct Geometry {
    triangles: usize,
    bytes: usize,
}

#[derive(Default)]
pub(super) struct Costs {
    /// Of one repeat of those maps, at that scale.
    geometry: Latest<(MapsId, f32), Option<Geometry>>,
}

impl Costs {
    /// `repeats` is how many the scene's models have.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        material: &BakedMaterial,
        maps: Option<&(MapsId, Arc<Maps>)>,
        repeats: f64,
        log: &mut Log,
    ) {
        let scale = material.settings.relief.scale;
        let geometry = maps.cloned().and_then(|(id, maps)| {
            let measure = move || {
                let links = as_geometry(maps.image(Map::Height)?, scale, CELLS);
                Some(Geometry {
                    triangles: links.last()?.triangles,
                    bytes: links.iter().map(|link| link.bytes.len()).sum(),
                })
            };
            self.geometry.follow(ui.ctx(), log, (id, scale), measure)
        });

        let bytes = |maps: &[Map]| maps.iter().map(|&map| material.bytes(map) as u64).sum::<u64>();
        let (relief, all) = (bytes(&[Map::Height, Map::Normal]), bytes(&Map::ALL));
        let as_maps = match material.settings.built_in {
            Some(_) if all == 0 => "0 B: the player generates them".into(),
            _ => format!(
                "{} for the relief, of {} for all maps",
                human_bytes(relief),
                human_bytes(all)
            ),
        };
        let as_geometry = match geometry.map(|(_, geometry)| geometry.as_ref()) {
            Some(&Some(Geometry { triangles, bytes })) => {
                let one = format!(
                    "{} for one repeat of {} triangles",
                    human_bytes(bytes as u64),
                    grouped(triangles)
                );
                let whole = human_bytes((bytes as f64 * repeats) as u64);
                if repeats > 1.5 {
                    format!("{one}, so {whole} for the {repeats:.0} on the scene's models")
                } else {
                    one
                }
            }
            Some(None) => "It has no heights".into(),
            None => "Measuring…".into(),
        };
        let frame = Frame::side_top_panel(ui.style()).inner_margin(8);
        Panel::bottom("material costs").frame(frame).show(ui, |ui| {
            Grid::new("costs").min_row_height(0.0).show(ui, |ui| {
                for (name, cost) in [("As maps", as_maps), ("As geometry", as_geometry)] {
                    ui.strong(name);
                    ui.label(cost);
                    ui.end_row();
                }
            });
            ui.weak("Drag to turn · right-drag to pan · scroll to zoom · drag the sun to move the light");
        });
    }
}
