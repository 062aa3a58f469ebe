//! Sounds, which are heard everywhere or around one place.

use anyhow::Result;
use egui::Ui;
use farfield_bake::{ImportKind, Imported, Source};
use farfield_formats::document::{AssetPath, Scene, Sound};
use farfield_formats::features::sounds::{SOUND_RANGE_M, SOUNDS};
use farfield_formats::world::SHARE;

use crate::editor::action::{Action, FilePrompt, Purpose};
use crate::editor::command::Command;
use crate::editor::document::{Edit, EditorScene, Stored};
use crate::editor::icons::Icon;
use crate::editor::imports::{ImportedFiles, Request};
use crate::editor::log::Log;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    AddButton, AddMenu, Entity, EntityKind, InspectorContext, KindInfo, Placement, Plugin, Section,
    Transform, ViewContext, appending, kind,
};
use crate::editor::property_grid::{Field, PropertyGrid, Unit};
use crate::editor::references::Target;
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::theme::ACCENT;
use crate::editor::viewport::Projection;
use crate::placement::stem_of;

const SECTION: Section = Section {
    title: "Sounds",
    folded_in: &[Workspace::Sky, Workspace::Materials, Workspace::Models],
    add_name: "Import a sound",
    add_button: AddButton::RunsFirst,
    add_menu: AddMenu { submenu: "For visitors", ..AddMenu::at(86) },
};

pub(super) struct SoundsPlugin;

impl Plugin for SoundsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<Sound>()]
    }

    fn adopt(&self, file: &ImportedFiles, state: &mut EditorState, log: &mut Log) -> Result<bool> {
        let [Imported { source: Source::Sound(path), .. }] = &file.baked[..] else {
            return Ok(false);
        };
        state.add("Import", appending(vec![Sound::of(stem_of(path), path.clone())], state))?;
        log.note(format!(
            "Added {path} as a sound that is heard everywhere. Play lets you hear it"
        ));
        Ok(true)
    }
}

impl Stored for Sound {
    fn all(scene: &Scene) -> &[Self] {
        &scene.sounds
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.sounds)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Sound {
    const INFO: &KindInfo = &KindInfo {
        workspace: Workspace::Models,
        placement: Placement::Marker,
        most: *SOUNDS.end(),
        has_unique_names: true,
        ..KindInfo::list("Sound", Icon::Volume2, 76, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        let mut name = self.name.clone();
        grid.name(("Name", "What actions and scripts call it"), &mut name);
        after.extend((name != self.name).then_some(Action::Renamed(cx.id, name)));
        grid.note(self.file.to_string());
        if !cx.state.preview.library.assets.contains_key(&Source::Sound(self.file.clone())) {
            after.extend(
                grid.buttons([("Relink…", true)])
                    .map(|_| Action::Choose(Purpose::Relink(self.file.clone()))),
            );
        }
        cx.edit(self, |sound| {
            grid.switch(
                ("Hidden", "A hidden sound is neither played nor published"),
                &mut sound.hidden,
            );
            grid.number(
                ("Volume", "1 is as loud as the file is"),
                Field::new(&mut sound.volume, 1.0),
                SHARE,
                Unit::Plain,
            );
            grid.switch(
                (
                    "Plays at once",
                    "From the visitor's first click or key. Without this, it waits for an action",
                ),
                &mut sound.plays,
            );
            grid.switch(("Loops", "It starts again when it ends"), &mut sound.loops);
            place_fields(grid, sound, cx);
        })
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        let prompt = FilePrompt {
            title: "Choose a sound",
            field: "The sound's file",
            button: "Use sound",
            filter: "Sounds",
            endings: Source::SOUND_ENDINGS.into(),
            save_as: None,
        };
        let import = Action::with_file(prompt, |state, file, _| {
            state.imports.add(Request::new(file, ImportKind::Sound));
            Ok(())
        });
        vec![Command::new("Sound…", import)]
    }

    fn group(&self) -> Option<&str> {
        self.group.as_deref()
    }

    fn group_mut(&mut self) -> Option<&mut Option<String>> {
        Some(&mut self.group)
    }

    fn name_mut(&mut self) -> Option<&mut String> {
        Some(&mut self.name)
    }

    fn retarget(scene: &EditorScene, old: &str, new: Option<&str>) -> Option<Edit> {
        Target::Sound.retarget(scene, old, new)
    }

    /// The copies have their names already, and others refer to those.
    fn paste(clip: &Scene, state: &EditorState) -> Edit {
        Edit::append(state.scene(), clip.sounds.clone())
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

    fn handles(&self, ui: &Ui, projection: &Projection, view: &mut ViewContext, _: &mut Resources) {
        if let Some(transform) = self.transform() {
            projection.line(
                ui,
                transform.ring_m(self.range_m, &view.viewport.controls),
                1.5,
                ACCENT,
            );
        }
    }

    /// An ambient sound has none. The range of a placed one stands for its scale.
    fn transform(&self) -> Option<Transform> {
        Some(Transform {
            scale: self.range_m,
            ..Transform::at(self.site_deg, self.position_m?, self.on_ground)
        })
    }

    fn set_transform(
        &mut self,
        Transform { site_deg, position_m, on_ground, scale, .. }: Transform,
    ) {
        (self.site_deg, self.position_m, self.on_ground) = (site_deg, Some(position_m), on_ground);
        self.range_m = scale.clamp(*SOUND_RANGE_M.start(), *SOUND_RANGE_M.end());
    }
}

fn place_fields(grid: &mut PropertyGrid, sound: &mut Sound, cx: InspectorContext) {
    grid.section("Place");
    let mut is_placed = sound.position_m.is_some();
    grid.switch(
        (
            "At a place",
            "It fades with the distance from there. Without this, it is as loud everywhere",
        ),
        &mut is_placed,
    );
    if !is_placed {
        sound.position_m = None;
        return;
    }
    let mut transform = sound
        .transform()
        .unwrap_or_else(|| Transform { scale: sound.range_m, ..cx.state.spot_in_view() });
    transform.place_fields(grid, cx.scene, &cx.state.viewport.controls);
    grid.number(
        ("Range", "The distance at which it has faded to nothing"),
        &mut transform.scale,
        SOUND_RANGE_M,
        Unit::Metres,
    );
    sound.set_transform(transform);
}
