//! Three short numbers in one row.

use egui::DragValue;
use farfield_formats::Range;
use farfield_formats::document::Object;
use glam::DVec3;

use super::{Caption, DragStyle, Field, PropertyGrid, ROW_HEIGHT};

impl PropertyGrid<'_> {
    /// Each is named by the label and its axis.
    pub(in crate::editor) fn triple(
        &mut self,
        caption @ (label, _): Caption,
        field: Field<[f32; 3]>,
        range: &Range,
        drag: DragStyle,
    ) {
        let mut changed = None;
        self.row_of(caption, "X, Y and Z", field, |ui, values| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (3.0, 2.0);
            let width = ((ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0).floor();
            for (axis, value) in ["X", "Y", "Z"].into_iter().zip(values) {
                let number = DragValue::new(value)
                    .range(range.clone())
                    .clamp_existing_to_range(false)
                    .speed(drag.speed)
                    .max_decimals(2);
                let number = ui.add_sized(
                    [width, ROW_HEIGHT],
                    number.suffix(drag.suffix).update_while_editing(false),
                );
                let name = format!("{label} {axis}");
                ui.ctx().accesskit_node_builder(number.id, |node| node.set_label(name.as_str()));
                changed = changed.take().or(number.changed().then_some(name));
            }
            (ui.response(), false)
        });
        self.changed = changed.or(self.changed.take());
    }

    /// The sides of a model with those corners, in metres. Changing one sets its `stretch`, and a reset brings back the `usual` one.
    pub(in crate::editor) fn size(
        &mut self,
        stretch: &mut [f32; 3],
        scale: f32,
        [min, max]: [[f64; 3]; 2],
        usual: Option<f32>,
    ) {
        let own_m = (DVec3::from(max) - DVec3::from(min)).as_vec3() * scale;
        let before_m = [0, 1, 2].map(|axis| own_m[axis] * stretch[axis]);
        let mut size_m = before_m;
        let field = Field { value: &mut size_m, usual: usual.map(|usual| (own_m * usual).into()) };
        let caption = ("Size", "Along the model's own axes. Each stretches only that one");
        self.triple(
            caption,
            field,
            &(0.0..=f32::MAX),
            DragStyle::metres((before_m[1].max(before_m[0]) / 100.0).into()),
        );
        for axis in (0..3).filter(|&axis| size_m[axis] != before_m[axis] && own_m[axis] > 0.0) {
            stretch[axis] = (size_m[axis] / own_m[axis])
                .clamp(*Object::STRETCH.start(), *Object::STRETCH.end());
        }
    }
}
