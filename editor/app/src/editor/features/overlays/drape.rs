//! A map or an aerial picture that lies over the ground.

use farfield_bake::ImportKind;
use farfield_formats::document::{AssetPath, Drape, Scene};
use farfield_formats::features::modifiers::HEIGHTMAP_SIZE_M;
use farfield_formats::world::{COORDINATE_M, SHARE};

use crate::editor::action::{Action, FilePrompt};
use crate::editor::command::Command;
use crate::editor::document::{Edit, EditorScene, EntityId, Stored};
use crate::editor::icons::Icon;
use crate::editor::imports::Request;
use crate::editor::plugin::{Entity, InspectorContext, KindInfo, Listing};
use crate::editor::property_grid::{DragStyle, Field, PropertyGrid, Unit};
use crate::editor::state::EditorState;
use crate::editor::surface_fields::Surface;

impl Stored for Drape {
    fn all(scene: &Scene) -> &[Self] {
        &scene.drapes
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.drapes)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Drape {
    const INFO: &KindInfo = &KindInfo {
        listing: Listing::Under("Ground"),
        fewest: 0,
        most: *Drape::COUNT.end(),
        has_order_buttons: true,
        order_note: Some("Each picture is laid over those above it in the list."),
        ..KindInfo::single("Draped picture", Icon::Map, 43)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        _: &mut Vec<Action>,
    ) -> Option<Edit> {
        cx.edit(self, |drape| {
            grid.text(("Name", "Only the editor shows it"), &mut drape.name);
            grid.switch(
                ("Hidden", "A hidden picture is neither drawn nor published"),
                &mut drape.hidden,
            );
            grid.note(match cx.state.preview.library.drape(&drape.file) {
                Some(baked) => {
                    format!("{}: {} × {}", drape.file, baked.size_px[0], baked.size_px[1])
                }
                None => format!("{} has not been read.", drape.file),
            });
            grid.number(
                ("Opacity", "How much it hides the ground"),
                Field::new(&mut drape.opacity, 1.0),
                SHARE,
                Unit::Plain,
            );
            grid.section("Place");
            grid.site(&mut drape.site_deg, cx.scene);
            for (axis, at_m) in ["X", "Z"].into_iter().zip(&mut drape.at_m) {
                grid.coordinate(
                    (&format!("Middle {axis}"), "Where its middle lies"),
                    at_m,
                    &COORDINATE_M,
                    DragStyle::metres(2.0),
                );
            }
            grid.number(
                ("Width", "Its length keeps in proportion"),
                &mut drape.size_m[0],
                HEIGHTMAP_SIZE_M,
                Unit::Metres,
            );
            drape.size_m[1] = (drape.size_m[1] * (drape.size_m[0] / self.size_m[0]))
                .clamp(*HEIGHTMAP_SIZE_M.start(), *HEIGHTMAP_SIZE_M.end());
            grid.number(
                ("Length", "From its top to its bottom"),
                &mut drape.size_m[1],
                HEIGHTMAP_SIZE_M,
                Unit::Metres,
            );
            grid.number(
                ("Turn", "Clockwise from above"),
                Field::new(&mut drape.turn_deg, 0.0),
                -180.0..=180.0,
                Unit::Degrees,
            );
        })
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        let (title, button) = ("Drape a map or an aerial picture", "Drape picture");
        let prompt = FilePrompt { title, button, ..FilePrompt::picture() };
        let import = Action::with_file(prompt, |state, file, _| {
            state.imports.add(Request::new(file, ImportKind::Drape));
            Ok(())
        });
        vec![Command::new("Draped picture…", import)]
    }

    fn name_mut(&mut self) -> Option<&mut String> {
        Some(&mut self.name)
    }

    fn is_hidden(&self) -> Option<bool> {
        Some(self.hidden)
    }

    fn set_hidden(&mut self, hidden: bool) {
        self.hidden = hidden;
    }

    fn uses(&self, file: &AssetPath) -> bool {
        self.file == *file
    }

    fn fallback(scene: &EditorScene) -> EntityId {
        scene.single::<Surface>()
    }

    fn frame(id: EntityId) -> Option<Action> {
        Some(Action::change(move |state| {
            let Some(&Self { site_deg, at_m, size_m, .. }) = state.scene().get(id) else { return };
            state.viewport.work_at(site_deg);
            let middle_m = state.viewport.on_ground(at_m.into());
            state.viewport.controls.look_at(middle_m, size_m[0].max(size_m[1]).into());
        }))
    }
}
