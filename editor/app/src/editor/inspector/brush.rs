//! The settings of the brush that paints the ground.

use farfield_bake::{Brush, Tool};
use farfield_formats::document::Scene;
use farfield_formats::world::{ALTITUDE_M, SHARE};

use super::field::Field;
use super::form::{Form, Unit};
use crate::editor::action::Selection;
use crate::editor::things::name_of;
use crate::editor::tools::{USUAL_BRUSH, caption_of};

pub(super) fn fields(form: &mut Form, brush: &mut Brush, scene: &Scene) {
    let (name, help) = caption_of(brush.tool);
    form.ui.heading(format!("{name} brush"));
    form.note(help);
    form.number(
        ("Brush radius", "Where its effect ends"),
        &mut brush.radius_m,
        Brush::RADIUS_M,
        Unit::Metres,
    );
    form.number(
        ("Strength", "How fast it works"),
        Field::new(&mut brush.strength, USUAL_BRUSH.strength),
        0.01..=1.0,
        Unit::Plain,
    );
    form.number(
        ("Falloff", "The share of the radius over which it fades out"),
        Field::new(&mut brush.falloff, USUAL_BRUSH.falloff),
        SHARE,
        Unit::Plain,
    );
    match &mut brush.tool {
        Tool::SetHeight(height_m) => form.number(
            ("Level", "The height to bring the ground to"),
            height_m,
            ALTITUDE_M,
            Unit::Metres,
        ),
        Tool::Sow { .. } if scene.scatter.is_empty() => {
            form.note("Add a layer under Scatter first.");
        }
        Tool::Sow { layer, clears } => {
            let names: Vec<_> = (0..scene.scatter.len())
                .map(|index| name_of(scene, Selection::Scatter(index)))
                .collect();
            let options: Vec<_> = scene
                .scatter
                .iter()
                .zip(&names)
                .map(|(layer, name)| (layer.id, name.as_str()))
                .collect();
            form.choice(("Layer", "What to plant"), layer, &options);
            form.switch(("Clears", "Takes them away. Erase brings back the rules"), clears);
        }
        Tool::Surface(surface) => {
            // The cliffs' surface comes after four zones, however many there are.
            let zones = scene.ground.zones.len();
            let names: Vec<_> = (0..=zones)
                .map(|index| {
                    (
                        Some(if index < zones { index as u8 } else { 4 }),
                        name_of(scene, Selection::Surface(index)),
                    )
                })
                .collect();
            let options: Vec<_> = names
                .iter()
                .map(|(surface, name)| (*surface, name.as_str()))
                .chain([(None, "Automatic")])
                .collect();
            form.choice(("Surface", "What to paint the ground with"), surface, &options);
        }
        _ => {}
    }
}
